"""One definition of a figure, for the notebook, the site and print."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from matplotlib.figure import Figure

from ecolib._input.environment import destination
from ecolib.book.live._drawing import Draw, Drawing
from ecolib.book.live._print_figure import print_figure
from ecolib.book.live._site_figure import site_html


@dataclass(frozen=True, repr=False)
class LiveFigure(Drawing):
    """A figure with controls. As the last line of a cell, it shows itself.

    Call it to start from other values, as in ``deaths(r=0.8)``, or with ``data=`` to add your own
    measurements. `live_figure` is the usual way to make one.

    Parameters
    ----------
    id
        Letters, digits and hyphens.
    draw
        ``draw(*axes, **values)`` adds whatever moves, and may return read-outs, as a dictionary
        from label to text. It must leave limits, scales, ticks and titles alone.
    setup
        ``setup(*axes)`` sets limits and labels, and adds whatever stays still.
    controls
        A `Slider` or `Dropdown` for each of `draw`'s values, by name.
    caption, alt
        What the figure means, and what it looks like to someone who cannot see it.
    kind, source
        "Reproduced", "Curves only", "Re-created" or "Added", and the paper's figure, if any.
    stamp
        Written on each panel. A re-created figure's must say "simulated" or "assumed".
    panels, stacked
        The number of axes, and whether they are wide and stand one above another. Panels that are
        side by side move under each other on a narrow screen.
    height
        Of one panel, in inches, where the usual one does not suit.
    points
        ``points(*axes, table)`` draws a reader's ``data=``. The axes widen to hold them.
    runs_off
        Whatever leaves the axes gets an arrowhead at the edge, and words that say how far it goes.
        Set this where curves are meant to leave: a sentence in the caption then replaces the
        words. Points and bars keep theirs.
    """

    def __call__(self, *, data: Any = None, **values: Any) -> "LiveFigure":
        if data is not None and self.points is None:
            raise ValueError(f"the figure {self.id} takes no data")
        self._state(values)
        moved = {name: self.controls[name].starting_at(value) for name, value in values.items()}
        data = self._data if data is None else data
        return replace(self, controls={**self.controls, **moved}, _data=data)

    def numbered(self, number: str) -> "LiveFigure":
        """The same figure, with a caption that begins "Figure" and `number`, such as "6.2"."""
        return replace(self, _number=number)

    def figure(self, *, data: Any = None, **values: Any) -> Figure:
        """An ordinary matplotlib Figure, at the defaults or at any other `values`."""
        return (self if data is None else self(data=data))._render(values)[0]

    def readouts(self, **values: Any) -> dict[str, str]:
        """The results shown under the figure, at the defaults or at any other `values`."""
        return self._render(values)[1]

    def widget(self) -> Any:
        """The ipywidgets version, to place in a layout of your own."""
        from ecolib.book.live._widget import FigureWidget

        return FigureWidget(self)

    def __repr__(self) -> str:
        return f"<LiveFigure {self.id}: {self.alt}>"

    def _ipython_display_(self) -> None:
        from IPython.display import display

        if destination() == "site":
            display({"text/html": site_html(self)}, raw=True)
        elif destination() == "print":
            print_figure(self)
        else:
            try:
                from ecolib.book.live._widget import show

                show(self)
            except ImportError as error:  # such as for data in an extra; the notebook can go on
                print(error)


def live_figure(id: str, **record: Any) -> Callable[[Draw], LiveFigure]:
    """Turn a function that draws into a `LiveFigure`, whose other parameters go in `record`.

    Examples
    --------
    >>> import numpy as np
    >>> from ecolib.book import Slider
    >>> @live_figure(
    ...     "doubling",
    ...     setup=lambda ax: ax.set(xlim=(0, 10), ylim=(0, 50), xlabel="Days", ylabel="Animals"),
    ...     controls={"r": Slider("Growth rate r", [0.1, 0.2, 0.3, 0.4], 0.3, "per day")},
    ... )
    ... def growth(ax, r):
    ...     days = np.linspace(0, 10)
    ...     ax.plot(days, np.exp(r * days))
    ...     return {"Doubling time": f"{np.log(2) / r:.1f} days"}
    >>> growth.readouts(r=0.1)
    {'Doubling time': '6.9 days'}
    """
    return lambda draw: LiveFigure(id, draw, **record)
