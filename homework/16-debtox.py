"""Homework for chapter 16, the budget meets the data."""

from functools import partial
from math import exp
from typing import Any

import numpy as np

from ecolib.book import Function, Number, Part, Problem, problem


@problem
def passing_the_test(rng: np.random.Generator) -> Problem | None:
    k, threshold = round(rng.uniform(0.02, 0.08), 3), round(rng.uniform(0.5, 4), 1)
    effect, loss = round(rng.uniform(0.2, 0.6) / threshold, 3), int(rng.choice([20, 25, 30, 40]))
    text = rf"""
    An imaginary compound makes young dearer, and does nothing else. It has $k = {k}$ per day,
    $z = {threshold}$ µg/l and $\varepsilon = {effect}$ l/µg. Young spend three days in the brood
    pouch. Females are kept from birth at a steady concentration. At exactly 21 days old they are
    releasing young at a rate {loss}% below the blank's.
    """

    def level(s: float = loss / (100 - loss), day: float = 18, z: float = threshold) -> float:
        return (z + s / effect) / (1 - exp(-k * day))

    def final(concentration: float) -> float:
        return 100 - 100 / (1 + effect * (concentration - threshold))

    slips = {
        "The young of day 21 were paid for three days earlier.": final(level(day=21)),
        "Severity s divides the young by 1 + s. It is not the share lost.": final(
            level(loss / 100)
        ),
        "That is the percentage that is left.": 100 - final(level()),
        "That is the concentration. What does it do in the end?": level(),
    }
    if min(abs(slip / final(level()) - 1) for slip in slips.values()) < 0.015:
        return None
    part = Part(
        "final_loss",
        Number(final(level()), "%", slips, figures=3, words="fewer"),
        points=3,
        text="""
        By what percentage would their rate fall below the blank's in the end, if they lived long
        enough for the damage to level off?""",
        working="""
        Dearer young leave her size alone, so her fertility is the blank's over $1 + s$. That gives
        the severity at which the young of day 21 were paid for, on day 18. Equation 16.2 turns it
        into damage, and the damage by then is the share $1 - e^{-18k}$ of the concentration. In the
        end it is the whole. Three weeks have shown only a part of what a slow poison does.""",
        code=f"""
        severity = 1 / (1 - {loss / 100}) - 1
        damage = {threshold} + severity / {effect}
        concentration = damage / (1 - np.exp(-{k} * 18))
        settled = {effect} * (concentration - {threshold})
        final_loss = 100 * (1 - 1 / (1 + settled))""",
    )
    return Problem("After the test has ended", text, [part])


@problem
def pouch_delay(rng: np.random.Generator) -> Problem:
    k, threshold = round(rng.uniform(0.15, 0.5), 2), round(rng.uniform(1, 4), 1)
    effect, fertility = round(rng.uniform(0.1, 0.4), 2), round(rng.uniform(5, 12), 1)
    text = rf"""
    A full-grown water flea pays for {fertility} young a day in clean water, where she has lived
    until now. An imaginary compound makes them dearer, with $k = {k}$ per day, $z = {threshold}$
    µg/l and $\varepsilon = {effect}$ l/µg. It does not kill. The young that she pays for on one day
    are released three days later, so those of days 1 to 3 were paid for in clean water.
    """

    def released(
        water: Any, pouch: int = 3, kept: float = exp(-k), least: float = 0, divide: bool = True
    ) -> list[float]:
        damage, paid = 0.0, [fertility] * pouch
        for level in water:
            damage = level + (damage - level) * kept
            s = effect * max(damage - threshold, least)
            paid.append(fertility / (1 + s) if divide else fertility * (1 - s))
        return paid[: len(water)]

    function = Function(
        lambda water: released(water),
        {
            "four days at 20 µg/l": ([20] * 4,),
            "two clean days and five at 30": ([0, 0] + [30] * 5,),
        },
        {
            "The young are released three days after she pays.": partial(released, pouch=0),
            "That uses the water. Severity follows the damage.": partial(released, kept=0),
            "Below the threshold, severity is zero.": partial(released, least=-np.inf),
            "Severity divides her young by 1 + s.": partial(released, divide=False),
        },
        tolerance=1e-4,
        domain=lambda draw: (draw.numbers(draw.whole(1, 20), 0, 30, threshold),),
        tries=30,
    )
    write = Part(
        "young_released",
        function,
        points=3,
        text="""
        Write a function that is given a list, `water`, of the concentrations on days 1, 2 and so
        on, and returns a list of the young released on those same days. Each day, first let damage
        close the share $1 - e^{-k}$ of its gap to the water. Then take the severity at this new
        damage as holding for the whole day. Do not round the young.""",
        starter='''
        def young_released(water):
            """Return a list of the young released on each day."""
            ...''',
        working="""
        The pouch is a queue. It starts with three days of unharmed young, and each day's payment
        joins the back of it. Those of the last three days are still inside when the list ends.""",
        code=f"""
        def young_released(water):
            damage, queue = 0, [{fertility}] * 3
            for level in water:
                damage += (level - damage) * (1 - np.exp(-{k}))
                severity = {effect} * max(damage - {threshold}, 0)
                queue.append({fertility} / (1 + severity))
            return queue[: len(water)]""",
    )
    level, days = int(rng.integers(15, 41)), int(rng.integers(2, 5))
    spill = [level] * days + [0] * (28 - days)
    slips = {
        "That counts only the young paid for during the spill. The damage lingers.": (
            (days + 3) * fertility - sum(released(spill[: days + 3]))
        ),
        "That is the number that she still has.": sum(released(spill)),
    }
    use = Part(
        "young_lost",
        Number(28 * fertility - sum(released(spill)), "young", slips, figures=3, words="fewer"),
        points=1,
        text=f"""
        A spill holds her pond at {level} µg/l on days 1 to {days}, and then it is clean. How many
        fewer young does she release on days 1 to 28 than she would have without it?""",
        working="""
        Print the list, and see when the loss falls. It begins only when the spill is over or nearly
        so, and goes on for days in water in which a chemist would find nothing.""",
        code=f"""
        spill = [{level}] * {days} + [0] * {28 - days}
        young_lost = 28 * {fertility} - sum(young_released(spill))""",
    )
    return Problem("Harm that arrives late", text, [write, use])


