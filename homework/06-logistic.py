"""Homework for chapter 6, the logistic model with a toxicant."""

from functools import partial
from math import log

import numpy as np
from scipy.optimize import brentq, curve_fit

from ecolib.book import Function, Number, Part, Problem, problem


@problem
def worse_leak(rng: np.random.Generator) -> Problem:
    K, leak = 10 * int(rng.integers(20, 90)), round(rng.uniform(2, 8), 1)
    size, clean = round(K * rng.uniform(0.45, 0.75)), round(rng.uniform(0.05, 0.12), 3)
    dosed = round(clean + rng.uniform(0.18, 0.45) * (1 - size / K), 3)
    worse = round(leak / (1 - size / K) * rng.uniform(1.3, 2.2), 1)
    text = f"""
    Suppose that a clean pond holds {K} water fleas to the litre, with a birth rate of {clean} per
    animal per day. A leak brings a metal to {leak} µg/l. The population settles at {size} to the
    litre, and its birth rate is then {dosed}. It obeys equation 6.2, the metal has no threshold and
    only kills, and crowding acts on births alone. Now the leak worsens, to a steady {worse} µg/l.
    """
    r = (dosed - clean) / (1 - size / K)
    Z = (dosed - clean) * worse / leak

    def wait(start: float = size, scale: float = 1) -> float:
        g = scale * (r - Z)
        crowd = scale * r / (g * K)
        return log((1 / start - crowd) / (10 / size - crowd)) / g

    slips = {
        "That is a steady decline at r − Z. Crowding speeds the first part.": log(10) / (Z - r),
        "That counts the deaths, and leaves out the births that replace some.": log(10) / Z,
        "The population starts from its poisoned size, and not from K.": wait(start=K),
        "The hazard is the rise in the birth rate, and not the whole of it.": wait(
            scale=dosed / (dosed - clean)
        ),
    }
    part = Part(
        "days_to_a_tenth",
        Number(wait(), "days", slips, figures=3),
        points=3,
        text=f"How long does the population take to fall from {size} to a tenth of that?",
        working="""
        In a settled population the births have risen by exactly the hazard, so the two birth rates
        give $Z$, and with it the toxicity $h$. The share of the animals that was lost is $Z/r$, by
        equation 6.4, and that gives $r$. The new hazard is above $r$, so $g = r - Z$ is negative
        and no equilibrium is left but the empty pond. We search equation 6.5 for the day.""",
        code=f"""
        from scipy.optimize import brentq

        K, start, Z = {K}, {size}, {dosed} - {clean}
        h, r = Z / {leak}, Z / (1 - start / K)
        g = r - h * {worse}


        def size_on(t):
            grown = np.exp(g * t)
            return K * g * start * grown / (K * g + start * r * (grown - 1))


        days_to_a_tenth = brentq(lambda t: size_on(t) - start / 10, 0, 200)""",
    )
    return Problem("A leak gets worse", text, [part])


