"""The files that a homework reads and keeps: its records, and tables of students."""

import contextlib
import csv
import io
import json
import re
import sqlite3
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from ecolib.book.publish import _files
from ecolib.book.publish._source import BuildError

VERSION = 1
BUSY = "Another run is using {}. Let it end, and try again; nothing was changed."
FORMULA = re.compile(r"'*\s*[-=+@]")


def load(path: Path, fields: Iterable[str]) -> dict[str, Any]:
    """A record with these fields, or an empty one if there is no such file."""
    if not path.exists():
        return {}
    try:
        record = json.loads(path.read_bytes())
        if record["version"] > VERSION:
            raise BuildError(f"{path} is from a newer ecolib. Upgrade; nothing was changed.")
        return {name: record[name] for name in fields}
    except (ValueError, KeyError, TypeError) as error:
        raise BuildError(f"{path} is damaged. Restore your copy; nothing was changed.") from error


def save(path: Path, record: dict[str, Any]) -> None:
    """Write a record, all or nothing."""
    _files.write(path, json.dumps({"version": VERSION} | record, indent=1))


@contextlib.contextmanager
def alone(private: Path) -> Iterator[None]:
    """Keep other runs out. SQLite's lock works on every system, and ends with its process."""
    private.mkdir(parents=True, exist_ok=True)
    (path := private / ".lock").touch()
    with contextlib.closing(sqlite3.connect(path, timeout=0)) as lock:
        try:
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error as error:  # a drive that has no locks is let pass
            if "locked" in str(error):
                raise BuildError(BUSY.format(private.parent)) from None
        yield


def one_line(text: str) -> str:
    """Text from a student, in a form that a table gives back unchanged."""
    whole = unicodedata.normalize("NFC", text.encode(errors="replace").decode())
    return re.sub(r"[\s\x00-\x1f]+", " ", whole)[:30_000].strip()


def read_table(path: Path) -> dict[int, dict[str, str]]:
    """The rows of a CSV file with a column "student", by line, as any spreadsheet saves them."""
    raw = path.read_bytes()
    try:
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeError:
        text = raw.decode("cp1252", "replace")
    text = re.sub(r"^sep=.", "", text)  # a hint to Excel
    for delimiter in ",;\t":
        lines = io.StringIO(unicodedata.normalize("NFC", text), newline="")
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            numbered = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
        except csv.Error:
            continue
        rows = {line: row for line, row in numbered if any(row)}
        header = rows.pop(min(rows)) if rows else []
        header = ["student" if name.lower() == "student" else name for name in header]
        if header.count("student") == 1:
            for line, row in rows.items():
                if any(row[len(header) :]):
                    raise BuildError(f"Line {line} of {path} has more cells than the first line.")
            padded = {line: row + [""] * len(header) for line, row in rows.items()}
            return {line: dict(zip(header, row, strict=False)) for line, row in padded.items()}
    raise BuildError(
        f'{path} must be CSV, with one column headed "student" in its first line and no open quote.'
    )


def write_table(path: Path, columns: Sequence[str], rows: Iterable[dict[str, Any]]) -> None:
    """Write a CSV file. Text is quoted, and an apostrophe keeps it from being a formula."""

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return int(value) if float(value).is_integer() else round(value, 6)
        return f"'{value}" if FORMULA.match(value) else value

    text = io.StringIO()
    table = [columns, *([row.get(name, "") for name in columns] for row in rows)]
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(map(cell, row) for row in table)
    _files.write(path, text.getvalue().encode(errors="replace"))
