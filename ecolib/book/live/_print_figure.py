"""A live figure on paper: the few states that the text compares, with their read-outs.

A cell names them in its metadata, as in ``:states: [{}, {food: [90000, 80000]}]``. `_paper_cells`
lays out what is shown here.
"""

import io
import itertools
import math
import re
from collections.abc import Container, Iterator
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from ecolib.book import _markup, style
from ecolib.book.live._controls import Control
from ecolib.book.live._drawing import Drawing

_TALLEST = 12.5  # inches of picture, as drawn, that fit a page with their captions


def print_figure(live: Drawing) -> None:
    """Show a PDF with a page for each picture, then the caption, then each state's words."""
    import pandas as pd
    from IPython import get_ipython
    from IPython.display import display

    states = list(_states(live, getattr(get_ipython(), "ecolib_states", None)))
    pictures, wide, readouts = _draw(live, states)
    values = [{c.label: c.text(state[n]) for n, c in live.controls.items()} for state, _ in states]
    rows = [given | found for given, found in zip(values, readouts, strict=True)]
    same = {name: text for name, text in rows[0].items() if all(r.get(name) == text for r in rows)}
    caption = f"**{live._heading}** {_markup.to_markdown(live._whole_caption)}"
    tabled = not all(drawn for _, drawn in states)
    shown = [place for place, (_, drawn) in enumerate(states) if drawn]
    each, first = "", values[shown[0]]
    for place in shown if len(states) > 1 else []:
        moved = [n for n, text in values[place].items() if place == shown[0] or text != first[n]]
        each += f"- {_words((values if tabled else rows)[place], same, moved)}\n"
    layout = f"```{{container}} ecolib-states{' ecolib-wide' * wide}\n{each}\n%\n```"
    display({"application/pdf": pictures}, raw=True)
    display({"text/markdown": f"{caption}\n\n{_words(same)}\n\n{layout}"}, raw=True)
    if tabled:
        table = pd.DataFrame(rows).drop(columns=list(same)).rename(columns=_markup.to_html)
        table = table.fillna("").map(_markup.to_html).drop_duplicates()
        display({"text/html": table.to_html(index=False, escape=False)}, raw=True)


def _words(texts: dict[str, str], omit: Container[str] = (), bold: Container[str] = ()) -> str:
    """A sentence for each value or read-out, in which no number parts from its unit."""
    said = []
    for name in (name for name in texts if name not in omit):
        text = re.sub(r"(?<=\d) ", "\N{NO-BREAK SPACE}", texts[name].rstrip("."))
        words = _markup.to_markdown(f"{name}: {text}.")
        said.append(f"**{words}**" if name in bold else words)
    return " ".join(said)


def _states(live: Drawing, asked: Any) -> Iterator[tuple[dict[str, Any], bool]]:
    """Every control's value in each state, and whether the state has a picture."""
    if asked is None:  # as it starts, and with its first control at the further end
        asked = [{}]
        for name, control in list(live.controls.items())[:1]:
            low = 2 * control.values.index(control.default) < len(control.values)
            asked.append({name: control.values[-1 if low else 0]})
    if not (isinstance(asked, list) and all(isinstance(entry, dict) for entry in asked)):
        raise ValueError(f"states must be a list such as [{{}}, {{food: 80000}}]; got {asked!r}")
    for entry in asked:
        lists = {n: v if isinstance(v, list) else [v] for n, v in entry.items() if n != "picture"}
        state = live._state(lists)  # which refuses a name that is no control's
        for chosen in itertools.product(*lists.values()):
            moved = {n: _value(live.controls[n], v) for n, v in zip(lists, chosen, strict=True)}
            yield state | moved, entry.get("picture", True)


def _value(control: Control, asked: Any) -> Any:
    """The control's own value, for a number within 0.1% of it or for the words that it shows."""
    values: tuple[Any, ...] = control.values
    for value in values:
        numbers = isinstance(value, int | float) and isinstance(asked, int | float)
        near = numbers and math.isclose(value, asked, rel_tol=1e-3)
        if near or asked in (value, control.text(value)):
            return value
    offered = ", ".join(map(control.text, control.values))
    raise ValueError(f"states: {control.label} has no value {asked!r}. It offers {offered}")


def _draw(
    live: Drawing, states: list[tuple[dict[str, Any], bool]]
) -> tuple[bytes, bool, list[dict[str, str]]]:
    """The axes are laid out once, and one file holds every picture, and so each font once."""
    from matplotlib.backends.backend_pdf import FigureCanvasPdf, PdfPages

    (rows, columns), (width, height) = live._grid, live._panel_size
    count, across = sum(drawn for _, drawn in states), 3 - columns
    most = across * max(1, int(_TALLEST / (rows * height)))
    if not 1 <= count <= most:
        raise ValueError(f"states: {live.id} can have from 1 to {most} pictures, and not {count}")
    file, readouts = io.BytesIO(), []
    # Type 3 fonts are as sharp, and spare the slow cutting of a TrueType one for every figure.
    fonts, undated = mpl.rc_context({"pdf.fonttype": 3}), {"CreationDate": None}
    with style.context(), fonts, PdfPages(file, metadata=undated) as pages:
        figure = Figure((columns * width, rows * height), dpi=72, layout="constrained")
        FigureCanvasPdf(figure)
        axes = [figure.add_subplot(rows, columns, i + 1) for i in range(live.panels)]
        live._prepare(axes)
        figure.draw_without_rendering()
        figure.set_layout_engine(None)
        still = {artist for ax in figure.axes for artist in ax.get_children()}
        for state, drawn in states:
            readouts.append(live._draw(axes, state))
            if drawn:
                pages.savefig(figure, dpi=200)
            for ax in figure.axes:
                ax.containers.clear()
                for artist in {*ax.get_children()} - still:
                    artist.remove()
    return file.getvalue(), columns == 2, readouts
