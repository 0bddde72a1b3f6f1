"""A small homework with every kind of answer, and ways to hand it in."""

import csv
import json

from ecolib.book.publish import main

QUESTIONS = """
import sympy as sp

from ecolib.book import Choice, Expression, Function, Number, Part, Problem, problem


@problem
def counting(rng):
    counts = rng.uniform(1, 9000, 3).round(2)
    slips = {"That is the sum.": counts.sum()}
    mean = Number(counts.mean(), "days", slips, figures=6)
    cause = Choice("b", {"Heat": "It was cool.", "Hunger": "They were not fed."})
    code = "mean_age = ages['age'].mean()"
    parts = [
        Part("mean_age", mean, points=1, working="Divide by three.", code=code),
        Part("cause", cause, points=2, working="Look at the food.", code="cause = 'b'"),
    ]
    return Problem("Counting", "Here are three ages.", parts, {"ages": {"age": counts}})


@problem
def scaling(rng):
    k, x = int(rng.integers(2, 10**6)), sp.Symbol("x")
    formula = Expression(k * x, {x: (1, 2)}, {"That divides.": x / k})
    function = Function(
        lambda x: k * x,
        {"two": (2,), "three": (3,)},
        {"That adds.": lambda x: k + x},
        domain=lambda draw: (draw.number(1, 99),),
        tries=5,
    )
    starter, code = "def scaled(x):\\n    ...", f"def scaled(x):\\n    return {k} * x"
    parts = [
        Part("formula", formula, points=4, working="So.", code=f"formula = {k} * sp.Symbol('x')"),
        Part("scaled", function, points=8, working="So.", code=code, starter=starter),
    ]
    return Problem("Scaling", f"Multiply by {k}.", parts)
"""


def set_homework(place, students, *options, questions=QUESTIONS):
    """Set the homework in place/hw, for a list of ids or a roster's bytes."""
    roster = "\n".join(["student", *students]).encode() if type(students) is list else students
    (place / "roster.csv").write_bytes(roster)
    (place / "own.py").write_text(questions)
    own = ["--questions", str(place / "own.py"), "--students", str(place / "roster.csv")]
    main(["homework", str(place / "hw"), *own, *options])
    return place / "hw"


def hand_in(folder, student, path, *cells, source="private/solutions", **metadata):
    """Write her worked solution to `path`, with more cells of code at its end."""
    notebook = json.loads((folder / source / f"{student}.ipynb").read_bytes())
    notebook["cells"] += [{"cell_type": "code", "source": cell} for cell in cells]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(notebook | metadata))
    return path


def mark(folder, submissions, *options):
    """The rows of the marks, by student."""
    main(["mark", str(folder), str(submissions), "--jobs", "2", *options])
    with (folder / "private/marks.csv").open(encoding="utf-8", newline="") as stream:
        rows = list(csv.DictReader(stream))
    assert len({row["student"] for row in rows}) == len(rows)
    return {row["student"]: row for row in rows}


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
