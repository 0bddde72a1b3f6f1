"""A site's folder loses what an earlier build wrote, and nothing else."""

import contextlib
import json
import os

import pytest

from ecolib.book.publish import _files, _folder
from ecolib.book.publish._source import BuildError

FIRST = {"index.html": b"1\n", "a/old.html": b"2", "b/old.html": b"3", ".nojekyll": b""}
SECOND = {"index.html": b"4", "new.html": b"5", ".nojekyll": b""}


def put(folder, files):
    for name, content in files.items():
        _files.write(folder / name, content)


def held(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != _folder.RECORD)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture
def site(tmp_path):
    _folder.publish(FIRST, tmp_path / "site")
    return tmp_path / "site"


def test_her_files_stay_and_ours_go(site):
    hers = {"a/slides.pdf": b"mine", ".git/HEAD": b"main", "_static/logo.png": b"logo"}
    put(site, hers)
    _folder.check(site, site.parent / "work")
    _folder.publish(SECOND, site)
    assert held(site) == SECOND | hers
    assert not (site / "b").exists()


def test_a_folder_made_ready_for_a_host_is_accepted(tmp_path):
    ready = {".git/HEAD": b"main", ".nojekyll": b"\n", "CNAME": b"example.org", "README.md": b"Hi"}
    put(tmp_path, ready)
    _folder.check(tmp_path, tmp_path.parent / "work")
    _folder.publish(SECOND, tmp_path)
    assert held(tmp_path) == SECOND | ready


def test_another_sphinx_site_is_refused(tmp_path):
    put(tmp_path, {".buildinfo": b"# Sphinx", "index.html": b"hers", "_static/basic.css": b""})
    with pytest.raises(BuildError, match=r"holds other files \(_static, index\.html\)"):
        _folder.check(tmp_path, tmp_path.parent / "work")


def test_a_file_of_hers_in_the_way_stops_everything(site):
    put(site, {"new.html": b"mine"})
    with pytest.raises(BuildError, match=r"new\.html"):
        _folder.publish(SECOND, site)
    assert held(site) == FIRST | {"new.html": b"mine"}


def test_her_changes_to_our_files_are_not_lost(site, capsys):
    put(site, {"index.html": b"edited", "a/old.html": b"edited too"})
    _folder.publish(SECOND, site)
    assert held(site) == SECOND | {"a/old.html": b"edited too"}
    (aside,) = site.parent.glob("site-edited-*")
    assert held(aside) == {"index.html": b"edited"}
    said = capsys.readouterr().out
    assert str(aside) in said
    assert "old.html has left the book" in said


def test_line_endings_are_no_change(site, capsys):
    put(site, {"index.html": b"1\r\n"})
    _folder.publish(SECOND, site)
    assert not capsys.readouterr().out


def test_after_a_copy_that_was_cut_short_the_next_cleans_up(site, monkeypatch, capsys):
    real = _files.write

    def failing(path, content):
        if path.name == "last.html":
            raise OSError("full")
        real(path, content)

    with monkeypatch.context() as patch:
        patch.setattr(_files, "write", failing)
        with pytest.raises(OSError, match="full"):
            _folder.publish(SECOND | {"last.html": b"6"}, site)
    _folder.publish({"index.html": b"7"}, site)
    assert held(site) == {"index.html": b"7"}
    assert not capsys.readouterr().out


def test_a_record_reaches_nothing_outside_its_folder(site):
    put(site.parent, {"thesis.txt": b"mine"})
    files = {"../thesis.txt": _files.digest(b"mine"), "index.html": "any"}
    put(site, {_folder.RECORD: json.dumps({"version": 1, "files": files})})
    _folder.publish(SECOND, site)
    assert (site.parent / "thesis.txt").exists()


def test_a_record_of_a_later_version_is_left_alone(site):
    put(site, {_folder.RECORD: '{"version": 2}'})
    with pytest.raises(BuildError, match="later ecolib"):
        _folder.check(site, site.parent / "work")


@pytest.mark.parametrize(
    ("secret", "folder"),
    [
        ("hw", "hw"),
        ("hw", "hw/private/site"),
        ("hw", "hw/site"),
        ("site/deep/hw", "site"),
        ("site/.old/html", "site"),
        ("other/html", "other/html/output"),
    ],
)
def test_a_site_goes_neither_in_nor_around_what_is_private(secret, folder, site, tmp_path):
    held = ("runs/a.json",) if secret.endswith("html") else ("private/a", "handouts/a")
    put(tmp_path / secret, dict.fromkeys(held, b""))
    with pytest.raises(BuildError, match=r"is a (work|homework) folder"):
        _folder.check(tmp_path / folder, tmp_path / "work")


@pytest.mark.parametrize(("folder", "work"), [("a", "a"), ("a", "a/w"), ("w/html", "w")])
def test_nor_does_it_meet_its_own_work_folder(folder, work, tmp_path):
    with pytest.raises(BuildError, match="is a work folder"):
        _folder.check(tmp_path / folder, tmp_path / work)


def test_a_site_that_withholds_nothing_may_hold_its_work_folder(site, capsys):
    put(site / "work/html", {"runs/a.json": b""})
    _folder.check(site, site / "work", withholds=False)
    assert "Do not publish it" in capsys.readouterr().out
    with pytest.raises(BuildError, match="is a work folder"):
        _folder.check(site, site.parent / "work", withholds=False)


def test_a_few_pages_do_not_replace_a_whole_site_but_may_replace_another_few(site):
    with pytest.raises(BuildError, match="would lose b/old"):
        _folder.check(site, site.parent / "work", only=["a/old"])
    _folder.publish(FIRST, site, partial=True)
    _folder.check(site, site.parent / "work", only=["new"])
    assert _folder.publish(SECOND, site, partial=True) == ["a/old", "b/old"]


@pytest.mark.parametrize(("refusals", "content"), [(2, b"new"), (99, b"old")])
def test_a_file_that_windows_holds_open_is_tried_again(refusals, content, tmp_path, monkeypatch):
    put(tmp_path, {"page": b"old"})
    real, left = os.replace, iter(range(refusals))

    def replace(*paths):
        if next(left, None) is None:
            return real(*paths)
        error = PermissionError(13, "In use")
        error.winerror = 32
        raise error

    monkeypatch.setattr(os, "replace", replace)
    monkeypatch.setattr("time.sleep", lambda _: None)
    with contextlib.suppress(OSError):
        put(tmp_path, {"page": b"new"})
    assert held(tmp_path) == {"page": content}
