"""What the scikit-learn estimators share."""

import inspect
import re
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, fields
from typing import Any, TypeVar

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.utils import column_or_1d

from . import _native
from ._kernels import examples_for
from ._options import KernelOptions
from ._trees import Trees

Estimator = TypeVar("Estimator", bound="TreeEstimator")

PARAMETERS = "Parameters\n----------\n"


class DefaultKernel(str):
    """The kernel that nobody named. It stays known as such when an estimator is cloned."""

    def __call__(self, per: str | None) -> str:
        """The kernel that it stands for. Documents share few large subtrees, so theirs is paths."""
        return "subpath" if per else str(self)


@dataclass(repr=False, eq=False)
class TreeEstimator(BaseEstimator):
    """The options of the kernels with explicit features.

    scikit-learn reads an estimator's options off its `__init__`, which a dataclass writes.

    Parameters
    ----------
    n_jobs
        The number of threads. The default is all cores.
    """

    kernel: str = DefaultKernel("subtree")
    _: KW_ONLY
    decay: float | None = None
    decay_by: str | None = None
    leaf_weight: float | None = None
    counts: str | None = None
    max_height: int | None = None
    weights: str | None = None
    unordered: bool = False
    normalize: bool = False
    n_jobs: int | None = None

    def _kernel_options(self, per: str | None = None) -> dict[str, Any]:
        names = _native.KERNEL_OPTIONS
        options = {name: getattr(self, name) for name in names if hasattr(self, name)}
        if isinstance(self.kernel, DefaultKernel):
            options["kernel"] = self.kernel(per)
        return options

    def _training_trees(self, X: Iterable[Any], y: Any) -> Trees:
        """`X`, with `y` for its classes where the weights are learned from them."""
        options = self._kernel_options()
        is_learned = y is not None and "discriminance" in f"{self.weights} {options.get('terms')}"
        classes = column_or_1d(np.asarray(y)) if is_learned else None
        trees = Trees(examples_for(X, options), classes)
        if not trees:
            raise ValueError("there are no trees to fit")
        return trees

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.one_d_array = True
        tags.input_tags.two_d_array = False
        tags.input_tags.string = True
        return tags


@dataclass(repr=False, eq=False, kw_only=True)
class AnyKernelEstimator(TreeEstimator):
    """The options of all kernels."""

    mu: float | None = None
    max_children: int | None = None
    max_pairs: int | None = None
    vectors: Any = None
    min_similarity: float | None = None
    terms: Sequence[str] | None = None
    combine: str | None = None


def with_inherited_parameters(estimator: type[Estimator]) -> type[Estimator]:
    """Adds an entry to the docstring of `estimator` for each parameter that it inherits."""
    if estimator.__doc__ is None:
        return estimator
    described: dict[str, str] = {}
    for source in (KernelOptions, *reversed(estimator.__mro__)):
        listing = inspect.cleandoc(source.__doc__ or "").partition(PARAMETERS)[2]
        described.update(re.findall(r"^(\w+)\n((?:    .*\n?)+)", listing, re.MULTILINE))
    names = [field.name for field in fields(estimator) if field.init]
    summary = inspect.cleandoc(estimator.__doc__).partition(PARAMETERS)[0].rstrip()
    entries = "\n".join(f"{name}\n{described[name].rstrip()}" for name in names)
    estimator.__doc__ = f"{summary}\n\n{PARAMETERS}{entries}\n"
    return estimator
