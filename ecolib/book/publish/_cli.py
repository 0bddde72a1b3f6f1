"""The ``ecolib`` command. Each part imports what it needs, so that a build starts at once."""

import argparse
import io
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ecolib.book.publish import _hiding, _homework
from ecolib.book.publish._build import build_pdf, build_site
from ecolib.book.publish._source import ROOT, BuildError, address, without_results

if TYPE_CHECKING:
    from ecolib.book.publish._course_source import Edition


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("ecolib", description="Hand out or build the book.")
    commands = parser.add_subparsers(dest="command", required=True)
    notebooks = commands.add_parser("notebooks", help="write the chapters, exercises and labs")
    notebooks.set_defaults(run=_notebooks)
    notebooks.add_argument("path", metavar="FOLDER", type=Path)
    notebooks.add_argument("--solutions", action="store_true", help="include every solution")
    site = commands.add_parser("site", help="build the website")
    pdf = commands.add_parser("pdf", help="build the PDF")
    for command, target in ((site, "FOLDER"), (pdf, "FILE")):
        command.set_defaults(run=_build)
        command.add_argument("path", metavar=target, type=Path)
        command.add_argument(
            "--work",
            metavar="FOLDER",
            type=Path,
            help="keep working files here, for faster rebuilds",
        )
        command.add_argument(
            "--only", metavar="PAGE", nargs="+", default=(), help="such as chapters/06-logistic.md"
        )
        command.add_argument(
            "--no-solutions",
            dest="solutions",
            action="store_false",
            help="leave out every solution",
        )
    for command in (site, pdf, notebooks):
        command.add_argument(
            "--course",
            metavar="FILE",
            type=Path,
            help="your own edition: its title, its pages, and the solutions released so far",
        )
    for command in (site, notebooks):
        command.add_argument(
            "--url",
            metavar="ADDRESS",
            type=address,
            help="where the site will live, so that a notebook can install ecolib from there",
        )
    data = commands.add_parser("data", help="fetch the labs' open data, so that every lab runs")
    data.set_defaults(run=_data)
    _homework.add_commands(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command. A failure ends the program with its reason."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack Greek
    options = _parser().parse_args(arguments)
    try:
        options.run(options)
    except (BuildError, OSError, ImportError) as error:
        sys.exit(f"ecolib: {error}")


def _edition(file: Path) -> "Edition":
    from ecolib.book.publish._course import Course
    from ecolib.book.publish._course_source import Edition

    return Edition(Course(file))


def _notebooks(options: argparse.Namespace) -> None:
    from ecolib.book.publish._handout import holds_solutions, write_notebooks

    folder, root, solutions = options.path, ROOT, options.solutions
    with tempfile.TemporaryDirectory() as scratch:
        if options.course:
            edition = _edition(options.course)
            if folder.resolve() == options.course.parent.resolve():
                raise BuildError(f"{folder} holds your course. Give the notebooks another folder.")
            root, solutions = edition.write(Path(scratch)), solutions or edition.solutions
        url = options.url or ""
        written, kept = write_notebooks(folder, solutions=solutions, root=root, url=url)
    print(f"Wrote {len(written)} notebooks in {folder}.")
    for path in kept:
        print(f"Kept {path}, which has been changed. Move it away to get a fresh copy.")
        page = path.relative_to(folder).as_posix().removesuffix(".ipynb")
        if not _hiding.released(page, solutions) and holds_solutions(path):
            print(f"{path} still holds solutions. Do not hand it out.")


def _data(options: argparse.Namespace) -> None:
    from ecolib import data

    failures = []
    for number, name in enumerate(data.OPEN_DATA, start=1):
        print(f"{number} of {len(data.OPEN_DATA)}: {name}", flush=True)
        try:
            place = data.download(name).parent
        except (OSError, ValueError) as error:
            print(error, file=sys.stderr, flush=True)
            failures.append(name)
    if failures:
        raise BuildError(f"Could not fetch {', '.join(failures)}. The rest, if any, are kept.")
    print(f"The data are in {place}. From now on a build runs every lab.")


def _build(options: argparse.Namespace) -> None:
    root: Path | Edition = ROOT
    solutions = options.solutions
    if options.course:
        root = _edition(options.course)
        solutions = root.solutions if solutions else []
    with tempfile.TemporaryDirectory() as scratch:
        common = options.path, options.work or Path(scratch), options.only, root
        if options.command == "site":
            not_run = build_site(*common, solutions=solutions, url=options.url or "")
        else:
            not_run = build_pdf(*common, solutions=solutions)
    if options.course:
        print(f"Solutions released: {', '.join(solutions) or 'none'}.")
    print(f"Built {options.path}.", *[without_results(not_run)] if not_run else [])
