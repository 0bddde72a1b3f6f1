"""A page runs again when something that it used has changed, and only then."""

import os
import re
import shutil

import nbformat
import pytest

from ecolib.book.publish._runs import run_pages
from ecolib.book.publish._source import BuildError

pytestmark = pytest.mark.slow


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    """Run pages of one cell each. Gives the names of those that ran, and what each shows."""
    monkeypatch.syspath_prepend(tmp_path)

    def go(output="site", tags=(), **pages):
        cells = {
            p: nbformat.v4.new_code_cell(c, metadata={"tags": [*tags]}) for p, c in pages.items()
        }
        notebooks = {page: nbformat.v4.new_notebook(cells=[cell]) for page, cell in cells.items()}
        capsys.readouterr()
        records = run_pages(notebooks, output, tmp_path / "runs")
        ran = sorted(re.findall(r"Ran (\w+)", capsys.readouterr().out))
        return ran, {page: record.get("outputs", [None])[0] for page, record in records.items()}

    return go


def test_an_edit_reruns_the_pages_that_import_it_however_indirectly(run, tmp_path):
    (tmp_path / "outer.py").write_text("def f():\n    import inner\n    return inner.x")
    (tmp_path / "inner.py").write_text("x = 1")
    pages = {"a": "import outer; print(outer.f())", "b": "import outer"}
    assert run(**pages)[0] == ["a", "b"]
    assert run(**pages)[0] == []
    (tmp_path / "inner.py").write_text("x = 22")
    os.utime(tmp_path / "inner.py", (0, 0))
    ran, shown = run(**pages)
    assert (ran, shown["a"][0]["text"]) == (["a"], "22\n")
    assert run(**pages | {"b": "import outer; 2"})[0] == ["b"]
    assert run("print", **pages)[0] == ["a", "b"]


def test_a_file_a_folder_and_a_setting_count_too(run, tmp_path, monkeypatch):
    (folder := tmp_path / "tables").mkdir()
    (folder / "x.toml").write_text("1")
    pages = {
        "file": f"open({str(folder / 'x.toml')!r}).read()",
        "folder": f"import pathlib; list(pathlib.Path({str(folder)!r}).glob('*.toml'))",
        "setting": "from ecolib._input.environment import setting; setting('ECOLIB_DATA_SOURCE')",
    }
    run(**pages)
    (folder / "x.toml").write_text("2")
    assert run(**pages)[0] == ["file"]
    (folder / "y.toml").touch()
    assert run(**pages)[0] == ["folder"]
    monkeypatch.setenv("ECOLIB_DATA_SOURCE", str(folder))
    assert run(**pages)[0] == ["setting"]


def test_a_file_that_changes_while_the_page_runs_is_not_trusted(run, tmp_path):
    (path := tmp_path / "x").write_text("1")
    page = f"import pathlib; p = pathlib.Path({str(path)!r}); p.read_text(); p.write_text('2')"
    assert run(a=page)[0] == run(a=page)[0] == ["a"]


@pytest.mark.parametrize(
    "fault",
    [
        "1 / 0",
        "import warnings; warnings.warn('odd')",
        "import os; os._exit(0)",
        "type('Figure', (), {'_ipython_display_': lambda self: 1 / 0})()",
    ],
)
def test_a_failed_page_fails_again_and_the_finished_ones_are_kept(fault, run):
    for _ in range(2):
        with pytest.raises(BuildError, match="failed in bad;"):
            run(good="1", bad=fault)
    assert run(good="1", bad="2")[0] == ["bad"]


def test_outputs_come_in_order_and_a_notebook_only_cell_does_not_run(run):
    cell = "import sympy; print(1); display(sympy.pi); print(2); print(3); 4"
    first, formula, second, last = run(a=cell)[1]["a"]
    assert (first["text"], second["text"], last["data"]["text/plain"]) == ("1\n", "2\n3\n", "4")
    assert r"\pi" in formula["data"]["text/latex"]
    assert run(a="1 / 0", tags=["notebook-only"])[1] == {"a": []}


def test_a_page_without_its_data_has_no_output_and_is_no_failure(run, tmp_path, monkeypatch):
    for name in ("SOURCE", "CACHE"):
        monkeypatch.setenv(f"ECOLIB_DATA_{name}", str(tmp_path))
    assert run(lab="from ecolib import data; data.fetch('zinc')") == ([], {"lab": None})


def test_what_was_made_without_its_data_is_made_again_once_they_come(
    run, reference_data, tmp_path, monkeypatch
):
    (folder := tmp_path / "data").mkdir()
    monkeypatch.setenv("ECOLIB_DATA_SOURCE", str(folder))
    monkeypatch.setenv("ECOLIB_DATA_CACHE", str(folder))
    code = "from ecolib import data\ntry: print(len(data.fetch('zinc')))\nexcept OSError: print(0)"
    assert run(key=code)[1]["key"][0]["text"] == "0\n"
    shutil.copy(reference_data / "open/zinc.rda", folder)
    assert run(key=code)[1]["key"][0]["text"] == "180\n"
