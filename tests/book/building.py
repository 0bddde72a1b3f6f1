"""The two ways to build a book, each in a process of its own."""

import io
import os
import subprocess
import sys
import zipfile

JUPYTER_BOOK = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
BUILD = """
import sys
from pathlib import Path
from ecolib.book.publish._build import build_site
root, folder, work = map(Path, sys.argv[1:])
build_site(folder, work, root=root)
"""


def build(root, folder="site", work="work", **settings):
    """As ``ecolib site`` does, in the folder above `root`."""
    command = [sys.executable, "-c", BUILD, root, folder, work]
    environment = os.environ | settings
    return subprocess.run(command, cwd=root.parent, capture_output=True, text=True, env=environment)


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def everything(folder):
    """The names and contents of a site's files, those inside its archives included."""

    def unpacked(name, content):
        if not name.endswith((".zip", ".whl")) or "_static" in name:
            return name.encode() + content
        archive = zipfile.ZipFile(io.BytesIO(content))
        return b"".join(unpacked(inner, archive.read(inner)) for inner in archive.namelist())

    files = (p for p in folder.rglob("*") if p.is_file() and "_static" not in p.parts)
    return b"".join(unpacked(path.name, path.read_bytes()) for path in files)
