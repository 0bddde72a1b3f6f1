"""Draw a live figure as SVG: its axes once, and then only what moves.

Each panel is an SVG of its own, so that a narrow screen can put one under another. It has three
layers: the axes, the moving artists, and the still artists that belong on top (zorder 3 or more).
"""

import hashlib
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.backends.backend_svg import FigureCanvasSVG, RendererSVG
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from PIL import Image

from ecolib.book import style
from ecolib.book.live._drawing import Drawing

_DPI = 130
_THEMED = {
    getattr(style, name): f"var(--ecolib-{name.lower()},{getattr(style, name)})"
    for name in ("BLUE", "RED", "GREEN", "PURPLE", "GOLD", "SKY", "INK", "GREY", "PAPER")
}
_COLOUR = re.compile(r"(?<=: )#[0-9a-f]{6}")
_NOISE = re.compile(r'<!--.*?-->|(?<=<g) id="[^"]*"|(; )?font-family: \'DejaVu Sans\'', re.DOTALL)
_SIZE = re.compile(r"font-size: ([\d.]+)px")  # put in ems, so that a style sheet can scale them
_GEOMETRY = re.compile(r' (?:d|x|y)="[^"]*"')
_SPARE_DIGITS = re.compile(r"(?<=\.\d)\d+")
_BREAK = re.compile(r'\n\s*(?=[<"])')
_DEFS = re.compile(r"<defs>(.*?)</defs>", re.DOTALL)
_DEFINITION = re.compile(r'<(\w+) id="([^"]+)"([^>]*/>|.*?</\1>)', re.DOTALL)
_REFERENCE = re.compile(r'(url\(#|href="#)([^")]+)')
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))


def _tidy(svg: str) -> str:
    """Drop running ids and needless digits, so that equal pictures are equal text."""
    svg = _GEOMETRY.sub(lambda found: _SPARE_DIGITS.sub("", found[0]), svg)
    svg = _BREAK.sub("", _NOISE.sub("", svg).replace(" \n", "\n")).replace("\n", "")
    svg = _SIZE.sub(lambda found: f"font-size: {float(found[1]) / 10:.3g}em", svg)
    return _COLOUR.sub(lambda found: _THEMED.get(found[0], found[0]), svg).strip()


class Panel:
    """One axes of a live figure, and the markers and clip paths that its drawings share."""

    def __init__(self, size: tuple[float, float], prefix: str) -> None:
        self.figure = Figure(size, dpi=72, layout="constrained", frameon=False)
        FigureCanvasSVG(self.figure)
        self.ax = self.figure.add_subplot()
        self.width, self.height = (round(72 * inches) for inches in size)
        self.definitions: dict[str, str] = {}
        self._prefix = prefix

    def freeze(self) -> None:
        """Render the two still layers."""
        self._still = {artist for ax in self.figure.axes for artist in ax.get_children()}
        top = [a for a in self.ax.get_children() if a.get_zorder() >= 3 and a.get_visible()]
        for artist in top:
            artist.set_visible(False)
        self._under = self._fragments([self.figure])[0]
        for artist in top:
            artist.set_visible(True)
        self._over = "".join(self._fragments(top))
        self._frame = self._describe_frame()

    def take(self) -> list[str]:
        """Render each artist added since `freeze`."""
        if self._describe_frame() != self._frame:
            raise ValueError("draw changed the limits, scale, labels or title; do that in setup")
        return [piece for piece in self._fragments(self._added()) if piece not in ("", "<g/>")]

    def pixels(self) -> Image.Image:
        """The whole panel as it stands, in the layout that it already has."""
        width, height = (round(_DPI * side / 72) for side in (self.width, self.height))
        renderer = RendererAgg(width, height, _DPI)
        self.figure.dpi = _DPI
        try:
            self.figure.draw(renderer)
        finally:
            self.figure.dpi = 72
        return Image.fromarray(np.asarray(renderer.buffer_rgba()))

    def clear(self) -> None:
        """Remove the artists added since `freeze`."""
        for artist in self._added():
            artist.remove()
        self.ax.containers.clear()

    def svg(self, fragments: Sequence[str]) -> str:
        """The whole panel around the moving `fragments`."""
        return (
            f'<svg viewBox="0 0 {self.width} {self.height}" font-size="10" aria-hidden="true" '
            f'style="flex-basis:{self.width * 1.15:.0f}px;max-width:{self.width * 1.55:.0f}px">'
            f"<defs>{''.join(self.definitions.values())}</defs>{self._under}"
            f'<g class="ecolib-live">{"".join(fragments)}</g>{self._over}</svg>'
        )

    def _added(self) -> list[Artist]:
        return [a for ax in self.figure.axes for a in ax.get_children() if a not in self._still]

    def _describe_frame(self) -> tuple[Any, ...]:
        ax = self.ax
        words = ax.get_xlabel(), ax.get_ylabel(), ax.get_title("left")
        return ax.get_xlim(), ax.get_ylim(), ax.get_xscale(), ax.get_yscale(), words

    def _fragments(self, artists: Sequence[Artist]) -> list[str]:
        file = io.StringIO()
        renderer = RendererSVG(self.width, self.height, file, metadata=_NO_METADATA)
        pieces = []
        for artist in sorted(artists, key=Artist.get_zorder):
            file.seek(0)
            file.truncate()
            artist.draw(renderer)
            pieces.append(_tidy(file.getvalue()))
        file.seek(0)
        file.truncate()
        renderer.finalize()  # writes the clip paths
        # A definition comes once, inside the first artist to use it. Hoist it, and name it by
        # its content, since matplotlib's name depends on what was drawn before.
        names = {}
        for block in _DEFS.findall("".join(pieces) + _tidy(file.getvalue())):
            for tag, old, rest in _DEFINITION.findall(block):
                names[old] = name = self._prefix + hashlib.sha1(rest.encode()).hexdigest()[:8]
                self.definitions[name] = f'<{tag} id="{name}"{rest}'
        return [
            _REFERENCE.sub(lambda ref: ref[1] + names.get(ref[2], ref[2]), _DEFS.sub("", piece))
            for piece in pieces
        ]


