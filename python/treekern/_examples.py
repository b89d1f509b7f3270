"""What an estimator learns from or predicts for: trees, records, or whole documents."""

from collections.abc import Mapping
from typing import Any

from . import _native
from ._columns import is_frame, names_of, plain
from ._kernels import examples_for
from ._sets import are_sets
from ._trees import Tree, Trees, as_trees


def per_of(X: Any, per: str | None) -> str | None:
    """What one example is. Sets of trees are documents, whether or not `per` says so."""
    is_column = getattr(X, "ndim", None) == 1 and str(getattr(X, "dtype", None)) == "object"
    return per or ("document" if are_sets(list(X) if is_column else X) else None)


def examples_in(
    X: Any,
    options: dict[str, Any],
    per: str | None,
    like: Trees | None = None,
    *,
    needs_one_class: bool = False,
) -> Trees:
    """The examples in `X`, read as `like` was. With `per`, each is a document, as one tree."""
    if per is None:
        return examples_for(X, options, like)
    if is_frame(X) and per == "document" and len(names := names_of(X)) == 1:
        X = X[names[0]]
    if isinstance(X, Trees) or is_frame(X):
        return Trees._wrap(sentences_of(X, like)._corpus.joined(per, needs_one_class))
    if isinstance(X, (str, bytes)) or _sentences_in(X) is not X:
        raise TypeError(
            f"expected a collection of documents, and found one {type(X).__name__}; "
            "put a document in a list"
        )
    named = []
    for name, document in X.items() if isinstance(X, Mapping) else enumerate(plain(X)):
        try:
            named.append((str(name), sentences_of(document, like)._corpus))
        except (TypeError, ValueError) as error:
            kind = TypeError if isinstance(error, TypeError) else ValueError
            raise kind(f"document {name}: {error}") from None
    return Trees._wrap(_native.Sets(named).joined(needs_one_class))


def sentences_of(document: Any, like: Trees | None) -> Trees:
    """The trees of one document, after the edits of `like`, which a joined one cannot be given."""
    trees = as_trees(_sentences_in(document), like=like)
    return trees if like is None else Trees._wrap(trees._corpus.viewed_like(like._corpus))


def _sentences_in(document: Any) -> Any:
    """Those of a document of spaCy or Stanza. A tree alone is a document of one sentence."""
    for name in ("sents", "sentences"):
        if hasattr(type(document), name):
            return list(getattr(document, name))
    return [document] if isinstance(document, (str, Tree)) else document
