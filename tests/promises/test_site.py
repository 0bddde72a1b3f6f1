"""A site that a release built is still known for ours."""

import json
import shutil
from pathlib import Path

import pytest
from promises.stored import held

from ecolib.book.publish import _files, _folder
from ecolib.book.publish._cli import main

SITES = {
    f"{path.parent.name}, {state}": files
    for path in sorted(Path(__file__).parent.glob("*/sites.json"))
    for state, files in json.loads(path.read_bytes()).items()
}


@pytest.mark.parametrize("stored", SITES)
def test_its_record_tells_our_files_from_hers(stored, tmp_path, capsys):
    site, hers = tmp_path / "site", {"chapters/slides.html": "Mine"}
    for name, text in (SITES[stored] | hers | {"_static/a.js": "Her edit"}).items():
        _files.write(site / name, text)
    _folder.check(site, tmp_path / "work")
    _folder.publish({"index.html": b"Today", "_static/a.js": b"2;"}, site)
    now = {name: text for name, text in held(site).items() if name != _folder.RECORD}
    assert now == {"index.html": "Today", "_static/a.js": "2;"} | hers
    (aside,) = tmp_path.glob("site-edited-*")
    assert held(aside) == {"_static/a.js": "Her edit"}
    assert "has left the book" not in capsys.readouterr().out


@pytest.mark.slow
def test_it_is_built_over_and_loses_only_the_pages_that_have_gone(
    released, tmp_path, capsys, monkeypatch
):
    pages = "chapters/appendices/glossary.md", "chapters/appendices/sympy.md"
    site = shutil.copytree(released("40f4e07", "site", "--only", *pages), tmp_path / "site")
    gone = [site / "chapters/appendices/sympy.html", *site.glob("_notebooks/**/sympy.ipynb")]
    hers = [site / "_static/logo.png", site / "chapters/my-copy.html"]
    for path in hers:
        shutil.copy(gone[0], path)
    assert len(gone) == 2
    command = ["site", str(site), "--only", pages[0]]
    with pytest.raises(SystemExit, match="would lose"):  # it may have been her whole book
        main(command)
    monkeypatch.setattr(_folder, "_is_partial", lambda folder: True)  # to spare a whole build
    main(command)
    assert not any(path.exists() for path in gone)
    assert all(path.exists() for path in hers)
    assert "changed" not in capsys.readouterr().out
