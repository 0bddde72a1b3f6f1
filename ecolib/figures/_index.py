"""A Sphinx extension that writes the index of the papers' figures and tables."""

import importlib
import pkgutil
import posixpath
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeVar

from ecolib import data
from ecolib.book import LiveFigure

T = TypeVar("T")
#: A page that holds this line has the index put in its place.
MARKER = "<!-- the papers' figures and tables -->"
_SOURCE = re.compile(r"(.+?\(\d{4}\)), ((?:Fig|Table)[^;,]+)")


def figures() -> dict[str, LiveFigure]:
    """Every live figure, by the name that a page uses for it: ``cadmium.deaths``."""
    return collect("ecolib.figures", LiveFigure)


def index(page: str, root: Path) -> str:
    """Markdown for `page`: a table for each paper, from the figures' and tables' own records."""
    records = [(f.source, f.kind, name) for name, f in figures().items() if f.source]
    records += [
        (data.load(n).attrs["source"], "Typed in", f'data.load("{n}")') for n in data.TABLES
    ]
    sections = list(_sections(page, root))
    papers: dict[str, list[str]] = {}
    for source, kind, code in sorted(records, key=lambda record: _in_order(record[0])):
        if found := _SOURCE.match(source):
            use = re.compile(rf"{re.escape(code)}(?!\w)")
            for chapter, link, text in [part for part in sections if use.search(part[2])][:1]:
                number = re.search(rf'{use.pattern}.*\.numbered\("(.*?)"', text)
                place = f"Figure {number[1]}, in {link}" if number else f"{chapter}, {link}"
                row = f"| {found[2]} | {place} ({kind.lower()}; `{code}`) |"
                papers.setdefault(found[1], []).append(row)
    head = "| In the paper | In the book |\n|---|---|"  # a phone has room for no more columns
    return "\n\n".join("\n".join([f"### {paper}\n", head, *rows]) for paper, rows in papers.items())


def _in_order(source: str) -> str:
    return re.sub(r"\d+", lambda number: number[0].zfill(4), source)


def _sections(start: str, root: Path) -> Iterator[tuple[str, str, str]]:
    """Each section of a chapter or its further reading: the chapter, a link, and the text."""
    from myst_parser.mdit_to_docutils.base import default_slugify

    for path in sorted(root.glob("chapters/*.md")):
        page, text = f"chapters/{path.stem}", path.read_text(encoding="utf-8")
        if chapter := re.match(r"0*(\d+)-", path.name):
            target = posixpath.relpath(page, posixpath.dirname(start))
            for section in text.split("\n## ")[1:]:
                title = section.partition("\n")[0]
                slug = default_slugify(re.sub(r"\$.*?\$", "", title))
                yield f"Chapter {chapter[1]}", f"[{title}]({target}.md#{slug})", section


def collect(package: str, kind: type[T]) -> dict[str, T]:
    """Every public `kind` of thing in the modules of `package`, by module and name."""
    found = {}
    for module in pkgutil.iter_modules(importlib.import_module(package).__path__):
        if not module.name.startswith("_"):
            for name, value in vars(importlib.import_module(f"{package}.{module.name}")).items():
                if isinstance(value, kind) and not name.startswith("_"):
                    found[f"{module.name}.{name}"] = value
    return found


def _fill_in(app: Any, page: str, source: list[str]) -> None:
    if MARKER in source[0]:
        root = Path(app.srcdir)
        source[0] = source[0].replace(MARKER, index(page, root))
        app.env.note_reread()  # it is made from every figure and chapter, and is quick to make


def setup(app: Any) -> dict[str, bool]:
    app.connect("source-read", _fill_in)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
