"""Write the marks, the answers and the feedback. What a lecturer types in marks.csv stands."""

import math
import textwrap
from pathlib import Path
from typing import Any

from ecolib.book.publish import _files
from ecolib.book.publish._homework import _stored
from ecolib.book.publish._source import BuildError

Row = dict[str, Any]
BLANK = "It has no answers."


def total(file: Row) -> float:
    """The points that one file earned."""
    return sum(part["points"] for part in file["parts"].values())


def take_edits(private: Path, record: Row, results: Row) -> None:
    """Note each cell of marks.csv that is not as we wrote it. An emptied cell is ours again."""
    if not (path := private / "marks.csv").exists():
        return
    versions, met = results["written"], set()  # more than one, if the last writing was cut short
    known = {student for rows in versions for student in rows}
    for line, row in _stored.read_table(path).items():
        row = {k: v.removeprefix("'") if _stored.FORMULA.match(v) else v for k, v in row.items()}
        typed = row.pop("student")  # a spreadsheet turns 007 into 7
        student, *others = {typed} & known or [s for s in known if _same(s, typed)] or [typed]
        if others or student in met:
            raise BuildError(f"Line {line} of {path} repeats {typed!r}, or may be either of two.")
        met.add(student)
        ours = [rows.get(student, {}) for rows in versions]
        # She may have saved a spreadsheet that she opened before a late notebook was marked.
        past = [old for old in results["past"] if old["student"] == student]
        past = [old for old in past if old["note"] not in ours[-1].get("note", "")]
        ours += [old for old in past if old["note"] in row.get("note", "")]
        edits = results["edits"].setdefault(student, {})
        for column, cell in row.items():
            if not cell:
                edits.pop(column, None)
            elif not any(_unchanged(old.get(column, ""), cell) for old in ours):
                edits[column] = cell
    if (new := met - known) and (gone := (known - met) & record["students"].keys()):
        raise BuildError(
            f"{path} has gained {min(new)!r} and lost {min(gone)!r}. A spreadsheet may have taken "
            "an id for a date or a number. Put it back, and mark again."
        )


def _unchanged(was: Any, cell: str) -> bool:
    return cell == was if isinstance(was, str) else _same(was, cell)


def write(private: Path, record: Row, results: Row, present: set[str]) -> int:
    """Write every student's row and feedback, and return how many rows have a note."""
    take_edits(private, record, results)
    points, files, students = record["points"], results["files"], record["students"]
    owners = {label: file["student"] or file["file"] for label, file in files.items()}
    added = [student for student, edits in results["edits"].items() if edits]
    rows, answers = {}, []
    for student in dict.fromkeys([*record["roster"], *students, *owners.values(), *added]):
        hers = {label: files[label] for label, owner in owners.items() if owner == student}
        counted, notes = _choose(student, hers, present)
        for file in files.values():
            if file["named"] == student != file["student"]:
                notes.append(f"{file['file']} is the notebook of {file['student']}, and not hers.")
        if student in students and student not in record["roster"]:
            notes.append("No longer on the roster.")
        parts = counted.get("parts", {})
        row: Row = {"student": student, "out_of": sum(points.values()), "note": " ".join(notes)}
        row |= {name: parts[name]["points"] if parts else 0 for name in points}
        rows[student] = _edited(row, results["edits"].get(student, {}), list(points))
        if student in students:
            answers.append({"student": student} | {n: part["answer"] for n, part in parts.items()})
            text = _feedback(rows[student], students[student]["problems"], counted, hers)
            path = private / "feedback" / f"{students[student]['file']}.txt"
            _files.write(path, text.encode(errors="replace"))
    columns = ["student", "total", "out_of", "note", *points]
    columns = list(dict.fromkeys([*columns, *(name for row in rows.values() for name in row)]))
    for old in (row for earlier in results["written"] for row in earlier.values()):
        if old["total"] == 0 and old["note"] not in rows.get(old["student"], old)["note"]:
            results["past"].append(old)
    # Her edits are saved before the file that has them goes.
    _stored.save(private / "results.json", results | {"written": [*results["written"], rows]})
    _stored.write_table(private / "marks.csv", columns, rows.values())
    _stored.save(private / "results.json", results | {"written": [rows]})
    _stored.write_table(private / "answers.csv", ["student", *points], answers)
    return sum(bool(row["note"]) for row in rows.values())


