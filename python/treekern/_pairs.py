"""Near-duplicates."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from . import _native
from ._jobs import Job, Progress, watched
from ._trees import Trees, as_trees


@dataclass(frozen=True, kw_only=True, slots=True)
class Pair:
    """Two trees by their places, and their kernel. Within one corpus, the first is the earlier."""

    first: int
    second: int
    score: float


def pairs(
    X: Iterable[Any],
    Y: Iterable[Any] | None = None,
    *,
    min: float = 0.8,
    measure: str | None = None,
    n_jobs: int | None = None,
    progress: Progress = False,
    **options: Any,
) -> list[Pair]:
    """Each two trees of `X`, or one of `X` and one of `Y`, that score `min` or more.

    The score is the normalized kernel, with the `options` of `gram`, or the `measure` of `search`.
    """
    with watched(n_jobs, progress) as running:
        return as_pairs(_prepared(X, Y, min, measure, running, options).pairs(running))


def groups(
    X: Iterable[Any],
    *,
    min: float = 0.8,
    measure: str | None = None,
    n_jobs: int | None = None,
    progress: Progress = False,
    **options: Any,
) -> list[list[int]]:
    """The places of the trees that `pairs` connects, group by group, each in order."""
    with watched(n_jobs, progress) as running:
        return _prepared(X, None, min, measure, running, options).groups(running)


def dedupe(X: Iterable[Any], **options: Any) -> Trees:
    """`X` with only the first tree of each of its `groups`, whose `options` these are."""
    trees = as_trees(X)
    dropped = {later for group in groups(trees, **options) for later in group[1:]}
    return Trees._wrap(trees._corpus.select([at for at in range(len(trees)) if at not in dropped]))


def as_pairs(found: Iterable[tuple[int, int, float]]) -> list[Pair]:
    return [Pair(first=first, second=second, score=score) for first, second, score in found]


def _prepared(
    X: Iterable[Any],
    Y: Iterable[Any] | None,
    min: float,
    measure: str | None,
    running: Job,
    options: dict[str, Any],
) -> _native.Pairs:
    # Where these trees are a part of a corpus, weights are learned from all of it.
    training: Trees | None = options.pop("_training", None)
    parts = _native.Kernel(options).parts()
    x, y = as_trees(X, parts)._corpus, None if Y is None else as_trees(Y, parts)._corpus
    if y is not None:
        x, y = x.viewed_like(y), y.viewed_like(x)
    learned_from = training._corpus if training else x if y is None else y
    return _native.Pairs(options, (x, y, learned_from), measure, min, running)
