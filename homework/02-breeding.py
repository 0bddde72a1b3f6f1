"""Homework for chapter 2, maturing, breeding and starving."""

from functools import partial
from math import exp
from typing import Any

import numpy as np

from ecolib.book import Function, Number, Part, Problem, problem


@problem
def first_eggs(rng: np.random.Generator) -> Problem:
    maximum, mature = round(rng.uniform(5.6, 6.8), 1), round(rng.uniform(2.2, 2.7), 1)
    gamma, greatest = round(rng.uniform(0.12, 0.19), 3), int(rng.integers(22, 36))
    onset = round(rng.uniform(5, 11), 1)
    text = rf"""
    Suppose that a clone has $L_m = {maximum}$ mm, $L_J = {mature}$ mm, $L_b = 0.8$ mm,
    $\gamma = {gamma}$ per day and $R_m = {greatest}$ young a day. You rear some newborns in a
    lake's water, whose food is steady but unknown. They mature at {onset} days old.
    """
    lag = exp(-gamma * onset)
    f = (mature - 0.8 * lag) / (1 - lag) / maximum
    slips = {
        "That is her fertility on the day that she matures. She has more growing to do.": (
            greatest * f * (mature / maximum) ** 2
        ),
        "Food enters through her surface as well as her feeding: f is cubed.": greatest * f,
        "Her surface goes as f², and each part of it gathers f as much.": greatest * f**2,
        "That is at the breeding threshold, where she would take for ever to mature.": (
            greatest * (mature / maximum) ** 3
        ),
    }
    part = Part(
        "young_when_old",
        Number(greatest * f**3, "young per day", slips, figures=3),
        points=3,
        text="How many young a day will each have in that water, once she has finished growing?",
        working="""
        The age at maturity is a measure of the food. We ask what feeding level brings the growth
        curve to $L_J$ on just that day, which is equation 2.2 read backwards. An old female has the
        length $fL_m$, so by equation 2.1 she has $f^3R_m$ young a day. We never needed the density
        of the algae, or her affinity for them.""",
        code=f"""
        f = sp.Symbol("f")
        length = f * {maximum} - (f * {maximum} - 0.8) * np.exp(-{gamma} * {onset})
        (level,) = sp.solve(length - {mature}, f)
        young_when_old = {greatest} * float(level) ** 3""",
    )
    return Problem("What the first eggs foretell", text, [part])


@problem
def clear_water(rng: np.random.Generator) -> Problem:
    maximum, kappa = round(rng.uniform(5.6, 6.8), 2), round(rng.uniform(0.28, 0.45), 2)
    half = 1000 * int(rng.integers(110, 180))
    text = rf"""
    The spring bloom has ended, and the food in a lake has dropped to a new, steady level. Suppose
    that the water fleas have $L_m = {maximum}$ mm and $\kappa = {kappa}$, and a half-saturation
    density of {half:,} cells/ml. As in chapter 2, an animal in need abandons the κ rule and gives
    her whole intake to upkeep, and starves if even that is too little.
    """

    def fates(
        lengths: list[float], food: float, share: float = kappa, bend: int = 1, twice: int = 0
    ) -> list[int]:
        final = maximum * food / (half + bend * food)
        growing = sum(length < final for length in lengths)
        starving = sum(length > final / share for length in lengths)
        return [growing, len(lengths) - growing - (1 - twice) * starving, starving]

    def any_haul(draw: Any) -> tuple[list[float], float] | None:
        lengths, food = draw.numbers(draw.whole(1, 12), 0.8, 5.5), draw.number(5000, 300_000)
        final = maximum * food / (half + food)
        on_a_line = np.isclose(np.divide.outer(lengths, [final, final / kappa]), 1).any()
        return None if on_a_line else (lengths, food)

    function = Function(
        lambda lengths, food: fates(lengths, food),
        {
            "animals of 0.8, 0.9, 2.1 and 5.5 mm at f = 0.2": ([0.8, 0.9, 2.1, 5.5], half / 4),
            "animals of 2 and 4 mm at half-saturation": ([2, 4], half),
        },
        {
            "An animal who cannot grow need not starve. She can break the κ rule.": partial(
                fates, share=1
            ),
            "The feeding level is ξX/(1 + ξX), and not ξX.": partial(fates, bend=0),
            "Count each animal once. The starving are not holding on.": partial(fates, twice=1),
        },
        domain=any_haul,
        tries=40,
    )
    write = Part(
        "sort_the_haul",
        function,
        points=3,
        text="""
        Write a function that sorts a haul. It is given a list of `lengths` in mm, and the `food` in
        cells/ml. It returns three counts, in this order: the animals that can still grow, those
        that cannot grow but can stay alive, and those that starve. None lies exactly on a border.
        """,
        starter='''
        def sort_the_haul(lengths, food):
            """Return the numbers [growing, holding on, starving]."""
            ...''',
        working=r"""
        The two borders are the curves of Figure 2.4. She grows while she is shorter than $fL_m$,
        the length at which the share $\kappa$ of her intake just pays for her upkeep. Her whole
        intake is $1/\kappa$ times that share, so it will support her up to $fL_m/\kappa$.""",
        code=f"""
        def sort_the_haul(lengths, food):
            final = {maximum} * food / (food + {half})
            counts = [0, 0, 0]
            for length in lengths:
                if length < final:
                    counts[0] += 1
                elif length < final / {kappa}:
                    counts[1] += 1
                else:
                    counts[2] += 1
            return counts""",
    )
    largest = round(rng.uniform(2.6, 4.4), 1)
    f = kappa * largest / maximum
    slips = {
        "That is the food on which she could just grow.": half * largest / (maximum - largest),
        "That is the feeding level times the half-saturation. Divide by 1 − f too.": half * f,
    }
    use = Part(
        "food_after_bloom",
        Number(half * f / (1 - f), "cells/ml", slips, figures=3),
        points=1,
        text=f"""
        Hauls taken during the bloom held animals of all sizes. Now the longest are of
        {largest} mm. If starvation alone has done this, what is the food?""",
        working="""
        The largest survivors stand on the second border, so the food is their survival threshold,
        equation 2.4. In a lake you would have to rule out fish first, for they too take the
        largest.""",
        code=f"""
        f = {kappa} * {largest} / {maximum}
        food_after_bloom = {half} * f / (1 - f)""",
    )
    return Problem("The clear-water phase", text, [write, use])


