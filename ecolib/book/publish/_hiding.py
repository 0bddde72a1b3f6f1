"""A page as it may be published: its own questions sealed, and its solutions only if released."""

import ast
import functools
import inspect
import re
from collections.abc import Collection, Iterable, Mapping
from itertools import groupby
from pathlib import Path
from typing import Any

from ecolib.book.publish import _files, _folder, _keys, _runs, _source, _working
from ecolib.book.publish._source import BuildError
from ecolib.book.publish._working import Statement

#: All, none, or the pages whose solutions are released.
Solutions = bool | Collection[str]
_ONLY_QUESTIONS = (
    "{}.md has {!r}. A module of yours is never published, so a page can only import questions "
    "from it, by name and outside any solution, and check them. Put other code in a cell."
)
_say = functools.cache(print)  # once, though a build asks for a page several times


class _UnsealableError(BuildError):
    """The page runs, but its questions cannot be parted from their working."""


def released(page: str, solutions: Solutions) -> bool:
    """Whether this page keeps its solutions."""
    return solutions if isinstance(solutions, bool) else page in solutions


def published(page: str, root: Path, solutions: Solutions) -> str:
    """The text of the page, for any file that a student will have."""
    text = whole(page, root, solutions)
    return text if released(page, solutions) else _source.without_solutions(text)


def whole(page: str, root: Path, solutions: Solutions) -> str:
    """The same before any solutions are taken out, as it is run."""
    text = _source.text_of(page, root)
    for name in (f"{page}.md", *_source.attachments(page, root)):
        if name.startswith("homework/") and root == _source.ROOT:
            raise BuildError(f"{page}.md would publish {name}, which is among the homework's keys.")
        for folder in Path(name).parents[:-1]:
            if what := _folder.private(root / folder):
                raise BuildError(f"{page}.md would publish {name}, but {folder} is {what}.")
    if keys := _source.imported(page, root, text):
        return _sealed(text, page, root, keys)  # released or not, since no student has her modules
    if not re.search(rf"(?<!sp\.)\b({'|'.join(_working.KINDS)})\b", _source.code(text)):
        return text
    try:
        return _sealed(text, page, root, [])
    except _UnsealableError as error:
        if not released(page, solutions):
            raise
        _say(f"{error} Until then, the page shows its answers.")
        return text


def _sealed(text: str, page: str, root: Path, keys: list[str]) -> str:
    """Run the page as written, to get its seals, and again as sealed, to see that they fit it.

    `keys` are the files of her own from which it imports questions.
    """
    found = _working.statements(text)
    imports = _key_imports(found, page, keys)
    for s in found:
        if isinstance(s.node, ast.Pass) and not s.in_solution and _working.QUESTION.search(s.text):
            raise _UnsealableError(
                f"{page}.md makes a question in a cell that is not plain Python, at "
                f"{s.text.strip()[:60]!r}. Give the question a cell of its own, with no indent."
            )
    if not (makers := [statement for statement in found if statement.makes]):
        return text
    hidden = _working.working(found, text)
    data, changes = {}, dict.fromkeys(hidden, "")
    for maker in makers:
        behind = maker, *_working.needs([maker], hidden)
        shown = {name for s in behind for name, source in s.reads.items() if source not in hidden}
        data[maker] = sorted(shown.difference(*(s.binds for s in behind)))
        if (answer := [*maker.answers, ""][0]) in shown:
            _say(f"{page}.md shows {answer}, a question's answer, since other code there uses it.")
    if any(s.opens and not (s.in_solution or s.makes or s in hidden) for s in found):
        raise _UnsealableError(f"{page}.md uses a question's answer. Move that to a solution.")
    for _, solution in groupby((s for s in found if s.in_solution), lambda s: s.cell):
        own = list(solution)
        opened = {maker for statement in own for maker in statement.opens}
        # The working moves into the solution that uses it.
        if lacking := opened | _working.needs([*own, *opened], hidden):
            changes[own[0]] = "\n".join(s.text for s in found if s in lacking or s is own[0])

    used = sorted(set(re.findall(r"\.(\w+)", _source.code(text)))) if keys else []

    def notes(name: str, changes: Mapping[Statement, str]) -> list[Any]:
        noted = {
            m: f"{changes.get(m, m.text)}\n_notes.append(_note(globals(), {sorted(m.binds)}, "
            f"{data[m]}, {used}))"
            for m in makers
        }
        start = f"from {__name__} import _note\n_notes = []\n__import__('sys').path.insert(0, '')"
        cells = [(start, list[str]())]
        for cell, own in groupby(found, lambda statement: statement.cell):
            if cell.start() <= makers[-1].cell.start():
                code = _code(own, {**changes, **noted})
                tags = [] if "_note(" in code else re.findall(r"[\w-]+", cell["head"])
                cells.append((f"{code}\nNone", tags))  # which spares us the drawing of figures
        files = {file: root / file for file in (*_source.attachments(page, root), *keys)}
        if (value := _runs.value_of(f"{page} ({name})", [*cells, ("_notes", [])], files)) is None:
            raise _UnsealableError(f"{page}.md lacks its questions' data. Run 'ecolib data'.")
        return list(value)

    written = notes("as written", {})
    for maker, (forms, _) in zip(makers, written, strict=True):
        if maker in imports and len(forms) < len(maker.binds):
            raise BuildError(_ONLY_QUESTIONS.format(page, ast.unparse(maker.node)))
        if not forms:
            raise _UnsealableError(
                f"{page}.md makes a question that cannot be hidden, in {maker.text.strip()[:60]!r}."
                " Give each question a name outside any function, as in q = Number(...)."
            )
        changes[maker] = "\n".join([_keys.IMPORT, *forms])
    for (_, before), (_, after) in zip(written, notes("sealed", changes), strict=True):
        if moved := [name for name in before if before[name] != after.get(name)]:
            raise _UnsealableError(
                f"In {page}.md a question rests on {moved[0]}, which would differ in a student's "
                "notebook. Draw random data from a seeded generator of their own."
            )
    for cell, backwards in groupby(reversed(found), lambda statement: statement.cell):
        if changes.keys() & (own := list(backwards)[::-1]):
            text = text[: cell.start()] + _rewritten(own, changes) + text[cell.end() :]
    return text


