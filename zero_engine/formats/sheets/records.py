"""The rows that one sheet gives a data table, once its layout is known."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from zero_engine.errors import FileError
from zero_engine.formats.sheets.cells import Cell, as_member, filled, is_missing, label
from zero_engine.formats.sheets.columns import Entry, read_numbers
from zero_engine.formats.sheets.figures import looks_numeric, mostly_text
from zero_engine.formats.sheets.layouts import Layout, Members
from zero_engine.formats.sheets.ordering import Position, in_order_of_edges, keeps_order
from zero_engine.formats.sheets.sheet import Sheet, some_of
from zero_engine.formats.sheets.totals import Summaries, find_summaries

Key = tuple[Cell, ...]
Records = dict[Key, dict[str, Cell]]
"""For each row of a table, by its keys, the values that it has."""

_PERIOD = re.compile(r"\D*\d[\d\W]*|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mon|tue|wed|thu|fri)\w*", re.I)


@dataclass(frozen=True)
class Expected:
    """What the game knows of a table: its keys and their members, its columns, and which of those hold text."""

    keys: Sequence[str]
    members: Members
    columns: Sequence[str] | None
    is_text: dict[str, bool]
    is_ordered: Callable[[str], bool]


class SheetRecords:
    """The values of one sheet under a layout, less its units and totals."""

    def __init__(self, sheet: Sheet, layout: Layout, expected: Expected, notices: list[str]) -> None:
        self.sheet = sheet
        self.layout = layout
        self.expected = expected
        self.notices = notices
        self.columns = dict(layout.values)
        self.rows = self._body()
        sheet.refuse_errors([*layout.keys.values(), *self.columns])
        self.members = self._members()
        self.values = self._values()

    def _body(self) -> list[int]:
        """The rows below the headings, less repeated headings and a first row of units."""
        sheet, first = self.sheet, self.layout.first_row
        rows = [row for row in range(first, len(sheet.rows)) if not first or sheet.rows[row] != sheet.rows[first - 1]]
        for row in rows[:1]:
            cells = sheet.rows[row]
            if all(cells[column] == "" for column in self.layout.keys.values()) and not any(map(looks_numeric, cells)):
                self.notices.append(f"The units in {sheet.where(row)} were left out.")
                return rows[1:]
        return rows

    def _members(self) -> dict[int, dict[str, Cell]]:
        """Each row's members. One that is written once for several rows carries on, unless it is the last key."""
        last_column = max(self.layout.keys.values())
        members: dict[int, dict[str, Cell]] = {}
        above: dict[str, Cell] = {}
        for row in self.rows:
            cells = self.sheet.rows[row]
            members[row] = {key: as_member(cells[column]) for key, column in self.layout.keys.items()}
            for key, column in self.layout.keys.items():
                if cells[column] == "" and column != last_column:
                    members[row][key] = above.get(key, "")
            above = members[row]
        return members

    def _values(self) -> dict[Position, Cell | None]:
        entries: dict[str, list[Entry]] = {}
        for column, (name, _) in self.columns.items():
            entries.setdefault(name, []).extend(Entry(row, column, self.sheet.rows[row][column]) for row in self.rows)
        values: dict[Position, Cell | None] = {}
        self.numeric: dict[str, list[Entry]] = {}
        for name, each in entries.items():
            if self._is_text(name, each):
                values.update({(row, column): as_member(cell) if cell != "" else None for row, column, cell in each})
            else:
                self.numeric[name] = each
        for name, numbers in read_numbers(self.sheet, self.numeric, self.notices, self.expected.columns).items():
            values.update(zip((entry[:2] for entry in self.numeric[name]), numbers, strict=True))
        return values

    def _is_text(self, name: str, entries: list[Entry]) -> bool:
        if name in self.expected.is_text:
            return self.expected.is_text[name]
        if mostly_text([entry.cell for entry in entries]):
            return True
        if self.expected.columns is None or name in self.expected.columns:
            return False
        try:  # a column that the game does not ask for, such as sections 3.1 and 3.1.2, stops nothing
            read_numbers(replace(self.sheet, decimal="."), {name: entries}, [])
        except FileError as error:
            self.notices.append(f"The new column '{name}' was read as text, because of {error.where}.")
            return True
        return False

    def _number(self, row: int, column: int) -> float | None:
        value = self.values[row, column]
        return value if isinstance(value, float) else None

    def _numeric_columns(self) -> list[int]:
        return [column for column, (name, _) in self.columns.items() if name in self.numeric]

    def total_rows(self) -> Summaries:
        """The summaries among the rows, by their numbers in the file."""
        keys = sorted(self.layout.keys, key=self.layout.keys.__getitem__)
        columns = self._numeric_columns()
        found = find_summaries(
            [tuple(label(self.members[row][key]) for key in keys) for row in self.rows],
            [[self._number(row, column) for column in columns] for row in self.rows],
            [self.expected.members.get(key, ()) for key in keys],
        )
        return Summaries(*([self.sheet.row_numbers[self.rows[line]] for line in lines] for lines in found))

    def _drop_total_rows(self) -> None:
        sure, doubtful = map(set, self.total_rows())
        if self.sheet.stored_rows:
            sure.update(self._totals_of_stored_rows())
        numbers = self.sheet.row_numbers

        def described(chosen: set[int]) -> list[str]:
            rows = [row for row in self.rows if numbers[row] in chosen]
            keys = self.layout.keys.values()
            names = [", ".join(filter(None, (label(self.sheet.rows[row][key]) for key in keys))) for row in rows]
            return [f"'{name}' in {self.sheet.where(row)}" for name, row in zip(names, rows, strict=True)]

        self._tell_of_totals(described(sure), described(doubtful - sure))
        self.rows = [row for row in self.rows if numbers[row] not in sure]

    def _totals_of_stored_rows(self) -> list[int]:
        """A spreadsheet's sums count hidden rows, and a merged value only once."""
        sheet = self.sheet
        rows = dict(zip(sheet.row_numbers, sheet.rows, strict=True))
        for number, row in sheet.stored_rows:
            cells = sheet.in_columns(row)
            is_readable = all(looks_numeric(cells[c]) or is_missing(cells[c]) for c in self._numeric_columns())
            if sheet.row_numbers[max(self.layout.first_row - 1, 0)] < number and filled(cells) and is_readable:
                rows[number] = cells
        numbers = tuple(sorted(rows))
        whole = replace(sheet, rows=tuple(rows[number] for number in numbers), row_numbers=numbers)
        return SheetRecords(whole, self.layout, self.expected, []).total_rows().sure

    def _drop_total_columns(self) -> None:
        """In a grid, the columns are members too."""
        for name in self.numeric:
            columns = [column for column, (value, _) in self.columns.items() if value == name]
            found = find_summaries(
                [(label(self.columns[column][1]),) for column in columns],
                [[self._number(row, column) for row in self.rows] for column in columns],
                [self.expected.members.get(self.layout.across, ())],
            )
            headings = [
                f"'{label(self.columns[c][1])}' at {self.sheet.where(self.layout.first_row - 1, c)}" for c in columns
            ]
            self._tell_of_totals([headings[line] for line in found.sure], [headings[line] for line in found.doubtful])
            for line in found.sure:
                del self.columns[columns[line]]

    def _tell_of_totals(self, sure: list[str], doubtful: list[str]) -> None:
        if sure:
            advice = "To keep one, first add its name to the game's table"
            self.notices.append(f"Left out as totals or averages of the others: {some_of(sure)}. {advice}.")
        if doubtful:
            self.notices.append(f"Kept as data: {some_of(doubtful)}. If that is a total or an average, delete it.")

    def add_to(self, records: Records) -> None:
        """Raises FileError for a row that lacks a member, or that is there already."""
        self._drop_total_rows()
        if self.layout.across:
            self._drop_total_columns()
        self._check_keys()
        self._tell_of_gaps()
        seen: dict[tuple[Key, str], int] = {}
        found: dict[Position, Key] = {}
        for row, column, name, key in self._cells():
            if (key, name) in seen or name in records.get(key, ()):
                first = self.sheet.where(seen[key, name]) if (key, name) in seen else "another table"
                self.sheet.fail(f"{', '.join(map(label, key))} appears again, as in {first}: keep one of them", row)
            seen[key, name] = row
            if self.values.get((row, column)) is not None or not self.layout.across:  # a grid's empty cell is no row
                found[row, column] = key
        for position in self._ordered(list(found)) if self.layout.across else found:
            record = records.setdefault(found[position], {})
            if (value := self.values.get(position)) is not None:
                record[self.columns[position[1]][0]] = value

    def _cells(self) -> Iterator[tuple[int, int, str, Key]]:
        # A table with keys alone has no value columns, but its rows still count.
        columns = [(column, name, as_member(member)) for column, (name, member) in self.columns.items()]
        for row in self.rows:
            for column, name, member in columns or [(-1, "", "")]:
                yield row, column, name, tuple([self.members[row].get(key, member) for key in self.expected.keys])

    def _check_keys(self) -> None:
        for key, column in self.layout.keys.items():
            empty = [row for row in self.rows if self.sheet.rows[row][column] == ""]
            for row in empty:
                if self.members[row][key] == "":
                    self.sheet.fail(f"this row needs its {key}: fill the cell, or remove the row", row, column)
            if empty:
                self.notices.append(
                    f"An empty {key}, as at {self.sheet.where(empty[0], column)}, repeats the one above."
                )

    def _tell_of_gaps(self) -> None:
        sheet = self.sheet
        columns = self._numeric_columns()
        gaps = [(row, column) for row in self.rows for column in columns if self.values[row, column] is None]
        gaps.sort(key=lambda gap: sheet.rows[gap[0]][gap[1]] == "")  # an n/a is the likelier surprise
        places = [f"{sheet.where(*gap)} ({sheet.rows[gap[0]][gap[1]] or 'blank'})" for gap in gaps]
        if places:
            effect = "the table has no entry there" if self.layout.across else "the table's cell is empty"
            self.notices.append(f"There is no number at {some_of(places)}, so {effect}. Write 0 if you mean zero.")

    def _ordered(self, cells: list[Position]) -> list[Position]:
        """A grid's cells, so that its members keep the order of its edges. The edge that counts time comes first."""
        (down,) = self.layout.keys
        keys = (down, self.layout.across)
        edges = [[self.members[row][down] for row in self.rows], [member for _, member in self.columns.values()]]
        side = {self.members[row][down] for row, _ in cells}
        present = side | {self.columns[column][1] for _, column in cells}
        if lost := [f"'{label(member)}'" for member in dict.fromkeys([*edges[0], *edges[1]]) if member not in present]:
            self.notices.append(f"The grid has no number at all for {some_of(lost)}, and so makes no member of it.")
        if keeps_order(cells, 1):
            return cells
        ranks = [
            (self.expected.is_ordered(key), all(_PERIOD.fullmatch(label(member)) for member in edge))
            for key, edge in zip(keys, edges, strict=True)
        ]
        if ranks[0] == ranks[1] and not set(edges[0]).isdisjoint(edges[1]):
            return cells  # distances or flows, whose diagonal is empty
        favoured = int(ranks[1] >= ranks[0])
        cells = in_order_of_edges(cells, favoured)
        if not keeps_order(cells, 1 - favoured):
            self.notices.append(
                f"Because of empty cells, only '{keys[favoured]}' has the order of the grid. To fix the order of "
                f"'{keys[1 - favoured]}' too, list its members in an earlier table."
            )
        return cells
