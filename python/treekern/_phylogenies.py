"""One tree for many phylogenies, and the gene trees that are least like the rest."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from . import _native
from ._convert import convert
from ._jobs import Job, Progress, watched
from ._options import ReadOptions, Unpack
from ._sets import are_sets, listed
from ._tables import Table
from ._trees import Path


@dataclass(frozen=True, slots=True)
class Outlier:
    """A tree by its number, with its mean distance to the others and the number of its tips.

    `distance` runs from 0 to 1. It is None if the tree shares too few tips with each other tree.
    """

    index: int
    distance: float | None
    tips: int
    origin: tuple[str, int] | None
    id: str | None


def consensus(
    *runs: Path | Iterable[Any],
    threshold: float | None = None,
    greedy: bool = False,
    mcc: bool = False,
    n_jobs: int | None = None,
    progress: Progress = False,
    **options: Unpack[ReadOptions],
) -> str:
    """The majority-rule tree of some phylogenies as Newick, with the support of each clade.

    It is a topology, and has no branch lengths.

    Parameters
    ----------
    *runs
        Each is trees, or the path of a file or folder. All their trees are taken together, and must
        have the same tips.
    threshold
        Keep the clades with at least this support. 1 gives the strict consensus. The default keeps
        those that more than half of the trees have.
    greedy
        Also add each rarer clade that fits, the most frequent first.
    mcc
        Take the tree of maximum clade credibility: the sampled tree whose supports have the
        greatest product.
    n_jobs
        The number of threads. The default is all cores.
    progress
        True to show progress, or a function to call with the share that is done.
    **options
        How to read the trees, such as `unrooted` and `burn_in`: see `ReadOptions`.
    """
    if len(runs) == 1 and are_sets(runs[0]):
        runs = tuple(listed(runs[0]))
    choosing = {"threshold": threshold, "greedy": greedy, "mcc": mcc}
    paths = [run for run in runs if isinstance(run, (str, os.PathLike))]
    with watched(n_jobs, progress) as running:
        if len(paths) == len(runs):
            return _native.consensus(paths, choosing, dict(options), running)
        corpora = [_corpus_of(run, dict(options), running) for run in runs]
        return _native.consensus(corpora, choosing, {}, running)


def outliers(
    X: Path | Iterable[Any],
    *,
    n_jobs: int | None = None,
    progress: Progress = False,
    **options: Unpack[ReadOptions],
) -> Table[Outlier]:
    """List gene trees by their mean distance to the others, the oddest first.

    The distance of two trees is the Robinson-Foulds distance on the tips that both have, divided
    by the number of their splits.

    Parameters
    ----------
    X
        Trees, or the path of a file or folder.
    n_jobs
        The number of threads. The default is all cores.
    progress
        True to show progress, or a function to call with the share that is done.
    **options
        How to read the trees, such as `unrooted`: see `ReadOptions`.

    Returns
    -------
    list of Outlier
        The list has a method `to_frame()`, which gives a pandas data frame.
    """
    with watched(n_jobs, progress) as running:
        rows = _native.outliers(_corpus_of(X, dict(options), running), running)
    return Table(Outlier, (Outlier(*row) for row in rows))


def _corpus_of(X: Any, options: dict[str, Any], running: Job) -> _native.Corpus:
    if isinstance(X, (str, os.PathLike)):
        return _native.Corpus.read(X, options, running, "clades")
    return convert(X, options, (), _native.Kernel({"kernel": "clades"}))
