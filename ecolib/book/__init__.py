"""What makes the book interactive: live figures, and checks on derivations and answers.

Nothing here knows any ecology, so it serves for figures and exercises of your own.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ecolib.book._printing import numbered, tidy_printing
    from ecolib.book._problem import Part, Problem, check_problem, problem
    from ecolib.book.live import Dropdown, LiveFigure, Slider, live_figure
    from ecolib.book.questions import (
        Choice,
        DerivationError,
        Expression,
        Feedback,
        Function,
        Number,
        Question,
        check_derivation,
    )
    from ecolib.book.questions.preview import preview_answers

__all__ = [
    "Choice",
    "DerivationError",
    "Dropdown",
    "Expression",
    "Feedback",
    "Function",
    "LiveFigure",
    "Number",
    "Part",
    "Problem",
    "Question",
    "Slider",
    "check_derivation",
    "check_problem",
    "live_figure",
    "numbered",
    "preview_answers",
    "problem",
    "tidy_printing",
]


def __getattr__(name: str) -> Any:
    """Import on first use. The command lives below here, and should not wait for matplotlib."""
    if name == "style":
        return importlib.import_module(f"{__name__}.style")
    if name in __all__:
        for part in ("live", "questions", "_printing", "_problem", "questions.preview"):
            if name in (found := vars(importlib.import_module(f"{__name__}.{part}"))):
                return found[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
