"""Kernel values, Gram matrices and search."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _native
from ._convert import without_columns
from ._hits import Hit, hit_count, hits_in, require_no_further, wanted_hits
from ._jobs import Progress, job, watched
from ._measure import take_edit_distance
from ._neighbors import Neighbors, neighbors_in
from ._options import (
    EditOptions,
    KernelOptions,
    MeasureAndReadOptions,
    MeasureOptions,
    Unpack,
    take_read_options,
)
from ._pairs import Pair, as_pairs
from ._sets import are_sets, gram_of_sets
from ._trees import Tree, Trees, as_trees, as_trees_read_with, one_tree


def examples_for(X: Iterable[Any], options: dict[str, Any], like: Trees | None = None) -> Trees:
    """`X` with the parts that a kernel with these `options` uses, or else read as `like` was."""
    kernel = _native.Kernel(options)
    used = kernel.parts()
    has_others = like is not None and set(like.parts) - set(used)
    return as_trees(X, [] if has_others else used, kernel, like)


@overload
def kernel(
    x: object,
    y: object,
    *,
    paired: Literal[False] = ...,
    n_jobs: int | None = ...,
    **options: Unpack[KernelOptions],
) -> float: ...
@overload
def kernel(
    x: object,
    y: object,
    *,
    paired: Literal[True],
    n_jobs: int | None = ...,
    **options: Unpack[KernelOptions],
) -> NDArray[np.float64]: ...
def kernel(
    x: Any,
    y: Any,
    *,
    paired: bool = False,
    n_jobs: int | None = None,
    **options: Unpack[KernelOptions],
) -> float | NDArray[np.float64]:
    """The kernel of two trees: a weighted count of the fragments that they share.

    Parameters
    ----------
    x
        Anything that `Tree` takes. If it is a `Trees`, the kernel is summed over all its trees.
    y
        Likewise. Any `weights` are learned from it.
    paired
        Take `x` and `y` as lists of equal length, and compare the first tree with the first, the
        second with the second, and so on.
    n_jobs
        The number of threads. The default is all cores.
    **options
        The kernel and its options: see `KernelOptions`.

    Returns
    -------
    float or array
        The default kernel gives an exact `int`.
    """
    native = _native.Kernel(dict(options))
    if paired:
        first, second = (as_trees(z, (), native)._corpus for z in (x, y))
        return np.array(native.paired(first, second, job(n_jobs)))
    first, second = ((z if isinstance(z, Trees) else one_tree(z, native))._corpus for z in (x, y))
    return native.between(first, second, job(n_jobs))


def gram(
    X: Iterable[Any],
    Y: Iterable[Any] | None = None,
    *,
    out: NDArray[Any] | None = None,
    dtype: DTypeLike | None = None,
    distance: bool = False,
    shared_tips: bool = False,
    match: str | None = None,
    measure: Literal["edit"] | None = None,
    n_jobs: int | None = None,
    progress: Progress = False,
    **options: Unpack[MeasureOptions],
) -> NDArray[Any]:
    """The matrix of kernels, with a row for each tree of `X` and a column for each of `Y`.

    Parameters
    ----------
    X
        The trees of the rows: any collection that `Trees` takes. If it is a list of `Trees`, such
        as documents, each of those sets is one row.
    Y
        The trees of the columns, from which any `weights` are learned. The default is `X`.
    out
        An array to fill in place of a new one. It may be a memory map.
    dtype
        float64, the default, or float32.
    distance
        Give the distance `K(x,x) + K(y,y) - 2 K(x,y)`. With the "clades" kernel, that is the
        Robinson-Foulds distance.
    shared_tips
        With `distance`, first prune each two phylogenies to the tips that both have.
    match
        For sets: the "mean" normalized kernel of their trees (the default), or that of the "best"
        one-to-one match of their trees.
    measure
        "edit" gives edit distances in place of kernels. With `normalize`, an entry is then 1 minus
        the edit similarity.
    n_jobs
        The number of threads. The default is all cores.
    progress
        True to show progress, or a function to call with the share that is done.
    **options
        The kernel or the costs: see `KernelOptions` and `EditOptions`.
    """
    keywords: dict[str, Any] = dict(options)
    edit = edit_distance_of_matrix(
        keywords, measure, distance=distance, shared_tips=shared_tips, match=match
    )
    if edit is not None:
        if are_sets(X) or are_sets(Y):
            raise ValueError('measure="edit" is for single trees, not for sets of them')
        x = as_trees(X)._corpus
        sides = (x, None) if Y is None or Y is X else x.alike(as_trees(Y)._corpus)
        out = _output((len(x), len(x if sides[1] is None else sides[1])), out, dtype)
        with watched(n_jobs, progress) as running:
            edit.fill(sides, bool(keywords.get("normalize")), out, running)
        return out
    if are_sets(X) or are_sets(Y) or match is not None:
        if distance or shared_tips:
            raise ValueError("distance is for single trees, not for sets of them")
        with watched(n_jobs, progress) as running:
            entries = gram_of_sets(X, Y, match, keywords, running)
        out = _output((len(entries), entries.shape[1]), out, dtype)
        out[:] = entries
        return out
    rows = examples_for(X, keywords)
    columns, others = rows, None
    if Y is not None and Y is not X:
        others, columns = map(Trees._wrap, rows._corpus.alike(examples_for(Y, keywords)._corpus))
    index = Index(columns, n_jobs=n_jobs, **keywords)
    return index.gram(
        others, out=out, dtype=dtype, distance=distance, shared_tips=shared_tips, progress=progress
    )


def edit_distance_of_matrix(
    options: dict[str, Any], measure: str | None, **others: object
) -> _native.EditDistance | None:
    """As `take_edit_distance`. A matrix of distances can be normalized too."""
    if measure not in (None, "edit"):
        raise ValueError(f'the measure of a matrix is "edit" or None, not {measure!r}')
    normalize = {"normalize": options.pop("normalize")} if "normalize" in options else {}
    edit = take_edit_distance(options, measure, None, **others)
    options.update(normalize)
    return edit


def search(
    X: Iterable[Any],
    query: object,
    *,
    top: int | None = None,
    k: int | None = 10,
    min: float | None = None,
    measure: str | None = None,
    within: float | None = None,
    **options: Unpack[MeasureAndReadOptions],
) -> list[Hit]:
    """Find the trees of `X` that are most like `query`, by a kernel or by edit distance.

    For several queries, make an `Index(X, normalize=True)` once, and give its `search` a `Trees`.

    Parameters
    ----------
    X
        The trees: a `Trees`, or any collection that `Trees` takes.
    query
        The tree to look for: anything that `Tree` takes.
    top
        How many trees to list. 0 lists all, as in `pairs`. The default is 10.
    k
        Another name for `top`, in which None lists all.
    min
        List only the trees that score at least this.
    measure
        "cosine", the default, is the normalized kernel. "containment" is the share of the smaller
        tree that the larger has too, and needs `counts="presence"`. "edit" is the edit distance.
    within
        List only the trees at this edit distance or less. It implies `measure="edit"`.
    **options
        The kernel or the costs, and how to read the trees: see `KernelOptions`, `EditOptions` and
        `ReadOptions`.

    Returns
    -------
    list of Hit
        The best first. A kernel never lists a tree that shares nothing with the query.
    """
    keywords: dict[str, Any] = dict(options)
    reading = take_read_options(keywords)
    wanted = wanted_hits(hit_count(top, k), min, measure, within, keywords)
    native = _native.Kernel({"normalize": True, **keywords})
    trees, places = as_trees_read_with(X, reading, native)
    if views := without_columns(reading):
        query = query if isinstance(query, Tree) else Tree(query, **views)
    if wanted.edit is None:
        searcher = Index(trees, **{"normalize": True, **keywords})._prepare()
    else:
        searcher = _native.Searcher(native, trees._corpus)
    hits = hits_in(searcher, one_tree(query, native), wanted, job())
    return [replace(hit, index=places.of(hit.index)) for hit in hits]


class Index:
    """Trees that are prepared once for many calls of `gram`, `search` and `pairs`.

    It pickles as its trees, and is prepared again when it is next used.

    Parameters
    ----------
    X
        The trees: a `Trees`, or any collection that `Trees` takes.
    n_jobs
        The number of threads. The default is all cores.
    **options
        The kernel and its options: see `KernelOptions`. To use `search` or `pairs`, give
        `normalize=True`, or `normalize=False` to rank by the raw kernel.
    """

    def __init__(
        self, X: Iterable[Any], *, n_jobs: int | None = None, **options: Unpack[KernelOptions]
    ) -> None:
        keywords: dict[str, Any] = dict(options)
        # Where these trees are a part of a corpus, weights are learned from all of it.
        training: Trees | None = keywords.pop("_training", None)
        self._fitted: _native.Kernel | None = keywords.pop("_fitted", None)
        self._trees = examples_for(X, keywords)
        self._training = self._trees if training is None else training
        self.n_jobs = n_jobs
        self._options = keywords
        self._prepared: _native.Searcher | None = None
        self._prepare()

    @property
    def trees(self) -> Trees:
        """The trees that were prepared."""
        return self._trees

    def _prepare_ranking(self) -> _native.Searcher:
        if "normalize" not in self._options:
            raise ValueError(
                "make the Index with normalize=True to rank as `search` and the command do, "
                "or with normalize=False for raw kernels"
            )
        return self._prepare()

    def _prepare(self) -> _native.Searcher:
        if self._prepared is None:
            running = job(self.n_jobs)
            kernel = self._fitted or _native.Kernel(self._options)
            native = kernel.fit(self._training._corpus, running)
            prepared = _native.Searcher(native, self.trees._corpus)
            prepared.prepare(running)
            self._prepared = prepared
        return self._prepared

    def gram(
        self,
        X: Iterable[Any] | None = None,
        *,
        out: NDArray[Any] | None = None,
        dtype: DTypeLike | None = None,
        distance: bool = False,
        shared_tips: bool = False,
        progress: Progress = False,
    ) -> NDArray[Any]:
        """The matrix of kernels, with a column for each tree of this index.

        Parameters
        ----------
        X
            The trees of the rows. The default is the trees of this index.
        out
            An array to fill in place of a new one. It may be a memory map.
        dtype
            float64, the default, or float32.
        distance
            Give the distance `K(x,x) + K(y,y) - 2 K(x,y)`. With the "clades" kernel, that is the
            Robinson-Foulds distance.
        shared_tips
            With `distance`, first prune each two phylogenies to the tips that both have.
        progress
            True to show progress, or a function to call with the share that is done.
        """
        if shared_tips and not distance:
            raise ValueError("shared_tips needs distance=True")
        rows = None
        if X is not None:
            rows = examples_for(X, self._options, self.trees)._corpus
            rows = rows.viewed_like(self.trees._corpus)
        out = _output((len(self.trees if rows is None else rows), len(self.trees)), out, dtype)
        with watched(self.n_jobs, progress) as running:
            self._prepare().fill(rows, (distance, shared_tips), out, running)
        return out

    @overload
    def search(  # type: ignore[overload-overlap]  # A `Trees` is an object too.
        self,
        query: Trees,
        *,
        top: int | None = ...,
        k: int | None = ...,
        min: float | None = ...,
        measure: str | None = ...,
        within: float | None = ...,
        progress: Progress = ...,
        **costs: Unpack[EditOptions],
    ) -> Neighbors: ...
    @overload
    def search(
        self,
        query: object,
        *,
        top: int | None = ...,
        k: int | None = ...,
        min: float | None = ...,
        measure: str | None = ...,
        within: float | None = ...,
        progress: Progress = ...,
        **costs: Unpack[EditOptions],
    ) -> list[Hit]: ...
    def search(
        self,
        query: object,
        *,
        top: int | None = None,
        k: int | None = 10,
        min: float | None = None,
        measure: str | None = None,
        within: float | None = None,
        progress: Progress = False,
        **costs: Unpack[EditOptions],
    ) -> list[Hit] | Neighbors:
        """Find the trees that are most like `query`.

        Parameters
        ----------
        query
            The tree to look for: anything that `Tree` takes. Give a `Trees` for many queries.
        top
            How many trees to list. 0 lists all, as in `pairs`. The default is 10.
        k
            Another name for `top`, in which None lists all.
        min
            List only the trees that score at least this.
        measure
            "cosine", the default, is the normalized kernel. "containment" is the share of the
            smaller tree that the larger has too, and needs `counts="presence"`. "edit" is the edit
            distance, which does not use the kernel.
        within
            List only the trees at this edit distance or less. It implies `measure="edit"`.
        progress
            True to show progress, or a function to call with the share that is done.
        **costs
            For the edit distance: see `EditOptions`.

        Returns
        -------
        list of Hit
            The best first. A kernel never lists a tree that shares nothing with the query.
        Neighbors
            For a `Trees`: arrays with a row for each query, and their sparse `graph()`.
        """
        keywords: dict[str, Any] = dict(costs)
        wanted = wanted_hits(hit_count(top, k), min, measure, within, keywords)
        require_no_further(keywords)
        searcher = self._prepare_ranking() if wanted.edit is None else self._prepare()
        with watched(self.n_jobs, progress) as running:
            if isinstance(query, Trees):
                is_normalized = self._options.get("normalize") and not self._options.get("terms")
                return neighbors_in(searcher, query, wanted, bool(is_normalized), running)
            # A text may be a tree as it was printed, which no reading option applies to.
            like = None if isinstance(query, str) else self.trees
            tree = one_tree(query, _native.Kernel(self._options), like)
            return hits_in(searcher, tree, wanted, running)

    def pairs(
        self, *, min: float = 0.8, measure: str | None = None, progress: Progress = False
    ) -> list[Pair]:
        """List the near-duplicates among the trees of this index.

        Parameters
        ----------
        min
            The least score of two near-duplicates, from 0 to 1.
        measure
            "cosine", the default, is the normalized kernel. "containment" is the share of the
            smaller tree that the larger has too, and needs `counts="presence"`.
        progress
            True to show progress, or a function to call with the share that is done.
        """
        if self._options.get("normalize"):
            kernel, trees = _native.settled(_native.Kernel(self._options)), self.trees._corpus
            with watched(self.n_jobs, progress) as running:
                found = _native.Pairs(kernel, (trees, None), (measure, min), None, running)
                return as_pairs(found.pairs(None, running))
        prepared = self._prepare_ranking()
        if measure is not None:
            raise ValueError(f"measure={measure!r} needs normalize=True")
        with watched(self.n_jobs, progress) as watching:
            return as_pairs(prepared.pairs(min, watching))

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_prepared": None}


def _output(
    shape: tuple[int, int], out: NDArray[Any] | None, dtype: DTypeLike | None
) -> NDArray[Any]:
    if out is None:
        out = np.empty(shape, dtype)
    elif not isinstance(out, np.ndarray):
        raise TypeError(f"out must be a NumPy array, not {type(out).__name__}")
    elif dtype is not None and np.dtype(dtype) != out.dtype:
        raise ValueError(f"dtype is {np.dtype(dtype)}, and out has {out.dtype}")
    if out.dtype not in (np.float64, np.float32):
        raise ValueError(f"a matrix is float64 or float32, not {out.dtype}")
    if out.shape != shape:
        raise ValueError(f"the matrix has the shape {shape}, and out has {out.shape}")
    if not (out.flags.c_contiguous and out.flags.writeable and out.flags.aligned):
        raise ValueError("out must be writable, aligned and C-contiguous")
    return out
