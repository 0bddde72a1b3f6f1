"""Set a homework. Each variant is drawn once and kept whole, so that no upgrade can change it."""

import re
import secrets
import symtable
from collections import Counter
from pathlib import Path
from typing import Any

from ecolib.book.publish import _files
from ecolib.book.publish._homework import _bank, _handouts, _stored
from ecolib.book.publish._source import BuildError

_RECORD = "private/homework.json"


def read_record(folder: Path) -> dict[str, Any]:
    """What was set in `folder`, with every student's numbers and keys. Empty if nothing was."""
    fields = ("id", "chapters", "files", "questions", "points", "url", "roster", "students")
    return _stored.load(folder / _RECORD, fields)


def set_homework(
    folder: Path, roster: Path, chapters: list[int], files: list[Path], url: str | None
) -> None:
    """Draw for each student who has no numbers yet, and write the notebooks."""
    chapters, files = list(dict.fromkeys(chapters)), list(dict.fromkeys(f.resolve() for f in files))
    before = read_record(folder)
    record = read_record(folder) or _begin(folder, chapters, files)
    own = {Path(name).name for name in record["files"]}
    if (chapters or files) and ({*chapters}, {f.name for f in files}) != (
        {*record["chapters"]},
        own,
    ):
        earlier = ", ".join([*(f"chapter {n}" for n in record["chapters"]), *sorted(own)])
        raise BuildError(
            f"{folder} holds a homework on {earlier}, which may have been handed out. "
            "For other questions, choose another folder."
        )
    record["files"] = list(map(str, files)) or record["files"]
    record["roster"], record["url"] = _read_roster(roster), url or record["url"]
    students = record["students"]
    new = [student for student in record["roster"] if student not in students]
    for student, problems in zip(new, _draw(record, len(new)) if new else [], strict=True):
        file = _file_name(student, {other["file"].casefold() for other in students.values()})
        students[student] = {"file": file, "problems": problems, "written": {}}
        if file != student:
            print(f"The notebook of {student} is named {file}.ipynb.")
    with _stored.alone(folder / "private"):
        if read_record(folder) != before:
            raise BuildError(_stored.BUSY.format(folder))
        _write(folder, record)
    if gone := [student for student in students if student not in record["roster"]]:
        print(f"No longer on the roster, but kept with any marks: {', '.join(gone)}.")
    print(
        f"Handouts in {folder / 'handouts'}: {len(new)} new, {len(students) - len(new)} as before."
    )
    print(f"Keep {folder / 'private'} safe, and to yourself. It holds the only keys.")
    if not record["url"]:
        print("With no --url, a student needs ecolib installed, or its wheel beside her notebook.")


def _write(folder: Path, record: dict[str, Any]) -> None:
    _stored.save(folder / _RECORD, record)  # first, so that no handout is ever without its key
    for student in record["roster"]:
        hers = record["students"][student]
        for place in ("handouts", "private/solutions"):
            path = folder / place / f"{hers['file']}.ipynb"
            text = _handouts.notebook(record, student, solved=place != "handouts")
            ours = hers["written"].get(place), _files.digest(text)
            if path.exists() and _files.digest(path.read_bytes()) not in ours:
                print(f"Kept {path}, which has been changed. Move it away to get a fresh copy.")
            else:
                _files.write(path, text)
                hers["written"][place] = _files.digest(text)
    _stored.save(folder / _RECORD, record)


def _begin(folder: Path, chapters: list[int], files: list[Path]) -> dict[str, Any]:
    if not chapters and not files:
        raise BuildError("Say what to set, with --chapters or --questions.")
    if any(folder.glob("handouts/*.ipynb")) or any(folder.glob("private/[!.]*")):
        raise BuildError(
            f"{folder} holds a homework's files, but not its keys in {_RECORD}. "
            "Restore that file, or choose another folder."
        )
    empty = {"questions": [], "points": {}, "url": "", "students": {}}
    return {"id": secrets.token_hex(6), "chapters": chapters, "files": [*map(str, files)]} | empty


def _read_roster(path: Path) -> list[str]:
    students: dict[str, str] = {}
    for line, row in _stored.read_table(path).items():
        student, place = row["student"], f"Line {line} of {path}"
        if re.search("[\x00-\x1f]", student):
            raise BuildError(f"{place} has a line break or a tab in the student's id.")
        if not student:
            print(f"{place} names no student, and is passed over.")
        elif student in students:
            print(f"{place} repeats {student}, who gets one notebook.")
        else:
            if student.casefold() in students.values():
                print(f"{place} has {student}, another's id but for case. Each gets a notebook.")
            students[student] = student.casefold()
    if not students:
        raise BuildError(f"{path} lists no student.")
    return list(students)


def _draw(record: dict[str, Any], count: int) -> list[Any]:
    """For each of so many students, her variant of every question."""
    paths = [*map(_bank.chapter_file, record["chapters"]), *map(Path, record["files"])]
    found = [(name, path, f) for path in paths for name, f in _bank.load(path).items()]
    wanted = record["questions"] or [name for name, *_ in found]  # the bank may have grown
    columns = [_bank.draw(path, f, count) for name, path, f in found if name in wanted]
    first = [variants[0] for variants in columns]
    parts = _handouts.parts_of(first)
    names = [part["name"] for part in parts] + [name for p in first for name in p["tables"]]
    if twice := [name for name, times in Counter(names).items() if times > 1]:
        raise BuildError(f"Two parts or tables are named {twice[0]}. Give each a name of its own.")
    points: dict[str, float] = {}
    for part in parts:
        for symbol in symtable.symtable(part["code"], part["name"], "exec").get_symbols():
            if (name := symbol.get_name()) in points and symbol.is_assigned():
                raise BuildError(
                    f"The solution of {part['name']} overwrites the answer {name}. Rename one."
                )
        points[part["name"]] = part["points"]
    if record["points"] not in ({}, points):
        changed = sorted({name for name, _ in points.items() ^ record["points"].items()})
        raise BuildError(
            f"The questions have changed since this homework was set ({', '.join(changed)}). It "
            "can still be marked, but set the new students theirs in another folder."
        )
    record["questions"], record["points"] = wanted, record["points"] or points
    return [list(problems) for problems in zip(*columns, strict=True)]


def _file_name(student: str, taken: set[str]) -> str:
    """Her id, if every system allows that as a name and tells it from the others."""
    name = re.sub(r'[<>:"/\\|?*]|^\.|\.$', "_", student).encode()[:150].decode(errors="ignore")
    name = re.sub(r"(?i)^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))", "_", name)  # Windows's devices
    choices = (name, *(f"{name}~{number}" for number in range(2, len(taken) + 2)))
    return next(choice for choice in choices if choice.casefold() not in taken)