@problem
def three_grazers(rng: np.random.Generator) -> Problem | None:
    r = rng.uniform([0.25, 0.14, 0.04], [0.4, 0.22, 0.08]).round(2)
    K = 10 * rng.integers([20, 10, 4], [60, 30, 10])
    h = rng.uniform([0.008, 0.012, 0.012], [0.014, 0.02, 0.02]).round(3)
    threshold = rng.uniform([2, 0.5, 0.5], [4, 2, 2]).round(1)
    names = ["A water flea", "A copepod", "A snail"]
    rows = "\n    ".join(
        f"| {name} | {r[i]} | {K[i]} | {h[i]} | {threshold[i]} |" for i, name in enumerate(names)
    )
    text = f"""
    Three grazers share an imaginary pond. They eat different foods, so each obeys equations 6.1
    and 6.2 by itself, with these values.

    | Species | $r$ (per day) | $K$ (animals) | $h$ (per day per µg/l) | $C_0$ (µg/l) |
    |---|---|---|---|---|
    {rows}
    """

    def left(
        concentration: float, least: float = 0, fewest: float = 0, safe: int = 1, step: bool = False
    ) -> float:
        excess = np.maximum(concentration - safe * threshold, least)
        excess = concentration * (excess > 0) if step else excess
        return np.maximum(K * (1 - h * excess / r), fewest).sum()

    function = Function(
        lambda concentration: left(concentration),
        {f"{level} µg/l": (level,) for level in (0, 1.5, 5, 12, 80)},
        {
            "Below its threshold a species has no hazard, and not a negative one.": partial(
                left, least=-np.inf
            ),
            "A species past its extinction dose has no animals, and not fewer than none.": partial(
                left, fewest=-np.inf
            ),
            "Have you left out the thresholds?": partial(left, safe=0),
            "Only the excess over the threshold counts.": partial(left, step=True),
        },
        tolerance=1e-4,
        domain=lambda draw: (draw.number(0, draw.choice(5, 20, 60)),),
        tries=30,
    )
    write = Part(
        "grazers_left",
        function,
        points=3,
        text="""
        Write a function that gives the number of animals, of all three species together, once the
        pond has settled at a steady `concentration` in µg/l. Do not round it.""",
        starter='''
        def grazers_left(concentration):
            """Return the settled number of animals, of all three species."""
            ...''',
        working="""
        Each species settles at $K(1 - Z/r)$. That formula needs a floor in two places. The hazard
        is zero below the threshold, and the population is zero beyond the extinction dose.""",
        code=f"""
        def grazers_left(concentration):
            r, K = np.array({r.tolist()}), np.array({K.tolist()})
            h = np.array({h.tolist()})
            Z = h * np.maximum(concentration - np.array({threshold.tolist()}), 0)
            return np.maximum(K * (1 - Z / r), 0).sum()""",
    )
    loss = int(rng.integers(35, 66))

    def dose(kept: float = 1 - loss / 100, fewest: float = 0) -> float:
        return brentq(lambda level: left(level, fewest=fewest) - kept * K.sum(), 0, 80)

    if threshold[2] + r[2] / h[2] > 0.75 * dose():  # the snail should be long gone
        return None
    slips = {"That lets a lost species go below zero.": dose(fewest=-np.inf)}
    use = Part(
        "dose_for_grazers",
        Number(dose(), "µg/l", slips, figures=3),
        points=1,
        text=f"What concentration takes away {loss}% of the animals that the clean pond holds?",
        working="""
        The total only falls as the concentration rises, so we can search for the one that leaves
        the rest. Then work out the snail's extinction dose. The slowest breeder is gone well
        before this, and a count of all the animals together would not have told you.""",
        code=f"""
        from scipy.optimize import brentq

        wanted = (1 - {loss} / 100) * grazers_left(0)
        dose_for_grazers = brentq(lambda C: grazers_left(C) - wanted, 0, 80)""",
    )
    return Problem("Three grazers", text, [write, use])


@problem
def filling_beakers(rng: np.random.Generator) -> Problem | None:
    start, top = int(rng.integers(5, 11)), int(rng.integers(4, 21))
    day, level = np.tile(np.arange(3, 25, 3), 3), np.repeat([0, top / 2, top], 8)

    def path(_: object, r: float, K: float, h: float) -> np.ndarray:
        g = r - h * level
        return 1 / (r / (g * K) + (1 / start - r / (g * K)) * np.exp(-g * day))

    r = rng.uniform(0.25, 0.38)
    truth = r, rng.uniform(120, 300), r * rng.uniform(0.55, 0.7) / top
    count = np.rint(path(day, *truth) * rng.lognormal(0, 0.06, 24)).astype(int)
    text = f"""
    Three beakers are each started on day 0 with exactly {start} water fleas, and are kept at
    different concentrations of a metal, in µg/l. The table `filling_counts` has simulated counts.
    The experiment had to stop before the poisoned populations had settled. Take it that the metal
    has no threshold.
    """
    r, _, h = curve_fit(path, day, count, truth, xtol=1e-12, ftol=1e-12)[0]
    slope, intercept = np.polyfit(level[day == 24], count[day == 24], 1)
    if -intercept / slope > 0.95 * r / h:
        return None
    slips = {
        "That treats the last counts as equilibria. Fit the whole path.": -intercept / slope,
        "That is the toxicity, h. At what concentration does the hazard reach r?": h,
        "That is where the deaths peak, halfway to extinction.": r / h / 2,
    }
    part = Part(
        "dose_that_ends_it",
        Number(r / h, "µg/l", slips, figures=3),
        points=3,
        text=f"""
        Fit equation 6.5 to all 24 counts at once, with one $r$, one $K$ and one $h$, and with $N_0$
        held at {start}. Use least squares on the counts themselves, with no weights. What
        extinction dose do your estimates give?""",
        working="""
        Each beaker has its own $g = r - hC$, so the model needs both columns, and we hand it the
        whole table. The clean beaker does most to fix $r$ and $K$, and the slower climb of the
        others fixes $h$. Equation 6.3 then gives $r/h$. It lies beyond every concentration that
        was tested, so it leans on the hazard's rising in a straight line.""",
        code=f"""
        from ecolib import fitting


        def filling(table, r, K, h):
            g = r - h * table["concentration"]
            grown = np.exp(g * table["day"])
            return K * g * {start} * grown / (K * g + {start} * r * (grown - 1))


        guess = {{"r": 0.3, "K": 200, "h": 0.005}}
        fit = fitting.fit(filling, filling_counts, filling_counts["count"], guess)
        dose_that_ends_it = fit.estimates["r"] / fit.estimates["h"]""",
    )
    table = {"concentration": level, "day": day, "count": count}
    return Problem("Beakers that are still filling", text, [part], {"filling_counts": table})
