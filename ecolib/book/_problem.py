"""A homework question: a function of a seed, which gives each student her own numbers."""

import contextlib
import functools
import io
import keyword
import textwrap
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from itertools import permutations
from typing import Any

import numpy as np

from ecolib._input import checks
from ecolib.book.questions import Choice, Expression, Function, Number, Question

#: What every homework notebook begins with.
IMPORTS = "import numpy as np\nimport pandas as pd\nimport sympy as sp"
_DRAWS = 200
_TAKEN = ("student", "total", "out_of", "note", "np", "pd", "sp", "preview_answers")


@dataclass
class Part:
    """One answer that earns points: all of them, or none.

    Parameters
    ----------
    name
        The variable or function that she fills in, and the column of the marks. It is read when
        her whole notebook has run, so choose a name that she will not use for rough work.
    question
        A `Number`, `Expression`, `Choice` or `Function`, with its slips.
    text
        What is asked, in Markdown. The unit, figures, symbols or options are added for you.
    working, code
        The worked solution: Markdown, and Python that defines `name`. The code may use the
        problem's `data`, the code of its earlier parts, and ``np``, ``pd`` and ``sp``.
    starter
        Her cell, which a `Function` needs. For the rest it is ``name = ...`` unless given.
    """

    name: str
    question: Question
    _: KW_ONLY
    points: float
    text: str = ""
    working: str
    code: str
    starter: str = ""

    def __post_init__(self) -> None:
        _check_name(self.name)
        self.points = checks.number("points", self.points, above=0)
        if type(self.question) not in (Number, Expression, Choice, Function):
            raise ValueError("question must be a Number, an Expression, a Choice or a Function")
        if isinstance(self.question, Function) and f"def {self.name}(" not in self.starter:
            raise ValueError(f"a Function needs a starter, with def {self.name}(…) in it")
        self.starter = self.starter or f"{self.name} = ..."
        for name in ("text", "working", "code", "starter"):
            setattr(self, name, textwrap.dedent(getattr(self, name)).strip())


@dataclass
class Problem:
    """One student's variant of a question.

    Parameters
    ----------
    title, text
        The heading, and the Markdown that gives her numbers.
    parts
        Every variant has the same names and points.
    data
        Simulated tables by name, as DataFrames or dicts of columns. Each is written into her
        notebook as a DataFrame, without its index, and is said to be simulated. Round the values.
    """

    title: str
    text: str
    parts: Sequence[Part]
    data: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.text = textwrap.dedent(self.text).strip()
        if not isinstance(self.parts, list | tuple) or {*map(type, self.parts)} != {Part}:
            raise ValueError("parts must be a list of one Part or more")
        for name in self.data:
            _check_name(name)

    def _setup(self) -> str:
        """The code that gives her the tables."""
        import pandas as pd

        lines = []
        for name, table in self.data.items():
            lines.append(f"{name} = pd.DataFrame({{")
            for column, values in pd.DataFrame(table).to_dict("list").items():
                cells = ["None" if pd.isna(value) else repr(value) for value in values]
                step = max(1, 80 // (2 + max(map(len, cells), default=0)))
                rows = [", ".join(cells[i : i + step]) for i in range(0, len(cells), step)]
                lines.append(f"    {column!r}: [" + ",\n        ".join(rows) + "],")
            lines.append("})")
        return "\n".join(lines)


def problem(function: Callable[[np.random.Generator], Problem | None]) -> Callable[[int], Problem]:
    """Make a homework question from a function that draws one variant with a numpy generator.

    It may return None to reject a draw, and is then called again. So it is if a slip falls too
    close to the answer. The result is a function of a seed.

    Examples
    --------
    >>> @problem
    ... def growth(rng):
    ...     rate = round(rng.uniform(0.02, 0.6), 3)
    ...     time = Number(np.log(2) / rate, "days", {"Use ln 2.": 1 / rate}, figures=3)
    ...     part = Part("doubling_time", time, points=2, working="Solve $e^{rt} = 2$.",
    ...                 code=f"doubling_time = np.log(2) / {rate}")
    ...     return Problem("Doubling", f"At r = {rate} per day, how long to double?", [part])
    >>> growth(1).text
    'At r = 0.317 per day, how long to double?'
    >>> check_problem(growth)["doubling_time"] < 0.05
    True
    """

    @functools.wraps(function)
    def variant(seed: int) -> Problem:
        rng, reason = np.random.default_rng(seed), "it returned None"
        for _ in range(_DRAWS):
            try:
                if isinstance(drawn := function(rng), Problem):
                    return drawn
            except ValueError as error:
                if "too close to the answer" not in (reason := str(error)):
                    raise
        raise ValueError(f"{function.__name__} gave no Problem in {_DRAWS} draws: {reason}")

    vars(variant)["_is_problem"] = True
    return variant


def check_problem(
    question: Callable[[int], Problem], seeds: Iterable[int] = range(30)
) -> dict[str, float]:
    """Try a homework question on each of `seeds`, and raise ValueError at the first fault.

    The worked solution must pass, and the starter and each slip must fail. Returns, for each part
    that is a `Number`, how often one variant's answer passes in another. Warns from 5%.
    """
    return _shared([_tried(question, seed) for seed in seeds])


def _tried(question: Callable[[int], Problem], seed: int) -> Problem:
    """The variant, once it has proved sound."""
    drawn = question(seed)
    start = f"{IMPORTS}\n{drawn._setup()}"
    solved, blank = _run(start, {}), _run(start, {})
    for part in drawn.parts:
        judge, where = part.question.feedback, f"{part.name}, with seed {seed}"
        try:
            reply = judge(_run(f"{part.code}\n{part.name}", solved)[part.name])
        except Exception as error:
            raise ValueError(f"the worked solution of {where}, stops with {error!r}") from error
        if not reply.correct:
            raise ValueError(f"the worked solution of {where}, is told: {reply.message}")
        wrong = {"the starter": _run(part.starter, blank).get(part.name)}
        wrong |= {f"the slip {text!r}": slip for text, slip in part.question.slips.items()}
        for what, answer in wrong.items():
            if judge(answer).correct:
                raise ValueError(f"{what} passes in {where}")
    return drawn


def _shared(variants: Sequence[Problem]) -> dict[str, float]:
    if len({tuple((part.name, part.points) for part in v.parts) for v in variants}) != 1:
        raise ValueError("there must be a variant, and the same names and points in every one")
    shares = {}
    for parts in zip(*(variant.parts for variant in variants), strict=True):
        if isinstance(parts[0].question, Number) and len(parts) > 1:
            pairs = permutations([part.question for part in parts[:100]], 2)
            share = float(np.mean([hers.feedback(other.answer).correct for hers, other in pairs]))
            shares[parts[0].name] = share
            if share >= 0.05:
                warnings.warn(
                    f"In {parts[0].name}, a classmate's answer passes {share:.0%} of the time. "
                    "Draw from wider ranges, or ask for more figures.",
                    stacklevel=3,
                )
    return shares


def _run(code: str, names: dict[str, Any]) -> dict[str, Any]:
    with contextlib.redirect_stdout(io.StringIO()):
        exec(code, names)
    return names


def _check_name(name: str) -> None:
    if not name.isidentifier() or keyword.iskeyword(name) or name in _TAKEN:
        raise ValueError(f"{name!r} must be a name in Python, and none of {', '.join(_TAKEN)}")
