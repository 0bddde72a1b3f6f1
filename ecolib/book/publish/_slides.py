"""Give each chapter a deck of slides, made from its doctree as Sphinx writes its page.

A deck is no document of Sphinx's, so it is in no contents and no search.
"""

import html
import posixpath
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from docutils import nodes
from sphinx.application import Sphinx

from ecolib.book.publish import _files, _source
from ecolib.book.publish._slides_outline import Block, Slide, letters, outline, plain

_Render = Callable[[nodes.Node], str]
_CHAPTER = re.compile(r"chapters/(\d+)-[^/]*")
_SYMBOLS = _source.ROOT / "chapters/appendices/symbols.md"
_PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>Slides: {title}</title>
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<link rel="stylesheet" href="{static}/slides/reveal/reveal.css">
<link rel="stylesheet" href="{static}/figures.css">
<link rel="stylesheet" href="{static}/slides/slides.css">
<script src="{static}/slides/reveal/reveal.js"></script>
<script src="{static}/slides/reveal/notes.js"></script>
<script src="{static}/figures.js"></script><script src="{static}/slides/slides.js"></script>
<script defer src="{static}/mathjax/tex-chtml.js"></script></head>
<body data-pagefind-ignore="all"><main class="reveal"><div class="slides">
{slides}</div></main></body></html>
"""
_KEYS = "Page Down turns the slide. F fills the screen, and S opens the notes."


def _prepare(app: Sphinx, doctree: nodes.document) -> None:
    """Mark the hints and solutions, while they still have their headings."""
    for section in doctree.findall(nodes.section):
        title = section[0].astext()
        if section.parent is not doctree and (title == "Hint" or _source.is_solution(title)):
            for part in section.findall(nodes.Element):
                part["ecolib_no_slide"] = True
    if _CHAPTER.fullmatch(app.env.docname):
        app.env.note_dependency(str(_SYMBOLS))


def _blocks(parent: nodes.Element, render: _Render, heading: str | None) -> Iterator[Block]:
    """Only running text and what cells show. Nothing in a box or a fold is taken."""
    for node in parent.children:
        if not isinstance(node, nodes.Element) or node.get("ecolib_no_slide"):
            continue
        if isinstance(node, nodes.section):
            title = "" if heading is None else "".join(map(render, node[0].children))
            yield from _blocks(node, render, title)
        elif {"cell", "cell_output"} & set(node["classes"]):
            yield from _blocks(node, render, heading)
        elif isinstance(node, nodes.raw) and '<figure class="ecolib-figure' in node.astext():
            figure = re.sub(r"(?s)<details class=.ecolib-listing.*?</details>", "", node.astext())
            picture, mark, caption = figure.rpartition("<figcaption")
            caption = render(nodes.raw("", mark + caption, format="html"))
            yield Block("figure", picture + caption, heading or "")
        elif isinstance(node, nodes.math_block) and (node.get("label") or r"\tag" in node.astext()):
            yield Block("result", render(node), heading or "")
        elif isinstance(parent, nodes.section) and isinstance(node, nodes.paragraph):
            yield Block("paragraph", render(node), heading or "")
        elif isinstance(node, nodes.bullet_list | nodes.enumerated_list):
            yield Block("list", render(node), heading or "")
        elif "cell_input" not in node["classes"]:
            yield Block("other", "", heading or "")


def _symbols(page: str, doctree: nodes.document, render: _Render) -> dict[str, str]:
    """Each letter's line, from the page's tables and the appendix of symbols.

    A letter from an earlier chapter is explained only if it has never had another meaning, and
    has no index, which would make it stand for others.
    """
    earlier, own, listed = [], [], []
    if (chapter := _CHAPTER.fullmatch(page)) and _SYMBOLS.is_file():
        text = html.escape(_SYMBOLS.read_text(encoding="utf-8").replace("'", "’"), quote=False)
        text = re.sub(r"\[(.*?)\]\(\S*?\)", r"\1", text)
        text = re.sub(r"\$(.+?)\$", r'<span class="math">\\(\1\\)</span>', text)
        for number, part in re.findall(r"(?ms)^## \W*Chapter (\d+)(.*?)(?=^## |\Z)", text):
            rows = _by_letter(re.findall(r"(?m)^\| (?!Symbol)(.+?) \| (.+?) \|", part))
            earlier += rows if int(number) < int(chapter[1]) else []
            listed += rows if int(number) == int(chapter[1]) else []
    for table in doctree.findall(nodes.tgroup):
        head, *body = table.findall(nodes.row)
        if head[0].astext() == "Symbol" and len(head) > 1 and not table.get("ecolib_no_slide"):
            own += _by_letter(["".join(map(render, c)) for c in row[:2]] for row in body)
    meanings = Counter(letter for letter, _ in set(earlier))
    lasting = [r for r in earlier if meanings[r[0]] == 1 and not r[0].endswith(("_i", "_j"))]
    return dict(lasting + own + listed)


def _by_letter(rows: Iterable[Sequence[str]]) -> list[tuple[str, str]]:
    return [
        (letter, re.sub(r"</?p>\n?", "", f"<div><dt>{name}</dt><dd>{meaning}</dd></div>"))
        for name, meaning in rows
        for item in plain(name).split(", ")
        for letter in (letters(item)[:1] if "\\(" in item else [item])
    ]


def _address(app: Sphinx, page: str) -> str:
    """The deck's name. Where a lecturer's page has taken it, it has a longer one."""
    name = f"slides/{page.removeprefix('chapters/')}"
    taken = name in app.env.found_docs or f"chapters/{page}" in app.env.found_docs
    return f"{name}-slides.html" if taken else f"{name}.html"


def _section(slide: Slide) -> str:
    level = "h1" if slide.kind == "title" else "h2"
    heading = f"<{level}>{slide.heading}</{level}>" if slide.heading else ""
    notes = f'<aside class="notes">{slide.notes}</aside>' if slide.notes else ""
    return f'<section class="{slide.kind}">{heading}{slide.body}{notes}</section>\n'


def _write(app: Sphinx, page: str, _: str, context: dict[str, Any], doctree: Any) -> None:
    """Write the deck of a chapter, or of a lecturer's page that has figures, and link to it."""
    chapter = _CHAPTER.fullmatch(page)
    if doctree is None or (not chapter and (_source.ROOT / f"{page}.md").is_file()):
        return
    address = _address(app, page)
    root = "../" * address.count("/")
    source = f"{root}{quote(page)}.html"

    def lead_back(link: re.Match[str]) -> str:
        beside = posixpath.join(root + quote(posixpath.dirname(page)), link[2])
        return link[1] + (source + link[2] if link[2][0] == "#" else posixpath.normpath(beside))

    def render(node: nodes.Node) -> str:
        writer: Any = app.builder.create_translator(doctree, app.builder)
        node.walkabout(writer)
        markup = re.sub(r' id="[^"]*"', "", "".join(writer.body))  # a sentence may come twice
        markup = re.sub(r"(?s)<a [^>]*ecolib-mention[^>]*>(.*?)</a>", r"\1", markup)
        return re.sub(r'( (?:href|src)=")(?![\w+.-]+:|/)([^"]+)', lead_back, markup)

    blocks = list(_blocks(doctree, render, None))
    if not (chapter or any(block.kind == "figure" for block in blocks)):
        Path(app.outdir, address).unlink(missing_ok=True)
        return
    title, book = context["title"], html.escape(app.config.html_title)
    cover = f'<p><a href="{source}">{book}</a></p><p class="keys">{_KEYS}</p>'
    slides = [Slide("title", title, cover), *outline(blocks, _symbols(page, doctree, render))]
    parts = {"title": html.escape(plain(title)), "slides": "".join(map(_section, slides))}
    _files.write(Path(app.outdir, address), _PAGE.format(static=f"{root}_static", **parts))
    button = {"type": "link", "url": context["pathto"](address, 1), "label": "slides-button"}
    button |= {"text": "Slides", "tooltip": "Show this page as slides", "icon": "fas fa-chalkboard"}
    context["header_buttons"].insert(0, button)


def connect(app: Sphinx) -> None:
    """Have Sphinx write the decks."""
    app.connect("doctree-read", _prepare)
    app.connect("html-page-context", _write, priority=910)
