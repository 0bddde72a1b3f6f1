"""Answers for chapter 3, the characteristic equation."""

from typing import Any

import numpy as np
import sympy as sp

from ecolib import demography
from ecolib.book import Choice, Expression, Function, Number
from ecolib.individual import OBSERVED

by_hand = Number(
    demography.growth_rate(OBSERVED, 4e5),
    "per day",
    {"That is for 200,000 cells/ml. Change the food.": demography.growth_rate(OBSERVED, 2e5)},
    read_off=True,
)

_rate = demography.life_table_rate(10, 0.05, 5)
one_brood = Number(
    _rate,
    "per day",
    {
        "That forgets the deaths. Most newborns never breed.": demography.life_table_rate(10, 1, 5),
        "That is per generation; the question asks per day.": 10 * _rate,
        "That is R₀, the young that a newborn can expect.": 0.05 * 5,
        "Use the natural logarithm, and not the one to base 10.": _rate / np.log(10),
    },
)

_ages = np.array([9, 12, 15, 18, 21])
_alive, _young = np.array([0.9, 0.9, 0.8, 0.7, 0.5]), np.array([10, 18, 24, 26, 26])
late_broods = Number(
    demography.life_table_rate(_ages + 3, _alive, _young),
    "per day",
    {
        "That is r without the delay.": demography.life_table_rate(_ages, _alive, _young),
        "That is r with half the young. Give the one with the delay.": (
            demography.life_table_rate(_ages, _alive, _young / 2)
        ),
        "That leaves out the survival, l.": demography.life_table_rate(_ages + 3, 1, _young),
        "That puts all the young at their mean age, but the early ones count for more.": (
            np.log(_alive @ _young) / np.average(_ages + 3, weights=_alive * _young)
        ),
    },
    figures=3,
)

_a, _T, _J = sp.symbols("a T J", positive=True)
_adult_days = sp.integrate(sp.exp(-_a / _T), (_a, _J, sp.oo))
replacement = Expression(
    1 / _adult_days,
    {_T: (6, 20), _J: (1, 5)},
    {
        "That is for an animal that breeds from birth.": 1 / _T,
        "That is for death at the fixed age T. These animals die at random.": 1 / (_T - _J),
        "That is the time that a newborn can expect to spend as an adult.": _adult_days,
        "A longer wait should call for more young. Check the sign of the exponent.": (
            sp.exp(-_J / _T) / _T
        ),
    },
)

_random = demography.constant_fertility_rate(0.05, death_rate=1 / 12)
other_root = Number(
    demography.constant_fertility_rate(0.05, 12),
    "per day",
    {
        "That is the false root. With fewer than one young each, they must decline.": 0,
        "That is for death at random.": _random,
        "That is the approximation 2(R − 1/T), which needs RT to be near 1.": 2 * _random,
        "That is the straight-line approximation, which needs RT to be near 1.": (
            2 * _random / (0.05 * 12)
        ),
    },
    absolute=1e-4,
)

two_clones = Choice(
    "c",
    {
        "The claim is sound: more young in a lifetime means faster growth.": (
            "R₀ says whether a population grows, but not how fast. That depends on timing too."
        ),
        "They will grow equally fast, since 40 in 12 days is the same as 20 in 6.": (
            "Growth compounds. In 12 days the early clone has had two generations."
        ),
        "The early clone will take over, although it has half as many young.": (
            "In 12 days the early clone multiplies by 20 twice, which is 400 against 40."
        ),
        "It depends on which clone starts with more animals.": (
            "A head start changes how long the takeover takes, but not who wins."
        ),
    },
)


def _root(age: list[float], survival: list[float], fertility: list[float]) -> float:
    return float(demography.life_table_rate(age, survival, fertility))


def _at_the_mean_age(age: list[float], survival: list[float], fertility: list[float]) -> float:
    births = np.multiply(survival, fertility)
    return float(np.log(births.sum()) / np.average(age, weights=births))


_random_life = np.random.default_rng(3)


def _any_table(draw: Any) -> tuple[Any, ...] | None:
    """Any life whose r lies between −3 and 3. Some are scaled to put it near either end."""
    size = draw.whole(1, 12)
    age = draw.rising(size, draw.number(0.5, 12), 0.5, 7)
    survival, young = sorted(draw.numbers(size, 0, 1))[::-1], draw.numbers(size, 0, 40)

    def area(r: float) -> float:
        return float(np.exp(-r * np.array(age)) @ np.multiply(survival, young))

    if area(0) and age[0] < 3 and draw.chance(0.7):
        scale = area(draw.number(-2.99, 2.99, 0))
        young = [float(f"{brood / scale:.3g}") for brood in young]
    return (age, survival, young) if area(3) < 1 < area(-3) else None


own_rate = Function(
    _root,
    cases={
        "one brood of 20 on day 6, with no deaths": ([6], [1], [20]),
        "one brood of 20 on day 6, which half live to have": ([6], [0.5], [20]),
        "one brood of 0.25 on day 10": ([10], [1], [0.25]),
        "the chapter's five broods": (_ages, _alive, _young),
        "a female who just replaces herself": ([5, 10], [0.5, 0.25], [1, 2]),
        "one brood of 30 on day 2, with no deaths": ([2], [1], [30]),
        "a table that starts with two counts of no young": ([0, 4, 8], [1, 0.6, 0.1], [0, 0, 3]),
        "30 daily counts": (
            range(1, 31),
            np.cumprod(_random_life.uniform(0.85, 1, 30)).round(3),
            _random_life.poisson(3, 30) * (np.arange(30) > 6),
        ),
    },
    slips={
        "Have you left out survival? Only the living breed, so each term is exp(−ra)·l·m.": (
            lambda age, _, fertility: _root(age, [1] * len(age), fertility)
        ),
        "Can your search go below zero?": lambda *table: max(_root(*table), 0),
        "Your search runs the wrong way. If the sum is above 1, your trial r is too low.": (
            lambda *table: -3 if _root(*table) > 1e-9 else 3
        ),
        "Can your search go above 1?": lambda *table: min(_root(*table), 1),
        "Check the sign of the exponent: late young are discounted by exp(−ra).": (
            lambda *table: -_root(*table)
        ),
        "Is that ln R₀ over the mean age? It is exact only for a single brood.": _at_the_mean_age,
        "Do you add up every brood, or keep only the last?": (
            lambda *table: _root(*(column[-1:] for column in table))
        ),
        "Do you discount by each age, or by its place in the list?": (
            lambda age, *others: _root(list(range(1, len(age) + 1)), *others)
        ),
    },
    tolerance=1e-4,
    absolute=2e-5,
    domain=_any_table,
)

_uneaten = np.array([0.04, 0.012, 0.004, 0.001, 0.0004])
among_fish = Number(
    demography.life_table_rate(_ages, _uneaten, _young),
    "per day",
    {
        "That leaves out the survival, l.": demography.life_table_rate(_ages, 1, _young),
        "That is R₀, the young that a newborn can expect.": _uneaten @ _young,
    },
)

short_experiment = Choice(
    "d",
    {
        "No: with a tenth of the young, he will find about a tenth of r.": (
            "That would be so for R₀. But r counts late young for almost nothing."
        ),
        "No: r cannot be found until the last animal has died.": (
            "The sum needs only the terms that matter, and here those all come early."
        ),
        "Yes, and the same would hold at any food.": (
            "Hungry animals breed late, so by day 14 he would have missed the young that count."
        ),
        "The claim is sound, because these animals are well fed.": (
            "At so high an r, a daughter born on day 14 is discounted to almost nothing."
        ),
    },
)
