"""Figs 8 to 12: animals and populations under a toxicant."""

from functools import lru_cache

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ecolib import demography, stress
from ecolib._input import tables
from ecolib._input.checks import Array
from ecolib.book import Dropdown, Slider, live_figure, style
from ecolib.figures._daphnia import (
    LOOKS,
    REMAINING,
    food_axis,
    food_slider,
    growth_curve,
    per_day,
    stressed_animal,
)
from ecolib.individual import OBSERVED, ROUNDED, functional_response

_TESTED = ("reproduction", "growth", "digestion", "maintenance")


@lru_cache
def _counts(effect: float, days: float) -> dict[str, tuple[Array, Array]]:
    """For the blank and each compound, foods from her threshold up, and her young on each."""
    animals = {"blank": OBSERVED} | {
        mode: stress.calibrate(OBSERVED, mode, 1 - effect / 100, young_by=days) for mode in _TESTED
    }
    curves = {}
    for name, animal in animals.items():
        food = animal.breeding_threshold(days) + 2e6 * np.linspace(0, 1, 50) ** 3
        curves[name] = food, np.asarray(animal.cumulative_young(days, food))
    return curves


def _young_axes(wide: Axes, close: Axes) -> None:
    food_axis(wide, 0, 2e6)
    food_axis(close, 0, 3e5)
    wide.set(ylim=(0, 500), ylabel="Young per female", title="Ample food")
    close.set(ylim=(0, 100), ylabel="Young per female", title="Scarce food, enlarged")
    looks = {"blank": {"color": style.INK}} | {mode: LOOKS[mode] for mode in _TESTED}
    for ax in (wide, close):
        style.legend(ax, looks)


@live_figure(
    "kooijman-8",
    kind="Reproduced",
    source="Kooijman & Metz (1984), Fig. 8",
    caption="Young born by the end of a test, in the blank and under four compounds that all do "
    "the same harm at abundant food.",
    alt="Young against food. Four stressed curves run close together at about half the height of "
    "the blank. At scarce food they part, and reach zero between 90,000 and 203,000 cells/ml.",
    setup=_young_axes,
    runs_off=True,
    panels=2,
    height=3.6,
    controls={
        "effect": Slider("Young lost at abundant food (%)", [10.0, 20, 30, 40, 60, 70], 50),
        "days": Slider("Length of the test", [7.0, 10, 14, 25], 21, "days"),
    },
)
def young(wide: Axes, close: Axes, effect: float, days: float) -> dict[str, str]:
    readouts = {}
    for name, (food, count) in _counts(effect, days).items():
        for ax in (wide, close):
            ax.plot(food, count, **LOOKS.get(name, {"color": style.INK}))
        readouts[name.capitalize()] = f"breeds above {round(food[0], -3):,.0f} cells/ml"
    return readouts


def _against_blank(ax: Axes) -> None:
    ax.set(xlim=(0, 1), ylim=(-0.2, 1))
    ax.set(xlabel="Blank r, as a share of its maximum", ylabel="Stressed r, on the same scale")
    ax.axhspan(-0.2, 0, color=style.GREY, alpha=0.13, linewidth=0)
    ax.plot([0, 1], [0, 1], color=style.GREY, linewidth=0.8)
    style.label(ax, 0.85, 0.85, "no effect", style.GREY, (-3, 3))
    style.label(ax, 1, -0.1, "dying out", style.GREY, (-3, 0))


_BLANK = np.linspace(0, 1, 51)


def _lost_below(rates: Array) -> str:
    """The blank rate at which the stressed one crosses zero."""
    crossing = np.interp(0, rates, _BLANK)
    return f"dies out below {crossing:.2f}"


def _two_effects_axes(random: Axes, fixed: Axes) -> None:
    for ax, title in ((random, "(a) Death at random"), (fixed, "(b) Death at a fixed age")):
        _against_blank(ax)
        ax.set_title(title)
        for effect in ("reproduction", "survival"):
            ax.plot([], [], label=effect, **LOOKS[effect])
        ax.legend(loc="upper left", labelspacing=0.2, borderaxespad=0.1)