@problem
def measured_again(rng: np.random.Generator) -> Problem | None:
    exposed = np.repeat([False, True], 6)
    own = rng.normal(rng.uniform(3.8, 4.4) - rng.uniform(0.1, 0.35) * exposed, 0.13)
    length = rng.normal(own[:, None], 0.05, (12, 4)).round(2)
    text = """
    Does a compound stunt water fleas? Six females are reared in it and six in clean water, each in
    her own beaker. When they have finished growing, each is measured on four days. The simulated
    table `repeated_lengths` has the 48 lengths, in mm.
    """
    means = length.mean(axis=1).reshape(2, 6)
    gap = means[0].mean() - means[1].mean()
    if gap < 0.06:
        return None

    def errors(rows: np.ndarray, ddof: int = 1) -> np.ndarray:
        return rows.std(axis=1, ddof=ddof) / np.sqrt(rows.shape[1])

    slips = {
        "That counts every row as a fresh animal. Let each female speak once.": (
            gap / np.hypot(*errors(length.reshape(2, 24)))
        ),
        "Divide the squares by one less than the number of females.": (
            gap / np.hypot(*errors(means, ddof=0))
        ),
        "Standard errors add as squares.": gap / errors(means).sum(),
        "That uses the SD among females, and not the error of their mean.": (
            gap / np.hypot(*errors(means)) / np.sqrt(6)
        ),
    }
    part = Part(
        "errors_apart",
        Number(gap / np.hypot(*errors(means)), "", slips, figures=3),
        points=3,
        text="""
        By how many standard errors of the difference is the blanks' mean length above that of the
        exposed females? Choose the right unit of replication, and estimate each group's variance in
        the usual way, with $n - 1$ beneath the sum of squares.""",
        working="""
        A female who is long on one day is long on the next, so there are twelve independent
        animals here, and not 48. We reduce each to her mean. A group's standard error is the SD of
        its six means over the root of 6, and the two errors add as squares. By rows, the evidence
        would look about twice as strong, as equation 16.7 foretells when nearly all of the scatter
        lies between females.""",
        code="""
        each = repeated_lengths.groupby(["group", "female"])["length"].mean()
        blank, exposed = each["blank"], each["exposed"]
        error = np.sqrt(blank.var() / 6 + exposed.var() / 6)
        errors_apart = (blank.mean() - exposed.mean()) / error""",
    )
    table = {
        "group": np.repeat(["blank", "exposed"], 24),
        "female": np.repeat(np.arange(1, 13), 4),
        "day": np.tile([36, 38, 40, 42], 12),
        "length": length.ravel(),
    }
    return Problem("Forty-eight lengths", text, [part], {"repeated_lengths": table})
