"""The book's Sphinx extension."""

import importlib
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import sphinxcontrib.bibtex.plugin
from docutils import nodes
from sphinx.application import Sphinx
from sphinxcontrib.bibtex.style.referencing import BracketStyle
from sphinxcontrib.bibtex.style.referencing.author_year import AuthorYearReferenceStyle

from ecolib.book.publish import _jupyter_book
from ecolib.book.publish._notebooks import FOLDER
from ecolib.book.publish._source import PACKAGE, has_notebook

#: Each part of the book brings its own scripts and styles. Those at the top go on every page.
_STATIC = sorted(PACKAGE.glob("book/*/static"))


def _round() -> BracketStyle:
    return BracketStyle(left="(", right=")", sep="; ")


@dataclass
class _RoundCitations(AuthorYearReferenceStyle):
    bracket_textual: BracketStyle = field(default_factory=_round)
    bracket_parenthetical: BracketStyle = field(default_factory=_round)


def _begin(app: Sphinx) -> None:
    app.config.html_static_path.extend(map(str, _STATIC))
    # These two do nothing while pages are read, but omit to say so, and Sphinx would then read
    # the pages one by one.
    for name in {"sphinx_multitoc_numbering", "sphinx-mathjax-offline"} & set(app.extensions):
        app.extensions[name].parallel_read_safe = True


def _read_page(app: Sphinx, docname: str, source: list[str]) -> None:
    """Take the page as `_pages.prepare` left it, and read it again whenever that changes."""
    page = Path(app.config.ecolib_pages, f"{docname}.txt")
    source[0] = page.read_text(encoding="utf-8")
    for path in (page, page.with_suffix(".documents")):
        app.env.note_dependency(str(path))


def _number_equations(app: Sphinx, doctree: nodes.document) -> None:
    """Sphinx would wrap an equation in ``split``, where a tag is not allowed."""
    for equation in doctree.findall(nodes.math_block):
        if re.search(r"\\tag\{[\w.]+\}", formula := equation.astext().strip()):
            equation[:] = [nodes.Text(f"\\begin{{equation*}}\n{formula}\n\\end{{equation*}}")]
            equation["nowrap"] = True


def _is_bare_field(app: Sphinx, what: str, name: str, member: Any, *_: Any) -> bool | None:
    """Leave out of the reference what Python writes for each field of a named tuple."""
    return str(member.__doc__).startswith("Alias for field number") or None


def _dress_page(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Drop thebe, which is unused and throws an error, and offer the page's plain notebook."""
    for key in ("script_files", "css_files"):
        context[key] = [
            asset
            for asset in context.get(key, [])
            if "thebe" not in f"{asset.filename}{asset.attributes}".lower()
        ]
    if page in app.env.found_docs and has_notebook(page, Path(app.srcdir)):
        button = {
            "type": "link",
            "url": context["pathto"](f"{FOLDER}/{page}.ipynb", 1),
            "tooltip": "Download this page as a notebook",
            "icon": "fas fa-download",
            "text": "Notebook",
            "label": "download-notebook-button",
        }
        context["header_buttons"].insert(0, button)


def setup(app: Sphinx) -> dict[str, Any]:
    sphinxcontrib.bibtex.plugin.register_plugin(
        "sphinxcontrib.bibtex.style.referencing", "author_year_round", _RoundCitations
    )
    for folder in _STATIC:
        for script in sorted(folder.glob("*.js")):
            app.add_js_file(script.name)
        for sheet in sorted(folder.glob("*.css")):
            app.add_css_file(sheet.name)
    app.add_config_value("ecolib_pages", "", "env")
    app.connect("config-inited", _jupyter_book.take_over, priority=0)
    app.connect("builder-inited", _begin)
    app.connect("source-read", _read_page, priority=100)
    app.connect("autodoc-skip-member", _is_bare_field)
    app.connect("doctree-read", _number_equations)
    app.connect("html-page-context", _dress_page, priority=900)
    # Any module here may have steps for Sphinx. Where their order matters, they give priorities.
    for path in sorted(Path(__file__).parent.glob("_*.py"), reverse=True):
        if "\ndef connect(app" in path.read_text(encoding="utf-8"):
            importlib.import_module(f"{__package__}.{path.stem}").connect(app)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
