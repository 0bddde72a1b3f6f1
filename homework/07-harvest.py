"""Homework for chapter 7, harvest under stress."""

from functools import partial
from math import log

import numpy as np

from ecolib import logistic
from ecolib.book import Function, Number, Part, Problem, problem


@problem
def power_station(rng: np.random.Generator) -> Problem:
    r, share = round(rng.uniform(2, 3.8), 1), int(rng.integers(30, 56))
    before = int(rng.integers(200, 900))
    after = round(before * rng.uniform(0.55, 0.85))
    text = f"""
    Suppose that water fleas are netted from a pond for fish food. They have $r = {r}$ per week. The
    netting is steady, at a rate that would by itself remove {share}% of a group of animals in a
    week, and it used to yield {before} thousand animals a week. Then a power station began to draw
    its water from the pond, which adds a steady hazard at all ages. With the same netting, the
    yield has settled at {after} thousand a week.
    """

    def pond(F: float = -log(1 - share / 100)) -> tuple[logistic.Population, float]:
        K = 1000 * before / (F * (1 - F / r))
        return logistic.Population(r, K, 1), (r - F) * (1 - after / before)

    stock, Z = pond()
    best, clean = stock.maximum_yield(Z), stock.maximum_yield()
    rough, rough_Z = pond(share / 100)
    slips = {
        "A share removed in a week is not yet a rate. Use equation 7.2.": rough.maximum_yield(
            rough_Z
        ),
        "That is the MSY before the power station.": clean,
        "Stress costs a fishery twice: r − Z is squared.": clean * (1 - Z / r),
        "That is in thousands. Give the number of animals.": best / 1000,
    }
    part = Part(
        "best_yield_now",
        Number(best, "animals per week", slips, figures=3),
        points=3,
        text="What is the maximum sustainable yield of steady netting, with the power station?",
        working="""
        Equation 7.2 turns the share into a rate $F$. A yield is $F$ times the stock, so each yield
        tells us a stock that nobody counted. By equation 7.3 the first is $K(1 - F/r)$, which gives
        $K$, and the second is $K(1 - (F + Z)/r)$, which gives $Z$. Equation 7.4 does the rest.""",
        code=f"""
        r, F = {r}, -np.log(1 - {share / 100})
        K = {before}_000 / F / (1 - F / r)
        Z = r * (1 - {after}_000 / F / K) - F
        best_yield_now = K * (r - Z) ** 2 / (4 * r)""",
    )
    return Problem("What the power station costs", text, [part])


@problem
def closed_season(rng: np.random.Generator) -> Problem:
    r, K = round(rng.uniform(1.2, 3), 1), 100 * int(rng.integers(20, 90))
    h = round(r * rng.uniform(0.6, 0.9) / 1000, 4)
    text = f"""
    An imaginary population of water fleas has been netted too hard, and its fishery is to close. It
    has $r = {r}$ per week and $K = {K}$, and radiation adds a hazard of {h} per week for each
    R/day, with no threshold. The fishery will open again when the stock has reached the size that
    gives the maximum sustainable yield of a steady harvest *at that exposure*.
    """

    def wait(
        stock: float, exposure: float, least: float = 0, slowed: int = 1, crowded: int = 1
    ) -> float:
        g = r - h * exposure
        if stock >= K * g / r:
            return 0
        return max(log((K * g / r - crowded * stock) / stock / (2 - crowded)), least) / (
            g if slowed else r
        )

    function = Function(
        lambda stock, exposure: wait(stock, exposure),
        {
            "a tenth of K, with no radiation": (K / 10, 0),
            "100 animals at 500 R/day": (100, 500),
            "three quarters of K, with no radiation": (0.75 * K, 0),
        },
        {
            "That is exponential growth. Crowding slows the climb.": partial(wait, crowded=0),
            "Radiation slows the climb: the rate in equation 6.5 is r − Z.": partial(
                wait, slowed=0
            ),
            "A stock that is large enough already has no wait.": partial(wait, least=-np.inf),
            "Have you left out the radiation?": lambda stock, exposure: wait(stock, 0),
        },
        tolerance=1e-4,
        absolute=1e-4,
        domain=lambda draw: (draw.number(5, K), draw.number(0, 800)),
        tries=30,
    )
    write = Part(
        "weeks_closed",
        function,
        points=3,
        text="""
        Write a function that gives the length of the closure in weeks, right to four decimal
        places. It is given the `stock` on the day that the fishery closes, which is between 5 and
        $K$, and a steady `exposure` of up to 800 R/day. Return 0 if there is no need to wait.""",
        starter='''
        def weeks_closed(stock, exposure):
            """Return the time until the fishery can open, in weeks."""
            ...''',
        working=r"""
        With no harvest, the stock climbs towards $N_e = Kg/r$, where $g = r - Z$, and the best
        stock is half of that. Equation 6.5 can be written $N = N_e/[1 + (N_e/N_0 - 1)\,e^{-gt}]$.
        It is at half of $N_e$ when the second term in the bracket is 1, so
        $t = \ln(N_e/N_0 - 1)/g$.""",
        code=f"""
        def weeks_closed(stock, exposure):
            g = {r} - {h} * exposure
            settled = {K} * g / {r}
            if stock >= settled / 2:
                return 0
            return np.log(settled / stock - 1) / g""",
    )
    exposure = 10 * int(rng.integers(20, 61))
    F = round((r - h * exposure) * rng.uniform(0.8, 0.95), 2)
    stock = float(logistic.Population(r, K, h).equilibrium(exposure, F))
    slips = {
        "Radiation had thinned the stock too, along with the harvest.": wait(
            K * (1 - F / r), exposure
        )
    }
    use = Part(
        "closure_needed",
        Number(wait(stock, exposure), "weeks", slips, figures=3),
        points=1,
        text=f"""
        The stock has settled under {exposure} R/day and a steady harvest of $F = {F}$ per week. How
        long must the fishery close, if the radiation goes on?""",
        working="""
        Equation 7.3 gives the stock that is left. The radiation has lowered the target, but it has
        also taken some of the growth that must get the population there.""",
        code=f"""
        stock = {K} * (1 - ({F} + {h} * {exposure}) / {r})
        closure_needed = weeks_closed(stock, {exposure})""",
    )
    return Problem("A closed season", text, [write, use])


