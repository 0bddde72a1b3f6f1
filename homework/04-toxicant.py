"""Homework for chapter 4, how a toxicant acts."""

from functools import partial
from math import exp, log

import numpy as np

from ecolib import stress
from ecolib.book import Function, Number, Part, Problem, problem


@problem
def two_counts(rng: np.random.Generator) -> Problem:
    short, long = int(rng.integers(2, 4)), int(rng.integers(10, 22))
    first = int(rng.integers(120, 900))
    second = round(first / (1 + exp(-short / rng.uniform(6, 16))))
    text = f"""
    Suppose that a compound's LC50 for water fleas is {first} µg/l after {short} days, and {second}
    µg/l after {2 * short} days. Its uptake follows the one-compartment model, and each animal dies
    when her burden reaches her own threshold.
    """
    tau = -short / log(first / second - 1)
    ultimate = first * (2 - first / second)
    slips = {
        "That is the ultimate LC50. The burden has not yet levelled off.": ultimate,
        "That takes concentration times time to be constant, as if she eliminated nothing.": (
            second * 2 * short / long
        ),
        "A shorter test needs more than the ultimate LC50. Divide by the share filled.": (
            ultimate * (1 - exp(-long / tau))
        ),
    }
    part = Part(
        "longer_lc50",
        Number(stress.Toxicant(ultimate, 0.2, tau).lc50_at(long), "µg/l", slips, figures=3),
        points=3,
        text=f"What LC50 should a test of {long} days find?",
        working=r"""
        The second test is twice as long as the first, so by equation 4.4 the LC50 falls by the
        factor $1 + e^{-a/\tau}$, where $a$ is the length of the first. That gives $\tau$. Equation
        4.3 then gives the ultimate LC50, and from it any other. Try changing the second LC50 by 5%.
        When the fall is close to twofold, a small error in it is a large one in the forecast.""",
        code=f"""
        tau = -{short} / np.log({first} / {second} - 1)
        ultimate = {first} * (1 - np.exp(-{short} / tau))
        longer_lc50 = ultimate / (1 - np.exp(-{long} / tau))""",
    )
    return Problem("From two short tests to a long one", text, [part])


@problem
def sensitive_few(rng: np.random.Generator) -> Problem:
    median, beta = round(rng.uniform(4, 30), 1), round(rng.uniform(0.15, 0.45), 2)
    tau = int(rng.integers(8, 41))
    text = rf"""
    An LC50 protects only half of the animals. An imaginary compound has an ultimate LC50 of
    {median} µg/l, a spread of thresholds $\beta = {beta}$, and a time constant $\tau = {tau}$ days.
    Animals are born clean into a steady concentration, and die of nothing else.
    """

    def lethal(
        share: float, days: float, power: float = beta, lag: int = 1, odds: int = 1
    ) -> float:
        return median * (share / (1 - odds * share)) ** power / (1 - exp(-days / tau)) ** lag

    function = Function(
        lambda share, days: lethal(share, days),
        {"half of them, in one time constant": (0.5, tau), "a tenth, in 21 days": (0.1, 21)},
        {
            "That is the lethal burden. The water must hold more.": partial(lethal, lag=0),
            "Divide by the share of her final burden that she has by then.": partial(
                lethal, lag=-1
            ),
            "The odds go as the burden to the power 1/β, so undo that with β.": partial(
                lethal, power=1 / beta
            ),
            "That spares the share, and the question kills it.": partial(lethal, power=-beta),
            "The odds of death are the share dead over the share alive.": partial(lethal, odds=0),
        },
        tolerance=1e-4,
        domain=lambda draw: (draw.number(0.01, 0.99), draw.number(0.5, 70)),
        tries=30,
    )
    write = Part(
        "lethal_level",
        function,
        points=3,
        text="""
        Write a function that gives the concentration, in µg/l, that kills a given `share` of the
        animals within so many `days`. The share lies between 0 and 1.""",
        starter='''
        def lethal_level(share, days):
            """Return the concentration that kills this share by this age."""
            ...''',
        working=r"""
        We undo equation 4.2 in two steps. The odds of death give the burden that is needed, which
        is $c_{50}$ times the odds to the power $\beta$. Then equation 4.1 says what share of the
        water's concentration her burden has reached by that age, and we divide by it.""",
        code=f"""
        def lethal_level(share, days):
            burden = {median} * (share / (1 - share)) ** {beta}
            return burden / (1 - np.exp(-days / {tau}))""",
    )
    few, life = int(rng.integers(2, 11)), int(rng.integers(50, 71))
    slips = {
        "That allows for the longer time, but still kills half.": lethal(0.5, 2)
        / lethal(0.5, life),
        "That allows for the smaller share, but not for the longer time.": (
            lethal(0.5, 2) / lethal(few / 100, 2)
        ),
    }
    use = Part(
        "safety_factor",
        Number(lethal(0.5, 2) / lethal(few / 100, life), "", slips, figures=3),
        points=1,
        text=f"""
        A regulator sets limits by dividing the two-day LC50 by a factor. What must the factor be,
        if this compound is to kill just {few}% of the animals in a life of {life} days?""",
        working=r"""
        The factor has one part for the length of the test, which depends on $\tau$, and one for the
        sensitive few, which depends on $\beta$. A two-day LC50 reports neither, so no one factor
        can suit every compound.""",
        code=f"safety_factor = lethal_level(0.5, 2) / lethal_level({few / 100}, {life})",
    )
    return Problem("The sensitive few", text, [write, use])


