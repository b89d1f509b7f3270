"""scikit-learn estimators over the native learners. They share model files with the command."""

import os
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from sklearn.base import ClassifierMixin, RegressorMixin, is_regressor
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import column_or_1d
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted

from . import _native
from ._estimator import AnyKernelEstimator
from ._jobs import job
from ._trees import Path, Trees, as_trees

Self = TypeVar("Self", bound="TreeModel")


@dataclass(repr=False, eq=False, kw_only=True)
class TreeModel(AnyKernelEstimator):
    normalize: bool = True
    C: float = 1.0
    online: bool = False
    cache_size: int = 1024
    max_passes: int = 1000
    _model: _native.Model = field(init=False)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_model")

    def save(self, path: Path) -> None:
        """Write the model file that `treekern predict` reads."""
        check_is_fitted(self)
        self._model.save(path)

    @classmethod
    def load(cls: type[Self], path: Path) -> Self:
        """Read a model file, from `save` or from `treekern train`. Its classes are text.

        It holds the kernel's options. Those of training, such as `C`, are the defaults again.
        """
        model = _native.Model(os.fsdecode(path))
        estimator = cls(**model.options())
        if is_regressor(estimator) == bool(model.classes()):
            other = "TreeClassifier" if model.classes() else "TreeRegressor"
            raise ValueError(f"{path} is a model for {other}")
        estimator._model = model
        if model.classes():
            estimator.classes_ = np.unique(model.classes())
        return estimator

    @property
    def support_trees_(self) -> Trees:
        """The training trees that the model is made of."""
        return Trees._wrap(self._model.support()[0])

    def _learn(self, trees: Trees, *, is_partial: bool) -> None:
        training = {name: getattr(self, name, None) for name in _native.TRAINING_OPTIONS}
        training["regression"] = is_regressor(self)
        training["online"] = is_partial or training["online"]
        running = job(self.n_jobs)
        if is_partial and hasattr(self, "_model"):
            self._model.update(trees._corpus, training, running)
            return
        kernel = _native.Kernel(self._kernel_options())
        self._model = _native.Model.train(kernel, trees._corpus, training, running)
        if not self._model.converged():
            advice = "the solver did not converge; try a smaller C, normalize, or more max_passes"
            warnings.warn(advice, ConvergenceWarning, stacklevel=3)

    def _scores(self, X: Iterable[Any], classes: list[str]) -> NDArray[np.float64]:
        scores = self._model.scores(as_trees(X)._corpus, classes, job(self.n_jobs))
        return scores.reshape(-1, len(classes) or 1)


def _with_targets(X: Iterable[Any], y: Any) -> tuple[Trees, NDArray[Any]]:
    trees = as_trees(X)
    if y is None and trees.classes is None:
        raise ValueError("the trees have no classes, so this requires y to be passed")
    targets = column_or_1d(np.asarray(trees.classes if y is None else y), warn=True)
    return Trees(trees, targets), targets


@dataclass(repr=False, eq=False, kw_only=True)
class TreeClassifier(ClassifierMixin, TreeModel):
    """A support vector machine on a tree kernel, one class against the rest.

    The options are those of `treekern train`. With no `y`, the classes are those of the trees.
    """

    balanced: bool = False

    def fit(self, X: Iterable[Any], y: Any = None) -> "TreeClassifier":
        trees, targets = _with_targets(X, y)
        check_classification_targets(targets)
        self._learn(trees, is_partial=False)
        self.classes_ = np.unique(targets)
        return self

    def partial_fit(self, X: Iterable[Any], y: Any = None, classes: Any = None) -> "TreeClassifier":
        """Go on learning in one passive-aggressive pass. New classes may come at any time."""
        trees, targets = _with_targets(X, y)
        check_classification_targets(targets)
        known = [getattr(self, "classes_", None), targets, classes]
        self._learn(trees, is_partial=True)
        self.classes_ = np.unique(np.concatenate([each for each in known if each is not None]))
        return self

    def decision_function(self, X: Iterable[Any]) -> NDArray[np.float64]:
        """A score for each class; with two classes, one that is positive for the second."""
        scores = self._class_scores(X)
        return (scores[:, 1] - scores[:, 0]) / 2 if len(self.classes_) == 2 else scores

    def predict(self, X: Iterable[Any]) -> NDArray[Any]:
        best = self._class_scores(X).argmax(axis=1)
        return np.asarray(self.classes_[best])

    def score(self, X: Iterable[Any], y: Any = None, sample_weight: Any = None) -> float:
        """The share of trees that get their class."""
        trees, targets = _with_targets(X, y)
        predicted = self.predict(trees)
        if predicted.dtype.kind == "U" or targets.dtype.kind == "U":
            # A loaded model's classes are text.
            predicted, targets = predicted.astype(str), targets.astype(str)
        return float(np.average(predicted == targets, weights=sample_weight))

    def explain(self, *, k: int = 20) -> dict[Any, list[tuple[str, float]]]:
        """For each class, the `k` subtrees that speak most for it, with their weights."""
        check_is_fitted(self)
        heaviest = self._model.heaviest_subtrees(k, job(self.n_jobs))
        by_name = dict(zip(self._model.classes(), heaviest, strict=True))
        return {each: by_name.get(str(each), []) for each in self.classes_.tolist()}

    @property
    def dual_coef_(self) -> NDArray[np.float64]:
        """For each class that has been seen, a coefficient for each of `support_trees_`."""
        seen = self._model.classes()
        order = [seen.index(str(each)) for each in self.classes_ if str(each) in seen]
        return self._model.support()[1].reshape(-1, len(seen)).T[order]

    def _class_scores(self, X: Iterable[Any]) -> NDArray[np.float64]:
        check_is_fitted(self)
        return self._scores(X, [str(each) for each in self.classes_])


@dataclass(repr=False, eq=False, kw_only=True)
class TreeRegressor(RegressorMixin, TreeModel):
    """Support vector regression on a tree kernel. The options are those of `treekern train`."""

    epsilon: float = 0.1

    def fit(self, X: Iterable[Any], y: Any = None) -> "TreeRegressor":
        self._learn(_with_targets(X, y)[0], is_partial=False)
        return self

    def partial_fit(self, X: Iterable[Any], y: Any = None) -> "TreeRegressor":
        """Go on learning in one passive-aggressive pass."""
        self._learn(_with_targets(X, y)[0], is_partial=True)
        return self

    def predict(self, X: Iterable[Any]) -> NDArray[np.float64]:
        check_is_fitted(self)
        return self._scores(X, [])[:, 0]
