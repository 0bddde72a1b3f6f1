"""Judge an answer apart from the code that made it, as marking must.

Her process gets a `task`, with no key in it, and `collect` turns her answer into plain data there.
`judge` gives the verdict in another process. So code that tampers with hers can only change what
she is taken to have answered.
"""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ecolib.book.questions import Expression, Feedback, Function, Question, _number
from ecolib.book.questions._portable import checker, symbolic
from ecolib.book.questions._portable.advice import OutOfTime, explain, hasty_return
from ecolib.book.questions._watchdog import time_limit
from ecolib.book.questions.preview import is_blank, unreadable

BLANK = "No answer."


def task(question: Question, form: dict[str, Any]) -> dict[str, Any]:
    """What the notebook's process is told: where to evaluate an answer, and never the results."""
    if isinstance(question, Expression):
        return form | {"spellings": question._spellings, "points": question._points}
    if isinstance(question, Function):
        whole = question._whole_task
        once = [case["arguments"] for case in whole["cases"]] + [a for a, _ in whole["drawn"]]
        return form | {"once": once, "often": [case["arguments"] for case in whole["scatter"]]}
    return form


def collect(answer: Any, task: dict[str, Any], seconds: float) -> dict[str, Any]:
    """Her answer as text and numbers. A function has so many `seconds` for each call."""
    if is_blank(answer):
        return {"fault": BLANK}
    if isinstance(answer, str) and "parameters" not in task:
        return {"text": answer[:1000]}
    if fault := unreadable(answer, task):
        return {"fault": fault, "shown": str(answer)[:200]}
    if "parameters" not in task:
        answer = symbolic.single(answer, task.get("symbols", ()))
        if "letters" in task or isinstance(answer, str):
            return {"text": str(answer)}
        if "unit" in task:
            return {"number": _number._real(answer)}
        values = symbolic.measure(answer, task["symbols"], task["spellings"], task["points"])
        return {"values": values, "shown": str(answer)[:200]}
    filename, calls = checker._filename(answer), []
    with time_limit(seconds) as restart:
        for arguments, outcome in _calls(answer, task):
            restart()
            error = outcome.error and explain(outcome.error, filename, arguments)
            shown = repr(outcome.value)[:80] if isinstance(outcome.record(), str) else ""
            calls.append([outcome.record(), shown, error, outcome.printed[:300]])
            if isinstance(outcome.error, OutOfTime):
                break
    line = getattr(getattr(answer, "__code__", None), "co_firstlineno", 0)
    return {"calls": calls, "remark": hasty_return(filename, line)}


def _calls(function: Any, task: dict[str, Any]) -> Iterator[tuple[Any, checker.Outcome]]:
    """The calls that `checker.judge` makes, in its order."""
    for arguments in task["once"]:
        yield arguments, checker.call(function, arguments)
    for arguments in task["often"]:
        for outcome in checker.scatter(function, arguments, checker._RUNS):
            yield arguments, outcome


def judge(question: Question, name: str, answer: Any) -> tuple[str, Feedback]:
    """Her answer in a line of text, and the verdict."""
    match answer:
        case {"fault": str(fault)}:
            return str(answer.get("shown", "")), Feedback(False, fault)
        case {"text": str(given)} | {"number": float(given)} if not isinstance(question, Function):
            shown = given if isinstance(given, str) else f"{given:.12g}"
            correct, message = question.feedback(given)
        case {"values": [values, slack, loose]} if isinstance(question, Expression):
            table = np.reshape([values, slack, loose], (3, len(question._points)))
            correct, message = question._weigh(symbolic.Values(*table.tolist()))
            shown = str(answer["shown"])
        case {"calls": list(calls), "remark": str(remark)} if isinstance(question, Function):
            replay = _Replay(name, calls)
            shown, (correct, message) = "a function", question.feedback(replay)
            for plain, hers in replay.errors.items():
                message = message.replace(plain, hers)
            if remark and not correct and "inside the" not in message:
                message += f"\n{remark}"
        case _:
            return "", Feedback(False, "Your answer could not be collected.")
    hints = r", or look at the hint| Look at the hint\."  # a homework has none
    return shown, Feedback(correct, re.sub(hints, "", message))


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
            kind = OutOfTime if record == "OutOfTime" else type(record, (Exception,), {})
            error = kind(f"call {self._count}")
            self.errors[explain(error, "")] = explanation
            raise error
        if isinstance(record, str) and record != "NoneType":  # the name of a type, for no number
            return type(record, (), {"__repr__": lambda _: shown})()
        return None if record == "NoneType" else record
