"""Homework for chapter 17, when the animals eat down their food."""

from functools import partial
from math import exp

import numpy as np
from scipy.optimize import brentq

from ecolib.book import Function, Number, Part, Problem, problem


@problem
def greener_water(rng: np.random.Generator) -> Problem:
    gamma, d = round(rng.uniform(0.12, 0.19), 2), round(rng.uniform(0.2, 0.35), 2)
    supply, clean = (1000 * rng.integers([600, 110], [1000, 150])).tolist()
    harm, weight = rng.uniform(0.2, 0.7), int(rng.integers(200, 500))
    green = 1000 * round(clean * (1 + 1.2 * harm) / 1000)
    lighter = round(weight * (supply - green) / (supply - clean) / (1 + harm / (1 + d / 3 / gamma)))
    text = rf"""
    Suppose that two like chemostats have a supply of {supply:,} cells/ml, and that the water fleas
    in both die at {d} per day. The clean one settles with {clean:,} cells/ml of food and {weight}
    mm³ of animals to the litre. The other holds a compound that raises maintenance, and does
    nothing else. It settles with {green:,} cells/ml and {lighter} mm³. In clean water the animals
    have $\gamma = {gamma}$ per day.
    """
    eaten = (supply - green) / (supply - clean)

    def severity(food: float = eaten, replacing: float = d / (3 * gamma)) -> float:
        return (food * weight / lighter - 1) * (1 + replacing)

    slips = {
        "The poisoned animals also eat less of the supply.": severity(food=1),
        "Upkeep is not the only cost. The weight that dies must be replaced.": severity(
            replacing=0
        ),
        "By chapter 1, γ is ζ over 3η. Have you lost the 3?": severity(replacing=d / gamma),
        "That is the factor on maintenance, which is 1 + s.": 1 + severity(),
    }
    part = Part(
        "severity_in_vessel",
        Number(severity(), "", slips, figures=3),
        points=3,
        text="By equation 17.5, what is the severity $s$ of the stress on maintenance?",
        working=r"""
        Equation 17.5 says that the weight is in proportion to the food eaten, $X_0 - X_e$, over the
        cost $\zeta + \eta d$. So food eaten over weight measures that cost, and the ratio between
        the vessels is $[\zeta(1 + s) + \eta d]/(\zeta + \eta d)$. We know no price in joules, but
        we need only $\eta/\zeta$, which chapter 1 showed to be $1/(3\gamma)$. The more of the cost
        goes on replacing the dead, the less a stress on upkeep shows in the weight.""",
        code=f"""
        dearer = (({supply} - {green}) / {lighter}) / (({supply} - {clean}) / {weight})
        s, replacing = sp.Symbol("s"), {d} / (3 * {gamma})
        (found,) = sp.solve((1 + s + replacing) / (1 + replacing) - dearer, s)
        severity_in_vessel = float(found)""",
    )
    return Problem("Lighter animals in greener water", text, [part])


