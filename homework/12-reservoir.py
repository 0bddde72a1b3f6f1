"""Homework for chapter 12, heat, cold and oxygen."""

from functools import partial
from math import exp, expm1, log
from typing import Any

import numpy as np

from ecolib import mortality
from ecolib.book import Function, Number, Part, Problem, problem


@problem
def heat_wave(rng: np.random.Generator) -> Problem:
    degrees, oxygen = round(rng.uniform(26, 29), 1), round(rng.uniform(0.8, 2.2), 1)
    base, days = round(rng.uniform(0.8, 1.8), 1), int(rng.integers(5, 11))
    start, eats = 10 * int(rng.integers(20, 90)), round(rng.uniform(0.25, 0.4), 2)
    burns, preyed = round(rng.uniform(0.08, 0.12), 2), round(rng.uniform(0.03, 0.06), 2)
    text = f"""
    Suppose that a cubic metre of a bay holds zooplankton with {start} mg of carbon. They have
    $G = {eats}$, $R = {burns}$ and PM $= {preyed}$, all per day, and they assimilate half of what
    they eat. Their base rate of nonpredatory mortality is {base}% a day. For {days} days the water
    stays at {degrees} °C, with {oxygen} mg/l of oxygen, and only their NPM is changed by it.
    """
    rate = float(mortality.daily_rate(base / 100, degrees, oxygen))
    spare = eats / 2 - burns - preyed

    def sunk(npm: float = rate) -> float:
        return npm * start * expm1((spare - npm) * days) / (spare - npm)

    slips = {
        "That keeps the biomass at its first value. It dwindles as they die.": rate * start * days,
        "Heat replaces the base rate, and is not added to it.": sunk(rate + base / 100),
        "Only the oxygen curve's excess over 4% is added.": sunk(rate + 0.04),
        "That leaves out the shortage of oxygen.": sunk(
            float(mortality.temperature_curve(degrees))
        ),
    }
    part = Part(
        "carbon_sunk",
        Number(sunk(), "mg", slips, figures=3),
        points=3,
        text="""
        Follow the report's steps, and let the biomass change smoothly by equation 12.5. How much
        carbon does nonpredatory mortality send to the mud in those days?""",
        working="""
        Above 25 °C equation 12.1 takes the place of the base rate. The oxygen is below the critical
        level, so we add the excess of equation 12.3 over 4%, remembering that it is in per cent.
        The biomass then changes exponentially, at the net rate $g$, and the carbon that sinks is
        NPM times the biomass, added up over the days. It is not the same as the fall in biomass,
        since the animals go on feeding, breathing and being eaten.""",
        code=f"""
        T, oxygen = {degrees}, {oxygen}
        heat = 10 ** (1.121 - 0.261 * T) + 10 ** (0.145 * T - 2.978)
        npm = (heat + 10 ** (1.04 - 0.15 * oxygen) - 4) / 100
        g = {eats} / 2 - npm - {burns} - {preyed}
        carbon_sunk = npm * {start} * (np.exp(g * {days}) - 1) / g""",
    )
    return Problem("A heat wave in the bay", text, [part])


