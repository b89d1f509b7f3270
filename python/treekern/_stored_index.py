"""An index in a file, for searching more trees than fit in memory."""

import os
import threading
from collections.abc import Iterable
from typing import Any, overload

from . import _native
from ._hits import Hit, hit_count, hits_in, require_no_further, wanted_hits
from ._jobs import Progress, job, watched
from ._neighbors import Neighbors, neighbors_in
from ._options import EditOptions, KernelAndReadOptions, ReadOptions, Unpack
from ._trees import Path, Trees, one_tree


class StoredIndex:
    """An index in a file, for searching more trees than fit in memory.

    It shows the file as it was when it was opened, or last added to through this object. With the
    "subtree", "subpath" and "partial" kernels, a search reads only the pages that it needs. It
    pickles as its path.

    Parameters
    ----------
    path
        A file that `StoredIndex.build` or `treekern index` wrote.
    n_jobs
        The number of threads. The default is all cores.
    """

    def __init__(self, path: Path, *, n_jobs: int | None = None) -> None:
        self._path = os.path.abspath(path)
        self._index = _native.Searcher.open(path)
        self._reopening = threading.Lock()
        self.n_jobs = n_jobs

    @classmethod
    def build(
        cls,
        path: Path,
        X: Path | Iterable[Any],
        *,
        memory: int = 1024,
        n_jobs: int | None = None,
        progress: Progress = False,
        **options: Unpack[KernelAndReadOptions],
    ) -> "StoredIndex":
        """Write a new index, and open it.

        Parameters
        ----------
        path
            The file to write.
        X
            Trees, or the path of a file or folder.
        memory
            The memory to work within, in MiB.
        n_jobs
            The number of threads. The default is all cores.
        progress
            True to show progress, or a function to call with the share that is done.
        **options
            The kernel, and how to read the trees: see `KernelOptions` and `ReadOptions`.
        """
        keywords: dict[str, Any] = dict(options)
        kernel = {name: keywords.pop(name) for name in _native.KERNEL_OPTIONS if name in keywords}
        with watched(n_jobs, progress) as running:
            added = _added(X, path, keywords)
            _native.write_index(path, added, kernel, keywords, memory, running)
        return cls(path, n_jobs=n_jobs)

    def add(
        self,
        X: Path | Iterable[Any],
        *,
        memory: int = 1024,
        progress: Progress = False,
        **options: Unpack[ReadOptions],
    ) -> None:
        """Add trees, either all or none. It waits for any other writer, and warns if that is long.

        Parameters
        ----------
        X
            Trees, or the path of a file or folder.
        memory
            The memory to work within, in MiB.
        progress
            True to show progress, or a function to call with the share that is done.
        **options
            How to read the trees: see `ReadOptions`.
        """
        keywords: dict[str, Any] = dict(options)
        with watched(self.n_jobs, progress) as running:
            added = _added(X, self._path, keywords)
            _native.write_index(self._path, added, None, keywords, memory, running)
        # Otherwise a thread that opened the file earlier could assign it later.
        with self._reopening:
            self._index = _native.Searcher.open(self._path)

    @overload
    def search(  # type: ignore[overload-overlap]  # A `Trees` is an object too.
        self,
        query: Trees,
        *,
        top: int | None = ...,
        k: int | None = ...,
        min: float | None = ...,
        measure: str | None = ...,
        within: float | None = ...,
        progress: Progress = ...,
        **costs: Unpack[EditOptions],
    ) -> Neighbors: ...
    @overload
    def search(
        self,
        query: object,
        *,
        top: int | None = ...,
        k: int | None = ...,
        min: float | None = ...,
        measure: str | None = ...,
        within: float | None = ...,
        progress: Progress = ...,
        **costs: Unpack[EditOptions],
    ) -> list[Hit]: ...
    def search(
        self,
        query: object,
        *,
        top: int | None = None,
        k: int | None = 10,
        min: float | None = None,
        measure: str | None = None,
        within: float | None = None,
        progress: Progress = False,
        **costs: Unpack[EditOptions],
    ) -> list[Hit] | Neighbors:
        """Find the trees that are most like `query`, by their normalized kernel.

        Parameters
        ----------
        query
            The tree to look for: anything that `Tree` takes. Give a `Trees` for many queries.
        top
            How many trees to list. 0 lists all, as in `pairs`. The default is 10.
        k
            Another name for `top`, in which None lists all.
        min
            List only the trees that score at least this.
        measure
            "cosine", the default, is the normalized kernel. "containment" is the share of the
            smaller tree that the larger has too, and needs `counts="presence"`. "edit" is the edit
            distance, which does not use the kernel.
        within
            List only the trees at this edit distance or less. It implies `measure="edit"`.
        progress
            True to show progress, or a function to call with the share that is done.
        **costs
            For the edit distance: see `EditOptions`.

        Returns
        -------
        list of Hit
            The best first. A kernel never lists a tree that shares nothing with the query.
        Neighbors
            For a `Trees`: arrays with a row for each query, and their sparse `graph()`.
        """
        keywords: dict[str, Any] = dict(costs)
        wanted = wanted_hits(hit_count(top, k), min, measure, within, keywords)
        require_no_further(keywords)
        with watched(self.n_jobs, progress) as running:
            if isinstance(query, Trees):
                return neighbors_in(self._index, query, wanted, True, running)
            return hits_in(self._index, one_tree(query), wanted, running)

    def containing(self, fragment: object) -> dict[int, int]:
        """Find the trees that have `fragment` as a complete subtree.

        Parameters
        ----------
        fragment
            The subtree to look for: anything that `Tree` takes.

        Returns
        -------
        dict
            For each such tree, its index and the number of occurrences.
        """
        return dict(self._index.containing(one_tree(fragment)._corpus, job(self.n_jobs)))

    def select(self, indices: Iterable[int]) -> Trees:
        """Read some trees of the index, with their classes and origins.

        Parameters
        ----------
        indices
            Their indices, from 0.
        """
        places = range(len(self))
        return Trees._wrap(self._index.select([places[at] for at in indices], job(self.n_jobs)))

    def __len__(self) -> int:
        return len(self._index)

    def __repr__(self) -> str:
        return f"<index of {len(self)} trees in {self._path!r}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._path,), {"n_jobs": self.n_jobs}


def _added(X: Path | Iterable[Any], index: Path, options: dict[str, Any]) -> _native.Corpus | Path:
    if not isinstance(X, (str, os.PathLike)):
        return Trees(X, **options)._corpus
    if os.path.realpath(X) == os.path.realpath(index):
        raise ValueError(f"{X}: this is an input too, and would be lost")
    return X
