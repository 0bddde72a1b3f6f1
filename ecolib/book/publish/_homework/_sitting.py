"""Run a student's cells in this process, which has no key, and report her answers."""

import contextlib
import gc
import json
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from types import CodeType
from typing import Any

import psutil
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from ecolib.book.questions import apart

_FILES = ("open", "os.listdir", "os.scandir", "os.remove", "os.rename", "os.truncate")


class _Shell(InteractiveShell):
    """Shows nothing, installs nothing, and asks before each statement."""

    may_run: Callable[[], bool]
    filename = ""
    used: frozenset[str] = frozenset()  # the names that her functions look up

    async def run_code(self, code: Any, result: Any = None, *, async_: bool = False) -> bool:
        self.filename = code.co_filename
        self.used |= _inner_names(code)
        return not self.may_run() or await super().run_code(code, result, async_=async_)

    def _nothing(self, *_: Any, **__: Any) -> Any:
        return None, "agg"

    system = showtraceback = showsyntaxerror = enable_gui = enable_matplotlib = _nothing

    def ask_exit(self) -> None:
        raise SystemExit


def _inner_names(code: CodeType) -> set[str]:
    inner = [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    return {name for body in inner for name in (*body.co_names, *_inner_names(body))}


def sit(job: dict[str, Any], scratch: str) -> None:
    """Write a line to scratch/report for each step, error and answer, and then wait to be ended."""
    gc.freeze()
    _settle(scratch)
    pid, log = os.getpid(), os.open("report", os.O_WRONLY | os.O_APPEND)

    def report(*entry: Any) -> None:
        if os.getpid() != pid:  # she forked
            os._exit(0)
        os.write(log, f"{json.dumps(entry)}\n".encode())

    def may_run() -> bool:
        if psutil.Process(pid).memory_info().rss > job["memory"] * 1e6:
            threading.Event().wait()  # to be stopped in the statement that is to blame
        step[1] += 1
        report("step", *step)
        return tuple(step) not in job["stopped"]

    config = Config({"HistoryManager": {"enabled": False}})
    shell = _Shell.instance(config=config, ipython_dir=scratch, ast_node_interactivity="none")
    shell.may_run = may_run
    _guard(job["guarded"], report)
    names, earlier = shell.user_ns, dict[str, Any]()
    for number, source in enumerate(job["cells"]):
        # A later question may reuse the r or K on which a function relies.
        for name in job["tasks"] if number in job["openings"] else ():
            if names.get(name) is not earlier.get(name, {}).get(name):
                earlier[name] = dict(names)
        step: list[Any] = [number, 0]
        given = [name for name in job["tasks"] if not apart.is_blank(names.get(name))]
        if may_run():
            with contextlib.suppress(BaseException):
                done = shell.run_cell(source, store_history=True)
                if error := done.error_before_exec or done.error_in_exec:
                    filename = getattr(done.error_before_exec, "filename", shell.filename)
                    report("error", number, apart.explain(error, filename))
                elif wiped := [name for name in given if apart.is_blank(names.get(name))]:
                    report("error", number, f"the answer in {wiped[0]} is made blank again.")
    last = dict(names)
    for name, task in job["tasks"].items():
        step, then = [name, 0], earlier.get(name, {})
        stale = "parameters" in task and then.get(name) is last.get(name)
        moved = any(then[used] is not last.get(used) for used in shell.used & then.keys())
        # Either may be the one that she meant: as at the end of its question, or of the notebook.
        for scope in [then] * stale + [last] * (moved or not stale):
            names.update(last | scope)
            if not may_run():
                continue
            try:
                report("answer", name, apart.collect(last.get(name), task, job["seconds"] / 5))
            except BaseException as error:
                report("answer", name, {"fault": f"That cannot be read. {error}"})
    report("done")
    threading.Event().wait()  # so that any process that she began can still be traced to this one


def _settle(scratch: str) -> None:
    """Work in the scratch folder with no keyboard or screen, and never outlive the marker."""
    os.chdir(scratch)
    os.environ.update(MPLBACKEND="agg", PIP_NO_INDEX="1", ECOLIB_OUTPUT="notebook")
    sys.argv[1:] = []
    if matplotlib := sys.modules.get("matplotlib"):
        matplotlib.use("agg")
    for stream in range(3):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    sys.stdout = sys.stderr = open(os.devnull, "w", encoding="utf-8")  # noqa: SIM115
    if sys.platform != "win32":
        import resource

        os.setsid()
        multiprocessing.set_start_method("fork", force=True)  # or a lock of hers would outlive her
        with contextlib.suppress(ValueError):  # there is a lower limit already
            resource.setrlimit(resource.RLIMIT_FSIZE, (500_000_000, 500_000_000))

    def follow(marker: Any) -> None:
        marker.join()
        os.kill(os.getpid() if sys.platform == "win32" else 0, getattr(signal, "SIGKILL", 9))

    threading.Thread(target=follow, args=[multiprocessing.parent_process()], daemon=True).start()


def _guard(places: list[str], report: Callable[..., None]) -> None:
    """Refuse Python's ways to the keys and to classmates' work. This is no sandbox."""
    here, starts = os.path.realpath(""), tuple(os.path.normcase(p) + os.sep for p in places)
    allowed = tuple(os.path.normcase(os.path.realpath(p)) + os.sep for p in (here, sys.prefix))

    def watch(event: str, arguments: tuple[Any, ...]) -> None:
        if event in _FILES and isinstance(arguments[0], str | bytes | os.PathLike):
            path = os.path.normcase(os.path.realpath(os.fsdecode(arguments[0]))) + os.sep
            handed_in = path[:-1].endswith((".ipynb", ".zip")) and not path.startswith(allowed)
            barred = path.startswith(starts) or (handed_in and os.path.isfile(path[:-1]))
        else:
            barred = event in ("subprocess.Popen", "os.system") and any(
                place in str(arguments[:3]) for place in places
            )
        if barred:
            report("pried")
            raise PermissionError("that file is closed to a notebook that is being marked")

    sys.addaudithook(watch)