def _key_imports(found: list[Statement], page: str, keys: list[str]) -> list[Statement]:
    """The statements that import her modules. Each is to be sealed, as if it made the questions."""
    stems = "|".join(Path(name).stem for name in keys if name.endswith(".py"))
    imports = [
        s for s in found if keys and re.search(rf"(?m)^ *(from|import) +({stems})\b", s.text)
    ]
    for statement in imports:
        statement.asks = True
    for s in found:
        misplaced = s in imports and not (
            s.makes and isinstance(s.node, ast.Import | ast.ImportFrom)
        )
        if misplaced or s.opens.intersection(imports):
            raise BuildError(_ONLY_QUESTIONS.format(page, s.text.strip()[:60]))
    return imports


def _rewritten(own: list[Statement], changes: Mapping[Statement, str]) -> str:
    """A cell, with each seal in a cell of its own above, or as far up as its name is free."""
    cell, cells, rest = own[0].cell, [], list[Statement]()
    for statement in [*own, None]:
        wanted = {name for each in rest for name in (*each.reads, *each.binds)}
        if not statement or (statement.makes and statement.binds & wanted):
            cells.append((cell["head"], _code(rest, changes)))
            rest = []
        if statement and statement.makes:
            cells.append((f"{cell['fence']}{{code-cell}} ipython3\n", changes[statement]))
        elif statement:
            rest.append(statement)
    return "\n\n".join(f"{head}{code}\n{cell['fence']}" for head, code in cells if code)


def _code(own: Iterable[Statement], changes: Mapping[Statement, str]) -> str:
    return "\n".join(filter(None, (changes.get(s, s.text) for s in own))).strip("\n")


def _note(names: dict[str, Any], made: list[str], data: list[str], used: list[str]) -> Any:
    """In the page's process: the questions just made, and a digest of each value they rest on.

    Of a module, only the questions that are `used` are sealed, since it may hold later weeks' too.
    """

    def form(value: Any) -> str:
        if inspect.ismodule(value):
            held = {n: q for n in used if _keys.sealed_form(q := vars(value).get(n))}
            value = type(value.__name__, (), held | {"__module__": "__main__"})
        return _keys.sealed_form(value)

    forms = [f"{n} = {code}" for n in made if (code := form(names.get(n)))]
    values = {n: repr(names.get(n)) for n in data}
    return forms, {n: _files.digest(v) for n, v in values.items() if " at 0x" not in v}
