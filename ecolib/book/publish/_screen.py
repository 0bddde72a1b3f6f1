"""Lay a page out for the site, where hints and solutions fold. `_paper` does so for print."""

from docutils import nodes
from sphinx.application import Sphinx

from ecolib.book.publish import _notebooks
from ecolib.book.publish._downloads import ZIP
from ecolib.book.publish._source import is_solution
from ecolib.book.publish._wheel import wheel_name

#: The class of a hint or a solution, which the search does not read.
FOLDED = "ecolib-folded"


def headed(doctree: nodes.document, title: str) -> list[nodes.section]:
    """The sections with this title, however it is written. A whole page is no hint or solution."""
    found = [part for part in doctree.findall(nodes.section) if _bare(part[0]) == title]
    folds = title in ("Hint", "Solution")
    return [part for part in found if not folds or isinstance(part.parent, nodes.section)]


def _bare(title: nodes.Node) -> str:
    return "Solution" if is_solution(text := title.astext()) else text.strip(".: ").capitalize()


def arrange(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Rearrange a page, just before it is written."""
    if app.builder.format == "html":
        _fold(doctree)
        _bind_punctuation(doctree)
        _unnumber_works(doctree)
        _forward_anchors(app, doctree, docname)
        _link_downloads(app, doctree, docname)


def _fold(doctree: nodes.document) -> None:
    for section in headed(doctree, "Hint") + headed(doctree, "Solution"):
        opening = f'<details class="ecolib-fold"><summary>{section[0].astext()}</summary>'
        first, last = (nodes.raw("", text, format="html") for text in (opening, "</details>"))
        section.replace_self(nodes.container("", first, *section[1:], last, classes=[FOLDED]))


def _bind_punctuation(doctree: nodes.document) -> None:
    """A browser would otherwise start a new line with the comma that follows a formula."""
    for formula in list(doctree.findall(nodes.math)):
        line, place = formula.parent, formula.parent.index(formula)
        after = line[place + 1] if place + 1 < len(line) else None
        if isinstance(after, nodes.Text) and after.startswith(tuple(".,:;?)")):
            bound = nodes.inline("", "", formula, nodes.Text(after[0]), classes=["text-nowrap"])
            line[place : place + 2] = [bound, nodes.Text(after[1:])]


def _unnumber_works(doctree: nodes.document) -> None:
    """Works are cited by name, so the bibliography needs no numbers."""
    for work in list(doctree.findall(nodes.citation)):
        work.replace_self(nodes.container("", *work[1:], classes=["ecolib-work"]))


def _forward_anchors(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Leave a sign where an old link points at something that has moved. site.js follows it."""
    for anchor, place in app.config.ecolib_moved.get(docname, {}).items():
        page, _, new = place.partition("#")
        address = f"{app.builder.get_relative_uri(docname, page or docname)}#{new}"
        sign = f'<a class="ecolib-moved" id="{anchor}" href="{address}">This has moved.</a>'
        doctree += nodes.raw("", sign, format="html")


def _link_downloads(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Put links to the zip and the wheel in place of the comment that asks for them."""
    for comment in doctree.findall(nodes.raw):
        if comment.astext().strip() == "<!-- the downloads -->":
            folder = "../" * docname.count("/") + _notebooks.FOLDER
            names = {"All the notebooks, with ecolib": ZIP, "ecolib alone": wheel_name()}
            items = (
                f'<li>{t}: <a href="{folder}/{n}" download>{n}</a></li>' for t, n in names.items()
            )
            comment[:] = [nodes.Text(f"<ul>{''.join(items)}</ul>")]


def trim_contents(app: Sphinx, doctree: nodes.document) -> None:
    """Keep hints and solutions out of the lists of contents."""
    for item in list(app.env.tocs[app.env.docname].findall(nodes.list_item))[1:]:
        if _bare(item[0]) in ("Hint", "Solution"):
            siblings = item.parent
            siblings.remove(item)
            if not siblings.children:
                siblings.parent.remove(siblings)


def hide_blanks(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Drop the code of a cell that only waits for an answer; without a kernel it is no use.

    A function's first lines stay in print, and on the site they are in the box below.
    """
    for block in list(doctree.findall(nodes.literal_block)):
        lines, cell = block.astext().splitlines(), block.parent.parent
        blank = len(lines) == 2 and lines[0].endswith("= ...") and ".check(" in lines[1]
        if "cell_input" in block.parent["classes"] and (
            blank or any('<form class="ecolib-code' in r.astext() for r in cell.findall(nodes.raw))
        ):
            cell.remove(block.parent)


def connect(app: Sphinx) -> None:
    """Have Sphinx take these steps."""
    app.add_config_value("ecolib_moved", {}, "html")
    app.connect("doctree-read", trim_contents, priority=900)
    app.connect("doctree-resolved", hide_blanks)
    app.connect("doctree-resolved", arrange)
