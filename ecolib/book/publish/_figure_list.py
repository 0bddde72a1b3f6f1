"""List the figures that the build's pages show, by number and subject."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import quote

from sphinx.application import Sphinx

from ecolib.book.publish import _links, _source

#: This comment is replaced by the list. It holds the subjects of the book's own figures.
_MARKER = re.compile(r"(?s)<!-- the book's figures.*?-->")
_MADE = re.compile(r'(?s)@live_figure\(\s*"([\w-]+)".*?\ndef (\w+)')
_NUMBERED = re.compile(r"""([\w.]+)(?:\(.*\))?\.numbered\(\s*["']([\w.]+)""")
_CAPTION = re.compile(  # on the site, or in print
    r"(?m)(?:<figcaption[^>]*><b>|^\*\*)(?:Figure (\S+)\. )?(?:Added|Re-?\w+|Curves only)"
    r"(?::| figure).*?(?:</b>|\*\*)(.*?)(?:</figcaption>|$)"
)


def _tables(app: Sphinx, start: str, subjects: dict[str, str]) -> Iterator[str]:
    """One for each page, of the figures that it is the first to show."""
    seen, ours = set(), _source.pages()
    for page in _links.order(app.env):
        text, rows = _source.text_of(page, Path(app.srcdir)), []
        ids = {name: id for id, name in _MADE.findall(text)}
        link = f"[No number]({'../' * start.count('/')}{quote(page)}.md)"
        for name, number, caption in _shown(Path(app.config.ecolib_pages, f"{page}.txt")):
            subject = subjects.get(ids.get(name, name)) if page in ours or "." in name else None
            if (row := (f"Figure {number}" if number else link, subject or caption)) not in seen:
                seen.add(row)
                rows.append(f"| {' | '.join(row)} |\n")
        if rows:
            title = next((title for _, title in _source.headings(text).values()), page)
            yield f"### {title}\n\n| Figure | Subject |\n|---|---|\n{''.join(rows)}"


def _shown(prepared: Path) -> Iterator[tuple[str, str, str]]:
    """Each figure's name in its cell, its number, and its caption's first sentence or its section.

    A lab that lacks its data has no outputs, but its cells still give the names and numbers.
    """
    text, section = prepared.read_text(encoding="utf-8"), ""
    for cell in json.loads(text)["cells"] if text.startswith('{"') else []:
        if cell["cell_type"] != "code":
            section = [section, *(t for _, t in _source.headings(cell["source"]).values())][-1]
            continue
        names = {number: name for name, number in _NUMBERED.findall(cell["source"])}
        last = re.split(r"[^\w.]", cell["source"].strip().rpartition("\n")[2])[0]
        shown = [output.get("data", {}) for output in cell["outputs"]]
        words = "\n\n".join(d.get("text/html") or d.get("text/markdown", "") for d in shown)
        captions = _CAPTION.findall(words) or [(number, "") for number in names]
        for number, caption in captions:
            sentence = re.split(r"(?<=[^A-Z][.?!])\s+(?=[A-Z])", caption.strip())[0]
            if "<figure" in words:
                sentence = re.sub(r"[*_`$\[]", r"\\\g<0>", sentence)
            yield str(names.get(number, last)), number, (sentence or section).replace("|", r"\|")


def _fill_in(app: Sphinx, page: str, source: list[str]) -> None:
    if found := _MARKER.search(source[0]):
        subjects = dict(re.findall(r"(?m)^([\w.-]+): (.+)", found[0]))
        source[0] = source[0].replace(found[0], "\n".join(_tables(app, page, subjects)))
        app.env.note_reread()


def connect(app: Sphinx) -> None:
    """Have Sphinx write the list."""
    app.connect("source-read", _fill_in)
