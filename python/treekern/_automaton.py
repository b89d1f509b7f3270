"""The subtree automaton of a set of trees."""

import os
from collections.abc import Iterable
from typing import Any

from . import _native
from ._jobs import job
from ._options import ReadOptions, Unpack
from ._trees import Path, Tree, Trees, as_trees


class Automaton:
    """One state for each distinct subtree of some trees, weighted by how often it occurs.

    `a + b` is the union and `a * b` the Hadamard product, whose `total_weight` is the subtree
    kernel. `len` counts states. It keeps no list of trees, so memory follows distinct subtrees.

    Parameters
    ----------
    X
        The trees: a `Trees`, or any collection that `Trees` takes.
    unordered
        Ignore the order of siblings.
    """

    def __init__(self, X: Iterable[Any] = (), *, unordered: bool = False) -> None:
        self._native = _native.Automaton(unordered)
        self.update(X)

    @classmethod
    def _wrap(cls, native: _native.Automaton) -> "Automaton":
        automaton = cls()
        automaton._native = native
        return automaton

    @classmethod
    def load(
        cls,
        *paths: Path,
        unordered: bool = False,
        n_jobs: int | None = None,
        **options: Unpack[ReadOptions],
    ) -> "Automaton":
        """Read the automaton of some files.

        Parameters
        ----------
        *paths
            `.rwta` files, or any files and folders that `read` takes.
        unordered
            Ignore the order of siblings.
        n_jobs
            The number of threads. The default is all cores.
        **options
            How to read the trees: see `ReadOptions`.
        """
        automaton = cls(unordered=unordered)
        for path in paths:
            automaton._native.read(os.fsdecode(path), dict(options), job(n_jobs))
        return automaton

    def save(self, path: Path) -> None:
        """Write a `.rwta` file.

        Parameters
        ----------
        path
            The file to write.
        """
        self._native.save(path)

    def add(self, tree: object) -> None:
        """Add one tree.

        Parameters
        ----------
        tree
            Anything that `Tree` takes.
        """
        self._native.add(Tree(tree)._corpus)

    def update(self, X: Iterable[Any]) -> None:
        """Add each tree of `X`, or none if one of them is not a tree.

        Parameters
        ----------
        X
            The trees: a `Trees`, or any collection that `Trees` takes.
        """
        self._native.add(as_trees(X)._corpus)

    def remove(self, tree: object) -> None:
        """Take one copy of `tree` out. Raises KeyError if it is not in the language.

        Parameters
        ----------
        tree
            Anything that `Tree` takes.
        """
        if not self._native.remove(Tree(tree)._corpus):
            raise KeyError(tree)

    def weight(self, tree: object) -> int:
        """How often `tree` occurs as a subtree.

        Parameters
        ----------
        tree
            Anything that `Tree` takes.
        """
        return self._native.weight(Tree(tree)._corpus)

    def series(self, first: int | None = None) -> list[tuple[Tree, int]]:
        """List the subtrees from the smallest on, each with its weight.

        Parameters
        ----------
        first
            How many to list. The default is all.
        """
        trees, weights = self._native.series(len(self) if first is None else first)
        return list(zip(Trees._wrap(trees), weights, strict=True))

    @property
    def n_trees(self) -> int:
        """The number of trees in the language."""
        return self._native.summary()[1]

    @property
    def total_weight(self) -> int:
        """The sum of the weights: the number of nodes, or for a product the kernel."""
        return self._native.summary()[2]

    @property
    def unordered(self) -> bool:
        """Whether the order of siblings is ignored."""
        return self._native.summary()[3]

    def __len__(self) -> int:
        return self._native.summary()[0]

    def __add__(self, other: "Automaton") -> "Automaton":
        if not isinstance(other, Automaton):
            return NotImplemented
        return self._wrap(self._native.union(other._native))

    def __mul__(self, other: "Automaton") -> "Automaton":
        if not isinstance(other, Automaton):
            return NotImplemented
        return self._wrap(self._native.product(other._native))

    def __repr__(self) -> str:
        return f"<Automaton of {self.n_trees} trees in {len(self)} states>"

    def __getstate__(self) -> bytes:
        return self._native.to_bytes()

    def __setstate__(self, stored: bytes) -> None:
        self._native = _native.Automaton(False)
        self._native.read(stored, {}, job(1))
