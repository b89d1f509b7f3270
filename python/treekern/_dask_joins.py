"""The tasks of a distributed join. Their results are arrays, which travel faster than objects.

Results are passed one by one, since within a list Dask loses its hold on persisted parts.
"""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from . import _native, _pairs
from ._dask_blocks import restore
from ._jobs import job

Places: TypeAlias = NDArray[np.int64]

PAIR = np.dtype([("first", np.int64), ("second", np.int64), ("score", np.float64)])


@dataclass(frozen=True)
class Join:
    """How two blocks are joined. `y` is None for a block with itself."""

    min: float
    measure: str | None
    n_jobs: int | None
    options: dict[str, Any]

    def pairs(
        self, x: bytes, y: bytes | None, training: bytes | None, firsts: tuple[int, int]
    ) -> NDArray[Any]:
        found = np.array(self._prepared(x, y, training)[0].block(job(self.n_jobs)), dtype=PAIR)
        found["first"] += firsts[0]
        found["second"] += firsts[1]
        return found

    def links(
        self, x: bytes, y: bytes | None, training: bytes | None, firsts: tuple[int, int]
    ) -> Places:
        """Rows of two trees that are in one group. They connect what all the pairs would."""
        prepared, rows = self._prepared(x, y, training)
        groups = prepared.groups_of_block(job(self.n_jobs))
        links = [(group[0], later) for group in groups for later in group[1:]]
        own = np.array(links, dtype=np.int64).reshape(-1, 2)
        return np.where(own < rows, own + firsts[0], own - rows + firsts[1])

    def _prepared(
        self, x: bytes, y: bytes | None, training: bytes | None
    ) -> tuple[_native.Pairs, int]:
        rows, columns = restore(x), None if y is None else restore(y)
        options = {**self.options, "_training": None if training is None else restore(training)}
        running = job(self.n_jobs)
        return _pairs.prepared(rows, columns, self.min, self.measure, running, options), len(rows)


class PairList(list[_pairs.Pair]):
    """A list of pairs that is pickled as one array, and comes back as a plain list."""

    def __init__(self, *blocks: NDArray[Any]) -> None:
        found = np.concatenate(blocks)
        super().__init__(_as_pairs(found[np.lexsort((found["second"], found["first"]))]))

    def __reduce__(self) -> tuple[Any, ...]:
        rows = [(pair.first, pair.second, pair.score) for pair in self]
        return _as_pairs, (np.array(rows, dtype=PAIR),)

    def __sizeof__(self) -> int:
        return 128 * len(self)


def _as_pairs(found: NDArray[Any]) -> list[_pairs.Pair]:
    return _pairs.as_pairs(found.tolist())


def keepers_of(trees: int, *links: Places) -> Places:
    """For each tree, the first tree of its group."""
    first, second = np.concatenate(links).T
    graph = coo_matrix((np.ones(len(first), dtype=bool), (first, second)), shape=(trees, trees))
    _, group = connected_components(graph, directed=False)
    # A single block has been checked already.
    if len(links) > 1:
        _native.check_largest_group(int(np.bincount(group).max()), trees)
    return np.array(np.unique(group, return_index=True)[1][group], dtype=np.int64)


def groups_of(keepers: Places) -> list[list[int]]:
    grouped = np.flatnonzero(np.bincount(keepers)[keepers] > 1)
    groups: dict[int, list[int]] = {}
    for tree, keeper in zip(grouped.tolist(), keepers[grouped].tolist(), strict=True):
        groups.setdefault(keeper, []).append(tree)
    return list(groups.values())


def kept_of(keepers: Places) -> list[int]:
    return np.flatnonzero(keepers == np.arange(len(keepers))).tolist()


def frame_of_pairs(found: NDArray[Any], x: bytes, y: bytes, firsts: tuple[int, int]) -> Any:
    import pandas as pd

    frame = pd.DataFrame(found)
    for side, block, first in zip(("first", "second"), (x, y), firsts, strict=True):
        ids = restore(block).ids if len(found) else ()
        frame[f"{side}_id"] = pd.array([ids[place - first] for place in found[side]], "string")
    return frame


def frame_of_rows(keepers: Places, block: bytes, first: int) -> Any:
    import pandas as pd

    ids = pd.array(list(restore(block).ids), "string")
    index, group = np.arange(first, first + len(ids)), keepers[first : first + len(ids)]
    return pd.DataFrame({"index": index, "id": ids, "group": group, "kept": group == index})
