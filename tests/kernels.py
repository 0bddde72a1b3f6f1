"""Run notebooks, each in a real kernel of its own.

Importing numpy, sympy and the rest takes longer than most notebooks do, so kernel_server.py does
that once, and forks each kernel.

nbclient is not used, because it can miss a kernel's reply. To imitate an ``Output`` widget, as in
``interact``, it sends on the very socket on which asyncio awaits that reply. If the reply has just
come, the send uses up ZeroMQ's one signal, and nbclient sleeps until its timeout.
"""

import contextlib
import json
import os
import queue
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
from pathlib import Path

import nbformat
import psutil
from jupyter_client import BlockingKernelClient

PATIENCE = 600  # seconds, for one notebook
BLANK = re.compile(r"(= |^ *)\.\.\.", re.MULTILINE)
OUTPUTS = ("stream", "display_data", "execute_result", "error")


def cells_of(notebook):
    """The code in the text of a notebook."""
    cells = json.loads(notebook)["cells"]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]


def printed(outputs):
    return "".join(output.get("text", "") for output in outputs)


def shown(results, kind):
    """How many outputs of a run have this media type."""
    return sum(kind in output.get("data", {}) for _, outputs in results for output in outputs)


def check_solutions(results):
    """Assert that each solution to an exercise was called right, and return how many there are."""
    solutions = [(c, outputs) for c, outputs in results if ".check(" in c and not BLANK.search(c)]
    for cell, outputs in solutions:
        assert "Not yet." not in printed(outputs), cell
        assert printed(outputs).count("Right.") == cell.count(".check("), cell
    return len(solutions)


def lend_bytecode(environment):
    """Spare a new environment from compiling the libraries that this one has compiled.

    uv installs both from one cache, with the same times. Python compiles afresh any that differ.
    """
    ours = Path(sysconfig.get_path("purelib"))
    theirs = environment / ours.relative_to(sys.prefix)
    for folder in ours.rglob("__pycache__"):
        if (there := theirs / folder.relative_to(ours)).parent.is_dir():
            with contextlib.suppress(OSError):  # another test may be writing there
                shutil.copytree(folder, there, dirs_exist_ok=True)


@contextlib.contextmanager
def kernels_of(python=sys.executable, **environment):
    """Gives ``run(cells, folder, **settings)``, which returns each cell with its outputs.

    An error, or anything on stderr, fails the test.
    """
    command = [python, "-P", Path(__file__).with_name("kernel_server.py")]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=os.environ | environment, **pipes) as server:

        def run(cells, folder, **settings):
            client = BlockingKernelClient()
            with tempfile.TemporaryDirectory() as private:
                connection = Path(private, "kernel.json")
                request = json.dumps([str(connection), str(folder), settings])
                print(request, file=server.stdin, flush=True)
                try:
                    waiting = _while_alive(int(server.stdout.readline()))
                    _connect(client, connection, waiting)
                    return [(cell, _execute(client, cell, waiting)) for cell in cells]
                finally:
                    if client.shell_port:
                        client.stop_channels()
                    print(file=server.stdin, flush=True)

        yield run


def _while_alive(pid):
    process, deadline = psutil.Process(pid), time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        assert process.status() != psutil.STATUS_ZOMBIE, "the kernel died"
        yield
    raise TimeoutError(f"the notebook was still running after {PATIENCE} s")


def _connect(client, connection, waiting):
    for _ in waiting:
        with contextlib.suppress(OSError, ValueError):  # the kernel has yet to write it
            client.load_connection_info(json.loads(connection.read_bytes()))
            break
        time.sleep(0.02)
    client.start_channels(stdin=False, hb=False, control=False)
    for _ in waiting:  # until we are heard to listen, outputs would be lost
        client.kernel_info()
        with contextlib.suppress(queue.Empty):
            client.get_iopub_msg(timeout=0.1)
            return


def _execute(client, cell, waiting):
    request, outputs = client.execute(cell, allow_stdin=False), []
    for _ in waiting:
        with contextlib.suppress(queue.Empty):
            message = client.get_iopub_msg(timeout=1)
            if message["parent_header"].get("msg_id") != request:
                continue
            if message["msg_type"] in OUTPUTS:
                outputs.append(nbformat.v4.output_from_msg(message))
            elif message["content"].get("execution_state") == "idle":
                break
    for output in outputs:
        if output.output_type == "error" or output.get("name") == "stderr":
            fault = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(output.get("traceback", [])))
            raise AssertionError(f"{cell}\n{'-' * 20}\n{fault or output.get('text', output)}")
    return outputs
