"""Threads and progress for long calls."""

import operator
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

Progress: TypeAlias = bool | Callable[[float], object]
Job: TypeAlias = tuple[int, Callable[[float], object] | None]

MOST_THREADS = 1024


def job(n_jobs: int | None = None) -> Job:
    """None and -1 are all cores, and -2 is all but one."""
    count = -1 if n_jobs is None else operator.index(n_jobs)
    if count == 0:
        raise ValueError("n_jobs must not be 0; None or -1 uses all cores")
    if count < -1:
        count = max(1, (os.cpu_count() or 1) + 1 + count)
    return min(max(count, 0), MOST_THREADS), None


@contextmanager
def watched(n_jobs: int | None, progress: Progress) -> Iterator[Job]:
    """A job that calls `progress`, or that shows a line on stderr if that is True."""
    threads, _ = job(n_jobs)
    is_shown = False

    def show(fraction: float) -> None:
        nonlocal is_shown
        is_shown = True
        print(f"\rtreekern: {fraction:4.0%}", end="", file=sys.stderr, flush=True)

    report = progress if callable(progress) else show if progress else None
    try:
        yield threads, report
        if report:
            report(1.0)
    finally:
        if is_shown:
            print(file=sys.stderr)
