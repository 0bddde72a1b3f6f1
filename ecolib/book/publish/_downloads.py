"""What the site offers for download: notebooks, the wheel, a blank workbook, and a zip of all."""

import json
import re
import tempfile
import zipfile
from functools import cache
from pathlib import Path

from ecolib.book.publish import _hiding
from ecolib.book.publish._notebooks import FOLDER, notebook
from ecolib.book.publish._source import attachments, has_notebook
from ecolib.book.publish._wheel import archive, wheel, wheel_name

ZIP = "ecolib-notebooks.zip"
# Beside the page that links to it, so that one link serves the site and the unpacked zip.
WORKBOOK = "chapters/appendices/blank-test.xlsx"
_HERE = "https://this-site.invalid/"
_README = """\
These are the book's pages as Jupyter notebooks, with ecolib, the package that they use.

You need Python 3.11 or later. In a terminal, in the folder above this one:

    python3 -m venv daphnia-python
    source daphnia-python/bin/activate
    pip install jupyterlab ipywidgets
    jupyter lab daphnia

On Windows the first two lines are "py -m venv daphnia-python" and
"daphnia-python\\Scripts\\activate".

Open a notebook, and run its cells from the top, with Shift and Enter. The first cell installs
ecolib from the .whl file in this folder, and says when it is ready. Do not type
"pip install ecolib": whatever has that name on PyPI is not ours.

Leave the files where they are, so that each notebook can find the others and its data.
The solutions are not here. The page "Running the book yourself", on the book's site, says more.
"""


def files(pages: list[str], root: Path, solutions: _hiding.Solutions, url: str) -> dict[str, bytes]:
    """The content of each file, by its place in the site. No notebook has solutions."""
    offered = {wheel_name(): wheel(pages, root, solutions)}
    packed = offered | companions(pages, root, False) | {"README.txt": _README.encode()}
    for page in (page for page in pages if has_notebook(page, root)):
        alone = notebook(page, root=root, url=url)
        offered[f"{page}.ipynb"] = alone.encode()
        offered[f"{page}.js"] = _script(page, alone, notebook(page, root=root, url=url or _HERE))
        packed[f"{page}.ipynb"] = notebook(page, root=root, url=url, together=True).encode()
    offered[ZIP] = archive({f"daphnia/{name}": content for name, content in packed.items()})
    beside = {WORKBOOK: _blank_workbook()} | companions(pages, root, solutions)
    return {f"{FOLDER}/{name}": content for name, content in offered.items()} | beside


def companions(pages: list[str], root: Path, solutions: _hiding.Solutions) -> dict[str, bytes]:
    """The files that these pages name, when they are published with these `solutions`."""
    found: dict[str, bytes] = {}
    for page in pages:
        text = _hiding.published(page, root, solutions)
        found |= {name: (root / name).read_bytes() for name in attachments(page, root, text)}
        if Path(WORKBOOK).name in text:
            found[WORKBOOK] = _blank_workbook()
    return found


def _script(page: str, plain: str, linked: str) -> bytes:
    """A notebook for site.js to save. A page opened from disk may load a script, but no other file.

    If the build was not told the site's address, the script's own supplies it.
    """
    name = Path(page).name + "-exercises" * bool(re.match(r"exercises/\d", page))
    lines = [
        f"script.saveAs = {json.dumps(f'{name}.ipynb')};",
        f"script.notebook = {json.dumps(plain)};",
    ]
    if linked != plain:
        site = f'new URL("{"../" * (page.count("/") + 1)}", script.src).href'
        filled = f'{json.dumps(linked)}.split("{_HERE}").join({site})'
        lines.append(f'if (script.src.startsWith("http")) script.notebook = {filled};')
    return "\n".join(["((script) => {", *lines, "})(document.currentScript);\n"]).encode()


@cache
def _blank_workbook() -> bytes:
    """The sheet for a reproduction test, less the times that would make every build differ."""
    from ecolib import data

    with tempfile.TemporaryDirectory() as folder:
        path = data.write_bioassay_sheet(Path(folder, "blank.xlsx"))
        with zipfile.ZipFile(path) as book:
            parts = {name: book.read(name) for name in book.namelist()}
    about = "docProps/core.xml"
    return archive(parts | {about: re.sub(rb"<(dcterms:\w+) .*?</\1>", b"", parts[about])})
