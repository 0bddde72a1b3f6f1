"""Homework for chapter 8, Leslie matrices."""

from functools import partial
from math import log
from typing import Any

import numpy as np

from ecolib import leslie
from ecolib.book import Function, Number, Part, Problem, problem


@problem
def one_census(rng: np.random.Generator) -> Problem:
    doubling = round(rng.uniform(6, 16), 1)
    factor = 2 ** (7 / doubling)
    shares = np.cumprod([1, *rng.uniform([0.4, 0.55, 0.4], [0.75, 0.85, 0.7]) / factor])
    counts = np.rint(rng.uniform(1500, 4000) * shares).astype(int)
    text = f"""
    Suppose that a pond's copepods breed once a week, and fall into four age classes, each a week
    wide. Class 1 does not breed, and the other three have the same fertility $F$. The population
    has its stable structure, and doubles every {doubling} days. A census of females finds
    {counts[0]}, {counts[1]}, {counts[2]} and {counts[3]} in classes 1 to 4.
    """

    def lifetime(lam: float = factor, mothers: int = 1, thinned: float = factor) -> float:
        reaching = counts[1:] / counts[0] * thinned ** np.arange(1, 4)
        return lam * counts[0] / counts[mothers:].sum() * reaching.sum()

    daily = 2 ** (1 / doubling)
    slips = {
        "An older class is smaller partly because it was born when births were fewer.": lifetime(
            thinned=1
        ),
        "The step is a week, so λ must be the factor for a week.": lifetime(daily, thinned=daily),
        "These mothers make next week's class 1, which is λ times this week's.": lifetime(lam=1),
        "Class 1 has no young, so share them among the other three.": lifetime(mothers=0),
    }
    part = Part(
        "young_from_census",
        Number(lifetime(), "", slips, figures=3),
        points=3,
        text="Rebuild the Leslie matrix. What is the net reproductive number, $R_0$?",
        working=r"""
        We know the eigenvalue and its eigenvector, so we read $A\mathbf{w} = \lambda\mathbf{w}$ for
        the matrix. Next week every class will be $\lambda$ times as large. The lower rows then say
        that $P_in_i = \lambda n_{i+1}$, and the top row that $F(n_2 + n_3 + n_4) = \lambda n_1$.
        $R_0$ is each fertility times the chance of reaching its class. Had we taken the ratios of
        the counts for survivals, we would have mistaken growth for death.""",
        code=f"""
        n, lam = np.array({counts.tolist()}), 2 ** (7 / {doubling})
        P = lam * n[1:] / n[:-1]
        F = lam * n[0] / n[1:].sum()
        young_from_census = F * (P[0] + P[0] * P[1] + P[0] * P[1] * P[2])""",
    )
    return Problem("A matrix from one census", text, [part])


@problem
def lasting_harm(rng: np.random.Generator) -> Problem:
    fertility = [0, *rng.uniform([1, 4, 3], [3, 8, 7]).round(1).tolist()]
    survival = rng.uniform([0.3, 0.6, 0.4], [0.6, 0.9, 0.7]).round(2).tolist()
    text = f"""
    An imaginary population has four age classes and a step of one week. Its fertilities are
    `{fertility}`, and its survivals are `{survival}`. Just after a census, a spill
    kills some of the animals. It leaves no trace, and the rest live and breed as before, without
    crowding.
    """
    pond = leslie.analyze(leslie.matrix(fertility, survival))

    def loss(counts: Any, killed: Any, worth: Any = pond.reproductive_value) -> float:
        return np.dot(worth, killed) / np.dot(worth, counts)

    def any_spill(draw: Any) -> tuple[list[int], list[int]]:
        counts = [draw.whole(1, 500) for _ in range(4)]
        return counts, [round(count * draw.number(0, 1)) for count in counts]

    function = Function(
        lambda counts, killed: loss(counts, killed),
        {
            "half of every class killed": ([40, 20, 10, 4], [20, 10, 5, 2]),
            "ten in each class, and all of class 1 killed": ([10] * 4, [10, 0, 0, 0]),
            "ten in each class, and all of class 3 killed": ([10] * 4, [0, 0, 10, 0]),
        },
        {
            "That counts heads. The classes are not of equal worth.": partial(loss, worth=[1] * 4),
            "That weights by the stable structure, which says who is there.": partial(
                loss, worth=pond.stable_structure
            ),
            "That counts only this week's young. Later ones matter too.": partial(
                loss, worth=fertility
            ),
            "That is the share that is left.": lambda counts, killed: 1 - loss(counts, killed),
        },
        tolerance=1e-4,
        absolute=1e-4,
        domain=any_spill,
        tries=30,
    )
    write = Part(
        "lasting_loss",
        function,
        points=3,
        text="""
        Write a function that gives the share, between 0 and 1, by which the population is smaller
        in the long run than it would have been without the spill. It is given two lists: the
        `counts` in each class at the census, and the numbers `killed`. Be right to four decimal
        places.""",
        starter='''
        def lasting_loss(counts, killed):
            """Return the share of the future population that the spill has taken."""
            ...''',
        working=r"""
        The dead would have had descendants, and those are what is missing. So we project both the
        dead and the whole population until the waves have faded, and compare the totals. The short
        way is to weight each animal by her reproductive value, which is the size of the population
        that she would found. The share is then $\mathbf{v}\cdot\text{killed}$ over
        $\mathbf{v}\cdot\text{counts}$.""",
        code=f"""
        def lasting_loss(counts, killed):
            A = np.diag({survival}, -1)
            A[0] = {fertility}
            far_ahead = np.linalg.matrix_power(A, 200)
            return (far_ahead @ killed).sum() / (far_ahead @ counts).sum()""",
    )
    young, next_young = int(rng.integers(60, 96)), int(rng.integers(10, 41))
    mix = pond.stable_structure
    dead = mix * [young, next_young, 0, 0]
    slips = {"That is the percentage of the animals that die on the day.": dead.sum()}
    use = Part(
        "loss_from_spill",
        Number(loss(mix, dead), "%", slips, figures=3, words="fewer"),
        points=1,
        text=f"""
        The population has its stable structure. A spill kills {young}% of class 1 and {next_young}%
        of class 2, and spares the rest. By what percentage is it smaller in the long run?""",
        working="""
        Most of the dead are of class 1, whose members are the most numerous and worth the least.
        So a count of the bodies overstates the lasting harm.""",
        code=f"""
        from ecolib import leslie

        A = leslie.matrix({fertility}, {survival})
        mix = leslie.analyze(A).stable_structure
        dead = mix * [{young / 100}, {next_young / 100}, 0, 0]
        loss_from_spill = 100 * lasting_loss(mix, dead)""",
    )
    return Problem("What a spill leaves behind", text, [write, use])


