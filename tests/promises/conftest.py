"""The releases that the package must go on serving. Each has a folder here, named by its commit."""

import io
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

HERE = Path(__file__).parent


@pytest.fixture(scope="session")
def released(once):
    """Run the ``ecolib`` command of a release, and return the folder that it wrote."""

    def run(release, command, *flags):
        archive = subprocess.run(
            ["git", "archive", "--format=zip", release], cwd=HERE.parents[1], capture_output=True
        )
        if archive.returncode:
            stop = pytest.fail if os.environ.get("ECOLIB_REQUIRE_TOOLS") else pytest.skip
            stop(f"this copy of the project lacks the history of {release}")

        def make(tree):
            with zipfile.ZipFile(io.BytesIO(archive.stdout)) as files:
                files.extractall(tree)
            subprocess.run(
                [sys.executable, "-m", "ecolib", command, "written", *flags],
                cwd=tree,
                env=os.environ | {"PYTHONPATH": str(tree)},
                check=True,
            )

        return once(f"{release}-{command}-{len(flags)}", make) / "written"

    return run


@pytest.fixture(scope="session")
def handout(released):
    """The folder of notebooks that a release writes."""
    return lambda release, *flags: released(release, "notebooks", *flags)