@problem
def two_modes(rng: np.random.Generator) -> Problem | None:
    exposed, upkeep, dearer = np.repeat([False, True], 10), *rng.uniform([1.1, 1.25], [1.3, 2.2])
    size = rng.normal(rng.uniform(4, 4.6), 0.1, 20) / upkeep**exposed
    length, young = size.round(2), rng.poisson(7 * 0.45 * size**2 / dearer**exposed)
    text = """
    The table `effluent_adults` has 20 simulated females, half of them reared in an effluent. All
    had abundant food, and have finished growing. It gives each one's length in mm, and her young
    in one week. Other work has shown that the effluent raises the cost of maintenance, and leaves
    filtering and digestion alone. It may make the young dearer as well.
    """
    fewer = young[~exposed].mean() / young[exposed].mean()
    shorter = length[~exposed].mean() / length[exposed].mean()
    factor = fewer / shorter**2
    if factor < 1.15 or abs(factor / shorter - 1) < 0.02:
        return None
    slips = {
        "That blames dearer young for the whole loss. Her small size explains some.": fewer - 1,
        "That is the severity of the stress on maintenance.": shorter - 1,
        "The cube is for digestion. Under maintenance she loses only surface.": (
            fewer / shorter**3 - 1
        ),
        "That is the factor on the cost, which is 1 + s.": factor,
        "That is the share of the young lost. Severity s divides them by 1 + s.": 1 - 1 / factor,
    }
    part = Part(
        "severity_on_young",
        Number(factor - 1, "", slips, figures=3),
        points=3,
        text=r"""
        Treat each group as one animal, with its mean length and its mean young. What is the
        severity $s$ of the stress on the cost of young, $\omega$?""",
        working=r"""
        Her fertility is $(1 - \kappa)\nu fL^2/(\omega L_b^3)$. Maintenance is not in that formula,
        and reaches it only by making $L$ smaller. So young divided by the square of length would be
        the same in both groups if maintenance were the whole story. The factor by which it has
        fallen is $1 + s$. Without the ruler we would have laid the whole loss on the eggs.""",
        code="""
        means = effluent_adults.groupby("group").mean()
        for_size = means["young"] / means["length"] ** 2
        severity_on_young = for_size["blank"] / for_size["effluent"] - 1""",
    )
    table = {"group": np.where(exposed, "effluent", "blank"), "length": length, "young": young}
    return Problem("Two harms at once", text, [part], {"effluent_adults": table})
