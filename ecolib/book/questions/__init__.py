"""Checks on derivations and on answers. Only what `ecolib.book` exports is public."""

from pathlib import Path

from ecolib.book.questions._derivation import DerivationError, check_derivation
from ecolib.book.questions._expression import Expression
from ecolib.book.questions._function import Function
from ecolib.book.questions._number import Number
from ecolib.book.questions._portable.printer import latex
from ecolib.book.questions._question import Choice, Feedback, Question, Unavailable

#: The package that the site's code boxes run in the browser.
PORTABLE = Path(__file__).with_name("_portable")

__all__ = [
    "Choice",
    "DerivationError",
    "Expression",
    "Feedback",
    "Function",
    "Number",
    "Question",
    "Unavailable",
    "check_derivation",
    "latex",
]
