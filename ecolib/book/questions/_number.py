"""A question with a number for its answer. static/answer-judge.js judges by the same rules."""

import math
import re
from collections.abc import Mapping
from types import FrameType
from typing import Any, NamedTuple

from ecolib._input import checks
from ecolib.book.questions import _boxes, _formula, _units
from ecolib.book.questions._portable import symbolic
from ecolib.book.questions._portable.symbolic import UnreadableError, half_step
from ecolib.book.questions._question import Feedback, Question

BRACKETS = "Not yet. Put brackets round the whole of a divisor or a power: 1/2a is read as (1/2)a."


class _Usual(float):
    """The default tolerance, as distinct from the same number chosen on purpose."""


_ONE_PER_CENT = _Usual(0.01)


class _Rule(NamedTuple):
    value: float
    margin: float
    message: str


class Number(Question):
    """A question with a number for its answer.

    An answer is right if it is rightly rounded to `figures` significant figures or more. Further
    digits may be a little out: by half a step of the last figure asked for, and by at most 1% for
    two figures, 0.1% for three, and so on.

    Parameters
    ----------
    answer, unit
        The right value, and the unit that the question asks for.
    slips
        For each usual mistake, its message and the value that it leads to.
    tolerance, absolute
        For a value read off a figure or found by simulation, how far off an answer may be besides:
        a share of the value, or a distance if that is larger.
    figures
        How many significant figures an answer needs. Two, unless it takes more to meet a
        `tolerance` under 1%, or to tell the answer from a slip. The box says so if it is more.
    words
        Words that describe a quantity are passed over. Some could turn it into another: more or
        fewer, alive or dead, juvenile or adult, a period that is not in `unit`. Give those that
        suit this question, as in "dead per day". Each stands for its synonyms too.
    read_off
        Whether the value is read from a figure, so that a near miss is told to look again.

    Examples
    --------
    >>> rate = Number(2.1 / 7, "per day", {"That is per week; the question asks per day.": 2.1})
    >>> rate.check("3/10")
    Right.
    >>> rate.check(2.1)
    Not yet. That is per week; the question asks per day.
    >>> Number(13.847, "days").check("t = 2,0 weeks")
    Right.
    """

    unit: str

    def __init__(
        self,
        answer: Any,
        unit: str = "",
        slips: Mapping[str, Any] | None = None,
        *,
        tolerance: float = _ONE_PER_CENT,
        absolute: float = 0.0,
        figures: int | None = None,
        words: str = "",
        read_off: bool = False,
    ) -> None:
        self.answer, self.unit = checks.number("answer", answer), unit
        self.slips = {text: checks.number("a slip", value) for text, value in (slips or {}).items()}
        usual = isinstance(tolerance, _Usual)
        tolerance = checks.number("tolerance", tolerance, at_least=0)
        absolute = max(checks.number("absolute", absolute, at_least=0), 1e-12)
        self.figures = 2 if figures is None else checks.whole("figures", figures, at_least=1)
        self._settings = {"absolute": absolute, "words": words, "read_off": bool(read_off)}
        self._settings |= {"figures": figures and self.figures}
        self._settings |= {} if usual else {"tolerance": tolerance}

        def margin(value: float) -> float:
            fine = min(abs(value) / 10**self.figures, half_step(value, self.figures))
            return max(fine if usual else tolerance * abs(value), absolute)

        def too_coarse() -> bool:
            off = abs(float(f"{self.answer:.{self.figures}g}") - self.answer)
            strict = figures is None and not usual and margin(self.answer) < 0.01 * abs(self.answer)
            passing = any(_rounds(v, 0, self.answer, self.figures) for v in self.slips.values())
            return (strict and off > margin(self.answer)) or (passing and off > 0)

        while self.figures < 12 and too_coarse():
            self.figures += 1

        # A count or a day that must be exact has no further figure to give.
        self._counted = self.answer.is_integer() and not usual and margin(self.answer) < 0.1

        def rule(value: float, message: str) -> _Rule:
            return _Rule(value, margin(value), message)

        hundredfold = "Not yet. That is out by a factor of 100. Is a percentage asked for, or not?"
        self._rules = [
            rule(self.answer, "Right."),
            *(rule(value, f"Not yet. {text}") for text, value in self.slips.items()),
            rule(-self.answer, "Not yet. The size is right, but the sign is wrong."),
            rule(self.answer * 100, hundredfold),
            rule(self.answer / 100, hundredfold),
        ]
        self._close = 3 * max(margin(self.answer), 0.01 * abs(self.answer) if usual else 0)
        self._harmless = _units.harmless(words + " fewer" * (self.answer < 0), unit)
        if read_off:
            close = (
                "Close. Check that each control is as the question has it, and read more finely."
            )
        elif self._counted:
            close = "Close, but this one must be exact. Check where your count begins and ends."
        elif margin(self.answer) > 0.011 * abs(self.answer):
            close = (
                "Close. Keep more digits until the end, or if it is a figure, read it more finely."
            )
        else:
            close = (
                f"Close, but not right to {self.figures} significant figures. "
                "Keep more digits until the end."
            )
        self._messages = _messages(unit, self.figures) | {"close": close}
        for i, (message, value) in enumerate(self.slips.items(), start=1):
            if any(abs(value - other.value) <= other.margin for other in self._rules[:i]):
                raise ValueError(f"the slip {message!r} is too close to the answer or another slip")

    def _facts(self) -> dict[str, Any]:
        return {"answer": self.answer, "unit": self.unit, "slips": self.slips, **self._settings}

    def _prompt(self) -> str:
        needs = f" Give {self.figures} significant figures." if self.figures > 2 else ""
        return super()._prompt() + needs

    def _judge(self, answer: Any) -> Feedback:
        try:
            answer = symbolic.single(answer)
            if not isinstance(answer, str):
                return self._weigh(_real(answer))
            verdict = self._read(answer)
        except UnreadableError as error:
            return Feedback(False, f"{error} {self._messages['unreadable']}".strip())
        for other in ("comma", "brackets"):
            if not verdict.correct and self._is_right(answer, other):
                return Feedback(False, self._messages[other])
        return verdict

    def _is_right(self, text: str, way: str) -> bool:
        try:
            return self._read(text, way).correct
        except UnreadableError:
            return False

    def _read(self, text: str, way: str = "") -> Feedback:
        reading = _formula.read(text, {}, decimal_comma=way == "comma")
        if word := _units.telling(reading.lead, self._harmless):
            raise UnreadableError(_formula.GRAMMAR["faults"]["unknown"].format(word))
        numbers = _formula.typed_numbers(reading)
        value = _formula.calculate(reading, {}, numbers, tight=way == "brackets")
        factor = _units.factor(reading.rest, self.unit, self._harmless)
        # Zeros at the end count as figures after a decimal point, and the value does not show them.
        typed = reading.text[: reading.tokens[-1].end]
        decimal = re.fullmatch(r"[-+]?(\d*\.\d+|0,\d+|\d+,\d\d?)", typed)
        written = len(re.sub(r"\D", "", typed).lstrip("0")) if decimal else 0
        verdict = self._weigh(value, written, factor or 1)
        if factor is not None:
            return verdict
        message = self._messages["unit alone" if verdict.correct else "unit"]
        return Feedback(False, message.replace("{0}", reading.rest))

    def _weigh(self, value: float, written: int = 0, factor: float = 1) -> Feedback:
        """Judge `value`, which she wrote with so many figures, in `factor` times our unit."""
        if not math.isfinite(value * factor):
            raise UnreadableError("That is not one finite number.")
        right, *others = self._rules
        if abs(value * factor - right.value) <= right.margin or _rounds(
            value, written, right.value / factor, self.figures
        ):
            return Feedback(True, right.message)
        near = [rule for rule in others if abs(value * factor - rule.value) <= rule.margin]
        count = max(symbolic.figures(value), written)
        reach = min(half_step(value, count), abs(right.value / factor) / 3)  # as 1 is from 1.5
        coarse = not self._counted and abs(value - right.value / factor) <= reach
        if value and count < self.figures and coarse:
            # Only if she has hit a slip exactly can she have meant either.
            exact = [rule for rule in near if abs(value * factor / (rule.value or 1) - 1) < 1e-9]
            either = exact[0].message.replace("Not yet.", self._messages["unless"]) if exact else ""
            if not exact and abs(value) >= 10 ** (self.figures - 1):  # 20 may be meant as 20.0
                side = "high" if value * factor > right.value else "low"
                either = f"{self._messages['unless']} That is too {side}."
            more = self._messages["one more" if count + 1 == self.figures else "more"]
            return Feedback(False, f"{more} {either}".strip())
        near += [rule for rule in others if _rounds(value, written, rule.value / factor, 2)]
        off = value * factor - right.value
        case = "close" if abs(off) <= self._close else "high" if off > 0 else "low"
        message = near[0].message if near else self._messages[case]
        return Feedback(False, message + ("" if factor == 1 else self._messages["converted"]))

    def _boxes(self, answer: Any, caller: FrameType) -> str:
        record = {
            "rules": self._rules,
            "close": self._close,
            "figures": self.figures,
            "counted": self._counted,
            "unit": self.unit,
            "harmless": self._harmless,
            "messages": self._messages,
            "grammar": _formula.GRAMMAR,
            "units": _units.UNITS,
        }
        needs = f"to {self.figures} significant figures" if self.figures > 2 else ""
        terms = self.unit, "exactly" if self._counted and needs else needs
        field = _boxes.text_field(", ".join(filter(None, terms)))
        return _boxes.answer_box(field, record, caller)


