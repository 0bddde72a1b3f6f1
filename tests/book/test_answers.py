import io
import re
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from book.typed import CASES, RIGHT
from hypothesis import given
from hypothesis import strategies as st

from ecolib.book import Choice, Expression, Number
from ecolib.book.publish._source import ROOT

r, K, gamma = sp.symbols("r K gamma", positive=True)
RATE = Number(0.3, "per day", {"That is per week.": 2.1})
PEAK = Expression(r * K / 4, {r: (1, 2), K: (10, 20)}, {"That is the stock.": K / 2})


@pytest.mark.parametrize(
    "answer",
    [
        *(0.3, 0.301, "3/10", "300/1,000", sp.Rational(3, 10), np.array([0.3]), np.float32(0.3)),
        *(Fraction(3, 10), Decimal("0.3"), pd.Series([0.3]), 0.3 + 0j, sp.Matrix([0.3])),
        *([{r: 0.3}], sp.FiniteSet(0.3), sp.Eq(r, 0.3), sp.Integral(r, (r, 0, sp.sqrt(0.6)))),
    ],
)
def test_any_form_of_the_number_is_right(answer):
    assert RATE.feedback(answer).correct


@pytest.mark.parametrize(
    ("answer", "told"),
    [
        (..., "No answer yet"),
        (" ", "No answer yet"),
        (2.1, "per week"),
        (-0.3, "sign"),
        (30, "factor of 100"),
        (0.305, "more digits"),
        (5, "too high"),
        (0.1, "too low"),
        (np.nan, "not one finite number"),
        (0.3 + 1j, "not one finite number"),
        (True, "not one finite number"),
        (10**400, "not one finite number"),
        (np.exp, "not one finite number"),
        ([0.3, 0.3], "That is 2 answers."),
        ((0, 3), "splits a number at a comma"),
        (r, "Your answer holds r."),
        ("open('file')", "Cannot read “open”"),
    ],
)
def test_a_wrong_number_is_told_why(answer, told):
    correct, message = RATE.feedback(answer)
    assert not correct
    assert told in message


@pytest.mark.parametrize(
    "answer",
    ["rK/4", "0.25 K r", "(K/2)^2 * r/K", sp.Symbol("r") * K / 4, sp.Eq(gamma, r * K / 4)],
)
def test_any_form_of_the_formula_is_right(answer):
    assert PEAK.feedback(answer).correct


def test_a_wrong_formula_is_told_why():
    assert "the stock" in PEAK.feedback("0.5K").message
    assert "wrong sign" in PEAK.feedback("-rK/4").message
    assert "formula in r, K alone" in PEAK.feedback(r * gamma).message
    assert not PEAK.feedback("rK/4 + 0.001").correct


def test_a_greek_letter_may_be_typed_or_spelt():
    question = Expression(1 / gamma, {gamma: (1, 2)})
    assert question.feedback("1/γ").correct
    assert question.feedback("gamma^-1").correct


def test_a_choice_gives_the_reason_for_each_option():
    question = Choice("b", {"Up": "It sinks.", "Down": "So it does."})
    assert question.feedback("(B)") == (True, "Right. So it does.")
    assert question.feedback("a") == (False, "Not yet. It sinks.")
    assert "(b) Down" in question.feedback("z").message


def test_a_slip_that_could_never_be_reported_is_refused():
    with pytest.raises(ValueError, match="too close"):
        Number(1, slips={"Hidden": 1.001})


def test_a_wrong_solution_stops_the_build_but_not_a_student(monkeypatch, capsys):
    RATE.check(2.1)
    assert "per week" in capsys.readouterr().out
    monkeypatch.setenv("ECOLIB_OUTPUT", "site")
    with pytest.raises(AssertionError, match="per week"):
        RATE.check(2.1)


@pytest.mark.parametrize(("question", "text", "told"), CASES, ids=[c[1][:30] for c in CASES])
def test_what_students_type(question, text, told):
    correct, message = question.feedback(text)
    assert told in message
    assert correct == (told == RIGHT)


