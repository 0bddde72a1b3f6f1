"""The figures of Jensen & Marshall's cadmium paper (chapter 6)."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from ecolib import data
from ecolib.book import Slider, live_figure, style
from ecolib.logistic import CADMIUM, Population

_TABLE = data.load("cadmium")
_H = Slider("Toxicity h", np.arange(0.012, 0.0241, 0.002), CADMIUM.h, "per day per µg/l")


def _deaths_axes(ax: Axes) -> None:
    ax.set(xlim=(0, 20), ylim=(0, 20), xticks=range(0, 21, 4), yticks=range(0, 21, 5))
    ax.set(xlabel="Cadmium (µg/l)", ylabel="Killed by cadmium (animals per day)")
    style.points(ax, _TABLE["concentration"], _TABLE["toxicant_deaths"], label="Measured")
    ax.legend(loc="upper right", handletextpad=0)


@live_figure(
    "cadmium-1",
    kind="Reproduced",
    source="Jensen & Marshall (1983), Fig. 1",
    caption="Animals killed each day once the population has settled. The curve is the model, and "
    "the points are the last column of the paper’s Table 1.",
    alt="Deaths per day against cadmium. A parabola rises from zero, peaks near 8 µg/l and is back "
    "at zero near 16 µg/l. Eight measured points scatter around it.",
    setup=_deaths_axes,
    runs_off=True,
    controls={
        "r": Slider("Growth rate r", [0.17, 0.20, 0.23, 0.26, 0.32, 0.35], CADMIUM.r, "per day"),
        "K": Slider("Carrying capacity K", [100, 125, 175, 200], CADMIUM.K, "animals"),
        "h": _H,
    },
)
def deaths(ax: Axes, r: float, K: float, h: float) -> dict[str, str]:
    pond = Population(r, K, h)
    last = float(pond.extinction_concentration())
    doses, most = np.linspace(0, last, 81), float(pond.deaths(last / 2))
    ax.plot(doses, pond.deaths(doses), color=style.BLUE)
    ax.plot([last / 2] * 2, [0, most], color=style.BLUE, linewidth=1, linestyle=":")
    return {
        "Most deaths": f"{most:.1f} a day, at {last / 2:.2f} µg/l",
        "Extinction at": f"{last:.1f} µg/l",
    }


def _decline_axes(ax: Axes) -> None:
    ax.set(xlim=(0, 20), ylim=(-3, 104), xticks=range(0, 21, 4))
    ax.set(xlabel="Cadmium (µg/l)", ylabel="Fall in population (%)")
    fall = 100 * (1 - _TABLE["population"] / _TABLE["population"][0])
    style.points(ax, _TABLE["concentration"], fall, marker="^", ms=7.5, label="Measured")
    ax.legend(loc="lower right", handletextpad=0)


@live_figure(
    "cadmium-2",
    kind="Reproduced",
    source="Jensen & Marshall (1983), Fig. 2",
    caption="The lasting fall in numbers, for three growth rates per day. The triangles compare "
    "each of Marshall’s populations with the control. A line ends where its population dies out.",
    alt="Percentage fall in population against cadmium. Three straight lines fan out from the "
    "origin, steepest for the lowest r. The measured points follow the middle line, r = 0.29.",
    setup=_decline_axes,
    runs_off=True,
    controls={"h": _H, "threshold": Slider("Threshold C_{0}", np.arange(0, 4.1, 0.5), 0, "µg/l")},
)
def decline(ax: Axes, h: float, threshold: float) -> dict[str, str]:
    for r, colour, side in (
        (0.20, style.RED, -1),
        (CADMIUM.r, style.BLUE, 1),
        (0.60, style.GREEN, 1),
    ):
        pond = Population(r, CADMIUM.K, h, threshold)
        doses = [0, threshold, float(pond.extinction_concentration())]
        ax.plot(doses, 100 * pond.decline(doses), color=colour)
        at = min(threshold + 0.7 * r / h, 15)
        fall = 100 * float(pond.decline(at))
        style.label(ax, at, fall, f"r = {r:.2f}", colour, (3 * side, -3 * side))
    fall = 100 * float(replace(CADMIUM, h=h, threshold=threshold).decline(5))
    return {f"Fall at 5 µg/l, for r = {CADMIUM.r}": f"{fall:.0f}%"}


def _compensation_axes(ax: Axes) -> None:
    ax.set(xlim=(0, 1.2), ylim=(0, 1.03))
    ax.set(xlabel="Growth rate r (per day)", ylabel="Fall in population (share of K)")
    rates = data.load("growth-rates").set_index("group").loc["Cladocerans"]
    ax.axvspan(rates["lowest"], rates["highest"], color=style.GREY, alpha=0.13, linewidth=0)
    middle = (rates["lowest"] + rates["highest"]) / 2
    style.label(ax, middle, 1.03, "water fleas", style.GREY, (0, 2))
    style.legend(
        ax,
        {f"{dose} µg/l": {"color": colour} for dose, colour in _THREE_DOSES.items()}
        | {"your dose": {"color": style.INK, "linestyle": "--", "linewidth": 1.2}},
        columns=4,
    )


_THREE_DOSES = {2: style.GREEN, 6: style.BLUE, 12: style.RED}


@live_figure(
    "cadmium-3",
    kind="Reproduced",
    source="Jensen & Marshall (1983), Fig. 3",
    caption="The same fall against the growth rate, at the paper’s three concentrations and at one "
    "of your own. The read-outs are for yours. The grey band spans "
    "the growth rates reported for water fleas.",
    alt="Fall in population against r. Each curve starts at total loss, drops steeply and then "
    "flattens. Higher concentrations lie above lower ones.",
    setup=_compensation_axes,
    height=3.6,
    controls={"h": _H, "concentration": Slider("Your dose", np.arange(1.0, 17), 4, "µg/l")},
)
def compensation(ax: Axes, h: float, concentration: float) -> dict[str, str]:
    rates = np.geomspace(0.01, 1.2, 140)
    # The fall depends on the dose over r, so a population with r = 1 gives every curve at once.
    doses = np.array([*_THREE_DOSES, concentration])[:, None]
    *falls, own = np.asarray(Population(1, CADMIUM.K, h).decline(doses / rates))
    for fall, colour in zip(falls, _THREE_DOSES.values(), strict=True):
        ax.plot(rates, fall, color=colour)
    ax.plot(rates, own, color=style.INK, linestyle="--", linewidth=1.2)
    return {
        f"Lost at r = {r:.2f}": f"{Population(r, CADMIUM.K, h).decline(concentration):.0%}"
        for r in (0.20, CADMIUM.r, 0.60)
    }
