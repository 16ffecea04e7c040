"""Tables of data, as formula games and scenarios hold them."""

from __future__ import annotations

import math
from numbers import Real
from typing import Annotated, Any, Literal, Self

from pydantic import PlainSerializer, PlainValidator, WithJsonSchema, model_validator

from zero_engine.errors import GameError
from zero_engine.games.base import INFINITE, Extended, Name

Cell = float | str | None
"""A table's entry: a number, a text, or None where it is empty."""

_LARGEST_EXACT_INTEGER = 2**53


def number_or_text(value: object) -> float | str:
    if isinstance(value, str):
        return value.strip()
    if not isinstance(value, Real):
        raise ValueError("must be a number or text")
    if isinstance(value, int) and abs(value) > _LARGEST_EXACT_INTEGER:
        return str(value)  # a long serial number keeps its digits
    number = float(value)
    if math.isnan(number):
        raise ValueError("must be a number, not NaN")
    if abs(number) >= INFINITE:
        return "inf" if number > 0 else "-inf"  # JSON has no infinite numbers
    return number + 0.0


def _cell(value: object) -> Cell:
    if type(value) is float and abs(value) < INFINITE:
        return value + 0.0
    if value is None or value != value:  # data frames mark an empty cell with NaN
        return None
    cell = number_or_text(value)
    return None if cell == "" else cell


def written(value: Cell) -> Any:
    whole = isinstance(value, float) and value.is_integer() and abs(value) <= _LARGEST_EXACT_INTEGER
    return int(value) if whole else value  # type: ignore[arg-type]


_Cell = Annotated[
    Cell,
    PlainValidator(_cell),
    PlainSerializer(written),
    WithJsonSchema({"type": ["number", "string", "null"]}),
]


class Table(Extended):
    """Data by key. Each key column is a set, and each other column is indexed by the keys.

    `columns` names all columns, the `keys` included. `source` is the file that the rows came from, if any, and
    `decimal` the decimal mark that was chosen for it.
    """

    later_fields = ("source", "decimal")

    name: Name
    keys: tuple[Name, ...] = ()
    columns: tuple[Name, ...] = ()
    rows: tuple[tuple[_Cell, ...], ...] = ()
    source: str = ""
    decimal: Literal["", ".", ","] = ""

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        for field, names in (("columns", self.columns), ("keys", self.keys)):
            for index, name in enumerate(names):
                if name in names[:index]:
                    raise GameError(f"the name '{name}' is used twice", (field, index)).coded("name_taken")
        for index, key in enumerate(self.keys):
            if key not in self.columns:
                raise GameError(f"the key '{key}' must be one of the columns", ("keys", index))
        for index, row in enumerate(self.rows):
            if len(row) != len(self.columns):
                cause = f"has {len(row)} entries, but needs one for each of the {len(self.columns)} columns"
                raise GameError(cause, ("rows", index))
        return self
