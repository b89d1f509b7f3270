"""Gram matrices and automata on Dask. Needs the extra: `pip install ".[dask]"`.

Both results are lazy. They run on the current `distributed.Client` if there is one, and else on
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

from . import _native
from ._automaton import Automaton
from ._kernels import Index, alike, examples_for
from ._trees import Path, Trees

__all__ = ["automaton", "gram"]


def gram(
    X: Iterable[Any],
    Y: Iterable[Any] | None = None,
    *,
    block_size: int = 4096,
    dtype: DTypeLike = np.float64,
    n_jobs: int | None = 1,
    **options: Any,
) -> dask.array.Array:
    """The matrix of `treekern.gram` as a Dask array of square blocks.

    Each part of `block_size` trees travels in its stored form and is prepared by one task. Of a
    square matrix, only the blocks on and above the diagonal are computed. `n_jobs` is per task.
    With `weights="idf"`, each such task also counts the features of all columns.
    """
    if "discriminance" in f"{options.get('weights')} {options.get('terms')}":
        raise ValueError("weights are learned from all trees at once, which blocks cannot do")
    if block_size < 1:
        raise ValueError(f"block_size must be 1 or more, not {block_size}")
    learns_weights = _native.Kernel(options).learns_weights()
    rows, is_square = examples_for(X, options), Y is None or Y is X
    if Y is None or is_square:
        columns = rows
    else:
        rows, columns = map(Trees._wrap, alike(rows, examples_for(Y, options, rows)))
    if not rows or not columns:
        raise ValueError("there are no trees to make a matrix of")

    row_parts = _stored_parts(rows, block_size)
    column_parts = row_parts if is_square else _stored_parts(columns, block_size)
    name = "treekern-gram-" + tokenize(row_parts, column_parts, is_square, options, np.dtype(dtype))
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
                graph[name, i, j] = (partial(_block, dtype=dtype), index, others)
    chunks = dask.array.core.normalize_chunks(block_size, (len(rows), len(columns)))
    return dask.array.Array(graph, name, chunks, meta=np.empty((0, 0), dtype))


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


def _block(index: Index, rows: bytes | None, dtype: DTypeLike) -> NDArray[Any]:
    return index.gram(None if rows is None else _restore(rows), dtype=dtype)
