"""Run the pages side by side, and keep each page's outputs until something that it used changes."""

import json
import os
import sys
import time
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any

from ecolib._input.environment import OUTPUT_VARIABLE
from ecolib.book.publish import _files, _processes, _shell
from ecolib.book.publish._source import BuildError

_TIME_LIMIT = 1800  # seconds, for one page


def run_pages(notebooks: Mapping[str, Any], output: str, folder: Path) -> dict[str, dict[str, Any]]:
    """For each page, the ``outputs`` of its code cells, or the data that it ``lacks``.

    `output` is "site" or "print". If a page fails, the others finish and are kept in `folder`.
    """
    began, state_of = time.time(), cache(_shell.state_of)
    records, waiting = {}, {}
    for page, notebook in notebooks.items():
        code = [cell for cell in notebook.cells if cell.cell_type == "code"]
        cells = [_cell(cell, output) for cell in code]
        key = _files.digest(json.dumps([cells, output, installed()]))
        kept = _read(folder / f"{page}.json")
        if kept.get("key") == key and all(state_of(n) == s for n, s in kept["inputs"].items()):
            records[page] = kept
        else:
            waiting[page] = cells, key, kept.get("seconds", _guess_seconds(notebook))
    if not waiting:
        return records

    context, settings = _processes.context(), os.environ | {OUTPUT_VARIABLE: output}

    def run(page: str) -> None:
        cells, key, _ = waiting[page]
        (draft := folder / f"{page}.draft").unlink(missing_ok=True)
        process = context.Process(target=_shell.run, args=(cells, settings, began, draft))
        process.start()
        process.join(_TIME_LIMIT)
        reason = f"It ran for {_TIME_LIMIT} s." if process.is_alive() else "Its Python stopped."
        if process.is_alive():
            process.kill()
        records[page] = record = _read(draft) or {"error": reason}
        draft.unlink(missing_ok=True)
        if "outputs" in record:
            _files.write(folder / f"{page}.json", json.dumps(record | {"key": key}))
            print(f"Ran {page} in {record['seconds']:.1f} s\n", end="", flush=True)
        elif "lacks" in record and not (folder / f"{page}.json").exists():
            # Every build tries it again, which is quick, and should not hold up a long page.
            _files.write(folder / f"{page}.json", json.dumps({"seconds": record["seconds"]}))

    pool = ThreadPoolExecutor(_processes.workers())
    try:
        list(pool.map(run, sorted(waiting, key=lambda page: -waiting[page][2])))
    finally:
        pool.shutdown(cancel_futures=True)
    if failed := [page for page in notebooks if "error" in records[page]]:
        for page in failed:
            print(f"\n{page}.md failed:\n{records[page]['error']}", file=sys.stderr)
        raise BuildError(f"The build failed in {', '.join(failed)}; the lines above say why.")
    return records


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


def _read(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
