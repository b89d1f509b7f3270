"""Finding copied source code."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import overload

from . import _native
from ._jobs import Progress, watched
from ._trees import Path


@dataclass(frozen=True, kw_only=True, slots=True)
class SharedLines:
    """A run of subtrees that a pair shares: in each, its file and its first and last line."""

    first: tuple[str, int, int]
    second: tuple[str, int, int]
    nodes: int


@dataclass(frozen=True, kw_only=True, slots=True)
class CopiedPair:
    """Two paths, their score from 0 to 1, and the lines that they share.

    `standing` is how many standard deviations the score lies above the median pair's, and `group`
    the place in `Copies.groups` of one that has both. Where functions are compared,
    `first_function` and `second_function` have the name and the first line of each.
    """

    first: str
    second: str
    score: float
    standing: float | None
    group: int | None
    shared: list[SharedLines]
    first_function: tuple[str, int] | None
    second_function: tuple[str, int] | None


class Copies(Sequence[CopiedPair]):
    """What `copies` found: a sequence of pairs, best first."""

    _found: _native.Copies
    _pairs: list[CopiedPair]

    @classmethod
    def _wrap(cls, found: _native.Copies) -> "Copies":
        wrapped = cls()
        wrapped._found = found
        wrapped._pairs = [
            CopiedPair(
                first=first[0],
                second=second[0],
                score=score,
                standing=standing,
                group=group,
                shared=[SharedLines(first=a, second=b, nodes=nodes) for a, b, nodes in shared],
                first_function=_function(first),
                second_function=_function(second),
            )
            for first, second, score, standing, group, shared in found.pairs()
        ]
        return wrapped

    @property
    def groups(self) -> list[list[str]]:
        """More than two that high scores connect: paths, or for functions `path:line name`."""
        return [
            [path if name is None else f"{path}:{line} {name}" for path, line, name in group]
            for group in self._found.groups()
        ]

    @property
    def html(self) -> str:
        """A self-contained page with the ranking, and each pair side by side."""
        return self._found.html()

    def save(self, path: Path) -> None:
        """Write that page."""
        self._found.save(path)

    def __len__(self) -> int:
        return len(self._pairs)

    @overload
    def __getitem__(self, key: int) -> CopiedPair: ...
    @overload
    def __getitem__(self, key: slice) -> list[CopiedPair]: ...
    def __getitem__(self, key: int | slice) -> CopiedPair | list[CopiedPair]:
        return self._pairs[key]

    def __repr__(self) -> str:
        return f"<Copies: {len(self)} listed. {self._found.summary()}>"


def _function(source: tuple[str, int, str | None]) -> tuple[str, int] | None:
    _, line, name = source
    return None if name is None else (name, line)


def _paths(paths: Path | Iterable[Path] | None) -> list[str]:
    if isinstance(paths, (str, os.PathLike)):
        return [os.fsdecode(paths)]
    return [os.fsdecode(path) for path in paths or ()]


def copies(
    path: Path | Iterable[Path],
    *,
    template: Path | Iterable[Path] | None = None,
    against: Path | Iterable[Path] | None = None,
    top: int | None = None,
    min: float | None = None,
    n_jobs: int | None = None,
    progress: Progress = False,
    **options: object,
) -> Copies:
    """The most alike pairs among the source files of a folder or zip archive, as `treekern copies`.

    Code in `template` counts for nothing, and that in `against` is compared only with the new.
    It gives the 20 best pairs, or the `top` best (0 is all), or all that reach `min`. `options`
    are `unit`, `language`, `encoding`, `identifiers`, `literals` and `min_nodes`. A score is a
    lead for a person to read, not proof.
    """
    keywords = {"top": top, "min": min, **options}
    with watched(n_jobs, progress) as running:
        found = _native.Copies(_paths(path), _paths(template), _paths(against), keywords, running)
    return Copies._wrap(found)