def _rounds(value: float, written: int, exact: float, least: int) -> bool:
    """Whether `value` is `exact`, rounded to `least` significant figures or more."""
    count = max(symbolic.figures(value), written, least)
    return exact != 0 and abs(value - exact) <= half_step(exact, count)


def _real(answer: Any) -> float:
    if symbols := getattr(answer, "free_symbols", None):
        raise UnreadableError(f"Your answer holds {', '.join(sorted(map(str, symbols)))}.")
    try:
        value = complex(answer.doit() if hasattr(answer, "doit") else answer)
    except (TypeError, ValueError, ArithmeticError):
        return math.nan
    real = abs(value.imag) <= 1e-12 * abs(value.real) and not isinstance(answer, bool)
    return value.real if real else math.nan


def _messages(unit: str, figures: int) -> dict[str, str]:
    advice = "Check the units, or look at the hint." if unit else "Look at the hint."
    asked = f"the unit asked for is “{unit}”" if unit else "the answer is a number with no unit"
    needs = f"this needs {figures} significant figures."
    remedy = "Give it alone, or in that unit." if unit else "Give it alone."
    return {
        "high": f"Not yet. That is too high. {advice}",
        "low": f"Not yet. That is too low. {advice}",
        "one more": f"Give one more figure: {needs}",
        "more": f"Give more figures: {needs}",
        "unless": "If you did not round it:",
        "unit": f"Not yet. You wrote “{{0}}”, and {asked}.",
        "unit alone": f"The number would be right. You wrote “{{0}}”, and {asked}. {remedy}",
        "converted": f" Your answer was converted to {f'“{unit}”' if unit else 'a plain number'}.",
        "comma": "Not yet. A comma before three digits is read as in 1,250. Use a decimal point.",
        "brackets": BRACKETS,
        "unreadable": "Write one number, as in 1,250 or 0.35 or ln(2)/7.",
    }
