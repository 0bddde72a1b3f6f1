"""Find what was handed in, and whose each file is."""

import io
import json
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple
from urllib.parse import unquote

from ecolib.book.publish import _files
from ecolib.book.publish._homework._handouts import STAMP
from ecolib.book.publish._homework._stored import one_line

_LARGEST = 100_000_000
_LITTER = re.compile(
    r"(^|/)(\.ipynb_checkpoints/|\.git/|__MACOSX/|__pycache__/|\._|\.DS_Store$|Thumbs\.db$)"
)


class Submission(NamedTuple):
    """One file. `student` is whom it belongs to, and `named` whom its name points to, if anyone."""

    file: str
    digest: str
    student: str
    named: str
    cells: list[str] | None  # the code, or None if it cannot be marked
    openings: list[int]  # the cells of code that begin a question
    note: str


def find(place: Path, folder: Path, record: dict[str, Any]) -> Iterator[Submission]:
    """Every file in a folder or a zip file, at any depth, but for the homework's own."""
    ours = [(folder / name).resolve() for name in ("private", "handouts")]
    ours = [own for own in ours if not place.resolve().is_relative_to(own)]
    for path in sorted(place.rglob("*")) if place.is_dir() else [place]:
        inside = any(map(path.resolve().is_relative_to, ours))
        if (path.is_file() or path.is_symlink()) and not inside:
            name = path.relative_to(place).as_posix() if place.is_dir() else path.name
            for file, content, fault in _unpack(name, partial(path.open, "rb")):
                yield _identify(one_line(file), content, fault, record)


def _unpack(name: str, opener: Callable[[], IO[Any]]) -> Iterator[tuple[str, bytes, str]]:
    if _LITTER.search(name):
        return
    try:
        with opener() as stream:
            depth = name.lower().count(".zip/")
            if name.lower().endswith(".zip") and depth < 3:
                with zipfile.ZipFile(io.BytesIO(_read(stream)) if depth else stream) as packed:
                    if not (members := [m for m in packed.infolist() if not m.is_dir()]):
                        raise ValueError("it is empty")
                    for member in members:
                        yield from _unpack(
                            f"{name}/{member.filename}", partial(packed.open, member)
                        )
            else:
                yield name, _read(stream), ""
    except Exception as error:  # a damaged archive fails in many ways
        yield name, b"", f"could not be opened ({error})"


def _read(stream: IO[bytes]) -> bytes:
    if len(content := stream.read(_LARGEST + 1)) > _LARGEST:
        raise ValueError("it is over 100 MB")
    return content


def _identify(file: str, content: bytes, fault: str, record: dict[str, Any]) -> Submission:
    claims, cells, openings = [], None, []
    try:
        notebook = json.loads(content)
        code: list[str] = []
        sheet = notebook["worksheets"][0] if "worksheets" in notebook else notebook  # in format 3
        for cell in sheet["cells"]:
            kind, source = cell["cell_type"], "".join(cell.get("source") or cell.get("input") or "")
            if kind == "code":
                code.append(source)
            elif re.match(r"## \d+\. ", source):
                openings.append(len(code))
        cells = code
        whose = notebook["metadata"]["ecolib"]
        claims.append((str(whose["homework"]), str(whose["student"])))
    except (ValueError, LookupError, TypeError, RecursionError):
        fault = fault or ("is damaged, or is not a notebook" if cells is None else "")
    if stamp := STAMP.search(content.decode(errors="replace")):
        claims.append((stamp[1], unquote(stamp[2])))
    named = _named(file, record["students"])
    homework, student = claims[0] if claims else (record["id"], named)
    if homework != record["id"]:
        fault, student = "is from another homework", named or student
    elif student not in record["students"]:
        reason = (
            "is from someone who is not on the roster" if student else "names no one on the roster"
        )
        fault = f"{fault}, and {reason}" if fault else reason
    if student not in record["students"]:
        student = one_line(student)
    if fault:
        cells, note = None, f"{file} {fault}. It was not marked."
    elif len(set(claims)) > 1:
        note = f"{file} has her id, but the text of a handout for {claims[1][1]}."
    else:
        note = "" if claims else f"{file} has lost its id, and is known by its name alone."
    return Submission(file, _files.digest(content or file), student, named, cells, openings, note)


def _named(file: str, students: dict[str, Any]) -> str:
    """The one student whose id stands as a word in the file's name, or else in a folder's."""
    path = PurePosixPath(re.sub(r" ?\(\d+\)(?=\.\w+$)", "", file))  # a browser's count of copies
    for text in (path.stem, *reversed(path.parent.parts)):
        for flags in (0, re.IGNORECASE):
            found = {
                student: name.casefold()
                for student, hers in students.items()
                for name in (student, hers["file"])
                if re.search(rf"(?<![^\W_]){re.escape(name)}(?![^\W_])", text, flags)
            }
            longest = max(found.values(), key=len, default="")
            if found:
                whole = [s for s, name in found.items() if name == longest or name not in longest]
                return whole[0] if len(whole) == 1 else ""
    return ""
