"""Homework for chapter 3, the characteristic equation."""

from functools import partial
from math import exp, log

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from ecolib import demography
from ecolib.book import Function, Number, Part, Problem, problem


@problem
def nursery(rng: np.random.Generator) -> Problem:
    first, gap = int(rng.integers(7, 12)), int(rng.integers(3, 5))
    ages = first + gap * np.arange(3)
    broods = np.cumsum(rng.integers([6, 3, 1], [14, 9, 6]))
    lasting, doubling = int(rng.integers(55, 86)), round(rng.uniform(4, 12), 1)
    text = f"""
    Suppose that the water fleas in a pond have just three broods, of {broods[0]}, {broods[1]} and
    {broods[2]} young, at {ages[0]}, {ages[1]} and {ages[2]} days old. Of the females who bear one
    brood, {lasting}% live to bear the next. The population has settled to its stable mix of ages,
    and doubles every {doubling} days. Nobody has been able to follow the juveniles.
    """

    def needed(r: float = log(2) / doubling, share: float = lasting / 100) -> float:
        return 100 / np.sum(np.exp(-r * ages) * share ** np.arange(3) * broods)

    slips = {
        "That would only keep the population level. Its young must be discounted.": needed(r=0),
        "A doubling time gives r as ln 2 over it, and not 1 over it.": needed(r=1 / doubling),
        "That lets every mother live to her third brood.": needed(share=1),
        "Later young count for less: the discount is exp(−ra).": needed(r=-log(2) / doubling),
    }
    part = Part(
        "reach_first_brood",
        Number(needed(), "%", slips, figures=3, words="alive"),
        points=3,
        text="What percentage of newborns live to bear their first brood?",
        working=r"""
        The doubling time gives $r$, so the unknown in equation 3.5 is for once the survival. Call
        the share that reaches the first brood $x$. Every $l_a$ is $x$ times the chance of lasting
        from there, so $x$ comes outside the sum, and is 1 over what is left inside. A population
        can grow briskly although most of its young never breed.""",
        code=f"""
        r = np.log(2) / {doubling}
        age, young = np.array({ages.tolist()}), np.array({broods.tolist()})
        onward = np.array([1, {lasting / 100}, {lasting / 100} ** 2])
        reach_first_brood = 100 / np.sum(np.exp(-r * age) * onward * young)""",
    )
    return Problem("The missing juveniles", text, [part])


@problem
def net_haul(rng: np.random.Generator) -> Problem:
    small, large = round(rng.uniform(0.02, 0.07), 3), round(rng.uniform(0.09, 0.2), 3)
    lifespan, onset = int(rng.integers(30, 61)), int(rng.integers(6, 11))
    text = f"""
    In an imaginary lake, fish prefer the larger water fleas. Juveniles die at random at the rate
    {small} per day, and adults at {large} per day. Any who reach {lifespan} days old die then. A
    net takes a fair sample of a population that has its stable age distribution.
    """

    def share(
        r: float, maturity: float, end: float = lifespan, joined: bool = True, among: int = 1
    ) -> float:
        early, late = r + small, r + large
        juveniles = (1 - exp(-early * maturity)) / early
        maturing = exp(-(early if joined else late) * maturity)
        adults = maturing * (1 - exp(-late * (end - maturity))) / late
        return juveniles / (among * juveniles + adults)

    function = Function(
        lambda r, maturity: share(r, maturity),
        {
            "a level population that matures at 10 days": (0, 10),
            "r = 0.3 and maturity at 6 days": (0.3, 6),
            "a level population that matures two days before the end": (0, lifespan - 2),
        },
        {
            "Older animals were born when births were fewer. Weight each age by exp(−ra).": (
                lambda r, maturity: share(0, maturity)
            ),
            "An adult ran the juveniles' risk until she matured.": partial(share, joined=False),
            "No adult outlives the lifespan.": partial(share, end=np.inf),
            "That is juveniles for each adult. Divide by all the animals.": partial(share, among=0),
        },
        tolerance=1e-4,
        domain=lambda draw: (draw.number(0, 0.6), draw.number(2, 25)),
        tries=30,
    )
    write = Part(
        "juvenile_share",
        function,
        points=3,
        text="""
        Write a function that gives the share of the catch that is juvenile, between 0 and 1 and
        right to five decimal places. The population is growing at `r` per day, with all these
        deaths allowed for, and `r` is zero or more. The age at `maturity` is in days, and is less
        than the lifespan.""",
        starter='''
        def juvenile_share(r, maturity):
            """Return the share of the animals that are juveniles."""
            ...''',
        working=r"""
        The animals of age $a$ are in proportion to $e^{-ra}F(a)$. Up to maturity that falls at
        the rate $r$ plus the juveniles' death rate. From there it carries on from the height that
        it has reached, at $r$ plus the adults' rate. We integrate each stretch.""",
        code=f"""
        def juvenile_share(r, maturity):
            early, late = r + {small}, r + {large}
            height = np.exp(-early * maturity)
            juveniles = (1 - height) / early
            adults = height * (1 - np.exp(-late * ({lifespan} - maturity))) / late
            return juveniles / (juveniles + adults)""",
    )
    seen = round(100 * share(rng.uniform(0.06, 0.3), onset), 1)
    rate = brentq(lambda r: share(r, onset) - seen / 100, 0, 2)
    use = Part(
        "rate_from_haul",
        Number(rate, "per day", {"That is the daily factor. Give r.": exp(rate)}, figures=3),
        points=1,
        text=f"The animals mature at {onset} days, and {seen}% of a haul are juvenile. Find $r$.",
        working="""
        The faster a population grows, the younger it is, so only one $r$ fits. We can find it by
        trial, or let `brentq` search between two values. One haul has given a growth rate, but
        only because we knew the death rates: hungrier fish would make the catch younger too.""",
        code=f"""
        from scipy.optimize import brentq

        rate_from_haul = brentq(
            lambda r: juvenile_share(r, {onset}) - {seen} / 100, 0, 1
        )""",
    )
    return Problem("What the net brings up", text, [write, use])