@problem
def catch_and_effort(rng: np.random.Generator) -> Problem:
    r, K, catchability = rng.uniform([2.5, 1500, 0.08], [3.8, 6000, 0.11])
    effort, exposure = np.tile([3, 6, 9, 12], 3), np.repeat([0, 200, 400], 4)
    pond = logistic.Population(r, K, r * rng.uniform(0.5, 0.8) / 1000)
    mean = pond.sustained_yield(exposure, catchability * effort)
    catch, asked = np.rint(mean * rng.lognormal(0, 0.04, 12)), 10 * int(rng.integers(22, 39))
    text = """
    Twelve identical tanks of water fleas have settled under steady netting and radiation, which has
    no threshold. Nobody has counted the animals, and the net's catchability $q$ is not known. The
    simulated table `tank_catches` has the `effort` in sweeps of the net a week, the `exposure` in
    R/day, and the `catch` in animals a week.
    """
    design = np.column_stack([np.ones(12), -effort, -exposure])
    top, by_effort, by_dose = np.linalg.lstsq(design, catch / effort)[0]
    left = top - by_dose * asked
    slips = {
        "That is the MSY without radiation.": top**2 / (4 * by_effort),
        "That is the best effort. What does it catch?": left / (2 * by_effort),
        "That keeps the effort that is best in a clean tank. Stress lowers it.": (
            (left - top / 2) * top / (2 * by_effort)
        ),
    }
    part = Part(
        "yield_from_effort",
        Number(left**2 / (4 * by_effort), "animals per week", slips, figures=3),
        points=3,
        text=f"""
        Show that in Schaefer's model the catch *per sweep* is a flat plane in effort and exposure.
        Fit that plane to the twelve catches per sweep, by least squares with no weights. What
        maximum sustainable yield does it give at {asked} R/day? Only this number is marked.""",
        working="""
        The catch is $qEN$, so the catch per sweep is $qN$, and stands in for a count. With $F = qE$
        in equation 7.3, it is $A - BE - DC$, where $A = qK$, $B = q^2K/r$ and $D = qKh/r$. The
        yield is $E$ times that, a parabola whose top is $(A - DC)^2/(4B)$. Three coefficients
        cannot give us the four parameters, but the MSY needs only the three.""",
        code=f"""
        from ecolib import fitting


        def per_sweep(table, A, B, D):
            return A - B * table["effort"] - D * table["exposure"]


        seen = tank_catches["catch"] / tank_catches["effort"]
        guess = {{"A": 300, "B": 10, "D": 0.2}}
        A, B, D = fitting.fit(per_sweep, tank_catches, seen, guess).estimates
        yield_from_effort = (A - D * {asked}) ** 2 / (4 * B)""",
    )
    table = {"effort": effort, "exposure": exposure, "catch": catch.astype(int)}
    return Problem("A fishery that nobody has counted", text, [part], {"tank_catches": table})
