"""Homework for chapter 11, uncertainty and sensitivity."""

from functools import partial
from math import exp, log

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from ecolib.book import Function, Number, Part, Problem, problem


@problem
def planned_counts(rng: np.random.Generator) -> Problem:
    start, mu = 10 * int(rng.integers(20, 70)), round(rng.uniform(0.88, 0.96), 2)
    days = np.cumsum(rng.integers([2, 3, 4, 8], [5, 7, 9, 15]))
    rough, careful = int(rng.integers(20, 41)), int(rng.integers(6, 13))
    text = rf"""
    You plan to measure a daily survival $\mu$, which you expect to be {mu}. You will put exactly
    {start} water fleas in a tank on day 0, remove any young, and fit $N = {start}\,\mu^t$. Quick
    counts on days {days[0]}, {days[1]} and {days[2]} will have errors with an SD of {rough}
    animals, and a careful one on day {days[3]} an SD of {careful}. Suppose that these independent
    errors are the only scatter, and that the fit weights each count by one over its variance.
    """
    spread = np.array([rough] * 3 + [careful])
    slopes = start * days * mu ** (days - 1.0)

    def error(D: np.ndarray = slopes, sd: np.ndarray = spread) -> float:
        return 1 / np.linalg.norm(D / sd)

    slips = {
        "That is the variance of the estimate. Take its root.": error() ** 2,
        "Information divides by the variance of a count, and not its SD.": error(sd=spread**0.5),
        "Square each count's sensitivity before you add.": 1 / np.sum(slopes / spread),
        "The derivative of μ to the power t has μ to the power t − 1.": error(D=slopes * mu),
    }
    part = Part(
        "planned_error",
        Number(error(), "", slips, figures=3),
        points=3,
        text=r"What asymptotic standard error should you expect for $\mu$?",
        working=r"""
        The sensitivity of the count on day $t$ is $D = N_0\,t\,\mu^{t-1}$. Each count brings the
        information $D^2/V$, and by equation 11.3 the variance of the estimate is one over the
        total. None of this needs a single count, so you can try other days before you begin. Early
        counts say little because few have died, and very late ones because few are left.""",
        code=f"""
        mu, information = sp.Symbol("mu"), 0
        for day, sd in zip({days.tolist()}, {spread.tolist()}):
            D = sp.diff({start} * mu**day, mu).subs(mu, {mu})
            information += D**2 / sd**2
        planned_error = float(information) ** -0.5""",
    )
    return Problem("Before the first count", text, [part])


@problem
def carried_forward(rng: np.random.Generator) -> Problem:
    mu, alpha = round(rng.uniform(0.82, 0.94), 2), round(rng.uniform(0.4, 0.9), 2)
    k = round(rng.uniform(0.001, 0.004), 4)
    text = rf"""
    Suppose that a beaker obeys chapter 9's model without ages, with no delay:

    $$N(t+1) = \mu N(t) + \alpha N(t)\,e^{{-kN(t)}},$$

    where $\mu = {mu}$, $\alpha = {alpha}$ per day and $k = {k}$ per animal.
    """

    def response(
        start: float, days: int, carried: int = 1, crowding: int = 1, relative: bool = True
    ) -> float:
        size, slope = start, 0.0
        for _ in range(days):
            births = alpha * exp(-k * size)
            slope = carried * (mu + births * (1 - crowding * k * size)) * slope + size
            size *= mu + births
        return slope * mu / size if relative else slope

    function = Function(
        lambda start, days: response(start, days),
        {"100 animals, a day later": (100, 1), "5 animals, 20 days later": (5, 20)},
        {
            "That is ∂N/∂μ. Make it relative.": partial(response, relative=False),
            "That is the direct effect alone. Earlier days' changes are carried forward.": partial(
                response, carried=0
            ),
            "Extra animals crowd the rest. Differentiate the exponential too.": partial(
                response, crowding=0
            ),
        },
        tolerance=1e-3,
        domain=lambda draw: (draw.number(1, 1500), draw.whole(1, 60)),
        tries=30,
    )
    write = Part(
        "survival_sensitivity",
        function,
        points=3,
        text=r"""
        Write a function that gives the relative sensitivity of the count to survival,
        $(\mu/N)\,\partial N/\partial\mu$, right to one part in ten thousand. The beaker holds
        `start` animals on day 0, and is counted a whole number of `days` later.""",
        starter='''
        def survival_sensitivity(start, days):
            """Return the relative sensitivity of that day's count to mu."""
            ...''',
        working=r"""
        We step equation 11.1 beside the count. The direct effect of $\mu$ on tomorrow is today's
        $N$. The slope that carries old changes forward is $\mu + \alpha e^{-kN}(1 - kN)$. Both use
        today's count, so the sensitivity must move before the count does. You can check the result
        by running the model at two survivals a millionth apart.""",
        code=f"""
        def survival_sensitivity(start, days):
            N, s = start, 0
            for _ in range(days):
                births = {alpha} * np.exp(-{k} * N)
                s = ({mu} + births * (1 - {k} * N)) * s + N
                N = ({mu} + births) * N
            return {mu} * s / N""",
    )
    founders = int(rng.integers(3, 21))
    day = int(rng.integers(5, 10))
    slope = response(founders, day) / mu
    slips = {"That is the sensitivity to survival.": slope * mu}
    use = Part(
        "death_sensitivity",
        Number(-slope * (1 - mu), "", slips, figures=3),
        points=1,
        text=rf"""
        A toxicologist thinks in deaths, and not in survival. From {founders} founders, what is the
        relative sensitivity of the count on day {day} to the daily share that dies, $1 - \mu$? Give
        it with its sign.""",
        working=r"""
        A rise of 1% in $1 - \mu$ is a fall in $\mu$ of only $(1 - \mu)/\mu$ per cent. The animals
        are the same, and the number is several times smaller. A relative sensitivity depends on how
        the parameter is written.""",
        code=f"death_sensitivity = -survival_sensitivity({founders}, {day}) * (1 - {mu}) / {mu}",
    )
    return Problem("A change carried forward", text, [write, use])


