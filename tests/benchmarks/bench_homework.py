"""Mark 60 worked solutions, beside running them one by one in kernels and judging nothing.

Give another number of students as an argument. If otter-grader is installed, it is timed too, one
by one and with no tests.
"""

import csv
import importlib.util
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient


def timed(label, action):
    start = time.perf_counter()
    action()
    print(f"{label}: {time.perf_counter() - start:.1f} s", flush=True)


def ecolib(*arguments):
    command = [sys.executable, "-m", "ecolib", *map(str, arguments)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


count = int(sys.argv[1]) if sys.argv[1:] else 60
with tempfile.TemporaryDirectory() as scratch:
    folder, roster = Path(scratch, "homework"), Path(scratch, "roster.csv")
    roster.write_text("student\n" + "".join(f"s{n:03}\n" for n in range(count)))
    setting = "homework", folder, "--chapters", 3, 6, "--students", roster
    timed(f"Setting chapters 3 and 6 for {count}", lambda: ecolib(*setting))
    timed("Marking them", lambda: ecolib("mark", folder, folder / "private/solutions"))
    with (folder / "private/marks.csv").open(encoding="utf-8") as stream:
        full = [row["total"] == row["out_of"] for row in csv.DictReader(stream)]
    assert full == [True] * count

    paths = sorted(folder.glob("private/solutions/*.ipynb"))
    clients = (NotebookClient(nbformat.read(path, 4)) for path in paths)
    timed("Running them one by one", lambda: [client.execute() for client in clients])
    if importlib.util.find_spec("otter"):
        from otter.execute import grade_notebook

        timed("With otter-grader", lambda: [grade_notebook(str(p), test_dir=".") for p in paths])
