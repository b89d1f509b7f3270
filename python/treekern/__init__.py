"""Exact, fast tree kernels for parse trees, syntax trees, XML and phylogenies.

>>> import treekern
>>> treekern.kernel("f(h(a),b)", "g(h(a),a)")
3
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from . import _native

if TYPE_CHECKING:
    from ._authors import authors
    from ._automaton import Automaton
    from ._compare import (
        ComparedPair,
        ComparedSet,
        Comparison,
        CountedSubtree,
        KeySubtree,
        compare,
        count,
    )
    from ._copies import Author, CopiedPair, Copies, MatchedFiles, SharedLines, copies
    from ._edit import Diff, Edit, diff, distance
    from ._explanation import Explanation, SharedPart, explain
    from ._hits import Hit
    from ._kernels import Index, gram, kernel, search
    from ._models import TreeClassifier, TreeRanker, TreeRegressor
    from ._neighbors import Neighbors
    from ._notices import ReadWarning, TreekernWarning
    from ._options import EditOptions, KernelOptions, ReadOptions
    from ._pairs import Pair, dedupe, groups, pairs
    from ._phylogenies import Outlier, consensus, outliers
    from ._reasons import ExplainedPrediction, Reason
    from ._score import ScoredRow, Scores, ScoreSummary, score
    from ._stored_index import StoredIndex
    from ._transformers import SubtreeVectorizer, TreeKernel, TreeNystroem
    from ._trees import Tree, Trees, read

__version__ = _native.VERSION

__all__ = [
    "Author",
    "Automaton",
    "ComparedPair",
    "ComparedSet",
    "Comparison",
    "CopiedPair",
    "Copies",
    "CountedSubtree",
    "Diff",
    "Edit",
    "EditOptions",
    "ExplainedPrediction",
    "Explanation",
    "Hit",
    "Index",
    "KernelOptions",
    "KeySubtree",
    "MatchedFiles",
    "Neighbors",
    "Outlier",
    "Pair",
    "ReadOptions",
    "ReadWarning",
    "Reason",
    "ScoreSummary",
    "ScoredRow",
    "Scores",
    "SharedLines",
    "SharedPart",
    "StoredIndex",
    "SubtreeVectorizer",
    "Tree",
    "TreeClassifier",
    "TreeKernel",
    "TreeNystroem",
    "TreeRanker",
    "TreeRegressor",
    "TreekernWarning",
    "Trees",
    "authors",
    "compare",
    "consensus",
    "copies",
    "count",
    "dedupe",
    "diff",
    "distance",
    "explain",
    "gram",
    "groups",
    "kernel",
    "outliers",
    "pairs",
    "read",
    "score",
    "search",
]

# Loaded on first use, lightest first: the command needs no NumPy, and `gram` no scikit-learn.
_MODULES = [
    "_notices",
    "_options",
    "_reasons",
    "_trees",
    "_score",
    "_pairs",
    "_kernels",
    "_stored_index",
    "_automaton",
    "_explanation",
    "_edit",
    "_compare",
    "_phylogenies",
    "_copies",
    "_authors",
    "_transformers",
    "_models",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module in _MODULES if name in __all__ else []:
            found = vars(_import_module(f".{module}", __name__)).get(name)
            if found is not None:
                globals()[name] = found
                return found
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
