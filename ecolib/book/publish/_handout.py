"""Hand out the notebooks without harming anyone's work."""

import json
import re
from pathlib import Path
from typing import NamedTuple

from ecolib.book.publish import _files, _hiding
from ecolib.book.publish._downloads import companions
from ecolib.book.publish._notebooks import notebook
from ecolib.book.publish._source import ROOT, has_notebook, is_solution, pages

_RECORD = ".ecolib-notebooks.json"


class Handout(NamedTuple):
    """The notebooks that were written, and the files left alone, which someone had changed."""

    written: list[Path]
    kept: list[Path]


def write_notebooks(
    folder: Path, *, solutions: _hiding.Solutions = False, root: Path = ROOT, url: str = ""
) -> Handout:
    """Write every notebook under `folder`, replacing only files that are just as we left them.

    The files that they name go with them. What has left the book is removed, on the same condition.
    """

    def made(page: str, solved: bool) -> bytes:
        return notebook(page, solutions=solved, root=root, url=url, together=True).encode()

    present = [page for page in pages(root) if has_notebook(page, root)]
    wanted = {f"{page}.ipynb": made(page, _hiding.released(page, solutions)) for page in present}
    wanted |= companions(present, root, solutions)
    record, handout = _read(folder), Handout([], [])
    for name in dict.fromkeys([*wanted, *record]):
        path, page = folder / name, name.removesuffix(".ipynb")
        found = _files.digest(path.read_bytes()) if path.exists() else None
        if name not in wanted:
            if found == record[name] and path.resolve().is_relative_to(folder.resolve()):
                path.unlink()
            elif found:
                handout.kept.append(path)
            continue
        # If the record could not be saved last time, this may be our other version of the page.
        versions = (
            _files.digest(made(page, solved)) for solved in (False, True) if page in present
        )
        if (
            found not in (None, record.get(name), _files.digest(wanted[name]))
            and found not in versions
        ):
            handout.kept.append(path)
            continue
        _files.write(path, wanted[name])
        record[name] = _files.digest(wanted[name])
        _save(folder, record)
        if page in present:
            handout.written.append(path)
    return handout


def _read(folder: Path) -> dict[str, str]:
    """The digest of each file as we left it."""
    try:
        record = json.loads((folder / _RECORD).read_bytes())
        notebooks = {f"{page}.ipynb": digest for page, digest in dict(record["files"]).items()}
        return notebooks | dict(record.get("others", {}))
    except (FileNotFoundError, NotADirectoryError, ValueError, KeyError, TypeError):
        return {}  # with no record, every file that differs from ours counts as changed


def _save(folder: Path, record: dict[str, str]) -> None:
    others = {name: digest for name, digest in record.items() if not name.endswith(".ipynb")}
    files = {name.removesuffix(".ipynb"): record[name] for name in record if name not in others}
    content = {"version": 1, "files": files, "others": others}
    _files.write(folder / _RECORD, json.dumps(content, indent=1))


def holds_solutions(path: Path) -> bool:
    """Whether a notebook, whole or damaged, has the heading of a solution."""
    text = path.read_bytes().decode(errors="replace")
    return any(map(is_solution, re.findall(r'(?:"|\\n)#{1,6} +([^"\\]+)', text)))
