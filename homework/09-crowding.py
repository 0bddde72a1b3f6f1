"""Homework for chapter 9, crowding with a delay."""

from functools import partial
from math import cos, exp, log, pi
from typing import Any

import numpy as np

from ecolib.book import Function, Number, Part, Problem, problem


@problem
def edge_of_cycles(rng: np.random.Generator) -> Problem | None:
    mu, delay = round(rng.uniform(0.86, 0.95), 3), int(rng.integers(4, 10))
    text = rf"""
    Suppose that the water fleas in a tank obey equation 9.3, the model without ages, with a daily
    survival of $\mu = {mu}$ and a delay of {delay} days. The tank is steady. Its keeper plans to
    change to a richer alga, which will raise the young that an uncrowded female has each day,
    $\alpha$, and leave her survival and the delay as they are.
    """

    def fecundity(g: float) -> float:
        return (1 - mu) * exp(g / (1 - mu))

    critical = 2 * cos(pi * delay / (2 * delay + 1))
    if not 0.6 < (most := fecundity(critical)) < 9:
        return None
    slips = {
        "That is R₀, the young of a whole life. Give the young per day.": most / (1 - mu),
        "That is Hutchinson's rule, for continuous time. Use equation 9.5.": fecundity(
            pi / (2 * delay)
        ),
        "That is the critical strength of the correction, g. What α gives it?": critical,
    }
    part = Part(
        "fecundity_at_edge",
        Number(most, "young per day", slips, figures=3),
        points=3,
        text=r"""
        Above what $\alpha$ will the population cycle for ever? Use the exact border of equation
        9.5, and not the approximation that follows it.""",
        working=r"""
        The delay fixes the strongest correction that the population can bear, which is
        $g = 2\cos[\pi\tau/(2\tau + 1)]$. The correction that it has is $(1 - \mu)\ln R_0$. Setting
        the two equal gives $R_0$, and $\alpha$ is that over her mean life of $1/(1 - \mu)$ days.
        Nowhere did we need $k$: how much crowding the animals can stand sets the size of the
        population, but not whether it settles. Better food can make a steady tank swing.""",
        code=f"""
        critical = 2 * np.cos(np.pi * {delay} / (2 * {delay} + 1))
        R0 = np.exp(critical / (1 - {mu}))
        fecundity_at_edge = R0 * (1 - {mu})""",
    )
    return Problem("Too much of a good thing", text, [part])


@problem
def one_day(rng: np.random.Generator) -> Problem | None:
    mu, q = round(rng.uniform(0.88, 0.97), 2), round(rng.uniform(0.001, 0.003), 4)
    c, broods = round(rng.uniform(0.0002, 0.0006), 5), [0] * 4 + rng.integers(3, 12, 3).tolist()
    lengths = [0.7, 1.0, 1.3, 1.6, 1.9, 2.2, 2.5]
    text = rf"""
    An imaginary relative of *Daphnia* obeys model D, but has only seven classes, each a day wide.
    The first four are juveniles. Her lengths in mm are `{lengths}`,
    and her uncrowded fecundities are `{broods}`. She has $\mu = {mu}$, and
    $q = {q}$ and $c = {c:.5f}$ per mm.
    """

    def step(
        counts: Any, remembered: float, sizes: Any = lengths, young: int = 4, late: str = "births"
    ) -> list[float]:
        today = np.dot(sizes, counts)
        on_births = remembered if "births" in late else today
        on_deaths = remembered if "deaths" in late else today
        survival = mu * (1 - c) ** (on_deaths * (np.arange(6) < young))
        return [(1 - q) ** on_births * np.dot(broods, counts), *survival * counts[:-1]]

    function = Function(
        lambda counts, remembered: step(counts, remembered),
        {
            "ten animals in class 7, who remember no crowd": ([0] * 6 + [10], 0),
            "50 in every class, who remember 200 mm": ([50] * 7, 200),
        },
        {
            "Births feel the remembered biomass, and not today's.": partial(step, late=""),
            "Survival feels today's biomass.": partial(step, late="births and deaths"),
            "Model D feels the sum of the lengths, not the number.": partial(step, sizes=[1] * 7),
            "Crowding kills only in the first four classes.": partial(step, young=6),
            "Class 4 is juvenile too, and is crowded on its way to 5.": partial(step, young=3),
        },
        tolerance=1e-4,
        domain=lambda draw: (draw.numbers(7, 0, 300), draw.number(0, 2500)),
        tries=30,
    )
    write = Part(
        "crowded_day",
        function,
        points=3,
        text=r"""
        Write a function that takes the population one day on. It is given a list of today's seven
        `counts`, and the biomass of $\tau$ days ago, `remembered`, in mm. It returns a list of
        tomorrow's seven counts, which need not be whole numbers.""",
        starter='''
        def crowded_day(counts, remembered):
            """Return tomorrow's counts in the seven classes."""
            ...''',
        working="""
        Two densities are at work. The remembered biomass shrinks the broods, and today's, which we
        add up from the lengths, takes its toll of classes 1 to 4. No one outlives class 7.""",
        code=f"""
        def crowded_day(counts, remembered):
            biomass = np.dot({lengths}, counts)
            tomorrow = [(1 - {q}) ** remembered * np.dot({broods}, counts)]
            for i in range(6):
                spared = (1 - {c:.5f}) ** biomass if i < 4 else 1
                tomorrow.append({mu} * spared * counts[i])
            return tomorrow""",
    )
    founders, delay = int(rng.integers(10, 41)), int(rng.integers(2, 5))

    def total(lag: int = delay, days: int = 20) -> float:
        history: list[Any] = [[0, 0, 0, 0, founders, 0, 0]]
        for day in range(days):
            history.append(step(history[-1], np.dot(lengths, history[max(day - lag, 0)])))
        return sum(history[-1])

    slips = {"That has no delay.": total(lag=0), "That is day 19.": total(days=19)}
    if min(abs(slip / total() - 1) for slip in slips.values()) < 0.02:
        return None
    use = Part(
        "crowd_on_day_20",
        Number(total(), "animals", slips, figures=3),
        points=1,
        text=rf"""
        On day 0 a beaker holds {founders} animals, all in class 5. The delay is $\tau = {delay}$
        days, and until day {delay} the females remember the biomass of day 0. How many animals are
        there on day 20?""",
        working="""
        A model with a delay needs its past, so we keep every day's counts, and look back among them
        for the biomass that the mothers remember.""",
        code=f"""
        history = [[0, 0, 0, 0, {founders}, 0, 0]]
        for day in range(20):
            then = history[max(day - {delay}, 0)]
            biomass = np.dot({lengths}, then)
            history.append(crowded_day(history[day], biomass))
        crowd_on_day_20 = sum(history[20])""",
    )
    return Problem("A day in the beaker", text, [write, use])


