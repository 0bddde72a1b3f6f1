"""A chapter stops if a function of ecolib disagrees with the formula that the chapter derives.

twins/ has a file for each page, which names the functions that have a twin there, one to a line.
Each is made 5% wrong in turn, and some `check_derivation` on the page must then raise.
"""

import copy
import dataclasses
import functools
import inspect
import pkgutil
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
import pytest
from catalogue import code_of, run_page

from ecolib.book import DerivationError
from ecolib.book.publish._source import ROOT

TWINS = {
    f"chapters/{path.stem}": path.read_text(encoding="utf-8").split()
    for path in sorted(Path(__file__).with_name("twins").glob("*.txt"))
}
pytestmark = pytest.mark.slow


def spoilt(result):
    if isinstance(result, tuple):
        parts = map(spoilt, result)
        return type(result)(*parts) if hasattr(result, "_fields") else tuple(parts)
    if dataclasses.is_dataclass(result):
        twin = copy.copy(result)
        vars(twin).update({name: spoilt(value) for name, value in vars(result).items()})
        return twin
    if result is None or isinstance(result, str | bool):
        return result
    if isinstance(result, pd.DataFrame):
        return result.apply(lambda column: column * 1.05 if column.dtype.kind == "f" else column)
    return result * 1.05


def rig(name, called, broken, patch):
    """Make the function, method or property `name` note its use, and go wrong while `broken`."""
    home, _, attribute = name.rpartition(".")
    owner = pkgutil.resolve_name(home)
    found = inspect.getattr_static(owner, attribute)
    function = getattr(found, "fget", None) or getattr(found, "func", found)

    @functools.wraps(function)
    def rigged(*args, **kwargs):
        called.add(name)
        result = function(*args, **kwargs)
        return spoilt(result) if name in broken else result

    is_property = isinstance(found, property | functools.cached_property)
    patch.setattr(owner, attribute, property(rigged) if is_property else rigged)


def saboteur(twins, patch):
    """Something to run cells with, and the twins that no cell has yet found to be wrong.

    A cell that checks runs once more for each of those that it used, with that one wrong.
    """
    called, broken, unnoticed = set(), set(), set(twins)
    for name in twins:
        rig(name, called, broken, patch)

    def run(cell, names):
        before = dict(names)
        called.clear()
        exec(cell, names)
        for name in sorted(unnoticed & called) if "check_derivation(" in cell else []:
            broken.add(name)
            try:
                exec(cell, dict(before))
            except DerivationError:
                unnoticed.remove(name)
            finally:
                broken.clear()

    return run, unnoticed


@pytest.mark.parametrize("page", TWINS)
def test_a_wrong_twin_stops_its_chapter(page, monkeypatch):
    plt.switch_backend("agg")
    run, unnoticed = saboteur(TWINS[page], monkeypatch)
    run_page(page, run, also=["check_derivation("])
    assert not unnoticed


def test_every_page_that_checks_a_derivation_names_its_twins():
    pages = [f"chapters/{path.stem}" for path in ROOT.glob("chapters/*.md")]
    checking = {page for page in pages if "check_derivation(" in "".join(code_of(page))}
    assert checking == {page for page, twins in TWINS.items() if twins}


def test_a_function_that_is_only_called_is_found_out(monkeypatch):
    cells = [
        "import math, sympy; from ecolib.book import check_derivation; x = sympy.Symbol('x')",
        "math.sinh(1); check_derivation(sympy.cosh(x), math.cosh, {x: (0, 1)})",
    ]
    (run, unnoticed), names = saboteur(["math.sinh", "math.cosh", "math.tanh"], monkeypatch), {}
    for cell in cells:
        run(cell, names)
    assert unnoticed == {"math.sinh", "math.tanh"}
