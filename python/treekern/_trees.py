"""A tree, a sequence of trees, and reading them."""

import operator
import os
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._columns import as_ids, as_texts
from ._convert import HasCorpus, convert, convert_with_places, is_text_of_tree, item_of, keep_of
from ._jobs import Job, Progress, job, watched
from ._options import ReadOptions, Unpack
from ._parses import is_parse
from ._places import Places

Path: TypeAlias = str | os.PathLike[str]

WHOLE = 2**62


class Tree(HasCorpus):
    """One tree. It draws itself in Jupyter.

    Parameters
    ----------
    tree
        A string in any format, nested tuples or lists, a `{"label", "children"}` dict, or an object
        of nltk, spaCy, Stanza, conllu, `ast`, tree-sitter, ElementTree, lxml, Beautiful Soup,
        DendroPy, Bio.Phylo, ete, apted or zss. With `language`, a string is source code.
    **views
        How to read the trees: see `ReadOptions`.
    """

    def __init__(self, tree: object, **views: Unpack[ReadOptions]) -> None:
        keywords: dict[str, Any] = dict(views)
        keep = keep_of(keywords)
        corpus = _native.corpus_of([item_of(tree, keep)], keywords)
        self._corpus = corpus.of_parses() if is_parse(tree) else corpus

    @classmethod
    def _wrap(cls, corpus: _native.Corpus) -> "Tree":
        tree = cls.__new__(cls)
        tree._corpus = corpus
        return tree

    @property
    def size(self) -> int:
        """The number of nodes."""
        return len(self._corpus.events(0)) // 2

    def to_tuples(self) -> Any:
        """The tree as nested `(label, child, ...)` tuples, with plain strings for leaves."""
        path: list[list[Any]] = [[]]
        for event in self._corpus.events(0):
            if event is not None:
                path.append([event])
            else:
                node = path.pop()
                path[-1].append(tuple(node) if len(node) > 1 or len(path) == 1 else node[0])
        return path[0][0] if path[0] else ()

    def __str__(self) -> str:
        return self._corpus.term(0, WHOLE)

    def __repr__(self) -> str:
        return f"Tree({self._corpus.term(0, 200)!r})"

    def __eq__(self, other: object) -> bool:
        return str(self) == str(other) if isinstance(other, Tree) else NotImplemented

    def __hash__(self) -> int:
        return hash(str(self))

    def __getstate__(self) -> bytes:
        return self._corpus.to_bytes()

    def __setstate__(self, stored: bytes) -> None:
        self._corpus = _load(stored)

    def _repr_svg_(self) -> str:
        return self._corpus.svg(0)


