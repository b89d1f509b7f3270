"""Lists of results that show as a table in Jupyter, and convert to data frames."""

import html
from collections.abc import Iterable
from dataclasses import fields
from typing import Any, TypeVar

Row = TypeVar("Row")

MOST_SHOWN_ROWS = 50


class Table(list[Row]):
    """A list of results, all with the same fields."""

    def __init__(self, kind: type[Row], rows: Iterable[Row] = ()) -> None:
        super().__init__(rows)
        self._kind: Any = kind

    def to_frame(self) -> Any:
        """The rows as a pandas data frame."""
        import pandas

        return pandas.DataFrame(self._as_dicts() or {each.name: [] for each in fields(self._kind)})

    def _as_dicts(self) -> list[dict[str, Any]]:
        def as_dict(row: Any) -> dict[str, Any]:
            values = {field.name: getattr(row, field.name) for field in fields(row)}
            return {name: value for name, value in values.items() if not isinstance(value, Table)}

        return [as_dict(row) for row in self]

    def _repr_html_(self) -> str:
        rows = Table(self._kind, self[:MOST_SHOWN_ROWS])._as_dicts()
        head = "".join(f"<th>{name}</th>" for row in rows[:1] for name in row)
        body = "".join(f"<tr>{''.join(map(_cell, row.values()))}</tr>" for row in rows)
        return f"<table><tr>{head}</tr>{body}</table><p>{len(rows)} of {len(self)} rows</p>"


def _cell(value: object) -> str:
    if value is None or value == ():
        return "<td></td>"
    text = f"{value:.4g}" if isinstance(value, float) else str(value)
    return f"<td>{html.escape(text)}</td>"
