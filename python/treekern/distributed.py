"""Gram matrices, near-duplicates and automata on Dask. Needs the extra: `pip install ".[dask]"`.

`X` and `Y` may be trees at hand, as for `treekern.gram`. They may also be paths or a pattern of
paths, a Dask bag, series or data frame, or delayed lists of trees. Then the workers read them, at
the call, and the trees never come to the client. The options of `treekern.read`, such as
`tree_column` and `id_column`, may be given beside those of the kernel.

Each task has `n_jobs` threads of its own, so a worker uses as many cores as it runs tasks.
All results are lazy. They run on the current `distributed.Client` if there is one, and else on
Dask's local scheduler.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, cast

import numpy as np
from numpy.typing import DTypeLike, NDArray

try:
    import dask.array
    from dask.base import tokenize
    from dask.delayed import Delayed, delayed
    from dask.highlevelgraph import HighLevelGraph
except ImportError as error:
    raise ImportError("treekern.distributed needs Dask; install treekern with [dask]") from error

from . import _dask_joins, _native
from ._automaton import Automaton
from ._dask_blocks import Blocks, blocks_of, restore
from ._dask_joins import Join
from ._kernels import Index
from ._options import KernelAndReadOptions, ReadOptions, Unpack
from ._trees import Path, Trees

__all__ = ["automaton", "dedupe", "gram", "groups", "pairs"]

PAIR_COLUMNS = {
    "first": "int64",
    "second": "int64",
    "score": "float64",
    "first_id": "string",
    "second_id": "string",
}
ROW_COLUMNS = {"index": "int64", "id": "string", "group": "int64", "kept": "bool"}


def gram(
    X: Any,
    Y: Any = None,
    *,
    block_size: int = 4096,
    dtype: DTypeLike = np.float64,
    distance: bool = False,
    n_jobs: int | None = 1,
    **options: Unpack[KernelAndReadOptions],
) -> dask.array.Array:
    """The matrix of `treekern.gram` as a Dask array of square blocks.

    Of a square matrix, only the blocks on and above the diagonal are computed. With
    `weights="idf"`, each task also counts the features of all columns.

    Parameters
    ----------
    X
        Trees at hand; or paths, a Dask bag, series or data frame, or delayed lists of trees, which
        the workers read.
    Y
        The trees of the columns. The default is `X`.
    block_size
        How many trees a task takes for each side.
    dtype
        float64, the default, or float32.
    distance
        Give the distance `K(x,x) + K(y,y) - 2 K(x,y)`. With the "clades" kernel, that is the
        Robinson-Foulds distance.
    n_jobs
        The number of threads of each task.
    **options
        The kernel, and how to read the trees: see `KernelOptions` and `ReadOptions`.
    """
    keywords: dict[str, Any] = dict(options)
    rows, columns, training = _sides(X, None if Y is X else Y, block_size, keywords)
    is_square = rows is columns
    is_mirrored = is_square and _native.Kernel(keywords).is_symmetric()
    prepare = delayed(partial(_prepare, n_jobs=n_jobs, **keywords))
    # Rows may have been read with edits that the columns lack.
    indexes = [
        prepare(block, training, None if is_square else rows.stored[0]) for block in columns.stored
    ]
    entries: dict[str, Any] = {"dtype": np.dtype(dtype), "distance": distance}
    name = "treekern-gram-" + tokenize([each.key for each in indexes + rows.stored], entries)
    layer: dict[Any, Any] = {}
    for j, index in enumerate(indexes):
        for i, block in enumerate(rows.stored):
            if is_mirrored and i > j:
                layer[name, i, j] = (np.transpose, (name, j, i))
            else:
                others = None if is_square and i == j else block.key
                layer[name, i, j] = (partial(_block, **entries), index.key, others)
    graph = HighLevelGraph.from_collections(name, layer, dependencies=indexes + rows.stored)
    chunks = tuple(rows.sizes), tuple(columns.sizes)
    return dask.array.Array(graph, name, chunks, meta=np.empty((0, 0), dtype))


def pairs(
    X: Any,
    Y: Any = None,
    *,
    block_size: int = 250_000,
    min: float = 0.8,
    measure: str | None = None,
    frame: bool = False,
    n_jobs: int | None = 1,
    **options: Unpack[KernelAndReadOptions],
) -> Any:
    """The near-duplicates of `treekern.pairs`, as a delayed list.

    With `weights="idf"`, each task also counts the features of all of `Y`, or of `X`.

    Parameters
    ----------
    X
        Trees at hand; or paths, a Dask bag, series or data frame, or delayed lists of trees, which
        the workers read.
    Y
        If given, the trees of `X` are paired with these, and not with each other.
    block_size
        How many trees a task takes for each side. Make it as large as a worker's memory allows.
    min
        The least score of two near-duplicates, from 0 to 1.
    measure
        "cosine", the default, is the normalized kernel. "containment" is the share of the smaller
        tree that the larger has too, and needs `counts="presence"`.
    frame
        Give a Dask data frame that stays on the workers. Its columns are `first`, `second`,
        `score`, `first_id` and `second_id`, and its rows are in no order.
    n_jobs
        The number of threads of each task.
    **options
        The kernel, and how to read the trees: see `KernelOptions` and `ReadOptions`.
    """
    keywords: dict[str, Any] = dict(options)
    rows, columns, training = _sides(X, Y, block_size, keywords)
    blocks = list(_joined(Join(min, measure, n_jobs, keywords).pairs, rows, columns, training))
    if frame:
        return _frame([delayed(_dask_joins.frame_of_pairs)(*each) for each in blocks], PAIR_COLUMNS)
    return delayed(_dask_joins.PairList)(*(found for found, *_ in blocks))


def groups(
    X: Any,
    *,
    block_size: int = 250_000,
    min: float = 0.8,
    measure: str | None = None,
    n_jobs: int | None = 1,
    **options: Unpack[KernelAndReadOptions],
) -> Delayed:
    """The groups of `treekern.groups`, as a delayed list.

    Parameters
    ----------
    X
        Trees at hand; or paths, a Dask bag, series or data frame, or delayed lists of trees, which
        the workers read.
    block_size
        How many trees a task takes for each side. Make it as large as a worker's memory allows.
    min
        The least score of two near-duplicates, from 0 to 1.
    measure
        "cosine", the default, is the normalized kernel. "containment" is the share of the smaller
        tree that the larger has too, and needs `counts="presence"`.
    n_jobs
        The number of threads of each task.
    **options
        The kernel, and how to read the trees: see `KernelOptions` and `ReadOptions`.
    """
    keepers, _ = _keepers(X, block_size, Join(min, measure, n_jobs, dict(options)))
    return cast("Delayed", delayed(_dask_joins.groups_of)(keepers))


def dedupe(
    X: Any,
    *,
    block_size: int = 250_000,
    min: float = 0.8,
    measure: str | None = None,
    frame: bool = False,
    n_jobs: int | None = 1,
    **options: Unpack[KernelAndReadOptions],
) -> Any:
    """The indices of the trees that `treekern.dedupe` keeps, as a delayed list.

    Parameters
    ----------
    X
        Trees at hand; or paths, a Dask bag, series or data frame, or delayed lists of trees, which
        the workers read.
    block_size
        How many trees a task takes for each side. Make it as large as a worker's memory allows.
    min
        The least score of two near-duplicates, from 0 to 1.
    measure
        "cosine", the default, is the normalized kernel. "containment" is the share of the smaller
        tree that the larger has too, and needs `counts="presence"`.
    frame
        Give a Dask data frame with a row for each tree: its `index`, its `id`, its `group` (the
        index of the tree that is kept for it), and whether it is `kept`.
    n_jobs
        The number of threads of each task.
    **options
        The kernel, and how to read the trees: see `KernelOptions` and `ReadOptions`.
    """
    keepers, blocks = _keepers(X, block_size, Join(min, measure, n_jobs, dict(options)))
    if not frame:
        return delayed(_dask_joins.kept_of)(keepers)
    both = zip(blocks.stored, blocks.firsts, strict=True)
    return _frame(
        [delayed(_dask_joins.frame_of_rows)(keepers, *each) for each in both], ROW_COLUMNS
    )


def automaton(
    paths: Iterable[Path],
    *,
    files_per_part: int = 1,
    unordered: bool = False,
    n_jobs: int | None = 1,
    **options: Unpack[ReadOptions],
) -> Delayed:
    """The `Automaton` of many files, built in parts that are joined by the paper's union.

    Parameters
    ----------
    paths
        The files. Every worker must be able to read them.
    files_per_part
        How many files one task reads.
    unordered
        Ignore the order of siblings.
    n_jobs
        The number of threads of each task.
    **options
        How to read the trees: see `ReadOptions`.
    """
    if isinstance(paths, str):
        raise TypeError("paths must be a collection of paths, not one")
    files = list(paths)
    if not files or files_per_part < 1:
        raise ValueError("there must be one path or more, and files_per_part must be 1 or more")
    load = delayed(partial(Automaton.load, unordered=unordered, n_jobs=n_jobs, **options))
    starts = range(0, len(files), files_per_part)
    parts = [load(*files[start : start + files_per_part]) for start in starts]
    while len(parts) > 1:
        joined = [first + second for first, second in zip(parts[::2], parts[1::2], strict=False)]
        parts = joined + parts[2 * len(joined) :]
    return cast("Delayed", parts[0])


def _sides(
    X: Any, Y: Any, block_size: int, options: dict[str, Any]
) -> tuple[Blocks, Blocks, Delayed | None]:
    """The rows, the columns and the training trees. Of `options`, only the kernel's are left."""
    if "discriminance" in f"{options.get('weights')} {options.get('terms')}":
        raise ValueError("weights are learned from all trees at once, which blocks cannot do")
    reading = {
        name: options.pop(name) for name in list(options) if name not in _native.KERNEL_OPTIONS
    }
    learns_weights = _native.Kernel(options).learns_weights()
    if isinstance(X, Trees) and isinstance(Y, Trees):
        X, Y = map(Trees._wrap, X._corpus.alike(Y._corpus))
    rows = blocks_of(X, block_size, options, reading)
    columns = rows if Y is None else blocks_of(Y, block_size, options, reading)
    return rows, columns, columns.joined() if learns_weights else None


