"""Every variant of the book's homework is well posed, and a classmate's answer is of no use.

tests/benchmarks/bench_bank.py makes the same checks on many more seeds.
"""

import re
import runpy
import warnings
from functools import cache
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest

from ecolib.book import Function, Number, check_problem

ROOT = Path(__file__).parents[2]
CHAPTERS = {
    path.stem: {
        name: value
        for name, value in runpy.run_path(str(path)).items()
        if getattr(value, "_is_problem", False)
    }
    for path in sorted((ROOT / "homework").glob("*.py"))
}
BANK = {name: question for chapter in CHAPTERS.values() for name, question in chapter.items()}
SEEDS, SOLVED = 60, 3

# What a biologist would believe of each answer, in its own unit.
SENSIBLE = {
    "reach_first_brood": (2, 70),
    "rate_from_haul": (0.05, 0.35),
    "rate_from_records": (0.1, 0.5),
    "days_to_a_tenth": (2, 40),
    "dose_for_grazers": (3, 30),
    "dose_that_ends_it": (4, 50),
}


@cache
def variant(name, seed):
    with warnings.catch_warnings(action="error"):
        return BANK[name](seed)


def check_posed(drawn):
    """The numbers are believable, and each slip is told apart from the answer and the others."""
    for part in drawn.parts:
        question = part.question
        assert question.slips, part.name
        if isinstance(question, Number):
            low, high = SENSIBLE[part.name]
            assert low < question.answer < high, (part.name, question.answer)
            assert question.figures == 3, part.name
            assert question.feedback(f"{question.answer:.3g} {question.unit}").correct, part.name
            for message, slip in question.slips.items():
                assert abs(slip / question.answer - 1) > 0.01, (part.name, message)
                assert question.feedback(slip) == (False, f"Not yet. {message}"), part.name
        shown = " ".join([drawn.text, part.text, part.working])
        assert not re.search(r"\.\d{7}|np\.(float|int)|\bnan\b|\de-\d|[\a\b\f\r\t\v]", shown), shown


def check_solved(name, seed):
    """The solution passes with no warning, a blank fails, and a function's slips are named."""
    with warnings.catch_warnings(action="error"):
        check_problem(lambda seed: variant(name, seed), [seed])
    for part in variant(name, seed).parts:
        assert not part.question.feedback(...).correct
        if isinstance(part.question, Function):
            for message, slip in part.question.slips.items():
                assert message in part.question.feedback(slip).message, part.name


def copied(variants):
    """For each number, how often a classmate's passes, whether exact or rounded as asked."""
    shares = {}
    for parts in zip(*(drawn.parts for drawn in variants), strict=True):
        questions = [part.question for part in parts]
        if isinstance(questions[0], Number):
            passes = sum(
                hers.feedback(other.answer).correct
                or hers.feedback(f"{other.answer:.{other.figures}g}").correct
                for hers, other in permutations(questions, 2)
                if abs(other.answer / hers.answer - 1) < 0.02  # no margin is so wide
            )
            shares[parts[0].name] = passes / (len(parts) * (len(parts) - 1))
    return shares


@pytest.mark.parametrize("name", BANK)
def test_every_variant_is_well_posed(name):
    for seed in range(SEEDS):
        check_posed(variant(name, seed))


@pytest.mark.parametrize("name", BANK)
def test_the_solution_passes_and_the_slips_do_not(name):
    for seed in range(SOLVED):
        check_solved(name, seed)


@pytest.mark.parametrize("name", BANK)
def test_a_classmates_number_seldom_passes(name):
    assert max(copied([variant(name, seed) for seed in range(SEEDS)]).values()) < 0.03


def test_the_count_of_copies_would_notice_a_shared_answer():
    twins = [variant("nursery", seed) for seed in (0, 0, 1)]
    assert copied(twins) == {"reach_first_brood": pytest.approx(1 / 3)}


@pytest.mark.parametrize("name", BANK)
def test_a_seed_always_gives_the_same_numbers(name):
    first, again = variant(name, 0), BANK[name](0)
    assert (first.text, first._setup()) == (again.text, again._setup())
    assert [part.text for part in first.parts] == [part.text for part in again.parts]


def test_a_classmates_function_does_not_pass():
    for name in BANK:
        for hers, other in zip(variant(name, 0).parts, variant(name, 1).parts, strict=True):
            if isinstance(hers.question, Function):
                assert not hers.question.feedback(other.question.answer).correct, hers.name


def test_all_the_solutions_can_share_one_notebook():
    variants = [variant(name, 0) for name in BANK]
    parts = [part for drawn in variants for part in drawn.parts]
    names = [part.name for part in parts] + [table for drawn in variants for table in drawn.data]
    assert len(set(names)) == len(names)
    assert len(BANK) == sum(map(len, CHAPTERS.values()))
    notebook = {"np": np}
    exec("import pandas as pd", notebook)
    for drawn in variants:
        exec("\n".join([drawn._setup(), *(part.code for part in drawn.parts)]), notebook)
    assert [p.name for p in parts if not p.question.feedback(notebook[p.name]).correct] == []
