"""Homework for chapter 1, feeding and von Bertalanffy growth."""

from functools import partial
from math import exp, log

import numpy as np
from scipy.optimize import curve_fit

from ecolib.book import Function, Number, Part, Problem, problem


@problem
def richer_beaker(rng: np.random.Generator) -> Problem:
    maximum, gamma = round(rng.uniform(5.8, 6.8), 1), round(rng.uniform(0.11, 0.2), 3)
    half, lean, rich = (1000 * rng.integers([120, 50, 300], [170, 90, 600])).tolist()
    moved = int(rng.integers(3, 10))
    small, large = maximum * lean / (lean + half), maximum * rich / (rich + half)
    target = round(large * rng.uniform(0.78, 0.93), 1)
    text = rf"""
    Suppose that a clone of water fleas has $L_m = {maximum}$ mm, $\gamma = {gamma}$ per day and
    $L_b = 0.8$ mm, and feeds at half of its ceiling in {half:,} cells/ml. A female is reared from
    birth at {lean:,} cells/ml. At exactly {moved} days old she is moved to {rich:,} cells/ml.
    """
    then = small - (small - 0.8) * exp(-gamma * moved)

    def age(start: float = then, final: float = large) -> float:
        return moved + log((final - start) / (final - target)) / gamma

    slips = {
        "That is the time since the move. The question asks her age.": age() - moved,
        "She is no newborn when she is moved. Start from the length she has then.": age(start=0.8),
        "She had not finished growing on the lean food.": age(start=small),
        "Even the richer food is not abundant. She is heading for f times Lm.": age(final=maximum),
    }
    part = Part(
        "age_at_length",
        Number(age(), "days", slips, figures=3),
        points=3,
        text=f"How old is she when she reaches {target} mm?",
        working=r"""
        The half-saturation density is $1/\xi$, so $f = X/(X + 1/\xi)$ at each food. Equation 1.4
        gives her length on the day of the move. An animal without reserves remembers nothing but
        her length, so she then starts a new curve, with that length in place of $L_b$. The gap to
        her new final length shrinks by $e^{-\gamma t}$, and a logarithm gives the time.""",
        code=f"""
        lean = {maximum} * {lean} / ({lean} + {half})  # her two final lengths
        rich = {maximum} * {rich} / ({rich} + {half})
        at_move = lean - (lean - 0.8) * np.exp(-{gamma} * {moved})
        wait = np.log((rich - at_move) / (rich - {target})) / {gamma}
        age_at_length = {moved} + wait""",
    )
    return Problem("A move to better food", text, [part])


@problem
def algae_order(rng: np.random.Generator) -> Problem:
    maximum, gamma = round(rng.uniform(5.8, 6.8), 1), round(rng.uniform(0.11, 0.2), 3)
    appetite, half = (1000 * rng.integers([55, 120], [95, 170])).tolist()
    text = rf"""
    You must grow enough algae for an experiment. Suppose that your water fleas have
    $L_m = {maximum}$ mm, $\gamma = {gamma}$ per day and $L_b = 0.8$ mm. Their appetite $\alpha$ is
    {appetite:,} cells an *hour* for each mm², and their half-saturation density is {half:,}
    cells/ml. They feed day and night.
    """

    def eaten(
        food: float, days: int, at: float = 0.5, hours: int = 24, power: int = 2, fed: int = 1
    ) -> float:
        f = food / (food + half)
        lengths = f * maximum - (f * maximum - 0.8) * np.exp(-gamma * (np.arange(days) + at))
        return hours * appetite * f**fed * np.sum(lengths**power)

    function = Function(
        lambda food, days: eaten(food, days),
        {"one day at half-saturation": (half, 1), "a week at 400,000 cells/ml": (400_000, 7)},
        {
            "Her appetite is for an hour, and a day has 24.": partial(eaten, hours=1),
            "Take her length at the middle of each day, and not its start.": partial(eaten, at=0),
            "Take her length at the middle of each day, and not its end.": partial(eaten, at=1),
            "She feeds with her surface, which goes as L².": partial(eaten, power=1),
            "The feeding level sets her meals as well as her growth.": partial(eaten, fed=0),
        },
        tolerance=1e-4,
        domain=lambda draw: (draw.number(50_000, 2_000_000), draw.whole(1, 40)),
        tries=30,
    )
    write = Part(
        "cells_eaten",
        function,
        points=3,
        text="""
        Write a function that gives the number of cells that one female eats from birth until she is
        a whole number of `days` old. The `food` is kept steady, at 50,000 cells/ml or more. Take
        her to feed all through each day at the rate for her length at the middle of it: at the age
        of 0.5 days for the first, 1.5 for the second, and so on.""",
        starter='''
        def cells_eaten(food, days):
            """Return the number of cells that she eats."""
            ...''',
        working=r"""
        The food gives $f$, which we need twice. It sets the length that she is growing towards,
        and it is a factor in her feeding rate, $\alpha fL^2$.""",
        code=f"""
        def cells_eaten(food, days):
            f, total = food / (food + {half}), 0
            for day in range(days):
                gap = (f * {maximum} - 0.8) * np.exp(-{gamma} * (day + 0.5))
                total += 24 * {appetite} * f * (f * {maximum} - gap) ** 2
            return total""",
    )
    lean, rich = (1000 * rng.integers([60, 250], [120, 600])).tolist()
    slips = {
        "That compares the meals of two animals of one size. The better fed is larger too.": (
            rich / (rich + half) * (lean + half) / lean
        )
    }
    use = Part(
        "times_the_algae",
        Number(eaten(rich, 21) / eaten(lean, 21), "", slips, figures=3),
        points=1,
        text=f"""
        In her first 21 days, how many times as many cells does a female eat at {rich:,} cells/ml as
        her sister does at {lean:,}?""",
        working="""
        The better-fed sister gathers more with each part of her surface, and soon has much more
        surface. So the gap between their meals is far wider than that between their values of $f$.
        """,
        code=f"times_the_algae = cells_eaten({rich}, 21) / cells_eaten({lean}, 21)",
    )
    return Problem("Ordering the algae", text, [write, use])


