"""Homework for chapter 14, from a test to a number."""

import warnings
from functools import partial
from math import exp, log

import numpy as np
import pandas as pd
from scipy.optimize import root

from ecolib import demography, dose_response
from ecolib.book import Function, Number, Part, Problem, problem


@problem
def crossing_curves(rng: np.random.Generator) -> Problem | None:
    old = int(rng.integers(40, 300))
    new = round(old * rng.uniform(1.6, 3))
    old_tenth, new_tenth = round(old / rng.uniform(1.4, 2), 1), round(new / rng.uniform(5, 12), 1)
    text = f"""
    A firm offers a new weedkiller in place of an old one, and says that it is safer for water
    fleas. Suppose that in the same test of young, the old one has an EC50 of {old} µg/l and an EC10
    of {old_tenth}, and the new one an EC50 of {new} µg/l and an EC10 of {new_tenth}. Both follow
    log-logistic curves.
    """
    steep, flat = log(9) / log(old / old_tenth), log(9) / log(new / new_tenth)

    def crossing(first: float, second: float) -> float:
        return exp((first * log(old) - second * log(new)) / (first - second))

    level = crossing(steep, flat)
    along = (old_tenth - new_tenth) / (old_tenth - new_tenth + new - old)
    slips = {
        "The odds go as the concentration to the power 1/β, and not β.": crossing(
            1 / steep, 1 / flat
        ),
        "That joins the points by straight lines. Use the log-logistic curve.": (
            old_tenth + along * (old - old_tenth)
        ),
        "That is the percentage lost there. Give the concentration.": 100
        / (1 + (old / level) ** steep),
    }
    if new_tenth > 0.9 * old_tenth or min(abs(x / level - 1) for x in slips.values()) < 0.02:
        return None
    part = Part(
        "curves_cross",
        Number(level, "µg/l", slips, figures=3),
        points=3,
        text="Below what concentration does the new weedkiller take more young than the old?",
        working=r"""
        By equation 14.2 an EC10 lies below its EC50 by the factor $9^\beta$, which gives each
        compound's $\beta$. Two compounds do equal harm where their odds of loss are equal. The
        logarithm of the odds is $\ln(c/c_{50})/\beta$, a straight line in $\ln c$, so we need only
        find where two lines cross. The new compound is the safer only where both already take more
        than a tenth of the young, and is the more harmful at anything that a river should see.""",
        code=f"""
        old = np.log({old} / {old_tenth}) / np.log(9)  # the two values of beta
        new = np.log({new} / {new_tenth}) / np.log(9)
        x = sp.Symbol("x")  # ln c
        (found,) = sp.solve((x - np.log({old})) / old - (x - np.log({new})) / new)
        curves_cross = np.exp(float(found))""",
    )
    return Problem("Safer at what concentration?", text, [part])


@problem
def late_broods(rng: np.random.Generator) -> Problem:
    days = (int(rng.integers(4, 6)) + int(rng.integers(2, 4)) * np.arange(3)).tolist()
    broods = rng.uniform([3.5, 9, 12], [6, 13, 17]).round(1).tolist()
    median, slope = int(rng.integers(40, 300)), round(rng.uniform(2, 5), 1)
    text = f"""
    Suppose that in clean water a *Ceriodaphnia* has broods of `{broods}` young, on days
    `{days}`, and no more. A weedkiller spares the first brood. It shrinks each of the other
    two by equation 14.1, with an EC50 of {median} µg/l and a slope of {slope}, and delays none.
    """

    def rate(concentration: float, live: float, first: int = 0, power: float = slope) -> float:
        spared = 1 / (1 + (concentration / median) ** power)
        young = broods * spared ** np.array([first, 1, 1])
        return float(demography.life_table_rate(days, live, young))

    function = Function(
        lambda concentration, live: rate(concentration, live),
        {
            "clean water, where all live": (0, 1),
            "the EC50, where half live": (median, 0.5),
            "twice the EC50, where a tenth live": (2 * median, 0.1),
        },
        {
            "The first brood is spared.": partial(rate, first=1),
            "The slope is 1/β, and is itself the power.": partial(rate, power=1 / slope),
            "That is λ. Give its logarithm.": lambda *case: exp(rate(*case)),
            "Have you left out the share that lives?": lambda level, live: rate(level, 1),
        },
        tolerance=1e-4,
        absolute=1e-4,
        domain=lambda draw: (draw.number(0, 4 * median), draw.number(0.02, 1)),
        tries=15,
    )
    write = Part(
        "rate_in_river",
        function,
        points=3,
        text="""
        Write a function that gives the population's $r$ per day, right to five decimal places, at a
        `concentration` in µg/l. Only the share `live` of the newborns live to breed, and those that
        do have all three broods. You may use `demography.life_table_rate`, from ecolib.""",
        starter='''
        def rate_in_river(concentration, live):
            """Return r, per day."""
            ...''',
        working="""
        The curve gives the share of the later broods that is spared. The share that lives is the
        survival to every brood alike, and equation 14.4 does the rest.""",
        code=f"""
        def rate_in_river(concentration, live):
            from ecolib import demography

            spared = 1 / (1 + (concentration / {median}) ** {slope})
            young = np.array({broods}) * [1, spared, spared]
            return demography.life_table_rate({days}, live, young)""",
    )
    live = int(rng.integers(7, 14))
    spared = (100 / live - broods[0]) / sum(broods[1:])
    slips = {
        "That lets the weedkiller take the first brood too.": (
            median * (live / 100 * sum(broods) - 1) ** (1 / slope)
        )
    }
    use = Part(
        "river_limit",
        Number(median * (1 / spared - 1) ** (1 / slope), "µg/l", slips, figures=3),
        points=1,
        text=f"In a river {live}% of newborns live to breed. At what concentration is $r$ zero?",
        working="""
        We search for it. Where all the newborns live there is no such concentration, since the
        first brood alone more than replaces its mother. In the river she needs the later ones.""",
        code=f"""
        from scipy.optimize import brentq

        river_limit = brentq(lambda c: rate_in_river(c, {live / 100}), 0, 2000)""",
    )
    return Problem("From the curve to the river", text, [write, use])


