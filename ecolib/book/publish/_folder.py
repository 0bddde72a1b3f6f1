"""Put a built site in its folder, in place of an earlier one, and touch nothing else."""

import contextlib
import json
import os
import re
import time
from collections.abc import Collection, Mapping
from pathlib import Path

from ecolib.book.publish import _files
from ecolib.book.publish._source import BuildError

RECORD = ".ecolib-site.json"
#: What a folder may hold, besides hidden files, and still be one that was made ready for a site.
_HOSTING = re.compile(r"CNAME|(README|LICEN[CS]E)(\.\w+)?", re.IGNORECASE)
_OUR_PAGE = re.compile(rb"_static/answers\.js.*DOCUMENTATION_OPTIONS\.pagename = '([^']+)'", re.S)
_SPHINX_OWN = ".buildinfo", "index.html", "objects.inv", "searchindex.js"
#: In place of a digest: ours whatever it holds, and ours if this build has a file of that name.
_ANY, _IF_NEEDED = "any", "if-needed"
_WORK = "a work folder, with every solution"
_APART = "The site cannot go in {}, since {} is {}. Keep the two apart, with neither in the other."


def check(folder: Path, work: Path, only: Collection[str] = (), *, withholds: bool = True) -> None:
    """Refuse a folder where a site would harm or disclose something, before any time is spent.

    `only` holds the pages to be built, if they are not the whole book. Unless the site `withholds`
    some solutions, its own work folder may lie within it.
    """
    if folder.exists() and not folder.is_dir():
        raise BuildError(f"{folder} is a file. Choose a new or empty folder for the site.")
    place, earlier = folder.resolve(), _earlier(folder)
    ours = work.resolve() / "html", work.resolve() / "latex"
    if secret := next((path for path in (place, *place.parents) if private(path)), None):
        raise BuildError(_APART.format(folder, secret, private(secret)))
    allowed = []
    if place in work.resolve().parents and not withholds:
        print(f"{work} lies within the site, and holds every solution. Do not publish it.")
        allowed = [work.resolve(), *ours]
    elif any(path.is_relative_to(place) or place.is_relative_to(path) for path in ours):
        raise BuildError(_APART.format(folder, work, _WORK))
    if folder.exists() and earlier is None:
        others = sorted(
            path.name
            for path in folder.iterdir()
            if not (path.name.startswith(".") or _HOSTING.fullmatch(path.name))
            and path.resolve() not in allowed
        )
        if others:
            raise BuildError(
                f"{folder} holds other files ({_some(others)}), and no site that ecolib built. "
                "Choose a new or empty folder for the site."
            )
    if secret := next((p for p in place.glob("**/") if private(p) and p not in allowed), None):
        raise BuildError(_APART.format(folder, secret, private(secret)))
    lost = [page for page in _pages(earlier or {}) if page not in only]
    if only and lost and not _is_partial(folder):
        raise BuildError(
            f"{folder} holds a whole site, which would lose {_some(lost)}. Give --only another "
            "folder, or leave it out: with --work, only the pages that have changed run again."
        )


def private(folder: Path) -> str:
    """What the folder is, if it is one that must never be published."""
    if os.path.isdir(folder / "handouts") and os.path.isdir(folder / "private"):
        return "a homework folder, with its keys and marks"
    works = folder.name in ("html", "latex") and os.path.isdir(folder / "runs")
    return _WORK if works or os.path.exists(folder / ".ecolib-work") else ""


