"""A question with a formula for its answer. static/answer-judge.js judges by the same rules."""

from collections.abc import Mapping
from types import FrameType
from typing import Any, NamedTuple

import numpy as np

from ecolib._input import checks
from ecolib.book.questions import _boxes, _cell, _formula
from ecolib.book.questions._derivation import Ranges, evaluate, sample
from ecolib.book.questions._number import BRACKETS
from ecolib.book.questions._portable import symbolic
from ecolib.book.questions._portable.symbolic import UnreadableError, Values
from ecolib.book.questions._question import Feedback, Question


class _Rule(NamedTuple):
    values: list[float]
    margins: list[float]
    message: str

    def fits(self, values: list[float], slack: Any = 0) -> bool:
        return bool(np.all(np.abs(np.subtract(values, self.values)) <= np.add(self.margins, slack)))


class Expression(Question):
    """A question with a formula for its answer.

    Any equivalent form is right, and so is a coefficient rounded to three significant figures. On
    the site she may type the formula, or derive it with sympy in a box for code.

    Parameters
    ----------
    answer
        A sympy expression.
    ranges
        The ``(lowest, highest)`` value of each symbol that an answer may use.
    slips
        For each usual mistake, its message and the expression that it leads to.
    """

    unit = ""

    def __init__(self, answer: Any, ranges: Ranges, slips: Mapping[str, Any] | None = None) -> None:
        self.answer, self.slips = answer, dict(slips or {})
        points = sample(answer, ranges, points=8, seed=0)

        def values(formula: Any) -> list[float]:
            found = np.real_if_close(evaluate(formula, list(ranges), points))
            checks.array(f"{formula}, within the ranges,", found)
            return list(found.tolist())

        facts = {"symbols": _cell.assumptions(ranges), "points": points, "answer": values(answer)}
        self._restore(facts | {"slips": {text: values(s) for text, s in self.slips.items()}})

    def _facts(self) -> dict[str, Any]:
        return self._known

    def _restore(self, facts: dict[str, Any]) -> None:
        self._known, self._names, self._points = facts, list(facts["symbols"]), facts["points"]
        self._spellings = _formula.spellings(self._names)

        def rule(values: list[float], message: str) -> _Rule:
            return _Rule(values, (1e-6 * np.abs(values) + 1e-12).tolist(), message)

        opposite = [-value for value in facts["answer"]]
        self._rules = [
            rule(facts["answer"], "Right."),
            *(rule(values, f"Not yet. {text}") for text, values in facts["slips"].items()),
            rule(opposite, "Not yet. That is the right formula with the wrong sign."),
        ]
        self._messages = {
            "wrong": "Not yet. Check the brackets round each divisor and power. Try your "
            "formula on a simple case that you know, or look at the hint.",
            "close": "Close. Give each number exactly, or rightly rounded to three figures.",
            "brackets": BRACKETS,
            "infinite": "That has no finite value. Look for a division by zero, "
            "or the root or logarithm of a negative number.",
            "unreadable": f"Write one formula in {', '.join(self._names)} alone.",
        }
        for i, message in enumerate(facts["slips"], start=1):
            if any(other.fits(self._rules[i].values) for other in self._rules[:i]):
                raise ValueError(f"the slip {message!r} is too close to the answer or another slip")

    def _judge(self, answer: Any) -> Feedback:
        try:
            if not isinstance(answer := symbolic.single(answer, self._names), str):
                found = symbolic.measure(answer, self._names, self._spellings, self._points)
                return self._weigh(found)
            reading = _formula.read(answer, self._spellings)
            if reading.rest:
                raise UnreadableError(_formula.GRAMMAR["faults"]["unknown"].format(reading.rest))
            verdict = self._weigh(self._values(reading, tight=False))
        except UnreadableError as error:
            return Feedback(False, f"{error} {self._messages['unreadable']}".strip())
        if not verdict.correct and self._weigh(self._values(reading, tight=True)).correct:
            return Feedback(False, self._messages["brackets"])
        return verdict

    def _values(self, reading: _formula.Reading, *, tight: bool) -> Values:
        known = [
            {typed: point[self._names.index(name)] for typed, name in self._spellings.items()}
            for point in self._points
        ]
        return symbolic.spread(
            lambda numbers: [_formula.calculate(reading, k, numbers, tight=tight) for k in known],
            _formula.typed_numbers(reading),
        )

    def _weigh(self, found: Values) -> Feedback:
        if not np.isfinite(found.values).all():
            return Feedback(False, f"{self._messages['infinite']} {self._messages['unreadable']}")
        # Or large decimals that cancel would excuse any formula.
        ceiling = 0.05 * np.abs(self._rules[0].values).max()
        for slack in (0, np.minimum(found.slack, ceiling)):
            for rule in self._rules:
                if rule.fits(found.values, slack):
                    return Feedback(rule is self._rules[0], rule.message)
        close = self._rules[0].fits(found.values, np.minimum(found.loose, 10 * ceiling))
        return Feedback(False, self._messages["close" if close else "wrong"])

    def _boxes(self, answer: Any, caller: FrameType) -> str:
        task = {"names": self._names, "spellings": self._spellings, "points": self._points}
        rules = {"rules": self._rules, "messages": self._messages, "grammar": _formula.GRAMMAR}
        record: dict[str, Any] = {**rules, **task}
        field = _boxes.text_field(f"a formula in {', '.join(self._names)}")
        starter = _cell.sympy_starter(self._known["symbols"], caller)
        label = "Or derive it here with sympy, and call the result <code>answer</code>"
        typed = _boxes.answer_box(field, record, caller)
        return typed + _boxes.code_box(label, starter, record | {"task": repr(task)}, caller)
