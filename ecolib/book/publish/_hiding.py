"""A page as it may be published."""

from collections.abc import Collection
from pathlib import Path

from ecolib.book.publish import _source

#: All, none, or the pages whose solutions are released.
Solutions = bool | Collection[str]


def released(page: str, solutions: Solutions) -> bool:
    """Whether this page keeps its solutions."""
    return solutions if isinstance(solutions, bool) else page in solutions


def published(page: str, root: Path, solutions: Solutions) -> str:
    """The text of the page, with its solutions only if they are released."""
    text = _source.text_of(page, root)
    return text if released(page, solutions) else _source.without_solutions(text)
