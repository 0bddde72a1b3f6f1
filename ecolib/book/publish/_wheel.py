"""Pack the ecolib that is running as a wheel, with the pages that were built.

A build tool would need a checkout and a network, and would pack solutions that were left out.
"""

import base64
import hashlib
import io
import re
import zipfile
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path

from ecolib.book.publish import _hiding, _keys, _source

_DESCRIPTION = "Wheel-Version: 1.0\nGenerator: ecolib\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def wheel_name() -> str:
    """The name that the file must have for pip to accept it."""
    return f"ecolib-{metadata.version('ecolib')}-py3-none-any.whl"


def wheel(pages: list[str], root: Path, solutions: _hiding.Solutions) -> bytes:
    """The package, with these pages of the book in `root` and no others, and no homework."""
    files = {
        path.relative_to(_source.PACKAGE.parent).as_posix(): path.read_bytes()
        for path in _source.PACKAGE.rglob("*")
        if path.is_file()
        and not path.is_relative_to(_source.PACKAGED)
        and not re.search(r"(^|/)(\.|__pycache__)|~$", path.relative_to(_source.PACKAGE).as_posix())
    }
    if solutions is not True:
        _keys.withhold(files, [page for page in pages if _hiding.released(page, solutions)])
    source = {
        name: (root / name).read_bytes() for name in ("_config.yml", "_toc.yml", "references.bib")
    }
    source[_source.SUBJECTS.relative_to(_source.ROOT).as_posix()] = _source.SUBJECTS.read_bytes()
    if pages != _source.pages(root):
        rest = "".join(f"\n  - file: {page}" for page in pages[1:])
        source["_toc.yml"] = (
            f"format: jb-book\nroot: {pages[0]}\nchapters:{rest or ' []'}\n".encode()
        )
    for page in pages:
        source[f"{page}.md"] = (text := _hiding.published(page, root, solutions)).encode()
        source |= {n: (root / n).read_bytes() for n in _source.attachments(page, root, text)}
    files |= {f"ecolib/book/source/{name}": content for name, content in source.items()}

    installed = metadata.distribution("ecolib")
    about = f"ecolib-{installed.version}.dist-info"
    for name in ("METADATA", "entry_points.txt"):
        files[f"{about}/{name}"] = (installed.read_text(name) or "").encode()
    files[f"{about}/WHEEL"] = _DESCRIPTION.encode()
    rows = [f'"{name}",sha256={_hash(content)},{len(content)}' for name, content in files.items()]
    files[f"{about}/RECORD"] = "\n".join([*sorted(rows), f"{about}/RECORD,,\n"]).encode()
    return archive(files)


def archive(files: Mapping[str, bytes]) -> bytes:
    """A zip file whose bytes depend on nothing but `files`."""
    with io.BytesIO() as buffer:
        with zipfile.ZipFile(buffer, "w") as packed:
            for name in sorted(files, key=lambda name: (".dist-info/" in name, name)):
                entry = zipfile.ZipInfo(name)
                entry.external_attr = 0o100644 << 16
                packed.writestr(entry, files[name], zipfile.ZIP_DEFLATED)
        return buffer.getvalue()


def _hash(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
