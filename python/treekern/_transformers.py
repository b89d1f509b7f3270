"""scikit-learn transformers: the exact kernel, explicit features, and landmarks.

Their options are those of `treekern.gram`.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, csr_matrix
from sklearn import get_config
from sklearn.base import ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted

from . import _native
from ._approximation import share_of_kernel, share_of_neighbors
from ._estimator import AnyKernelEstimator, TreeEstimator, with_inherited_parameters
from ._examples import examples_in, per_of
from ._jobs import job
from ._kernels import Index, examples_for
from ._notices import warn
from ._sets import are_sets, gram_of_sets, listed
from ._trees import Trees

ENTRIES_PER_BLOCK = 2**24
# `TreeNystroem` rates its fit on so many trees, and warns if it keeps less than this share.
RATED_TREES = 1000
LITTLE = 0.5


@with_inherited_parameters
class TreeKernel(ClassNamePrefixFeaturesOutMixin, TransformerMixin, AnyKernelEstimator):
    """Trees as their kernels with the training trees, for `SVC(kernel="precomputed")` and its like.

    `fit_transform` gives the square matrix, and `transform` the test x train one from the fitted
    `index_`. An example may also be a `Trees`, and the kernel of two is then the mean normalized
    kernel of their trees. That is nearly the same for all pairs of documents, so to classify those,
    use `TreeClassifier` or `SubtreeVectorizer`.
    """

    def fit(self, X: Iterable[Any], y: Any = None) -> "TreeKernel":
        """Prepare the training trees, which become the columns.

        Parameters
        ----------
        X
            The trees: a `Trees`, or any collection that `Trees` takes.
        y
            The classes. They are used only with `weights="discriminance"`.
        """
        self._sets = listed(X) if are_sets(X) else None
        if self._sets:
            self._n_features_out = len(self._sets)
            return self
        trees = self._training_trees(X, y)
        self.index_ = Index(trees, n_jobs=self.n_jobs, **self._kernel_options())
        self._n_features_out = len(trees)
        return self

    def fit_transform(self, X: Iterable[Any], y: Any = None) -> NDArray[Any]:
        """The same as `fit` and then `transform`, but quicker.

        Parameters
        ----------
        X
            The trees: a `Trees`, or any collection that `Trees` takes.
        y
            The classes. They are used only with `weights="discriminance"`.
        """
        return self._gram_of_sets(X) if self.fit(X, y)._sets else self.index_.gram()

    def transform(self, X: Iterable[Any]) -> NDArray[Any]:
        """The matrix with a row for each tree of `X` and a column for each training tree.

        Parameters
        ----------
        X
            The trees: a `Trees`, or any collection that `Trees` takes.
        """
        check_is_fitted(self)
        return self._gram_of_sets(X) if getattr(self, "_sets", None) else self.index_.gram(X)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_n_features_out")

    def _gram_of_sets(self, X: Any) -> NDArray[Any]:
        is_same = are_sets(X) and list(map(id, listed(X))) == list(map(id, self._sets or ()))
        columns = None if is_same else self._sets
        return gram_of_sets(X, columns, None, self._kernel_options(), job(self.n_jobs))


@with_inherited_parameters
@dataclass(repr=False, eq=False, kw_only=True)
class SubtreeVectorizer(TransformerMixin, TreeEstimator):
    """Trees as sparse counts of their subtrees, or of their paths with `kernel="subpath"`.

    A count is multiplied by the square root of its weight, so dot products are the kernel. The
    result is a `csr_matrix`, or a `csr_array` if scikit-learn's `sparse_interface` says so.

    Documents get a row each, as the learners see them: with logarithmic counts, idf and length 1.

    Parameters
    ----------
    per
        Make each "document", "file" or "group" of a `Trees` one example. In a list, each item is
        then a document: one of spaCy or Stanza, or a list of sentences. A list of `Trees` needs
        no `per`. For documents, the default kernel is "subpath", with paths of up to three nodes.
    """

    per: str | None = None
    # What one row is. A vectorizer that an earlier release pickled has only this default.
    _fitted_per: str | None = field(default=None, init=False)

    def fit(self, X: Iterable[Any], y: Any = None) -> "SubtreeVectorizer":
        """Learn the columns: one for each feature of `X`.

        Parameters
        ----------
        X
            The trees: a `Trees`, or any collection that `Trees` takes.
        y
            The classes. They are used only with `weights="discriminance"`.
        """
        self._fitted_per = per_of(X, self.per)
        self._options = self._kernel_options(self._fitted_per)
        self.trees_ = self._training_trees(examples_in(X, self._options, self._fitted_per), y)
        self._prepared: _native.Vocabulary | None = None
        self._vocabulary()
        return self

    def fit_transform(self, X: Iterable[Any], y: Any = None) -> csr_matrix | csr_array:
        """The same as `fit` and then `transform`, but quicker.

        Parameters
        ----------
        X
            The trees: a `Trees`, or any collection that `Trees` takes.
        y
            The classes. They are used only with `weights="discriminance"`.
        """
        return self._rows(self.fit(X, y).trees_)

    def transform(self, X: Iterable[Any]) -> csr_matrix | csr_array:
        """A sparse row for each tree. Features that the training trees lack are left out.

        Parameters
        ----------
        X
            The trees: a `Trees`, or any collection that `Trees` takes.
        """
        check_is_fitted(self)
        return self._rows(examples_in(X, self._options, self._fitted_per, self.trees_))

    def _rows(self, examples: Trees) -> csr_matrix | csr_array:
        vocabulary = self._vocabulary()
        trees = examples._corpus.viewed_like(self.trees_._corpus)
        values, columns, starts, width = vocabulary.features(trees, job(self.n_jobs))
        is_array = get_config().get("sparse_interface") == "sparray"
        return (csr_array if is_array else csr_matrix)(
            (values, columns.view(np.int32), starts.view(np.int64)), shape=(len(trees), width)
        )

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[Any]:
        """Each column's subtree or path as a term, cut short past 200 characters.

        Parameters
        ----------
        input_features
            Not used; scikit-learn's pipelines pass it.
        """
        return np.array(self._vocabulary().names(), dtype=object)

    def _vocabulary(self) -> _native.Vocabulary:
        check_is_fitted(self)
        if self._prepared is None:
            kernel = _native.Kernel(self._options)
            trees, running = self.trees_._corpus, job(self.n_jobs)
            self._prepared = _native.Vocabulary(kernel, trees, self._fitted_per, running)
        return self._prepared

    def __getstate__(self) -> dict[str, Any]:
        return {**super().__getstate__(), "_prepared": None}


@with_inherited_parameters
@dataclass(repr=False, eq=False, kw_only=True)
class TreeNystroem(ClassNamePrefixFeaturesOutMixin, TransformerMixin, AnyKernelEstimator):
    """Trees as dense vectors whose dot products approximate any kernel, for linear models.

    Parameters
    ----------
    n_components
        How many training trees serve as landmarks. More are slower, and closer to the kernel.
    random_state
        The seed for choosing the landmarks.

    Attributes
    ----------
    kernel_kept_
        The share of a tree's kernel with itself that its vector keeps, from 0 to 1.
    neighbors_kept_
        The share of a tree's ten nearest neighbors that are nearest by Euclidean distance of the
        vectors too. Both shares are means over those trees in a sample of 1,000 that are no
        landmarks. `fit` warns if both are below a half.
    """

    n_components: int = 500
    random_state: Any = None

    def fit(self, X: Iterable[Any], y: Any = None) -> "TreeNystroem":
        """Choose the landmarks among `X`.

        Parameters
        ----------
        X
            The trees: a `Trees`, or any collection that `Trees` takes.
        y
            The classes. They are used only with `weights="discriminance"`.
        """
        if self.n_components < 1:
            raise ValueError(f"n_components must be 1 or more, not {self.n_components}")
        if not _native.Kernel(self._kernel_options()).is_symmetric():
            raise ValueError(
                f"the {self.kernel} kernel is not symmetric, so it has no such vectors"
            )
        trees = self._training_trees(X, y)
        order = check_random_state(self.random_state).permutation(len(trees))
        self.component_indices_ = np.sort(order[: self.n_components])
        landmarks = trees[self.component_indices_]
        options = self._kernel_options()
        options["_training"] = trees if self.weights or self.terms else landmarks
        self.index_ = Index(landmarks, n_jobs=self.n_jobs, **options)
        values, vectors = np.linalg.eigh(self.index_.gram())
        # Equal landmarks leave eigenvalues that are only rounding.
        is_kept = values > values.max() * len(values) * np.finfo(float).eps
        self.normalization_ = vectors[:, is_kept] / np.sqrt(values[is_kept]) @ vectors[:, is_kept].T
        self._n_features_out = len(values)
        # The landmarks are first in the order, so the sample has as few of them as it can.
        sample = order[-RATED_TREES:]
        self._rate(trees[sample], ~np.isin(sample, self.component_indices_), options)
        return self

    def _rate(self, sample: Trees, is_rated: NDArray[np.bool_], options: dict[str, Any]) -> None:
        self.kernel_kept_ = self.neighbors_kept_ = 1.0
        if not is_rated.any():
            return
        try:
            exact = Index(sample, n_jobs=self.n_jobs, **options).gram()
            vectors = self._features(sample)
        except OverflowError:
            # A tree's kernel with itself may overflow, and `transform` does not need that.
            self.kernel_kept_ = self.neighbors_kept_ = np.nan
            return
        self.kernel_kept_ = share_of_kernel(exact, vectors, is_rated)
        self.neighbors_kept_ = share_of_neighbors(exact, vectors, is_rated)
        if max(self.kernel_kept_, self.neighbors_kept_) < LITTLE:
            warn(
                f"{self._n_features_out} landmarks keep only {self.kernel_kept_:.0%} of the kernel "
                f"and {self.neighbors_kept_:.0%} of a tree's nearest neighbors; try more "
                'n_components, or a kernel that matches more, such as "partial"; '
                "Index.search gives the exact neighbors",
                "other",
            )

    def fit_transform(self, X: Iterable[Any], y: Any = None) -> NDArray[Any]:
        """The same as `fit` and then `transform`, but quicker.

        Parameters
        ----------
        X
            The trees: a `Trees`, or any collection that `Trees` takes.
        y
            The classes. They are used only with `weights="discriminance"`.
        """
        trees = examples_for(X, self._kernel_options())
        # `transform` would make a data frame of its own, without the index of `X`.
        return self.fit(trees, y)._features(trees)

    def transform(self, X: Iterable[Any]) -> NDArray[Any]:
        """A row of `n_components` numbers for each tree.

        Parameters
        ----------
        X
            The trees: a `Trees`, or any collection that `Trees` takes.
        """
        check_is_fitted(self)
        return self._features(X)

    def _features(self, X: Iterable[Any]) -> NDArray[Any]:
        trees = examples_for(X, self._kernel_options(), self.index_.trees)
        out = np.empty((len(trees), self._n_features_out))
        step = max(1, ENTRIES_PER_BLOCK // self._n_features_out)
        for start in range(0, len(trees), step):
            block = slice(start, start + step)
            np.matmul(self.index_.gram(trees[block]), self.normalization_, out=out[block])
        return out
