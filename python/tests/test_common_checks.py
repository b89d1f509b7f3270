"""scikit-learn's own checks of an estimator.

They feed matrices of numbers, so each estimator gets a front that spells every row as a tree.
"""

import numpy as np
import pytest
from sklearn.utils.estimator_checks import parametrize_with_checks
from sklearn.utils.validation import check_is_fitted, validate_data

import treekern

pytestmark = pytest.mark.filterwarnings("ignore::treekern.TreekernWarning")


def as_trees(estimator, X, reset):
    """A leaf for each value, at several precisions, so that near rows share subtrees."""
    if isinstance(X, treekern.Trees):
        return X
    if not reset:
        check_is_fitted(estimator)
    rows = validate_data(estimator, X, reset=reset, dtype=np.float64)
    steps = [2.0**power for power in range(-3, 3)]
    return treekern.Trees(
        ("row", *(f"{at}/{step}/{value // step}" for at, value in enumerate(row) for step in steps))
        for row in rows
    )


class OnRows:
    def __sklearn_tags__(self):
        tags = super().__sklearn_tags__()
        tags.input_tags.one_d_array, tags.input_tags.two_d_array = False, True
        tags.input_tags.string = False
        return tags


class ModelOnRows(OnRows):
    def _examples(self, X, *, is_new=False, has_y=True):
        return as_trees(self, X, reset=is_new or not hasattr(self, "_model"))


class TransformerOnRows(OnRows):
    def fit(self, X, y=None):
        return super().fit(as_trees(self, X, reset=True), y)

    def fit_transform(self, X, y=None):
        return super().fit_transform(as_trees(self, X, reset=True), y)

    def transform(self, X):
        return super().transform(as_trees(self, X, reset=False))


class Classifier(ModelOnRows, treekern.TreeClassifier):
    pass


class Regressor(ModelOnRows, treekern.TreeRegressor):
    pass


class Kernel(TransformerOnRows, treekern.TreeKernel):
    pass


class Vectorizer(TransformerOnRows, treekern.SubtreeVectorizer):
    pass


class Nystroem(TransformerOnRows, treekern.TreeNystroem):
    pass


def expected_failures(_):
    reason = "the solver stops at a tolerance, as that of scikit-learn's own SVC does"
    return {"check_sample_weight_equivalence_on_dense_data": reason}


@parametrize_with_checks(
    [Classifier(), Regressor(), Kernel(), Vectorizer(), Nystroem(n_components=5)],
    expected_failed_checks=expected_failures,
)
def test_a_common_check(estimator, check):
    check(estimator)
