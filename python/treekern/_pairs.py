"""Near-duplicates."""

import sys
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, overload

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
    top: int | None = None,
    measure: str | None = None,
    n_jobs: int | None = None,
    progress: Progress = False,
    **options: Any,
) -> list[Pair]:
    """Each two trees of `X`, or one of `X` and one of `Y`, that score `min` or more.

    The score is the normalized kernel, with the `options` of `gram`, or the `measure` of `search`.
    The pairs come in order. With `top`, only so many come, from the best down; 0 sorts them all.
    """
    if top is not None and top < 0:
        raise ValueError(f"top must not be negative, and is {top}")
    count = sys.maxsize if top == 0 else top
    with watched(n_jobs, progress) as running:
        return as_pairs(prepared(X, Y, min, measure, running, options).pairs(count, running))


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
        return prepared(X, None, min, measure, running, options).groups(running)


@overload
def dedupe(
    X: Iterable[Any],
    *,
    min: float = ...,
    measure: str | None = ...,
    indices: Literal[False] = ...,
    n_jobs: int | None = ...,
    progress: Progress = ...,
    **options: Any,
) -> Trees: ...
@overload
def dedupe(
    X: Iterable[Any],
    *,
    min: float = ...,
    measure: str | None = ...,
    indices: Literal[True],
    n_jobs: int | None = ...,
    progress: Progress = ...,
    **options: Any,
) -> list[int]: ...
def dedupe(
    X: Iterable[Any],
    *,
    min: float = 0.8,
    measure: str | None = None,
    indices: bool = False,
    n_jobs: int | None = None,
    progress: Progress = False,
    **options: Any,
) -> Trees | list[int]:
    """`X` with only the first tree of each of its `groups`, whose arguments these are.

    With `indices`, it gives the places of those trees, by which you can keep your own records.
    """
    kernel = _native.Kernel(options)
    corpus = as_trees(X, kernel.parts(), kernel)._corpus
    with watched(n_jobs, progress) as running:
        kept = kernel.dedupe(corpus, measure, min, running)
    return kept if indices else Trees._wrap(corpus.select(kept))


def as_pairs(found: Iterable[tuple[int, int, float]]) -> list[Pair]:
    return [Pair(first=first, second=second, score=score) for first, second, score in found]


def prepared(
    X: Iterable[Any],
    Y: Iterable[Any] | None,
    min: float,
    measure: str | None,
    running: Job,
    options: dict[str, Any],
) -> _native.Pairs:
    # Where these trees are a part of a corpus, weights are learned from all of it.
    training: Trees | None = options.pop("_training", None)
    kernel = _native.Kernel(options)
    x, y = as_trees(X, kernel.parts(), kernel)._corpus, None
    if Y is not None:
        x, y = x.alike(as_trees(Y, kernel.parts(), kernel)._corpus)
    learned_from = training._corpus if training else x if y is None else y
    return _native.Pairs(options, (x, y, learned_from), measure, min, running)
