"""Fixtures for every test."""

import gc
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from catalogue import NO_DATA, reference_folder
from filelock import FileLock
from hypothesis import settings
from kernels import kernels_of

from ecolib.book.publish._source import ROOT, pages

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
#: Tests that take minutes. They start first, so that none is left to run alone at the end.
LONGEST = ("test_pdf.py", "test_wheel.py")


def pytest_addoption(parser):
    parser.addoption(
        "--list-lacking-data",
        metavar="FILE",
        type=Path,
        help="list the tests that lacked the reference data in FILE; pytest @FILE then runs them",
    )
    parser.addoption(
        "--share",
        metavar="FOLDER",
        type=Path,
        help="keep built sites and environments in FOLDER, for a later run on the same code",
    )
    parser.addoption(
        "--three-cases",
        action="store_true",
        help="run only the first, middle and last case of each test",
    )


def pytest_collection_finish():
    """Spare the collector the libraries and the tests, and have it look less often."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)


def pytest_terminal_summary(terminalreporter, config):
    if path := config.getoption("--list-lacking-data"):
        skipped = terminalreporter.stats.get("skipped", [])
        names = sorted({report.nodeid for report in skipped if NO_DATA in str(report.longrepr)})
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("".join(f"{name}\n" for name in names), encoding="utf-8")


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    """Put together the tests that run one page in their own process, so that it runs once."""
    if config.getoption("--three-cases"):
        cases = {}
        for item in items:
            cases.setdefault(item.nodeid.partition("[")[0], []).append(item)
        kept = {each[i] for each in cases.values() for i in (0, len(each) // 2, -1)}
        items[:] = [item for item in items if item in kept]
    order = {page: place for place, page in enumerate(pages(), start=1)}

    def place(item):
        if item.path.name in LONGEST:
            return -1
        if not {"run_page", "figures_made_on"} & set(vars(getattr(item, "module", pytest))):
            return 0
        values = item.callspec.params.values() if hasattr(item, "callspec") else ()
        named = (value.partition("#")[0] for value in values if isinstance(value, str))
        return max((order.get(name, 0) for name in named), default=0)

    items.sort(key=place)


@pytest.fixture(scope="session")
def reference_data():
    """The folder of other people's data (checks/ and open/), which the project does not ship."""
    return reference_folder()


@pytest.fixture(scope="session")
def program():
    """Find a program under any of its names. If it is absent, skip the test, or in CI fail it."""

    def find(*names):
        if found := next(filter(None, map(shutil.which, names)), None):
            return found
        stop = pytest.fail if os.environ.get("ECOLIB_REQUIRE_TOOLS") else pytest.skip
        stop(f"{names[0]} is not on PATH, so the tests that need it cannot run")

    return find


@pytest.fixture(scope="session")
def once(tmp_path_factory, worker_id, pytestconfig):
    """``once(name, make)`` gives a folder that `make` has filled, once for all the test processes.

    If that failed, every test that asks fails at once with the same reason.
    """
    base = tmp_path_factory.getbasetemp()
    shared = pytestconfig.getoption("--share") or (base if worker_id == "master" else base.parent)

    def get(name, make):
        folder, outcome = shared / name, shared / f"{name}.outcome"
        with FileLock(shared / f"{name}.lock"):
            if not outcome.exists():
                folder.mkdir(exist_ok=True)
                try:
                    make(folder)
                    outcome.write_text("")
                except Exception as error:
                    outcome.write_text(f"{name}: {error}", encoding="utf-8")
        assert not outcome.read_text(encoding="utf-8")
        return folder

    return get


@pytest.fixture(scope="session")
def kernel():
    """``kernel(cells, folder, **settings)`` runs the cells in a fresh kernel of this Python."""
    with kernels_of() as run:
        yield run


@pytest.fixture(scope="session")
def no_data(once):
    """The settings under which a build finds none of the labs' open data."""
    nothing = str(once("no-data", lambda folder: None))
    return {"ECOLIB_DATA_SOURCE": nothing, "ECOLIB_DATA_CACHE": nothing}


@pytest.fixture(scope="session")
def build(no_data):
    """Run an ``ecolib`` command on the book, and return what it prints.

    The book is built as a newcomer has it, in the work folder of ``make book``, so that no page
    runs twice. `labs` are built alone instead, with their data, in a work folder of their own.
    """

    def run(command, *arguments, labs=()):
        work, places = ROOT / "_build" / "work", no_data
        if labs:
            work = work / "labs"
            places = places | {"ECOLIB_DATA_SOURCE": str(reference_folder() / "open")}
            arguments += ("--only", *labs)
        work.mkdir(parents=True, exist_ok=True)
        with FileLock(work / f"{command}.lock"):
            done = subprocess.run(
                [sys.executable, "-m", "ecolib", command, *arguments, "--work", work],
                env=os.environ | places,
                capture_output=True,
                encoding="utf-8",
            )
        if done.returncode:
            raise RuntimeError(done.stdout[-2000:] + done.stderr[-6000:])
        return done.stdout

    return run
