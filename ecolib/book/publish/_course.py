"""Read a lecturer's course file, and name every mistake in it by its line."""

import difflib
import posixpath
import re
from collections.abc import Iterable
from pathlib import Path, PureWindowsPath

import yaml

from ecolib.book.publish import _folder, _source
from ecolib.book.publish._source import ROOT, BuildError

_KEYS = "title", "author", "pages", "solutions"
_ENDINGS = ".md", ".ipynb"
#: The site has pages and folders of these names, besides those of the book.
_TAKEN = r"[_.].*|(search|genindex|py-modindex)\.html|slides/.*\.html"


def suggestion(name: str, known: Iterable[str]) -> str:
    """A question to end a message with, if one of the `known` is like `name`."""
    name, known = name.lower(), list(known)
    alike = difflib.get_close_matches(name, known, len(known) or 1, 0)
    # A folder in common is no likeness.
    alike = [k for k in alike if difflib.get_close_matches(Path(name).stem, [Path(k).stem])]
    close = [each for each in known if name and name in each.lower()] or alike
    return f" Did you mean {close[0]}?" if close else ""


class Course:
    """What `file` asks for, of the book in `root`. Any mistake in it raises a `BuildError`."""

    def __init__(self, file: Path, root: Path = ROOT) -> None:
        self.file, self.root = file, root
        #: The title and the author, where she gives them.
        self.about: dict[str, str] = {}
        #: Her pages in runs, each under its caption or under "".
        self.groups: list[tuple[str, list[str]]] = []
        #: The line on which each page is listed, and the file of each that is her own.
        self.lines: dict[str, int] = {}
        self.hers: dict[str, Path] = {}
        self.solutions: list[str] = []
        self._book = _source.pages(root)
        self._mistakes: list[tuple[int, str]] = []
        self._read(self._tree())
        if self._mistakes:
            named = (f"{file}, line {line}: {what}" for line, what in sorted(self._mistakes))
            raise BuildError("\n".join(named))

    def mistake(self, page: str, what: str) -> BuildError:
        """An error that points at the line where `page` is listed."""
        return BuildError(f"{self.file}, line {self.lines[page]}: {what}")

    @staticmethod
    def is_taken(name: str) -> bool:
        """Whether every site has, or may have, a file of this name."""
        return bool(re.fullmatch(_TAKEN, name.lower()))

    def secret(self, path: Path) -> str:
        """What the file lies in, if that is a folder that must never be published."""
        folders = path.resolve().parents
        if self.root.resolve() / "homework" in folders:
            return "the book's homework"
        return next(filter(None, map(_folder.private, folders)), "")

    def _tree(self) -> yaml.Node | None:
        """YAML's nodes keep their lines, and their text: a title of 3.10 is not the number 3.1."""
        if not self.file.is_file():
            raise BuildError(f"There is no course file {self.file}.")
        text = _source.decoded(self.file)
        try:
            return yaml.compose(text, yaml.SafeLoader)
        except yaml.MarkedYAMLError as error:
            # A bracket or a quote that was left open is met only on a later line.
            unclosed = any(word in str(error.context) for word in ("flow", "quoted", "simple key"))
            mark = error.context_mark if unclosed and error.context_mark else error.problem_mark
            line, problem = mark.line + 1 if mark else 1, error.problem
        except yaml.reader.ReaderError as error:
            line, problem = text.count("\n", 0, error.position) + 1, error.reason
        raise BuildError(
            f"{self.file}, line {line}: this is not YAML ({problem}). Indent with spaces, "
            "close each bracket, and put quotes round any text that holds a colon."
        )

    def _wrong(self, node: yaml.Node | None, what: str) -> None:
        self._mistakes.append((node.start_mark.line + 1 if node else 1, what))

    def _read(self, tree: yaml.Node | None) -> None:
        if not isinstance(tree, yaml.MappingNode):
            return self._wrong(tree, "give lines such as 'title: …' and 'pages: […]'.")
        given: dict[str, yaml.Node] = {}
        for key, value in tree.value:
            if (name := _text(key)) not in _KEYS:
                advice = suggestion(name, _KEYS) or f" The keys are {', '.join(_KEYS)}."
                self._wrong(key, f"{name!r} is not a key of a course file.{advice}")
            elif name in given:
                self._wrong(key, f"{name} is given twice.")
            else:
                given[name] = value
        for name in ("title", "author"):
            if name in given and not self.about.setdefault(name, _text(given[name])):
                self._wrong(given[name], f"{name} must be a line of text.")
        if "pages" not in given:
            return self._wrong(tree, "there is no list of pages.")
        for entry in self._list(given["pages"], "pages"):
            self._add(entry)
        if (released := given.get("solutions")) and released.value and not _is_blank(released):
            for entry in self._list(released, "solutions"):
                self._release(entry)

    def _list(self, node: yaml.Node, name: str) -> list[yaml.Node]:
        if isinstance(node, yaml.SequenceNode) and node.value:
            return list(node.value)
        self._wrong(node, f"{name} must be a list of pages, such as [exercises/06-logistic].")
        return []

    def _add(self, entry: yaml.Node) -> None:
        """A page, or ``Week 1: [pages]``."""
        if isinstance(entry, yaml.MappingNode):
            for caption, pages in entry.value:
                if not _text(caption):
                    self._wrong(caption, "a group needs a name, such as Week 1.")
                found = [self._page(node) for node in self._list(pages, repr(_text(caption)))]
                self.groups.append((_text(caption), found))
        elif self.groups and not self.groups[-1][0]:
            self.groups[-1][1].append(self._page(entry))
        else:
            self.groups.append(("", [self._page(entry)]))

    def _page(self, node: yaml.Node) -> str:
        if not (page := self._name(node)):
            return page
        written, folder = _text(node).replace("\\", "/"), self.file.parent
        endings = [ending for ending in _ENDINGS if written.endswith(ending)] or _ENDINGS
        own = next((path for e in endings if (path := folder / f"{page}{e}").is_file()), None)
        if page in self._book and own and own.suffix != ".md" and not written.endswith(".ipynb"):
            own = None  # a notebook that ecolib wrote there
        if own and own.resolve() == (self.root / f"{page}.md").resolve() and page in self._book:
            own = None  # the course file lies in the book's source
        if page in self.lines:
            self._wrong(node, f"{page} is listed already, on line {self.lines[page]}.")
        elif own and (page.lower() in self._book or self.is_taken(f"{page}.html")):
            self._wrong(node, f"the book needs the name {page} itself. Rename {own}.")
        elif own and page.lower() == "index" and self.lines:
            self._wrong(node, "index opens the site, so list it first, or rename it.")
        elif own and (secret := self.secret(own)):
            self._wrong(node, f"{own} would be published, but it lies in {secret}.")
        elif own:
            self.hers[page] = own
        elif page not in self._book:
            near = (folder / posixpath.dirname(page)).glob("*.md")
            known = [*self._book, *(_source.resolve(path.stem, page) for path in near)]
            lack = f"the book has no page {written}, and there is none in {folder.resolve()}."
            self._wrong(node, lack + suggestion(page, known))
        self.lines.setdefault(page, node.start_mark.line + 1)
        return page

    def _name(self, node: yaml.Node) -> str:
        """The page that an entry names, or "" after a mistake."""
        written = _text(node)
        name = posixpath.normpath(written.replace("\\", "/"))
        if not written:
            self._wrong(node, "the name of a page belongs here, such as chapters/06-logistic.")
        elif PureWindowsPath(name).anchor or name.split("/")[0] in ("..", "~"):
            self._wrong(node, f"{written} lies outside this file's folder. Move the page into it.")
        else:
            return name.removesuffix(".md").removesuffix(".ipynb")
        return ""

    def _release(self, node: yaml.Node) -> None:
        if (page := self._name(node)) in self.solutions:
            self._wrong(node, f"the solutions of {page} are listed already.")
        elif page in self.lines:
            self.solutions.append(page)
        elif page:
            advice = " Add it there." if page in self._book else suggestion(page, self.lines)
            self._wrong(node, f"{page} is under solutions, but not under pages.{advice}")


def _is_blank(node: yaml.Node) -> bool:
    return str(node.tag).endswith(":null")


def _text(node: yaml.Node) -> str:
    """As it is written, on one line, or "" for a blank, a list or a mapping."""
    plain = isinstance(node, yaml.ScalarNode) and not _is_blank(node)
    return " ".join(node.value.split()) if plain else ""
