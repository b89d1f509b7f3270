"""Counting subtrees, and comparing sets of trees."""

import html
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from . import _native
from ._convert import convert
from ._jobs import Progress, job, watched
from ._options import KernelAndReadOptions, Unpack
from ._sets import are_sets, listed
from ._tables import Table
from ._trees import Path, Trees, read


@dataclass(frozen=True, slots=True)
class CountedSubtree:
    """A subtree, path or clade, and how often some trees have it.

    `count` is its occurrences, `trees` how many trees have it, and `support` their share. `size` is
    its nodes, or a clade's tips. `index` and `origin` name the first tree that has it. In source
    code that `count` read itself, `lines` has each place as (path, first line, last line).
    """

    subtree: str
    count: int
    trees: int
    size: int
    support: float
    index: int
    origin: tuple[str, int] | None
    lines: tuple[tuple[str, int, int], ...]


@dataclass(frozen=True, slots=True)
class ComparedSet:
    """A set's name, its number of trees, and 1 - the mean normalized kernel of two of them.

    With the clades kernel, `ess` is its topological effective sample size as a run of a sampler.
    """

    name: str
    trees: int
    diversity: float
    ess: float | None = None


@dataclass(frozen=True, slots=True)
class KeySubtree:
    """A subtree with its counts in two sets. `log_ratio` is above 0 if the first has more of it.

    A clade also has its support in each set, which is the share of the trees that have it.
    """

    subtree: str
    first: int
    second: int
    log_likelihood: float
    log_ratio: float
    first_support: float | None = None
    second_support: float | None = None


@dataclass(frozen=True, slots=True)
class ComparedPair:
    """Two sets by name. `p` assumes independent trees or documents, which MCMC samples are not."""

    first: str
    second: str
    similarity: float
    mmd: float
    p: float | None
    key: Table[KeySubtree]


class Comparison:
    """What `compare` found. Printing it explains each figure, and Jupyter shows its report.

    `sets`, `pairs` and each pair's `key` are lists that have `to_frame()`. With the clades kernel,
    `asdsf` is the average standard deviation of split frequencies, and `long_enough` says whether
    the sets pass as runs of a sampler: each `ess` is 200 or more, and `asdsf` is 0.01 or less.
    """

    def __init__(self, native: _native.Comparison) -> None:
        self._native: _native.Comparison | None = native
        self.sets = Table(ComparedSet, (ComparedSet(*each) for each in native.sets()))
        self.pairs = Table(ComparedPair)
        for first, second, similarity, mmd, p, key in native.pairs():
            names = self.sets[first].name, self.sets[second].name
            rows = Table(KeySubtree, (KeySubtree(*each) for each in key))
            self.pairs.append(ComparedPair(*names, similarity, mmd, p, rows))
        self.asdsf = native.asdsf()
        self.long_enough = native.long_enough()

    @cached_property
    def _text(self) -> str:
        assert self._native is not None, "a pickle holds the text itself"
        return self._native.text()

    @cached_property
    def html(self) -> str:
        """The report, with the key subtrees drawn and a map of the trees."""
        assert self._native is not None, "a pickle holds the report itself"
        return self._native.html(job())

    def save(self, path: Path) -> None:
        """Write the report as one HTML file.

        Parameters
        ----------
        path
            The file to write.
        """
        _native.write_text(path, self.html)

    def to_frame(self) -> Any:
        """The pairs as a pandas data frame."""
        return self.pairs.to_frame()

    def __repr__(self) -> str:
        return self._text

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "html": self.html, "_text": self._text, "_native": None}

    def _repr_html_(self) -> str:
        # In a frame, the report's styles stay out of the notebook.
        return (
            f'<iframe sandbox width="100%" height="700" srcdoc="{html.escape(self.html)}"></iframe>'
        )


