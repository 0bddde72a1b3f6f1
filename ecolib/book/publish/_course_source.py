"""Make a course into a book of its own, which is then built as any other."""

import html
import posixpath
import re
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jupytext
import yaml
from pybtex.database import parse_string
from pybtex.exceptions import PybtexError

from ecolib.book.publish import _files, _source, _working
from ecolib.book.publish._course import Course, suggestion
from ecolib.book.publish._source import BIBLIOGRAPHY, BuildError

#: These come unlisted: the first with any notebook, and the second with any page of the book's.
_HELP = [f"chapters/appendices/{name}" for name in ("running", "your-work")]
_LISTS = [f"chapters/appendices/{name}" for name in ("symbols", "glossary", "figure-index")]
_FRONT = "index"
_COMMENT = re.compile(r"(?s:<!--.*?-->)|(?m:^%.*)")
_IN_A_CELL = re.compile(r"(?im)^ *#+ *(?:begin |model |worked )?solution\b.*|^:?tags:.*solution.*")
_UNDERLINED = re.compile(r"(?m)(?:\A|(?<=\n\n))(\w.*)\n(?:(=+)|-+) *$")
_LIKE_A_SOLUTION = re.compile(
    r"(?im)^(#+ .*|\*+|<details.*|<summary.*|[`:]{3,}\{.*)?\b(solution|answer)s?\b(?(1)|[:.]).*"
)


