"""Homework for chapter 10, fitting and choosing a model."""

from functools import partial
from math import exp, log
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

from ecolib.book import Function, Number, Part, Problem, problem


@problem
def earning_its_keep(rng: np.random.Generator) -> Problem:
    n, ratio = int(rng.integers(10, 19)), int(rng.choice([10, 20, 50, 100]))
    juveniles, adults = (1000 * rng.integers([300, 60], [900, 250])).tolist()
    better = 1000 * round(juveniles * rng.uniform(0.7, 0.92) / 1000)
    text = rf"""
    Suppose that a beaker's juveniles and adults were each counted on {n} mornings. Model A, with
    $\mu$ and $q$ fitted, leaves sums of squares of {juveniles:,} for the juveniles and {adults:,}
    for the adults. Model D has $\mu$, $q$ and $c$ fitted, and a delay that was chosen from the same
    counts. It leaves {better:,} for the juveniles. Each model has a variance for each series.
    """

    def most(k: int = 6, counts: float = 2 * n, lead: float = 2 * log(ratio)) -> float:
        full, simple = (2 * j + 2 * j * (j + 1) / (counts - j - 1) for j in (k, 4))
        return adults * juveniles / better * exp(-(lead + full - simple) / n)

    slips = {
        "The delay was estimated too, and must be charged for.": most(k=5),
        "That is AIC. With so few counts, AICc charges more.": most(counts=np.inf),
        "In the charge, the number of observations is that of both series.": most(counts=n),
        "An evidence ratio is exp(Δ/2), so Δ is twice its logarithm.": most(lead=log(ratio)),
    }
    part = Part(
        "adult_squares_needed",
        Number(most(), "", slips, figures=3),
        points=3,
        text=f"""
        What sum of squares must model D leave for the adults, if AICc is to favour it over model A
        by an evidence ratio of exactly {ratio}?""",
        working=r"""
        We work backwards. The evidence ratio says how far D's AICc must lie below A's, which is
        twice its logarithm. Counting the two variances, A has $k = 4$. With $c$ and the delay D has
        $k = 6$, so by equation 10.2 its cost must be lower still, by the difference in the charges.
        The juveniles supply some of that fall, and equation 10.1 says what the adults must do.""",
        code=f"""
        def charge(k):
            return 2 * k + 2 * k * (k + 1) / (2 * {n} - k - 1)


        fall = 2 * np.log({ratio}) + charge(6) - charge(4)
        from_adults = fall - {n} * np.log({juveniles} / {better})
        adult_squares_needed = {adults} * np.exp(-from_adults / {n})""",
    )
    return Problem("Earning its keep", text, [part])