class Canvas:
    """The panels of one live figure. `prefix` keeps its SVG ids apart from any other's."""

    def __init__(self, live: Drawing, prefix: str) -> None:
        self._live = live
        with style.context():
            self.panels = [Panel(live._panel_size, f"{prefix}-{i}") for i in range(live.panels)]
            self._axes = [panel.ax for panel in self.panels]
            live._prepare(self._axes)
            for panel in self.panels:
                ConstrainedLayoutEngine().execute(panel.figure)
                panel.figure.set_layout_engine("none")
            _align([panel.ax for panel in self.panels if len(panel.figure.axes) == 1], live.stacked)
            for panel in self.panels:
                panel.freeze()

    def draw(self, values: Mapping[str, Any]) -> tuple[list[list[str]], dict[str, str]]:
        """The moving fragments of each panel, and the read-outs."""
        with self.drawn(values) as readouts:
            return self.layers(), readouts

    @contextmanager
    def drawn(self, values: Mapping[str, Any]) -> Iterator[dict[str, str]]:
        """Hold one state, for `layers` and `pixels`. Gives its read-outs."""
        with style._quick_context():
            try:
                yield self._live._draw(self._axes, values)
            finally:
                for panel in self.panels:
                    panel.clear()

    def layers(self) -> list[list[str]]:
        return [panel.take() for panel in self.panels]

    def pixels(self) -> Image.Image:
        """All the panels in one picture."""
        parts = [panel.pixels() for panel in self.panels]
        (width, height), (rows, columns) = parts[0].size, self._live._grid
        whole = Image.new("RGB", (columns * width, rows * height), style.PAPER)
        for i, part in enumerate(parts):
            whole.paste(part, (i % columns * width, i // columns * height), part)
        return whole


def _align(axes: Sequence[Axes], stacked: bool) -> None:
    """Give stacked panels the same left and right edges, and others the same top and bottom."""
    boxes = [ax.get_position(original=True).frozen() for ax in axes]
    for ax, box in zip(axes, boxes, strict=True):
        if stacked:
            box.intervalx = max(b.x0 for b in boxes), min(b.x1 for b in boxes)
        else:
            box.intervaly = max(b.y0 for b in boxes), min(b.y1 for b in boxes)
        ax.set_position(box)
