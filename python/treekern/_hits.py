"""What a search finds, in memory or in a stored index."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._jobs import Job
from ._measure import repr_of_result, take_edit_distance
from ._trees import Tree, Trees


@dataclass(frozen=True, kw_only=True, slots=True)
class Hit:
    """A tree that a search found, with its place in the corpus, and any id and sentence.

    With `measure="edit"` it has a `distance`, and its score is the edit similarity.
    """

    index: int
    score: float
    tree: Tree
    id: str | None = None
    text: str | None = None
    distance: float | None = None

    def __repr__(self) -> str:
        return repr_of_result(self)


@dataclass(frozen=True)
class Wanted:
    """Which trees a search lists. If there is an `edit`, it takes the place of the `measure`."""

    # None is all.
    count: int | None
    min: float | None
    measure: str | None
    edit: _native.EditDistance | None
    within: float | None


def wanted_hits(
    count: int | None,
    min: float | None,
    measure: str | None,
    within: float | None,
    options: dict[str, Any],
) -> Wanted:
    """Removes from `options` those of the edit distance."""
    edit = take_edit_distance(options, measure, within, min=min)
    return Wanted(count, min, measure, edit, within)


def require_no_further(options: dict[str, Any]) -> None:
    for name in options:
        raise TypeError(f"unexpected keyword argument {name!r}")


def hit_count(top: int | None, k: int | None) -> int | None:
    """How many hits the two spellings ask for. None is all."""
    if top is not None and k != 10:
        raise TypeError("top and k are the same option; give only one")
    for name, count in ("top", top), ("k", k):
        if count is not None and count < 0:
            raise ValueError(f"{name} must not be negative, and is {count}")
    return k if top is None else top or None


class Found(NamedTuple):
    """The hits of all queries, one query after another."""

    # For each query.
    counts: list[int]
    indices: NDArray[np.int64]
    scores: NDArray[np.float64]
    # Empty unless the measure is the edit distance.
    distances: NDArray[np.float64]


def find(searcher: _native.Searcher, queries: Tree | Trees, wanted: Wanted, running: Job) -> Found:
    count = len(searcher) if wanted.count is None else wanted.count
    measure = wanted.measure if wanted.edit is None else None
    options = count, wanted.min, measure, wanted.edit, wanted.within
    return Found(*searcher.search(queries._corpus, options, running))


def hits_in(searcher: _native.Searcher, query: Tree, wanted: Wanted, running: Job) -> list[Hit]:
    found = find(searcher, query, wanted, running)
    indices, scores = found.indices.tolist(), found.scores.tolist()
    distances = found.distances.tolist() or [None] * len(indices)
    trees = Trees._wrap(searcher.select(indices, running))
    fields = zip(indices, scores, distances, trees, trees.ids, trees.texts, strict=True)
    return [
        Hit(index=index, score=score, tree=tree, id=id, text=text, distance=distance)
        for index, score, distance, tree, id, text in fields
    ]