def _choose(student: str, hers: dict[str, Row], present: set[str]) -> tuple[Row, list[str]]:
    """The file that counts, and the notes: the best of the last that she handed in."""

    def rank(label: str) -> tuple[Any, ...]:
        file = hers[label]
        likely = not file["solution"], file["named"] in ("", student), BLANK not in file["faults"]
        return likely, file["turn"], total(file), label in present

    marked = sorted((label for label in hers if hers[label]["parts"]), key=rank, reverse=True)
    notes = [file["note"] for file in hers.values() if file["note"] and not file["parts"]]
    if not marked:
        return {}, notes if hers else ["No submission."]
    counted, *others = (hers[label] for label in marked)
    if others:
        rest = ", ".join(f"{file['file']} ({total(file):g})" for file in others)
        notes.append(f"More than one submission: {counted['file']} counts, and not {rest}.")
    for file in (counted, *others):
        if file["named"] not in ("", student):
            notes.append(f"{file['file']} is her notebook, but is named for {file['named']}.")
    if counted["solution"] and marked[0] not in present:
        notes.append("This mark is from a trial with the worked solution.")
    faults = counted["faults"]
    more = ["Her feedback has more such notes."] * (len(faults) > 3)
    return counted, [*filter(None, [counted["note"], *notes]), *faults[:3], *more]


def _edited(row: Row, edits: dict[str, str], names: list[str]) -> Row:
    """The row with the lecturer's cells in it. Her total stands; without one, hers are added up."""
    marked: Row = row | {"total": sum(row[name] for name in names)}
    row = marked | edits
    for name in ("total", "out_of", *names):
        row[name] = row[name] if math.isnan(value := _number(row[name])) else value
    if "total" not in edits:
        row["total"] = sum(row[name] for name in names if isinstance(row[name], float))
    changed = [name for name in ("total", *names) if name in edits and row[name] != marked[name]]
    remark = "".join(f" {name} was set by hand; marking gave {marked[name]:g}." for name in changed)
    words = [name for name in names if isinstance(row[name], str) and "total" not in edits]
    remark += "".join(f" {name} is not a number, and adds nothing." for name in words)
    if "note" in edits and marked["note"] not in edits["note"]:
        remark = f" {marked['note']}{remark}"
    row["note"] = _stored.one_line(row["note"] + ("" if remark.strip() in row["note"] else remark))
    return row


def _number(cell: Any) -> float:
    try:
        return value if math.isfinite(value := float(str(cell).replace(",", "."))) else math.nan
    except ValueError:
        return math.nan


def _same(one: Any, other: Any) -> bool:
    return abs(_number(one) - _number(other)) < 1e-6


def _feedback(row: Row, problems: list[Row], counted: Row, hers: dict[str, Row]) -> str:
    def shown(cell: Any) -> str:
        return cell if isinstance(cell, str) else f"{cell:g}"

    lines = [
        f"Homework of {row['student']}: {shown(row['total'])} out of {shown(row['out_of'])}",
        "",
    ]
    if not counted:
        lines += [file["note"] for file in hers.values()] or ["No notebook of yours was found."]
    else:
        lines += [f"Marked from {counted['file']}.", *counted["faults"]]
    for number, problem in enumerate(problems if counted else (), start=1):
        lines += ["", f"{number}. {problem['title']}"]
        for part in problem["parts"]:
            name, result = part["name"], counted["parts"][part["name"]]
            by_hand = ", as set by your lecturer" * (row[name] != result["points"])
            lines += ["", f"   {name}: {shown(row[name])} of {part['points']:g}{by_hand}"]
            said = (
                f"Your answer: {result['answer']}\n" * bool(result["answer"]) + result["feedback"]
            )
            lines += [textwrap.indent(said, "      ")]
    return "\n".join(lines) + "\n"
