"""A live figure on the static site: every state drawn beforehand, for figures.js to swap in."""

import gzip
import html
import itertools
import json
from collections.abc import Mapping, Sequence
from numbers import Real

import pygments
from pygments.formatters.html import HtmlFormatter
from pygments.lexers.python import PythonLexer

from ecolib.book._markup import json_script, to_html, to_plain
from ecolib.book.live._canvas import Canvas
from ecolib.book.live._controls import Control, Slider
from ecolib.book.live._drawing import Drawing
from ecolib.book.live._listing import listing

LIMIT = 300_000  # bytes, gzipped


def site_html(live: Drawing) -> str:
    """The figure at its defaults, its controls, and all its states as JSON."""
    canvas = Canvas(live, live.id)
    numbers: dict[str, int] = {}
    states = []
    for values in itertools.product(*(control.values for control in live.controls.values())):
        layers, readouts = canvas.draw(dict(zip(live.controls, values, strict=True)))
        layers.append([readouts_html(readouts)])
        states.append([[numbers.setdefault(f, len(numbers)) for f in layer] for layer in layers])
    texts = [[control.text(v) for v in control.values] for control in live.controls.values()]
    record: dict[str, object] = {"fragments": list(numbers), "states": states, "texts": texts}
    record["values"] = [_addressed(control) for control in live.controls.values()]

    layers, readouts = canvas.draw({})
    controls = "".join(_control_html(name, control) for name, control in live.controls.items())
    reset = f'<button type="reset">{live._reset_text}</button>' if controls else ""
    buttons = f'{reset}<button type="button" class="ecolib-fill">Full screen</button>'
    page = (
        f'<figure class="ecolib-figure mathjax_ignore" id="figure-{live.id}" '
        f'data-figure="{live.id}"><div class="ecolib-stage">{picture_html(live, canvas, layers)}'
        '<div class="ecolib-desk">'
        f'<div class="ecolib-readouts" aria-live="polite">{readouts_html(readouts)}</div>'
        f'<form class="ecolib-controls" autocomplete="off" hidden>{controls}'
        f'<div class="ecolib-buttons">{buttons}</div></form></div></div>{_listing_html(live)}'
        f"{json_script(json.dumps(record, ensure_ascii=False, separators=(',', ':')))}"
        f"<figcaption>{caption_html(live)}</figcaption></figure>"
    )
    if (size := len(gzip.compress(page.encode(), 6))) > LIMIT:
        raise ValueError(
            f"the figure {live.id} comes to {size // 1000} kB gzipped in {len(states)} states, and "
            f"the limit is {LIMIT // 1000} kB. Give its controls fewer values, or draw fewer points"
        )
    return page


def picture_html(live: Drawing, canvas: Canvas, layers: Sequence[Sequence[str]]) -> str:
    panels = "".join(panel.svg(layer) for panel, layer in zip(canvas.panels, layers, strict=True))
    classes = "ecolib-panels ecolib-stacked" if live.stacked else "ecolib-panels"
    alt = html.escape(to_plain(live.alt or live.id))
    return f'<div class="{classes}" role="img" aria-label="{alt}">{panels}</div>'


def readouts_html(readouts: Mapping[str, str]) -> str:
    return "".join(
        f"<span>{to_html(name)}: <b>{to_html(text)}</b></span> " for name, text in readouts.items()
    )


def caption_html(live: Drawing) -> str:
    return f"<b>{to_html(live._heading)}</b> {to_html(live._whole_caption)}"


def _addressed(control: Control) -> list[str]:
    """What stands for each stop in an address: its value, or its text if that is no plain thing."""
    plain = all(isinstance(value, str | Real) for value in control.values)
    return [
        str(value).removesuffix(".0") if plain else control.text(value) for value in control.values
    ]


def _listing_html(live: Drawing) -> str:
    if not (code := listing(live)):
        return ""
    return (
        '<details class="ecolib-listing"><summary>The code that draws it</summary>'
        f"{pygments.highlight(code, PythonLexer(), HtmlFormatter())}</details>"
    )


def _control_html(name: str, control: Control) -> str:
    start, text = control.values.index(control.default), html.escape(control.text(control.default))
    if isinstance(control, Slider):
        field = (
            f'<span class="ecolib-value" aria-hidden="true">{text}</span>'
            f'<input type="range" name="{name}" min="0" max="{len(control.values) - 1}" '
            f'value="{start}" aria-valuetext="{text}">'
        )
    else:
        options = "".join(
            f'<option value="{i}"{" selected" * (i == start)}>{html.escape(option)}</option>'
            for i, option in enumerate(control.options)
        )
        field = f'<select name="{name}">{options}</select>'
    return f"<label><span>{to_html(control.label)}</span>{field}</label>"
