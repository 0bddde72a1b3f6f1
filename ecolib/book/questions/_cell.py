"""What a box takes from the cell that asks for it, while the book is being built."""

import ast
import inspect
import keyword
import linecache
import re
from collections.abc import Iterable, Mapping
from types import FrameType
from typing import Any

_DECLARATION = re.compile(r"[\w, ()]+ = sp\.(symbols|Symbol|Function)\(['\"]")


def question_name(caller: FrameType) -> str:
    """The name in ``key.name.check(…)``, under which the browser keeps her work."""
    line = linecache.getline(caller.f_code.co_filename, caller.f_lineno)
    found = re.search(r"(\w+)\.check\(", line)
    return found[1] if found else ""


def function_starter(function: Any, caller: FrameType) -> str:
    """The cell that defines `function`, without the check or anything else that needs ecolib."""
    if caller.f_code.co_name != "<module>" or caller.f_globals.get("In") is None:
        return inspect.cleandoc("\n" + inspect.getsource(function)) + "\n"
    lines = linecache.getlines(function.__code__.co_filename).copy()
    for statement in reversed(ast.parse("".join(lines)).body):
        if re.match(r"\S+\.check\(|(from|import) ecolib", ast.unparse(statement)):
            del lines[statement.lineno - 1 : statement.end_lineno]
    return "".join(lines).strip() + "\n"


def assumptions(symbols: Iterable[Any]) -> dict[str, str]:
    """The strongest assumption about each symbol, if there is any, by its name."""
    kinds = ("positive", "nonnegative", "real")
    return {str(s): next(filter(s.assumptions0.get, kinds), "") for s in symbols}


def sympy_starter(symbols: Mapping[str, str], caller: FrameType) -> str:
    """Declare the symbols that the cell before declares, and any others of the question's."""
    before = "".join(caller.f_globals.get("In", [])[-2:-1])
    statements = [] if ".check(" in before else _statements(before)
    lines = [line for line in statements if _DECLARATION.match(line)]
    declared = {name for line in lines for name in re.findall(r"\w+", line.partition("=")[0])}
    groups: dict[str, list[str]] = {}
    for symbol, kind in symbols.items():
        if _variable(symbol) not in declared:
            groups.setdefault(kind and f", {kind}=True", []).append(symbol)
    for kind, names in groups.items():
        lines.append(f'{", ".join(map(_variable, names))} = sp.symbols("{" ".join(names)}"{kind})')
    return "\n".join(["import sympy as sp", "", *lines, "", "answer = ...", ""])


def _statements(source: str) -> list[str]:
    try:
        return [ast.get_source_segment(source, part) or "" for part in ast.parse(source).body]
    except SyntaxError:  # IPython's own syntax
        return []


def _variable(name: str) -> str:
    name = re.sub(r"\W", "", name.replace("lambda", "lamda"))
    return f"{name}_" if keyword.iskeyword(name) else name
