"""Lay the book out for print. ecolib.sty holds the LaTeX that goes with this."""

import html
from itertools import groupby
from pathlib import Path

import matplotlib as mpl
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util import texescape

from ecolib.book.publish import _paper_cells, _paper_index
from ecolib.book.publish._paper_cells import escape, latex
from ecolib.book.publish._screen import headed

_SCREEN_PAGES = ("chapters/appendices/reference", "chapters/appendices/your-work")


def configure(app: Sphinx, config: Config) -> None:
    # matplotlib's own copy of the font for code saves the reader from installing one.
    fonts = Path(mpl.get_data_path(), "fonts", "ttf").glob("DejaVuSansMono*.ttf")
    config.latex_additional_files = [*map(str, fonts), str(Path(__file__).with_name("ecolib.sty"))]
    config.latex_domain_indices = config.latex_use_xindy = False
    config.latex_table_style, config.today_fmt = ["booktabs"], "%B %Y"
    credit = html.unescape(config.html_theme_options.get("extra_footer", ""))  # an edition's
    texescape.init()
    config.latex_elements = {
        "papersize": "a4paper",
        "extraclassoptions": "openany",
        "passoptionstopackages": r"\PassOptionsToPackage{pdfpagelabels=false}{hyperref}",
        "fncychap": "",
        "printindex": "",
        "tableofcontents": r"\renewcommand{\contentsname}{Contents}\sphinxtableofcontents",
        "preamble": rf"\usepackage{{ecolib}}\renewcommand{{\ecolibcredit}}{{{escape(credit)}}}",
    }


def name_parts(app: Sphinx, doctree: nodes.document) -> None:
    """Put the name of each part into the table of contents."""
    for tree in list(doctree.findall(addnodes.toctree)):
        if tree.get("caption") and app.builder.format == "latex":
            tree.parent.insert(0, latex(rf"\ecolibpart{{{escape(tree['caption'])}}}"))
            tree["caption"] = None  # or Sphinx would name the contents after it, unescaped


def arrange(app: Sphinx, book: nodes.document, docname: str) -> None:
    """Rearrange the whole book, just before it is written."""
    if app.builder.format == "latex":
        for page in book.findall(addnodes.start_of_file):
            page[:] = page.children  # which Sphinx has left with their old parent
        _leave_out_screens(book)
        _keep_first_page(book, app.config.html_title)
        _paper_cells.arrange(book)
        for section in headed(book, "Hint"):
            section[1].insert(0, nodes.emphasis(text="Hint. "))
            section.replace_self(section[1:])
        _move_solutions(book)
        _let_tables_break(book)
        for glossary in headed(book, "Glossary"):
            glossary.insert(2, latex(r"\begin{multicols}{2}\small\raggedright\parskip=3pt"))
            glossary += latex(r"\end{multicols}")
        _paper_index.number_pages(book)
        _paper_index.add_index(book)


def name_book(app: Sphinx, env: object) -> None:
    """jupyter-book would hand LaTeX the title as it was typed."""
    start, file, _, _, *rest = app.config.latex_documents[0]
    names = escape(app.config.html_title), escape(app.config.author)
    app.config.latex_documents = [(start, file, *names, *rest)]


def spare_a_pass(app: Sphinx, error: Exception | None) -> None:
    """A change in the count of pages alone is no reason for another pass."""
    if app.builder.format == "latex" and not error:
        with Path(app.outdir, "latexmkrc").open("a", encoding="utf-8") as settings:
            settings.write("\n$hash_calc_ignore_pattern{'aux'} = 'abspage.last';\n")


def _leave_out_screens(book: nodes.document) -> None:
    """Drop the pages that only a screen needs, and whatever follows ``<!-- screen only -->``."""
    for page in list(book.findall(addnodes.start_of_file)):
        if page["docname"] in _SCREEN_PAGES:
            page.parent.remove(page)
    for mark in list(book.findall(nodes.raw)):
        marked = mark.astext().strip() == "<!-- screen only -->"
        if marked and (node := mark.next_node(descend=False, ascend=True)):
            node.parent.remove(node)


def _keep_first_page(book: nodes.document, title: str) -> None:
    """Sphinx drops the first title, and would make a chapter of each section under it."""
    first = book.next_node(nodes.section)
    parts = [node for node in first if "toctree-wrapper" in node["classes"]]
    first[:] = [node for node in first if node not in parts]
    book.insert(book.index(first) + 1, parts)
    if parts and len(first) == 1:
        book.remove(first)
    elif first[0].astext() == title:
        first[0] = nodes.title(text="Preface")
    book[:] = [nodes.section("", nodes.title(text=title), *book.children)]


def _move_solutions(book: nodes.document) -> None:
    """Each goes to the back, and it and its exercise say where the other is."""
    note = "Each solution carries on from the cells of its own exercise set."
    back = nodes.section(
        "", nodes.title(text="Solutions"), latex(r"\small"), nodes.paragraph(text=note)
    )
    for page, sections in groupby(headed(book, "Solution"), lambda section: section.parent.parent):
        back += (group := nodes.section("", _title_of(page)))
        for section in sections:
            exercise, name = section.parent, f"solution-{len(back)}-{len(group)}"
            marks = latex(rf"\ecolibanchor{{{name}}}")
            group += nodes.section("", _title_of(exercise), marks, *section[1:])
            # Its figures and links still belong to its own page.
            group[-1] = addnodes.start_of_file(
                "", group[-1], docname=_paper_index.page_of(exercise)
            )
            exercise.remove(section)
            if not isinstance(exercise[-1], nodes.paragraph):
                exercise += nodes.paragraph()
            exercise[-1] += latex(rf" \ecolibsolution{{{name}}}")
    # LaTeX prints the references last of all, so the page that heads them must stay last too.
    if len(back) > 3:
        back += latex(r"\normalsize")
        pages = list(book.findall(addnodes.start_of_file))
        if pages and pages[-1]["docname"].endswith("bibliography"):
            pages[-1].parent.insert(pages[-1].parent.index(pages[-1]), back)
        else:
            book[0] += back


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


def connect(app: Sphinx) -> None:
    """Have Sphinx take these steps."""
    app.connect("config-inited", configure)
    app.connect("doctree-read", name_parts, priority=900)
    app.connect("doctree-read", _paper_cells.offer_tables)
    app.connect("env-updated", name_book)
    app.connect("doctree-resolved", arrange, priority=800)
    app.connect("build-finished", spare_a_pass)
