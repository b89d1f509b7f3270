"""Records in data frames and dicts: which values are parts, and which of those are vectors."""

import ast
import datetime
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from ._adapters import is_one_tree
from ._columns import is_missing, names_of, plain
from ._parses import is_parse

# Such a cell is a part only where it is asked for.
OTHER_CELLS = (str, bytes, datetime.date, datetime.time, datetime.timedelta, np.datetime64)


def rows_of(frame: Any, parts: Sequence[str]) -> Iterator[dict[str, Any]]:
    names = [name for name in names_of(frame) if str(name) in parts] or names_of(frame)
    for values in zip(*(plain(frame[name]) for name in names), strict=True):
        yield dict(zip(map(str, names), values, strict=True))


def is_document(item: object, may_be_vectors: bool) -> bool:
    """Whether `item` is a dict that is no node, and has no tree among its values."""
    if not isinstance(item, Mapping) or is_node(item):
        return False
    if any(key == "tree" or _is_meant_as_a_tree(value) for key, value in item.items()):
        return False
    return not (may_be_vectors and item and all(_vector(value) for value in item.values()))


def is_node(item: Mapping[Any, Any]) -> bool:
    return "label" in item and ("children" in item or len(item) == 1)


def _is_meant_as_a_tree(value: object) -> bool:
    if isinstance(value, Mapping):
        return "label" in value and "children" in value
    if isinstance(value, (list, tuple)) and value and isinstance(value[0], str):
        # A flat list of strings is more likely a document's own.
        return isinstance(value, tuple) or any(isinstance(each, (list, tuple)) for each in value)
    return _is_plainly_a_tree(value) or isinstance(value, ast.AST) or hasattr(value, "is_named")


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
        is_other = isinstance(value, OTHER_CELLS) and not _is_plainly_a_tree(value)
        if is_missing(value) and parts:
            raise ValueError(f"there is nothing under {name!r}")
        if parts or not (is_missing(value) or is_other):
            vector = _vector(value)
            found[name] = tree_item(value) if vector is None else (vector,)
    if not found:
        raise ValueError(f"no key holds a tree or a vector; the keys are {', '.join(values)}")
    return found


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
    if isinstance(value, (Real, Decimal, np.bool_)):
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
