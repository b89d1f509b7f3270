"""How much of a kernel is kept by vectors that approximate it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

NEIGHBORS = 10
# Distances that differ by less than this share of a tree's own kernel are equal but for rounding.
TIE = 1e-9


def share_of_kernel(exact: NDArray[Any], vectors: NDArray[Any], rated: NDArray[np.bool_]) -> float:
    """The mean share of `K(x, x)` that the vector of a `rated` tree has as its squared length."""
    own, kept = exact.diagonal()[rated], np.square(vectors[rated]).sum(axis=1)
    shares = np.divide(kept, own, out=np.ones(len(own)), where=own > 0)
    return float(np.minimum(shares, 1).mean())


def share_of_neighbors(
    exact: NDArray[Any], vectors: NDArray[Any], rated: NDArray[np.bool_]
) -> float:
    """The share of the `rated` trees' nearest trees that have their nearest vectors too.

    A tree that shares nothing with another is not its neighbor. Of equally near trees, any will do.
    """
    # Among few trees, ten would be right by chance.
    count = max(1, min(NEIGHBORS, len(exact) // NEIGHBORS))
    true, approximate = (_distances(gram)[rated] for gram in (exact, vectors @ vectors.T))
    farthest = np.sort(true, axis=1)[:, count - 1] + TIE * exact.diagonal()[rated]
    is_neighbor = (true <= farthest[:, np.newaxis]) & (exact[rated] > 0)
    nearest = np.argsort(approximate, axis=1, kind="stable")[:, :count]
    found = np.take_along_axis(is_neighbor, nearest, axis=1).sum()
    return float(found / max(1, np.minimum(is_neighbor.sum(axis=1), count).sum()))


def _distances(gram: NDArray[Any]) -> NDArray[Any]:
    """The squared distances, where no tree is near itself."""
    own = gram.diagonal()
    distances: NDArray[Any] = (own[:, np.newaxis] - gram) + (own - gram)
    np.fill_diagonal(distances, np.inf)
    return distances
