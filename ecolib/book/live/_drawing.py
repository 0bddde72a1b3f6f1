"""What a figure is made of, and how matplotlib draws it. The three outputs start from this."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecolib._input import checks
from ecolib.book import style
from ecolib.book._markup import singular
from ecolib.book.live._controls import Control
from ecolib.book.live._overflow import NOTE, Marks

Draw = Callable[..., Mapping[str, str] | None]
KINDS = ("Reproduced", "Curves only", "Re-created", "Added")


@dataclass(frozen=True, repr=False)
class Drawing:
    """The fields of a `LiveFigure`, which describes them."""

    id: str
    draw: Draw
    setup: Callable[..., object]
    controls: Mapping[str, Control] = field(default_factory=dict)
    caption: str = ""
    alt: str = ""
    kind: str = "Added"
    source: str = ""
    stamp: str = ""
    panels: int = 1
    stacked: bool = False
    height: float | None = None
    points: Callable[..., object] | None = None
    runs_off: bool = False
    _data: Any = None
    _number: str = ""

    def __post_init__(self) -> None:
        if not self.id.replace("-", "").isalnum():
            raise ValueError(f"id must be letters, digits and hyphens; got {self.id!r}")
        checks.one_of("kind", self.kind, KINDS)
        checks.whole("panels", self.panels, at_least=1)
        marked = any(word in self.stamp.lower() for word in ("simulated", "assumed"))
        if self.kind == "Re-created" and not marked:
            raise ValueError(f"{self.id} is re-created: its stamp must say simulated or assumed")

    @property
    def _heading(self) -> str:
        kind = f"{self.kind}: {self.source}." if self.source else f"{self.kind} figure."
        return f"Figure {self._number}. {kind}" if self._number else kind

    @property
    def _whole_caption(self) -> str:
        return f"{self.caption} {NOTE}" if self.runs_off else self.caption

    @property
    def _reset_text(self) -> str:
        printed = self.kind in ("Reproduced", "Curves only")
        return "Reset to the paper’s values" if printed else "Reset"

    @property
    def _panel_size(self) -> tuple[float, float]:
        """In inches. Narrow enough that 10-point text can be read on a phone."""
        width, height = (5.0, 3.3) if self.panels == 1 else (5.0, 2.2) if self.stacked else (3.7, 3)
        return width, self.height or height

    @property
    def _grid(self) -> tuple[int, int]:
        columns = 1 if self.stacked else min(self.panels, 2)
        return -(-self.panels // columns), columns

    def _state(self, values: Mapping[str, Any]) -> dict[str, Any]:
        for name in values:
            checks.one_of(f"a control of {self.id}", name, self.controls)
        return {name: values.get(name, control.default) for name, control in self.controls.items()}

    def _prepare(self, axes: Sequence[Axes]) -> None:
        """Draw all that stays still, and fix the limits."""
        self.setup(*axes)
        if self.points is not None and self._data is not None:
            for ax in axes:
                ax.ignore_existing_data_limits = True
                ax.dataLim.set_points(np.array([[np.inf] * 2, [-np.inf] * 2]))
            self.points(*axes, self._data)
            for ax in axes:
                _widen(ax)
        for ax in axes:
            ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
            if self.stamp:
                look = {"color": style.GREY, "style": "italic", "weight": "normal", "size": 9}
                ax.set_title(self.stamp, look, loc="right")
            ax.add_artist(Marks(ax, ax.get_children(), self.runs_off))

    def _draw(self, axes: Sequence[Axes], values: Mapping[str, Any]) -> dict[str, str]:
        still = {artist for ax in axes for artist in ax.get_children()}
        for ax in axes:
            ax.set_prop_cycle(None)
        readouts = self.draw(*axes, **self._state(values)) or {}
        for ax in axes:
            ax.add_artist(
                Marks(ax, [a for a in ax.get_children() if a not in still], self.runs_off)
            )
        return {singular(name): singular(str(text)) for name, text in readouts.items()}

    def _render(self, values: Mapping[str, Any]) -> tuple[Figure, dict[str, str]]:
        from matplotlib import pyplot

        (rows, columns), (width, height) = self._grid, self._panel_size
        with style.context():
            # Passing through pyplot teaches a notebook to show it; closing it keeps it to once.
            figure = pyplot.figure(figsize=(columns * width, rows * height), layout="constrained")
            pyplot.close(figure)
            axes = [figure.add_subplot(rows, columns, i + 1) for i in range(self.panels)]
            self._prepare(axes)
            return figure, self._draw(axes, values)


def _widen(ax: Axes) -> None:
    for axis, extent in ((ax.xaxis, ax.dataLim.intervalx), (ax.yaxis, ax.dataLim.intervaly)):
        if np.isfinite(extent).all():
            shown = axis.get_view_interval()
            low = extent[0] if axis.get_scale() != "log" or extent[0] > 0 else min(shown)
            axis.set_view_interval(min(low, *shown), max(extent[1], *shown))
