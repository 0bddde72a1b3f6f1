"""The book's one look: its colours, and the marks that every figure makes in the same way.

The hues follow Okabe and Ito's palette for colour-blind readers, darkened enough to serve as text.
On the site each of these colours, and no other, has a twin for the dark theme.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ecolib._input.look import BLUE, COLOURS, GOLD, GREEN, GREY, INK, PAPER, PURPLE, RED, SKY
from ecolib._input.look import SETTINGS as _SETTINGS
from ecolib.book._markup import singular as _singular

__all__ = [
    "BLUE",
    "COLOURS",
    "GOLD",
    "GREEN",
    "GREY",
    "INK",
    "PAPER",
    "PURPLE",
    "RED",
    "SKY",
    "context",
    "label",
    "legend",
    "points",
]

_CHECKED = dict(mpl.RcParams(_SETTINGS).items())


def context() -> AbstractContextManager[None]:
    """Draw in the book's style inside ``with style.context():``."""
    return mpl.rc_context(_SETTINGS)


@contextmanager
def _quick_context() -> Iterator[None]:
    """The same for a slider's redraw. `context` copies and checks every one of the settings."""
    before = {name: mpl.rcParams[name] for name in _SETTINGS}
    try:
        for name, value in _CHECKED.items():
            mpl.rcParams._set(name, value)  # which matplotlib documents as stable
        yield
    finally:
        for name, value in before.items():
            mpl.rcParams._set(name, value)


def label(
    ax: Axes,
    x: float,
    y: float,
    text: str,
    colour: str = INK,
    offset: tuple[float, float] = (4, 4),
) -> None:
    """Write beside the point (x, y), or not at all if the point is off the axes.

    `offset` is in printer's points, and its signs choose the side: (0, 4) centres the text above.
    """
    across = "left" if offset[0] > 0 else "right" if offset[0] < 0 else "center"
    up = "bottom" if offset[1] > 0 else "top" if offset[1] < 0 else "center"
    (left, right), (bottom, top) = sorted(ax.get_xlim()), sorted(ax.get_ylim())
    if left <= x <= right and bottom <= y <= top:
        shift = mpl.transforms.ScaledTranslation(
            offset[0] / 72, offset[1] / 72, ax.figure.dpi_scale_trans
        )
        ax.text(
            x, y, _singular(text), color=colour, ha=across, va=up, transform=ax.transData + shift
        )


def points(
    ax: Axes, x: ArrayLike, y: ArrayLike, colour: str = INK, marker: str = "o", **options: Any
) -> None:
    """Plot observations, on top of any curve. `options` go to ``Axes.plot``."""
    look: dict[str, Any] = {"mec": PAPER, "mew": 0.6, "ms": 6.5, "zorder": 4, "clip_on": False}
    ax.plot(x, y, linestyle="none", marker=marker, color=colour, **look | options)


def legend(ax: Axes, entries: dict[str, dict[str, Any]], columns: int = 2) -> None:
    """Put a key under the axes, where no curve can run through it. Call it when setting up.

    `entries` maps each name to the look of its line: ``{"Control": {"color": BLUE}}``.
    """
    handles = [mpl.lines.Line2D([], [], label=name, **look) for name, look in entries.items()]
    below = mpl.transforms.ScaledTranslation(0, -0.45, ax.figure.dpi_scale_trans)
    ax.legend(
        handles=handles,
        ncols=columns,
        loc="upper center",
        bbox_to_anchor=(0.47, 0),
        bbox_transform=ax.transAxes + below,
        columnspacing=1.2,
        handlelength=1.7,
        handletextpad=0.5,
    )