@problem
def midge_clock(rng: np.random.Generator) -> Problem:
    base, clock = round(rng.uniform(0.3, 1.5), 2), int(rng.integers(7, 19))
    none = float(rng.choice([0.1, 0.2, 0.3]))
    text = f"""
    An imaginary midge larva lives in the deep mud, at a steady 8 °C, with a base rate of {base}% a
    day. She follows the report's steps for profundal benthos, with equation 12.4 and a reference
    rate of 4%, and a shortage of oxygen never lowers her rate. But her clock is shorter. Her rate
    becomes 1 per day on the {clock}th day of anoxia in a row, and stays there until a day with
    oxygen. A reading of {none} mg/l or less counts as anoxia for the clock. In equation 12.4, use
    every reading as it stands.
    """

    def rates(
        oxygen: Any, limit: int = clock, reset: int = 1, normal: int = 4, least: float = 0
    ) -> list[float]:
        found, run = [], 0
        for level in oxygen:
            run = run + 1 if level <= none else run * (1 - reset)
            extra = max(10 ** (0.77 - 0.11 * level) - normal, least)
            found.append(1 if run >= limit and level <= none else (base + extra) / 100)
        return found

    def any_summer(draw: Any) -> tuple[list[float]]:
        days: list[float] = []
        for _ in range(draw.whole(1, 3)):
            days += draw.numbers(draw.choice(1, clock - 1, clock, clock + 2), 0, none)
            days += draw.numbers(draw.choice(0, 1, 2), 0, 4, none, 1.5)
        return (days,)

    function = Function(
        lambda oxygen: rates(oxygen),
        {
            "a day at 8 mg/l and a day at 1 mg/l": ([8, 1],),
            f"{clock + 1} days without oxygen": ([0] * (clock + 1),),
            "two spells of anoxia, with a day's breath between": ([0] * (clock - 1) + [3, 0, 0],),
            f"{clock} days at {none} mg/l": ([none] * clock,),
        },
        {
            "Plenty of oxygen adds nothing, and takes nothing off.": partial(rates, least=-np.inf),
            "Only the curve's excess over 4% is added.": partial(rates, normal=0),
            "Your clock runs out a day late.": partial(rates, limit=clock + 1),
            "A day with oxygen sets the clock back to the start.": partial(rates, reset=0),
        },
        tolerance=1e-4,
        domain=any_summer,
        tries=30,
    )
    write = Part(
        "midge_rates",
        function,
        points=3,
        text="""
        Write a function that is given a list of daily readings of `oxygen`, in mg/l, and returns a
        list of her rates on those days, as fractions per day. The day before the first had oxygen.
        """,
        starter='''
        def midge_rates(oxygen):
            """Return a list of the nonpredatory mortality on each day."""
            ...''',
        working="""
        The rate depends on the past as well as on today's reading, so we carry a count of the days
        of anoxia in a row. At 8 °C the base rate stands, and the curve's excess is added to it.""",
        code=f"""
        def midge_rates(oxygen):
            rates, run = [], 0
            for level in oxygen:
                run = run + 1 if level <= {none} else 0
                extra = max(10 ** (0.77 - 0.11 * level) - 4, 0)
                rates.append(1 if run >= {clock} else ({base} + extra) / 100)
            return rates""",
    )
    spell = clock + int(rng.integers(1, 4))
    stirred, breath = spell // 2 + 1, round(rng.uniform(2, 4), 1)
    mixed = [0.0] * (stirred - 1) + [breath] + [0.0] * (spell - stirred)
    slips = {
        "That is without the stirring.": 100 * exp(-sum(rates([0] * spell))),
        "The rates are hazards, so the share alive is exp(−their sum).": 100
        - 100 * sum(rates(mixed)),
    }
    use = Part(
        "alive_if_stirred",
        Number(100 * exp(-sum(rates(mixed))), "%", slips, figures=3, words="alive"),
        points=1,
        text=f"""
        The mud is to have {spell} days at 0 mg/l. The dam's operator stirs the water, which raises
        the oxygen to {breath} mg/l for day {stirred} alone. What percentage of the larvae survive
        the {spell} days? Treat every rate as a hazard.""",
        working="""
        The share that survives is $e$ to the minus the sum of the rates. Try it without the
        stirring, and few are left. One day's oxygen saves little in itself, but it sets the clock
        back. That a single breath wipes the slate clean is only the recipe's rule, and would need
        testing before anyone built a pump on it.""",
        code=f"""
        readings = [0] * {spell}
        readings[{stirred - 1}] = {breath}
        alive_if_stirred = 100 * np.exp(-sum(midge_rates(readings)))""",
    )
    return Problem("A midge with a shorter clock", text, [write, use])


@problem
def oxygen_curve(rng: np.random.Generator) -> Problem | None:
    days, reference = int(rng.integers(4, 8)), int(rng.integers(2, 5))
    oxygen = (np.arange(1, 9) * 0.6 + rng.uniform(-0.2, 0.2, 8)).round(1)
    hazard = 10 ** (rng.uniform(1.2, 1.55) - rng.uniform(0.2, 0.35) * oxygen) / 100
    alive = rng.binomial(200, np.exp(-hazard * days))
    if not 0 < alive.min() <= alive.max() < 198:
        return None
    text = f"""
    The report had few data on how zooplankton die of low oxygen, so you make a curve of your own.
    Eight tanks of 200 water fleas are each held at a steady level of oxygen, in mg/l. The simulated
    table `oxygen_tanks` has the number alive after {days} days.
    """

    def critical(rate: np.ndarray) -> float:
        slope, height = np.polyfit(oxygen, np.log(100 * rate), 1)
        return (log(reference) - height) / slope

    rate = -np.log(alive / 200) / days
    slips = {
        "The share dead over the days is not a hazard. The living dwindle as they die.": critical(
            (1 - alive / 200) / days
        ),
        "That uses the hazard of the whole test. Make it per day.": critical(rate * days),
        "The reference rate is in per cent, and your rates are fractions.": critical(rate / 100),
    }
    level = critical(rate)
    if not 1.5 < level < 4.5 or min(abs(slip / level - 1) for slip in slips.values()) < 0.015:
        return None
    part = Part(
        "own_critical_oxygen",
        Number(level, "mg/l", slips, figures=3),
        points=3,
        text=f"""
        Find the constant hazard in each tank. Fit a curve of the form of equation 12.3, as a
        straight line through the logarithms of the hazards, by least squares with no weights. What
        is the critical level of oxygen, for a reference rate of {reference}% a day?""",
        working=r"""
        A constant hazard leaves the share $e^{-\mathrm{NPM}\,t}$, so a logarithm gives each tank's
        rate. Equation 12.3 is a straight line in $\log_{10}$ of the rate in per cent, and the
        critical level is where our line crosses the reference rate. Animals are already dying above
        that level. It marks only where we have agreed to stop calling their deaths normal.""",
        code=f"""
        per_cent = -100 * np.log(oxygen_tanks["alive"] / 200) / {days}
        slope, height = np.polyfit(oxygen_tanks["oxygen"], np.log10(per_cent), 1)
        own_critical_oxygen = (np.log10({reference}) - height) / slope""",
    )
    table = {"oxygen": oxygen, "alive": alive}
    return Problem("A curve for oxygen", text, [part], {"oxygen_tanks": table})
