"""Answers for chapter 6, the logistic model with a toxicant."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import sympy as sp
from scipy.special import exprel

from ecolib import data, fitting
from ecolib.book import Choice, Expression, Function, Number
from ecolib.logistic import CADMIUM

_last = float(CADMIUM.extinction_concentration())
_light = float(np.min(np.roots([-CADMIUM.K * CADMIUM.h**2 / CADMIUM.r, CADMIUM.K * CADMIUM.h, -8])))
heavy_dose = Number(
    _last - _light,
    "µg/l",
    {
        "That is the lower of the two doses. The parabola passes 8 again on its way down.": _light,
        "That is where deaths peak. Look for where they are 8 a day.": _last / 2,
        "That is the extinction dose, where no one is left to die.": _last,
    },
    tolerance=0.05,
    read_off=True,
)

_lake = replace(CADMIUM, r=0.2, K=5000, threshold=1)
_bare, _warm = replace(_lake, threshold=0), replace(_lake, r=CADMIUM.r)
lake_size = Number(
    _lake.equilibrium(5),
    "animals",
    {
        "You have left out the threshold. Only the cadmium above it counts.": _bare.equilibrium(5),
        "That is the number lost; the question asks how many remain.": _lake.K * _lake.decline(5),
        "That uses the laboratory's r. This pond's is lower.": _warm.equilibrium(5),
    },
)

_survivors = CADMIUM.equilibrium(12)
_wait = CADMIUM.recovery_time(_survivors, 0.95)
_uncrowded = np.log(0.95 * CADMIUM.K / _survivors) / CADMIUM.r
_poisoned = _wait * CADMIUM.r / CADMIUM.net_rate(12)
recovery = Number(
    _wait,
    "days",
    {
        "That is exponential growth. Crowding slows the last part of the climb.": _uncrowded,
        "That is the time to reach 90% of K.": CADMIUM.recovery_time(_survivors, 0.9),
        "The cadmium has gone, so the growth rate is r again, and not r − Z.": _poisoned,
    },
    tolerance=0.02,
)

_r, _K, _Z, _N, _u = sp.symbols("r K Z N u", positive=True)
_growth = _r * _N * (1 - _N / _K) - _Z * _N
_ranges = {_r: (0.3, 0.6), _K: (50, 300), _Z: (0.01, 0.2)}
_toll = _Z * sp.solve(_growth, _N)[0]
(_peak,) = sp.solve(_toll.diff(_Z), _Z)
most_deaths = Expression(
    _toll.subs(_Z, _peak),
    _ranges,
    {
        "That is the hazard at the peak. Put it back into the deaths.": _peak,
        "That is the population at the peak. Multiply it by the hazard there.": _K / 2,
        "By then the population is no longer K: it has been halved.": _peak * _K,
        "That holds for any hazard. Find the Z at which it is greatest.": _toll,
    },
)

(_weakened,) = sp.solve(_r * (1 - _u - _N / _K) - _Z, _N)
(_rescaled,) = sp.solve(_growth.subs(_r, _r * (1 - _u)), _N)
double_harm = Expression(
    _weakened,
    _ranges | {_u: (0.05, 0.3)},
    {
        "You have scaled the crowding term by 1 − u too. Only the first r changes.": _rescaled,
        "That leaves out the deaths. The hazard Z still acts.": _weakened.subs(_Z, 0),
        "That is the share of K that remains; the question asks for a number.": _weakened / _K,
    },
)

_table = data.load("cadmium")
_line = fitting.fit(
    lambda C, K, last: K * (1 - C / last),
    _table["concentration"],
    _table["population"],
    start={"K": 150, "last": 16},
)
_normal = _line.estimates["last"] - 1.96 * _line.standard_errors["last"]
cautious_dose = Number(
    _line.intervals().loc["last", "lower"],
    "µg/l",
    {
        "That is the estimate; the question asks for its lower limit.": _line.estimates["last"],
        "That is the upper limit.": _line.intervals().loc["last", "upper"],
        "That is 1.96 standard errors below. With 8 points, Student's t is wider.": _normal,
    },
)

consultant = Choice(
    "c",
    {
        "The claim is sound: births equal deaths, so the population is unharmed.": (
            "Births equal deaths in any settled population, however small it has become."
        ),
        "The effluent must be stimulating the animals to breed.": (
            "Isolated animals breed less in cadmium. The model raises births with no such effect."
        ),
        "The claim is unsupported: a harmed population would show just these rates.": (
            "More predators or warmer water would give these rates too, so harm is not proved."
        ),
        "With so high a death rate the population must be dying out.": (
            "A high death rate can be sustained for ever, so long as Z stays below r."
        ),
        "The extra births prove that the effluent has thinned the population.": (
            "Any added death would raise the births, and so would warmer water."
        ),
    },
)


def _stepper(
    excess: Callable[[float, float], float] = lambda level, threshold: max(level - threshold, 0),
    steps: int = 100,
    crowded: bool = True,
    restart: bool = False,
) -> Callable[..., float]:
    """The function that exercise 6.8 asks for or, given any argument, a slip."""

    def own_population(
        start: float, concentrations: list[float], r: float, K: float, h: float, threshold: float
    ) -> float:
        size = start
        for level in concentrations:
            size, hazard = start if restart else size, h * excess(level, threshold)
            for _ in range(steps):
                size += size * (r * (1 - crowded * size / K) - hazard) / steps
        return size

    return own_population


def _exactly(
    start: float, concentrations: list[float], r: float, K: float, h: float, threshold: float
) -> float:
    for level in concentrations:
        rate = r - h * max(level - threshold, 0)
        start = start * np.exp(rate) / (1 + r * start / K * exprel(rate))
    return float(start)


def _any_pond(draw: Any) -> tuple[Any, ...]:
    K, threshold = draw.number(20, 1000), draw.number(0, 10)
    start = draw.choice(draw.number(0, K), draw.number(0, 3 * K, K), draw.number(0, 2))
    water = draw.numbers(draw.whole(0, 30), 0, 40, threshold)
    return start, water, draw.number(0.02, 1), K, draw.number(0, 0.05), threshold


own_population = Function(
    _stepper(),
    cases={
        "a full, clean pond of 147 animals": (147, [0, 0], 0.29, 147, 0.018, 0),
        "10 animals and 5 clean days": (10, [0] * 5, 0.29, 147, 0.018, 0),
        "a full pond and 3 days at 12 µg/l": (147, [12] * 3, 0.29, 147, 0.018, 0),
        "2 days at 1 µg/l, under a threshold of 4": (147, [1, 1], 0.29, 147, 0.018, 4),
        "2 days at 10 µg/l, over a threshold of 4": (147, [10, 10], 0.29, 147, 0.018, 4),
        "a spill on the second of 4 days": (60, [0, 40, 0, 0], 0.4, 200, 0.02, 2),
        "an empty pond": (0, [0, 5], 0.29, 147, 0.018, 0),
        "a month of changing water": (
            300,
            np.random.default_rng(6).integers(0, 15, 30),
            0.2,
            500,
            0.015,
            3,
        ),
        "300 animals in a clean pond that holds 147, for 2 days": (
            300,
            [0, 0],
            0.29,
            147,
            0.018,
            0,
        ),
    },
    slips={
        "Have you left out the crowding, 1 − N/K?": _stepper(crowded=False),
        "A whole day is too long a step. Take 100 in each.": _stepper(steps=1),
        "Each day should begin where the last one ended.": _stepper(restart=True),
        "Below the threshold your hazard is negative. It should be zero.": _stepper(
            lambda level, threshold: level - threshold
        ),
        "Have you left out the threshold?": _stepper(lambda level, _: level),
        "Only the excess over the threshold counts, and not the whole concentration.": _stepper(
            lambda level, threshold: level * (level > threshold)
        ),
        "Do you hold N at K? A pond that starts above K falls to it by degrees.": (
            lambda start, water, r, K, *rest: _stepper()(min(start, K), water, r, K, *rest)
        ),
    },
    tolerance=0.005,  # which admits the exact solution too
    domain=_any_pond,
    also_right=[_exactly],
)

_eight_weeks = partial(own_population.answer, CADMIUM.K, r=CADMIUM.r, K=CADMIUM.K, h=CADMIUM.h)
_releases = ([0] * 6 + [28]) * 8
weekly_release = Number(
    _eight_weeks(_releases, threshold=4),
    "animals",
    {
        "That is for a steady 4 µg/l.": _eight_weeks([4] * 56, threshold=4),
        "That leaves out the threshold.": _eight_weeks(_releases, threshold=0),
        "That is after one week. The pond never quite refills.": _eight_weeks(
            _releases[:7], threshold=4
        ),
        "That is just before a release. The week ends with one.": _eight_weeks(
            _releases[:-1], threshold=4
        ),
    },
)
