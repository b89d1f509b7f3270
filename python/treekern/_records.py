"""Records in data frames and dicts: which values are parts, and which of those are vectors."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from ._adapters import is_one_tree
from ._parses import is_parse


def is_frame(X: object) -> bool:
    """Whether `X` is a table with named columns, as those of pandas and polars are."""
    return hasattr(type(X), "columns") and hasattr(type(X), "shape")


def rows_of(frame: Any, parts: Sequence[str]) -> Iterator[dict[str, Any]]:
    names = [name for name in frame.columns if not parts or str(name) in parts]
    for values in zip(*(frame[name] for name in names or frame.columns), strict=True):
        yield dict(zip(map(str, names or frame.columns), values, strict=True))


def is_record(item: object, parts: Sequence[str]) -> bool:
    """Whether `item` has parts. A dict with a label and no tree beside it is a node."""
    if not isinstance(item, Mapping) or "children" in item:
        return False
    others = (value for key, value in item.items() if key != "label")
    return (
        "label" not in item
        or any(part in item for part in parts)
        or any(map(_is_plainly_a_tree, others))
    )


def parts_of(
    record: Mapping[Any, Any], parts: Sequence[str], tree_item: Callable[[Any], object]
) -> dict[str, Any]:
    """The `parts` of `record`, or else all that are trees or vectors, as the library takes them."""
    values = {str(key): value for key, value in record.items()}
    found: dict[str, Any] = {}
    for name in parts or values:
        if name not in values:
            raise ValueError(f"there is no part {name!r}; the keys are {', '.join(values)}")
        value = values[name]
        is_plain_text = isinstance(value, str) and not _is_plainly_a_tree(value)
        if _is_missing(value) and parts:
            raise ValueError(f"there is nothing under {name!r}")
        if parts or not (_is_missing(value) or is_plain_text):
            vector = _vector(value)
            found[name] = tree_item(value) if vector is None else (vector,)
    if not found:
        raise ValueError(f"no key holds a tree or a vector; the keys are {', '.join(values)}")
    return found


def _is_missing(value: object) -> bool:
    # pandas marks an empty cell with NaN.
    return value is None or (isinstance(value, float) and np.isnan(value))


def _is_plainly_a_tree(value: object) -> bool:
    if isinstance(value, str):
        return "(" in value and value.rstrip().endswith((")", ";"))
    return (
        is_one_tree(value)
        or hasattr(value, "to_tuples")
        or hasattr(value, "label")
        or is_parse(value)
    )


def _vector(value: Any) -> list[float] | list[tuple[str, float]] | None:
    if is_one_tree(value):
        return None
    if isinstance(value, Real):
        return [float(value)]
    if hasattr(value, "tocoo"):
        entries = value.tocoo()
        return list(zip(map(str, entries.col), map(float, entries.data), strict=True))
    if isinstance(value, Mapping) and all(isinstance(each, Real) for each in value.values()):
        return [(str(name), float(each)) for name, each in value.items()]
    if hasattr(value, "__array__") and np.ndim(value) == 1:
        value = np.asarray(value).tolist()
    if type(value) in (list, tuple) and all(isinstance(each, Real) for each in value):
        return [float(each) for each in value]
    return None