@problem
def growing_cohort(rng: np.random.Generator) -> Problem | None:
    start, maturing = 10 * int(rng.integers(30, 90)), round(rng.uniform(0.12, 0.25), 2)
    text = rf"""
    A beaker is stocked on day 0 with exactly {start} juveniles and no adults, and any young are
    removed. Suppose that each day a share $\mu$ of all the animals survives, and that a share
    {maturing} of the surviving juveniles become adults:

    $$J(t+1) = \mu\,(1 - {maturing})\,J(t), \qquad A(t+1) = \mu\,[A(t) + {maturing}\,J(t)].$$

    Both kinds are counted on days 1, 2, 3 and so on, with errors of different sizes.
    """

    def expected(mu: Any, n: int, first: int = 1) -> tuple[np.ndarray, np.ndarray]:
        days = np.arange(n) + first
        alive = start * np.power.outer(mu, days)
        return alive * (1 - maturing) ** days, alive * (1 - (1 - maturing) ** days)

    def squares(mu: Any, juveniles: Any, adults: Any, first: int = 1) -> np.ndarray:
        pairs = zip(expected(mu, len(adults), first), (juveniles, adults), strict=True)
        return np.array([np.sum((model - counts) ** 2, axis=-1) for model, counts in pairs])

    def cost(mu: Any, juveniles: Any, adults: Any, first: int = 1, ln: Any = np.log) -> Any:
        return len(adults) * ln(squares(mu, juveniles, adults, first) / len(adults)).sum(axis=0)

    def any_counts(draw: Any) -> tuple[Any, ...] | None:
        n = draw.whole(2, 10)
        juveniles, adults = ([draw.whole(0, 600) for _ in range(n)] for _ in range(2))
        case = draw.number(0.5, 1), juveniles, adults
        return case if squares(*case).min() > 1 else None

    function = Function(
        lambda mu, juveniles, adults: cost(mu, juveniles, adults),
        {
            "μ = 1 and two days of counts": (1, [401, 313], [97, 191]),
            "μ = 0.9 and three days of counts": (0.9, [350, 310, 150], [70, 120, 140]),
        },
        {
            "The first counts are those of day 1, after one step.": partial(cost, first=0),
            "The cost uses natural logarithms.": partial(cost, ln=np.log10),
            "That is the plain sum of squares.": lambda *case: squares(*case).sum(),
            "Each series has a variance of its own, and so a logarithm of its own.": (
                lambda *case: 2 * len(case[1]) * log(squares(*case).sum() / (2 * len(case[1])))
            ),
        },
        tolerance=1e-4,
        domain=any_counts,
        tries=30,
    )
    write = Part(
        "cohort_cost",
        function,
        points=3,
        text="""
        Write a function that gives the cost of equation 10.1 for a trial survival `mu`. The lists
        `juveniles` and `adults` are of equal length, and begin with the counts of day 1.""",
        starter='''
        def cohort_cost(mu, juveniles, adults):
            """Return the cost of this survival, given the two series of counts."""
            ...''',
        working="""
        We step the model beside the counts, and keep a sum of squares for each series. Both of
        tomorrow's numbers come from today's juveniles, so we change the two together.""",
        code=f"""
        def cohort_cost(mu, juveniles, adults):
            J, A, SJ, SA, n = {start}, 0, 0, 0, len(adults)
            for day in range(n):
                J, A = mu * (1 - {maturing}) * J, mu * (A + {maturing} * J)
                SJ += (juveniles[day] - J) ** 2
                SA += (adults[day] - A) ** 2
            return n * np.log(SJ / n) + n * np.log(SA / n)""",
    )
    means = expected(rng.uniform(0.86, 0.96), 8)
    counts = np.rint(rng.normal(means, [[0.05 * start], [0.012 * start]])).astype(int)
    grid = np.linspace(0.7, 1, 301)
    costs = cost(grid, *counts)
    best, plain = (
        minimize_scalar(judge, bounds=(0.7, 1), args=tuple(counts), options={"xatol": 1e-9}).x
        for judge in (cost, lambda *case: squares(*case).sum())
    )
    valleys = np.sum(np.diff(np.sign(np.diff(costs))) > 0)
    if counts.min() < 1 or valleys != 1 or abs((1 - plain) / (1 - best) - 1) < 0.015:
        return None
    slips = {
        "That is the survival. Give the deaths.": 100 * best,
        "That minimises the plain sum of squares, which trusts both series alike.": 100
        - 100 * plain,
    }
    use = Part(
        "cohort_deaths",
        Number(100 - 100 * best, "%", slips, figures=3, words="dead per day"),
        points=1,
        text=r"""
        Find the $\mu$ with the lowest cost for the simulated table `cohort_counts`. What percentage
        of the animals dies each day? You will need $\mu$ to six decimal places.""",
        working="""
        With one parameter, any search will do. The adults are counted more precisely, and the cost
        has found that out for itself and given them the greater say.""",
        code="""
        from scipy.optimize import minimize_scalar

        series = list(cohort_counts["juveniles"]), list(cohort_counts["adults"])
        found = minimize_scalar(
            cohort_cost, bounds=(0.7, 1), args=series, options={"xatol": 1e-8}
        )
        cohort_deaths = 100 * (1 - found.x)""",
    )
    table = {"day": np.arange(1, 9), "juveniles": counts[0], "adults": counts[1]}
    return Problem("A cost of your own", text, [write, use], {"cohort_counts": table})


