"""Which cells of a notebook a test must run, and which it can do without.

Two cells do the same if they have the same code, and every name in it comes from cells that do the
same. Comments and layout make no difference.
"""

import ast
import re

IMPORTS = ast.Import | ast.ImportFrom
CHANGING = {"append", "extend", "insert", "update", "add", "setdefault", "pop", "sort", "remove"}
DEFINITIONS = ast.FunctionDef | ast.ClassDef


def _names(tree):
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}


def _changed(tree):
    """The names that a cell may give another value, or whose value it may alter."""
    for node in ast.walk(tree):
        if isinstance(node, DEFINITIONS):
            yield node.name
        elif isinstance(getattr(node, "ctx", None), ast.Store | ast.Del) or (
            isinstance(node, ast.Attribute) and node.attr in CHANGING
        ):
            while isinstance(node, ast.Attribute | ast.Subscript):
                node = node.value
            yield from _names(node)


def _lineage(cells):
    """For each cell, a key to what it does, and the earlier cells that it needs."""
    origin, uses, generators = {}, {}, set()
    for place, cell in enumerate(cells):
        tree = ast.parse(cell)
        for statement in (each for each in tree.body if isinstance(each, IMPORTS)):
            for alias in statement.names:
                name = (alias.asname or alias.name).partition(".")[0]
                origin[name] = (getattr(statement, "module", ""), alias.name), place
        read = list(_names(tree))
        for name in read:  # which grows, since a function reads its names when it is called
            read += uses.get(name, set()) - set(read)
        read = sorted(set(read) & set(origin))
        key = hash((ast.dump(tree), *((name, origin[name][0]) for name in read)))
        yield key, {origin[name][1] for name in read}
        generators |= set(re.findall(r"(\w+) = .*(?:default_rng|Random)\(", cell))
        defines = any(isinstance(node, DEFINITIONS | ast.Lambda) for node in ast.walk(tree))
        for name in {*_changed(tree), *generators.intersection(read)}:
            origin[name], uses[name] = (key, place), _names(tree) if defines else set()


def needed(cells, chosen):
    """The cells for which `chosen` is true, with all those that they need."""
    wanted = set()
    for place, (_, needs) in reversed(list(enumerate(_lineage(cells)))):
        if chosen[place] or place in wanted:
            wanted |= {place, *needs}
    return [cells[place] for place in sorted(wanted)]


def untried(cells, others):
    """The cells that do what none does in the notebooks `others`, with all those that they need."""
    tried = {key for other in others for key, _ in _lineage(other)}
    return needed(cells, [key not in tried for key, _ in _lineage(cells)])
