"""Run one page's cells in this process, as a kernel would, and note all that they depend on.

A kernel for each page would import numpy, sympy and the rest anew, which takes longer than most
pages do. This runs in a process that was forked with those imported, and that ends with the page.
"""

import contextlib
import gc
import io
import json
import multiprocessing
import os
import shutil
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from jupyter_client.jsonutil import json_default
from traitlets.config import Config

from ecolib._input import environment
from ecolib.book.publish import _files
from ecolib.book.publish._source import PACKAGE

_outputs: list[dict[str, Any]] = []


class _Stream(io.TextIOBase):
    encoding = "utf-8"

    def __init__(self, name: str) -> None:
        self._name = name

    def write(self, text: str) -> int:
        if _outputs and _outputs[-1].get("name") == self._name:
            _outputs[-1]["text"] += text
        elif text:
            _outputs.append({"output_type": "stream", "name": self._name, "text": text})
        return len(text)


def _show(data: Any, metadata: Any = None) -> None:
    _outputs.append({"output_type": "display_data", "data": data, "metadata": metadata or {}})


class _Publisher(DisplayPublisher):
    def publish(self, data: Any, metadata: Any = None, *_: Any, **__: Any) -> None:
        _show(data, metadata)

    def clear_output(self, wait: bool = False) -> None:
        _outputs.clear()


class _LastValue(DisplayHook):
    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        _show(format_dict, md_dict)


class _Shell(InteractiveShell):
    def enable_gui(self, gui: Any = None) -> None:
        pass

    def _showtraceback(self, etype: Any, evalue: Any, stb: Any) -> None:
        error = {"ename": etype.__name__, "evalue": str(evalue), "traceback": list(stb)}
        _outputs.append({"output_type": "error", **error})


def state_of(dependency: str) -> str:
    """What a page would find there: in a file, in a folder, or in ``$VARIABLE``."""
    if dependency.startswith("$"):
        return os.environ.get(dependency[1:], "")
    try:
        if (path := Path(dependency)).is_dir():
            return _files.digest("\n".join(sorted({*os.listdir(path)} - {"__pycache__"})))
        return _files.digest(path.read_bytes())
    except OSError:
        return "absent"


def run(cells: list[Any], settings: dict[str, str], began: float, result: Path, place: str) -> None:
    """Run `cells` under the environment `settings`, and write what came of it to `result`.

    That lies in a passing folder, and the cells run in `place` below it.
    """
    scratch = str(result.parent)
    threading.Thread(target=_end_with_the_build, args=[scratch], daemon=True).start()
    gc.set_threshold(50_000, 20, 20)  # sympy and matplotlib make many objects, and free few
    gc.freeze()  # or each collection would search, and so copy, the libraries that we forked with
    os.environ.clear()
    os.environ.update(settings)
    used: set[str] = set()

    def watch(event: str, arguments: tuple[Any, ...]) -> None:
        if event == environment.SETTING_READ:
            used.add(f"${arguments[0]}")
        elif event in ("open", "os.scandir") and isinstance(arguments[0], str | os.PathLike):
            used.add(os.path.abspath(arguments[0]))

    start = time.process_time()
    (here := result.parent / place).mkdir(parents=True, exist_ok=True)
    with contextlib.chdir(here):
        tempfile.tempdir = scratch  # so that a page's own passing files are not its inputs
        shell = _start_shell(scratch)
        sys.addaudithook(watch)
        record = _run_cells(shell, cells)
    modules = (vars(m).get("__file__") for m in [*sys.modules.values()] if hasattr(m, "__dict__"))
    inputs = [name for name in {*used, *modules} if name and _is_input(name, scratch)]
    record["seconds"] = time.process_time() - start
    # Of a file that was saved while the build ran, we cannot say which version the page saw.
    record["inputs"] = {
        name: None
        if os.path.exists(name) and began < os.path.getmtime(name) < time.time()
        else state_of(name)
        for name in inputs
    }
    _files.write(result, json.dumps(record, default=json_default))


def _end_with_the_build(scratch: str) -> None:
    """A build that is killed outright cannot stop us, or tidy up."""
    if build := multiprocessing.parent_process():
        build.join()
        shutil.rmtree(scratch, ignore_errors=True)
        os._exit(1)


def _start_shell(scratch: str) -> InteractiveShell:
    config = Config({"HistoryManager": {"enabled": False}, "InteractiveShell": {"xmode": "Plain"}})
    shell = _Shell.instance(
        config=config,
        ipython_dir=os.path.join(scratch, ".ipython"),
        display_pub_class=_Publisher,
        displayhook_class=_LastValue,
    )
    shell.enable_matplotlib("inline")
    import pandas as pd
    from matplotlib_inline.backend_inline import set_matplotlib_formats

    set_matplotlib_formats("pdf" if environment.destination() == "print" else "retina")
    pd.set_option("display.max_columns", 20)  # as in a notebook, and not by a terminal's width
    return shell


def _run_cells(shell: InteractiveShell, cells: list[Any]) -> dict[str, Any]:
    outputs = []
    for source, tags, *states in cells:
        vars(shell)["ecolib_states"] = states[0] if states else None
        _outputs.clear()
        error = None
        if not {"notebook-only", "skip-execution"} & set(tags):
            out, err = _Stream("stdout"), _Stream("stderr")
            with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
                done = shell.run_cell(source, store_history=True)
            error = done.error_before_exec or done.error_in_exec
        if isinstance(error, environment.NotAtHand):
            return {"lacks": str(error)}
        # An error in showing a result, such as a figure, is printed and not raised.
        faults = [
            "\n".join(output.get("traceback", [output.get("text")]))
            for output in _outputs
            if (output["output_type"] == "error" and "raises-exception" not in tags)
            or (output.get("name") == "stderr" and "remove-stderr" not in tags)
        ]
        if faults or (error and "raises-exception" not in tags):
            return {"error": "\n".join([source, "-" * 20, *(faults or [repr(error)])])}
        outputs.append(list(_outputs))
    return {"outputs": outputs}


def _is_input(name: str, scratch: str) -> bool:
    """Installed packages are left out, since their versions are part of every page's key."""
    path = Path(name)
    if name.startswith("$") or path.is_relative_to(PACKAGE):
        return "__pycache__" not in path.parts
    others = (
        sys.prefix,
        sys.base_prefix,
        scratch,
        os.path.realpath(scratch),
        "/proc",
        "/sys",
        "/dev",
    )
    return not any(map(path.is_relative_to, others)) and "__pycache__" not in path.parts
