"""Other people's measurements, downloaded from where they published them."""

import email.utils
import hashlib
import os
import random
import shutil
import time
from pathlib import Path
from urllib.parse import quote

import pandas as pd

from ecolib._input import checks, environment
from ecolib.data._catalogue import CATALOGUE, OPEN_DATA, DataSet, extra

SOURCE_VARIABLE = "ECOLIB_DATA_SOURCE"
CACHE_VARIABLE = "ECOLIB_DATA_CACHE"
_PAUSES = 0.5, 2.0  # seconds, before the second and the third try
_PATIENCE = 120  # seconds: the longest that we wait when a server asks us to


def fetch(name: str, *, source: str | os.PathLike[str] | None = None) -> pd.DataFrame:
    """Download a data set, unless it is in the cache, and return it as a tidy table.

    Parameters
    ----------
    name
        One of `OPEN_DATA`.
    source
        A folder or a web address that holds the published files under their own names, to use in
        place of their public homes. The default is the environment variable ECOLIB_DATA_SOURCE.
        ECOLIB_DATA_CACHE moves the cache.

    Returns
    -------
    DataFrame
        Its ``attrs`` hold a ``title``, the ``credit`` due to those who made the measurements, the
        ``licence``, the ``source`` of the file and the ``units`` of the columns.

    Raises
    ------
    ValueError
        If the file is not the published one, byte for byte.
    OSError
        If the file cannot be had. The message says what to download and where to put it.

    Examples
    --------
    >>> list(fetch("zinc"))  # doctest: +SKIP
    ['concentration', 'replicate', 'time', 'alive', 'offspring']
    """
    checks.one_of("name", name, OPEN_DATA)
    entry, place = CATALOGUE[name], _place(source)
    if environment.destination() != "notebook":
        path = _at_hand(entry, place)
    elif isinstance(place, Path):
        path = _from_folder(entry, place)
    else:
        path = download(name, source=place)
    table = entry.tidy(path)
    table.attrs.update(
        title=entry.title, credit=entry.credit, licence=entry.home.licence, source=entry.address
    )
    return table


def download(name: str, *, source: str | os.PathLike[str] | None = None) -> Path:
    """Put a data set's published file in the cache, unless it is there, and return its path.

    The arguments and errors are those of `fetch`. A download that fails is tried three times,
    unless the server has said that the file is not to be had. A busy server is given the time that
    it asks for, up to two minutes.
    """
    checks.one_of("name", name, OPEN_DATA)
    entry, place, cache = CATALOGUE[name], _place(source), _cache()
    if _is_published(entry, cache / entry.file):
        return cache / entry.file
    address = f"{str(place).rstrip('/')}/{quote(entry.file)}" if place else entry.address

    def get(_: str, draft: str, __: object) -> None:
        os.unlink(draft)  # only its owner could read it, and a class may share the cache
        if isinstance(place, Path):
            shutil.copyfile(_from_folder(entry, place), draft)
        else:
            _get(entry, address, Path(draft))

    try:
        return Path(
            extra("pooch").retrieve(address, entry.sha256, entry.file, cache, downloader=get)
        )
    except ValueError as error:
        if isinstance(place, Path):
            raise
        raise ValueError(
            f"{address} did not give the published file (its SHA-256 differs), so nothing was "
            f"kept. Try again later. {_by_hand(entry, cache)}"
        ) from error


def _get(entry: DataSet, address: str, draft: Path) -> None:
    requests = extra("requests")
    for pause in (*_PAUSES, None):
        try:
            with requests.get(address, timeout=30, stream=True) as reply, draft.open("wb") as file:
                reply.raise_for_status()
                file.writelines(environment.progress(reply.iter_content(2**14), entry.file))
            return
        except requests.RequestException as error:
            reply = error.response
            final = (
                reply is not None
                and reply.status_code < 500
                and reply.status_code not in (408, 429)
            )
            asked = 0 if reply is None else _seconds(reply.headers.get("Retry-After", ""))
            if pause is None or final or asked > _PATIENCE:
                reason = (
                    type(error).__name__
                    if reply is None
                    else f"the server said {reply.status_code} {reply.reason}"
                    + f", and to try again in {asked:.0f} s" * (asked > 0)
                )
                raise ConnectionError(
                    f"{address} could not be downloaded ({reason}). {_by_hand(entry, _cache())} "
                    f"{SOURCE_VARIABLE} can name another folder to read it from."
                ) from error
            # A class has one address, and should not all come back at once.
            time.sleep(asked + pause * random.SystemRandom().uniform(1, 3))


def _seconds(retry_after: str) -> float:
    """The wait that a server asks for, in seconds or by a date."""
    if retry_after.strip().isdecimal():
        return float(retry_after)
    date = email.utils.parsedate_tz(retry_after)
    return max(email.utils.mktime_tz(date) - time.time(), 0) if date else 0


def _place(source: object) -> str | Path:
    """A folder, a web address, or "" for the file's public home."""
    place = environment.setting(SOURCE_VARIABLE) if source is None else source
    if not isinstance(place, str | os.PathLike):
        raise ValueError(f"source must be a folder or a web address, got {source!r}")
    remote = not place or str(place).lower().startswith(("http://", "https://"))
    return str(place) if remote else Path(place).expanduser()


def _cache() -> Path:
    return Path(
        environment.setting(CACHE_VARIABLE) or extra("pooch").os_cache("ecolib")
    ).expanduser()


def _at_hand(entry: DataSet, place: str | Path) -> Path:
    """The file for a build, which downloads nothing."""
    if isinstance(place, Path) and _content(place / entry.file) is not None:
        return _from_folder(entry, place)
    if _is_published(entry, path := _cache() / entry.file):
        return path
    raise environment.NotAtHand(entry.file)


def _from_folder(entry: DataSet, folder: Path) -> Path:
    path = folder / entry.file
    if not path.is_file():
        raise FileNotFoundError(f"{path} does not exist. {_by_hand(entry, folder)}")
    if not _is_published(entry, path):
        raise ValueError(
            f"{path} is not the published file (its SHA-256 differs); saving it from a "
            f"spreadsheet program is enough to change it. {_by_hand(entry, folder)}"
        )
    return path


def _is_published(entry: DataSet, path: Path) -> bool:
    return hashlib.sha256(_content(path) or b"").hexdigest() == entry.sha256


def _content(path: Path) -> bytes | None:
    """By trying to open it, so that a build notes the want of a file too."""
    try:
        return path.read_bytes()
    except OSError:
        if path.is_file():
            raise
        return None


def _by_hand(entry: DataSet, folder: Path) -> str:
    return (
        f"On a computer with a network, download {entry.address} and put it in "
        f"{folder.absolute()} under the name {entry.file!r}."
    )
