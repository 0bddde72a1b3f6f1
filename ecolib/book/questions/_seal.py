"""A seal: what a question needs in order to judge, as text that holds no code.

Handed-out notebooks hold seals, so every later version must read this one's.
"""

import ast
import base64
import math
import zlib
from typing import Any

_VERSION = 1


def pack(kind: str, facts: dict[str, Any]) -> str:
    """JSON would not do, since it turns a case's tuples into lists."""
    return f"{_VERSION}:{base64.b64encode(zlib.compress(repr((kind, facts)).encode())).decode()}"


def unpack(seal: str) -> tuple[str, dict[str, Any]]:
    """The kind and the facts that were packed."""
    version, _, packed = seal.partition(":")
    if version.isdecimal() and int(version) > _VERSION:
        raise ValueError("A later ecolib sealed this question. Install it from the book's site.")
    try:
        tree = ast.parse(zlib.decompress(base64.b64decode(packed)), mode="eval")
        kind, facts = ast.literal_eval(_Constants().visit(tree))
    except (ValueError, SyntaxError, KeyError, zlib.error):
        raise ValueError("This question's seal has been changed. Get a fresh copy of it.") from None
    return kind, facts


class _Constants(ast.NodeTransformer):
    def visit_Name(self, node: ast.Name) -> ast.Constant:
        return ast.Constant({"inf": math.inf, "nan": math.nan}[node.id])
