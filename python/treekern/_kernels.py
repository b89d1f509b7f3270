"""Kernel values, Gram matrices and search."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _native
from ._jobs import Job, Progress, job, watched
from ._pairs import Pair, as_pairs, pairs
from ._sets import are_sets, gram_of_sets
from ._trees import Tree, Trees, as_trees, one_tree


def examples_for(X: Iterable[Any], options: dict[str, Any], like: Trees | None = None) -> Trees:
    """`X` with the parts that a kernel with these `options` uses, or with those of `like`."""
    kernel = _native.Kernel(options)
    used = kernel.parts()
    has_others = like is not None and set(like.parts) - set(used)
    return as_trees(X, [] if has_others else used, kernel)


@overload
def kernel(
    x: object, y: object, *, paired: Literal[False] = ..., n_jobs: int | None = ..., **options: Any
) -> float: ...
@overload
def kernel(
    x: object, y: object, *, paired: Literal[True], n_jobs: int | None = ..., **options: Any
) -> NDArray[np.float64]: ...
def kernel(
    x: Any, y: Any, *, paired: bool = False, n_jobs: int | None = None, **options: Any
) -> float | NDArray[np.float64]:
    """The kernel between two trees, or its sum over all pairs where `x` or `y` is a `Trees`.

    `options` are the command's: `kernel`, `decay`, `decay_by`, `leaf_weight`, `mu`,
    `max_children`, `unordered`, `normalize`, `max_pairs`, `counts`, `max_height`, `min_similarity`,
    `vectors` (a path, a mapping or a function) and `weights`, which are learned from `y`. The
    subtree kernel with unit weights gives an exact `int`.

    With `paired`, `x` and `y` are equally many trees, and the result is an array of the kernel of
    the first with the first, the second with the second, and so on.
    """
    native = _native.Kernel(options)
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
    n_jobs: int | None = None,
    progress: Progress = False,
    **options: Any,
) -> NDArray[Any]:
    """The matrix with a row for each tree of `X` and a column for each of `Y`, or of `X`.

    It is computed straight into a new float64 or float32 array, or into `out`, which may be a
    memory map. `options` are those of `kernel`, or for records `terms` and `combine`. With
    `distance`, an entry is `K(x,x) + K(y,y) - 2 K(x,y)`. With `shared_tips` too, each two
    phylogenies are first pruned to the tips that both have.

    If `X` is a list of `Trees`, such as documents, each is a row. An entry is then the mean
    normalized kernel of two sets, or with `match="best"` that of their best one-to-one match.
    """
    if are_sets(X) or are_sets(Y) or match is not None:
        if distance or shared_tips:
            raise ValueError("distance is for single trees, not for sets of them")
        with watched(n_jobs, progress) as running:
            entries = gram_of_sets(X, Y, match, options, running)
        out = _output((len(entries), entries.shape[1]), out, dtype)
        out[:] = entries
        return out
    rows = examples_for(X, options)
    columns, others = rows, None
    if Y is not None and Y is not X:
        others, columns = map(Trees._wrap, rows._corpus.alike(examples_for(Y, options)._corpus))
    index = Index(columns, n_jobs=n_jobs, **options)
    return index.gram(
        others, out=out, dtype=dtype, distance=distance, shared_tips=shared_tips, progress=progress
    )


@dataclass(frozen=True, kw_only=True, slots=True)
class Hit:
    """A tree that a search found, with its place in the corpus, and any id and sentence."""

    index: int
    score: float
    tree: Tree
    id: str | None = None
    text: str | None = None


def hits_in(
    searcher: _native.Searcher,
    query: Tree,
    k: int | None,
    min: float | None,
    measure: str | None,
    running: Job,
) -> list[Hit]:
    if k is not None and k < 0:
        raise ValueError(f"k must not be negative, and is {k}")
    hits = searcher.search(query._corpus, len(searcher) if k is None else k, min, measure, running)
    trees = Trees._wrap(searcher.select([index for index, _ in hits], running))
    return [
        Hit(index=index, score=score, tree=trees[nth], id=trees.ids[nth], text=trees.texts[nth])
        for nth, (index, score) in enumerate(hits)
    ]


def search(
    X: Iterable[Any],
    query: object,
    *,
    k: int | None = 10,
    min: float | None = None,
    measure: str | None = None,
    **options: Any,
) -> list[Hit]:
    """The `k` trees of `X` with the highest normalized kernel to `query`.

    With `min`, only trees that reach that score are listed, and `k=None` lists all of them.
    With `counts="presence"`, `measure="containment"` divides by the smaller tree's own kernel.
    For several queries, make an `Index(X, normalize=True)` once.
    """
    return Index(X, **{"normalize": True, **options}).search(query, k=k, min=min, measure=measure)


class Index:
    """Trees prepared for one kernel, as the columns of matrices and for search.

    `options` are those of `gram`; `search` and `pairs` need `normalize` to be given. It pickles as
    its trees in their stored form, and is prepared again when next used.
    """

    def __init__(self, X: Iterable[Any], *, n_jobs: int | None = None, **options: Any) -> None:
        # Where these trees are a part of a corpus, weights are learned from all of it.
        training: Trees | None = options.pop("_training", None)
        self._trees = examples_for(X, options)
        self._training = self._trees if training is None else training
        self.n_jobs = n_jobs
        self._options = options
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
            native = _native.Kernel(self._options).fit(self._training._corpus, running)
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
        """The matrix with a row for each tree of `X`, or the square one."""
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

    def search(
        self,
        query: object,
        *,
        k: int | None = 10,
        min: float | None = None,
        measure: str | None = None,
    ) -> list[Hit]:
        """The `k` trees with the highest kernel to `query`, but none that share nothing with it."""
        tree = one_tree(query, _native.Kernel(self._options))
        return hits_in(self._prepare_ranking(), tree, k, min, measure, job(self.n_jobs))

    def pairs(
        self, *, min: float = 0.8, measure: str | None = None, progress: Progress = False
    ) -> list[Pair]:
        """Each two of the trees that have a kernel, or a `measure`, of `min` or more."""
        if self._options.get("normalize"):
            running = {"n_jobs": self.n_jobs, "progress": progress}
            return pairs(self.trees, min=min, measure=measure, **{**self._options, **running})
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