class Trees(HasCorpus, Sequence[Tree]):
    """A sequence of trees with their classes. Each distinct subtree is held once.

    Indexing with a slice, an array or a mask gives a `Trees` that shares those subtrees.

    Parameters
    ----------
    X
        A list, array, column or generator of anything that `Tree` takes. It may also be a data
        frame or a list of dicts. Then `tree_column` names the column of trees, or `parts` names
        several trees and vectors. A dict that holds no tree is read by its structure.
    classes
        The class of each tree, which is kept as text.
    groups
        For a ranker, which examples belong together, as the answers to one question do.
    ids
        An id for each tree, which search results then carry.
    **views
        How to read the trees: see `ReadOptions`.
    """

    def __init__(
        self,
        X: Iterable[Any],
        classes: Iterable[object] | None = None,
        *,
        groups: Iterable[object] | None = None,
        ids: Iterable[object] | None = None,
        **views: Unpack[ReadOptions],
    ) -> None:
        self._corpus, places = convert_with_places(X, dict(views))
        if classes is not None:
            self._corpus = self._corpus.with_classes(_one_each(classes, "classes", places))
        if groups is not None:
            self._corpus = self._corpus.with_groups(_one_each(groups, "groups", places))
        if ids is not None:
            self._corpus = self._corpus.with_ids(_one_each(as_ids(ids), "ids", places))

    @classmethod
    def _wrap(cls, corpus: _native.Corpus) -> "Trees":
        trees = cls.__new__(cls)
        trees._corpus = corpus
        return trees

    @property
    def classes(self) -> NDArray[Any] | None:
        """Each tree's class as text, or None if no tree has one. `Trees(X, classes)` sets them."""
        return self._classes

    @property
    def groups(self) -> NDArray[Any] | None:
        """Each example's group as text, or None if no example has one."""
        return _as_array(self._corpus.groups())

    @property
    def ids(self) -> Sequence[str | None]:
        """Each example's id as text: from `ids` or `id_column`, or its `sent_id` in CoNLL-U."""
        return self._ids

    @property
    def texts(self) -> Sequence[str | None]:
        """Each example's sentence, where CoNLL-U gives it as `# text`."""
        return self._texts

    @property
    def parts(self) -> list[str]:
        """The names of the trees and vectors that the records have."""
        return self._corpus.parts()

    def record(self, index: int) -> dict[str, Any]:
        """One example's parts by name: each a `Tree`, a list of numbers, or a dict of numbers.

        Parameters
        ----------
        index
            The example's index.
        """
        parts = self._corpus.record(range(len(self))[index])
        return {name: _part_in_python(part) for name, part in parts.items()}

    @property
    def origins(self) -> Sequence[tuple[str, int] | None]:
        """Each tree's file and line, or None if it came from memory.

        With `skip_invalid` or `unit="function"`, a tree from memory has `("item", index)`.
        """
        return self._origins

    @cached_property
    def _classes(self) -> NDArray[Any] | None:
        return _as_array(self._corpus.classes())

    @cached_property
    def _ids(self) -> Sequence[str | None]:
        return tuple(self._corpus.ids())

    @cached_property
    def _texts(self) -> Sequence[str | None]:
        return tuple(self._corpus.texts())

    @cached_property
    def _origins(self) -> Sequence[tuple[str, int] | None]:
        return tuple(self._corpus.origins())

    @property
    def shape(self) -> tuple[int]:
        """`(len(self),)`, by which scikit-learn knows to index with arrays."""
        return (len(self),)

    def containing(self, fragment: object) -> dict[int, int]:
        """Find the trees that have `fragment` as a complete subtree.

        Parameters
        ----------
        fragment
            The subtree to look for: anything that `Tree` takes.

        Returns
        -------
        dict
            For each such tree, its index and the number of occurrences.
        """
        searcher = _native.Searcher(_native.Kernel({}), self._corpus)
        return dict(searcher.containing(one_tree(fragment)._corpus, job(1)))

    def sets(self, per: str) -> dict[str, "Trees"]:
        """Split the trees into sets, which `gram` and `compare` take.

        Parameters
        ----------
        per
            What makes a set: "file", "class", "group" or "document".

        Returns
        -------
        dict
            Each set's name and its `Trees`.
        """
        sets: dict[str, Trees] = {}
        for name, corpus in _native.Sets.per(self._corpus, per).named():
            # Two files may each have a document of one name.
            sets[f"{name} ({len(sets)})" if name in sets else name] = self._wrap(corpus)
        return sets

    def save(self, path: Path) -> None:
        """Write a `.rwta` file, which `read` and the command open with no parsing.

        Parameters
        ----------
        path
            The file to write.
        """
        self._corpus.save(path)

    def write(self, path: Path, format: str | None = None) -> None:
        """Write the trees with their classes as text, as `treekern convert` does.

        Parameters
        ----------
        path
            The file to write.
        format
            "brackets", "sexp", "terms", "newick", or "json" for JSON Lines. By default the
            extension of `path` decides, and an unknown extension gives brackets.
        """
        self._corpus.write(path, format, job(1))

    def __len__(self) -> int:
        return len(self._corpus)

    @overload
    def __getitem__(self, key: int) -> Tree: ...
    @overload
    def __getitem__(self, key: slice | Sequence[int] | NDArray[Any]) -> "Trees": ...
    def __getitem__(self, key: Any) -> "Tree | Trees":
        if isinstance(key, (int, np.integer)):
            if not -len(self) <= key < len(self):
                raise IndexError(f"there is no tree {key} among {len(self)}")
            return Tree._wrap(self._corpus.select([operator.index(key) % len(self)]))
        indices = (
            range(len(self))[key] if isinstance(key, slice) else np.arange(len(self))[key].tolist()
        )
        return self._wrap(self._corpus.select(indices))

    def __repr__(self) -> str:
        if self.parts:
            return f"<{len(self)} records of {', '.join(self.parts)}>"
        shown = [repr(self._corpus.term(index, 60)) for index in range(min(3, len(self)))]
        return f"<{len(self)} trees: {', '.join(shown)}{', ...' if len(self) > 3 else ''}>"

    def __getstate__(self) -> bytes:
        return self._corpus.to_bytes() if self else b"empty"

    def __setstate__(self, stored: bytes) -> None:
        self._corpus = _native.corpus_of([], {}) if stored == b"empty" else _load(stored)


