"""Chapter 7's own figures."""

from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes

from ecolib import fitting
from ecolib._input.checks import Numbers
from ecolib.book import Dropdown, Slider, live_figure, style
from ecolib.figures._marshall import EXPOSURES, TABLE, key, measurements
from ecolib.logistic import RADIATION, pella_tomlinson


def _map_axes(ax: Axes) -> None:
    ax.set(xlim=(0, 1300), ylim=(0, 4), yticks=range(5))
    ax.set(xlabel="Exposure (R/day)", ylabel="Harvest rate F (per week)")
    exposure, harvest = np.meshgrid(np.linspace(0, 1300, 90), np.linspace(0, 4, 90))
    catch = RADIATION.sustained_yield(exposure, harvest)
    levels = np.arange(0, 181, 30)
    shades = [(style.BLUE, alpha) for alpha in np.linspace(0.07, 0.62, len(levels) - 1)]
    bands = ax.contourf(exposure, harvest, np.where(catch > 0, catch, -1), levels, colors=shades)
    ax.figure.colorbar(bands, label="Yield (animals per week)")
    ends = np.array([0, RADIATION.extinction_concentration()])
    ax.plot(ends, RADIATION.net_rate(ends), color=style.GREY)
    ax.plot(ends, RADIATION.optimal_harvest(ends), color=style.INK, linestyle="--", linewidth=1.2)
    style.label(ax, 800, 2.7, "extinction", style.GREY, (0, 0))


@live_figure(
    "yield-map",
    caption="Steady yield for every mix of radiation and harvest, with the radiation paper’s "
    "values. The dashed line is the best harvest at each exposure. The diamond is your choice.",
    alt="A triangular map of yield over exposure and harvest rate. Yield is highest at no exposure "
    "and a middling harvest, and falls to zero along the sloping edge of the triangle.",
    setup=_map_axes,
    controls={
        "exposure": Slider("Exposure C", np.arange(0.0, 1201, 100), 0, "R/day"),
        "harvest": Slider("Harvest rate F", np.arange(0.25, 3.51, 0.2), 1.85, "per week"),
    },
)
def yield_map(ax: Axes, exposure: float, harvest: float) -> dict[str, str]:
    style.points(ax, exposure, harvest, style.RED, "D", ms=9, mew=1.2)
    return {
        "Population": f"{RADIATION.equilibrium(exposure, harvest):.0f} animals",
        "Yield": f"{RADIATION.sustained_yield(exposure, harvest):.0f} a week",
        "Best possible here": f"{RADIATION.maximum_yield(exposure):.0f} a week",
    }


_COLUMNS = {name: TABLE[name].to_numpy() for name in TABLE}  # quicker to fit than a DataFrame


@lru_cache(maxsize=128)
def _refit(shape: float, logarithmic: bool, errors: str) -> fitting.Fit:
    def size(table: dict[str, Numbers], r: float, K: float, h: float) -> Numbers:
        dose = np.log(table["exposure"]) if logarithmic else table["exposure"]
        return pella_tomlinson(table["harvest"] + h * dose, r, K, shape)

    # Proportional errors need a start at which no treatment dies out.
    r = 2 + (2 if errors == "normal" else 4) * shape
    start = {"r": r, "K": RADIATION.K, "h": 0.2 if logarithmic else RADIATION.h}
    bounds = dict.fromkeys(start, (0, None))
    return fitting.fit(size, _COLUMNS, _COLUMNS["population"], start, bounds=bounds, errors=errors)


def _rivals_axes(left: Axes, right: Axes) -> None:
    left.set(xlim=(0, 5), ylim=(0, 300), ylabel="Population (animals)", title="Counts")
    right.set(xlim=(0, 5), ylim=(0, 240), ylabel="Yield (animals per week)", title="Yields")
    for ax, column in ((left, "population"), (right, "catch")):
        ax.set_xlabel("Harvest rate F (per week)")
        measurements(ax, "harvest", column)
        key(ax, columns=2)


@live_figure(
    "rival-curves",
    caption="The Pella–Tomlinson family, with r, K and h refitted to Marshall’s counts for "
    "each choice. A shape of 0 is Fox’s curve and 1 is the logistic parabola.",
    alt="Population and yield against harvest rate at four exposures, with measured points. The "
    "curves agree where there are points, and differ widely at heavier harvests.",
    setup=_rivals_axes,
    panels=2,
    height=3.5,
    controls={
        "shape": Slider("Shape p", np.arange(0, 1.51, 0.25), 1),
        "logarithmic": Dropdown("Dose term", {"h C": False, "h ln C": True}),
        "errors": Dropdown("Errors", {"of one size": "normal", "proportional": "proportional"}),
    },
)
def rivals(left: Axes, right: Axes, shape: float, logarithmic: bool, errors: str) -> dict[str, str]:
    fit, harvests = _refit(shape, logarithmic, errors), np.linspace(0, 5, 201)
    sizes = [fit.predict({"exposure": c, "harvest": harvests}) for c, _, _ in EXPOSURES]
    for curve, (_, colour, _) in zip(sizes, EXPOSURES, strict=True):
        left.plot(harvests, curve, color=colour)
        right.plot(harvests, harvests * curve, color=colour)
    misses = fit.fitted - _COLUMNS["population"]
    return {
        "Sum of squares": f"{np.sum(misses**2):,.0f}",
        "Typical miss": f"{np.sqrt(np.mean((misses / _COLUMNS['population']) ** 2)):.0%}",
        f"MSY at {EXPOSURES[0][0]:g} R/day": f"{np.max(harvests * sizes[0]):.0f} a week",
    }
