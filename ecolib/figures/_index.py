"""A Sphinx extension that lists the book's figures, and the papers' figures and tables."""

import importlib
import json
import pkgutil
import posixpath
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import quote

from ecolib import data
from ecolib.book import LiveFigure

T = TypeVar("T")
#: These two comments are replaced by the lists. The first holds the subject of each figure.
_BOOK = re.compile(r"(?s)<!-- the book's figures.*?-->")
_PAPERS = "<!-- the papers' figures and tables -->"
_MADE = re.compile(r'(?s)@live_figure\(\s*"([\w-]+)".*?\ndef (\w+)')
_NUMBERED = re.compile(r"""([\w.]+)(?:\(.*\))?\.numbered\(\s*["']([\w.]+)""")
_CAPTION = re.compile(  # on the site, or in print
    r"(?m)(?:<figcaption[^>]*><b>|^\*\*)(?:Figure (\S+)\. )?(?:Added|Re-?\w+|Curves only)"
    r"(?::| figure).*?(?:</b>|\*\*)(.*?)(?:</figcaption>|$)"
)
_SOURCE = re.compile(r"(.+?\(\d{4}\)), ((?:Fig|Table)[^;,]+)")


def figures() -> dict[str, LiveFigure]:
    """Every live figure, by the name that a page uses for it: ``cadmium.deaths``."""
    return collect("ecolib.figures", LiveFigure)


def _book(texts: dict[str, str], start: str, app: Any, subjects: dict[str, str]) -> Iterator[str]:
    """A table for each page, of the figures that it is the first to show."""
    from ecolib.book.publish._source import pages

    seen, ours, ids = set(), pages(), {name: figure.id for name, figure in figures().items()}
    for page, text in texts.items():
        made = {name: id for id, name in _MADE.findall(text)} if page in ours else {}
        rows = []
        for name, number, caption in _shown(Path(app.config.ecolib_pages, f"{page}.txt")):
            id = made.get(name) or ids.get(name, "")
            if (key := (number, id or caption)) not in seen:
                seen.add(key)
                label = f"Figure {number}" if number else f"[No number]({_path(page, start)})"
                rows.append(f"| {label} | {subjects.get(id, caption)} |")
        if rows:
            title = re.search(r"(?m)^# (.*)", text)
            yield f"### {title[1] if title else page}\n\n| Figure | Subject |\n|---|---|"
            yield "\n".join(rows) + "\n"


def _shown(prepared: Path) -> Iterator[tuple[str, str, str]]:
    """Each figure's name in its cell, its number, and the first sentence of its caption.

    A lab that lacks its data has no outputs, but its cells still give the names and numbers.
    """
    text = prepared.read_text(encoding="utf-8")
    for cell in json.loads(text)["cells"] if text.startswith('{"') else []:
        if cell["cell_type"] != "code":
            continue
        names = {number: name for name, number in _NUMBERED.findall(cell["source"])}
        last = re.split(r"[^\w.]", cell["source"].strip().rpartition("\n")[2])[0]
        shown = [output.get("data", {}) for output in cell["outputs"]]
        words = "\n\n".join(d.get("text/html") or d.get("text/markdown", "") for d in shown)
        captions = _CAPTION.findall(words) or [(number, "") for number in names]
        for number, caption in captions:
            sentence = re.split(r"(?<=\w{3}[.?!])\s+(?=[A-Z(])", caption.strip())[0]
            plain = (
                sentence if "<figure" not in words else re.sub(r"[*_`$\[]", r"\\\g<0>", sentence)
            )
            yield str(names.get(number, last)), number, plain.replace("|", r"\|")


def _papers(texts: dict[str, str], start: str, whole: bool) -> Iterator[str]:
    """A table for each paper, from the figures' and tables' own records."""
    records = [(f.source, f.kind, name) for name, f in figures().items() if f.source]
    records += [
        (data.load(n).attrs["source"], "Typed in", f'data.load("{n}")') for n in data.TABLES
    ]
    sections = list(_sections(texts, start))
    numbers = dict(_NUMBERED.findall("\n".join(text for _, _, text in sections)))
    papers: dict[str, list[str]] = {}
    for source, kind, code in sorted(records, key=lambda record: _in_order(record[0])):
        use, figure = re.compile(rf"{re.escape(code)}(?!\w)"), numbers.get(code)
        places = [
            f"Figure {figure}, in {link}" if figure else f"Chapter {chapter}, {link}"
            for chapter, link, text in sections
            if use.search(text)
        ]
        if (found := _SOURCE.match(source)) and (places or whole):
            row = f"| {found[2]} | {kind} | {places[0] if places else ''} | `{code}` |"
            papers.setdefault(found[1], []).append(row)
    head = "| In the paper | Kind | In the book | In a notebook |\n|---|---|---|---|"
    return ("\n".join([f"### {paper}\n", head, *rows, ""]) for paper, rows in papers.items())


def _in_order(source: str) -> str:
    return re.sub(r"\d+", lambda number: number[0].zfill(4), source)


def _path(page: str, start: str) -> str:
    return quote(f"{posixpath.relpath(page, posixpath.dirname(start) or '.')}.md")


def _sections(texts: dict[str, str], start: str) -> Iterator[tuple[str, str, str]]:
    """For each section of a chapter or its further reading: the number, a link, and the text."""
    from myst_parser.mdit_to_docutils.base import default_slugify

    for page, text in texts.items():
        if chapter := re.match(r"chapters/0*(\d+)-", page):
            for section in text.split("\n## ")[1:]:
                title = section.partition("\n")[0]
                slug = default_slugify(re.sub(r"\$.*?\$", "", title))
                yield chapter[1], f"[{title}]({_path(page, start)}#{slug})", section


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
    from ecolib.book.publish import _links, _source

    if listed := _BOOK.search(source[0]):
        texts = {name: _source.text_of(name, Path(app.srcdir)) for name in _links.order(app.env)}
        subjects = dict(re.findall(r"(?m)^([\w-]+): (.+)", listed[0]))
        book = "\n".join(_book(texts, page, app, subjects))
        papers = "\n".join(_papers(texts, page, _links.is_whole(app.env)))
        source[0] = source[0].replace(listed[0], book).replace(_PAPERS, papers)
        app.env.note_reread()  # it is made from every figure and chapter, and is quick to make


def setup(app: Any) -> dict[str, bool]:
    app.connect("source-read", _fill_in)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
