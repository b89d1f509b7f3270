"""Matrices whose rows are sets of trees, such as documents."""

from collections.abc import Mapping, Sequence, ValuesView
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._jobs import Job
from ._trees import Trees


def are_sets(X: object) -> bool:
    """Whether `X` is a list or a dict of `Trees`."""
    if not isinstance(X, (list, tuple, Mapping, ValuesView)):
        return False
    sets = X.values() if isinstance(X, Mapping) else X
    return len(X) > 0 and all(isinstance(each, Trees) for each in sets)


def listed(sets: Any) -> list[Trees]:
    return list(sets.values() if isinstance(sets, Mapping) else sets)


def gram_of_sets(
    X: Any, Y: Any, match: str | None, options: dict[str, Any], running: Job
) -> NDArray[np.float64]:
    if not are_sets(X) or not (Y is None or are_sets(Y)):
        raise TypeError("a matrix of sets needs a list of Trees on each side")
    columns = None if Y is None or Y is X else _as_sets(listed(Y))
    entries = _as_sets(listed(X)).gram(columns, _native.Kernel(options), match or "mean", running)
    return entries.reshape(len(X), -1)


def _as_sets(X: Sequence[Trees]) -> _native.Sets:
    return _native.Sets([(str(place), trees._corpus) for place, trees in enumerate(X)])
