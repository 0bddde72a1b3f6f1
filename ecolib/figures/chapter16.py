"""Chapter 16's figures. The points are Jager and others' means for fluoranthene."""

import warnings
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy.optimize import brentq
from scipy.special import stdtrit

from ecolib import data, debtox, fitting, stress
from ecolib.book import Dropdown, Slider, live_figure, style
from ecolib.individual import Animal

#: The colour and the marker of each concentration in the test, in µmol/l.
LOOKS = {
    0: (style.INK, "o"),
    0.213: (style.BLUE, "s"),
    0.426: (style.GREEN, "^"),
    0.853: (style.RED, "D"),
}
_DAYS = np.linspace(0, 21, 64)
_LIKELIHOODS = {"Each count": "counts", "Running totals": "totals"}


@cache
def _test() -> pd.DataFrame:
    rows = data.load("pah").query("pyrene == 0").drop(columns="pyrene")
    return rows.rename(columns={"fluoranthene": "concentration"})


@cache
def fitted(young: str = "counts", rate: float | None = None) -> debtox.BudgetFit:
    """The chapter's fit to fluoranthene under dearer young, with the rate fixed if it is given."""
    fixed = {"rate": rate} if rate else {}
    with warnings.catch_warnings(action="ignore", category=fitting.FitWarning):
        return debtox.fit(_test(), "reproduction", pouch=3, young=young, fixed=fixed)


def measurements(ax: Axes, what: str) -> None:
    """Set up axes for the test's "length" or "young", and plot its means on them."""
    test = _test()
    each = (test["offspring"] / test["alive"]).groupby(test["replicate"]).cumsum()
    seen, top, label = {
        "length": (test["length"], 3.5, "Length (mm)"),
        "young": (each, 100, "Young of a living female"),
    }[what]
    ax.set(xlim=(0, 21.5), ylim=(0, top), xticks=[0, 7, 14, 21], xlabel="Age (days)", ylabel=label)
    for level, (colour, marker) in LOOKS.items():
        mine = test["concentration"] == level
        style.points(ax, test["time"][mine], seen[mine], colour, marker, ms=5)


def key(ax: Axes) -> None:
    """Name the concentrations under these axes."""
    looks = {f"{level:g}": {"color": c, "marker": m} for level, (c, m) in LOOKS.items()}
    looks["0.853 µmol/l"] = looks.pop("0.853")
    style.legend(ax, looks)


_BLANK = Animal.from_observations(3.2, 0.14, 10, birth_length=0.9, maturity_length=2)
_LIVES: dict[str, dict[str, Any]] = {
    "Blank": {"color": style.GREY},
    "Harmed from birth": {"color": style.RED, "linestyle": "--"},
    "As damage builds": {"color": style.BLUE},
}


def _delay_axes(left: Axes, right: Axes) -> None:
    blank = debtox.Model(_BLANK, "growth", 1, 0, 0).life(_DAYS, 0)
    for ax, course, top in ((left, blank.length, 3.5), (right, blank.young, 130)):
        ax.set(xlim=(0, 21), ylim=(0, top), xticks=[0, 7, 14, 21], xlabel="Age (days)")
        ax.plot(_DAYS, course, **_LIVES["Blank"])
    left.set_ylabel("Length (mm)")
    right.set_ylabel("Young so far")
    style.legend(left, _LIVES, columns=1)


@live_figure(
    "building-severity",
    caption="An imaginary poison at twice its threshold. At its full severity from birth, as in "
    "chapter 4, it halves the young of three weeks. There is no brood pouch here. Under "
    "dearer young, the three curves of length are one.",
    alt="Two panels, of length and of young against age. In each, the curve for damage that builds "
    "up begins with the blank's, and later bends towards that of an animal harmed from birth.",
    setup=_delay_axes,
    panels=2,
    height=3.4,
    controls={
        "mode": Dropdown("Mode of action", debtox.MODES[1:], "reproduction"),
        "rate": Slider("Rate k", [0.03, 0.05, 0.1, 0.2, 0.5, 1, 3, 10], 0.1, "per day", log=True),
    },
)
def delay(left: Axes, right: Axes, mode: str, rate: float) -> dict[str, str]:
    harmed, name = stress.calibrate(_BLANK, mode, 0.5, young_by=21), stress.MODES[mode]
    factor = getattr(harmed, name) / getattr(_BLANK, name)
    model = debtox.Model(_BLANK, mode, rate, threshold=1, effect=max(factor, 1 / factor) - 1)
    for label, speed in (("Harmed from birth", 1e6), ("As damage builds", rate)):
        life = replace(model, rate=speed).life(_DAYS, 2)
        left.plot(_DAYS, life.length, **_LIVES[label])
        right.plot(_DAYS, life.young, **_LIVES[label])
    lost = 1 - np.max(life.young) / _BLANK.cumulative_young(21, np.inf)
    return {
        "Damage passes the threshold": f"on day {np.log(2) / rate:.1f}",
        "Young lost by day 21": f"{lost:z.0%}",
    }


def _trade_axes(left: Axes, right: Axes) -> None:
    left.set(xlim=(0, 21.5), ylim=(0, 0.9), xticks=[0, 7, 14, 21], xlabel="Age (days)")
    left.set_ylabel("Damage (µmol/l)")
    measurements(right, "young")
    style.legend(left, {"Threshold z": {"color": style.GREY, "linestyle": "--"}}, columns=1)
    key(right)


