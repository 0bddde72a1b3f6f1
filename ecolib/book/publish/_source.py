"""The book's pages: where they are, in a checkout or the installed package, and their text."""

import argparse
import os
import posixpath
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote, urlsplit

import yaml

PACKAGE = Path(__file__).parents[2]
PACKAGED = PACKAGE / "book" / "source"
ROOT = PACKAGED if PACKAGED.is_dir() else PACKAGE.parent
#: What the printed index lists, besides the glossary's terms.
SUBJECTS = ROOT / "chapters" / "appendices" / "subjects.txt"
BIBLIOGRAPHY = "chapters/appendices/bibliography"
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}

#: A link or a picture that stays within the book. Its groups are named.
LINK = re.compile(
    r"(?P<picture>!?)\[(?P<words>(?:[^\[\]]|\[[^\[\]]*\])*)\]"
    r'\(<?(?!\w+:)(?P<path>[^()<>#"\n]+?)(?P<anchor>#[^\s)>]*)?>?(?: +"[^"]*")?\)'
)
CITATION = re.compile(r"\{cite(?::(\w+))?\}`([^`]+)`")
_QUOTED = re.compile(r"""(?=["']([^"'\n]+)["'])""")
_SHOWN = re.compile(r"""(?:src|href)=["']([^"']+)|\{(?:image|figure)\} +(.+)""")
# "Solution 2" and "Answers to exercise 1", but not "Solution of the equation" or "Stock solutions".
_SOLUTION = re.compile(
    r"((worked|model|full|sample|suggested|the) )?(solution|answer)s?( key)?"
    r"(( (to|for|of))?( (the|this))?( (exercise|question|problem|task|part|week)s?)?"
    r"( \(?(\w?[\d.]*\d\w?|[a-z]|[iv]+)\)?)?)?([:,].*| [–—-] .*)?"
)
_FENCE = re.compile(r" {0,3}(`{3,}|~{3,})(.*)")
_HEADING = re.compile(r" {0,3}(#{1,6})\s+(.*?)[\s#]*")


class BuildError(RuntimeError):
    """The book could not be built, for the reason given."""


def address(text: str) -> str:
    """The site's address, ending in a slash."""
    parts = urlsplit(text.strip())
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.query or parts.fragment:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not the address of a site; give one such as https://example.org/daphnia/"
        )
    site = parts.geturl().removesuffix("/index.html").rstrip("/")
    return quote(site, safe="%/:@[]~+,;=&!$'()*") + "/"


def pages(root: Path = ROOT) -> list[str]:
    """Every page in reading order, by its path without the ending: ``chapters/06-logistic``."""
    return listed(root / "_toc.yml")


def listed(contents: Path) -> list[str]:
    """The pages in a table of contents."""

    def walk(entry: Any) -> list[str]:
        own = [entry[key] for key in ("root", "file") if key in entry]
        below = [child for key in ("parts", "chapters", "sections") for child in entry.get(key, [])]
        return own + [page for child in below for page in walk(child)]

    entries = walk(yaml.safe_load(contents.read_text(encoding="utf-8")))
    return [page.removesuffix(".md") for page in entries]


def without_results(pages: list[str]) -> str:
    """What a build says of the pages that lacked their data."""
    return (
        f"Shown without results, for want of data: {', '.join(pages)}. "
        "To have them run, fetch the data with 'ecolib data' (or 'make data') and build again."
    )


def text_of(page: str, root: Path = ROOT) -> str:
    """The page as it is written."""
    if not (path := root / f"{page}.md").is_file():
        raise BuildError(f"There is no page {page}.md in {root}.")
    return decoded(path)


def decoded(path: Path) -> str:
    """The text of a file, which someone else's editor may have saved."""
    try:
        return path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise BuildError(
            f"{path}, line {line}: this is not UTF-8. Save the file as that."
        ) from None


def has_notebook(page: str, root: Path = ROOT) -> bool:
    """Whether the page is a notebook, as against plain text such as the glossary."""
    text = text_of(page, root) if (root / f"{page}.md").is_file() else ""
    return text.startswith("---\njupytext:") or bool(code(text))