def _joined(
    join: Callable[..., Any], rows: Blocks, columns: Blocks, training: Delayed | None
) -> Iterator[tuple[Delayed, Delayed, Delayed, tuple[int, int]]]:
    """For each two blocks: what `join` gives, the blocks, and the places of their first trees."""
    for y, first_column in zip(columns.stored, columns.firsts, strict=True):
        for x, first_row in zip(rows.stored, rows.firsts, strict=True):
            if rows is not columns or first_row <= first_column:
                firsts = first_row, first_column
                is_diagonal = rows is columns and first_row == first_column
                yield delayed(join)(x, None if is_diagonal else y, training, firsts), x, y, firsts


def _keepers(X: Any, block_size: int, join: Join) -> tuple[Delayed, Blocks]:
    blocks, _, training = _sides(X, None, block_size, join.options)
    links = [found for found, *_ in _joined(join.links, blocks, blocks, training)]
    return delayed(_dask_joins.keepers_of)(sum(blocks.sizes), *links), blocks


def _frame(partitions: list[Delayed], columns: dict[str, str]) -> Any:
    import dask.dataframe

    return dask.dataframe.from_delayed(partitions, meta=columns)


def _prepare(stored: bytes, training: bytes | None, rows: bytes | None, **options: Any) -> Index:
    def columns_of(stored: bytes) -> Trees:
        corpus = restore(stored)._corpus
        return Trees._wrap(corpus if rows is None else corpus.viewed_like(restore(rows)._corpus))

    if training is not None:
        options["_training"] = columns_of(training)
    return Index(columns_of(stored), **options)


def _block(index: Index, rows: bytes | None, **entries: Any) -> NDArray[Any]:
    return index.gram(None if rows is None else restore(rows), **entries)
