"""Dicts that are no trees, as JSON that the library reads by its structure."""

import json
from collections.abc import Iterator, Mapping
from numbers import Number
from typing import Any

import numpy as np

from ._columns import is_missing

FIRST_LINE = "# treekern: documents\n"
# As many as the library's limit on nodes would let through are too many to spell out.
MOST_VALUES = 2**23


def document_text(document: object) -> str:
    """The keys of `document` and the kinds of its values. Nothing recurses."""
    pieces, values = [FIRST_LINE], 0
    # For each open dict or list: itself, its closing mark, and what goes before each value.
    path: list[tuple[object, str, Iterator[tuple[str, Any]]]] = [(None, "", iter([("", document)]))]
    on_path: set[int] = set()
    while path:
        for lead, value in path[-1][2]:
            values += 1
            if values > MOST_VALUES:
                raise ValueError(f"this document unfolds to more than {MOST_VALUES:,} values")
            pieces.append(lead)
            if (scalar := _scalar(value)) is not None:
                pieces.append(scalar)
                continue
            if id(value) in on_path:
                raise ValueError("this document contains itself")
            on_path.add(id(value))
            opening, closing = "{}" if isinstance(value, Mapping) else "[]"
            pieces.append(opening)
            path.append((value, closing, _members(value)))
            break
        else:
            container, closing, _ = path.pop()
            on_path.discard(id(container))
            pieces.append(closing)
    return "".join(pieces)


def _scalar(value: Any) -> str | None:
    """A value of the same kind, or None for a dict or a list."""
    if isinstance(value, (Mapping, list, tuple, set, frozenset)) or np.ndim(value) > 0:
        return None
    if is_missing(value):
        return "null"
    if isinstance(value, (bool, np.bool_)):
        return "true"
    # JSON has dates and their like as strings.
    return "0" if isinstance(value, Number) else '""'


def _members(container: Any) -> Iterator[tuple[str, Any]]:
    for place, item in enumerate(container):
        comma = "," if place else ""
        if isinstance(container, Mapping):
            yield f"{comma}{json.dumps(str(item))}:", container[item]
        else:
            yield comma, item
