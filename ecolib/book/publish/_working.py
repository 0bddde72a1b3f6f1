"""Find the statements on a page that make its own questions, and the working behind them."""

import ast
import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field

from ecolib.book.publish import _source

KINDS = "Number", "Expression", "Choice", "Function"
QUESTION = re.compile(rf"(?<!sp\.)\b({'|'.join(KINDS)})\(.*")
_CELL = re.compile(
    r"^(?P<head> {0,3}(?P<fence>`{3,}|~{3,}) *\{code-cell\}.*\n(?:---\n(?s:.*?)^---\n|(?::.*\n)*))"
    r"(?P<code>(?s:.*?))^ {0,3}(?P=fence)",
    re.M,
)
_DEFINITIONS = ast.FunctionDef, ast.ClassDef
_LOOPS = ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp
_PASSING = re.compile(r"float|int|round|list|zip|enumerate|.*\.(items|values|get|i?loc|i?at)")
_CHANGE = re.compile(r"(\w+)\.(append|extend|insert|update|setdefault)")


@dataclass(eq=False)
class Statement:
    """One at the top level of a cell. Its `text` has the comments above it."""

    node: ast.stmt
    text: str
    cell: re.Match[str]
    in_solution: bool
    binds: set[str] = field(default_factory=set)
    #: For each name that it reads, the statement that gave that name its value.
    reads: dict[str, "Statement"] = field(default_factory=dict)
    #: Whether it makes a question, or is a function that does so when called.
    asks: bool = False
    #: The code of each argument that it gives to a question. The first is the answer.
    answers: list[str] = field(default_factory=list)
    #: The names from which it takes an answer ready made, as from a table.
    looks_up: set[str] = field(default_factory=set)

    @property
    def makes(self) -> bool:
        """Whether running it makes a question that must be sealed."""
        return self.asks and not self.in_solution and not _is_function(self.node)

    @property
    def opens(self) -> set["Statement"]:
        """Those that make a question of which it wants more than a seal can give."""
        wanted = re.findall(r"(\w+)(?:\[.*?\]|\.\w+)*?\.(?:answer|slips)\b", self.text)
        return {source for name, source in self.reads.items() if source.makes and name in wanted}


def statements(text: str) -> list[Statement]:
    """Those of every cell, in order, and linked by the names that they read."""
    unsolved, found = _source.without_solutions(text).split("\n"), list[Statement]()
    real = _source.code(text)  # as against a cell that is only shown, within a longer fence
    for cell in (cell for cell in _CELL.finditer(text) if cell[0] in real):
        in_solution = not unsolved[text.count("\n", 0, cell.start())]
        found += [Statement(*each, cell, in_solution) for each in _split(cell["code"], len(found))]
    for statement in found:
        statement.binds = _names(statement.node)[1]
    # A function may read a name that is bound only further down.
    latest = {name: statement for statement in reversed(found) for name in statement.binds}
    imported, bound = dict[str, str](), set[str]()
    for statement in found:
        known = latest if _is_function(statement.node) else {n: latest[n] for n in bound}
        statement.reads = {n: known[n] for n in sorted(_names(statement.node)[0]) if n in known}
        bound |= statement.binds
        latest |= dict.fromkeys(statement.binds, statement)
        statement.asks = any(s.asks and _is_function(s.node) for s in statement.reads.values())
        for node in ast.walk(statement.node):
            if isinstance(node, ast.Import | ast.ImportFrom):
                for alias in node.names:
                    for name in KINDS if alias.name == "*" else [alias.name]:
                        whole = f"{getattr(node, 'module', '')}.{name}"
                        imported[alias.asname or name] = whole.lstrip(".")
            elif isinstance(node, ast.Call):
                first, dot, rest = ast.unparse(node.func).partition(".")
                module, _, kind = f"{imported.get(first, first)}{dot}{rest}".rpartition(".")
                if module.startswith("ecolib.book") and kind in KINDS:
                    statement.asks = True
                    given = [*node.args, *(keyword.value for keyword in node.keywords)]
                    statement.answers += map(ast.unparse, given)
                    statement.looks_up |= _passed(*given[:1])
                elif (helper := statement.reads.get(first)) and helper.looks_up - {*helper.reads}:
                    statement.looks_up |= _passed(*node.args, *(k.value for k in node.keywords))
        for node in ast.walk(statement.node):
            if isinstance(node, ast.For | ast.comprehension):
                taken = _names(node.target)[1] & statement.looks_up
                statement.looks_up |= _passed(node.iter) if taken else set()
    return found


def working(found: list[Statement], text: str) -> set[Statement]:
    """What serves the questions alone: not their data, nor what other code or the prose names."""
    makers = [statement for statement in found if statement.makes]
    behind = needs(makers, found)
    answers = {s.reads[name] for s in (*makers, *behind) for name in s.reads if name in s.answers}
    outside = [s for s in found if not s.in_solution and not s.makes]
    quoted = " ".join(re.findall(r"`([^`\n]+)`", _CELL.sub("", _source.without_solutions(text))))
    named = set(re.findall(r"\w+", quoted)).difference(
        *(s.binds for s in outside if _is_blank(s.node))
    )

    def is_trial(statement: Statement) -> bool:
        """Her own look at the answer, or her check of it."""
        read = set(statement.reads.values())
        code = ast.unparse(statement.node)
        beside = {maker for maker in makers if maker.cell is statement.cell}
        blank = any(_is_blank(s.node) for s in (statement, *read) if not s.makes)
        telling = (read & answers and (beside or ".check(" in code)) or read & beside
        return isinstance(statement.node, ast.Expr | ast.Assert) and bool(telling) and not blank

    trials = set(filter(is_trial, outside))
    doubtful = behind | trials | needs(trials, found)
    tables = {table for s in (*makers, *behind) for table in _tables(s, s.looks_up)}
    data = set(filter(_is_data, doubtful - tables))
    given = {s for s in doubtful - answers - trials if s in data or s.binds & named}
    shown = given | (set(outside) - doubtful)
    return (doubtful & set(outside)) - shown - needs(shown, found)


