"""What the command prints as a note or a warning, as Python's warnings."""

import os
import sys
import warnings


class TreekernWarning(UserWarning):
    """Something to know about a result, such as a query that shares nothing with any tree."""


class ReadWarning(TreekernWarning):
    """A guessed encoding, content that was not used, or a tree that was left out."""


def warn(message: str, kind: str) -> None:
    """Warn at the line that called into this package. The native module calls this too."""
    category: type[Warning] = ReadWarning if kind == "reading" else TreekernWarning
    if kind == "convergence":
        from sklearn.exceptions import ConvergenceWarning

        category = ConvergenceWarning
    # A warning in a task of Dask would be seen only in its worker's log.
    worker = sys.modules.get("distributed.worker")
    if worker and hasattr(worker.thread_state, "execution_state"):
        worker.warn(message, category)
        return
    package, frame, level = os.path.dirname(__file__), sys._getframe(), 1
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == package:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
