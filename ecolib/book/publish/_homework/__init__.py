"""``ecolib homework`` and ``ecolib mark``. This file imports nothing heavy."""

import argparse
import os
from pathlib import Path
from typing import Any

from ecolib.book.publish import _processes
from ecolib.book.publish._source import BuildError, address


def add_commands(commands: Any) -> None:
    """Add the two commands to argparse's subparsers."""
    setting = commands.add_parser("homework", help="give each student a notebook of her own")
    setting.set_defaults(run=_set)
    add = setting.add_argument
    add("folder", metavar="FOLDER", type=Path)
    add("--chapters", metavar="N", type=int, nargs="+", default=[], help="set their questions")
    add("--questions", metavar="FILE", type=Path, nargs="+", default=[], help="set your own")
    add("--students", metavar="CSV", type=Path, required=True, help='with a column "student"')
    add("--url", metavar="ADDRESS", type=address, help="the site to install ecolib from")

    runs = "Marking runs the students' code on this computer, with your rights."
    marking = commands.add_parser("mark", help="run and mark their notebooks", description=runs)
    marking.set_defaults(run=_mark)
    add = marking.add_argument
    add("folder", metavar="FOLDER", type=Path, help="as given to 'ecolib homework'")
    add("submissions", metavar="SUBMISSIONS", type=Path, help="a folder, a zip file or a notebook")
    add("--seconds", type=_count, default=20, help="for one statement (20); five times it for all")
    add("--memory", metavar="MB", type=_count, default=2000, help="for one notebook (2000)")
    add("--jobs", type=_count, default=_processes.workers(), help="notebooks to run at once")


def _count(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def _set(options: argparse.Namespace) -> None:
    os.environ.setdefault("MPLBACKEND", "agg")  # a worked solution may draw
    from ecolib.book.publish._homework._setting import set_homework

    set_homework(options.folder, options.students, options.chapters, options.questions, options.url)


def _mark(options: argparse.Namespace) -> None:
    _processes.context()
    from ecolib.book.publish._homework._marking import mark
    from ecolib.book.publish._homework._watching import Limits

    try:
        limits = Limits(options.seconds, options.memory)
        mark(options.folder, options.submissions, limits, options.jobs)
    except KeyboardInterrupt:
        raise BuildError("Interrupted. The marks so far are kept; run it again.") from None
