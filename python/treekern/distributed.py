"""Gram matrices, near-duplicates and automata on Dask. Needs the extra: `pip install ".[dask]"`.

Each task has `n_jobs` threads of its own, so a worker uses as many cores as it runs tasks.
All results are lazy. They run on the current `distributed.Client` if there is one, and else on
Dask's local scheduler.
"""

from collections.abc import Iterable
from functools import partial
from typing import Any, cast

import numpy as np
from numpy.typing import DTypeLike, NDArray

try:
    import dask.array
    from dask.base import tokenize
    from dask.delayed import Delayed, delayed
except ImportError as error:
    raise ImportError("treekern.distributed needs Dask; install treekern with [dask]") from error

from . import _native, _pairs
from ._automaton import Automaton
from ._kernels import Index, examples_for
from ._trees import Path, Trees

__all__ = ["automaton", "gram", "pairs"]


def gram(
    X: Iterable[Any],
    Y: Iterable[Any] | None = None,
    *,
    block_size: int = 4096,
    dtype: DTypeLike = np.float64,
    distance: bool = False,
    n_jobs: int | None = 1,
    **options: Any,
) -> dask.array.Array:
    """The matrix of `treekern.gram` as a Dask array of square blocks.

    Each part of `block_size` trees travels in its stored form and is prepared by one task. Of a
    square matrix, only the blocks on and above the diagonal are computed. `n_jobs` is per task.
    With `weights="idf"`, each such task also counts the features of all columns.
    """
    rows, columns, is_square = _sides(X, Y, block_size, options)
    learns_weights = _native.Kernel(options).learns_weights()
    row_parts = _stored_parts(rows, block_size)
    column_parts = row_parts if is_square else _stored_parts(columns, block_size)
    entries: dict[str, Any] = {"dtype": np.dtype(dtype), "distance": distance}
    name = "treekern-gram-" + tokenize(row_parts, column_parts, is_square, options, entries)
    graph: dict[Any, Any] = {(f"rows-{name}", i): part for i, part in enumerate(row_parts)}
    training = f"training-{name}"
    graph[training] = columns.__getstate__() if learns_weights else None
    for j, part in enumerate(column_parts):
        index, source = (f"index-{name}", j), (f"{'rows' if is_square else 'columns'}-{name}", j)
        graph[source] = part
        graph[index] = (partial(_prepare, n_jobs=n_jobs, **options), source, training)
        for i in range(len(row_parts)):
            if is_square and i > j:
                graph[name, i, j] = (np.transpose, (name, j, i))
            else:
                others = None if is_square and i == j else (f"rows-{name}", i)
                graph[name, i, j] = (partial(_block, **entries), index, others)
    chunks = dask.array.core.normalize_chunks(block_size, (len(rows), len(columns)))
    return dask.array.Array(graph, name, chunks, meta=np.empty((0, 0), dtype))


def pairs(
    X: Iterable[Any],
    Y: Iterable[Any] | None = None,
    *,
    block_size: int = 250_000,
    min: float = 0.8,
    measure: str | None = None,
    n_jobs: int | None = 1,
    **options: Any,
) -> Delayed:
    """The list of `treekern.pairs`. A task joins two parts of `block_size` trees.

    A join costs about as much as its trees, so make the parts as large as a worker's memory allows.
    With `weights="idf"`, each task also counts the features of all of `Y`, or of `X`.
    """
    rows, columns, _ = _sides(X, Y, block_size, options)
    learns_weights = _native.Kernel(options).learns_weights()
    training = delayed(columns.__getstate__()) if learns_weights else None
    join = delayed(partial(_join, min=min, measure=measure, n_jobs=n_jobs, **options))
    row_parts = [delayed(part) for part in _stored_parts(rows, block_size)]
    column_parts = row_parts if Y is None else map(delayed, _stored_parts(columns, block_size))
    blocks = [
        join(x, None if x is y else y, training, (i * block_size, j * block_size))
        for j, y in enumerate(column_parts)
        for i, x in enumerate(row_parts)
        if Y is not None or i <= j
    ]
    return cast("Delayed", delayed(_in_order)(blocks))


def automaton(
    paths: Iterable[Path], *, files_per_part: int = 1, n_jobs: int | None = 1, **options: Any
) -> Delayed:
    """The `Automaton` of many files, built in parts and joined pairwise by the paper's union.

    Every worker must see the files. `options` are those of `Automaton.load`.
    """
    if isinstance(paths, str):
        raise TypeError("paths must be a collection of paths, not one")
    files = list(paths)
    if not files or files_per_part < 1:
        raise ValueError("there must be one path or more, and files_per_part must be 1 or more")
    load = delayed(partial(Automaton.load, n_jobs=n_jobs, **options))
    starts = range(0, len(files), files_per_part)
    parts = [load(*files[start : start + files_per_part]) for start in starts]
    while len(parts) > 1:
        joined = [first + second for first, second in zip(parts[::2], parts[1::2], strict=False)]
        parts = joined + parts[2 * len(joined) :]
    return cast("Delayed", parts[0])


def _sides(
    X: Iterable[Any], Y: Iterable[Any] | None, block_size: int, options: dict[str, Any]
) -> tuple[Trees, Trees, bool]:
    """The rows, the columns, and whether they are the same."""
    if "discriminance" in f"{options.get('weights')} {options.get('terms')}":
        raise ValueError("weights are learned from all trees at once, which blocks cannot do")
    if block_size < 1:
        raise ValueError(f"block_size must be 1 or more, not {block_size}")
    rows = columns = examples_for(X, options)
    if Y is not None and Y is not X:
        rows, columns = map(Trees._wrap, rows._corpus.alike(examples_for(Y, options, rows)._corpus))
    if not rows or not columns:
        raise ValueError("there are no trees to compare")
    return rows, columns, rows is columns


def _join(
    x: bytes, y: bytes | None, training: bytes | None, firsts: tuple[int, int], **options: Any
) -> list[tuple[int, int, float]]:
    if training is not None:
        options["_training"] = _restore(training)
    found = _pairs.pairs_of_block(_restore(x), None if y is None else _restore(y), **options)
    return [(firsts[0] + pair.first, firsts[1] + pair.second, pair.score) for pair in found]


def _in_order(blocks: list[list[tuple[int, int, float]]]) -> list[_pairs.Pair]:
    return _pairs.as_pairs(sorted(pair for block in blocks for pair in block))


def _stored_parts(trees: Trees, size: int) -> list[bytes]:
    return [trees[start : start + size].__getstate__() for start in range(0, len(trees), size)]


def _restore(stored: bytes) -> Trees:
    trees = Trees([])
    trees.__setstate__(stored)
    return trees


def _prepare(stored: bytes, training: bytes | None, **options: Any) -> Index:
    if training is not None:
        options["_training"] = _restore(training)
    return Index(_restore(stored), **options)


def _block(index: Index, rows: bytes | None, **entries: Any) -> NDArray[Any]:
    return index.gram(None if rows is None else _restore(rows), **entries)
