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
    if hasattr(node, "clades") and hasattr(node, "branch_length"):
        return _biopython_node
    if hasattr(node, "get_common_ancestor") or hasattr(node, "common_ancestor"):
        return _ete_node
    return None


def _support(value: float | None) -> str:
    return "" if value is None else f"{value:g}"


def _biopython_node(clade: Any, _: Keep) -> Node:
    if not hasattr(clade, "taxonomies"):
        return clade.name or _support(clade.confidence), clade.clades
    # A clade of phyloXML. These are the ways to its name that reading the text takes.
    taxon, sequence = (next(iter(each), None) for each in (clade.taxonomies, clade.sequences))
    names = [
        clade.name,
        *(getattr(taxon, field, None) for field in ("scientific_name", "code")),
        next(iter(getattr(taxon, "common_names", ())), None),
        getattr(sequence, "name", None),
        getattr(getattr(taxon, "id", None), "value", None),
    ]
    return next(filter(None, names), ""), clade.clades


def _dendropy_node(node: Any, _: Keep) -> Node:
    label = str((node.label if node.taxon is None else node.taxon.label) or "")
    is_bare = QUOTED.isdisjoint(label)
    return label.replace(" ", "_") if is_bare else label, node.child_nodes()


def _ete_node(node: Any, _: Keep) -> Node:
    # ete3 gives the support 1 to a node that has none.
    has_support = node.children and node.support != 1
    return node.name or _support(node.support if has_support else None), node.children
