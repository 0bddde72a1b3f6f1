"""A live figure in a notebook: ipywidgets controls over the real model."""

import asyncio
import contextlib
import html
import math
import uuid
from pathlib import Path
from typing import Any

import ipywidgets
from IPython.display import display

from ecolib.book._markup import to_html
from ecolib.book.live._canvas import Canvas
from ecolib.book.live._controls import Control, Dropdown, Slider
from ecolib.book.live._drawing import Drawing
from ecolib.book.live._site_figure import caption_html, picture_html, readouts_html
from ecolib.book.live._still import Still

_STYLE = Path(__file__).with_name("static") / "figures.css"
_REST = 0.2  # seconds for which the controls must be still, before the picture to save is painted


class FigureWidget(ipywidgets.VBox):
    """`controls` holds the widget of each control by name, and `picture` the drawing."""

    def __init__(self, live: Drawing, saved: bool = False) -> None:
        name = f"w{uuid.uuid4().hex[:8]}"
        self._live, self._canvas = live, Canvas(live, name)
        self._still = Still(live, name) if saved else None
        self._moves, self._resetting = 0, False
        self.picture = ipywidgets.HTML()
        self.controls = {name: _widget(control) for name, control in live.controls.items()}
        self._redraw(self._still)
        rows = []
        for control, widget in zip(live.controls.values(), self.controls.values(), strict=True):
            widget.observe(self._changed, "value")
            unit = [] if isinstance(control, Dropdown) else [_unit(control, widget)]
            rows.append(ipywidgets.HBox([widget, *unit]))
        self.reset = ipywidgets.Button(description=live._reset_text, layout={"width": "auto"})
        self.reset.on_click(self._reset)
        if rows:
            rows.append(ipywidgets.HBox([self.reset]))
        hiding = self._still.hiding() if self._still else ""
        caption = ipywidgets.HTML(
            f"<style>{_STYLE.read_text(encoding='utf-8')}{hiding}</style>"
            f'<p style="line-height:1.4">{caption_html(live)}</p>'
        )
        super().__init__([self.picture, *rows, caption], layout={"max_width": "760px"})

    def __repr__(self) -> str:
        return "Run this cell to move the figure."

    def _redraw(self, still: Still | None = None) -> None:
        values = {name: widget.value for name, widget in self.controls.items()}
        with self._canvas.drawn(values) as readouts:
            self._drawing = picture_html(self._live, self._canvas, self._canvas.layers())
            if still:
                still.paint(self._canvas.pixels(), values, readouts)
        self._show(readouts_html(readouts))
        self._moves += 1
        if self._still and not still:  # to paint takes several times as long as to redraw
            with contextlib.suppress(RuntimeError):  # there is no kernel, so nothing to save
                asyncio.get_running_loop().call_later(_REST, self._keep, self._moves, values)

    def _keep(self, move: int, values: dict[str, Any]) -> None:
        if self._still and move == self._moves:
            with self._canvas.drawn(values) as readouts:
                self._still.paint(self._canvas.pixels(), values, readouts)
            self._still.show()

    def _show(self, under: str) -> None:
        self.picture.value = (
            f'<div class="ecolib-card">{self._drawing}'
            f'<div class="ecolib-readouts">{under}</div></div>'
        )

    def _changed(self, _: object) -> None:
        if self._resetting:
            return
        try:
            self._redraw()
        except ValueError as error:  # a callback's traceback would go to a log that nobody reads
            self._show(f"<b>Not redrawn: {html.escape(str(error))}</b>")

    def _reset(self, _: object) -> None:
        self._resetting = True
        for name, widget in self.controls.items():
            widget.value = self._live.controls[name].default
        self._resetting = False
        self._redraw()


def show(live: Drawing) -> None:
    """Display the widget, and after it what the notebook will keep."""
    widget = FigureWidget(live, saved=True)
    display(widget)
    if widget._still:
        widget._still.show()


def _unit(control: Slider, widget: ipywidgets.ValueWidget) -> ipywidgets.Label:
    label = ipywidgets.Label()
    ipywidgets.dlink((widget, "value"), (label, "value"), control._unit_of)
    return label


def _widget(control: Control) -> ipywidgets.ValueWidget:
    common = {
        "value": control.default,
        "description": to_html(control.label),
        "style": {"description_width": "220px"},
        "layout": {"width": "540px"},
    }
    if ipywidgets.Dropdown.class_traits().get("description_allow_html"):  # version 7 always does
        common["description_allow_html"] = True
    if isinstance(control, Dropdown):
        return ipywidgets.Dropdown(options=list(control.options.items()), **common)
    low, high = control.values[0], control.values[-1]
    if control.whole:
        return ipywidgets.IntSlider(min=low, max=high, **common)
    if control.log:
        ends = {"min": math.log10(low), "max": math.log10(high)}
        return ipywidgets.FloatLogSlider(step=0.01, readout_format=".3g", **ends, **common)
    power = math.floor(math.log10((high - low) / 100))
    common["readout_format"] = f".{max(-power, 0)}f" if power > -7 else ".3g"
    return ipywidgets.FloatSlider(min=low, max=high, step=10.0**power, **common)
