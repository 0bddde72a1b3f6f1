"""Build the site or the PDF: run the pages, and have jupyter-book lay them out."""

import contextlib
import importlib.util
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import yaml

from ecolib.book.publish import _files, _folder, _hiding, _processes, _source, _work
from ecolib.book.publish._course import suggestion
from ecolib.book.publish._source import BIBLIOGRAPHY, ROOT, BuildError

if TYPE_CHECKING:
    from ecolib.book.publish._course_source import Edition
    from ecolib.book.publish._layout import Layout

_TEX_ADVICE = """The PDF needs XeLaTeX and latexmk, and {missing} was not found.
On Debian or Ubuntu:
  sudo apt-get install --no-install-recommends texlive-xetex texlive-latex-extra \\
      texlive-fonts-recommended latexmk fonts-freefont-otf tex-gyre
On macOS install MacTeX, and on Windows TeX Live."""


def build_site(
    folder: Path,
    work: Path,
    only: Sequence[str] = (),
    root: "Path | Edition" = ROOT,
    *,
    solutions: _hiding.Solutions = True,
    url: str = "",
) -> list[str]:
    """Build the site under `work`, where a later build can reuse it, and put it in `folder`.

    Returns the pages that are shown without output, for want of their data.
    """
    only = _choose(only, root)
    _folder.check(folder, work, only, withholds=solutions is not True)
    with _laid_out("html", only, root, work, solutions, url) as layout:
        layout.publish(folder)
    return layout.not_run


def build_pdf(
    file: Path,
    work: Path,
    only: Sequence[str] = (),
    root: "Path | Edition" = ROOT,
    *,
    solutions: _hiding.Solutions = True,
) -> list[str]:
    """Typeset the book under `work`, and copy the result to `file`. Returns as `build_site`."""
    for program in ("xelatex", "latexmk"):
        if not shutil.which(program):
            raise BuildError(_TEX_ADVICE.format(missing=program))
    if file.is_dir():
        raise BuildError(f"{file} is a folder. Give the name of the PDF, such as book.pdf.")
    command = ["latexmk", "-xelatex", "-g", "-interaction=nonstopmode", "-halt-on-error", "book"]
    with _laid_out("latex", _choose(only, root), root, work, solutions) as layout:
        built = layout.built
        run = subprocess.run(command, cwd=built, capture_output=True, text=True, errors="replace")
        if run.returncode:
            shutil.rmtree(built)  # LaTeX would stumble over its own half-written files
            raise BuildError(f"LaTeX failed. Its last words:\n{run.stdout[-2000:]}")
        layout.conclude(True)  # so that LaTeX's files are kept too, which saves it two passes
        _files.write(file, (built / "book.pdf").read_bytes())
    return layout.not_run


def _choose(only: Sequence[str], root: "Path | Edition") -> list[str]:
    """The pages that --only asks for, if any. They get the bibliography, for their citations."""
    chosen = [Path(page).as_posix().removesuffix(".md").removesuffix(".ipynb") for page in only]
    every = _source.pages(root) if isinstance(root, Path) else root.pages
    for page in chosen:
        if page not in every and not (isinstance(root, Path) and (root / f"{page}.md").is_file()):
            place = root if isinstance(root, Path) else "the course"
            raise BuildError(f"There is no page {page}.md in {place}.{suggestion(page, every)}")
    if chosen and BIBLIOGRAPHY in every:
        chosen.append(BIBLIOGRAPHY)
    return list(dict.fromkeys(chosen))


@contextlib.contextmanager
def _laid_out(
    builder: str,
    only: list[str],
    root: "Path | Edition",
    work: Path,
    solutions: _hiding.Solutions,
    url: str = "",
) -> Iterator["Layout"]:
    """Lay the book out, and keep other builds from the work folder until we have done with it."""
    if importlib.util.find_spec("jupyter_book") is None:
        raise BuildError('This needs the book extra. In a checkout: pip install ".[book]"')
    _processes.context()  # which imports its libraries while we import ours
    from jupyter_book.sphinx import build_sphinx

    from ecolib.book.publish._layout import Layout

    with _work.held(folder := work.resolve() / builder):
        source = root if isinstance(root, Path) else root.write(folder / "ecolib-edition")
        contents = folder / "_toc.yml" if only else None
        if contents:
            rest = {"chapters": [{"file": page} for page in only[1:]]} if only[1:] else {}
            _files.write(contents, yaml.safe_dump({"format": "jb-book", "root": only[0]} | rest))
        pages = _source.listed(contents or source / "_toc.yml")
        layout = Layout(
            builder,
            pages,
            source,
            work,
            contents=contents,
            solutions=solutions,
            url=url,
            partial=bool(contents),
        )
        layout.clear_if_stale()
        layout.run_pages()
        status = build_sphinx(
            source,
            layout.built,
            doctreedir=layout.doctrees,
            noconfig=True,
            path_config=source / "_config.yml",
            confoverrides=layout.settings | {"latex_individualpages": False},
            builder=builder,
            quiet=True,
            warningiserror=True,
            keep_going=True,
            jobs=_processes.workers(),
        )
        layout.conclude(status == 0)
        yield layout
