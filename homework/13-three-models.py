"""Homework for chapter 13, one toxicant and three models."""

from functools import partial
from math import exp, log
from typing import Any

import numpy as np
from scipy.optimize import brentq

from ecolib.book import Function, Number, Part, Problem, problem


@problem
def largest_spill(rng: np.random.Generator) -> Problem:
    r, fish = round(rng.uniform(0.26, 0.4), 2), round(rng.uniform(0.06, 0.14), 2)
    h, hours = round(rng.uniform(0.012, 0.024), 3), int(rng.integers(6, 19))
    days = int(rng.integers(12, 22))
    text = f"""
    Suppose that a reservoir's water fleas obey the logistic model, with $r = {r}$ per day, and have
    settled under fish that take {fish} per day. Cadmium has $h = {h}$ per day per µg/l, and no
    threshold. An accident at a factory would hold the water at one concentration for {hours} hours,
    which is so short that you may ignore all other births and deaths while it lasts. The fishery
    asks that the population be back to 90% of its former size within {days} days of the spill's
    end. The fish feed throughout.
    """

    def level(spared: float) -> float:
        return -log(spared) / (h * hours / 24)

    spared = 1 / (1 + exp((r - fish) * days) / 9)
    slips = {
        "The fish slow the recovery, by taking their rate off r.": level(
            1 / (1 + exp(r * days) / 9)
        ),
        "That is exponential recovery. The logistic model brakes as it fills.": level(
            0.9 * exp(-(r - fish) * days)
        ),
        "A hazard Z for D days spares exp(−ZD), and not 1 − ZD.": (1 - spared) / (h * hours / 24),
        "The toxicity is per day, and the spill's length is in hours.": level(spared) / 24,
    }
    part = Part(
        "spill_allowed",
        Number(level(spared), "µg/l", slips, figures=3),
        points=3,
        text="What is the highest concentration in the spill that would allow this?",
        working=r"""
        The fish draw on the same account as the cadmium, so the population is a logistic one with
        the spare growth $g = r - F$. As a share $x$ of its settled size it obeys
        $dx/dt = gx(1 - x)$, and its odds, $x/(1 - x)$, grow as $e^{gt}$. We run the odds back from
        9 to 1, to find the share that the spill must spare, and set that equal to $e^{-hCD}$. This
        is for numbers. In Figure 13.5 the animals' weight took longer to come back.""",
        code=f"""
        odds = 9 * np.exp(-({r} - {fish}) * {days})
        spared = odds / (1 + odds)
        spill_allowed = -np.log(spared) / ({h} * {hours} / 24)""",
    )
    return Problem("The largest spill", text, [part])


@problem
def both_harms(rng: np.random.Generator) -> Problem:
    h, k = round(rng.uniform(0.01, 0.025), 3), round(rng.uniform(0.08, 0.25), 2)
    text = f"""
    An imaginary metal both kills and stops breeding. At a concentration $C$, in µg/l, it adds a
    hazard of ${h}\\,C$ per day at every age, and multiplies every brood by $e^{{-{k}\\,C}}$.
    """

    def dose(ages: Any, young: Any, kills: float = h, shrinks: float = k, aged: int = 1) -> float:
        harm = kills * np.array(ages) ** aged + shrinks
        return 0 if sum(young) <= 1 else brentq(lambda C: young @ np.exp(-harm * C) - 1, 0, 1000)

    def any_life(draw: Any) -> tuple[list[float], list[float]]:
        n = draw.whole(1, 8)
        return draw.rising(n, draw.number(5, 15), 2, 5), draw.numbers(n, 0.1, draw.choice(1, 30))

    function = Function(
        lambda ages, young: dose(ages, young),
        {
            "one brood of 20 on day 10": ([10], [20]),
            "broods of 5, 10 and 10 on days 8, 12 and 16": ([8, 12, 16], [5, 10, 10]),
            "one brood of 0.5 on day 10": ([10], [0.5]),
        },
        {
            "That counts only the deaths. The broods shrink too.": partial(dose, shrinks=0),
            "That counts only the smaller broods. The metal kills too.": partial(dose, kills=0),
            "A mother must escape the hazard on every day until her brood.": partial(dose, aged=0),
        },
        tolerance=1e-4,
        absolute=1e-4,
        domain=any_life,
        tries=30,
    )
    write = Part(
        "ending_dose",
        function,
        points=3,
        text=r"""
        Write a function that gives the concentration at which the population can only just replace
        itself, right to four decimal places. It is given a list of the `ages` of a female's broods
        in days, and one of the `young` that a newborn can expect from each in clean water, which is
        $l(a)\,m(a)$. The answer is below 100 µg/l. Return 0 if she cannot replace herself even in
        clean water.""",
        starter='''
        def ending_dose(ages, young):
            """Return the extinction dose, in µg/l."""
            ...''',
        working="""
        A population on its way out is uncrowded, and at the extinction dose $r$ is zero, so nothing
        is discounted. We need only the concentration at which $R_0$ is 1. Each brood is multiplied
        by its mother's chance of escaping the metal until then, and by the share of it that is
        left. The sum falls as the concentration rises, so we can halve a range.""",
        code=f"""
        def ending_dose(ages, young):
            low, high = 0, 100
            for _ in range(40):
                C = (low + high) / 2
                left = np.exp(-{h} * C * np.array(ages)) * np.exp(-{k} * C)
                if np.dot(young, left) > 1:
                    low = C
                else:
                    high = C
            return low""",
    )
    ages = (int(rng.integers(7, 11)) + 3 * np.arange(4)).tolist()
    young, fish = rng.integers([4, 8, 8, 6], [9, 15, 15, 12]).tolist(), rng.integers(6, 16) / 100
    among_fish = young * np.exp(-fish * np.array(ages))
    slips = {
        "That leaves out the fish.": dose(ages, young),
        "The fish's rate cannot just come off the dose. This metal does not only kill.": (
            dose(ages, young) - fish / h
        ),
    }
    use = Part(
        "dose_among_fish",
        Number(dose(ages, among_fish), "µg/l", slips, figures=3),
        points=1,
        text=f"""
        In a clean lake without fish, a newborn can expect `{young}` young from her broods
        on days `{ages}`. What is the extinction dose where fish take {fish} per day, of all
        ages alike?""",
        working="""
        The fish are one more hazard, so we thin each brood by the chance that its mother has been
        eaten, and ask again. They have spent part of the account before the metal arrives.""",
        code=f"""
        ages = np.array({ages})
        dose_among_fish = ending_dose(ages, {young} * np.exp(-{fish} * ages))""",
    )
    return Problem("A metal that does both", text, [write, use])


