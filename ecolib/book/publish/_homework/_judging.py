"""Judge the plain data that a notebook gave, by the book's own checks. None of her code is here."""

import re
from typing import Any

import numpy as np

from ecolib.book.questions import Expression, Feedback, Function, Question
from ecolib.book.questions._portable import advice, symbolic

#: How far, at most, the rounding of her coefficients can excuse a formula.
_ROUNDING = 0.05


def task(question: Question, form: dict[str, Any]) -> dict[str, Any]:
    """What the notebook's process is told: where to evaluate an answer, and never the results."""
    if isinstance(question, Expression):
        return form | {"spellings": question._spellings, "points": question._points}
    if isinstance(question, Function):
        whole = question._whole_task
        once = [case["arguments"] for case in whole["cases"]] + [a for a, _ in whole["drawn"]]
        return form | {"once": once, "often": [case["arguments"] for case in whole["scatter"]]}
    return form


def judge(question: Question, name: str, answer: Any) -> tuple[str, Feedback]:
    """Her answer in a line of text, and the verdict."""
    match answer:
        case {"fault": str(fault)}:
            return str(answer.get("shown", "")), Feedback(False, fault)
        case {"text": str(given)} | {"number": float(given)} if not isinstance(question, Function):
            shown = given if isinstance(given, str) else f"{given:.12g}"
            correct, message = question.feedback(given)
        case {"values": [values, slack, loose]} if isinstance(question, Expression):
            slack = np.minimum(slack, _ROUNDING * np.abs(question._rules[0].values))
            found = symbolic.Values(
                *np.reshape([values, slack, loose], (3, len(question._points))).tolist()
            )
            shown, (correct, message) = str(answer["shown"]), question._weigh(found)
        case {"calls": list(calls), "remark": str(remark)} if isinstance(question, Function):
            replay = _Replay(name, calls)
            shown, (correct, message) = "a function", question.feedback(replay)
            for plain, hers in replay.errors.items():
                message = message.replace(plain, hers)
            if remark and not correct and "inside the" not in message:
                message += f"\n{remark}"
        case _:
            return "", Feedback(False, "Your answer could not be collected.")
    return shown, Feedback(
        correct, re.sub(r", or look at the hint| Look at the hint\.", "", message)
    )


class _Replay:
    """Stands in for her function, and does at each call what hers did."""

    def __init__(self, name: str, calls: list[Any]) -> None:
        self.__name__, self._calls, self._count = name, calls, 0
        self.errors: dict[str, str] = {}  # what the checker makes of each, and what it was

    def __call__(self, *_: Any) -> Any:
        record, shown, explanation, printed = self._calls[min(self._count, len(self._calls) - 1)]
        self._count += 1
        if self._count > len(self._calls) and not explanation:
            raise ValueError("it gave no result")
        print(printed, end="")
        if explanation:
            kind = advice.OutOfTime if record == "OutOfTime" else type(record, (Exception,), {})
            error = kind(f"call {self._count}")
            self.errors[advice.explain(error, "")] = explanation
            raise error
        if isinstance(record, str):  # no numbers, but something of the type with this name
            return (
                None if record == "NoneType" else type(record, (), {"__repr__": lambda _: shown})()
            )
        return record
