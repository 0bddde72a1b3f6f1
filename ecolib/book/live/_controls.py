"""The controls of a live figure."""

from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any, TypeAlias

from ecolib._input import checks
from ecolib.book._markup import singular


class Slider:
    """A number that the reader can move.

    The site offers exactly `values`; a notebook offers everything between the first and the last.

    Parameters
    ----------
    label
        The name and symbol. ``_{...}`` makes a subscript.
    values
        At least two. If all are of type int, a notebook keeps to whole numbers too.
    default
        Where the slider starts. It is added to `values` if it is not among them.
    unit
        Shown after the value.
    log
        Whether a notebook's slider moves on a logarithmic scale.
    """

    def __init__(
        self, label: str, values: Iterable[float], default: float, unit: str = "", log: bool = False
    ) -> None:
        given = [*values, default]
        checks.array(f"the values of {label!r}", given, above=0 if log else -float("inf"))
        self.whole = all(isinstance(value, Integral) for value in given)
        # Twelve digits remove the dust that np.arange leaves, so 0.30000000000000004 is 0.3.
        tidy = [int(value) if self.whole else float(f"{value:.12g}") for value in given]
        self.label, self.unit, self.log = label, unit, log
        self.values, self.default = tuple(sorted(set(tidy))), tidy[-1]
        if len(self.values) < 2:
            raise ValueError(f"the slider {label!r} needs at least two values, got {self.values}")

    def text(self, value: Any) -> str:
        """The value as the reader sees it."""
        digits = f"{value:,.0f}" if 1000 <= abs(value) < 1e9 else f"{value:.4g}"
        if "e-" in digits:
            digits = f"{value:.12f}".rstrip("0")
        return singular(f"{digits.replace('-', '−')} {self.unit}".replace(" %", "%").strip())

    def _unit_of(self, value: float) -> str:
        """For a notebook's slider, which writes the number itself, and 1 as "1.0" if not whole."""
        return singular(f"1 {self.unit}")[2:] if self.whole and value == 1 else self.unit

    def starting_at(self, value: float) -> "Slider":
        """A copy with another default, which may lie outside the present range."""
        if self.whole and checks.number(self.label, value).is_integer():
            value = int(value)
        return Slider(self.label, self.values, value, self.unit, self.log)


class Dropdown:
    """A choice from a list.

    Parameters
    ----------
    label
        The name.
    options
        The values, or a dictionary from the text shown to the value passed on.
    default
        One of the values. The first, if not given.
    """

    def __init__(
        self, label: str, options: Iterable[Any] | Mapping[str, Any], default: Any = None
    ) -> None:
        self.options = (
            dict(options) if isinstance(options, Mapping) else {str(v): v for v in options}
        )
        self.label, self.values = label, tuple(self.options.values())
        if len(self.values) < 2:
            raise ValueError(f"the drop-down {label!r} needs at least two options")
        self.default = self.values[0] if default is None else default
        checks.one_of(label, self.default, self.values)

    def text(self, value: Any) -> str:
        """The value as the reader sees it."""
        return list(self.options)[self.values.index(value)]

    def starting_at(self, value: Any) -> "Dropdown":
        """A copy with another default."""
        return Dropdown(self.label, self.options, value)


Control: TypeAlias = Slider | Dropdown
