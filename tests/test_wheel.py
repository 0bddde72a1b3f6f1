"""The book as a lecturer gets it: a wheel, in a clean environment, away from the checkout."""

import os
import subprocess
import sys

import pytest
from kernels import cells_of, kernels_of, lend_bytecode, shown
from uv import find_uv_bin

from ecolib.book.publish._source import ROOT, has_notebook, pages

pytestmark = pytest.mark.slow
HERS = """# Hers

Read [this](chapters/welcome.md).

```{code-cell} ipython3
from ecolib.book import Number

area = Number(1234.5)
```
"""


def test_the_installed_wheel_hands_out_notebooks_that_run_and_builds_the_site(tmp_path):
    programs = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    clean = {"VIRTUAL_ENV": str(programs.parent), "PYTHONPATH": "", "PYTHONDONTWRITEBYTECODE": ""}
    settings = os.environ | clean

    def run(*command):
        return subprocess.check_output(command, cwd=tmp_path, env=settings, text=True)

    uv, python = find_uv_bin(), programs / "python"
    run(uv, "build", ROOT, "--out-dir", "dist")
    pins = run(
        uv,
        "export",
        "--project",
        ROOT,
        "--frozen",
        "--all-extras",
        "--no-emit-project",
        "--no-hashes",
    )
    (tmp_path / "pins.txt").write_text(pins)
    run(uv, "venv", "--python", sys.executable, "env")
    (wheel,) = (tmp_path / "dist").glob("*.whl")
    run(uv, "pip", "install", "--constraints", "pins.txt", wheel)
    lend_bytecode(tmp_path / "env")

    run(programs / "ecolib", "notebooks", "handout")
    handout = tmp_path / "handout"
    written = {path.relative_to(handout).as_posix() for path in handout.rglob("*.ipynb")}
    assert written == {f"{page}.ipynb" for page in pages() if has_notebook(page)}
    (tmp_path / "hers.md").write_text(HERS)
    (tmp_path / "course.yml").write_text("title: Her course\npages: [hers, chapters/welcome]\n")
    run(programs / "ecolib", "notebooks", "edition", "--course", "course.yml")
    hers = (tmp_path / "edition/hers.ipynb").read_text(encoding="utf-8")
    assert "area = " in hers
    assert "1234.5" not in hers
    command = [programs / "ecolib", "site", tmp_path / "site"]
    refusal = subprocess.run(command, env=settings, capture_output=True)
    assert b"needs the book extra" in refusal.stderr

    cells = cells_of((handout / "chapters" / "06-logistic.ipynb").read_bytes())
    cells.append("import sys, ecolib; assert ecolib.__file__.startswith(sys.prefix)")
    with kernels_of(python, **clean) as kernel:
        assert shown(kernel(cells, tmp_path), "application/vnd.jupyter.widget-view+json")

    run(uv, "pip", "install", "--constraints", "pins.txt", f"{wheel}[book]")
    lend_bytecode(tmp_path / "env")
    run(programs / "ecolib", "site", "site", "--course", "course.yml")
    text = (tmp_path / "site/chapters/welcome.html").read_text(encoding="utf-8")
    assert all(words in text for words in ("data-figure", "Her course", 'href="../hers.html"'))
