"""Other libraries' trees as events: a label opens a node, and None closes one.

They are known by what they offer, so none of those libraries is imported. Nothing recurses.
"""

import ast
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Number
from typing import Any, TypeAlias

Node: TypeAlias = tuple[str, Iterable[Any]]

PUNCTUATION = frozenset("()[]{},;:")


@dataclass(frozen=True)
class Keep:
    """What goes into a tree besides its structure."""

    identifiers: bool = True
    literals: bool = True
    xml_attributes: bool = False
    xml_text: bool = False


def is_nltk_tree(node: object) -> bool:
    return isinstance(node, list) and hasattr(node, "label")


def is_element(node: object) -> bool:
    return hasattr(node, "tag") and hasattr(node, "attrib")


def events(root: Any, keep: Keep) -> list[str | None]:
    if hasattr(root, "root_node"):
        root = root.root_node
    elif hasattr(root, "getroot"):
        root = root.getroot()
    if isinstance(root, Number):
        raise TypeError(f"expected a tree, and found {root!r}")
    found: list[str | None] = []
    path: list[tuple[object, Iterator[Any]]] = [(None, iter([root]))]
    on_path: set[int] = set()
    while path:
        for node in path[-1][1]:
            if isinstance(node, str):
                found += (node, None)
                continue
            if id(node) in on_path:
                raise ValueError("this tree contains itself")
            label, children = _reader_of(node)(node, keep)
            found.append(label)
            on_path.add(id(node))
            path.append((node, iter(children)))
            break
        else:
            on_path.discard(id(path.pop()[0]))
            found.append(None)
    return found[:-1]


def _reader_of(node: object) -> Callable[[Any, Keep], Node]:
    if isinstance(node, ast.AST):
        return _python_node
    if is_nltk_tree(node):
        return _nltk_node
    if isinstance(node, (tuple, list)):
        return _nested_node
    if isinstance(node, Number):
        return lambda number, _: (str(number), ())
    if isinstance(node, Mapping) and "label" in node:
        return lambda mapping, _: (_label(mapping["label"]), mapping.get("children") or ())
    if is_element(node):
        return _element_node
    if hasattr(node, "is_named") and hasattr(node, "children"):
        return _tree_sitter_node
    if hasattr(node, "label") and hasattr(node, "children"):
        return lambda tree, _: (_label(tree.label), tree.children)
    raise TypeError(f"expected a tree, and found {type(node).__name__}")


def _label(label: object) -> str:
    if not isinstance(label, (str, Number)):
        raise TypeError(f"a label must be a string or a number, not {type(label).__name__}")
    return str(label)


def _nested_node(node: Sequence[Any], _: Keep) -> Node:
    if not node:
        raise ValueError("a nested tree starts with its label, and this one is empty")
    return _label(node[0]), node[1:]


def _nltk_node(node: Any, _: Keep) -> Node:
    # A chunker's leaves are (word, tag).
    children = (
        child[::-1] if type(child) is tuple and len(child) == 2 else child for child in node
    )
    return str(node.label()), children


def _python_node(node: ast.AST, keep: Keep) -> Node:
    if isinstance(node, (ast.Constant, ast.MatchSingleton)):
        # Spelling a huge integer in decimal is an error in Python.
        is_huge = isinstance(node.value, int) and node.value.bit_length() > 4096
        spell: Callable[[Any], str] = hex if is_huge else repr
        return type(node).__name__, [spell(node.value)] if keep.literals else []
    children: list[object] = []
    for _, field in ast.iter_fields(node):
        for value in field if isinstance(field, list) else [field]:
            is_node = isinstance(value, ast.AST) and not isinstance(value, ast.expr_context)
            if is_node or (isinstance(value, str) and keep.identifiers):
                children.append(value)
    return type(node).__name__, children


def _tree_sitter_node(node: Any, keep: Keep) -> Node:
    if node.is_named and node.child_count == 0:
        is_name = node.type.endswith(("identifier", "name"))
        is_kept = node.text is not None and (keep.identifiers if is_name else keep.literals)
        return node.type, [node.text.decode(errors="replace")] if is_kept else []
    kept = (c for c in node.children if c.type not in PUNCTUATION and "comment" not in c.type)
    return node.type, kept


def _element_node(element: Any, keep: Keep) -> Node:
    def children() -> Iterator[Any]:
        if keep.xml_attributes:
            yield from ((f"@{name}", value) for name, value in sorted(element.attrib.items()))
        text = element.text or ""
        for child in [*element, None]:
            # A comment has a function for its tag, and does not end a run of text.
            if child is None or isinstance(child.tag, str):
                if keep.xml_text and text.strip():
                    yield " ".join(text.split())
                if child is None:
                    return
                yield child
                text = ""
            text += child.tail or ""

    return str(element.tag), children()