@problem
def living_gauge(rng: np.random.Generator) -> Problem:
    half, known, unknown = (1000 * rng.integers([120, 240, 60], [170, 400, 150])).tolist()
    age, in_pond = np.tile(np.arange(0, 16, 2), 2), np.repeat([False, True], 8)

    def curve(_: object, culture: float, pond: float, birth: float, gamma: float) -> np.ndarray:
        final = np.where(in_pond, pond, culture)
        return final - (final - birth) * np.exp(-gamma * age)

    truth = *(6.6 * X / (X + half) for X in (known, unknown)), 0.8, rng.uniform(0.13, 0.19)
    length = rng.normal(curve(age, *truth), 0.05).round(2)
    text = f"""
    Not all the algae in a pond are good to eat, so a water flea is a better gauge of its food than
    a microscope is. Sisters are reared in a culture kept at {known:,} cells/ml, and in the pond's
    water. The table `gauge_lengths` has their simulated lengths in mm, at ages in days. The clone's
    half-saturation density is {half:,} cells/ml. Its maximum length is not known.
    """
    culture, pond = curve_fit(curve, age, length, truth, xtol=1e-12, ftol=1e-12)[0][:2]
    f = known / (known + half) * pond / culture
    slips = {
        "Final length is in proportion to f, and not to the food.": known * pond / culture,
        "That takes the culture's food to be abundant.": half * pond / (culture - pond),
        "That is the pond's feeding level. Turn it into a density of food.": f,
    }
    part = Part(
        "food_in_pond",
        Number(half * f / (1 - f), "cells/ml", slips, figures=3),
        points=3,
        text=r"""
        Fit growth curves by least squares, with a final length for each group, and one $\gamma$ and
        one $L_b$ that are fitted to both. If the two waters differ only in food, what density of
        the culture's algae is the pond's water worth?""",
        working=r"""
        Neither group has finished growing, so we need the fit to tell us the final lengths, $fL_m$.
        In the culture we know $f$, and that gives $L_m$. The pond's final length then gives its
        $f$, and we run equation 1.1 backwards: $X = (1/\xi)\,f/(1 - f)$. The ruler cannot tell
        scarce food from poor digestion, so the answer rests on the "if" in the question.""",
        code=f"""
        from ecolib import individual

        found = individual.fit_growth(gauge_lengths).estimates
        maximum = found["final_length_culture"] * ({known} + {half}) / {known}
        f = found["final_length_pond"] / maximum
        food_in_pond = {half} * f / (1 - f)""",
    )
    table = {"group": np.where(in_pond, "pond", "culture"), "age": age, "length": length}
    return Problem("A living gauge", text, [part], {"gauge_lengths": table})