@problem
def caged_animals(rng: np.random.Generator) -> Problem | None:
    step, stages = int(rng.integers(2, 5)), np.array(["small", "medium", "large", "dead"])
    before = np.repeat([0, 1, 2], 16)
    grows = (rng.random(48) < rng.uniform(0.35, 0.7)) & (before < 2)
    after = np.where(rng.random(48) < rng.uniform(0.12, 0.3), 3, before + grows)
    young = rng.poisson(np.array([0, 0.25, 1])[before] * rng.uniform(3, 10)) * (after < 3)
    moves = np.zeros((4, 3))
    np.add.at(moves, (after, before), 1)
    if min(moves[0, 0], moves[1, 0], moves[1, 1], moves[2, 1], *moves[3]) < 1:
        return None
    text = f"""
    Water fleas from a lake are sorted into three sizes, and 16 of each size are hung in the lake,
    one to a cage. After {step} days the cages are opened. The simulated table `cage_fates` has each
    animal's stage `before` and `after`, and the living `young` found with her, who are all small.
    """
    births = np.outer([1, 0, 0], np.bincount(before, young))

    def rate(matrix: np.ndarray) -> float:
        return log(max(np.linalg.eigvals(matrix).real)) / step

    whole = moves[:3] + births
    if (r := rate(whole / 16)) < 0.05:
        return None
    slips = {
        "That is per step. The question asks per day.": r * step,
        "That is λ for one step. Give r.": np.exp(r * step),
        "That leaves out the dead. Divide by all 16 that were caged.": rate(
            whole / moves[:3].sum(0)
        ),
        "That leaves out the animals that stay in their stage.": rate(whole * (1 - np.eye(3)) / 16),
    }
    part = Part(
        "rate_from_cages",
        Number(r, "per day", slips, figures=3),
        points=3,
        text=f"""
        Build a stage matrix with a step of {step} days, in which every entry is an average over all
        the animals that began in its stage. What growth rate $r$ does it give?""",
        working=r"""
        A column of the matrix says what one animal of its stage has become a step later. So we
        count the moves from each stage to each other, and divide by 16. The dead have no row, but
        they are among the 16. The young go in the top row, added to the small animals that stayed
        small. They were counted alive at the end of the step, so their survival is already in them.
        Then $r$ is $\ln\lambda$ over the length of the step.""",
        code=f"""
        stages, A = ["small", "medium", "large"], np.zeros((3, 3))
        for before, after, young in cage_fates.to_numpy():
            A[0, stages.index(before)] += young / 16
            if after != "dead":
                A[stages.index(after), stages.index(before)] += 1 / 16
        rate_from_cages = np.log(np.linalg.eigvals(A).real.max()) / {step}""",
    )
    table = {"before": stages[before], "after": stages[after], "young": young}
    return Problem("Cages in a lake", text, [part], {"cage_fates": table})