@problem
def profile_limit(rng: np.random.Generator) -> Problem | None:
    day, start, rate = np.arange(0, 20, 2), rng.uniform(200, 600), rng.uniform(0.03, 0.11)
    count = np.rint(start * rng.normal(np.exp(-rate * day), 0.08)).astype(int)
    text = r"""
    The simulated table `dwindling_counts` follows a tank of water fleas that have stopped breeding.
    They dwindle as $N_0\,e^{-Zt}$, and neither $N_0$ nor the hazard $Z$ is known. The ten counts
    have independent normal errors of one size, so a fit's cost is $n\ln(S/n)$, with $n = 10$.
    """

    def height(Z: float) -> float:
        return count @ np.exp(-Z * day) / np.sum(np.exp(-2 * Z * day))

    def cost(Z: float, held: float = 0) -> float:
        return 10 * log(np.sum((count - (held or height(Z)) * np.exp(-Z * day)) ** 2))

    best = minimize_scalar(cost, bounds=(0, 0.3), options={"xatol": 1e-10}).x

    def limit(rise: float = 3.84, held: float = 0, end: float = 1) -> float:
        return brentq(lambda Z: cost(Z, held) - cost(best) - rise, best, end)

    slips = {
        "That is the estimate. The question asks for its upper limit.": best,
        "That is the lower limit.": limit(end=-0.2),
        "That holds N₀ at its best value. Fit it afresh at each hazard.": limit(held=height(best)),
        "That interval allows for a small sample, by Student's t. Use the rise of 3.84.": limit(
            10 * log(1 + 2.306004**2 / 8)
        ),
    }
    if count.min() < 1 or min(abs(slip / limit() - 1) for slip in slips.values()) < 0.015:
        return None
    part = Part(
        "highest_hazard",
        Number(limit(), "per day", slips, figures=3),
        points=3,
        text="""
        Make a profile of the cost for $Z$. What is the upper end of its 95% interval, where the
        cost has risen by 3.84 from its lowest? Use just that rise, and not the larger one by which
        a fit's `interval` allows for a small sample.""",
        working="""
        At each trial hazard we fit $N_0$ again, and note the cost. Then we search above the
        estimate for the hazard at which it has risen by 3.84. The refitting matters, because a
        higher start can partly excuse a faster decline. With $N_0$ held still, the interval would
        claim more than these counts know.""",
        code="""
        from scipy.optimize import brentq, minimize_scalar


        def profile(Z):
            shape = np.exp(-Z * dwindling_counts["day"])
            counts = dwindling_counts["count"]
            start = (counts * shape).sum() / (shape**2).sum()  # least squares
            return 10 * np.log(((counts - start * shape) ** 2).sum() / 10)


        best = minimize_scalar(profile, bounds=(0, 0.3))
        highest_hazard = brentq(lambda Z: profile(Z) - best.fun - 3.84, best.x, 1)""",
    )
    table = {"day": day, "count": count}
    return Problem("How high could it be?", text, [part], {"dwindling_counts": table})