def _lines(text: str) -> list[tuple[str, str | None]]:
    """Each line, with what follows the opening of its fence, or None if it is in no fence."""
    found, fence, kind = [], "", None
    for line in text.split("\n"):
        mark = _FENCE.match(line)
        if mark and not fence:
            fence, kind = mark[1], mark[2].strip()
        elif mark and mark[1].startswith(fence):
            fence = ""
        found.append((line, kind))
        kind = kind if fence else None
    return found


def headings(text: str) -> dict[int, tuple[int, str]]:
    """The level and title of each heading, by line from 0. A comment in code is no heading."""
    return {
        number: (len(heading[1]), heading[2])
        for number, (line, kind) in enumerate(_lines(text))
        if kind is None and (heading := _HEADING.fullmatch(line))
    }


def code(text: str) -> str:
    """The lines of the cells that run."""
    return "\n".join(line for line, kind in _lines(text) if (kind or "").startswith("{code-cell}"))


def in_prose(pattern: re.Pattern[str], text: str) -> list[re.Match[str]]:
    """The matches that begin outside code, comments and formulas."""
    prose = "\n".join(
        line if kind is None or re.match(r"\{(?!code)", kind) else " " * len(line)
        for line, kind in _lines(text)
    )
    aside = r"(?s:(?<=<)!--.*?-->)|`[^`\n]+`|\$[^\s$](?:[^$\n]*[^\s$])?\$(?!\d)"
    prose = re.sub(aside, lambda found: " " * len(found[0]), prose)
    return [found for found in pattern.finditer(text) if prose[found.start()] != " "]


def replaced(pattern: re.Pattern[str], change: Callable[[re.Match[str]], str], text: str) -> str:
    """As ``pattern.sub``, for the matches in prose."""
    for found in reversed(in_prose(pattern, text)):
        text = text[: found.start()] + change(found) + text[found.end() :]
    return text


def resolve(path: str, page: str) -> str:
    """Where a path that is written on `page` leads, from the root."""
    return posixpath.normpath(posixpath.join(posixpath.dirname(page), unquote(path))).lstrip("/")


def attachments(page: str, root: Path = ROOT, text: str | None = None) -> list[str]:
    """The files under `root`, other than pages, that a page shows, links to or names in its code.

    `text` is the page as it will be published, if that is less than the whole.
    """
    text = text_of(page, root) if text is None else text
    paths = [found["path"] for found in in_prose(LINK, text)]
    paths += [found[1] or found[2] for found in in_prose(_SHOWN, text)]
    return _beside(page, root, paths + _QUOTED.findall(code(text)))


def imported(page: str, root: Path, text: str) -> list[str]:
    """The modules beside a page that it imports, and what they use. These are never published."""

    def modules(source: str) -> list[str]:
        return [f"{name}.py" for name in re.findall(r"(?m)^ *(?:from|import) +(\w+)", source)]

    found = _beside(page, root, modules(code(text)))
    for name in found:  # which grows as we go
        source = decoded(root / name) if name.endswith(".py") else ""
        more = _beside(page, root, modules(source) + _QUOTED.findall(source))
        found += [each for each in more if each not in found]
    return found


def _beside(page: str, root: Path, paths: list[str]) -> list[str]:
    names = {resolve(path.strip(), page) for path in paths}
    beside = (name for name in names if not re.search(r"^\.\./|:|\.md$", name))
    return sorted(name for name in beside if os.path.isfile(root / name))


def is_solution(title: str) -> bool:
    """Whether a section with this heading is a solution."""
    return bool(
        _SOLUTION.fullmatch(" ".join(re.sub(r"[*_]", "", title).strip(".: ").lower().split()))
    )


def without_solutions(text: str) -> str:
    """Blank each solution, with the sections under it. Lines keep their numbers."""
    lines, heads, inside = text.split("\n"), headings(text), 0
    for number in range(len(lines)):
        if number in heads and not 0 < inside < heads[number][0]:
            level, title = heads[number]
            is_title = level == 1 and number == min(heads)
            inside = level if is_solution(title) and not is_title else 0
        if inside:
            lines[number] = ""
    return "\n".join(lines)
