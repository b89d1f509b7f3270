"""What a search finds for many queries, as arrays and as a sparse graph."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._hits import Wanted, find
from ._jobs import Job
from ._notices import warn
from ._trees import Trees

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix

NO_TREE = -1


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Neighbors:
    """The nearest trees of many queries. Each array has a row for each query, with the best first.

    Where too few trees share anything with a query, the earliest of the others fill its row, with
    the score 0. With `min` or `within`, a short row ends instead in the index -1, the score 0 and
    the distance `inf`.

    Attributes
    ----------
    indices
        The places of the trees in the corpus.
    scores
        Their kernels with the query, or with `measure="edit"` their edit similarities.
    distances
        `1 - score`, or the edit distances. A raw kernel and one with `terms` have None.
    n_trees
        The number of trees that were searched.
    """

    indices: NDArray[np.int64]
    scores: NDArray[np.float64]
    distances: NDArray[np.float64] | None
    n_trees: int

    def graph(self) -> "csr_matrix":
        """The distances as a sparse queries x trees matrix, for `metric="precomputed"`.

        As in scikit-learn's `KNeighborsTransformer`, each row is sorted by distance, and a distance
        of 0 is stored.
        """
        # Importing SciPy takes longer than most searches.
        from scipy.sparse import csr_matrix

        if self.distances is None:
            raise ValueError(
                "these scores are not from 0 to 1, so they give no distances; "
                "search with normalize=True and without terms"
            )
        is_tree = self.indices != NO_TREE
        starts = np.concatenate([[0], np.cumsum(is_tree.sum(axis=1))])
        entries = self.distances[is_tree], self.indices[is_tree], starts
        return csr_matrix(entries, shape=(len(self.indices), self.n_trees))

    def __repr__(self) -> str:
        queries, each = self.indices.shape
        return f"<{each} neighbors of {queries} queries among {self.n_trees} trees>"


def neighbors_in(
    searcher: _native.Searcher, queries: Trees, wanted: Wanted, is_normalized: bool, running: Job
) -> Neighbors:
    """`is_normalized` says whether the searcher's kernel of a tree with itself is 1."""
    found = find(searcher, queries, wanted, running)
    counts = np.array(found.counts, dtype=np.int64)
    if wanted.edit is None and len(counts) > 1 and (without := int((counts == 0).sum())):
        warn(f"no tree was found for {without} of the {len(counts)} queries", "other")
    has_threshold = wanted.min is not None or wanted.within is not None
    if wanted.count is not None:
        width = min(wanted.count, len(searcher))
    else:
        width = int(counts.max(initial=0)) if has_threshold else len(searcher)

    is_hit = np.arange(width) < counts[:, np.newaxis]
    indices, scores = np.full(is_hit.shape, NO_TREE, dtype=np.int64), np.zeros(is_hit.shape)
    indices[is_hit], scores[is_hit] = found.indices, found.scores
    if not has_threshold:
        # scikit-learn and UMAP need full rows.
        for query in np.flatnonzero(counts < width):
            row, count = indices[query], counts[query]
            row[count:] = np.setdiff1d(np.arange(width), row[:count])[: width - count]

    distances = None
    if wanted.edit is not None:
        distances = np.full(is_hit.shape, np.inf)
        distances[is_hit] = found.distances
    elif is_normalized:
        distances = np.where(indices == NO_TREE, np.inf, np.maximum(1 - scores, 0))
    return Neighbors(indices=indices, scores=scores, distances=distances, n_trees=len(searcher))
