"""The trees of DendroPy, Bio.Phylo and ete, with the labels that their Newick text has."""

from collections.abc import Callable
from typing import Any

from ._nodes import Keep, Node

# DendroPy writes a name with one of these in quotes, and any other with underscores for blanks.
QUOTED = frozenset("()[],;:'\"\0\t\n_")


def root_of(tree: Any) -> Any:
    if hasattr(tree, "seed_node"):
        return tree.seed_node
    return tree.root if hasattr(tree, "get_terminals") else tree


def reader_of(node: object) -> Callable[[Any, Keep], Node] | None:
    if hasattr(node, "child_nodes") and hasattr(node, "taxon"):
        return _dendropy_node
    if hasattr(node, "clades") and hasattr(node, "confidence"):
        return lambda clade, _: (clade.name or _support(clade.confidence), clade.clades)
    if hasattr(node, "get_common_ancestor") or hasattr(node, "common_ancestor"):
        return _ete_node
    return None


def _support(value: float | None) -> str:
    return "" if value is None else f"{value:g}"


def _dendropy_node(node: Any, _: Keep) -> Node:
    label = str((node.label if node.taxon is None else node.taxon.label) or "")
    is_bare = QUOTED.isdisjoint(label)
    return label.replace(" ", "_") if is_bare else label, node.child_nodes()


def _ete_node(node: Any, _: Keep) -> Node:
    # ete3 gives the support 1 to a node that has none.
    has_support = node.children and node.support != 1
    return node.name or _support(node.support if has_support else None), node.children