@problem
def sieved_ponds(rng: np.random.Generator) -> Problem | None:
    step, loss = round(rng.uniform(0.6, 2.5), 1), int(rng.choice([20, 25, 30]))
    levels, sizes = (step * np.array([0, 1, 2, 4, 8])).round(1), np.arange(1, 5)
    age, hazard = np.arange(70), 0.05 + rng.uniform(0.018, 0.028) / step * levels
    length, alive = 4.3 - 3.5 * np.exp(-0.12 * age), np.exp(-np.outer(hazard, age))
    biomass = np.log(alive @ (0.4 * length**2 * (length > 2.5)))  # equation 13.2, but for a factor
    mix = alive * (biomass / (alive @ length))[:, None]
    counts = rng.poisson(rng.uniform(900, 2000) * mix @ (np.rint(length)[:, None] == sizes))
    text = """
    The water fleas in five similar ponds have settled under different concentrations of cadmium, in
    µg/l. The same volume of each is poured through sieves. The simulated table `sieve_counts` has
    the numbers of animals in four classes, whose lengths you may take to be 1, 2, 3 and 4 mm.
    """
    lost = [1 - counts @ sizes**power / (counts[0] @ sizes**power) for power in (3, 1, 0)]
    if min(np.diff(lost[0])) <= 0 or min(np.diff(lost[1])) <= 0 or min(np.diff(lost[2][1:])) <= 0:
        return None
    weight, by_length, by_number = (np.interp(loss / 100, share, levels) for share in lost)
    if lost[2][-1] < loss / 100 or lost[2][1] > loss / 100:
        return None
    slips = {
        "That is for the sum of the lengths. Weight goes as the cube of length.": by_length,
        "That is for the number of animals. The missing ones are the largest.": by_number,
    }
    part = Part(
        "dose_for_weight",
        Number(weight, "µg/l", slips, figures=3),
        points=3,
        text=f"""
        At what concentration has {loss}% of the clean pond's *weight* of water fleas been lost?
        Join the ponds' weights by straight lines, on a plain scale of concentration.""",
        working="""
        An animal's weight goes as the cube of her length, so one of 4 mm counts for 64 of 1 mm. We
        add up each pond, and read between the two that lie on either side of the loss. Put a power
        of 0 in place of the 3, and you will see how much more cadmium a count of heads would allow.
        A steady hazard takes the old, and the young that fill their places weigh little.""",
        code=f"""
        counts = sieve_counts[["1 mm", "2 mm", "3 mm", "4 mm"]].to_numpy()
        weight = counts @ np.array([1, 2, 3, 4]) ** 3
        lost = 1 - weight / weight[0]
        dose_for_weight = np.interp({loss / 100}, lost, sieve_counts["concentration"])""",
    )
    table = {"concentration": levels} | {f"{size} mm": counts[:, size - 1] for size in sizes}
    return Problem("What the fish would notice", text, [part], {"sieve_counts": table})
