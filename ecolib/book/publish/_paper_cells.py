"""Set a page's cells for print: their code, text, tables and figures."""

import ast
import contextlib
import re
import textwrap
from itertools import groupby
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging, texescape

_CHATTER = re.compile(
    r"^(?:Right\.(.*)|The formula and the function agree at .*|There is no .* folder yet\.)\n?",
    re.M,
)
_CHECK = re.compile(r"(?!print|display).+\.check\((?:'(\w)'|.+)\)$")
_LONGEST = 100  # characters in a line of code


def latex(text: str) -> nodes.raw:
    return nodes.raw("", text, format="latex")


def escape(text: str) -> str:
    return texescape.escape(text, "xelatex")


def classed(tree: nodes.Element, name: str) -> list[nodes.container]:
    return [node for node in tree.findall(nodes.container) if name in node["classes"]]


def offer_tables(app: Sphinx, page: nodes.document) -> None:
    """Give each output that is a table in HTML a twin in LaTeX, which print will prefer."""
    for form in list(page.findall(nodes.container)) if app.builder.format == "latex" else []:
        if form.get("mime_type") == "text/html" and "<table" in (html := form.astext()):
            form.parent += nodes.container("", latex(_table(html)), mime_type="text/latex")


def _table(html: str) -> str:
    from bs4 import BeautifulSoup

    soup: Any = BeautifulSoup(html.replace("<br>", "\n"), "html.parser")
    for part in soup("sub"):
        part.replace_with(f"\0{part.text}\1")
    rows: list[list[str]] = []
    spanned: set[tuple[int, int]] = set()
    for down, line in enumerate(soup("tr")):
        rows.append(row := list[str]())
        for cell in line(["th", "td"]):
            while (down, len(row)) in spanned:
                row.append("")
            spanned |= {(down + more, len(row)) for more in range(1, int(cell.get("rowspan", 1)))}
            row += [cell.text.strip()] * int(cell.get("colspan", 1))
    heads, width = len(soup.select("thead tr")), max(map(len, rows), default=1)
    rows = [row + [""] * (width - len(row)) for row in rows]
    # pandas gives the name of the index a row of its own.
    if heads > 1 and not any(a and b for a, b in zip(*rows[heads - 2 : heads], strict=True)):
        heads -= 1
        rows[heads - 1] = [a or b for a, b in zip(rows[heads - 1], rows.pop(heads), strict=True)]
    columns = [[row[i] for row in rows[heads:]] for i in range(width)]
    if width > 1 and columns[0] == [str(i) for i in range(len(columns[0]))] and not rows[0][0]:
        rows, columns, width = [row[1:] for row in rows], columns[1:], width - 1  # a mere count
    sides = ["l" if any(re.match(r"(?!NaN|inf)[^\W\d]", t) for t in c) else "r" for c in columns]
    room = [max(_LONGEST // width, min(45, max(map(len, c), default=0))) for c in columns]
    lines = [" & ".join(map(_cell, row, sides, room)) + r" \tabularnewline" for row in rows]
    lines.insert(heads, r"\midrule" * bool(heads))
    notes = (escape(line) for p in soup("p") for line in p.text.splitlines())
    return "\\ecolibtable{{{}}}{{{}}}{{{}}}".format(
        "".join(sides), "\n".join(lines), r"\par ".join(notes)
    )


def _cell(text: str, side: str, room: int) -> str:
    text = re.sub(r"^(-?)inf$", r"\1∞", re.sub(r"^(NaN|None|<NA>)$", "–", text))
    text = re.sub(r"(\.\d*?[1-9])0+(?=e[-+]\d)|\.0+(?=e[-+]\d)", r"\1", text)  # pandas' padding
    text = re.sub(r"(?<![\w)])-(?=[\d∞])", "−", text)
    lines = textwrap.wrap(text, room, break_long_words=False, break_on_hyphens=False)
    text = r"\\{}".join(map(escape, lines)).replace("\0", r"\textsubscript{").replace("\1", "}")
    text = re.sub(r"(?<=\d)e(?:\+|(-|\\sphinxhyphen\{\}))0*(\d+)\b", _power, text)
    return f"{{}}{text}" if len(lines) < 2 else rf"\ecoliblines{{{side}}}{{{text}}}"


def _power(found: re.Match[str]) -> str:
    return rf"\,×\,10\textsuperscript{{{'−' if found[1] else ''}{found[2]}}}"


def arrange(book: nodes.document) -> None:
    for cell in classed(book, "cell"):
        _drop_checks(cell)
        for output in classed(cell, "cell_output"):
            for states in classed(output, "ecolib-states"):
                _set_figure(cell, output, states)
            if "states" in cell.get("cell_metadata", {}) and "figure" not in cell:
                logging.getLogger(__name__).warning("states, but no live figure", location=cell)
    for block in list(book.findall(nodes.literal_block)):
        kind, text = "output" if "output" in block["classes"] else "code", block.astext()
        if kind == "output":
            text = "\n".join(textwrap.fill(line, _LONGEST) for line in text.split("\n"))
        text = re.sub(r"(?s)(?<=import )\(\n(.*?),\n\)", _one_line, text)
        _rewrite(block, text := re.sub(r"\n{3,}", "\n\n", text).strip("\n"))
        if not text.strip():
            block.parent.remove(block)
        # Sphinx's own frame can break a long line, but takes longer to set.
        elif max(map(len, lines := text.split("\n"))) <= _LONGEST:
            block.parent.insert(block.parent.index(block), latex(rf"\ecolib{kind}{{{len(lines)}}}"))


def _one_line(names: re.Match[str]) -> str:
    return "({})".format("\n    ".join(textwrap.wrap(" ".join(names[1].split()), 70)))


def _rewrite(block: nodes.literal_block, text: str) -> None:
    block.rawsource, block[:] = text, [nodes.Text(text)]


def _drop_checks(cell: nodes.container) -> None:
    """Paper judges nothing. But the letter of a choice, and its reason, are the answer."""
    letters, reasons = list[str](), list[str]()
    for block in list(cell.findall(nodes.literal_block)):
        text = block.astext()
        if "output" in block["classes"]:
            reasons += [found for found in _CHATTER.findall(text) if "every case" not in found]
            _rewrite(block, _CHATTER.sub("", text))
        elif ".check(" in text:
            lines = text.split("\n")
            with contextlib.suppress(SyntaxError):  # such as for one of IPython's magics
                for line in reversed(ast.parse(text).body):
                    if isinstance(line, ast.Expr) and (found := _CHECK.match(ast.unparse(line))):
                        del lines[line.lineno - 1 : line.end_lineno]
                        letters += filter(None, found.groups())
            _rewrite(block, "\n".join(lines))
    for letter in letters:
        reason = nodes.Text("".join(reasons))
        cell.insert(0, nodes.paragraph("", "", nodes.strong(text=f"({letter})"), reason))


def _set_figure(cell: nodes.container, output: nodes.container, states: nodes.container) -> None:
    """Keep a figure's pictures together, with the caption in whatever room they leave."""
    start = max(i for i in range(output.index(states)) if isinstance(output[i], nodes.image))
    end = output.index(states) + 1
    image, *caption, _ = output[start:end]
    table = [n for n in output[end : end + 1] if n.astext().startswith(r"\ecolibtable")]
    each = [item.children for item in states.findall(nodes.list_item)] or [[]]
    wide, parts = "ecolib-wide" in states["classes"], list[Any]()

    def box(width: float, *contents: Any) -> None:
        parts.extend([rf"\begin{{ecolibbox}}{{{width}}}", *contents, r"\end{ecolibbox}"])

    for page, words in enumerate(each, 1):
        picture = rf"\def\ecolibpicture{{{page}}}", image.deepcopy()
        if wide and words:
            box(0.75, *picture)
            box(0.235, r"\medskip", *words)
        else:
            box(0.82 if wide else 0.485 if len(each) > 1 else 0.57, *picture, *words)
    spare = 1 if wide or len(each) % 2 == 0 else 0.485 if len(each) > 1 else 0.4
    box(spare, r"\ecolibcaption", *caption)
    if table:
        box(1, r"\smallskip", *table)
    # An exercise speaks of "the figure", so only a numbered one in running text may float.
    floats = caption[0].astext().startswith("Figure ") and not _in_exercise(cell)
    name = "ecolibfloat" if floats else "ecolibfigure"
    parts = [rf"\begin{{{name}}}", *parts, rf"\end{{{name}}}"]
    runs = groupby(parts, lambda part: isinstance(part, str))
    output[start : end + len(table)] = [
        node for raw, run in runs for node in ([latex("".join(run))] if raw else run)
    ]
    cell["figure"] = True
    for code in classed(cell, "cell_input"):
        if re.fullmatch(r"(from .*\n+)?.*", code.astext()):
            cell.remove(code)


def _in_exercise(cell: nodes.container) -> bool:
    return isinstance(cell.parent, nodes.section) and cell.parent[0].astext().startswith("Exercise")
