"""Load questions from files, the book's or a lecturer's, and draw variants as plain data."""

import contextlib
import runpy
import secrets
import traceback
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from ecolib.book import _problem
from ecolib.book._markup import to_html
from ecolib.book.publish._source import ROOT, BuildError
from ecolib.book.questions import Number
from ecolib.book.questions.preview import form_of

BANK = ROOT / "homework"
Drawn = dict[str, Any]


def chapter_file(number: int) -> Path:
    """Where the book keeps a chapter's questions."""
    files = {int(path.name[:2]): path for path in BANK.glob("[0-9][0-9]-*.py")}
    if not files:
        raise BuildError("This ecolib has no homework questions: a site's wheel leaves them out.")
    if number not in files:
        raise BuildError(f"Chapter {number} has no homework. Choose from {sorted(files)}.")
    return files[number]


def load(path: Path) -> dict[str, Callable[[int], _problem.Problem]]:
    """The questions in a file, by name and in order."""
    if not path.is_file():
        raise BuildError(f"There is no file {path}.")
    with _blaming(path):
        names = runpy.run_path(str(path))
    found = {n: f for n, f in names.items() if getattr(f, "_is_problem", None) is True}
    if not (found := {name: f for name, f in found.items() if not name.startswith("_")}):
        raise BuildError(f"{path} holds no question. Put @problem above each function.")
    return found


def draw(path: Path, question: Callable[[int], _problem.Problem], count: int) -> list[Drawn]:
    """So many variants, each of them tried. The seeds are secret, and are not kept."""
    with _blaming(path, f" ({question.__name__})"):
        variants = [_problem._tried(question, secrets.randbits(64)) for _ in range(count)]
        if path.parent != BANK:  # its tests do this, with more seeds
            numbers = any(isinstance(part.question, Number) for part in variants[0].parts)
            more = map(question, range(count, 30 if numbers else 2))  # a few would hide a fault
            with warnings.catch_warnings(record=True) as doubts:
                warnings.simplefilter("always", UserWarning)
                _problem._shared([*variants, *more])
            for doubt in doubts:
                print(f"Warning: {doubt.message}")
        return [
            {"title": v.title, "text": v.text, "setup": v._setup(), "tables": list(v.data)}
            | {"parts": [_plain(part) for part in v.parts]}
            for v in variants
        ]


def _plain(part: _problem.Part) -> Drawn:
    question: Any = part.question
    if "unit" in (form := form_of(question)):
        terms = [f"Unit: {question.unit}."] if question.unit else []
        needs = f"Give {question.figures} significant figures or more."
        terms.append("Give it exactly." if question._counted else needs)
        how = " ".join(terms)
    elif "letters" in form:
        options = [f"({a}) {to_html(text)}" for a, text in question._statements.items()]
        how = "\n\n".join([*options, "Answer with one letter, in quotes."])
    elif "symbols" in form:
        symbols = ", ".join(f"`{name}`" for name in form["symbols"])
        how = f"Give a formula in {symbols}: either typed in quotes, or made with sympy."
    else:
        how = "It will be tried on cases that you have not seen."
    plain = {name: value for name, value in vars(part).items() if name != "question"}
    return plain | {"how": how, "form": form, "key": question.seal()}


@contextlib.contextmanager
def _blaming(path: Path, what: str = "") -> Iterator[None]:
    try:
        yield
    except Exception as error:
        lines = [
            f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)
        ]
        place = f"{path}, line {lines[-1]}" if lines else path
        raise BuildError(f"{place}{what}: {type(error).__name__}: {error}") from error