def publish(files: Mapping[str, bytes | Path], folder: Path, *, partial: bool = False) -> list[str]:
    """Make `folder` hold `files`, remove what only an earlier build wrote, and keep the rest.

    Returns the pages that have gone.
    """
    earlier = {n: d for n, d in (_earlier(folder) or {}).items() if d != _IF_NEEDED or n in files}
    contents = {n: c.read_bytes() if isinstance(c, Path) else c for n, c in files.items()}
    wanted = {name: _digest(content) for name, content in contents.items()}
    found = {n: _digest(p.read_bytes()) for n in {*earlier, *wanted} if (p := folder / n).is_file()}
    if ".nojekyll" in found and ".nojekyll" in wanted:  # hers serves as well as ours
        wanted[".nojekyll"] = found[".nojekyll"]
    hers = {
        name
        for name, digest in found.items()
        if digest != wanted.get(name)
        and not {digest, _ANY, _IF_NEEDED} & set(earlier.get(name, "").split())
    }
    if clashes := sorted(hers - set(earlier)):
        raise BuildError(
            f"{folder} has files of yours where the site needs its own: {_some(clashes)}. "
            "Move them away, and build again."
        )
    if edited := sorted(hers & set(wanted)):
        # Within the site they would stay published, with whatever she has since taken out.
        place = folder.resolve()
        aside = place.with_name(f"{place.name}-edited-{time.strftime('%Y%m%d-%H%M%S')}")
        for name in edited:
            _files.write(aside / name, (folder / name).read_bytes())
        print(f"You had changed {_some(edited)}. Your versions are now in {aside}.")

    # If we are stopped halfway, each file is one of these two, and the next build must know both.
    both = {n: f"{earlier.get(n, '')} {wanted.get(n, '')}".strip() for n in {*earlier, *wanted}}
    _record(folder, both, partial)
    for name, content in contents.items():
        if found.get(name) != wanted[name]:
            _files.write(folder / name, content)
    for name in sorted(set(found) - set(wanted)):
        if name in hers:
            print(f"{folder / name} has left the book, but you changed it, so it is still there.")
            wanted[name] = earlier[name]
        else:
            (folder / name).unlink()
            with contextlib.suppress(OSError):
                os.removedirs((folder / name).parent)
    _record(folder, wanted, partial)
    return _pages(set(found) - set(wanted))


def _pages(files: Collection[str]) -> list[str]:
    """The book's pages among a site's files."""
    others = r"(_|slides/).*|(index|search|genindex|py-modindex)\.html"
    return sorted(n[:-5] for n in files if n.endswith(".html") and not re.fullmatch(others, n))


def _is_partial(folder: Path) -> bool:
    return (folder / RECORD).is_file() and b'"partial": true' in (folder / RECORD).read_bytes()


def _digest(content: bytes) -> str:
    """Blind to line endings, which git may change on the way to a host and back."""
    return _files.digest(content.replace(b"\r\n", b"\n"))


def _record(folder: Path, files: Mapping[str, str], partial: bool) -> None:
    record = {"version": 1, "partial": partial, "files": dict(sorted(files.items()))}
    _files.write(folder / RECORD, json.dumps(record, indent=1))


def _earlier(folder: Path) -> dict[str, str] | None:
    """The digest of each file that an earlier build wrote, or None if there was no such build."""
    try:
        record = json.loads((folder / RECORD).read_bytes())
        if record["version"] > 1:
            raise BuildError(f"A later ecolib built {folder}. Use that one, or another folder.")
        inside = folder.resolve()
        return {
            name: str(digest)
            for name, digest in record["files"].items()
            if (inside / name).resolve().is_relative_to(inside)
        }
    except (OSError, ValueError, TypeError, KeyError, AttributeError):
        return _recognised(folder)


def _recognised(folder: Path) -> dict[str, str] | None:
    """The same for a site without a record, as version 0.1 wrote. We know its files by sight."""
    script = folder / "_static" / "answers.js"
    if not (script.is_file() and b"ecolib" in script.read_bytes()):
        return None
    ours = list(_SPHINX_OWN)
    for path in folder.rglob("*.html"):
        page = path.relative_to(folder).as_posix().removesuffix(".html")
        if (mark := _OUR_PAGE.search(path.read_bytes())) and mark[1] == page.encode():
            ours += [f"{page}.html", f"_notebooks/{page}.ipynb", f"_notebooks/{page}.js"]
            ours += [f"_sources/{page}.md", f"_sources/{page}.ipynb"]
    generated = [
        *folder.glob("_images/" + "[0-9a-f]" * 64 + ".*"),
        *folder.glob("_notebooks/ecolib*"),
    ]
    ours += [path.relative_to(folder).as_posix() for path in generated]
    theme = {p.relative_to(folder).as_posix(): _IF_NEEDED for p in folder.glob("_static/**/*")}
    return theme | dict.fromkeys(ours, _ANY)


def _some(names: list[str]) -> str:
    return ", ".join(names[:3]) + (f" and {len(names) - 3} more" if names[3:] else "")