def count(
    X: Path | Iterable[Any],
    *,
    top: int = 20,
    min_count: int | None = None,
    min_size: int = 1,
    max_size: int | None = None,
    maximal: bool = False,
    ignore_root: bool = False,
    n_jobs: int | None = None,
    progress: Progress = False,
    **options: Unpack[KernelAndReadOptions],
) -> Table[CountedSubtree]:
    """List the subtrees of `X`, the most frequent first.

    Parameters
    ----------
    X
        Trees, or the path of a file or folder.
    top
        How many to list. 0 lists all.
    min_count
        The fewest occurrences of a listed subtree. The default is 1, or 2 with `maximal`.
    min_size
        The fewest nodes of a listed subtree, or the fewest tips of a clade.
    max_size
        The most nodes or tips.
    maximal
        Leave out a subtree that occurs only inside one larger listed subtree.
    ignore_root
        Count subtrees as one if they differ only in the label of their root.
    n_jobs
        The number of threads. The default is all cores.
    progress
        True to show progress, or a function to call with the share that is done.
    **options
        `kernel` says what to count: "subtree", "subpath" or "clades". For the others, see
        `ReadOptions`.

    Returns
    -------
    list of CountedSubtree
        The list has a method `to_frame()`, which gives a pandas data frame.
    """
    keywords: dict[str, Any] = dict(options)
    kernel = _take_kernel(keywords)
    counting = {"top": top, "min_count": min_count, "min_size": min_size, "max_size": max_size}
    counting.update(maximal=maximal, ignore_root=ignore_root)
    trees = X if isinstance(X, (str, os.PathLike)) else convert(X, keywords, (), kernel)
    with watched(n_jobs, progress) as running:
        rows = _native.count(trees, kernel, counting, keywords, running)
    return Table(CountedSubtree, (CountedSubtree(*row[:7], tuple(row[7])) for row in rows))


class _Default(int):
    """A number that the caller did not give."""


_PERMUTATIONS = _Default(999)


def compare(
    *sets: Path | Iterable[Any] | Mapping[Any, Any],
    top: int = 10,
    min_size: int = 1,
    ignore_root: bool = False,
    permutations: int = _PERMUTATIONS,
    seed: int = 0,
    n_jobs: int | None = None,
    progress: Progress = False,
    **options: Unpack[KernelAndReadOptions],
) -> Comparison:
    """Measure how varied each set of trees is, whether the sets differ, and in which subtrees.

    Parameters
    ----------
    *sets
        Each set is trees, or the path of a file or folder. To name the sets, give one dict. A
        list of `Trees` is a list of sets. Any other single set is split by its classes, or with
        the clades kernel by its files and runs.
    top
        How many key subtrees to list for each side of a pair. 0 lists all.
    min_size
        The fewest nodes of a key subtree.
    ignore_root
        Count key subtrees as one if they differ only in the label of their root.
    permutations
        How many random splits are used to compute p. 0 leaves p out, and the limit is ten million.
        With the clades kernel, the text and the report show p only if this is given.
    seed
        The seed of those splits, and of any sample.
    n_jobs
        The number of threads. The default is all cores.
    progress
        True to show progress, or a function to call with the share that is done.
    **options
        The kernel, and how to read the trees: see `KernelOptions` and `ReadOptions`.
    """
    keywords: dict[str, Any] = dict(options)
    kernel = _take_kernel(keywords)

    def corpus_of(X: Any) -> _native.Corpus:
        if isinstance(X, (str, os.PathLike)):
            parts = {"parts": kernel.parts() or None}
            return read(X, n_jobs=n_jobs, **{**parts, **keywords})._corpus
        return convert(X, dict(keywords), () if isinstance(X, Trees) else kernel.parts(), kernel)

    if len(sets) == 1 and are_sets(sets[0]) and not isinstance(sets[0], Mapping):
        sets = tuple(listed(sets[0]))
    match sets:
        case [Mapping() as named]:
            native = _native.Sets([(str(name), corpus_of(X)) for name, X in named.items()])
        case [only]:
            native = _native.Sets.within(corpus_of(only), kernel)
        case _:
            native = _native.Sets([(_name(X, at), corpus_of(X)) for at, X in enumerate(sets, 1)])
    comparing = {"top": top, "min_size": min_size, "ignore_root": ignore_root}
    comparing.update(permutations=permutations, seed=seed)
    with watched(n_jobs, progress) as running:
        asks_for_p = permutations is not _PERMUTATIONS
        return Comparison(native.compare(kernel, comparing, asks_for_p, running))


def _name(X: object, number: int) -> str:
    return (
        os.fsdecode(X).replace(os.sep, "/")
        if isinstance(X, (str, os.PathLike))
        else f"input {number}"
    )


def _take_kernel(options: dict[str, Any]) -> _native.Kernel:
    """Takes the kernel's options out of `options`, which leaves those for reading."""
    own = [name for name in _native.KERNEL_OPTIONS if name in options]
    return _native.Kernel({name: options.pop(name) for name in own})
