"""Homework for chapter 5, poison and hunger together."""

from functools import partial
from math import exp, log

import numpy as np
from scipy.optimize import brentq

from ecolib import demography
from ecolib.book import Function, Number, Part, Problem, problem


@problem
def short_life(rng: np.random.Generator) -> Problem:
    best, eaten = round(rng.uniform(0.4, 0.9), 2), round(rng.uniform(0.05, 0.2), 2)
    dosed = round(best * rng.uniform(0.82, 0.97), 3)
    text = f"""
    An imaginary rotifer breeds at a steady rate from birth, and in the laboratory never dies. Well
    fed, her population grows at {best} per day. A compound that kills every animal at one age, and
    leaves her fertility alone, lowers that to {dosed}. The same concentration reaches a pond, where
    predators take animals of all ages at the rate {eaten} per day.
    """
    death = -log(1 - dosed / best) / dosed

    def needed(age: float) -> float:
        return eaten / (1 - exp(-eaten * age))

    slips = {
        "That leaves out the predators.": 1 / death,
        "The poison kills at one age, and is not a death rate to be added.": eaten + 1 / death,
        "That is the hopeful guess, that the poison takes the same share everywhere.": (
            eaten * best / dosed
        ),
        "To find the age at death, discount at the poisoned population's own rate.": needed(
            death * dosed / best
        ),
    }
    part = Part(
        "fertility_to_last",
        Number(needed(death), "young per day", slips, figures=3),
        points=3,
        text="What fertility must the pond's food allow her, if the population is to stay level?",
        working=r"""
        In the laboratory her fertility is $r_m$, and she keeps the share $1 - e^{-r_cT_c}$ of her
        discounted young. That must be $r_c/r_m$, which gives the age at death, $T_c$. In a level
        population nothing is discounted, and each newborn must have one daughter. Her fertility is
        therefore 1 over the days that she can expect to live, among predators and with no day after
        $T_c$. Without the poison she would need only to match the predators' rate.""",
        code=f"""
        death_age = -np.log(1 - {dosed} / {best}) / {dosed}
        a = sp.Symbol("a")
        days_lived = sp.integrate(sp.exp(-{eaten} * a), (a, 0, death_age))
        fertility_to_last = 1 / float(days_lived)""",
    )
    return Problem("A short life among predators", text, [part])


@problem
def eggs_to_spare(rng: np.random.Generator) -> Problem:
    onset, lifespan = round(rng.uniform(1.5, 4), 1), int(rng.integers(10, 21))
    text = f"""
    An imaginary rotifer matures at {onset} days old, breeds at a steady rate from then on, and dies
    at {lifespan} days unless she is eaten first. Food changes her fertility and nothing else.
    Predators take all ages alike. A compound destroys a fixed share of her eggs.
    """

    def spare(
        blank_rate: float, eaten: float, start: float = onset, end: float = lifespan, low: float = 0
    ) -> float:
        def area(r: float) -> float:
            return (exp(-r * start) - exp(-r * end)) / r

        return max(1 - area(blank_rate) / area(eaten), low)

    function = Function(
        lambda blank_rate, eaten: spare(blank_rate, eaten),
        {
            "a blank rate of 0.4, with predators taking 0.1": (0.4, 0.1),
            "a blank rate of 0.1, with predators taking 0.02": (0.1, 0.02),
            "a blank rate of 0.1, with predators taking 0.3": (0.1, 0.3),
        },
        {
            "She has no young until she matures.": partial(spare, start=0),
            "She has no young after her lifespan.": partial(spare, end=np.inf),
            "A population that is already shrinking has none to spare.": partial(
                spare, low=-np.inf
            ),
            "That is the share of r that can be spared, and not of the eggs.": (
                lambda blank_rate, eaten: max(1 - eaten / blank_rate, 0)
            ),
        },
        tolerance=1e-4,
        absolute=1e-5,
        domain=lambda draw: (draw.number(0.02, 0.7), draw.number(0.01, 0.4)),
        tries=30,
    )
    write = Part(
        "spare_eggs",
        function,
        points=3,
        text="""
        Write a function that gives the largest share of the eggs, between 0 and 1, that can be
        destroyed without making the population shrink. With neither poison nor predators it would
        grow at `blank_rate`, and the predators' death rate is `eaten`. Both are per day, and above
        zero. Return 0 if it has none to spare. Be right to five decimal places.""",
        starter='''
        def spare_eggs(blank_rate, eaten):
            """Return the largest share of the eggs that can be lost."""
            ...''',
        working="""
        As in chapter 5, we read the characteristic equation backwards. The fertility needed for
        a growth rate $r$ is 1 over the integral of $e^{-ra}$ from maturity to death. She *has* the
        fertility needed for the blank's rate. Predators take their rate straight off $r$, so to
        stay level she *needs* that for their rate. The difference is what she can spare.""",
        code=f"""
        def spare_eggs(blank_rate, eaten):
            def needed(r):
                return r / (np.exp(-r * {onset}) - np.exp(-r * {lifespan}))

            return max(1 - needed(eaten) / needed(blank_rate), 0)""",
    )
    loss, eaten = int(rng.integers(25, 66)), round(rng.uniform(0.04, 0.2), 2)
    least = brentq(lambda rate: spare(rate, eaten) - loss / 100, eaten, 2)
    slips = {"That is the rate with the predators' toll taken off.": least - eaten}
    use = Part(
        "least_blank_rate",
        Number(least, "per day", slips, figures=3),
        points=1,
        text=f"""
        A dose destroys {loss}% of the eggs, in a pond where predators take {eaten} per day. Below
        what `blank_rate` does it end the population?""",
        working="""
        We search for the rate at which she has just that share to spare. On better food the dose
        only slows the population, and on worse food it ends it.""",
        code=f"""
        from scipy.optimize import brentq

        least_blank_rate = brentq(
            lambda rate: spare_eggs(rate, {eaten}) - {loss / 100}, {eaten}, 2
        )""",
    )
    return Problem("Eggs to spare", text, [write, use])


