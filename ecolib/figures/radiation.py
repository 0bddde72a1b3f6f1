"""The figures of Jensen & Marshall's radiation paper (chapter 7)."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from ecolib.book import Dropdown, Slider, live_figure, style
from ecolib.figures._marshall import EXPOSURES, TABLE, key, measurements
from ecolib.logistic import RADIATION, Population

_R = Slider("Growth rate r", [2.8, 3.1, 3.4, 4.0, 4.3, 4.6], RADIATION.r, "per week")
_H = Slider("Toxicity h", np.arange(0.0015, 0.00451, 0.0005), RADIATION.h, "per week per R/day")


def _agreement_axes(ax: Axes) -> None:
    ax.set(xlim=(0, 220), ylim=(-8, 220))
    ax.set(xlabel="Counted population (animals)", ylabel="Predicted (animals)")
    ax.plot([0, 220], [0, 220], color=style.GREY, linewidth=1)
    style.label(ax, 220, 5, "The line is perfect prediction", style.GREY, (-2, 2))
    key(ax)


@live_figure(
    "radiation-1",
    kind="Reproduced",
    source="Jensen & Marshall (1982), Fig. 1",
    caption="The model’s equilibrium against the average count, for Marshall’s 16 treatments. "
    "Nothing is fitted to make the line. A prediction of extinction is drawn at zero.",
    alt="Predicted against counted population. Sixteen points lie close to the line of equality, "
    "from about 10 animals to about 190.",
    setup=_agreement_axes,
    height=3.7,
    controls={
        "r": _R,
        "K": Slider("Carrying capacity K", [160, 175, 205, 220], RADIATION.K, "animals"),
        "h": _H,
    },
)
def agreement(ax: Axes, r: float, K: float, h: float) -> dict[str, str]:
    exposures, counted = TABLE["exposure"].to_numpy(), TABLE["population"].to_numpy()
    predicted = np.asarray(Population(r, K, h).equilibrium(exposures, TABLE["harvest"]))
    for exposure, colour, marker in EXPOSURES:
        rows = exposures == exposure
        style.points(ax, counted[rows], predicted[rows], colour, marker)
    miss = np.sqrt(np.mean((counted - predicted) ** 2))
    return {"Typical miss (root mean square)": f"{miss:.1f} animals"}


def _yield_axes(ax: Axes) -> None:
    ax.set(xlim=(0, 200), ylim=(0, 230))
    ax.set(xlabel="Population (animals)", ylabel="Yield (animals per week)")
    measurements(ax, "population", "catch")
    key(ax)


@live_figure(
    "radiation-2",
    kind="Reproduced",
    source="Jensen & Marshall (1982), Fig. 2",
    caption="The yield that each size of population can sustain, at the four exposures. The points "
    "are Marshall’s. Along each curve, harvesting grows heavier from right to left.",
    alt="Yield against population. Four nested parabolas start at the origin, and shrink in both "
    "height and width as exposure rises. Four measured points go with each.",
    setup=_yield_axes,
    height=3.7,
    controls={"r": _R, "h": _H},
)
def yields(ax: Axes, r: float, h: float) -> dict[str, str]:
    pond = replace(RADIATION, r=r, h=h)
    for exposure, colour, _ in EXPOSURES:
        sizes = np.linspace(0, pond.equilibrium(exposure), 41)
        ax.plot(sizes, pond.surplus(sizes, exposure), color=colour)
    ends = EXPOSURES[0][0], EXPOSURES[-1][0]
    return {f"MSY at {c:g} R/day": f"{pond.maximum_yield(c):.0f} a week" for c in ends}


def _maximum_axes(ax: Axes) -> None:
    ax.set(xlim=(0, 1600), ylim=(-60, 230), xticks=range(0, 1501, 500))
    ax.set(xlabel="Exposure (R/day)", ylabel="MSY (animals per week)")
    ax.axhline(0, color=style.GREY, linewidth=0.8)
    ax.axvspan(0, TABLE["exposure"].max(), color=style.GREY, alpha=0.13, linewidth=0)
    style.label(ax, TABLE["exposure"].max(), 230, "tested", style.GREY, (-4, -3))


@live_figure(
    "radiation-3",
    kind="Reproduced",
    source="Jensen & Marshall (1982), Fig. 3",
    caption="Maximum yield of a steady harvest, against exposure. The dashed curve is their eq. 6 "
    "as our copy prints it. Beyond the grey band, both curves are extrapolation.",
    alt="Maximum sustainable yield falls from 178 animals a week and touches zero at about 1,230 "
    "roentgens a day. A dashed curve falls faster, and goes negative at about 510.",
    setup=_maximum_axes,
    runs_off=True,
    controls={
        "r": _R,
        "h": _H,
        "printed": Dropdown("The printed formula", {"shown": True, "hidden": False}),
    },
)
def maximum_yield(ax: Axes, r: float, h: float, printed: bool) -> dict[str, str]:
    pond = replace(RADIATION, r=r, h=h)
    last = float(pond.extinction_concentration())
    exposures = np.linspace(0, 1600, 81)
    ax.plot(exposures, pond.maximum_yield(exposures), color=style.BLUE)
    ax.plot(last, 0, "o", color=style.BLUE)
    style.label(ax, last / 3, float(pond.maximum_yield(last / 3)), "derived", style.BLUE)
    if printed:
        hazard = np.linspace(0, 0.7 * r, 41)
        slipped = pond.K * (r / 4 - hazard / 2 - hazard**2 / (4 * r))
        ax.plot(hazard / h, slipped, color=style.RED, linestyle="--")
        style.label(ax, np.interp(35, -slipped, hazard / h), -35, "printed", style.RED, (6, 2))
    return {
        "MSY without radiation": f"{pond.maximum_yield(0):.1f} a week",
        "Zero from": f"{last:,.0f} R/day",
    }
