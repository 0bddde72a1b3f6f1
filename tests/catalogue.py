"""The book's figures and questions, by the names that its pages use."""

import contextlib
import functools
import io
import os
from pathlib import Path

import jupytext
import pytest
from lineage import needed

from ecolib.book import LiveFigure, Question
from ecolib.book.publish._source import pages, text_of
from ecolib.figures._index import collect, figures

__all__ = [
    "NO_DATA",
    "REFERENCE_DATA",
    "code_of",
    "data_for",
    "figures",
    "figures_made_on",
    "labs_with_open_data",
    "questions",
    "reference_folder",
    "run_page",
]
NO_DATA = "the reference data are absent; ECOLIB_REFERENCE_DATA names their folder"
REFERENCE_DATA = Path(
    os.environ.get("ECOLIB_REFERENCE_DATA", Path(__file__).parents[2] / "shared" / "data")
).resolve()


def reference_folder():
    """The folder of reference data. Without it, the test that asks is skipped."""
    if not REFERENCE_DATA.is_dir():
        pytest.skip(NO_DATA)
    return REFERENCE_DATA


def questions():
    return collect("ecolib.answers", Question)


@functools.cache
def code_of(page):
    """The code cells that a build runs."""
    cells = jupytext.reads(text_of(page), fmt="myst").cells
    code = [cell for cell in cells if cell.cell_type == "code"]
    return [cell.source for cell in code if "notebook-only" not in cell.metadata.get("tags", [])]


@functools.cache
def labs_with_open_data():
    """The labs whose data are not in the package."""
    return [page for page in pages() if "/labs/" in page and "data.fetch(" in text_of(page)]


def data_for(page):
    """The settings under which a page finds its data. If they are absent, the test is skipped."""
    needed = page in labs_with_open_data()
    return {"ECOLIB_DATA_SOURCE": str(reference_folder() / "open")} if needed else {}


_made = {}


def run_page(page, run=exec, also=()):
    """``run(cell, names)`` the cells that make a figure or hold `also`, and what they need."""
    cells, names = code_of(page), {"__name__": "__main__"}
    chosen = [any(mark in cell for mark in ("live_figure(", *also)) for cell in cells]
    with contextlib.redirect_stdout(io.StringIO()), pytest.MonkeyPatch.context() as patch:
        for name, value in data_for(page).items():
            patch.setenv(name, value)
        for cell in needed(cells, chosen):
            run(cell, names)
    _made[page] = {value.id: value for value in names.values() if isinstance(value, LiveFigure)}


def figures_made_on(page):
    """The figures that a page builds in its own cells, by id. One run serves every test."""
    if page not in _made:
        run_page(page)
    return _made[page]