@problem
def food_left(rng: np.random.Generator) -> Problem:
    greatest, onset = round(rng.uniform(0.9, 1.6), 2), round(rng.uniform(1, 2.5), 1)
    half, supply = (1000 * rng.integers([15, 150], [40, 400])).tolist()
    text = f"""
    An imaginary rotifer matures at {onset} days old, whatever her food, and from then on has
    ${greatest}\\,f$ young a day. Her half-saturation density is {half:,} cells/ml. She lives in a
    chemostat with a supply of {supply:,} cells/ml, where animals of all ages die at one rate, and
    none of old age. A poison destroys a share of her eggs.
    """

    def food(
        d: float, lost: float, wait: float = onset, most: float = supply, bend: int = 1
    ) -> float:
        f = d * exp(d * wait) / (greatest * (1 - lost))
        return supply if f >= 1 else min(half * f / (1 - bend * f), most)

    def deaths_at(level: float) -> float:
        return brentq(lambda d: d * exp(d * onset) - greatest * level / (level + half), 0, 2)

    function = Function(
        lambda d, lost: food(d, lost),
        {
            "deaths of 0.1 per day, and no poison": (0.1, 0),
            "deaths of 0.1 per day, and half of the eggs lost": (0.1, 0.5),
            "deaths that only twice the supply could make good": (
                round(deaths_at(2 * supply), 3),
                0,
            ),
            "deaths that no food could make good": (0.9, 0.5),
        },
        {
            "Some of her daughters die before they mature.": partial(food, wait=0),
            "The food cannot settle above the supply.": partial(food, most=np.inf),
            "To turn f into a food, run the whole functional response backwards.": partial(
                food, bend=0
            ),
            "Have you left out the poison?": lambda d, lost: food(d, 0),
        },
        tolerance=1e-4,
        domain=lambda draw: (draw.number(0.02, 0.5), draw.number(0, 0.9)),
        tries=30,
    )
    write = Part(
        "resting_food",
        function,
        points=3,
        text="""
        Write a function that gives the food in the vessel at equilibrium, in cells/ml and right to
        five significant figures. The death rate `d` is per day and above zero, and the share of the
        eggs `lost` is at least 0 and less than 1. If the rotifers cannot last, give the food in the
        vessel once they have gone.""",
        starter='''
        def resting_food(d, lost):
            """Return the food at equilibrium, in cells/ml."""
            ...''',
        working="""
        The food settles where a newborn just replaces herself, which is equation 17.2. She matures
        with the chance $e^{-dJ}$, and then lives for $1/d$ days on average. That gives the feeding
        level that she needs, and the functional response gives the food. If even the supply would
        not feed her so well, the vessel empties, and its food rises to the supply.""",
        code=f"""
        def resting_food(d, lost):
            at_most = {greatest} * (1 - lost) * np.exp(-d * {onset}) / d  # R0 at f = 1
            f = 1 / at_most
            if f >= {supply} / ({supply} + {half}):
                return {supply}
            return {half} * f / (1 - f)""",
    )
    d = round(rng.uniform(0.1, 0.25), 2)
    rival = 100 * round(food(d, 0) * rng.uniform(1.4, 3) / 100)

    def bearable(level: float) -> float:
        return 100 - 100 * d * exp(d * onset) * (level + half) / (greatest * level)

    slips = {"That is the loss that she could bear with the vessel to herself.": bearable(supply)}
    use = Part(
        "loss_to_rival",
        Number(bearable(rival), "%", slips, figures=3, words="fewer"),
        points=1,
        text=f"""
        She dies at {d} per day. A rival, whom the poison does not touch, eats the same algae, and
        alone would hold them at {rival:,} cells/ml. Above what percentage of her eggs lost will the
        rival starve her out?""",
        working="""
        The species that leaves less food wins, so we search for the loss at which hers rises to the
        rival's. Alone she could bear far more, because the algae that she left would feed her own
        daughters.""",
        code=f"""
        from scipy.optimize import brentq

        lost = brentq(lambda lost: resting_food({d}, lost) - {rival}, 0, 0.99)
        loss_to_rival = 100 * lost""",
    )
    return Problem("The food that she leaves", text, [write, use])


@problem
def measured_appetite(rng: np.random.Generator) -> Problem:
    half, food = (1000 * rng.integers([125, 125], [160, 170])).tolist()
    volume, renewal = float(rng.choice([0.4, 0.5, 0.6, 0.75])), round(rng.uniform(0.15, 0.3), 2)
    f, count = food / (food + half), int(rng.integers(30, 46))
    length = (6.6 * f - (6.6 * f - 0.8) * np.exp(-0.17 * rng.exponential(3, count))).round(1)
    grazed = 24 * rng.uniform(50_000, 100_000) * f * np.sum(length**2) / (1000 * volume)
    supply = 10_000 * round((food + grazed / renewal) / 10_000)
    text = f"""
    A chemostat of {volume} litres has settled. Its water is renewed at $q = {renewal}$ per day from
    a supply of {supply:,} cells/ml, and {food:,} cells/ml are left in the vessel. You empty it, and
    measure every water flea. The simulated table `vessel_lengths` has their lengths in mm. Their
    half-saturation density is {half:,} cells/ml.
    """
    appetite = renewal * (supply - food) * 1000 * volume / (24 * f * np.sum(length**2))
    slips = {
        "That is per day. The question asks per hour.": 24 * appetite,
        "Square each length and then average. The square of the mean is too small.": (
            appetite * np.mean(length**2) / length.mean() ** 2
        ),
        "That is what they eat at this food. The appetite is their ceiling.": appetite * f,
        "Some of the algae flow out uneaten.": appetite * supply / (supply - food),
        "That takes the vessel to hold a litre.": appetite / volume,
    }
    part = Part(
        "appetite_found",
        Number(appetite, "cells per hour per mm²", slips, figures=3),
        points=3,
        text=r"What is their appetite $\alpha$, in cells an *hour* for each mm²?",
        working=r"""
        In a settled vessel the animals eat just what the water brings in and does not carry out.
        That is $q(X_0 - X_e)$ cells a day for each millilitre, and we multiply by the millilitres.
        Between them they eat $\alpha f$ times the sum of their squared lengths, with $f$ set by the
        food *in the vessel*. This is equation 17.3, read for $\alpha$. We have measured how fast an
        animal feeds without watching one do it.""",
        code=f"""
        eaten = {renewal} * ({supply} - {food}) * {volume} * 1000 / 24  # cells an hour
        f = {food} / ({food} + {half})
        appetite_found = eaten / (f * (vessel_lengths["length"] ** 2).sum())""",
    )
    return Problem("Emptying the vessel", text, [part], {"vessel_lengths": {"length": length}})
