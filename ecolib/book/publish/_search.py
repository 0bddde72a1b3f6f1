"""Write the site's search index: the plain text of each section, which searchtools.js ranks.

Sphinx's own index knows only whole pages, and quotes their raw HTML.
"""

import html
import json
import posixpath
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from docutils import nodes
from docutils.utils.math import tex2unichar
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.builders.html import StandaloneHTMLBuilder

from ecolib.book.publish import _files, _links, _screen

_OPENING = "window.ecolibSearch = "
_SUB, _SUP, _END = "\ue000", "\ue001", "\ue002"  # searchtools.js turns these into tags
_TABLES = ("mathalpha", "mathbin", "mathrel", "mathord", "mathop")
_SIGNS = {name: sign for t in _TABLES for name, sign in getattr(tex2unichar, t).items()}
_SIGNS |= {name: name for name in ("ln", "log", "exp", "max", "min", "sin", "cos", "tanh")}
_FIGURE = re.compile(r'(?s)<figure[^>]* id="([^"]+)".*<figcaption[^>]*>(.*?)</figcaption>')
_UNREAD = nodes.title | nodes.comment | nodes.system_message | addnodes.index
_HIDDEN = {_screen.FOLDED, "toctree-wrapper"}


def formula(tex: str) -> str:
    """A short formula in ordinary signs, or dots for one that needs typesetting."""
    tex = re.sub(r"\\(?:tag|begin|end)\{.*?\}", "", tex)
    text = re.sub(r"\\(?:math\w\w|text)\{([^{}]*)\}|\\left|\\right|\\[,;! ]", r"\1", tex)
    text = re.sub(r"\\([A-Za-z]+)", lambda name: _SIGNS.get(name[1], name[0]), text)
    for sign, mark in (("_", _SUB), ("^", _SUP)):
        pattern = rf"\{sign}(?:\{{([^{{}}]*)\}}|([^{{\\]))"
        text = re.sub(pattern, rf"{mark}\1\2{_END}", text)
    return "…" if re.search(r"[\\{}&]", text) else text


def _words(node: nodes.Node) -> str:
    if isinstance(node, nodes.math | nodes.math_block | nodes.raw):
        return "" if isinstance(node, nodes.raw) else formula(node.astext())
    return "".join(map(_words, node.children)) if isinstance(node, nodes.Element) else node.astext()


def _read(node: nodes.Node, into: dict[str, Any], found: list[dict[str, Any]]) -> None:
    """Add the node to the record `into`, or to a new one if a search should land on it."""
    if not isinstance(node, nodes.Element) or isinstance(node, _UNREAD):
        return
    head: Any = node.next_node(nodes.Element)
    is_term = "ecolib-term" in node["classes"]
    code = isinstance(head, addnodes.desc_signature) and "fullname" in head
    if is_term or code or isinstance(node, nodes.section):
        title = f"{head['module']}.{head['fullname']}" if code else _words(head).rstrip(".")
        anchors = (head if code else node)["ids"] or [into["id"]]
        into = {"id": anchors[0], "title": title, "text": "", "code": "", "holds": []}
        found.append(into)
    if is_term:
        into["text"] = _words(node).removeprefix(_words(head))
        into["see"] = [link.get("refuri", "") for link in node.findall(nodes.reference)]
    elif isinstance(node, nodes.raw):  # of a figure, the caption alone; of a question, nothing
        if figure := _FIGURE.search(node.astext()):
            caption = figure[2].replace("<sub>", _SUB).replace("</sub>", _END)
            into["text"] += f" {html.unescape(re.sub('<.*?>', '', caption))}"
            into["holds"].append(figure[1])
    elif isinstance(node, nodes.literal_block):  # names in code are found, but are not quoted
        bare = re.sub(r"""(?s)\"{3}.*?\"{3}|"[^"\n]*"|'[^'\n]*'|#[^\n]*""", "", node.astext())
        names = [] if "output" in node["classes"] else re.findall(r"[A-Za-z]\w{3,}", bare)
        into["code"] = " ".join(dict.fromkeys(into["code"].split() + names))
    elif isinstance(node, nodes.paragraph | nodes.term | nodes.math_block):
        into["holds"] += [at for one in node.findall(nodes.math_block) for at in one["ids"]]
        into["text"] += f" {_words(node)}{' ·' * isinstance(node.parent, nodes.entry)}"
    elif not (_HIDDEN & set(node["classes"]) or isinstance(node, addnodes.desc_signature)):
        for child in node.children:
            _read(child, into, found)


class _Builder(StandaloneHTMLBuilder):
    """Sphinx's own, but for the index."""

    def load_indexer(self, docnames: Iterable[str]) -> None:
        """Pages that are not written again keep their part of the last index."""
        self._index, self._pages = Path(self.outdir, self.searchindex_filename), {}
        if self._index.is_file():
            self._pages = json.loads(self._index.read_text("utf-8").removeprefix(_OPENING))["pages"]

    def index_page(self, pagename: str, doctree: nodes.document, title: str) -> None:
        found: list[dict[str, Any]] = []
        _read(doctree, {"id": "", "text": "", "code": "", "holds": []}, found)
        for record in found:
            record["text"] = " ".join(record["text"].split())
            links = (posixpath.join(pagename, "..", link) for link in record.get("see", []))
            record["see"] = list(map(posixpath.normpath, links))
        self._pages[pagename] = found

    def dump_search_index(self) -> None:
        pages = {page: self._pages[page] for page in _links.order(self.env)}
        index = {"pages": pages, "places": _links.places(self.env)}
        text = json.dumps(index, ensure_ascii=False, separators=(",", ":"), sort_keys=True)
        _files.write(self._index, _OPENING + text)


def _begin(app: Sphinx) -> None:
    """Our script takes the place of Sphinx's, which has the same name."""
    app.config.html_static_path.append(str(Path(__file__).with_name("static") / "search"))


def connect(app: Sphinx) -> None:
    """Have Sphinx take these steps."""
    app.add_builder(_Builder, override=True)
    app.connect("builder-inited", _begin)