@live_figure(
    "kooijman-9",
    kind="Reproduced",
    source="Kooijman & Metz (1984), Fig. 9",
    caption="Two compounds that do equal harm to well-fed animals of constant fertility. Food "
    "falls from right to left, and the read-outs say where each curve crosses zero. The paper "
    "draws several lifetimes at once; we draw one at a time.",
    alt="Stressed against blank growth rate. The line for an effect on reproduction stays close "
    "under the diagonal. The one for survival curves away and passes zero near a blank of 0.35.",
    setup=_two_effects_axes,
    runs_off=True,
    panels=2,
    controls={
        "remaining": REMAINING,
        "lifespan": Slider("Lifetime, as T·r_{m}", [0.5, 1, 2, 3, 10, 20, 100], 5, log=True),
    },
)
def two_effects(random: Axes, fixed: Axes, remaining: float, lifespan: float) -> dict[str, str]:
    readouts = {}
    for ax, name, end, deaths in ((random, "a", np.inf, 1 / lifespan), (fixed, "b", lifespan, 0)):
        for effect in ("reproduction", "survival"):
            rates = stress.stressed_rate(_BLANK, effect, remaining, lifespan=end, death_rate=deaths)
            ax.plot(_BLANK, rates, **LOOKS[effect])
            readouts[f"({name}) {effect.capitalize()}"] = _lost_below(np.asarray(rates))
    return readouts


_TAUS = (1, 50)
_LIFESPAN = 10
_BEST = float(demography.constant_fertility_rate(1, _LIFESPAN))


def _thresholds_axes(*axes: Axes) -> None:
    for ax, title in zip(axes, ("(a) Quick: τ = 1", "(b) Slow: τ = 50"), strict=True):
        _against_blank(ax)
        ax.set_title(title)
        ax.plot([], [], label="your β", color=style.RED)
        ax.plot([], [], label="β = 0", **LOOKS["survival"])
        ax.legend(loc="upper left", labelspacing=0.2, borderaxespad=0.1)


@lru_cache
def _short_lived(effect: str | stress.Toxicant, remaining: float) -> Array:
    rates = stress.stressed_rate(
        _BLANK * _BEST, effect, remaining, maximum_rate=_BEST, lifespan=_LIFESPAN
    )
    return np.asarray(rates) / _BEST


@live_figure(
    "kooijman-10",
    kind="Reproduced",
    source="Kooijman & Metz (1984), Fig. 10",
    caption="A lethal compound, when thresholds differ among animals. A well-fed female has one "
    "young per unit of time and lives for 10 units. The paper’s values of β are not in our copy.",
    alt="Stressed against blank growth rate. With varied thresholds the curve lies nearer the "
    "diagonal than with equal ones, and nearest for the compound that is eliminated quickly.",
    setup=_thresholds_axes,
    runs_off=True,
    panels=2,
    controls={
        "beta": Slider("Spread of thresholds β", [0.02, 0.05, 0.1, 0.5, 1], 0.25, log=True),
        "remaining": Slider(REMAINING.label, [0.7, 0.8, 0.95], 0.9),
    },
)
def thresholds(quick: Axes, slow: Axes, beta: float, remaining: float) -> dict[str, str]:
    alike = _short_lived("survival", remaining)
    readouts = {"β = 0": _lost_below(alike)}
    for ax, tau in zip((quick, slow), _TAUS, strict=True):
        rates = _short_lived(stress.Toxicant(1, beta, tau), remaining)
        ax.plot(_BLANK, alike, **LOOKS["survival"])
        ax.plot(_BLANK, rates, color=style.RED)
        readouts[f"Your β, τ = {tau}"] = _lost_below(rates)
    return readouts


# The rotifer's fertility, lifespan and affinity are the paper's. The two compounds are assumed,
# with strengths at which a dose of 1 takes about a tenth from r at abundant food.
_ROTIFER_AGES = np.arange(0.025, 12, 0.05)
_DOSES = 10.0 ** np.linspace(-1, 1, 41)
_LETHAL = stress.Toxicant(lc50=0.23, beta=0.1, tau=20)


@lru_cache
def _rotifer_rates(food: float, potency: float) -> tuple[Array, Array]:
    """r under each compound, at each of the doses and then at 0 and 1."""
    doses = potency * np.append(_DOSES, [0, 1])
    fertility = 0.5 * functional_response(food, 5.3e-5)
    fewer = demography.constant_fertility_rate(fertility / (1 + (doses / 3) ** 2), 12)
    alive = _LETHAL.survival(_ROTIFER_AGES, doses[:, None])
    shorter = demography.life_table_rate(_ROTIFER_AGES, alive, 0.05 * fertility)
    return np.asarray(fewer), np.asarray(shorter)


