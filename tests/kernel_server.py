"""Start a kernel for each line of input, and end it at the next. See kernels.py.

This runs in the environment under test, and so imports nothing of ours.
"""

import contextlib
import gc
import importlib
import json
import multiprocessing
import os
import sys

LIBRARIES = [
    "ipykernel.kernelapp", "pandas", "scipy.integrate", "scipy.optimize", "scipy.stats",
    "sympy", "sympy.tensor.tensor", "sympy.physics.units", "sympy.codegen.ast", "ipywidgets",
    "matplotlib.pyplot", "matplotlib.backends.backend_svg", "pygments.lexers.python",
]  # fmt: skip


def kernel(connection, folder, settings):
    from ipykernel.kernelapp import IPKernelApp

    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # our own output is for the client
    os.chdir(folder)
    os.environ.update(settings)
    IPKernelApp.launch_instance(["-f", connection, "--HistoryManager.enabled=False"])


if __name__ == "__main__":
    # A kernel sets this before it imports matplotlib, which here comes first.
    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    for name in LIBRARIES:
        with contextlib.suppress(ModuleNotFoundError):  # a notebook may have yet to install it
            importlib.import_module(name)
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    while request := sys.stdin.readline():
        process = context.Process(target=kernel, args=json.loads(request))
        process.start()
        print(process.pid, flush=True)
        sys.stdin.readline()
        process.kill()
        process.join()
