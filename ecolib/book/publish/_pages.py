"""Give Sphinx each page with its outputs in place, so that Sphinx itself runs nothing."""

import json
import re
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import nbformat
from myst_nb.core.read import read_myst_markdown_notebook

from ecolib.book.publish import _files, _hiding, _keys, _runs, _source

_NOT_RUN = """```{note}
This page is shown without its results and answer boxes, because its data were not at hand when
the book was built. To see them, run it as a notebook. Or fetch the data with `ecolib data` (in the
book's source, `make data`) and build the book again.
```"""


def prepare(
    pages: Sequence[str],
    root: Path,
    work: Path,
    output: str,
    solutions: _hiding.Solutions,
    meanwhile: Callable[[], None],
) -> list[str]:
    """Write each page under ``work/pages``, and return those that lacked their data.

    A file there is touched only when its page would look different, which is how Sphinx knows.
    `meanwhile` is done while the pages run.
    """
    texts = {page: _hiding.whole(page, root, solutions) for page in pages}
    whole = {page: read(texts[page], root / f"{page}.md") for page in pages}
    with_code = {p: n for p, n in whole.items() if any(c.cell_type == "code" for c in n.cells)}
    attached = {p: {name: root / name for name in _source.attachments(p, root)} for p in with_code}
    with ThreadPoolExecutor(1) as pool:  # which ends before Sphinx forks
        other = pool.submit(meanwhile)
        records = _runs.run_pages(with_code, output, work / "runs", attached)
    other.result()
    for page, text in texts.items():
        if not _hiding.released(page, solutions):
            text = _source.without_solutions(text)
        if page in records:
            notebook = whole[page] if text == texts[page] else read(text, root / f"{page}.md")
            _fill(notebook, whole[page], records[page])
            text = json.dumps(notebook, default=str)  # her header may hold a date
        _files.write(work / "pages" / f"{page}.txt", text)
        _files.write(work / "pages" / f"{page}.documents", _documented_code(text))
    return [page for page in pages if "lacks" in records.get(page, {})]


def read(text: str, path: Path | None = None) -> Any:
    """A page as a notebook, whether it is as written or as `prepare` left it."""
    if text.startswith('{"'):
        return nbformat.from_dict(json.loads(text))
    return read_myst_markdown_notebook(text, add_source_map=True, path=path)


def _fill(notebook: Any, whole: Any, record: dict[str, Any]) -> None:
    """Put the outputs of `whole` into the cells of `notebook` that stand on the same lines."""
    starts = zip(whole.metadata.source_map, whole.cells, strict=True)
    lines = [line for line, cell in starts if cell.cell_type == "code"]
    outputs = dict(zip(lines, record.get("outputs", []), strict=False))
    for line, cell in zip(notebook.metadata.source_map, notebook.cells, strict=True):
        cell.id = f"line-{line}"
        if cell.cell_type == "code":
            cell.outputs = outputs.get(line, [])
            if cell.source.startswith(_keys.IMPORT) and "Question.unseal(" in cell.source:
                cell.source, cell.metadata.tags = "", ["remove-cell"]
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    if "lacks" in record:
        opening = next(cell for cell in notebook.cells if cell.cell_type == "markdown")
        opening.source += f"\n\n{_NOT_RUN}"


def _documented_code(text: str) -> str:
    """A digest of the code whose docstrings the page may show."""
    named = set(re.findall(r"auto\w+:: +ecolib\.(\w+)", text))
    unnamed = {"figures", "answers"} - named  # no other part of the package imports these
    paths = sorted(_source.PACKAGE.rglob("*.py")) if named else []
    shown = (p for p in paths if p.relative_to(_source.PACKAGE).parts[0] not in unnamed)
    return _files.digest(b"".join(path.read_bytes() for path in shown))