def _rotifers_axes(*axes: Axes) -> None:
    for ax, title in zip(axes, ("(a) Reproduction", "(b) Survival"), strict=True):
        ax.set(xscale="log", xlim=(0.1, 10), ylim=(-0.2, 0.6), title=title)
        ax.set(xlabel="Dose (arbitrary units)", ylabel="Growth rate r (per day)")
        ax.set_xticks([0.1, 1, 10], ["0.1", "1", "10"])
        ax.axhspan(-0.2, 0, color=style.GREY, alpha=0.13, linewidth=0)
        ax.axvline(1, color=style.GREY, linewidth=1, linestyle=":")


def _rotifer_points(fewer: Axes, shorter: Axes, table: pd.DataFrame) -> None:
    rows = tables.columns(table, ["concentration", "r"], units={"r": "per day"})
    rows = rows[rows["concentration"] > 0]  # a blank has no place on a logarithmic axis
    for ax in (fewer, shorter):
        style.points(ax, rows["concentration"], rows["r"])


@live_figure(
    "kooijman-11",
    kind="Re-created",
    source="Kooijman & Metz (1984), Fig. 11",
    stamp="assumed toxicity",
    caption="What the theory expects of the paper’s experiment on rotifers, for two compounds "
    "whose strengths we have assumed. Fertility is taken to be in proportion to feeding.",
    alt="Growth rate against dose for well-fed and hungry rotifers. Under an effect on "
    "reproduction the two fall together. Under one on survival the hungry fall at a lower dose.",
    setup=_rotifers_axes,
    runs_off=True,
    points=_rotifer_points,
    panels=2,
    controls={
        "food": food_slider([8, 10, 20, 30, 50], 15, "The lower food X"),
        "potency": Slider("Potency of both compounds", [0.5, 0.7, 1.4], 1, log=True),
    },
)
def rotifers(fewer: Axes, shorter: Axes, food: float, potency: float) -> dict[str, str]:
    readouts = {}
    for name, density, colour in (("well fed", np.inf, style.BLUE), ("hungry", food, style.RED)):
        curves = _rotifer_rates(density, potency)
        for ax, panel, (*rates, blank, dosed) in zip((fewer, shorter), "ab", curves, strict=True):
            ax.plot(_DOSES, rates, color=colour)
            style.label(ax, 0.1, rates[0], name, colour, (4, 2))
            loss = f"{1 - dosed / blank:.0%} of r lost" if dosed >= 0 else "dying out"
            readouts[f"({panel}) Dose 1, {name}"] = loss
    return dict(sorted(readouts.items()))


@lru_cache
def _against_food(mode: str, remaining: float) -> tuple[Array, Array]:
    """Blank and stressed r at the same foods, as shares of the blank's maximum."""
    food, stressed = growth_curve(stressed_animal(mode, remaining))
    blank = np.asarray(demography.growth_rate(ROUNDED, food))
    return blank / blank[-1], stressed / blank[-1]


def _six_modes_axes(ax: Axes) -> None:
    _against_blank(ax)
    style.legend(ax, LOOKS, columns=3)


@live_figure(
    "kooijman-12",
    kind="Reproduced",
    source="Kooijman & Metz (1984), Fig. 12",
    caption="Six modes of action in Daphnia magna. Food falls from right to left. All doses take "
    "the same share of r at abundant food, except that for filtering, which is fixed as in the "
    "paper. The read-outs are for the thick curve, and the last is where it crosses zero.",
    alt="Stressed against blank growth rate. Growth and reproduction follow nearly straight "
    "lines. Survival plunges to zero first, then maintenance, then filtering and digestion.",
    setup=_six_modes_axes,
    runs_off=True,
    height=4.3,
    controls={"remaining": REMAINING, "mode": Dropdown("Pick out", LOOKS.keys(), "maintenance")},
)
def six_modes(ax: Axes, remaining: float, mode: str) -> dict[str, str]:
    for name, look in LOOKS.items():
        curve = _against_food(name, remaining)
        ax.plot(*curve, linewidth=3.2 if name == mode else 1.4, **look)
    animal, (blank, stressed) = stressed_animal(mode, remaining), _against_food(mode, remaining)
    ratio = animal.cumulative_young(21, np.inf) / ROUNDED.cumulative_young(21, np.inf)
    return {
        "Young lost in a 21-day test": f"{1 - ratio:.0%}",
        "r at abundant food": per_day(demography.growth_rate(animal, np.inf)),
        "Dies out below a blank of": f"{np.interp(0, stressed, blank):.2f}",
    }
