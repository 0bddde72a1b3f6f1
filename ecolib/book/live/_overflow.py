"""Find what is drawn beyond a figure's axes, and mark the edge where it leaves.

A live figure's axes stay still while its controls move, so any curve, point or bar may leave them.
"""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.colors import to_rgba, to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon, Rectangle, StepPatch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform

from ecolib._input.checks import Array
from ecolib.book import style

WORDS = "off scale, to"
NOTE = "An arrowhead marks whatever runs off the axes."
_SLACK = 0.003  # of an axis's length, which is less than the width of a line
_HEAD = np.array([0, -8 + 3.4j, -8 - 3.4j, 0])  # in points, as it lies when it points to the right
_WAYS = np.array([[-1, 1], [-1j, 1j]])  # out of the axes, by axis and end


class Overflow(NamedTuple):
    """What one artist draws beyond one edge. A place or a direction is x + iy, in axes' lengths."""

    artist: Artist
    axis: int  # 0 for x, 1 for y
    end: int  # 0 for the left or bottom edge, 1 for the right or top
    furthest: float  # in the unit of the axis
    places: Any
    directions: Any
    curve: bool  # or a band, as against points or bars


class Marks(Artist):
    """An arrowhead wherever one of `artists` leaves `ax`, and for each edge how far they go.

    They are worked out when drawn, and so stay true if the reader changes the limits. If the
    caption has `explained` the arrowheads, only points and bars get words.
    """

    zorder = 6

    def __init__(self, ax: Axes, artists: Iterable[Artist], explained: bool) -> None:
        super().__init__()
        self._ax, self._artists, self._explained = ax, list(artists), explained
        self.set_in_layout(False)

    def found(self) -> list[Overflow]:
        """Everything that lies beyond the present limits."""
        ax = self._ax
        found: list[Overflow] = []
        low, high = np.sort(ax.viewLim.get_points(), axis=0)
        for artist in self._artists:
            for xy, curve in _shapes(ax, artist):
                if ((xy < low) | (xy > high)).any():
                    found += _beyond(ax, artist, xy, curve)
        return found

    def words(self) -> list[Text]:
        """What is written at the edges."""
        return self._words(self.found())

    def draw(self, renderer: RendererBase) -> None:
        if self.get_visible():
            found = self.found()
            for text in self._words(found):
                text.draw(renderer)
            pen = renderer.new_gc()
            pen.set_linewidth(0)
            for corners, colour in self._heads(found):  # a patch for each would slow the sliders
                renderer.draw_path(pen, Path(corners, closed=True), IdentityTransform(), colour)
            pen.restore()

    def _heads(self, found: list[Overflow]) -> Iterator[tuple[Array, Any]]:
        box, point, taken = self._ax.bbox, self._ax.figure.dpi / 72, set()
        for each in found:
            for place, way in zip(each.places, each.directions, strict=True):
                if (cell := (round(60 * place.real), round(60 * place.imag))) not in taken:
                    taken.add(cell)  # one serves for a close crowd
                    turn = np.exp(1j * np.arctan2(way.imag * box.height, way.real * box.width))
                    shape = point * turn * _HEAD
                    tip = self._ax.transAxes.transform((place.real, place.imag))
                    yield np.column_stack([shape.real, shape.imag]) + tip, _colour(each.artist)

    def _words(self, found: list[Overflow]) -> list[Text]:
        worst = {}
        for each in sorted(found, key=self._excess):
            if not (each.curve and self._explained):
                worst[each.axis, each.end] = each
        return [self._how_far(each) for each in worst.values()]

    def _excess(self, each: Overflow) -> float:
        return abs(each.furthest - (self._ax.get_xlim(), self._ax.get_ylim())[each.axis][each.end])

    def _how_far(self, each: Overflow) -> Text:
        far, place = each.furthest, each.places[0]
        number = f"{far:,.0f}" if 1000 <= abs(far) < 1e9 else f"{far:.3g}"
        right, top = place.real > 0.5, place.imag > 0.5
        shift = np.array([-1 if right else 1, -1 if top else 1]) * (5, 9) * self._ax.figure.dpi / 72
        x, y = self._ax.transAxes.transform((place.real, place.imag)) + shift
        words = f"{WORDS} {number}".replace("inf", "∞").replace(" -", " −")
        text = Text(x, y, words, color=style.INK, size=9, ha="right" if right else "left")
        text.set(va="top" if top else "bottom", figure=self._ax.figure)
        text.set_bbox({"fc": style.PAPER, "ec": "none", "alpha": 0.85, "pad": 1})
        return text


