"""Writing files so that a failure halfway leaves the old ones whole."""

import hashlib
import os
import shutil
import time
import uuid
from pathlib import Path

_PAUSES = 0.01, 0.1, 0.5, 1.5, 3.0  # seconds


def digest(content: bytes | str) -> str:
    """The SHA-256, in hexadecimal."""
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def write(path: Path, content: bytes | str) -> None:
    """Give `path` this content, all or nothing. A file that has it already is not touched."""
    content = content.encode() if isinstance(content, str) else content
    if path.is_file() and path.read_bytes() == content:
        return
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content)
        if path.is_file():
            shutil.copymode(path, draft)
        _replace(draft, path)
    except OSError as error:
        raise OSError(f"{path} could not be written: {error.strerror or error}") from error
    finally:
        if draft.exists():
            draft.unlink()


def _replace(draft: Path, path: Path) -> None:
    """Windows refuses while another program, such as a virus scanner, has either file open."""
    for pause in _PAUSES:
        try:
            return os.replace(draft, path)
        except PermissionError as error:
            if not getattr(error, "winerror", None):
                raise
            time.sleep(pause)
    os.replace(draft, path)
