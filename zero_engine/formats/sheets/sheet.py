"""The cells of one table, with the places that they have in their file."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NoReturn

from zero_engine.building.pairs import column_letters
from zero_engine.errors import FileError, GameError
from zero_engine.formats import limits
from zero_engine.formats.sheets.cells import UNCALCULATED, Row, filled, is_error, label

_NAMED_IN_A_NOTICE = 4


@dataclass(frozen=True)
class Sheet:
    """A table whose first row is its headings. Rows have equal lengths, and no row or column is empty.

    `above` holds the rows that stood over the table, such as a title. `row_numbers` and `column_numbers` say where
    the cells stand in the file, counted from 1. `separator` is that of a text file, and empty for a workbook,
    where `tab` is the sheet's name. `cells` holds the whole sheet from A1, without empty cells at the ends of rows.

    `decimal` is the decimal mark, if the user chose one. `notices` tell what was left out of the cells, and are passed
    on when the table is used. `stored_rows` are the rows of a workbook that are hidden or hold a merged value, as its
    formulas see them, each with its number. `lengths` gives the number of fields in each row of a text file.
    """

    name: str
    rows: tuple[Row, ...]
    above: tuple[Row, ...]
    row_numbers: tuple[int, ...]
    column_numbers: tuple[int, ...]
    path: Path
    separator: str = ""
    tab: str = ""
    cells: tuple[Row, ...] = field(default=(), repr=False)
    decimal: str = ""
    notices: tuple[str, ...] = ()
    stored_rows: tuple[tuple[int, Row], ...] = field(default=(), repr=False)
    lengths: tuple[int, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        if self.decimal not in ("", ".", ","):
            raise GameError(f"must be '.' or ',', not {self.decimal!r}", ("decimal",), "decimal")

    @property
    def title(self) -> str:
        """The text that stands alone just above the table, if there is one."""
        texts = [row[filled(row)[0]] for row in self.above if len(filled(row)) == 1]
        return label(texts[-1]).rstrip(":") if texts else ""

    @property
    def row_above(self) -> Row:
        """The last row of `above`, in the table's columns."""
        return self.in_columns(self.above[-1] if self.above else ())

    def in_columns(self, row: Row) -> Row:
        """A whole row of the file, in the table's columns."""
        return tuple(row[number - 1] if number <= len(row) else "" for number in self.column_numbers)

    def where(self, row: int | None = None, column: int | None = None) -> str:
        """A place as a spreadsheet names it: ``sheet 'Firms', cell B4``."""
        parts = [] if self.separator else [f"sheet '{self.tab}'"]
        if row is not None and column is not None:
            parts.append(f"cell {column_letters(self.column_numbers[column])}{self.row_numbers[row]}")
        elif row is not None:
            parts.append(f"row {self.row_numbers[row]}")
        return ", ".join(parts)

    def fail(self, cause: str, row: int | None = None, column: int | None = None) -> NoReturn:
        """Blame a cell, a row or the whole table."""
        raise FileError(self.path, cause, self.where(row, column))

    def refuse_errors(self, columns: Iterable[int]) -> None:
        """Blame the first cell of these columns that holds an error, such as ``#REF!``."""
        for column in sorted(columns):
            for row, cells in enumerate(self.rows):
                if cells[column] == UNCALCULATED:
                    advice = "open the workbook in a spreadsheet, recalculate it and save it"
                    self.fail(f"this formula has never been calculated: {advice}", row, column)
                if is_error(cells[column]):
                    advice = "mend its formula, or clear the cell if it has no value"
                    self.fail(f"the cell holds the error {cells[column]}: {advice}", row, column)


def some_of(texts: Sequence[str]) -> str:
    """The first few texts, and the number of the rest."""
    rest = len(texts) - _NAMED_IN_A_NOTICE
    return "; ".join(texts[:_NAMED_IN_A_NOTICE]) + (f" and {rest:,} more" if rest > 0 else "")


def require_cells(path: Path, count: int) -> None:
    """Refuse more cells than the limit."""
    if count > limits.MAX_CELLS:
        cause = f"the table has more cells than the limit of {limits.MAX_CELLS:,}"
        raise FileError(path, f"{cause}: remove the rows and columns that the game does not need")
