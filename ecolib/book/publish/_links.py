"""Make a link of each mention of a figure, equation, chapter, exercise, lab or task.

The pages stay plain Markdown, and so survive as notebooks. A paper's own "Fig. 3" and "eq. 6" are
written short, and are no mentions.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx.util.nodes import make_refnode

from ecolib.book.publish import _source

_WORK, _OTHER = "\ue000", "\ue001"  # stand for a citation, and for code, a formula or a link
_NUMBER = r"(?:\d+|[A-Z]\d*)(?:\.\d+)?(?!\w|\.\d)"
_ONE = rf"(?:\({_NUMBER}\)|{_NUMBER})"
_RANGE = rf"{_ONE}(?:(?:\s+to\s+|[–-]){_ONE})?"
_MENTION = re.compile(
    r"\b(?i:(?P<kind>figure|equation|chapter|exercise|lab|task)(?P<many>s)?)\s+"
    rf"(?(many){_RANGE}(?:,\s+{_RANGE})*(?:,?\s+(?:and|or)\s+{_RANGE})?|{_ONE}(?:\s+or\s+{_ONE})?)"
)
_THEIRS_BEFORE = re.compile(
    rf"(?i)(?:\btheir|(?<!book)(?<!lab)(?<!chapter)(?<![\d\s])(?<!\b\w)['’]s|{_WORK}(?:['’]s|,)?"
    r"|\w\w+s['’]|\d{4}\)?(?:['’]s|,))(?:\s+own)?\s+$"
)
_THEIRS_AFTER = re.compile(
    rf"\s+(?:of|in)\s+(?:{_WORK}|(?:the|their|that)\s+(?:paper|report|guid)"
    r"|[A-Z][\w\s&.]{2,30}\(\d{4}\))"
)
_TITLE = re.compile(r"(Exercise|Task|Lab) ([\w.]+):|(\d+)\. ")
_CAPTION = re.compile(r"(?s)(<figcaption[^>]*>\s*<b>(.*?)</b>)(.*?)(?=</figcaption>)")
_NUMBERED = re.compile(r"Figure (\S+)\.(?!\S)")
#: How the source of a page gives a number, even if the page is shown without that part.
_GIVEN = {"figure": r"""\.numbered\(\s*["']N["']""", "equation": r"""\\tag\{N\}|,\s*["']N["']"""}
_CODE = nodes.literal | nodes.FixedTextElement | nodes.math | addnodes.desc_signature
_UNLINKED = _CODE | nodes.title | nodes.reference | nodes.citation


def order(env: BuildEnvironment) -> list[str]:
    """The pages of this build, as they are read."""
    return _source.listed(Path(env.srcdir, env.config.external_toc_path))


def is_whole(env: BuildEnvironment) -> bool:
    """Whether this is the whole book, and not some pages or a lecturer's edition."""
    return not (env.config.ecolib_edition or "myst.xref_missing" in env.config.suppress_warnings)


def places(env: BuildEnvironment) -> dict[str, tuple[str, str]]:
    """The page and anchor of each name, such as "figure 6.2", where the book first shows it."""
    pages = sorted(order(env), key=lambda page: not page.startswith("chapters/"))
    return {name: place for page in pages[::-1] for name, place in _on(page, env).items()}


def _on(page: str, env: BuildEnvironment) -> dict[str, tuple[str, str]]:
    return {name: (page, at) for name, at in env.metadata[page].get("ecolib_names", {}).items()}


def _named(doctree: nodes.document) -> Iterator[tuple[str, str]]:
    for node in doctree.findall(nodes.Element):
        if isinstance(node, nodes.section) and (title := _TITLE.match(node[0].astext())):
            if title[1] in ("Exercise", "Task") or node.parent is doctree:
                yield f"{(title[1] or 'chapter').lower()} {title[2] or title[3]}", node["ids"][0]
        elif isinstance(node, nodes.math_block):
            if tag := re.search(r"\\tag\{([\w.]+)\}", node.astext()):
                node["ids"].append(f"equation-{tag[1].replace('.', '-')}")
                yield f"equation {tag[1]}", node["ids"][-1]
        elif isinstance(node, nodes.raw) and (caption := _CAPTION.search(text := node.astext())):
            anchor = re.search(r'<figure[^>]* id="([^"]+)"', text)
            if anchor and (number := _NUMBERED.match(caption[2])):
                yield f"figure {number[1]}", anchor[1]
        elif _opens_caption(node) and (number := _NUMBERED.match(node.astext())):
            node.parent["ids"].append(f"figure-{number[1].replace('.', '-')}")
            yield f"figure {number[1]}", node.parent["ids"][-1]


def _opens_caption(node: nodes.Node) -> bool:
    opens = isinstance(node, nodes.strong) and node.parent.astext().startswith(node.astext())
    return opens and bool(_NUMBERED.match(node.astext()))


def _note_names(app: Sphinx, doctree: nodes.document) -> None:
    app.env.metadata[app.env.docname]["ecolib_names"] = dict(reversed(list(_named(doctree))))


def _gather(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Have every page written again if a name has come, gone or moved."""
    known = places(env)
    changed = known != getattr(env, "ecolib_places", None)
    vars(env)["ecolib_places"] = known
    return order(env) if changed else []


def mentions(text: str) -> Iterator[tuple[int, int, str]]:
    """Where each link begins and ends, and the name that it leads to."""
    for found in _MENTION.finditer(text):
        before, kind = text[: found.start()], found["kind"].lower()
        theirs = _THEIRS_BEFORE.search(before[-40:]) or _THEIRS_AFTER.match(text, found.end())
        numbers = re.compile(_NUMBER).finditer(text, found.end("kind") + 1, found.end())
        for place, number in enumerate([] if theirs else numbers):
            name = number[0]
            if (
                kind == "task"
                and name.isdigit()
                and (labs := re.findall(r"[Ll]ab ([A-Z])", before))
            ):
                name = f"{labs[-1]}.{name}"
            alone = place or "(" in found[0]
            yield number.start() if alone else found.start(), number.end(), f"{kind} {name}"


def _link(app: Sphinx, page: str, name: str, words: str, at: nodes.Node) -> nodes.reference | None:
    """A figure that the page shows again is nearer than the first."""
    if place := _on(page, app.env).get(name) or vars(app.env)["ecolib_places"].get(name):
        link = make_refnode(app.builder, page, place[0], place[1], nodes.Text(words))
        link["classes"].append("ecolib-mention")
        return link
    kind, number = name.split()
    given = _GIVEN.get(kind, "(?!)").replace("N", re.escape(number))
    if (
        re.fullmatch(r"chapter \d+|lab [A-Z]|(?!chapter|lab).*\..*", name)
        and is_whole(app.env)
        and not any(re.search(given, _source.text_of(p, Path(app.srcdir))) for p in order(app.env))
    ):
        advice = 'If it is in another work, write "Fig.", "eq." or "ch." for it.'
        logging.getLogger(__name__).warning(f"There is no {name}. {advice}", location=at)
    return None


def _link_page(app: Sphinx, node: nodes.Element, page: str) -> None:
    """In print the whole book is one tree, in which each page's start is marked."""
    page = node.get("docname", page) if isinstance(node, addnodes.start_of_file) else page
    if isinstance(node, nodes.raw) and _CAPTION.search(text := node.astext()):
        node[:] = [nodes.Text(_CAPTION.sub(lambda c: c[1] + _in_html(app, page, c[3], node), text))]
    if isinstance(node, _UNLINKED) or _opens_caption(node):
        return
    others = [child for child in node.children if isinstance(child, nodes.Element)]
    for child in others:
        _link_page(app, child, page)
    if len(others) == len(node.children):
        return
    text, pieces, done = "".join(map(_stand_in, node.children)), [], 0
    for start, end, name in mentions(text):
        if link := _link(app, page, name, text[start:end], node):
            pieces += [text[done:start], link]
            done = end
    if pieces:
        node.clear()
        for piece in [*pieces, text[done:]]:
            parts = re.split(f"([{_WORK}{_OTHER}])", piece) if isinstance(piece, str) else [piece]
            for part in (part for part in parts if part != ""):
                kept = others.pop(0) if part in (_WORK, _OTHER) else part
                node += nodes.Text(kept) if isinstance(kept, str) else kept


def _stand_in(node: nodes.Node) -> str:
    if isinstance(node, nodes.Element):
        return _WORK if "bibtex-citation" in node["classes"] else _OTHER
    return str(node)


def _in_html(app: Sphinx, page: str, text: str, at: nodes.Node) -> str:
    for start, end, name in reversed(list(mentions(text := text.replace("&#x27;", "'")))):
        if link := _link(app, page, name, words := text[start:end], at):
            address = link.get("refuri") or f"#{link['refid']}"
            tag = f'<a class="reference internal ecolib-mention" href="{address}">'
            text = f"{text[:start]}{tag}{words}</a>{text[end:]}"
    return text


def connect(app: Sphinx) -> None:
    """Have Sphinx take these steps."""
    app.add_config_value("ecolib_edition", False, "env")
    app.connect("doctree-read", _note_names)
    app.connect("env-updated", _gather)
    app.connect("doctree-resolved", _link_page, priority=400)
