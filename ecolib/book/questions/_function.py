"""A question that the student answers by writing a function."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from types import FrameType
from typing import Any

from ecolib._input import checks
from ecolib.book._markup import to_plain
from ecolib.book.questions import _boxes, _cell, _domain
from ecolib.book.questions._portable import checker
from ecolib.book.questions._question import Feedback, Question
from ecolib.book.questions._watchdog import time_limit

_SECONDS = 4  # of the processor's time for one case, in a notebook


class Function(Question):
    """A question with a function for its answer, which is tried on cases.

    The student's cell holds the starter and the check. On the site that cell becomes a box that
    runs alone, so it may use Python's own modules, numpy and sympy, but no ecolib or other cell::

        def doubling_time(rate):
            \"""Return the doubling time, in days.\"""
            ...


        key.doubling_time.check(doubling_time)

    The box starts with all of the cell but the check, so imports and helpers may stand above the
    starter. Each call gets its own copy of the arguments, and a few seconds.

    Parameters
    ----------
    solution
        The right function. It returns a number, or lists or tuples of numbers, nested at will.
        Give its parameters the names that the starter has.
    cases
        For each description, a tuple of arguments: numbers, strings, None, and lists, tuples or
        dicts of them. Arrays become lists. A reply reads "For <description>, you return …", and
        tells of the first case that fails, so put first those that she can work by hand.
    slips
        For each usual mistake, its message and a function that makes it. Some case must tell it
        from the solution, and from each other slip. It may raise an exception, but it must end.
    tolerance, absolute
        How far off each number may be: a share of its value, or a distance if that is larger.
        The distance is a hundredth of `tolerance` unless given. `random` is seeded before each
        call, but she may draw in another order than you do: either pass the draws in as an
        argument, or allow for the scatter.
    domain
        Named cases miss what you did not foresee, so seeded ones stand behind them, and she is told
        of the simplest that fails. This function is given `draw`, and returns a tuple of arguments,
        or None to pass. Let it reach all that the exercise allows, by the methods of `draw`:
        ``number(low, high, *thresholds)``, ``numbers(length, low, high, *thresholds)``,
        ``whole(low, high)``, ``rising(length, first, least_step, greatest_step)``,
        ``choice(*options)`` and ``chance(share)``.
    tries
        How many such cases there are.
    also_right
        Other right ways, such as the exact solution beside small steps. A seeded case is dropped
        unless they all pass it with room to spare.
    scatter
        For a random function that returns one number: cases with so few draws that luck shows, each
        as (arguments, advice). Over many calls her results must scatter as a right way's do.

    Examples
    --------
    >>> from math import log
    >>> doubling_time = Function(
    ...     lambda rate: log(2) / rate,
    ...     cases={"a rate of 0.1 per day": (0.1,), "a rate of 2 per day": (2,)},
    ...     slips={"That is the time to grow by a factor of e.": lambda rate: 1 / rate},
    ...     domain=lambda draw: (draw.number(0.01, 5),),
    ... )
    >>> doubling_time.check(lambda rate: 1 / rate)  # doctest: +NORMALIZE_WHITESPACE
    Not yet. For a rate of 0.1 per day, you return 10, and it should be 6.93.
    That is the time to grow by a factor of e.
    >>> doubling_time.check(lambda rate: log(2) / min(rate, 2))
    Not yet. For rate = 5, you return 0.347, and it should be 0.139.
    """

    def __init__(
        self,
        solution: Callable[..., Any],
        cases: Mapping[str, Sequence[Any]],
        slips: Mapping[str, Any] | None = None,
        *,
        tolerance: float = 1e-6,
        absolute: float | None = None,
        domain: Callable[[Any], Sequence[Any] | None] | None = None,
        tries: int = 200,
        also_right: Sequence[Callable[..., Any]] = (),
        scatter: Mapping[str, tuple[Sequence[Any], str]] | None = None,
    ) -> None:
        self.answer, self.slips = solution, dict(slips or {})
        self._domain, self._tries = domain, checks.whole("tries", tries, at_least=1)
        self._also_right, self._scatter = also_right, dict(scatter or {})
        if not cases:
            raise ValueError("cases must hold at least one case")
        for name, arguments in cases.items():
            if not isinstance(arguments, tuple | list):
                raise ValueError(f"the case {name!r} must be a tuple of arguments, such as (1,)")
        self._cases = {to_plain(name): tuple(map(_plain, given)) for name, given in cases.items()}
        tolerance = checks.number("tolerance", tolerance, at_least=0)
        absolute = tolerance / 100 if absolute is None else absolute
        self._task: dict[str, Any] = {
            "parameters": list(inspect.signature(solution).parameters),
            "tolerance": tolerance,
            "absolute": checks.number("absolute", absolute, at_least=0),
            "cases": [self._case(name, arguments) for name, arguments in self._cases.items()],
            "slips": {},
        }
        for message, slip in self.slips.items():
            self._add_slip(to_plain(message), slip)

    def _case(self, name: str, arguments: tuple[Any, ...]) -> dict[str, Any]:
        outcome = checker.call(self.answer, arguments)
        if outcome.error:
            raise ValueError(f"the solution fails for {name}") from outcome.error
        if outcome.changed:
            raise ValueError(f"the solution changes its arguments, for {name}")
        if isinstance(result := outcome.record(), str) or "nan" in repr(result):
            raise ValueError(f"the solution must return numbers; for {name}, {outcome.value!r}")
        return {"name": name, "arguments": arguments, "result": result}

    def _add_slip(self, message: str, slip: Callable[..., Any]) -> None:
        results = [checker.call(slip, arguments).record() for arguments in self._cases.values()]
        right = [case["result"] for case in self._task["cases"]]
        if not checker.difference(results, right, self._task):
            raise ValueError(f"no case exposes the slip {message!r}")
        for other, theirs in self._task["slips"].items():
            if not checker.difference(results, theirs, self._task):
                raise ValueError(f"no case tells the slip {message!r} from {other!r}")
        self._task["slips"][message] = results

    @cached_property
    def _whole_task(self) -> dict[str, Any]:
        """With the seeded cases, which are not worth making until this question is asked."""
        ways, scatter = (self.answer, *self._also_right), []
        for name, (given, advice) in self._scatter.items():
            arguments = tuple(map(_plain, given))
            runs = ([o.record() for o in checker.scatter(way, arguments, 4000)] for way in ways)
            samples = [[float(f"{x:.9g}") for x in sorted(run)[10::20]] for run in runs]
            case = {"name": to_plain(name), "arguments": arguments, "advice": to_plain(advice)}
            scatter.append(case | {"samples": samples})
        return self._task | {"drawn": self._drawn(), "scatter": scatter}

    def _drawn(self) -> list[tuple[Any, Any]]:
        if self._domain is None:
            return []
        strict = {name: self._task[name] * 0.8 for name in ("tolerance", "absolute")}
        drawn = []
        for given in _domain.draws(self._domain, self._tries):
            arguments = tuple(map(_plain, given))
            result = self._case(repr(arguments), arguments)["result"]
            others = (checker.call(way, arguments).record() for way in self._also_right)
            if not any(checker.difference(other, result, strict) for other in others):
                drawn.append((arguments, result))
            if len(drawn) == self._tries:
                break
        if not drawn:
            raise ValueError("domain gives no case on which the right ways agree")
        return sorted(drawn, key=lambda case: len(repr(case[0])) + repr(case[1]).count(","))

    def _facts(self) -> dict[str, Any]:
        return self._whole_task

    def _restore(self, facts: dict[str, Any]) -> None:
        self._task = self._whole_task = facts

    def _blank(self, answer: Any) -> bool:
        return super()._blank(answer) or checker.unwritten(answer)

    def _prompt(self) -> str:
        return checker.UNWRITTEN

    def _judge(self, answer: Any) -> Feedback:
        task = self._whole_task
        try:
            with time_limit(_SECONDS) as restart:
                verdict = checker.judge(answer, task, restart)
        except checker.OutOfTime as error:  # the time ran out between two cases
            return Feedback(False, f"Not yet. So far {checker.explain(error, '')}")
        printed = (
            f"\nIn that case it printed:\n{verdict.printed.rstrip()}" if verdict.printed else ""
        )
        return Feedback(verdict.correct, verdict.message + printed)

    def _boxes(self, answer: Any, caller: FrameType) -> str:
        if not inspect.isfunction(answer):
            raise ValueError("check needs the starter: a function whose body is three dots")
        if problem := checker.uncallable(answer, self._task):
            raise ValueError(f"the starter does not match the solution. {problem}")
        record = {"task": repr(self._whole_task | {"name": answer.__name__})}
        return _boxes.code_box("Your code", _cell.function_starter(answer, caller), record, caller)


def _plain(value: Any) -> Any:
    """An argument as Python's own types, which can be sent to a browser."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, list | range):
        return [_plain(item) for item in value]
    if isinstance(value, tuple):
        return tuple(_plain(item) for item in value)
    if isinstance(value, dict):
        return {_plain(key): _plain(item) for key, item in value.items()}
    if value is None or isinstance(value, int | float | str):
        return value
    raise ValueError(f"an argument must be made of numbers, strings and lists; got {value!r}")