@problem
def loss_at_noec(rng: np.random.Generator) -> Problem | None:
    levels = int(rng.integers(5, 41)) * np.array([0, 1, 2, 4, 8])
    dose = np.repeat(levels, 6)
    top, median, slope = rng.uniform([26, 3.5 * levels[1], 1.8], [36, 6 * levels[1], 3])
    young = rng.poisson(top / (1 + (dose / median) ** slope))
    text = """
    The simulated table `six_females` has the young of six females at each of five concentrations of
    a weedkiller, in µg/l, clean water included. The maker will quote its NOEC as a concentration
    that does nothing.
    """
    groups = young.reshape(5, 6)
    least = 2.27 * np.sqrt(groups.var(axis=1, ddof=1).mean() * 2 / 6)
    shown = (groups[0].mean() - groups[1:].mean(axis=1)) / least
    noec = int(np.sum(shown < 1))
    if noec not in (1, 2) or max(shown[:noec]) > 0.85 or min(shown[noec:]) < 1.2:
        return None  # the NOEC must not hang on the last digit of t

    def lost(level: np.ndarray, median: float, slope: float) -> np.ndarray:
        return 1 - 1 / (1 + (level / median) ** slope)

    def fitted(poisson: bool) -> np.ndarray:
        def score(found: np.ndarray) -> np.ndarray:
            x = lost(dose, *np.exp(found[1:]))
            mean = np.exp(found[0]) * (1 - x)
            pull = (young - mean) * (1 if poisson else mean)
            return np.array([pull.sum(), pull @ x, pull @ (x * np.log(np.maximum(dose, 1)))])

        with np.errstate(all="ignore"):  # a search that strays gives NaN, and the draw is rejected
            found = root(score, np.log([top, median, slope]), tol=1e-11)
            settled = np.abs(found.fun).max() < 1e-6
            return 100 * lost(levels, *np.exp(found.x[1:])) * (1 if settled else np.nan)

    curve = fitted(poisson=True)
    if not 3 < curve[noec] < 30:
        return None
    slips = {
        "That is the loss at the LOEC. The NOEC is the concentration below.": curve[noec + 1],
        "That is by least squares. Use Poisson errors.": fitted(poisson=False)[noec],
        "That is the loss in the means. Read it from the fitted curve.": (
            100 - 100 * groups[noec].mean() / groups[0].mean()
        ),
    }
    if not all(abs(slip / curve[noec] - 1) > 0.02 for slip in slips.values()):
        return None
    table = {"concentration": dose, "response": young}
    with warnings.catch_warnings(action="ignore"):
        if dose_response.fit(pd.DataFrame(table), errors="poisson").problems:
            return None  # by luck another curve fits better, and she would be told to try it
    part = Part(
        "hidden_loss",
        Number(curve[noec], "%", slips, figures=3, words="fewer"),
        points=3,
        text="""
        Find the NOEC by Dunnett's test: use equation 14.3, with $s$ pooled from all five groups and
        $t = 2.27$. Then fit a log-logistic curve to the 30 counts, with Poisson errors, its top
        fitted too, and no floor. By that curve, what percentage of the young is lost at the NOEC?
        """,
        working="""
        With groups of one size, the pooled variance is the mean of the five. The NOEC is the last
        concentration before a mean falls more than $d$ below the control's. The curve draws on all
        the females at once, and so can estimate a loss too small for six of them to prove. "No
        observed effect" says what the test could not see, and the curve says what was there.""",
        code="""
        from ecolib import dose_response

        groups = six_females.groupby("concentration")["response"]
        d = 2.27 * np.sqrt(groups.var().mean()) * np.sqrt(2 / 6)
        means = groups.mean()
        noec = means.index[means[0] - means < d].max()
        curve = dose_response.fit(six_females, errors="poisson")
        hidden_loss = 100 * (1 - curve.predict(noec) / curve.predict(0))""",
    )
    return Problem("What the NOEC hides", text, [part], {"six_females": table})
