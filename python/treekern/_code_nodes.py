"""The nodes of Python's `ast` and of tree-sitter."""

import ast
from collections.abc import Callable
from typing import Any

from ._nodes import Keep, Node

PUNCTUATION = frozenset("()[]{},;:")
# What these fields hold could also stand in a neighbouring one, so it goes under the field's name.
NAMED_FIELDS = frozenset(
    {"lower", "upper", "step", "orelse", "finalbody", "returns"}
    | {"posonlyargs", "kwonlyargs", "vararg", "kwarg", "kw_defaults"}
)
# The numbers that are part of the syntax, each with the value that says nothing.
NUMBERS = {"level": 0, "is_async": 0, "conversion": -1}


def python_node(node: ast.AST, keep: Keep) -> Node:
    if isinstance(node, (ast.Constant, ast.MatchSingleton)):
        # Spelling a huge integer in decimal is an error in Python.
        is_huge = isinstance(node.value, int) and node.value.bit_length() > 4096
        spell: Callable[[Any], str] = hex if is_huge else repr
        return type(node).__name__, [spell(node.value)] if keep.literals else []
    children: list[object] = []
    for name, field in ast.iter_fields(node):
        if name in NUMBERS:
            children += [(name, field)] if field not in (None, NUMBERS[name]) else []
            continue
        # In a list, a gap keeps the others in their places: the key of `**more`, or no default.
        values = [("None",) if x is None else x for x in field] if type(field) is list else [field]
        kept = [value for value in values if _is_kept(value, keep)]
        children += [(name, *kept)] if kept and name in NAMED_FIELDS else kept
    return type(node).__name__, children


def _is_kept(value: object, keep: Keep) -> bool:
    if isinstance(value, str):
        return keep.identifiers
    return isinstance(value, (ast.AST, tuple)) and not isinstance(value, ast.expr_context)


def tree_sitter_node(node: Any, keep: Keep) -> Node:
    if node.is_named and node.child_count == 0:
        is_name = node.type.endswith(("identifier", "name"))
        is_kept = node.text is not None and (keep.identifiers if is_name else keep.literals)
        return node.type, [node.text.decode(errors="replace")] if is_kept else []
    kept = (c for c in node.children if c.type not in PUNCTUATION and "comment" not in c.type)
    return node.type, kept