def read(
    path: Path | Iterable[Path],
    *,
    n_jobs: int | None = None,
    progress: Progress = False,
    **options: Unpack[ReadOptions],
) -> Trees:
    """Read trees from files. The format, the encoding and gzip are detected.

    Parameters
    ----------
    path
        A file, a folder or an archive, or a list of them.
    n_jobs
        The number of threads. The default is all cores.
    progress
        True to show progress, or a function to call with the share that is done.
    **options
        How to read the trees: see `ReadOptions`.
    """
    corpora = []
    with watched(n_jobs, progress) as running:
        for each in [path] if isinstance(path, (str, bytes, os.PathLike)) else path:
            corpora.append(_native.Corpus.read(os.fsdecode(each), dict(options), running))
    if not corpora:
        raise ValueError("there are no paths to read")
    return Trees._wrap(_native.corpus_of(corpora, {}))


def as_trees(
    X: Iterable[Any],
    parts: Sequence[str] = (),
    kernel: _native.Kernel | None = None,
    like: Trees | None = None,
) -> Trees:
    """Of records, only `parts` are converted, if there are any. `kernel` is what they are for.

    Objects become trees by the reading options of `like`, whose edits are left to the library.
    """
    return X if isinstance(X, Trees) else Trees._wrap(convert(X, _choices_of(like), parts, kernel))


def _choices_of(trees: Trees | None) -> dict[str, Any]:
    choices = {} if trees is None else trees._corpus.choices()
    return {name: value for name, value in choices.items() if value is not None}


def as_trees_read_with(
    X: Iterable[Any], reading: dict[str, Any], kernel: _native.Kernel, running: Job | None = None
) -> tuple[Trees, Places]:
    """`X` for `kernel`, through the reading options that a job was given."""
    if isinstance(X, Trees) and not reading:
        return X, Places(None, len(X))
    corpus, places = convert_with_places(X, dict(reading), kernel.parts(), kernel, running)
    return Trees._wrap(corpus), places


def _one_each(values: Iterable[object], what: str, places: Places) -> list[str | None]:
    names = as_texts(values)
    if len(names) != places.items:
        raise ValueError(f"there are {places.items} trees and {len(names)} {what}")
    return places.for_trees(names)


def _as_array(names: list[str | None]) -> NDArray[Any] | None:
    if names.count(None) == len(names):
        return None
    array = np.array(names, dtype=object if None in names else str)
    array.flags.writeable = False
    return array


def _part_in_python(part: Any) -> object:
    if isinstance(part, _native.Corpus):
        return Tree._wrap(part)
    (entries,) = part
    return dict(entries) if entries and isinstance(entries[0], tuple) else entries


def one_tree(x: object, kernel: _native.Kernel | None = None, like: Trees | None = None) -> Tree:
    """`x` as a tree, unless it looks more like a list of trees than like a nested one."""
    if type(x) in (list, tuple):
        match x:
            case [label, *_] if is_text_of_tree(label):
                raise TypeError(
                    "this would be one tree whose label is a tree; "
                    "use Trees(x) for a set of trees, or Tree(x) if one tree is meant"
                )
    if isinstance(x, Tree):
        return x
    choices = _choices_of(like)
    return Tree._wrap(_native.corpus_of([item_of(x, keep_of(choices))], choices, kernel))


def _load(stored: bytes) -> _native.Corpus:
    return _native.Corpus.read(stored, {}, job(1))
