"""Lay the book out for print. ecolib.sty holds the LaTeX that goes with this."""

from itertools import groupby
from pathlib import Path

import matplotlib as mpl
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config

from ecolib.book.publish._screen import headed


def configure(app: Sphinx, config: Config) -> None:
    # matplotlib's own copy of the font for code saves the reader from installing one.
    fonts = Path(mpl.get_data_path(), "fonts", "ttf").glob("DejaVuSansMono*.ttf")
    config.latex_additional_files = [*map(str, fonts), str(Path(__file__).with_name("ecolib.sty"))]
    config.latex_domain_indices = False
    config.latex_elements = {
        "papersize": "a4paper",
        "extraclassoptions": "openany,oneside",
        "fncychap": "",
        "makeindex": "",
        "printindex": "",
        "tableofcontents": r"\renewcommand{\contentsname}{Contents}\sphinxtableofcontents",
        "preamble": r"\usepackage{ecolib}",
    }


def name_parts(app: Sphinx, doctree: nodes.document) -> None:
    """Put the name of each part into the table of contents."""
    for tree in list(doctree.findall(addnodes.toctree)):
        if tree.get("caption") and app.builder.format == "latex":
            tree.parent.insert(0, _latex(rf"\ecolibpart{{{tree['caption']}}}"))


def arrange(app: Sphinx, book: nodes.document, docname: str) -> None:
    """Rearrange the whole book, just before it is written."""
    if app.builder.format == "latex":
        _make_preface(book)
        _bind_captions(book)
        for section in headed(book, "Hint"):
            section[1].insert(0, nodes.emphasis(text="Hint. "))
            section.replace_self(section[1:])
        _move_solutions(book)
        _keep_whole(book)
        _let_tables_break(book)


def _make_preface(book: nodes.document) -> None:
    """Sphinx drops the first page's title, and would make a chapter of each of its sections."""
    first = book.next_node(nodes.section)
    parts = [node for node in first if "toctree-wrapper" in node["classes"]]
    own = [node for node in first[1:] if node not in parts]
    first[1:] = [nodes.section("", nodes.title(text="Preface"), *own), *parts]


def _bind_captions(book: nodes.document) -> None:
    """Keep each figure on one page with its caption, and drop the line that only names it."""
    for image in list(book.findall(nodes.image)):
        if "cell_output" in (output := image.parent)["classes"]:
            place = output.index(image)
            output.insert(place + 1, _latex(r"\ecolibcaption"))
            output.insert(place, _latex(r"\begin{ecolibfigure}"))
            output.append(_latex(r"\end{ecolibfigure}"))
            if "\n" not in (code := output.parent[0]).astext():
                output.parent.remove(code)


def _move_solutions(book: nodes.document) -> None:
    note = "Each solution carries on from the cells of its own exercise set."
    back = nodes.section("", nodes.title(text="Solutions"), nodes.paragraph(text=note))
    for page, sections in groupby(headed(book, "Solution"), lambda section: section.parent.parent):
        back += (group := nodes.section("", _title_of(page)))
        for section in sections:
            group += nodes.section("", _title_of(section.parent), *section[1:])
            section.parent.remove(section)
    # LaTeX prints the references last of all, so the page that heads them must stay last too.
    if len(back) > 2:
        *_, last_page = book.findall(addnodes.start_of_file)
        last_page.insert(0, back)


def _keep_whole(book: nodes.document) -> None:
    """Start a new page rather than split a short block of code or output."""
    for block in list(book.findall(nodes.literal_block)):
        if (lines := len(block.astext().splitlines())) <= 16:
            block.parent.insert(block.parent.index(block), _latex(rf"\ecolibroom{{{lines}}}"))


def _let_tables_break(book: nodes.document) -> None:
    """A wordy table may run over pages. LaTeX then needs to be told how wide its columns are."""
    for table in book.findall(nodes.table):
        if len(table.astext()) > 1000:
            table["classes"] += ["longtable", "colwidths-given"]
            columns = zip(*table.findall(nodes.row), strict=True)
            for spec, cells in zip(table.findall(nodes.colspec), columns, strict=True):
                text = " ".join(cell.astext() for cell in cells)
                spec["colwidth"] = max(map(len, text.split())) + round(len(text) ** 0.5)


def _title_of(section: nodes.Element) -> nodes.title:
    return nodes.title("", "", *section[0].deepcopy().children)


def _latex(text: str) -> nodes.raw:
    return nodes.raw("", text, format="latex")


def connect(app: Sphinx) -> None:
    """Have Sphinx take these steps."""
    app.connect("config-inited", configure)
    app.connect("doctree-read", name_parts, priority=900)
    app.connect("doctree-resolved", arrange)
