"""Every variant of the book's homework is well posed, and a classmate's answer is of no use.

tests/benchmarks/bench_bank.py makes the same checks on many more seeds.
"""

import re
import warnings
from functools import cache
from itertools import permutations
from pathlib import Path

import pytest

from ecolib.book import Function, Number, check_problem
from ecolib.book.publish._homework._bank import load

ROOT = Path(__file__).parents[2]
CHAPTERS = {path.stem: load(path) for path in sorted((ROOT / "homework").glob("*.py"))}
BANK = {name: question for chapter in CHAPTERS.values() for name, question in chapter.items()}
SEEDS, SOLVED = 60, 3

# What a biologist would believe of each answer, in its own unit.
SENSIBLE = {
    "age_at_length": (6, 40),
    "times_the_algae": (2, 30),
    "food_in_pond": (4e4, 2e5),
    "young_when_old": (0.8, 20),
    "food_after_bloom": (1e4, 1e5),
    "feeding_from_eggs": (0.4, 0.95),
    "reach_first_brood": (2, 70),
    "rate_from_haul": (0.05, 0.35),
    "rate_from_records": (0.1, 0.5),
    "longer_lc50": (10, 600),
    "safety_factor": (5, 200),
    "severity_on_young": (0.1, 2.5),
    "fertility_to_last": (0.1, 0.8),
    "least_blank_rate": (0.05, 0.5),
    "gap_in_hunger": (0.02, 0.25),
    "days_to_a_tenth": (2, 40),
    "dose_for_grazers": (3, 30),
    "dose_that_ends_it": (4, 50),
    "best_yield_now": (5e4, 3e6),
    "closure_needed": (0.3, 8),
    "yield_from_effort": (300, 6000),
    "young_from_census": (1.5, 15),
    "loss_from_spill": (10, 70),
    "rate_from_cages": (0.04, 0.5),
    "fecundity_at_edge": (0.5, 10),
    "crowd_on_day_20": (100, 3000),
    "settled_biomass": (600, 6000),
    "adult_squares_needed": (5e3, 2.5e5),
    "cohort_deaths": (2, 20),
    "fall_in_cost": (0.9, 50),
    "planned_error": (5e-4, 0.05),
    "death_sensitivity": (-2, -0.1),
    "highest_hazard": (0.015, 0.25),
    "carbon_sunk": (40, 1000),
    "alive_if_stirred": (30, 95),
    "own_critical_oxygen": (1, 5),
    "spill_allowed": (20, 2000),
    "dose_among_fish": (1, 25),
    "dose_for_weight": (0.2, 10),
    "curves_cross": (20, 300),
    "river_limit": (30, 1200),
    "hidden_loss": (2, 35),
    "second_toll": (10, 95),
    "drift_allowed": (0.05, 10),
    "spill_toll": (10, 90),
    "final_loss": (20, 90),
    "young_lost": (2, 150),
    "errors_apart": (0.3, 20),
    "severity_in_vessel": (0.15, 0.8),
    "loss_to_rival": (10, 80),
    "appetite_found": (4e4, 1.2e5),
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
            assert question.feedback(float(f"{question.answer:.3g}")).correct, part.name
            for message, slip in question.slips.items():
                assert abs(slip / question.answer - 1) > 0.01, (part.name, message)
                assert not (reply := question.feedback(slip)).correct, part.name
                assert reply.message.endswith(message), (part.name, reply)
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
        else:
            typed = f"{part.question.answer:#.3g} {part.question.unit}"
            assert part.question.feedback(typed).correct, typed


def copied(variants):
    """For each number, how often a classmate's passes, whether exact or rounded as asked."""
    shares = {}
    for parts in zip(*(drawn.parts for drawn in variants), strict=True):
        questions = [part.question for part in parts]
        if isinstance(questions[0], Number):
            passes = sum(
                hers.feedback(other.answer).correct
                or hers.feedback(float(f"{other.answer:.3g}")).correct
                for hers, other in permutations(questions, 2)
                if abs(other.answer / hers.answer - 1) < 0.02  # no margin is so wide
            )
            shares[parts[0].name] = passes / (len(parts) * (len(parts) - 1))
    return shares


def test_every_chapter_has_three_questions_with_a_function_and_a_table_among_them():
    assert set(CHAPTERS) == {path.stem for path in (ROOT / "exercises").glob("*.md")}
    for chapter, questions in CHAPTERS.items():
        variants = [variant(name, 0) for name in questions]
        kinds = {type(part.question) for drawn in variants for part in drawn.parts}
        assert len(variants) >= 3, chapter
        assert kinds == {Number, Function}, chapter
        assert any(drawn.data for drawn in variants), chapter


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
    notebook = {}
    exec("import numpy as np, pandas as pd, sympy as sp", notebook)
    for drawn in variants:
        exec("\n".join([drawn._setup(), *(part.code for part in drawn.parts)]), notebook)
    assert [p.name for p in parts if not p.question.feedback(notebook[p.name]).correct] == []
