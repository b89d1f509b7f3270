"""An index in a file, for searching more trees than fit in memory."""

import os
from collections.abc import Iterable
from typing import Any

from . import _native
from ._jobs import Progress, job, watched
from ._kernels import Hit, hits_in
from ._trees import Path, Trees, one_tree


class StoredIndex:
    """The file of `treekern index`, as it was when it was opened or last added to from here.

    With the subtree and subpath kernels, a search reads only the pages that it needs. With any
    other, the first search prepares all trees in memory. It pickles as its path.
    """

    def __init__(self, path: Path, *, n_jobs: int | None = None) -> None:
        self._path = os.path.abspath(path)
        self._index = _native.Searcher.open(path)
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
        **options: Any,
    ) -> "StoredIndex":
        """Write an index to `path`, of some trees or of a file or folder, within `memory` MiB.

        `options` are those of `kernel` and of `read`.
        """
        kernel = {name: options.pop(name) for name in _native.KERNEL_OPTIONS if name in options}
        with watched(n_jobs, progress) as running:
            added = _added(X, path, options)
            _native.write_index(path, added, kernel, options, memory, running)
        return cls(path, n_jobs=n_jobs)

    def add(
        self,
        X: Path | Iterable[Any],
        *,
        memory: int = 1024,
        progress: Progress = False,
        **options: Any,
    ) -> None:
        """Add trees, all or none, after any other writer is done. `options` are those of `read`."""
        with watched(self.n_jobs, progress) as running:
            added = _added(X, self._path, options)
            _native.write_index(self._path, added, None, options, memory, running)
        self._index = _native.Searcher.open(self._path)

    def search(
        self,
        query: object,
        *,
        k: int | None = 10,
        min: float | None = None,
        measure: str | None = None,
    ) -> list[Hit]:
        """As `treekern.search`."""
        return hits_in(self._index, one_tree(query), k, min, measure, job(self.n_jobs))

    def containing(self, fragment: object) -> dict[int, int]:
        """As `Trees.containing`."""
        return dict(self._index.containing(one_tree(fragment)._corpus, job(self.n_jobs)))

    def select(self, indices: Iterable[int]) -> Trees:
        """The trees at these places, with their classes and origins."""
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
