"""The keywords that many functions share, as types that an editor can complete."""

import os
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

if sys.version_info >= (3, 11):
    from typing import Unpack as Unpack
else:
    from typing_extensions import Unpack as Unpack

KernelName: TypeAlias = Literal[
    "subtree", "subset", "partial", "subpath", "elastic", "smoothed", "clades", "label"
]
Vectors: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | Callable[[str], Any]


class KernelOptions(TypedDict, total=False):
    """The keywords that choose a kernel, which every function that compares trees takes.

    None keeps a default. An option that the chosen kernel lacks raises ValueError.

    Parameters
    ----------
    kernel
        What the kernel counts: "subtree" (the default), "subset", "partial", "subpath", "elastic",
        "smoothed", "clades" or "label".
    decay
        Above 0. The smaller it is, the less a large fragment counts. The default is 1 for
        "subtree", and 0.4 for the others.
    decay_by
        For "subtree", the power to which `decay` is raised: the subtree's "inner" nodes (the
        default), its "size" or its "height".
    leaf_weight
        What two equal leaves count. The default is 0 for "subset", and 1 for the others.
    mu
        For "partial" and "smoothed". The smaller it is, the less a deep fragment counts. The
        default is 0.4.
    max_children
        For "partial" and "smoothed", the most children that a node of a fragment has. The default
        is no limit.
    unordered
        For "subtree", ignore the order of siblings.
    normalize
        Scale the kernel so that each tree scores 1 with itself.
    max_pairs
        Refuse a tree that has more pairs of subtrees to compare than this. The default is 400
        million.
    counts
        For "subtree" and "subpath", count all "occurrences" of a feature (the default), or only its
        "presence".
    max_height
        For "subtree" and "subpath", look at most this many levels below each node.
    weights
        Weights to learn from the training trees: "idf" favours rare features, and "discriminance"
        the subtrees that tell the classes apart.
    vectors
        For "smoothed", the word vectors: the path of a file, a mapping from words, or a function
        from a word to its vector or None.
    min_similarity
        For "smoothed", the least cosine at which two words match. The default is 0.01.
    terms
        For records, the kernel to use on each part, as in `["question partial mu=0.5", "overlap
        rbf"]`.
    combine
        Whether the terms are joined by their "sum" (the default) or their "product".
    """

    kernel: KernelName | str | None
    decay: float | None
    decay_by: Literal["inner", "size", "height"] | None
    leaf_weight: float | None
    mu: float | None
    max_children: int | None
    unordered: bool
    normalize: bool
    max_pairs: int | None
    counts: Literal["occurrences", "presence"] | None
    max_height: int | None
    weights: Literal["idf", "discriminance"] | None
    vectors: Vectors | None
    min_similarity: float | None
    terms: str | Sequence[str] | None
    combine: Literal["sum", "product"] | None


class EditOptions(TypedDict, total=False):
    """The keywords of the edit distance, for `distance`, `diff` and `measure="edit"`.

    None keeps a default.

    Parameters
    ----------
    delete_cost
        What it costs to delete a node. The default is 1.
    insert_cost
        What it costs to insert a node. The default is 1.
    rename_cost
        What it costs to change a node's label. The default is 1.
    max_cells
        Refuse a pair of trees whose table has more cells. The default is 1e11.
    max_megabytes
        Refuse a pair of trees that needs more memory. The default is 4096.
    """

    delete_cost: float | None
    insert_cost: float | None
    rename_cost: float | None
    max_cells: float | None
    max_megabytes: int | None


