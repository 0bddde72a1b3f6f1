"""What a release handed out still runs, and is safe from a later ``ecolib notebooks``."""

import json
import re
import shutil
from pathlib import Path

import pytest
from catalogue import data_for, figures
from kernels import cells_of, check_solutions
from lineage import untried

from ecolib.book.publish._cli import main
from ecolib.book.publish._notebooks import notebook

RECORD = ".ecolib-notebooks.json"
RECORDS = {
    path.parent.name: json.loads(path.read_text(encoding="utf-8"))
    for path in sorted(Path(__file__).parent.glob("*/ecolib-notebooks.json"))
}
NOTEBOOKS = [(release, page) for release, record in RECORDS.items() for page in record["files"]]
pytestmark = pytest.mark.slow


def undrawn(cell):
    """A figure of the package is found but not drawn, if the cell shows it just as today's do."""
    plain = re.fullmatch(r"(\w+\.\w+)(\.numbered\(.[\w.]+.\))?", cell)
    return f"{cell};" if plain and plain[1] in figures() else cell


@pytest.mark.parametrize(("release", "page"), NOTEBOOKS)
def test_it_runs_and_its_solutions_are_still_right(release, page, handout, kernel, tmp_path):
    def handed_out(by):
        cells = cells_of((handout(by, "--solutions") / f"{page}.ipynb").read_bytes())
        return [cell for cell in cells if "def install_ecolib(" not in cell]  # tested below

    cells = handed_out(release)
    others = [cells_of(notebook(page, solutions=True))[1:]]  # which test_environments.py runs
    others += [handed_out(by) for by, same in NOTEBOOKS if same == page and by > release]
    if not (some := untried(cells, others)):
        pytest.skip("other tests run the same cells")

    def run(cells):
        results = kernel(list(map(undrawn, cells)), tmp_path, **data_for(page))
        if page.startswith("exercises/"):
            check_solutions(results)

    try:
        run(some)
    except AssertionError:  # perhaps only for want of a cell that was left out
        run(cells)


@pytest.mark.parametrize(
    ("old", "new", "run"),
    [
        ("a = 1 | f(a)", "a = 1  # one | b = 2 | f( a )", ""),
        ("a = 1 | b = 2 | f(a)", "a = 1 | b = 2", "a = 1 | f(a)"),
        ("a = 1 | b = 2 | f(a)", "a = 3 | b = 2 | f(a)", "a = 1 | f(a)"),
        ("a = 1 | f(a)", "a = 1 | a = 2 | f(a)", "a = 1 | f(a)"),
        ("a = [] | f(a)", "a = [] | a.append(1) | f(a)", "a = [] | f(a)"),
        ("a = {} | f(a)", "a = {} | a[0] = 1 | f(a)", "a = {} | f(a)"),
        ("r = Random(1) | f(r)", "r = Random(1) | g(r) | f(r)", "r = Random(1) | f(r)"),
        ("def f(): a | a = 1 | f()", "def f(): a | a = 2 | f()", "def f():\n    a | a = 1 | f()"),
        ("from m import f, g | f()", "from m import f | f()", "from m import f, g"),
        ("a = 1; b = 2 | f(a); g(b)", "a = 1; b = 3 | f(a); g(b)", "b = 2 | g(b)"),
        ("a = 1 | f = lambda a: a | f(0)", "a = 2 | f = lambda a: a | f(0)", "a = 1"),
        (
            "a = 1 | f = lambda: a | f()",
            "a = 2 | f = lambda: a | f()",
            "a = 1 | f = lambda: a | f()",
        ),
        ("a = 1 | a += 1 | f(a)", "a = 2 | a += 1 | f(a)", "a = 1 | a += 1 | f(a)"),
        ("a = ...; f(a)", "a = ...; g(a)", "a = ...\nf(a)"),
        ("from m import f | f()", "from n import f | f()", "from m import f | f()"),
    ],
)
def test_a_cell_is_passed_over_only_if_another_does_just_what_it_does(old, new, run):
    assert " | ".join(untried(old.split(" | "), [new.split(" | ")])) == run


@pytest.mark.parametrize("release", RECORDS)
def test_its_first_cell_is_content_with_todays_package(release, handout, capsys):
    exec(cells_of((handout(release) / "chapters/welcome.ipynb").read_bytes())[0], {})
    assert not capsys.readouterr().out


@pytest.mark.parametrize("release", RECORDS)
def test_its_record_lets_untouched_notebooks_be_renewed_and_no_others(release, handout, tmp_path):
    old, fresh = shutil.copytree(handout(release), tmp_path / "old"), tmp_path / "fresh"
    assert json.loads((old / RECORD).read_text(encoding="utf-8")) == RECORDS[release]
    worked = "exercises/06-logistic"
    work = (old / f"{worked}.ipynb").read_bytes().replace(b"answer = ...", b"answer = 12", 1)
    (old / f"{worked}.ipynb").write_bytes(work)
    main(["notebooks", str(fresh)])
    for _ in range(2):
        main(["notebooks", str(old)])
        for page in RECORDS[release]["files"]:
            expected = work if page == worked else (fresh / f"{page}.ipynb").read_bytes()
            assert (old / f"{page}.ipynb").read_bytes() == expected, page
