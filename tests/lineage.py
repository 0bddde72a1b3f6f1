"""Which cells of a notebook a test must run, and which it can do without.

Two cells do the same if they have the same code, and every name in it comes from cells that do the
same. Comments and layout make no difference. An old notebook is compared statement by statement.
"""

import ast
import re
import symtable

IMPORTS = ast.Import | ast.ImportFrom
CHANGING = {"append", "extend", "insert", "update", "add", "setdefault", "pop", "sort", "remove"}
DEFINITIONS = ast.FunctionDef | ast.ClassDef


def _names(tree):
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}


def _globals(table):
    """The notebook's names that a scope reads, and those that it binds. Locals are neither."""
    ours = [s for s in table.get_symbols() if s.is_global()]
    read = {s.get_name() for s in ours if s.is_referenced()}
    bound = {s.get_name() for s in ours if s.is_assigned()}
    for inner in map(_globals, table.get_children()):
        read, bound = read | inner[0], bound | inner[1]
    return read, bound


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
        direct, bound = _globals(symtable.symtable(cell, "cell", "exec"))
        # What a cell binds may keep its old value, as under an if, or be built upon, as by +=.
        plain = isinstance(tree.body[0], ast.Assign | DEFINITIONS) if len(tree.body) == 1 else False
        read = list(direct if plain else direct | bound)
        for name in read:  # which grows, since a function reads its names when it is called
            read += uses.get(name, set()) - set(read)
        read = sorted(set(read) & set(origin))
        key = hash((ast.dump(tree), *((name, origin[name][0]) for name in read)))
        yield key, {origin[name][1] for name in read}
        generators |= set(re.findall(r"(\w+) = .*(?:default_rng|Random)\(", cell))
        defines = any(isinstance(node, DEFINITIONS | ast.Lambda) for node in ast.walk(tree))
        changed = (direct | bound).intersection(_changed(tree)) | bound
        for name in changed | generators.intersection(read):
            origin[name], uses[name] = (key, place), direct if defines else set()


def _wanted(cells, chosen):
    wanted = set()
    for place, (_, needs) in reversed(list(enumerate(_lineage(cells)))):
        if chosen[place] or place in wanted:
            wanted |= {place, *needs}
    return sorted(wanted)


def needed(cells, chosen):
    """The cells for which `chosen` is true, with all those that they need."""
    return [cells[place] for place in _wanted(cells, chosen)]


def _statements(cells):
    """Each statement, with the place of its cell."""
    return [(i, ast.unparse(each)) for i, cell in enumerate(cells) for each in ast.parse(cell).body]


def untried(cells, others):
    """The statements that do what none does in the notebooks `others`, and those that they need.

    They stay in their cells.
    """
    tried = {key for other in others for key, _ in _lineage([s for _, s in _statements(other)])}
    statements = _statements(cells)
    code = [statement for _, statement in statements]
    kept = {}
    for place in _wanted(code, [key not in tried for key, _ in _lineage(code)]):
        kept.setdefault(statements[place][0], []).append(code[place])
    return ["\n".join(lines) for lines in kept.values()]