class ReadOptions(TypedDict, total=False):
    """The keywords that say how trees are read, which `read`, `Trees` and `Tree` take.

    None keeps a default. An option that the format has no use for raises ValueError.

    Parameters
    ----------
    format
        The format, such as "brackets", "conllu", "newick" or "xml". It is detected by default.
    encoding
        The character encoding of a file, such as "latin2". It is detected by default.
    skip_invalid
        Leave out the trees that cannot be read, with a warning for each.
    skip_prose
        Brackets: read only the trees that start a line, as in a parser's log.
    class_from
        Take each tree's class from the name of its file or of its sub-folder.
    burn_in
        Leave out the first trees of each file or run: a share such as 0.25, or a number.
    thin
        Keep only every Nth tree of each file or run, after the burn-in.
    separator
        Tables: the character between cells. It is detected by default.
    header
        Tables: whether a row names the columns. It is detected by default.
    tree_column
        The column or key that holds the trees, by its name or its number from 1.
    class_column
        The column that holds the classes.
    group_column
        The column that says which examples are ranked together.
    weight_column
        The column that multiplies the cost of an error on each example.
    id_column
        The column of ids, which results then carry.
    cell_format
        The format of the trees in the cells, such as "html". It is detected by default.
    language_column
        The column that names the language of each row's code, or its file.
    view
        SVM-light-TK and KeLP: which of a line's trees to read, by its name or its number from 1.
    parts
        The names of the trees and vectors to read of each record, or "all".
    shape
        CoNLL-U: whether the inner nodes are relations ("grct", the default) or words, with their
        tags ("lct") or alone ("loct").
    form
        CoNLL-U: use a word's form, not its lemma.
    xpos
        CoNLL-U: use the XPOS tag, not the UPOS.
    strip_subtypes
        CoNLL-U: read a relation such as "nmod:poss" as "nmod".
    feats
        CoNLL-U: the morphological features to add to the tag, such as "Case".
    collapse
        Newick and NEXUS: contract the inner branches that are no longer than this.
    unlabelled
        Brackets: inner nodes have no labels, as in "( ( the owls ) hunt )".
    label_key
        JSON: a node is any object with this key, which holds its label.
    json_values
        JSON: read whole documents, with their values as leaves and their lists in order.
    records
        XML: make a tree of each element that has one of these names.
    xml_local_names
        XML: drop the prefixes of names.
    xml_attributes
        XML and HTML: read attributes too.
    xml_text
        XML and HTML: read text too.
    language
        Code: the language. By default the extension of each file decides. With `tree_column`, it
        says that the cells are code.
    unit
        Code: what one tree is. The default is a file.
    identifiers
        Code: keep the names of variables and functions. The default is True.
    literals
        Code: keep numbers and strings. The default is True.
    strip_tags
        Remove traces, and read a label such as "NP-SBJ-1" as "NP".
    drop_punctuation
        Remove punctuation.
    relate
        The names of two trees of a record. The words that both have are marked in each.
    drop_words
        Remove the words, so that only the grammar is compared.
    lowercase
        Lower-case the words.
    taxa
        Phylogenies: keep only the names of the tips.
    unrooted
        Phylogenies: ignore where the root is, and the order of siblings.
    ignore_labels
        Give all nodes one label, so that only the shape is compared.
    """

    format: str | None
    encoding: str | None
    skip_invalid: bool | None
    skip_prose: bool | None
    class_from: Literal["file", "folder"] | None
    burn_in: float | None
    thin: int | None
    separator: str | None
    header: bool | None
    tree_column: str | int | None
    class_column: str | int | None
    group_column: str | int | None
    weight_column: str | int | None
    id_column: str | int | None
    cell_format: str | None
    language_column: str | int | None
    view: str | int | None
    parts: str | Sequence[str] | None
    shape: Literal["grct", "lct", "loct"] | None
    form: bool | None
    xpos: bool | None
    strip_subtypes: bool | None
    feats: str | Sequence[str] | None
    collapse: float | None
    unlabelled: bool | None
    label_key: str | None
    json_values: bool | None
    records: str | Sequence[str] | None
    xml_local_names: bool | None
    xml_attributes: bool | None
    xml_text: bool | None
    language: str | None
    unit: Literal["file", "function", "folder"] | None
    identifiers: bool | None
    literals: bool | None
    strip_tags: bool | None
    drop_punctuation: bool | None
    relate: str | Sequence[str] | None
    drop_words: bool | None
    lowercase: bool | None
    taxa: bool | None
    unrooted: bool | None
    ignore_labels: bool | None


class KernelAndReadOptions(KernelOptions, ReadOptions, total=False):
    """For a function that both reads trees and compares them."""


class EditAndReadOptions(EditOptions, ReadOptions, total=False):
    """For a function that reads trees and takes their edit distance."""


class MeasureOptions(KernelOptions, EditOptions, total=False):
    """For a function that takes either a kernel or the edit distance."""


class MeasureAndReadOptions(MeasureOptions, ReadOptions, total=False):
    """The same for a function that also reads trees."""


class CodeOptions(TypedDict, total=False):
    """The further keywords of `copies`, which describes them."""

    unit: Literal["file", "function", "folder"] | None
    language: str | None
    encoding: str | None
    identifiers: bool | None
    literals: bool | None
    min_nodes: int | None
    budget: float | None


def take_read_options(options: dict[str, Any]) -> dict[str, Any]:
    """Remove from `options` those that say how trees are read, and return them."""
    return {name: options.pop(name) for name in ReadOptions.__annotations__ if name in options}
