"""What the learning estimators share: training, scores, and the command's model files."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import NDArray
from sklearn.utils import column_or_1d
from sklearn.utils.validation import check_is_fitted

from . import _native
from ._columns import is_missing, plain
from ._estimator import AnyKernelEstimator
from ._examples import examples_in, per_of, sentences_of
from ._jobs import job
from ._notices import warn
from ._reasons import ExplainedPrediction, Reason
from ._trees import Path, Trees, one_tree

Self = TypeVar("Self", bound="TreeModel")


def _targets_of(y: Any) -> NDArray[Any]:
    """`y` as a column of plain values, none of which is missing."""
    values = column_or_1d(np.asarray(plain(y), dtype=object), warn=True).tolist()
    for place, value in enumerate(values):
        if is_missing(value):
            raise ValueError(f"y has no value at place {place}, but NaN or None; drop that example")
    targets = np.asarray(plain(y)).ravel()
    # Nullable columns come as objects.
    is_numeric = targets.dtype == object and not any(isinstance(each, str) for each in values)
    return np.array(values) if is_numeric else targets


def _of_present_classes(weights: Any, trees: Trees) -> Any:
    """A fold of cross-validation may well lack a class that has a weight."""
    if not isinstance(weights, Mapping) or trees.classes is None:
        return weights
    classes = {each for each in trees.classes.tolist() if each is not None}
    spellings = classes | {label for each in classes for label in each.split()}
    plainest = {each.removeprefix("+").removesuffix(".0") for each in spellings}
    absent = [
        name for name in weights if str(name).removeprefix("+").removesuffix(".0") not in plainest
    ]
    if absent:
        warn(f"class_weight names {absent}, and no example has such a class", "other")
    return {name: weight for name, weight in weights.items() if name not in absent} or None


@dataclass(repr=False, eq=False, kw_only=True)
class TreeModel(AnyKernelEstimator):
    """What the three learners share.

    Parameters
    ----------
    normalize
        Scale the kernel so that each tree scores 1 with itself. The learners do so by default.
    C
        The cost of an error on a training example. A higher cost fits them more closely.
    online
        Learn in one averaged passive-aggressive pass, in place of a support vector machine.
    cache_size
        The memory for kernel rows, in MiB.
    max_passes
        Give up, with a warning, after this many passes over the examples.
    per
        Make each "document", "file" or "group" of a `Trees` one example. In a list, each item is
        then a document: one of spaCy or Stanza, or a list of sentences. A list of `Trees` needs
        no `per`. For documents, the default kernel is "subpath", with paths of up to three nodes.
    """

    normalize: bool = True
    C: float = 1.0
    online: bool = False
    cache_size: int = 1024
    max_passes: int = 1000
    per: str | None = None
    _model: _native.Model = field(init=False)
    # The training option that says what is learned, unless that is classes.
    _task: ClassVar[str | None] = None

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_model")

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        # A model's stored form holds no mapping or function.
        is_path = isinstance(self.vectors, (str, os.PathLike))
        if hasattr(self, "_model") and self.vectors is not None and not is_path:
            self._model.use_vectors(self.vectors)

    def save(self, path: Path) -> None:
        """Write the model file that `treekern predict` reads.

        Parameters
        ----------
        path
            The file to write.
        """
        check_is_fitted(self)
        self._model.save(path)

    @classmethod
    def load(cls: type[Self], path: Path, *, vectors: Any = None) -> Self:
        """Read a model file. Its classes are text.

        Parameters
        ----------
        path
            A file from `save`, `treekern train` or SVM-light-TK.
        vectors
            The word vectors of the model, if their file has moved, or if they were not a file.
        """
        model = _native.Model(os.fsdecode(path))
        options = {**model.options(), **model.training()}
        task = next((task for task in ("regression", "rank") if options[task]), None)
        if task != cls._task:
            other = {None: "TreeClassifier", "regression": "TreeRegressor", "rank": "TreeRanker"}
            raise ValueError(f"{path} is a model for {other[task]}")
        if options["class_weight"]:
            pairs = (pair.rpartition("=") for pair in options["class_weight"])
            options["class_weight"] = {name: float(weight) for name, _, weight in pairs}
        if vectors is not None:
            model.use_vectors(vectors)
            options["vectors"] = vectors
        estimator = cls(
            **{own.name: options[own.name] for own in fields(cls) if own.name in options}
        )
        estimator._model = model
        if model.classes():
            estimator.classes_ = np.unique(model.classes())
        return estimator

    def explain_prediction(self, x: Any, *, k: int = 20) -> ExplainedPrediction:
        """List the subtrees or paths of one example that speak for and against its prediction.

        Parameters
        ----------
        x
            Anything that `Tree` takes, or for a model of documents, one document.
        k
            How many reasons to list on each side.
        """
        check_is_fitted(self)
        if k < 0:
            raise ValueError(f"k must not be negative, and is {k}")
        like = self.support_trees_
        own = sentences_of(x, like) if self._model.training()["per"] else one_tree(x, like=like)
        found = self._model.explain(own._corpus, k, job(self.n_jobs))
        name, score, bias, reasons, other_reasons, other_value = found
        classes = {str(each): each for each in np.asarray(getattr(self, "classes_", [])).tolist()}
        return ExplainedPrediction(
            prediction=score if name is None else classes.get(name, name),
            score=score,
            bias=bias,
            reasons=[
                Reason(part=part, value=value, share=share, count=count, sentences=sentences)
                for part, value, share, count, sentences in reasons
            ],
            other_reasons=other_reasons,
            other_value=other_value,
        )

    @property
    def support_trees_(self) -> Trees:
        """The training trees that the model is made of."""
        return Trees._wrap(self._model.support_trees())

    @property
    def coverage_(self) -> tuple[int, int] | None:
        """How many of the distinct words so far have a vector, and how many there were."""
        return self._model.kernel().coverage()

    def _examples(self, X: Iterable[Any], *, is_new: bool = False, has_y: bool = True) -> Trees:
        options = self._kernel_options()
        if is_new or not hasattr(self, "_model"):
            return examples_in(X, options, per_of(X, self.per), needs_one_class=not has_y)
        return examples_in(X, options, self._model.training()["per"], self.support_trees_)

    def _with_targets(
        self, X: Iterable[Any], y: Any, *, is_new: bool = False
    ) -> tuple[Trees, NDArray[Any]]:
        trees = self._examples(X, is_new=is_new, has_y=y is not None)
        if y is None and trees.classes is None:
            raise ValueError(
                "the trees have no classes, so this requires y to be passed, "
                "but the target y is None"
            )
        targets = _targets_of(trees.classes if y is None else y)
        if per_of(X, self.per) and len(targets) != len(trees):
            raise ValueError(
                f"y needs a value for each document, of which there are {len(trees)}, and has "
                f"{len(targets)}; to make each item a document, give a list of them, or of `Trees`"
            )
        if self._task and targets.dtype == bool:
            targets = targets.astype(int)
        return Trees(trees, targets), targets

    def _learn(
        self,
        X: Any,
        trees: Trees,
        sample_weight: Any,
        *,
        is_partial: bool,
        classes: Iterable[Any] = (),
    ) -> None:
        """`trees` are the examples in `X`. `classes` are known before they have an example."""
        training = {name: getattr(self, name, None) for name in _native.TRAINING_OPTIONS}
        training["per"] = per_of(X, self.per)
        if training["per"] and not self.normalize:
            raise ValueError("the features of documents are always normalized")
        if self._task:
            training[self._task] = True
        if training["class_weight"] == "balanced":
            training.update(class_weight=None, balanced=True)
        elif training["class_weight"] and not is_partial:
            training["class_weight"] = _of_present_classes(training["class_weight"], trees)
        training["online"] = is_partial or training["online"]
        corpus, running = trees._corpus, job(self.n_jobs)
        if sample_weight is not None:
            weights = column_or_1d(np.asarray(sample_weight, dtype=float))
            if len(weights) != len(trees):
                raise ValueError(f"there are {len(trees)} trees and {len(weights)} weights")
            corpus = corpus.with_weights(weights.tolist())
        names = [str(each) for each in classes]
        if not (is_partial and hasattr(self, "_model")):
            kernel = _native.Kernel(self._kernel_options(training["per"]))
            if not names:
                self._model = _native.Model.train(kernel, corpus, training, running)
                return
            # Examples that cost nothing give a model that has learned nothing yet.
            weightless = corpus.with_weights([0.0] * len(corpus))
            self._model = _native.Model.train(kernel, weightless, training, running)
        if names:
            self._model.add_classes(names)
        self._model.update(corpus, training, running)

    def _scores(
        self, X: Iterable[Any], classes: list[str], *, as_probabilities: bool = False
    ) -> NDArray[np.float64]:
        check_is_fitted(self)
        return self._scores_of(self._examples(X), classes, as_probabilities=as_probabilities)

    def _scores_of(
        self, examples: Trees, classes: list[str], *, as_probabilities: bool = False
    ) -> NDArray[np.float64]:
        scores = self._model.scores(examples._corpus, classes, as_probabilities, job(self.n_jobs))
        return scores.reshape(-1, len(classes) or 1)