@problem
def remembered_crowd(rng: np.random.Generator) -> Problem | None:
    lag, q, R0 = int(rng.integers(2, 4)), rng.uniform(0.0012, 0.004), int(rng.integers(40, 121))
    day = np.arange(0, 36, 2)
    swing = 1 - np.exp(-day / 40) * np.cos(2 * pi * day / rng.uniform(36, 44))
    biomass = np.rint((0.05 + 1.5 * swing) / q * rng.lognormal(0, 0.04, 18)).astype(int)
    then = biomass[np.maximum(np.arange(18) - lag, 0)]
    brood = (rng.uniform(16, 26) * (1 - q) ** then * rng.lognormal(0, 0.1, 18)).round(1)
    text = f"""
    Every second day, the biomass in a beaker of water fleas is measured, in mm, and so is the mean
    size of the broods released that day. The table `beaker_broods` has the simulated results.
    Crowding shrinks the broods by the factor $(1 - q)^M$, where $M$ is the biomass {2 * lag} days
    earlier, and it kills no one. An uncrowded female would leave $R_0 = {R0}$ young.
    """
    slope = -np.polyfit(biomass[:-lag], np.log(brood[lag:]), 1)[0]
    prompt = -np.polyfit(biomass, np.log(brood), 1)[0]
    if prompt > 0.95 * slope:
        return None
    slips = {
        "That pairs each brood with the same day's biomass.": log(R0) / prompt,
        "Use natural logarithms both for the broods and for R₀.": log(R0) / slope * log(10),
        "The settled biomass goes with the logarithm of R₀.": R0 / slope,
    }
    part = Part(
        "settled_biomass",
        Number(log(R0) / slope, "mm", slips, figures=3),
        points=3,
        text=f"""
        Fit a straight line, by least squares, to the logarithm of the brood against the biomass
        that it remembers. Fit its height as well as its slope, and leave out the broods from before
        day {2 * lag}. At what biomass would the beaker be at equilibrium? Use equation 9.1, which
        is exact, and not the approximation 9.2.""",
        working=r"""
        The logarithm of a brood is a constant plus $M\ln(1 - q)$, so the line's slope is
        $\ln(1 - q)$. The rows are two days apart, and we must slide one column past the other to
        pair each brood with its crowd. At equilibrium a female just replaces herself,
        $R_0(1 - q)^M = 1$, which is equation 9.1 with $c = 0$. The delay has dropped out of that,
        but we could not have measured $q$ without it.""",
        code=f"""
        remembered = beaker_broods["biomass"].to_numpy()[:-{lag}]
        broods = beaker_broods["brood"].to_numpy()[{lag}:]
        slope, height = np.polyfit(remembered, np.log(broods), 1)
        settled_biomass = -np.log({R0}) / slope""",
    )
    table = {"day": day, "biomass": biomass, "brood": brood}
    return Problem("Broods that remember", text, [part], {"beaker_broods": table})