@problem
def eight_females(rng: np.random.Generator) -> Problem:
    gap, onset, brood = int(rng.integers(2, 4)), rng.uniform(6, 12), rng.uniform(5, 22)
    days = np.arange(gap, 25, gap)
    young = np.zeros((len(days), 8))
    for female in range(8):
        births = onset + rng.uniform(0, 2) + 3.2 * np.arange(5)
        sizes = rng.poisson(brood * np.array([0.6, 1, 1.3, 1.4, 1.4]))
        young[:, female] = np.histogram(births, [0, *days], weights=sizes)[0]
    deaths = rng.uniform([3, 5, 12], [6, 11, 22])
    for female, death in zip(rng.permutation(8)[:3], deaths, strict=True):
        young[days > death, female] = np.nan
    table = pd.DataFrame(young, columns=list("ABCDEFGH")).astype("Int64")
    table.insert(0, "day", days)
    text = f"""
    Eight females, A to H, are reared from birth, one to a beaker. Every {gap} days their young are
    counted and removed, and `brood_records` has the simulated counts. A missing value means that
    she was dead by that count, and had left no young since the one before.
    """
    ages, each = days - gap / 2, np.nansum(young, axis=1) / 8
    rate = partial(demography.life_table_rate, survival=1)
    slips = {
        "That dates the young to the day of the count.": rate(days, fertility=each),
        "That averages over the survivors alone. The dead count too, with no young.": rate(
            ages, fertility=np.nanmean(young, axis=1)
        ),
        "That uses the young of all eight. Divide by their number.": rate(ages, fertility=8 * each),
        "That is ln R₀ over the mean age at breeding, which is only rough. Solve equation 3.5.": (
            log(each.sum()) / np.average(ages, weights=each)
        ),
    }
    part = Part(
        "rate_from_records",
        Number(rate(ages, fertility=each), "per day", slips, figures=3),
        points=3,
        text="""
        Make one life table for the eight, and find $r$. Date the young to halfway between the
        count at which they were found and the count before. Take $l$ to be the share alive at the
        count itself, and leave out any young after the last count.""",
        working="""
        At each count, $l$ is the share of the eight who are alive, and $m$ is the mean young of
        those survivors. Their product is just the young found, divided by eight. The trap is to
        take the survivors' mean and forget $l$, which describes a population in which no one
        dies. The last line solves equation 3.5.""",
        code=f"""
        from ecolib import demography

        counts = brood_records.set_index("day")
        alive, young = counts.notna().mean(axis=1), counts.mean(axis=1)
        age = counts.index - {gap} / 2
        rate_from_records = demography.life_table_rate(age, alive, young)""",
    )
    return Problem("Eight beakers", text, [part], {"brood_records": table})