@problem
def one_survival_or_two(rng: np.random.Generator) -> Problem | None:
    starts, day = 10 * rng.integers([50, 15], [90, 30]), np.arange(1, 13)
    truth = rng.uniform(0.91, 0.95) - np.array([rng.uniform(0.005, 0.02), 0])
    noise = starts[:, None] * [[0.07], [0.025]]
    counts = np.rint(rng.normal(starts[:, None] * truth[:, None] ** day, noise)).astype(int)
    text = rf"""
    Do small water fleas die faster than large ones? On day 0, exactly {starts[0]} small animals are
    put in one tank and {starts[1]} large ones in another, and any young are removed. The simulated
    table `tank_survivors` has the counts, whose errors are independent and normal, with a variance
    for each tank. In the simple model both tanks dwindle as $N_0\,\mu^t$, with one $\mu$. In the
    full model each has its own. The starting numbers are known, and are not fitted.
    """

    def squares(mu: Any) -> np.ndarray:
        return np.sum((counts - starts[:, None] * np.power.outer(mu, day)[..., None, :]) ** 2, -1)

    def best(judge: Any) -> np.ndarray:
        options = {"xatol": 1e-10}
        found = minimize_scalar(lambda mu: judge(squares(mu)), bounds=(0.8, 1), options=options)
        return squares(found.x)

    apart = np.array([best(lambda S: S[0])[0], best(lambda S: S[1])[1]])
    shared, plain = best(lambda S: np.log(S).sum()), best(np.sum)
    fall = 12 * np.log(shared / apart).sum()
    slips = {
        "The shared μ must minimise the cost, and not the plain sum of squares.": (
            12 * np.log(plain / apart).sum()
        ),
        "That gives both tanks one variance.": 24 * log(plain.sum() / apart.sum()),
        "The cost uses natural logarithms.": fall / log(10),
    }
    costs = np.log(squares(np.linspace(0.8, 1, 401))).sum(axis=1)
    valleys = np.sum(np.diff(np.sign(np.diff(costs))) > 0)
    near = min(abs(slip / fall - 1) for slip in slips.values()) < 0.02
    if valleys != 1 or near or fall < 1 or abs(fall - 3.84) < 0.3:
        return None
    verdict = "passes 3.84, so one survival will not do for both"
    if fall < 3.84:
        verdict = (
            "is short of 3.84, so the counts do not show a difference, though there may be one"
        )
    part = Part(
        "fall_in_cost",
        Number(fall, "", slips, figures=3, words="fewer"),
        points=3,
        text=r"""
        Fit each model by making the cost of equation 10.1 as small as it can be. By how much is the
        full model's cost lower? Give that as your answer, and decide for yourself what the $\chi^2$
        test says.""",
        working=f"""
        The simple model is the full one with its two survivals made equal, so they are nested, with
        one parameter between them. `fit_vector` goes round the chapter's circle of fitting and
        weighting, which minimises the cost. Here the fall {verdict}.""",
        code=f"""
        from ecolib import fitting


        def full(t, small, large):
            return {starts[0]} * small**t, {starts[1]} * large**t


        def simple(t, mu):
            return full(t, mu, mu)


        days, counts = tank_survivors["day"], tank_survivors[["small", "large"]]
        one = fitting.fit_vector(simple, days, counts, {{"mu": 0.93}})
        two = fitting.fit_vector(full, days, counts, {{"small": 0.9, "large": 0.9}})
        fall_in_cost = one.cost - two.cost""",
    )
    table = {"day": day, "small": counts[0], "large": counts[1]}
    return Problem("One survival or two?", text, [part], {"tank_survivors": table})
