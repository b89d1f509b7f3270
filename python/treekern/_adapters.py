"""Other libraries' trees as events: a label opens a node, and None closes one.

They are known by what they offer, so none of those libraries is imported. Nothing recurses.
"""

import ast
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from numbers import Number
from typing import Any

from . import _code_nodes, _markup_nodes, _phylogeny_nodes
from ._nodes import Keep, Node


def is_nltk_tree(node: object) -> bool:
    return isinstance(node, list) and hasattr(node, "label")


def is_one_tree(item: object) -> bool:
    """Whether `item` is a tree that could be taken for a collection, since it can be iterated."""
    return (
        _markup_nodes.is_soup(item)
        or is_nltk_tree(item)
        or _markup_nodes.is_element(item)
        or _phylogeny_nodes.reader_of(_phylogeny_nodes.root_of(item)) is not None
    )


def events(root: Any, keep: Keep) -> list[str | None]:
    found: list[str | None] = []
    path: list[tuple[object, Iterator[Any]]] = [(None, iter([_root_of(root)]))]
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


def _root_of(tree: Any) -> Any:
    if _markup_nodes.is_soup(tree):
        return tree
    if isinstance(tree, Number):
        raise TypeError(f"expected a tree, and found {tree!r}")
    # A treebank's outer bracket, which reading its text drops too.
    if is_nltk_tree(tree) and tree.label() == "" and len(tree) == 1 and is_nltk_tree(tree[0]):
        return tree[0]
    if hasattr(tree, "root_node"):
        return tree.root_node
    return tree.getroot() if hasattr(tree, "getroot") else _phylogeny_nodes.root_of(tree)


def _reader_of(node: object) -> Callable[[Any, Keep], Node]:
    if isinstance(node, ast.AST):
        return _code_nodes.python_node
    if is_nltk_tree(node):
        return _nltk_node
    if isinstance(node, (tuple, list)):
        return _nested_node
    if isinstance(node, Number):
        return lambda number, _: (str(number), ())
    if isinstance(node, Mapping) and "label" in node:
        return lambda mapping, _: (_label(mapping["label"]), mapping.get("children") or ())
    if reader := _markup_nodes.reader_of(node) or _phylogeny_nodes.reader_of(node):
        return reader
    if hasattr(node, "is_named") and hasattr(node, "children"):
        return _code_nodes.tree_sitter_node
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
    children: Iterable[Any] = (
        child[::-1] if type(child) is tuple and len(child) == 2 else child for child in node
    )
    return str(node.label()), children
