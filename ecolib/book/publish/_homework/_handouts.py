"""Lay out one student's questions as a notebook, with the worked solutions or without."""

import re
from typing import Any
from urllib.parse import quote

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from ecolib.book._problem import IMPORTS
from ecolib.book.publish import _notebooks
from ecolib.book.publish._homework._stored import VERSION

#: Whose notebook it is, again in its text: Colab drops metadata, and a damaged file may keep this.
STAMP = re.compile(r"ecolib-homework (\w+) for ([\w.~%-]+) ")
_OPENING = """\
<!-- ecolib-homework {id} for {stamp} -->
# {title}

For **{student}**, out of {total:g}. The numbers are yours alone. They are made up, and are no
measurements, unless a source is given. Chapters and equations are those of the book."""
_RULES = """

Work in this notebook, and hand it in as an .ipynb file. Put each answer in place of the three dots,
and add any cells that you need. Round only at the end, if at all.

Your notebook will be run afresh from top to bottom. What each answer's name holds at the end is
marked, and what you print is not. Each answer earns all its points or none."""
_CLOSING = """\
## Before you hand in

Restart the kernel, run all the cells, and save. The cell below says whether each answer can be
read. It cannot tell whether it is right."""


def parts_of(problems: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Every part of these questions, in order."""
    return [part for problem in problems for part in problem["parts"]]


def notebook(record: dict[str, Any], student: str, *, solved: bool) -> str:
    """The text of her handout, or of its solution."""
    problems = record["students"][student]["problems"]
    opening = _OPENING.format(
        id=record["id"],
        stamp=quote(student, safe=""),
        title="Homework: worked solutions" if solved else "Homework",
        student=re.sub(r"([\\`*_\[\]<>$&~])", r"\\\1", student),
        total=sum(part["points"] for part in parts_of(problems)),
    )
    installer = _notebooks._installer("homework", record["url"])
    cells = [new_markdown_cell(opening + _RULES * (not solved)), installer, new_code_cell(IMPORTS)]
    for number, problem in enumerate(problems, start=1):
        cells.append(new_markdown_cell(f"## {number}. {problem['title']}\n\n{problem['text']}"))
        if problem["tables"]:
            label = "# Simulated data, made for you alone. They are not measurements."
            cells.append(
                new_code_cell(f"{label}\n{problem['setup']}\n{problem['tables'][-1]}.head()")
            )
        for letter, part in enumerate(problem["parts"], start=ord("a")):
            label = f"({chr(letter)}) " if len(problem["parts"]) > 1 else ""
            points = f"{part['points']:g} point{'s' * (part['points'] != 1)}"
            paragraphs = [f"**{label}`{part['name']}`, {points}**", part["text"], part["how"]]
            if solved:
                paragraphs += ["**Solution**", part["working"]]
            cells.append(new_markdown_cell("\n\n".join(filter(None, paragraphs))))
            shown = "" if "parameters" in part["form"] else f"\n{part['name']}"
            cells.append(new_code_cell(part["code"] + shown if solved else part["starter"]))
    forms = "".join(f"    {part['name']}={part['form']!r},\n" for part in parts_of(problems))
    preview = (
        f"from ecolib.book import preview_answers\n\npreview_answers(\n    globals(),\n{forms})"
    )
    cells += [] if solved else [new_markdown_cell(_CLOSING), new_code_cell(preview)]
    for i, cell in enumerate(cells):
        cell.id = f"cell-{i}"
    whose = {"version": VERSION, "homework": record["id"], "student": student}
    metadata = {"kernelspec": _notebooks._KERNEL, "language_info": {"name": "python"}}
    return f"{nbformat.writes(new_notebook(cells=cells, metadata=metadata | {'ecolib': whose}))}\n"
