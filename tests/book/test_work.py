"""A work folder that is shared, damaged or left in haste does no harm."""

import os
import signal
import subprocess
import sys
import threading
import time

import psutil
import pytest
from book.building import contents
from book.published import build_here

from ecolib.book.publish import _files, _work

ENDLESS = """
import pathlib, sys
from ecolib.book.publish import _processes, _runs, _work
_processes._SHARED_IMPORTS[:-1] = []
cell = f"import os, time; open({sys.argv[2]!r}, 'w').write(str(os.getpid())); time.sleep(100)"
with _work.held(pathlib.Path(sys.argv[1])):
    _runs.value_of("page", [(cell, []), ("1", [])])
"""


def wait_for(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.slow
def test_a_second_build_waits_and_nothing_damaged_is_published(small_book, tmp_path, capsys):
    root, work = small_book("```{code-cell} ipython3\nprint(6 * 7)\n```"), tmp_path / "work/html"
    with _work.held(work):
        (second := threading.Thread(target=build_here, args=[root])).start()
        wait_for(lambda: "Waiting for another build" in capsys.readouterr().out)
        assert not (work / "pages").exists()
    second.join()
    sound = (tmp_path / "site/page.html").read_bytes()
    for name in ("output/page.html", "pages/page.txt"):
        (work / name).write_bytes((work / name).read_bytes()[:200])
    run = work / "runs/page.json"
    run.write_bytes(run.read_bytes().replace(b'"42', b'"43'))
    build_here(root)
    assert (tmp_path / "site/page.html").read_bytes() == sound


@pytest.mark.parametrize(
    ("name", "content", "left"),
    [
        ("out/stray", b"", {"a": b"whole", "b": b"too"}),
        ("out/a", b"who", {}),
        ("out/a", None, {}),
        *(("record", damage, {}) for damage in (b"\xff\x00", b"[]", b'{"outline": "same"}', None)),
    ],
)
def test_only_what_a_build_left_is_built_upon(name, content, left, tmp_path):
    for each, text in {"a": b"whole", "b": b"too"}.items():
        _files.write(tmp_path / "out" / each, text)
    _work.vouch(tmp_path / "record", "same", [tmp_path / "out"])
    (tmp_path / name).unlink(missing_ok=True)
    (tmp_path / name).mkdir() if content is None else (tmp_path / name).write_bytes(content)
    _work.clear_unless_vouched(tmp_path / "record", "same", [tmp_path / "out"])
    assert contents(tmp_path / "out") == left


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="Windows has no such signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_a_build_that_is_stopped_leaves_no_process_and_no_page(name, tmp_path):
    (passing := tmp_path / ("t" * 150)).mkdir()  # too long for a socket, which must do no harm
    command = [sys.executable, "-c", ENDLESS, tmp_path / "work", mark := tmp_path / "pid"]
    with subprocess.Popen(command, env=os.environ | {"TMPDIR": str(passing)}) as build:
        try:
            wait_for(lambda: mark.exists() and mark.read_text())
            page = psutil.Process(int(mark.read_text()))
        finally:
            build.send_signal(getattr(signal, name))
    wait_for(lambda: not page.is_running() or page.status() == psutil.STATUS_ZOMBIE)
    assert not list(passing.glob("tmp*"))