def needs(start: Iterable[Statement], among: Collection[Statement]) -> set[Statement]:
    """The statements `among` these that must run first. A sealed question needs none."""
    found, waiting = set[Statement](), list(start)
    while waiting:
        new = {s for s in waiting.pop().reads.values() if s in among and not s.makes} - found
        found |= new
        waiting += new
    return found


def _passed(*nodes: ast.AST) -> set[str]:
    """The names whose values, or parts of them, these expressions hand on with no calculation."""
    names = set[str]()
    for node in nodes:
        match node:
            case ast.Name(name):
                names.add(name)
            case ast.Subscript(whole) | ast.Starred(whole):
                names |= _passed(whole)
            case ast.Attribute(whole) if _PASSING.fullmatch(ast.unparse(node)):
                names |= _passed(whole)
            case ast.Call(callee, given) if _PASSING.fullmatch(ast.unparse(callee)):
                names |= _passed(callee, *given)
    return names


def _tables(statement: Statement, names: set[str]) -> Iterator[Statement]:
    """Those that gave these names their values, and those that handed the values on to them."""
    for source in (statement.reads[name] for name in names if name in statement.reads):
        yield source
        if isinstance(source.node, ast.Assign):
            yield from _tables(source, _passed(source.node.value))


def _split(code: str, count: int) -> list[tuple[ast.stmt, str]]:
    """Each statement and its text. A question that is checked where it is made gets a name."""
    try:
        body = ast.parse(re.sub(r"(?m)^( *)(?:%%?[a-z]|![^=]).*", r"\1pass", code)).body
    except SyntaxError:  # more of IPython's own syntax
        return [(ast.Pass(), code.rstrip())]
    lines, parts, start = code.rstrip().split("\n"), list[tuple[ast.stmt, str]](), 0
    for node, after in zip(body, [*body[1:], None], strict=False):
        end = node.end_lineno if after and node.end_lineno else len(lines)
        shares_line = node.lineno <= start or (after and after.lineno <= end)
        text, start = ast.unparse(node) if shares_line else "\n".join(lines[start:end]), end
        match node:
            case ast.Expr(ast.Call(ast.Attribute(ast.Call() as made, "check") as check)):
                check.value = ast.Name(name := f"question_{count + len(parts)}", ast.Load())
                naming = f"{name} = {ast.unparse(made)}"
                parts += [(ast.parse(naming).body[0], naming), (node, ast.unparse(node))]
            case _:
                parts.append((node, text))
    return parts


def _names(node: ast.AST) -> tuple[set[str], set[str]]:
    """Those that it reads, and those that it binds. To change a list is to do both."""
    reads, binds = set[str](), set[str]()
    for child in ast.iter_child_nodes(node):
        more = _names(child)
        reads, binds = reads | more[0], binds | more[1]
    match node:
        case ast.Name(name, ast.Load()) | ast.AugAssign(ast.Name(name)):
            reads.add(name)
        case ast.Name(name) | ast.arg(name):
            binds.add(name)
        case ast.alias(name, other):
            binds.add(other or name.partition(".")[0])
        case ast.Subscript(ast.Name(name), ctx=ast.Store()):
            binds.add(name)
        case ast.Call(callee) if change := _CHANGE.fullmatch(ast.unparse(callee)):
            binds |= {change[1]} - {"np", "numpy"}
    if isinstance(node, (*_DEFINITIONS, *_LOOPS, ast.Lambda)):
        defaults = _names(node.args)[0] if hasattr(node, "args") else set()
        return (reads - binds) | defaults, {node.name} if isinstance(node, _DEFINITIONS) else set()
    return reads, binds


def _is_function(node: ast.stmt) -> bool:
    return isinstance(node, ast.FunctionDef) or isinstance(getattr(node, "value", 0), ast.Lambda)


def _is_blank(node: ast.stmt) -> bool:
    """Whether it leaves a gap for the student."""
    unwritten = isinstance(node, ast.FunctionDef) and isinstance(node.body[-1], ast.Pass)
    return unwritten or bool(re.search(r"(?m)(\.\.\.|= None|\(None|= '')\)?$", ast.unparse(node)))


def _is_data(statement: Statement) -> bool:
    """Whether it imports, gives a value that rests on no other, or tidies such a value."""
    if isinstance(statement.node, ast.Assign) and isinstance(statement.node.targets[0], ast.Name):
        before = statement.reads.get(statement.node.targets[0].id)
        if before and _is_data(before):
            return True
    if isinstance(statement.node, ast.ImportFrom) and statement.binds <= set(KINDS):
        return False
    imports = ast.Import | ast.ImportFrom
    worked = (ast.BinOp, ast.Lambda, *_LOOPS)
    return isinstance(statement.node, imports) or (
        isinstance(statement.node, ast.Assign | ast.AnnAssign)
        and not any(isinstance(node, worked) for node in ast.walk(statement.node))
        and all(isinstance(source.node, imports) for source in statement.reads.values())
    )