def _shapes(ax: Axes, artist: Artist) -> Iterator[tuple[Array, bool]]:
    """The artist's corners in the units of the data, and whether a line joins them."""
    pieces: list[Any]
    curve, footed = True, isinstance(artist, PolyCollection | Polygon | LineCollection)
    if isinstance(artist, Line2D):
        pieces, curve = [artist.get_xydata()], artist.get_linestyle() != "None"
    elif isinstance(artist, PathCollection):
        pieces, curve = [artist.get_offsets()], False
    elif isinstance(artist, PolyCollection | LineCollection):
        pieces = [path.vertices for path in artist.get_paths()]
        curve = any(len(piece) > 2 for piece in pieces)  # or else sticks, such as error bars
    elif isinstance(artist, Polygon):
        pieces = [artist.get_xy()]
    elif isinstance(artist, StepPatch):  # a bar stands for the middle of its far end
        heights, edges, foot = map(np.asarray, artist.get_data())
        ends = np.c_[(edges[:-1] + edges[1:]) / 2, heights][heights != foot]
        pieces, curve = [ends if artist.orientation == "vertical" else ends[:, ::-1]], False
    elif isinstance(artist, Rectangle) and (artist.sticky_edges.x or artist.sticky_edges.y):
        end = artist.get_patch_transform().transform(
            (1, 0.5) if artist.sticky_edges.x else (0.5, 1)
        )
        pieces, curve = [end] if artist.get_width() and artist.get_height() else [], False
    else:
        return
    if isinstance(artist, PathCollection):
        transform = artist.get_offset_transform()
    else:
        transform = Artist.get_transform(artist)  # without a bar's own shape
    # A rule is placed by one axis, and spans the other.
    by_x = transform is ax.transData or transform is ax.get_xaxis_transform()
    by_y = transform is ax.transData or transform is ax.get_yaxis_transform()
    if artist.get_visible() and ax.axison and (by_x or by_y):
        for piece in pieces:
            xy: Array = np.ma.filled(piece.astype(float), np.nan).reshape(-1, 2)
            if not (by_x and by_y):
                xy = np.where([by_x, by_y], xy, np.mean([ax.get_xlim(), ax.get_ylim()], axis=1))
            if footed:  # a band or a stick that reaches down to zero has no data there
                xy = np.where(xy == 0, np.clip(0, *np.sort([ax.get_xlim(), ax.get_ylim()]).T), xy)
            yield xy, curve


def _beyond(ax: Axes, artist: Artist, xy: Array, curve: bool) -> Iterator[Overflow]:
    at = _share(ax, 0, xy[:, 0]) + 1j * _share(ax, 1, xy[:, 1])
    drawn, seen = ~np.isnan(at), (abs(at - _nearest(at)) <= _SLACK).any()
    excesses = np.where(drawn, [-at.real, at.real - 1, -at.imag, at.imag - 1], np.nan)
    for edge in np.flatnonzero((excesses > _SLACK).any(axis=1)).tolist():
        (axis, end), excess = divmod(edge, 2), excesses[edge]
        out = excess > _SLACK
        (i,) = np.nonzero((out[:-1] != out[1:]) & drawn[:-1] & drawn[1:])
        if curve and i.size:
            steps = at[i + 1] - at[i]
            places = at[i] + steps * np.clip(excess[i] / (excess[i] - excess[i + 1]), 0, 1)
            directions = np.where(out[i], -steps, steps)
            if seen:  # it may already have left by another edge
                here = abs(places - _nearest(places)) <= 2 * _SLACK
                places, directions = places[here], directions[here]
        else:  # each point, the furthest first, or the nearest part of a stretch out of view
            order = np.argsort(-excess[out])
            places = at[out][order[-1:] if curve else order]
            directions = np.full(places.shape, _WAYS[axis, end])
        if places.size:
            rising = (ax.xaxis, ax.yaxis)[axis].get_inverted() != bool(end)
            furthest = (np.max if rising else np.min)(xy[out, axis])
            yield Overflow(artist, axis, end, furthest, _nearest(places), directions, curve)


def _nearest(places: Any) -> Any:
    """The nearest places within the axes."""
    return places.view(float).clip(0, 1).view(complex)


def _share(ax: Axes, axis: int, values: Array) -> Array:
    """How far along the axis each value lies, where its ends are 0 and 1."""
    line = (ax.xaxis, ax.yaxis)[axis]
    scale = line.get_transform().transform
    first, last = scale(np.array(line.get_view_interval()))
    shares = np.clip((scale(values) - first) / (last - first), -1e6, 1e6)
    return np.where(np.isnan(values), np.nan, shares)


def _colour(artist: Any) -> Any:
    line = isinstance(artist, Line2D | LineCollection)
    colours = to_rgba_array(artist.get_color() if line else artist.get_facecolor())
    return to_rgba(colours[0] if len(colours) and colours[0, 3] else style.INK, 1)
