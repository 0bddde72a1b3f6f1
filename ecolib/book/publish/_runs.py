"""Run the pages side by side, and keep each page's outputs until something that it used changes."""

import ast
import json
import os
import posixpath
import re
import shutil
import sys
import tempfile
import threading
import time
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from ecolib._input.environment import OUTPUT_VARIABLE
from ecolib.book.publish import _files, _processes, _shell, _work
from ecolib.book.publish._source import BuildError

_TIME_LIMIT = 1800  # seconds, for one page
_NOT_FOUND = (
    "A cell can read a file of yours only if it names the whole path, from the page, in quotes. "
    "It can import questions from a .py file beside the page, and no other code of yours."
)


def run_pages(
    notebooks: Mapping[str, Any],
    output: str,
    folder: Path,
    attached: Mapping[str, Mapping[str, Path]] | None = None,
) -> dict[str, dict[str, Any]]:
    """For each page, the ``outputs`` of its code cells, or the data that it ``lacks``.

    `output` is "site" or "print". If a page fails, the others finish and are kept in `folder`.
    A page runs beside copies of the files that are `attached` to it, by their paths from the root.
    """
    began, state_of = time.time(), cache(_shell.state_of)
    records, waiting, attached = {}, {}, attached or {}
    for page, notebook in notebooks.items():
        code = [cell for cell in notebook.cells if cell.cell_type == "code"]
        cells = [_cell(cell, output) for cell in code]
        files = [(name, state_of(str(path))) for name, path in attached.get(page, {}).items()]
        key = _files.digest(json.dumps([cells, output, installed(), *files]))
        kept = _read(folder / f"{page}.json")
        if kept.get("key") == key and all(state_of(n) == s for n, s in kept["inputs"].items()):
            records[page] = kept
        else:
            waiting[page] = cells, key, kept.get("seconds", _guess_seconds(notebook))
    if not waiting:
        return records

    context, settings = _processes.context(), os.environ | {OUTPUT_VARIABLE: output}
    running, starting, stopped = [], threading.Lock(), threading.Event()

    def run(page: str) -> None:
        cells, key, _ = waiting[page]
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            for name, path in attached.get(page, {}).items():
                _files.write(Path(scratch, name), path.read_bytes())
            draft = Path(scratch, ".outcome")
            given = cells, settings, began, draft, posixpath.dirname(page)
            with starting:
                if stopped.is_set():
                    return
                running.append(process := context.Process(target=_shell.run, args=given))
                process.start()
            process.join(_TIME_LIMIT)
            reason = f"It ran for {_TIME_LIMIT} s." if process.is_alive() else "Its Python stopped."
            if process.is_alive():
                process.kill()
            records[page] = record = _read(draft) or {"error": reason}
        if "outputs" in record:
            _write(folder / f"{page}.json", record | {"key": key})
            print(f"Ran {page} in {record['seconds']:.1f} s\n", end="", flush=True)
        elif "lacks" in record and not (folder / f"{page}.json").exists():
            # Every build tries it again, which is quick, and should not hold up a long page.
            _write(folder / f"{page}.json", {"seconds": record["seconds"]})

    pool = ThreadPoolExecutor(_processes.workers())
    try:
        list(pool.map(run, sorted(waiting, key=lambda page: -waiting[page][2])))
    finally:
        with starting:
            stopped.set()
        for process in running:
            process.kill()
        pool.shutdown(cancel_futures=True)
    if failed := [page for page in notebooks if "error" in records[page]]:
        for page in failed:
            print(f"\n{page}.md failed:\n{records[page]['error']}", file=sys.stderr)
            if re.search("(File|Module)NotFoundError", records[page]["error"]):
                print(_NOT_FOUND, file=sys.stderr)
        raise BuildError(f"The build failed in {', '.join(failed)}; the lines above say why.")
    return records


def value_of(name: str, cells: list[Any], attached: Mapping[str, Path] | None = None) -> Any:
    """Run (code, tags) as a page, and give the literal that ends the last. None if data lack."""
    before, _, last = cells[-1][0].rpartition("\n")
    code = [
        SimpleNamespace(cell_type="code", source=source, metadata={"tags": tags})
        for source, tags in [*cells[:-1], (f"{before}\nprint(repr({last}))", [])]
    ]
    page, folder = {name: SimpleNamespace(cells=code)}, _work.current() / "runs"
    outputs = run_pages(page, "print", folder, {name: attached or {}})[name].get("outputs")
    return outputs and ast.literal_eval(outputs[-1][-1]["text"].rstrip().rpartition("\n")[2])


def _cell(cell: Any, output: str) -> tuple[Any, ...]:
    """Its code and tags, and for print any states in which its figure is to be shown."""
    states = cell.metadata.get("states") if output == "print" else None
    return cell.source, cell.metadata.get("tags", []), *([states] if states else [])


@cache
def installed() -> str:
    """Python's version, and the name and version of every installed package."""
    packages = (p.name for folder in sys.path if folder for p in Path(folder).glob("*.dist-info"))
    return " ".join([sys.version, *sorted(set(packages))])


def _guess_seconds(notebook: Any) -> float:
    """Enough to start the long pages first."""
    return sum(len(cell.source) for cell in notebook.cells) / 1000


def _write(path: Path, record: dict[str, Any]) -> None:
    shutil.rmtree(path, ignore_errors=True)
    _files.write(path, json.dumps(record | {"digest": _files.digest(json.dumps(record))}))


def _read(path: Path) -> dict[str, Any]:
    """A record, or nothing if it is absent or damaged."""
    try:
        record = dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
    noted = record.pop("digest", None)
    sound = noted in (None, _files.digest(json.dumps(record)))
    return record if sound and ("key" not in record or {"inputs", "outputs"} < set(record)) else {}
