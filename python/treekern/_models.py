"""scikit-learn estimators over the native learners. They share model files with the command."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray
from sklearn.base import ClassifierMixin, RegressorMixin
from sklearn.utils.metaestimators import available_if
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted

from ._columns import is_frame, is_missing, plain
from ._estimator import with_inherited_parameters
from ._jobs import job
from ._model import TreeModel
from ._trees import Trees

# With many classes, the scores of all trees at once would not fit in memory.
SCORES_PER_BLOCK = 2**24


def _as_matrix(y: Any) -> Any:
    """`y` as an array, if it is a matrix of 0 and 1 in any form; else as it is."""
    if hasattr(y, "toarray"):
        return y.toarray()
    if getattr(y, "ndim", 1) == 2 or is_frame(y):
        return np.asarray(y)
    rows = list(plain(y))
    widths = {len(row) if isinstance(row, (list, tuple, np.ndarray)) else 0 for row in rows}
    is_rectangle = len(widths) == 1 and min(widths) > 1
    return np.array(rows) if is_rectangle and np.isin(np.array(rows), (0, 1)).all() else rows


def _label_sets(y: Any) -> list[list[str]]:
    """The labels in rows of 0 and 1, in lists, or in texts with spaces or commas between."""
    y = _as_matrix(y)
    if getattr(y, "ndim", 1) == 2:
        return [[str(label) for label in np.flatnonzero(row)] for row in y]
    filled = (() if is_missing(each) else each for each in y)
    sets = (each.replace(",", " ").split() if isinstance(each, str) else each for each in filled)
    found = [[str(label) for label in labels] for labels in sets]
    if any({" ", ","} & set(label) for labels in found for label in labels):
        raise ValueError("with multilabel, a label must have no space and no comma")
    return found


@with_inherited_parameters
@dataclass(repr=False, eq=False, kw_only=True)
class TreeClassifier(ClassifierMixin, TreeModel):
    """A support vector machine on a tree kernel, which learns each class against the rest.

    Parameters
    ----------
    balanced
        Make rare classes count as much as common ones.
    class_weight
        A factor on the cost of an error for each class, or "balanced".
    multilabel
        An example may have several labels. `y` is then a list of labels for each, or an array of 0
        and 1. `predict` gives such an array, with a column for each of `classes_`.
    probability
        Also learn probabilities, for `predict_proba`. `predict` then gives the most probable class.
    """

    balanced: bool = False
    class_weight: Mapping[Any, float] | str | None = None
    multilabel: bool = False
    probability: bool = False

    def fit(self, X: Iterable[Any], y: Any = None, sample_weight: Any = None) -> "TreeClassifier":
        """Train on `X`.

        Parameters
        ----------
        X
            The examples: a `Trees`, any collection that `Trees` takes, or documents (see `per`).
        y
            The class of each tree. The default is the classes that the `Trees` have.
        sample_weight
            For each example, a factor on the cost of an error.
        """
        if self.multilabel:
            return self._fit_labels(X, y, sample_weight)
        trees, targets = self._with_targets(X, y, is_new=True)
        check_classification_targets(targets)
        self._learn(X, trees, sample_weight, is_partial=False)
        self.classes_ = np.unique(targets)
        return self

    def _fit_labels(self, X: Any, y: Any, sample_weight: Any) -> "TreeClassifier":
        trees = self._examples(X, is_new=True, has_y=y is not None)
        if y is not None:
            y = _as_matrix(y)
            trees = Trees(trees, map(" ".join, _label_sets(y)))
        self._learn(X, trees, sample_weight, is_partial=False)
        is_array = getattr(y, "ndim", 1) == 2
        self.classes_ = np.arange(y.shape[1]) if is_array else np.unique(self._model.classes())
        return self

    def partial_fit(
        self, X: Iterable[Any], y: Any = None, classes: Any = None, sample_weight: Any = None
    ) -> "TreeClassifier":
        """Go on learning in one averaged passive-aggressive pass. New classes may come later.

        Parameters
        ----------
        X
            The examples: a `Trees`, any collection that `Trees` takes, or documents (see `per`).
        y
            The class of each tree. The default is the classes that the `Trees` have.
        classes
            All classes, if you know some that `y` does not have yet.
        sample_weight
            For each example, a factor on the cost of an error.
        """
        trees, targets = self._with_targets(X, y)
        check_classification_targets(targets)
        known = [getattr(self, "classes_", None), targets, classes]
        self._learn(
            X, trees, sample_weight, is_partial=True, classes=() if classes is None else classes
        )
        self.classes_ = np.unique(np.concatenate([each for each in known if each is not None]))
        return self

    def decision_function(self, X: Iterable[Any]) -> NDArray[np.float64]:
        """A score for each class; with two classes, one that is positive for the second.

        Parameters
        ----------
        X
            The examples: a `Trees`, any collection that `Trees` takes, or documents (see `per`).
        """
        scores = self._scores(X, self._class_names())
        is_binary = len(self.classes_) == 2 and not self.multilabel
        return (scores[:, 1] - scores[:, 0]) / 2 if is_binary else scores

    @available_if(lambda self: self.probability)  # type: ignore[untyped-decorator]
    def predict_proba(self, X: Iterable[Any]) -> NDArray[np.float64]:
        """A calibrated probability for each class. It needs `probability=True`.

        Parameters
        ----------
        X
            The examples: a `Trees`, any collection that `Trees` takes, or documents (see `per`).
        """
        return self._scores(X, self._class_names(), as_probabilities=True)

    def predict(self, X: Iterable[Any]) -> NDArray[Any]:
        """The class of each tree.

        Parameters
        ----------
        X
            The examples: a `Trees`, any collection that `Trees` takes, or documents (see `per`).
        """
        check_is_fitted(self)
        return self._predict(self._examples(X))

    def _predict(self, trees: Trees) -> NDArray[Any]:
        classes = self._class_names()
        if self.multilabel:
            return (self._scores_of(trees, classes) > 0).astype(int)
        step = max(1, SCORES_PER_BLOCK // len(classes))
        blocks = (trees[start : start + step] for start in range(0, len(trees) or 1, step))
        best = [self._scores_of(block, classes).argmax(axis=1) for block in blocks]
        return np.asarray(self.classes_[np.concatenate(best)])

    def score(self, X: Iterable[Any], y: Any = None, sample_weight: Any = None) -> float:
        """The share of trees that get their class, or all their labels and no other.

        Parameters
        ----------
        X
            The examples: a `Trees`, any collection that `Trees` takes, or documents (see `per`).
        y
            The class of each tree. The default is the classes that the `Trees` have.
        sample_weight
            How much each example counts.
        """
        if self.multilabel:
            trees, names = self._examples(X), np.array(self._class_names())
            expected = _label_sets(trees.classes if y is None else y)
            both = zip(self._predict(trees), expected, strict=True)
            are_right = [set(names[row > 0]) == set(labels) for row, labels in both]
            return float(np.average(are_right, weights=sample_weight))
        trees, targets = self._with_targets(X, y)
        predicted = self._predict(trees)
        if predicted.dtype.kind == "U" or targets.dtype.kind == "U":
            # A loaded model's classes are text.
            predicted, targets = predicted.astype(str), targets.astype(str)
        return float(np.average(predicted == targets, weights=sample_weight))

    def explain(self, *, k: int = 20) -> dict[Any, list[tuple[str, float]]]:
        """For each class, the subtrees that speak most for it, with their weights.

        Parameters
        ----------
        k
            How many subtrees to list for each class.
        """
        check_is_fitted(self)
        heaviest = self._model.heaviest_subtrees(k, job(self.n_jobs))
        by_name = dict(zip(self._model.classes(), heaviest, strict=True))
        return {each: by_name.get(str(each), []) for each in self.classes_.tolist()}

    @property
    def accuracy_so_far_(self) -> float | None:
        """After online learning, the share of trees that it had right before it learned them."""
        return self._model.accuracy_so_far()

    @property
    def dual_coef_(self) -> NDArray[np.float64]:
        """For each class that has been seen, a coefficient for each of `support_trees_`."""
        seen = self._model.classes()
        order = [seen.index(str(each)) for each in self.classes_ if str(each) in seen]
        return self._model.coefficients().reshape(-1, len(seen)).T[order]

    def _class_names(self) -> list[str]:
        check_is_fitted(self)
        return [str(each) for each in self.classes_]


@with_inherited_parameters
@dataclass(repr=False, eq=False, kw_only=True)
class TreeRegressor(RegressorMixin, TreeModel):
    """Support vector regression on a tree kernel.

    Parameters
    ----------
    epsilon
        An error below this costs nothing.
    target
        Which of a KeLP example's `name:value` targets to learn.
    """

    epsilon: float = 0.1
    target: str | None = None
    _task: ClassVar[str | None] = "regression"

    def fit(self, X: Iterable[Any], y: Any = None, sample_weight: Any = None) -> "TreeRegressor":
        """Train on `X`.

        Parameters
        ----------
        X
            The examples: a `Trees`, any collection that `Trees` takes, or documents (see `per`).
        y
            The number to predict for each tree. The default is the classes that the `Trees` have.
        sample_weight
            For each example, a factor on the cost of an error.
        """
        self._learn(X, self._with_targets(X, y, is_new=True)[0], sample_weight, is_partial=False)
        return self

    def partial_fit(
        self, X: Iterable[Any], y: Any = None, sample_weight: Any = None
    ) -> "TreeRegressor":
        """Go on learning in one averaged passive-aggressive pass.

        Parameters
        ----------
        X
            The examples: a `Trees`, any collection that `Trees` takes, or documents (see `per`).
        y
            The number to predict for each tree. The default is the classes that the `Trees` have.
        sample_weight
            For each example, a factor on the cost of an error.
        """
        self._learn(X, self._with_targets(X, y)[0], sample_weight, is_partial=True)
        return self

    def predict(self, X: Iterable[Any]) -> NDArray[np.float64]:
        """The predicted number for each tree.

        Parameters
        ----------
        X
            The examples: a `Trees`, any collection that `Trees` takes, or documents (see `per`).
        """
        return self._scores(X, [])[:, 0]

    @property
    def rmse_so_far_(self) -> float | None:
        """After online learning, the RMSE of its answers for trees before it learned them."""
        return self._model.rmse_so_far()


@with_inherited_parameters
@dataclass(repr=False, eq=False, kw_only=True)
class TreeRanker(TreeModel):
    """Learns to order each group of examples, such as the answers to one question.

    Parameters
    ----------
    target
        Which of a KeLP example's `name:value` targets to learn.
    """

    target: str | None = None
    _task: ClassVar[str | None] = "rank"

    def fit(
        self, X: Iterable[Any], y: Any = None, groups: Any = None, sample_weight: Any = None
    ) -> "TreeRanker":
        """Train on `X`.

        Parameters
        ----------
        X
            The examples: a `Trees`, any collection that `Trees` takes, or documents (see `per`).
        y
            A number for each example; the higher goes first. The default is the classes that the
            `Trees` have.
        groups
            The group of each example. The default is the groups that the `Trees` have, which stay
            with them through cross-validation.
        sample_weight
            For each example, a factor on the cost of an error.
        """
        trees = Trees(self._with_targets(X, y, is_new=True)[0], groups=groups)
        self._learn(X, trees, sample_weight, is_partial=False)
        return self

    def predict(self, X: Iterable[Any]) -> NDArray[np.float64]:
        """A score for each example; within a group, the higher goes first.

        Parameters
        ----------
        X
            The examples: a `Trees`, any collection that `Trees` takes, or documents (see `per`).
        """
        return self._scores(X, [])[:, 0]

    def score(self, X: Iterable[Any], y: Any = None, groups: Any = None) -> float:
        """The mean average precision. An example is right if its `y` is above 0.

        Parameters
        ----------
        X
            The examples: a `Trees`, any collection that `Trees` takes, or documents (see `per`).
        y
            A number for each example; the higher goes first. The default is the classes that the
            `Trees` have.
        groups
            The group of each example. The default is the groups that the `Trees` have, which stay
            with them through cross-validation.
        """
        check_is_fitted(self)
        trees = Trees(self._with_targets(X, y)[0], groups=groups)
        mean = self._model.mean_average_precision(trees._corpus, job(self.n_jobs))
        if mean is None:
            raise ValueError("a ranking is rated by groups and numbers; give groups, and y")
        return mean
