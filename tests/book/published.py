"""Build a small book in this process, and look at all that it publishes."""

import io
import zipfile
from unittest import mock

from ecolib.book.publish._build import build_site


def build_here(root, folder="site", **options):
    """Without sealing the real book's keys, which takes seconds, and is tested on the real site."""
    with mock.patch("ecolib.book.publish._keys.withhold"):
        build_site(root.parent / folder, root.parent / "work", root=root, **options)


def everything(folder):
    """The names and contents of a site's files, and those in its archives, but ecolib's own."""

    def unpacked(name, content):
        if not name.endswith((".zip", ".whl")):
            return name.encode() + content
        archive = zipfile.ZipFile(io.BytesIO(content))
        names = (n for n in archive.namelist() if "/source/" in n or not n.startswith("ecolib/"))
        return b"".join(unpacked(inner, archive.read(inner)) for inner in names)

    files = (p for p in folder.rglob("*") if p.is_file() and "_static" not in p.parts)
    return b"".join(unpacked(path.name, path.read_bytes()) for path in files)