@problem
def matched_doses(rng: np.random.Generator) -> Problem | None:
    age, death = np.arange(8, 39, 3), int(rng.choice([14, 17]))
    climb = 1 - 0.65 * np.exp(-0.2 * (age - 8))
    fed = (rng.poisson(10 * rng.uniform(12, 26) * climb) / 10).round(1)
    lean = rng.uniform(1.2, 4) * (age > death - 4) * (1 - 0.75 * np.exp(-0.15 * (age - death + 3)))
    hungry = (rng.poisson(10 * np.maximum(lean, 0)) / 10).round(1)
    text = f"""
    The table `two_rations` has the simulated young per female of clean water fleas on two rations,
    at each age in days. Take the young to be born at exactly those ages. Every female lives to the
    last of them, and breeds no more. One compound would kill every animal just *after* her brood of
    day {death}. A second destroys the same share of every brood, on either ration. Its dose is set
    so that the two compounds leave a well-fed population the same $r$.
    """

    def rate(young: np.ndarray) -> float:
        return float(demography.life_table_rate(age, 1, young))

    early = age <= death
    left = 1 / np.sum(fed * np.exp(-rate(fed * early) * age))
    if hungry[early].sum() < 0.5:
        return None
    eggs, lethal = rate(left * hungry), rate(hungry * early)
    slips = {
        "That is r under the second compound. Take away r under the first.": eggs,
        "That matches the doses on the lifetime young. Match them on r.": (
            rate(hungry * fed[early].sum() / fed.sum()) - lethal
        ),
        "That compares the first compound with the blank, and not with the second.": (
            rate(hungry) - lethal
        ),
    }
    if min(abs(slip / (eggs - lethal) - 1) for slip in slips.values()) < 0.015:
        return None
    part = Part(
        "gap_in_hunger",
        Number(eggs - lethal, "per day", slips, figures=3, words="more"),
        points=3,
        text="""
        By how much is the hungry population's $r$ higher under the second compound than under the
        first? Give the difference between the two rates.""",
        working="""
        We take chapter 5's three steps with a life table. Cutting the well-fed table short gives
        the laboratory's $r$. At that rate the whole table's discounted young add up to a little
        over 1, and the second compound must leave just the share that brings them back to 1. Then
        we give each dose to the hungry animals. The late broods were worth almost nothing to the
        well fed, so the matching loss of eggs is slight. The hungry depend on those broods.""",
        code=f"""
        from ecolib.demography import life_table_rate

        age, fed, hungry = (two_rations[c] for c in ["age", "well_fed", "hungry"])
        alive = 1.0 * (age <= {death})
        in_test = life_table_rate(age, alive, fed)
        left = 1 / (fed * np.exp(-in_test * age)).sum()
        fewer_eggs = life_table_rate(age, 1, left * hungry)
        gap_in_hunger = fewer_eggs - life_table_rate(age, alive, hungry)""",
    )
    table = {"age": age, "well_fed": fed, "hungry": hungry}
    return Problem("Equal in the laboratory", text, [part], {"two_rations": table})