@given(st.floats(1e-6, 1e9), st.sampled_from([1, -1]), st.integers(2, 4), st.integers(0, 6))
def test_a_right_rounding_is_right_and_the_next_one_along_is_not(size, sign, figures, extra):
    question = Number(sign * size, figures=figures)
    text = f"{sign * size:.{figures + extra - 1}e}"
    assert question.feedback(text).correct
    assert question.feedback(float(text)).correct
    rounded = Decimal(f"{size:.{figures - 1}e}")
    step = Decimal(1).scaleb(rounded.adjusted() - figures + 1)
    beyond = rounded + step if rounded >= Decimal(size) else rounded - step
    assert not question.feedback(sign * float(beyond)).correct


def test_a_tolerance_that_is_asked_for_holds_in_full():
    assert not Number(9.516).feedback(9.6).correct
    assert Number(9.516, tolerance=0.01).feedback(9.6).correct


def test_a_question_needs_more_figures_where_two_would_pass_a_slip_or_miss_the_tolerance():
    assert Number(12.56, slips={"Rounded up.": 13}).figures == 3
    assert Number(2.0739, tolerance=0.001).figures == 4
    assert Number(22, tolerance=0).figures == 2
    assert "Give 3 significant figures" in Number(1.234, figures=3).feedback(...).message


def test_a_rounded_coefficient_counts_in_sympy_as_it_does_when_typed():
    question = Expression(r * K / sp.E, {r: (1, 2), K: (10, 20)})
    assert question.feedback(0.368 * r * K).correct
    assert "three figures" in question.feedback(0.37 * r * K).message


@pytest.mark.parametrize(
    ("answer", "told"),
    [
        (sp.Function("N")(r), "holds N(r)"),
        ([K / 2, K], "2 answers"),
        (r > K, "one formula"),
        (sp.I * r, "no finite value"),
        (sp.zoo * r, "one formula"),
        (object(), "one formula"),
    ],
)
def test_what_is_no_formula_is_told_so(answer, told):
    assert told in PEAK.feedback(answer).message


def test_an_old_console_gets_what_it_can_show(monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), "cp1252", newline="")
    monkeypatch.setattr(sys, "stdout", console)
    Number(1, slips={"λ − R₀ ≈ 2 µg ½": 2}).check(2)
    console.seek(0)
    assert console.read() == "Not yet. lambda - R0 ? 2 µg ½\n"


def test_no_script_or_pattern_uses_what_safari_15_lacks():
    lacking = r"\(\?<[!=]|\bstatic\s*\{|/[dgimsuy]*v[dgimsuy]*[.,;)]|\(\?[ims-]+:|\.at\(|hasOwn\("
    lacking += r"|requestSubmit|structuredClone|findLast|toSorted|toReversed"
    book = ROOT / "ecolib" / "book"
    files = [
        *book.glob("*/static/**/*.js"),
        book / "questions/_formula.py",
        book / "questions/_units.py",
    ]
    assert len(files) > 5
    files.remove(book / "publish/static/slides/reveal/notes.js")  # a deck can do without it
    for file in files:
        assert not re.findall(lacking, file.read_text(encoding="utf-8")), file.name


def test_an_equation_is_an_answer_only_once_it_is_solved():
    N, K, r, t = sp.symbols("N K r t", positive=True)
    question = Expression(K / 2, {K: (1, 2), r: (1, 2)})
    for left in (N, sp.Function("N")(t), N / t):
        assert question.feedback(sp.Eq(left, K / 2)).correct
    for unsolved in (sp.Eq(2 * N, K), sp.Eq(N**2, K / 2), sp.Eq(N / r, K / 2), sp.Eq(N, K - N)):
        assert "yet to be solved" in question.feedback(unsolved).message
    assert question.feedback(sp.solve(sp.Eq(2 * N, K), N)).correct
