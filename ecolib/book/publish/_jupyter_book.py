"""Make ``jupyter-book build`` the same build as ``ecolib site``.

jupyter-book starts Sphinx with no page run, and has it write straight into ``_build/html``. So we
turn Sphinx to the work folder beside that, which ``make book`` uses too, and take the steps of a
`Layout` as its events come.
"""

import atexit
import contextlib
import shutil
from collections.abc import Iterator
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config

from ecolib.book.publish import _folder, _processes, _source, _work
from ecolib.book.publish._layout import Layout
from ecolib.book.publish._source import BuildError

_BUILDERS = "The book can be built with --builder html, pdfhtml, latex or pdflatex, and no other."


@contextlib.contextmanager
def _plainly() -> Iterator[None]:
    """End with the reason, as the ecolib command does. jupyter-book would add two tracebacks."""
    try:
        yield
    except (BuildError, OSError) as error:
        raise SystemExit(f"ecolib: {error}") from None


@_plainly()
def take_over(app: Sphinx, config: Config) -> None:
    """Unless it was the ecolib command that started Sphinx."""
    if config.ecolib_pages:
        return
    root, folder = Path(app.srcdir), Path(app.outdir)
    work = folder.with_name("work")
    if "external_toc_path" not in config:
        raise BuildError("To build some pages alone, use: ecolib site FOLDER --only PAGE")
    # Sphinx has yet to say which builder it has, but jupyter-book names the folder after it.
    if folder.name not in ("html", "latex"):
        raise BuildError(_BUILDERS)
    if folder.name == "html":
        _folder.check(folder, work)
    contents = (root / config.external_toc_path).resolve()
    other = None if contents == (root / "_toc.yml").resolve() else contents
    holding = contextlib.ExitStack()
    holding.enter_context(_work.held(work / folder.name))
    atexit.register(holding.close)
    layout = Layout(folder.name, _source.listed(contents), root, work, contents=other)
    layout.clear_if_stale()
    layout.built.mkdir(parents=True, exist_ok=True)
    for name, value in layout.settings.items():
        config[name] = value
    app.outdir, app.doctreedir = type(app.outdir)(layout.built), type(app.outdir)(layout.doctrees)
    app.parallel = _processes.workers()

    @_plainly()
    def begin(app: Sphinx) -> None:
        if app.builder.name != layout.builder:
            raise BuildError(_BUILDERS)
        layout.run_pages()

    @_plainly()
    def end(app: Sphinx, error: Exception | None) -> None:
        if error:
            return
        layout.conclude(not (app.statuscode or app._warncount))
        if layout.builder == "html":
            layout.publish(folder)
        else:
            shutil.copytree(layout.built, folder, dirs_exist_ok=True)
        app.outdir = type(app.outdir)(folder)  # for Sphinx's last words
        if layout.not_run:
            print(_source.without_results(layout.not_run))

    app.connect("builder-inited", begin, priority=0)
    app.connect("build-finished", end, priority=1000)  # once the others have added their files
    app.connect("build-finished", lambda *_: holding.close(), priority=1001)