class Edition:
    """The source of a course. It is held in memory, so that a mistake stops all writing."""

    def __init__(self, course: Course) -> None:
        self._course, self._book = course, _source.pages(course.root)
        self.solutions, self._mistakes = course.solutions, list[str]()
        texts = {page: self._read(page) for page in course.lines if page != BIBLIOGRAPHY}
        back = _HELP * any(_source.code(text) for text in texts.values())
        back += _LISTS * any(page in self._book for page in texts)
        back = [page for page in back if page in self._book and page not in texts]
        texts |= {page: self._read(page) for page in back}
        cites = BIBLIOGRAPHY in course.lines or any("{cite" in text for text in texts.values())
        if cites and BIBLIOGRAPHY in self._book:
            back.append(BIBLIOGRAPHY)  # last, listed or not, since LaTeX prints it there
            texts[BIBLIOGRAPHY] = self._read(BIBLIOGRAPHY)
        settings = self._settings(list(texts))
        groups = [(name, [p for p in run if p != BIBLIOGRAPHY]) for name, run in course.groups]
        if groups[0][0] or not groups[0][1]:
            if _FRONT in texts:
                raise course.mistake(_FRONT, "index opens the site, so list it before any group.")
            groups.insert(0, ("", [_FRONT]))
            texts[_FRONT] = f"# {settings['title']}\n\n```{{tableofcontents}}\n```\n"

        #: Every page, and the content of every file by its place.
        self.pages = [page for _, run in groups for page in run] + back
        self.files = {
            "_toc.yml": _dump(self._contents([*groups, ("Appendices", back)])),
            "_config.yml": _dump(settings),
            "references.bib": self._references(texts).encode(),
        }
        for page, text in texts.items():
            if page in course.hers:  # her notes to herself, which a page's source would show
                text = _source.replaced(_COMMENT, lambda note: "\n" * note[0].count("\n"), text)
            texts[page] = text if page in _LISTS else self._link(page, text)
            self.files[f"{page}.md"] = texts[page].encode()
        for page in course.hers:
            self._attach(page, texts[page])
        if self._mistakes:
            raise BuildError("\n".join(self._mistakes))
        for page, text in texts.items():
            self._doubt(page, text)

    def write(self, folder: Path) -> Path:
        """Make `folder` hold the source alone. A file that is unchanged is not touched."""
        for path in list(folder.rglob("*")):
            if path.is_file() and path.relative_to(folder).as_posix() not in self.files:
                path.unlink()
        for name, content in self.files.items():
            _files.write(folder / name, content)
        return folder

    def _read(self, page: str) -> str:
        if (path := self._course.hers.get(page)) is None:
            return _source.text_of(page, self._course.root)
        text = _source.decoded(path)
        try:
            text = _from_notebook(text) if path.suffix == ".ipynb" else text
            jupytext.reads(text, fmt="myst")
        except Exception as error:  # neither nbformat nor jupytext has one kind of error
            raise self._course.mistake(page, f"{path} cannot be read: {error}") from None
        start = text.find("\n---") + 1 if text.startswith("---") else 0  # past any header
        text = text[:start] + _source.replaced(
            _UNDERLINED, lambda found: f"{'#' if found[2] else '##'} {found[1]}\n", text[start:]
        )
        if not any(level == 1 for level, _ in _source.headings(text).values()):
            self._wrong(page, "the page needs a title: a line such as '# Welcome'.")
        return text

    def _wrong(self, page: str, what: str, place: re.Match[str] | None = None) -> None:
        path = self._course.hers.get(page, self._course.root / f"{page}.md")
        line = place.string.count("\n", 0, place.start()) + 1 if place else 1
        self._mistakes.append(f"{path}{f', line {line}' * (path.suffix == '.md')}: {what}")

    def _doubt(self, page: str, text: str) -> None:
        """Say where the solutions that are released or withheld may not be those that she meant."""
        course, unsolved = self._course, _source.without_solutions(text)
        if page in course.solutions and text == unsolved:
            print(f"{course.file} releases the solutions of {page}, which has none.")
        elif page in course.hers and page not in course.solutions:
            in_cells = _IN_A_CELL.finditer(code := _source.code(unsolved))
            for found in (*_source.in_prose(_LIKE_A_SOLUTION, unsolved), *in_cells):
                print(
                    f"{course.hers[page]}: {found[0].strip()!r} will be published. "
                    "To withhold it, put it under the heading '### Solution'."
                )
            for found in (q for q in _working.QUESTION.finditer(unsolved) if q[0] not in code):
                print(
                    f"{course.hers[page]}: {found[0]!r} will be published, since it is in no cell. "
                    "Begin its block with ```{code-cell}, outside any other."
                )

    def _settings(self, pages: list[str]) -> dict[str, Any]:
        settings = yaml.safe_load(_source.decoded(self._course.root / "_config.yml"))
        credit = html.escape(f"Made from “{settings['title']}”, by {settings['author']}.")
        settings |= {**self._course.about, "exclude_patterns": []}
        config = settings["sphinx"]["config"]
        config["ecolib_edition"] = True
        config["html_theme_options"]["extra_footer"] = credit
        config["ecolib_moved"] = {
            page: {old: new for old, new in moved.items() if new.partition("#")[0] in ("", *pages)}
            for page, moved in config["ecolib_moved"].items()
        }
        return dict(settings)

    def _contents(self, groups: list[tuple[str, list[str]]]) -> dict[str, Any]:
        """A chapter's exercises go under it, as in the book, where they follow it."""

        def number(page: str) -> str:
            found = re.match(r"\w+/(\d+)-", page) if page in self._book else None
            return found[1] if found else page

        parts = []
        for caption, run in groups:
            chapters: list[dict[str, Any]] = []
            for page in (page for page in run if page != self.pages[0]):
                above = chapters[-1]["file"].removesuffix(".md") if chapters else ""
                if above.startswith("chapters/") and number(above) == number(page):
                    chapters[-1].setdefault("sections", []).append({"file": f"{page}.md"})
                else:
                    chapters.append({"file": f"{page}.md"})
            if chapters:
                parts.append({"chapters": chapters} | ({"caption": caption} if caption else {}))
        contents = {"format": "jb-book", "root": f"{self.pages[0]}.md"}
        return contents | ({"parts": parts} if parts else {})

    def _link(self, page: str, text: str) -> str:
        """The page, with plain words in place of each link to a page that is left out."""
        folder = self._course.file.parent

        def change(link: re.Match[str]) -> str:
            name = _source.resolve(link["path"], page)
            target = name.removesuffix(".md").removesuffix(".ipynb")
            if target in self.pages:
                path = quote(posixpath.relpath(f"{target}.md", posixpath.dirname(page) or "."))
                return f"[{link['words']}]({path}{link['anchor'] or ''})"
            if target in self._book or (folder / f"{target}.md").is_file():
                return link["words"] or _title(target, self._course.root, folder)
            if (folder / f"{target}.ipynb").is_file():  # as it stands, it has outputs and solutions
                return link["words"] or posixpath.basename(target)
            if name.startswith("../"):
                self._wrong(page, f"{link['path']} lies outside {folder.resolve()}.", link)
            elif (link["picture"] or target != name) and not (folder / name).is_file():
                advice = suggestion(name, (f"{each}.md" for each in [*self.pages, *self._book]))
                self._wrong(page, f"there is no {name}.{advice}", link)
            return link[0]

        return _source.replaced(_source.LINK, change, text)

    def _attach(self, page: str, text: str) -> None:
        folder = self._course.file.parent
        ours = {f"{page}.{ending}" for page in self.pages for ending in ("html", "ipynb")}
        for name in _source.attachments(page, folder, text):
            if name in {*ours, "index.html", "references.bib"} or self._course.is_taken(name):
                self._wrong(page, f"the site needs the name {name} itself. Rename that file.")
            elif secret := self._course.secret(folder / name):
                self._wrong(page, f"{name} would be published, but it lies in {secret}.")
            elif name.endswith((".py", ".ipynb")) and _asks(folder / name):
                advice = "Import its questions, or list it under pages."
                self._wrong(page, f"{name} would be published, with its answers. {advice}")
            self.files[name] = (folder / name).read_bytes()
        for name in _source.imported(page, folder, text):
            self.files.setdefault(name, (folder / name).read_bytes())

    def _references(self, texts: dict[str, str]) -> str:
        """The book's, and each .bib file beside the course file that has a work which she cites."""
        whole = _source.decoded(self._course.root / "references.bib")
        known = set(parse_string(whole, "bibtex").entries)
        cited = [
            (key.strip(), page, found)
            for page in self._course.hers
            for found in _source.in_prose(_source.CITATION, texts[page])
            for key in found[2].split(",")
        ]
        for path in sorted(self._course.file.parent.glob("*.bib")):
            if wanted := {key for key, *_ in cited} - known:
                try:
                    keys = set(parse_string(text := _source.decoded(path), "bibtex").entries)
                except PybtexError as error:
                    raise BuildError(f"{path}: {error}") from None
                if keys & wanted:
                    for key in sorted(keys & known):
                        self._mistakes.append(f"{path}: the book has a key {key}. Choose another.")
                    whole, known = f"{whole}\n{text}", known | keys
        for key, page, found in cited:
            if key not in known:
                advice = (
                    suggestion(key, sorted(known)) or " Put it in a .bib file beside the course."
                )
                self._wrong(page, f"no work has the key {key}.{advice}", found)
        return whole


def _asks(path: Path) -> bool:
    text = path.read_text(encoding="utf-8", errors="replace")
    return "ecolib" in text and bool(_working.QUESTION.search(text))


def _from_notebook(text: str) -> str:
    """As a page, without its outputs. A picture that was pasted in goes in place of its name."""
    made = jupytext.reads(text, fmt="ipynb")
    made.metadata = {"kernelspec": _source.KERNEL}
    for cell in made.cells:
        for name, forms in cell.pop("attachments", {}).items():
            address = "data:{};base64,{}".format(*next(iter(forms.items()))).replace("\n", "")
            for written in (name, quote(name)):
                cell.source = cell.source.replace(f"attachment:{written}", address)
    return str(jupytext.writes(made, fmt="myst"))


def _title(page: str, *roots: Path) -> str:
    """What Sphinx puts in a link that has no words."""
    text = next(_source.text_of(page, root) for root in roots if (root / f"{page}.md").is_file())
    return next((title for _, title in _source.headings(text).values()), page)


def _dump(content: Any) -> bytes:
    return yaml.safe_dump(content, allow_unicode=True).encode()