@problem
def eggs_in_pouches(rng: np.random.Generator) -> Problem | None:
    maximum, mature = round(rng.uniform(5.8, 6.8), 1), round(rng.uniform(2.2, 2.6), 1)
    greatest, gap = int(rng.integers(22, 36)), round(rng.uniform(2.5, 3.5), 1)
    level = rng.uniform(0.52, 0.85)
    length = rng.uniform(0.9, 0.97 * level * maximum, 30).round(2)
    adult = length > mature
    if mature in length or not 10 <= adult.sum() <= 22:
        return None
    eggs = rng.poisson(adult * gap * greatest * level * (length / maximum) ** 2)
    text = f"""
    The table `pouch_counts` is a simulated haul of 30 water fleas from a pond with steady food. It
    has each one's length in mm, and the eggs in her brood pouch. A pouch holds the young that she
    has paid for in {gap} days. The clone has $L_m = {maximum}$ mm, $L_J = {mature}$ mm and
    $R_m = {greatest}$ young a day.
    """
    scale = eggs.sum() / gap / greatest * maximum**2
    f, by_mean = scale / np.sum(length[adult] ** 2), scale / adult.sum() / length[adult].mean() ** 2
    if_grown = (eggs[adult].mean() / gap / greatest) ** (1 / 3)
    if by_mean < 1.015 * f or if_grown > 0.98 * f or not length.max() / maximum < f < 0.95:
        return None
    slips = {
        "That counts the juveniles' surface too. They make no eggs.": scale / np.sum(length**2),
        "Square each length and then add. The square of the mean is too small.": by_mean,
        "A pouch holds the young of several days, and fertility is per day.": f * gap,
        "That takes them all to be full-grown. Use their lengths.": if_grown,
    }
    part = Part(
        "feeding_from_eggs",
        Number(f, "", slips, figures=3),
        points=3,
        text="""
        Estimate the feeding level $f$. Choose it so that equation 2.1, at the lengths in the table,
        predicts the same total of eggs as was counted in the haul.""",
        working="""
        Equation 2.1 gives an adult $R_m fL^2/L_m^2$ young a day, and a juvenile none. So we work
        out the eggs that these adults would carry at $f = 1$, and see what share of them is there.
        We need not know anyone's age, since her length tells us all that her past has done to her.
        """,
        code=f"""
        adults = pouch_counts[pouch_counts["length"] > {mature}]
        at_most = {gap} * {greatest} * (adults["length"] / {maximum}) ** 2
        feeding_from_eggs = adults["eggs"].sum() / at_most.sum()""",
    )
    table = {"length": length, "eggs": eggs}
    return Problem("Counting eggs through her back", text, [part], {"pouch_counts": table})
