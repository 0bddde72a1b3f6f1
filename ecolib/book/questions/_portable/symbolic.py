"""The values of a formula at a question's points, and how far its rounded numbers may move them."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple


class UnreadableError(ValueError):
    """An answer that cannot be judged. The text, which may be empty, says which part."""


class Values(NamedTuple):
    """At each point: the value, and its doubt if the numbers in it have three figures, or two."""

    values: list[float]
    slack: list[float]
    loose: list[float]


def figures(value: float) -> int:
    """How many significant figures it takes to write `value`, up to twelve."""
    return len(f"{abs(value):.11e}"[:13].replace(".", "").rstrip("0")) or 1


def half_step(value: float, count: int) -> float:
    """The furthest that rounding to `count` significant figures can move `value`."""
    return 0.5 * 10.0 ** (int(f"{value:.11e}".partition("e")[2]) - count + 1) * (1 + 1e-9)


def spread(at: Callable[[list[float]], list[float]], numbers: list[float]) -> Values:
    """Evaluate with the `numbers` that she wrote, and again with each that is not whole moved."""
    values = at(numbers)
    slack, loose = [0.0] * len(values), [0.0] * len(values)
    for i, number in enumerate(numbers):
        if math.isfinite(number) and not number.is_integer() and abs(number) >= 1e-200:
            fine = half_step(number, max(figures(number), 3))
            coarse = max(half_step(number, max(figures(number), 2)), 3 * fine)
            for j, moved in enumerate(at([*numbers[:i], number + fine, *numbers[i + 1 :]])):
                if math.isfinite(change := abs(moved - values[j])):
                    slack[j] += change
                    loose[j] += change * coarse / fine
    return Values(values, slack, loose)


def single(answer: Any, names: Collection[str] = ()) -> Any:
    """The one thing in a list, a set, a dict or an equation, such as sympy's solvers return.

    `names` are those of the symbols that the answer is to be written in.
    """
    for _ in range(8):
        if hasattr(answer, "to_numpy"):
            answer = answer.to_numpy()
        if hasattr(answer, "tolist"):
            answer = answer.tolist()
        if isinstance(answer, Mapping):
            answer = list(answer.values())
        if getattr(answer, "is_Equality", False):
            if not _solved(answer, names):
                raise UnreadableError(
                    "That is an equation which has yet to be solved. Give what "
                    "sp.solve(equation, unknown) returns, or sp.dsolve if it has a derivative."
                )
            answer = answer.rhs
        elif isinstance(answer, list | tuple | set) or getattr(answer, "is_FiniteSet", False):
            if len(answer) != 1:
                comma = isinstance(answer, tuple) and all(type(part) is int for part in answer)
                advice = " Python splits a number at a comma: put it in quotes." if comma else ""
                raise UnreadableError(f"That is {len(answer)} answers.{advice}")
            (answer,) = answer
    return answer


def _solved(equation: Any, names: Collection[str]) -> bool:
    """Whether the left-hand side only names the right: a symbol, N(t), or a ratio of symbols."""
    left, right = equation.lhs, equation.rhs
    if left.is_Derivative or type(type(left)).__name__ == "UndefinedFunction":
        return not right.has(left)
    ratio = all(part.is_Symbol for part in left.as_numer_denom())
    asked = {str(symbol) for symbol in left.free_symbols} & set(names)
    alone = left.is_Symbol or (ratio and not asked)
    return bool(alone and not left.free_symbols & right.free_symbols)


def measure(answer: Any, names: Sequence[str], spellings: Mapping[str, str], points: Any) -> Values:
    """Evaluate a sympy expression. Her symbols may carry other assumptions, so only names count."""
    import mpmath
    import sympy

    try:
        formula = sympy.sympify(single(answer, names), strict=True).doit()
    except (sympy.SympifyError, AttributeError) as error:
        raise UnreadableError from error
    if not isinstance(formula, sympy.Expr):
        raise UnreadableError
    unknown = {str(symbol) for symbol in formula.free_symbols} - set(spellings)
    unknown |= {str(call) for call in formula.atoms(sympy.core.function.AppliedUndef)}
    if unknown:
        raise UnreadableError(f"Your answer holds {', '.join(sorted(unknown))}.")
    ours = {name: sympy.Dummy() for name in names}
    decimals = {number: sympy.Dummy() for number in formula.atoms(sympy.Float)}
    formula = formula.xreplace(
        {s: ours[spellings[str(s)]] for s in formula.free_symbols} | decimals
    )

    def at(numbers: list[float]) -> list[float]:
        with mpmath.workdps(30):
            found = [complex(evaluate(*map(mpmath.mpf, [*point, *numbers]))) for point in points]
        return [z.real if abs(z.imag) <= 1e-12 * abs(z.real) else math.nan for z in found]

    try:
        evaluate: Any = sympy.lambdify([*ours.values(), *decimals.values()], formula, "mpmath")
        return spread(at, [float(number) for number in decimals])
    except Exception as error:  # what cannot be evaluated fails in half a dozen ways
        raise UnreadableError from error
