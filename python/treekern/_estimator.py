"""What the scikit-learn estimators share."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.utils import column_or_1d

from ._trees import Trees

KERNEL_OPTIONS = (
    "kernel",
    "decay",
    "decay_by",
    "leaf_weight",
    "mu",
    "max_children",
    "weights",
    "unordered",
    "normalize",
    "max_pairs",
)


class TreeEstimator(BaseEstimator):
    def _kernel_options(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in KERNEL_OPTIONS if hasattr(self, name)}

    def _training_trees(self, X: Iterable[Any], y: Any) -> Trees:
        """`X`, with `y` for its classes where the weights are learned from them."""
        is_learned = y is not None and self._kernel_options().get("weights") is not None
        trees = Trees(X, column_or_1d(np.asarray(y)) if is_learned else None)
        if not trees:
            raise ValueError("there are no trees to fit")
        return trees

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.one_d_array = True
        tags.input_tags.two_d_array = False
        tags.input_tags.string = True
        return tags
