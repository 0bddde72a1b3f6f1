"""A work folder serves one build at a time, and is trusted only as that build left it."""

import contextlib
import functools
import json
import multiprocessing
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path

from ecolib.book.publish import _files

_held: list[Path] = []
_passing = functools.cache(tempfile.TemporaryDirectory)  # which goes when Python ends


@contextlib.contextmanager
def held(folder: Path) -> Iterator[None]:
    """Have `folder` to ourselves. Meanwhile SIGTERM ends our processes, and lets us tidy up."""
    from filelock import FileLock, Timeout

    def stop(number: int, _: object) -> None:
        for child in multiprocessing.active_children():
            child.kill()
        raise SystemExit(128 + number)

    with contextlib.ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            stack.callback(signal.signal, signal.SIGTERM, signal.signal(signal.SIGTERM, stop))
        folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(folder / ".ecolib-work")
        try:
            stack.enter_context(lock.acquire(timeout=0))
        except Timeout:
            print(f"Waiting for another build, which is using {folder}.", flush=True)
            stack.enter_context(lock)
        _held.append(folder)
        stack.callback(_held.remove, folder)
        yield


def current() -> Path:
    """The folder that we hold, or else a temporary one."""
    return _held[-1] if _held else Path(_passing().name)


def vouch(record: Path, outline: str, folders: Sequence[Path]) -> None:
    """Note in `record` what a build of this `outline` has left in `folders`."""
    files = {str(path): _files.digest(path.read_bytes()) for path in _within(folders)}
    _files.write(record, json.dumps({"version": 1, "outline": outline, "files": files}))


def clear_unless_vouched(record: Path, outline: str, folders: Sequence[Path]) -> None:
    """Leave `folders` just as `record` has them, or else remove them."""
    with contextlib.suppress(OSError, ValueError, TypeError, KeyError, AttributeError):
        kept = json.loads(record.read_bytes())
        if kept["outline"] == outline and all(
            _files.digest(Path(name).read_bytes()) == digest
            for name, digest in kept["files"].items()
        ):
            for path in _within(folders):
                if str(path) not in kept["files"]:
                    path.unlink()
            return
    for path in (record, *folders):
        shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)


def _within(folders: Sequence[Path]) -> list[Path]:
    return [path for folder in folders for path in folder.rglob("*") if path.is_file()]
