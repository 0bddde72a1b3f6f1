"""Homework for chapter 15, exposure that comes and goes."""

from functools import partial
from math import exp
from typing import Any

import numpy as np

from ecolib.book import Function, Number, Part, Problem, problem


@problem
def second_pulse(rng: np.random.Generator) -> Problem | None:
    k, median = round(rng.uniform(0.25, 0.7), 2), round(rng.uniform(8, 25), 1)
    shape, gap = round(rng.uniform(3, 6), 1), int(rng.integers(1, 4))
    first = round(median * rng.uniform(0.75, 1) / (1 - exp(-k)))
    second = round(median * rng.uniform(0.85, 1.15) / (1 - exp(-2 * k)))
    text = f"""
    Suppose that a shrimp follows individual tolerance, with $k = {k}$ per day, $m = {median}$
    µmol/l and $s = {shape}$, and no background deaths. Spray drift holds a clean stream at {first}
    µmol/l for one day. After {gap * 24} hours of clean water, run-off holds it at {second} µmol/l
    for two days.
    """

    def spared(damage: float) -> float:
        return 1 / (1 + (damage / median) ** shape)

    peak, fresh = first * (1 - exp(-k)), second * (1 - exp(-2 * k))
    higher = fresh + peak * exp(-k * (gap + 2))
    killed = 100 * (1 - spared(higher) / spared(peak))
    slips = {
        "Some damage is left from the first pulse.": 100 * (1 - spared(fresh) / spared(peak)),
        "The survivors are the tough ones, and not a fresh sample.": 100 * (1 - spared(higher)),
        "That is a percentage of all the shrimps. Ask it of the survivors.": killed * spared(peak),
        "The old damage goes on fading during the second pulse.": (
            100 * (1 - spared(fresh + peak * exp(-k * gap)) / spared(peak))
        ),
    }
    if fresh < 1.05 * peak:
        return None
    part = Part(
        "second_toll",
        Number(killed, "%", slips, figures=3, words="dead"),
        points=3,
        text="What percentage of the shrimps that survived the drift does the run-off kill?",
        working="""
        We follow the damage through three stretches, in each of which it closes a share of its gap
        to the water. The first peak takes every shrimp whose threshold lies below it. The second
        is higher, and takes those whose thresholds lie between the two. Equation 15.5 gives the
        share alive after each, and the ratio is the share of the survivors that come through.""",
        code=f"""
        damage, alive = 0, []
        for water, days in [({first}, 1), (0, {gap}), ({second}, 2)]:
            damage = water + (damage - water) * np.exp(-{k} * days)
            alive.append(1 / (1 + (damage / {median}) ** {shape}))
        second_toll = 100 * (1 - alive[2] / alive[0])""",
    )
    return Problem("Drift, and then run-off", text, [part])


@problem
def season_margin(rng: np.random.Generator) -> Problem:
    k, median = round(rng.uniform(0.2, 0.8), 2), round(rng.uniform(8, 25), 1)
    shape = round(rng.uniform(2.5, 7), 1)
    text = f"""
    Suppose that a mayfly nymph follows individual tolerance, with $k = {k}$ per day,
    $m = {median}$ µmol/l and $s = {shape}$. She starts unharmed, and dies of nothing else.
    """

    def margin(
        water: Any, share: float, kept: float = exp(-k), pick: Any = max, power: float = 1 / shape
    ) -> float:
        damage = [0.0]
        for level in water:
            damage.append(level + (damage[-1] - level) * kept)
        return median * (share / (1 - share)) ** power / pick(damage)

    def any_season(draw: Any) -> tuple[list[float], float] | None:
        water = draw.numbers(draw.whole(1, 20), 0, 5)
        return (water, draw.number(0.01, 0.9)) if any(water) else None

    function = Function(
        lambda water, share: margin(water, share),
        {
            "one day at 1 µmol/l, and half killed": ([1], 0.5),
            "two days at 2 µmol/l and two clean, and a tenth killed": ([2, 2, 0, 0], 0.1),
        },
        {
            "That uses the peak in the water. Damage lags behind it.": partial(margin, kept=0),
            "A day closes the share 1 − exp(−k) of the gap, and not k.": partial(
                margin, kept=1 - k
            ),
            "The dead stay dead. Use the greatest damage, and not the last.": partial(
                margin, pick=lambda damage: damage[-1]
            ),
            "The odds go as damage to the power s, so undo that with 1/s.": partial(
                margin, power=shape
            ),
        },
        tolerance=1e-4,
        domain=any_season,
        tries=30,
    )
    write = Part(
        "profile_margin",
        function,
        points=3,
        text="""
        Write a function that gives the margin of safety: the factor on a whole profile that would
        kill a given `share` of the nymphs, between 0 and 1. The list `water` has a concentration
        for each day, in µmol/l, which holds steady all through that day. They are not all zero.
        Follow the damage exactly, and not by small steps.""",
        starter='''
        def profile_margin(water, share):
            """Return the factor on the profile that kills this share."""
            ...''',
        working="""
        In a day of steady water, damage closes the share $1 - e^{-k}$ of its gap. It moves one way
        all day, so its peak must come at the end of some day. Equation 15.7 needs only that peak.
        """,
        code=f"""
        def profile_margin(water, share):
            damage, peak = 0, 0
            for level in water:
                damage += (level - damage) * (1 - np.exp(-{k}))
                peak = max(peak, damage)
            return {median} / peak * (share / (1 - share)) ** (1 / {shape})""",
    )
    wanted = int(rng.choice([10, 20, 50]))
    every = int(rng.integers(3, 5))
    season = ([1] + [0] * (every - 1)) * 6
    slips = {
        "That is for one spraying. Damage is carried over to the next.": margin([1], 0.1) / wanted,
        "That is for the LP50.": margin(season, 0.5) / wanted,
    }
    use = Part(
        "drift_allowed",
        Number(margin(season, 0.1) / wanted, "µmol/l", slips, figures=3),
        points=1,
        text=f"""
        An orchard is sprayed six times. Each spraying holds the stream at the same concentration
        for one day, and is followed by {every - 1} clean days. How high may that concentration be,
        if the LP10 must be at least {wanted}?""",
        working="""
        Damage is in proportion to the water, so we find the margin for pulses of 1 µmol/l, and see
        how much of it we can give up.""",
        code=f"""
        season = ([1] + [0] * {every - 1}) * 6
        drift_allowed = profile_margin(season, 0.1) / {wanted}""",
    )
    return Problem("A margin for a season", text, [write, use])


