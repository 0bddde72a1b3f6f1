"""One build of the book, in its work folder: all that comes before and after Sphinx.

The ``ecolib`` command starts Sphinx itself, and ``jupyter-book build`` has already started it.
Both take these steps.
"""

import gc
import importlib
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

import yaml

from ecolib.book.publish import _files, _folder, _hiding, _pages, _runs, _source, _work
from ecolib.book.publish._source import BuildError


class Layout:
    """`pages` of the book in `root`, for Sphinx's `builder`, which is "html" or "latex".

    `contents` is their table of contents, if the book's own does not suit. `partial` says that
    they are a few pages, to be looked at, and no whole book.
    """

    def __init__(
        self,
        builder: str,
        pages: Sequence[str],
        root: Path,
        work: Path,
        *,
        contents: Path | None = None,
        solutions: _hiding.Solutions = True,
        url: str = "",
        partial: bool = False,
    ) -> None:
        self.builder, self.pages, self.root = builder, list(pages), root
        self.solutions = solutions if isinstance(solutions, bool) else sorted(solutions)
        self.url, self.partial = url, partial
        # Cells run differently for the site and for print, so each keeps its own outputs.
        self.work = work.resolve() / builder
        self.built, self.doctrees = self.work / "output", self.work / ".doctrees"
        self.settings: dict[str, Any] = {
            "external_toc_path": str(contents or root / "_toc.yml"),
            "include_patterns": [f"{page}.md" for page in pages],
            "ecolib_pages": str(self.work / "pages"),
        }
        if contents:
            self.settings["suppress_warnings"] = ["myst.domains", "myst.xref_missing"]
        #: The pages that are shown without output, for want of their data.
        self.not_run: list[str] = []
        self._downloads: dict[str, bytes] = {}
        self._finished, self._outline = self.work / "finished", self._digest()
        self._left = self.doctrees, self.built, self.work / "jupyter_execute"

    def clear_if_stale(self) -> None:
        """Have Sphinx start afresh, unless what it left last time can be built upon.

        It does not see what one page's change does to the others, leaves behind the files of
        pages that have gone, and takes a page that failed or was damaged for finished.
        """
        _work.clear_unless_vouched(self._finished, self._outline, self._left)

    def run_pages(self) -> None:
        """Give Sphinx its pages, with their outputs."""
        output = "site" if self.builder == "html" else "print"
        self.not_run = _pages.prepare(
            self.pages, self.root, self.work, output, self.solutions, self._meanwhile
        )
        self._finished.unlink(missing_ok=True)
        mute = [page for page in self.not_run if not _hiding.released(page, self.solutions)]
        if mute and self.builder == "html":
            print(f"Without their data, the wheel cannot check most answers of {', '.join(mute)}.")

    def conclude(self, succeeded: bool) -> None:
        """Take the verdict of Sphinx, or of LaTeX. What it left is kept for the next build."""
        if not succeeded:
            raise BuildError("The build failed; the warnings above say where.")
        if self.builder == "html":
            _add_python(self.built)
        _work.vouch(self._finished, self._outline, self._left)

    def publish(self, folder: Path) -> None:
        """Put the site in `folder`, with its Python and its downloads."""
        files: dict[str, bytes | Path] = {".nojekyll": b"", **_written(self.built)}
        if gone := _folder.publish(files | self._downloads, folder, partial=self.partial):
            print(f"No longer in {folder}: {', '.join(gone)}.")

    def _meanwhile(self) -> None:
        """What can be done while we wait for the pages, imports included."""
        from sphinx.application import builtin_extensions

        from ecolib.book.publish import _downloads

        if self.builder == "html":
            self._downloads = _downloads.files(self.pages, self.root, self.solutions, self.url)
        settings = yaml.safe_load((self.root / "_config.yml").read_text(encoding="utf-8"))
        for name in (*builtin_extensions, *settings["sphinx"]["extra_extensions"]):
            if name.startswith(("sphinx.", "ecolib.")):
                importlib.import_module(name)
        gc.set_threshold(50_000, 20, 20)  # docutils makes many objects, and frees few
        gc.freeze()  # or each collection, and Python's exit, would search all these libraries

    def _digest(self) -> str:
        """Of all that can change how one page looks from outside that page."""
        root, contents = self.root, Path(self.settings["external_toc_path"])
        shared = [contents, *root.glob("*.yml"), *root.glob("*.bib"), *root.glob("_static/**/*")]
        shared += [*_source.PACKAGE.glob("book/*/static/**/*"), *Path(__file__).parent.glob("*.*")]
        texts = [_source.text_of(page, root) for page in self.pages]
        outline = [
            [_files.digest(path.read_bytes()) for path in sorted(shared) if path.is_file()],
            [list(_source.headings(text).values()) for text in texts],
            [re.findall(r"\{cite[^`]*`[^`]*`|^\(\S+\)=|auto\w+::.*", text, re.M) for text in texts],
        ]
        return _files.digest(
            json.dumps([str(root), self.settings, self.solutions, _runs.installed(), outline])
        )


def _add_python(built: Path) -> None:
    """Give the site the Python that its code boxes run in. Without it they say what to do."""
    from ecolib.book.publish import _runtime

    if any(b'<form class="ecolib-code' in page.read_bytes() for page in built.rglob("*.html")):
        try:
            _runtime.fetch()
        except _runtime.UnavailableError as error:
            print(error)
        _runtime.install(built / "_static")


def _written(built: Path) -> dict[str, Path]:
    """Sphinx's files by name, less the pictures and downloads that no page uses any longer."""
    files = {p.relative_to(built).as_posix(): p for p in built.rglob("*") if p.is_file()}
    pages = b"".join(path.read_bytes() for name, path in files.items() if name.endswith(".html"))
    return {
        name: path
        for name, path in files.items()
        if not name.startswith(("_images/", "_downloads/")) or quote(name).encode() in pages
    }