@live_figure(
    "rate-or-threshold",
    caption="The rate is held at the value that you choose, and everything else is fitted again. "
    "The points are the means of Jager and others (2010) for fluoranthene.",
    alt="On the left, damage rises at three concentrations, and crosses a level line that marks "
    "the threshold. On the right, the fitted curves of young follow the measured points.",
    setup=_trade_axes,
    panels=2,
    height=3.4,
    controls={
        "rate": Dropdown("Rate k", {f"{k:g} per day": k for k in (0.01, 0.05, 0.1, 1)}, 0.05),
        "young": Dropdown("Young compared as", _LIKELIHOODS),
    },
)
def trade(left: Axes, right: Axes, rate: float, young: str) -> dict[str, str]:
    fit = fitted(young, rate)
    model = fit.model
    left.axhline(model.threshold, color=style.GREY, linestyle="--")
    for level, (colour, _) in LOOKS.items():
        life = model.life(_DAYS, level)
        left.plot(_DAYS, life.damage, color=colour)
        right.plot(_DAYS, life.young, color=colour)
    most = 0.9 * model.life(21, 0).young
    return {
        "Threshold": f"{model.threshold:.3f} µmol/l",
        "EC10": f"{brentq(lambda c: model.life(21, c).young - most, 0, 1, xtol=1e-4):.2f} µmol/l",
        "Log-likelihood lost": f"{fitted(young).log_likelihood - fit.log_likelihood:z.1f}",
    }


_FITS: dict[str, dict[str, Any]] = {
    "Each count": {"color": style.BLUE},
    "Running totals": {"color": style.RED, "linestyle": "--"},
}


def _population_axes(ax: Axes) -> None:
    ax.set(xlim=(0, 0.9), ylim=(-0.1, 0.4), xlabel="Fluoranthene (µmol/l)", ylabel="r (per day)")
    ax.grid(color=style.GREY, alpha=0.2, linewidth=0.6)
    ax.axhline(0, color=style.GREY, linewidth=0.8)
    rates = stress.bioassay_rates(_test())
    style.points(ax, rates.index, rates)
    counted = {"color": style.INK, "marker": "o", "linestyle": "none"}
    style.legend(ax, {**_FITS, "The test's life tables": counted})


@live_figure(
    "test-to-population",
    caption="The growth rate that follows from the fit to fluoranthene, under each likelihood. The "
    "points are worked out from the test's own counts, so they belong to a feeding level of 1.",
    alt="The growth rate is level at low concentrations, and then falls. The two curves agree at "
    "first, and part towards the highest concentration.",
    setup=_population_axes,
    controls={"f": Slider("Feeding level f", [0.75, 0.8, 0.85, 0.9, 0.95, 1], 1)},
)
def population(ax: Axes, f: float) -> dict[str, str]:
    levels, readouts = np.linspace(0, 0.853, 61), {}
    for name, young in _LIKELIHOODS.items():
        model = fitted(young).model
        food = f / (1 - f) / model.animal.affinity if f < 1 else np.inf
        rates = np.asarray(model.growth_rate(levels, food))
        ax.plot(levels, rates, **_FITS[name])
        readouts[name] = f"r from {rates[0]:.2f} to {rates[-1]:z.2f}".replace("-", "−")
    return readouts


_FEMALES, _TESTS, _SHOWN, _TRUTH, _ERROR = 10, 2000, 40, 3.0, 0.1


def _coverage_axes(left: Axes, right: Axes) -> None:
    for ax, title in ((left, "Every row a fresh animal"), (right, "One mean for each female")):
        ax.set(xlim=(0, _SHOWN + 1), ylim=(2.7, 3.3), title=title)
        ax.set(xlabel="Repeat of the test", ylabel="Mean length (mm)")
        ax.axhline(_TRUTH, color=style.INK, linewidth=0.8)
        misses: dict[str, Any] = {"color": style.RED, "linewidth": 3}
        style.legend(ax, {"Holds the truth": {"color": style.SKY}, "Misses": misses})


@live_figure(
    "rows-or-females",
    caption="95% intervals from 40 simulated tests, each of ten grown females whose true mean "
    "length is 3 mm. The ruler has an error of 0.1 mm. The read-outs are from 2,000 such tests.",
    alt="Two panels of forty upright bars. On the left the bars are short, and many miss the line "
    "of the true value. On the right they are longer, and nearly all cross it.",
    setup=_coverage_axes,
    panels=2,
    height=3.4,
    stamp="simulated",
    controls={
        "rows": Slider("Rows for each female m", [1, 2, 3, 5, 10, 20], 10),
        "spread": Slider("Spread among females σ", [0, 0.025, 0.05, 0.075, 0.1], 0.1, "mm"),
    },
)
def coverage(left: Axes, right: Axes, rows: int, spread: float) -> dict[str, str]:
    random, readouts = np.random.default_rng(16), {}
    females = _TRUTH + spread * random.normal(size=(_TESTS, _FEMALES, 1))
    lengths = females + _ERROR * random.normal(size=(_TESTS, _FEMALES, rows))
    samples = {"By rows": lengths.reshape(_TESTS, -1), "By females": lengths.mean(axis=2)}
    for ax, (name, sample) in zip((left, right), samples.items(), strict=True):
        mean, size = sample.mean(axis=1), sample.shape[1]
        half = stdtrit(size - 1, 0.975) * sample.std(axis=1, ddof=1) / np.sqrt(size)
        holds = np.abs(mean - _TRUTH) <= half
        for chosen, colour, width in ((holds, style.SKY, 1.5), (~holds, style.RED, 2.6)):
            i = np.flatnonzero(chosen[:_SHOWN])
            ax.vlines(i + 1, (mean - half)[i], (mean + half)[i], color=colour, linewidth=width)
        readouts[name] = f"{holds.mean():.0%} hold the truth"
    return readouts