@problem
def fast_compound(rng: np.random.Generator) -> Problem | None:
    unit = int(rng.integers(2, 9))
    levels, threshold = unit * np.array([0, 3, 4, 5, 6, 7]), unit * rng.uniform(1.5, 2.4)
    killing, background = rng.uniform(0.07, 0.11) / unit, rng.uniform(0.02, 0.04)
    alive = rng.binomial(100, np.exp(-4 * (background + killing * (levels - threshold).clip(0))))
    spill, hours = unit * int(rng.integers(8, 13)), int(rng.integers(8, 31))
    text = """
    A hundred shrimps are kept at each of six steady concentrations, in µmol/l, and the simulated
    table `shrimp_test` has the numbers alive after four days. They follow stochastic death, with a
    constant background hazard. The compound is so fast that damage is a copy of the water, and all
    five of the exposed groups are above its threshold.
    """
    if alive.min() < 3 or alive[0] > 95:
        return None

    def killed(hazards: np.ndarray, days: float = hours / 24) -> float:
        return 100 - 100 * exp(-days * np.polyval(np.polyfit(levels[1:], hazards, 1), spill))

    total = -np.log(alive / 100) / 4
    extra = total[1:] - total[0]
    slope, height = np.polyfit(levels[1:], extra, 1)
    if not 0.5 * unit < -height / slope < 2.8 * unit or killed(total[1:]) < 1.02 * killed(extra):
        return None
    slips = {
        "That blames the compound for the background deaths too.": killed(total[1:]),
        "The share dead over the days is not a hazard. Take a logarithm.": killed(
            (alive[0] - alive[1:]) / 400
        ),
        "That uses the hazard summed over four days. Make it per day.": killed(4 * extra),
        "That is the summed hazard, H. The share killed is 1 − exp(−H).": (
            100 * hours / 24 * (slope * spill + height)
        ),
    }
    part = Part(
        "spill_toll",
        Number(killed(extra), "%", slips, figures=3, words="dead"),
        points=3,
        text=f"""
        Find each group's hazard, and take off the control's. Fit a straight line to the five extra
        hazards, by least squares with no weights, to estimate $b$ and $z$. Leaving out background
        deaths, what percentage of the shrimps would {hours} hours at {spill} µmol/l kill?""",
        working="""
        When damage keeps up with the water, the hazard is constant, and is minus the logarithm of
        the share alive, over the time. Hazards add, so the control's can be subtracted. What is
        left is the line $b(C - z)$ of equation 15.6, and the spill runs that hazard for its own
        length. If the compound were slower than we were told, so short a spill would kill fewer.
        Only counts on the earlier days could have checked that.""",
        code=f"""
        hazard = -np.log(shrimp_test["alive"].to_numpy() / 100) / 4
        extra = hazard[1:] - hazard[0]
        b, height = np.polyfit(shrimp_test["concentration"][1:], extra, 1)
        z = -height / b
        spill_toll = 100 * (1 - np.exp(-b * ({spill} - z) * {hours} / 24))""",
    )
    table = {"concentration": levels, "alive": alive}
    return Problem("From a four-day test to a spill", text, [part], {"shrimp_test": table})
