"""Keeping the tables that share a set in step when one of them changes."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

from zero_engine import FormulaGame, Table, algebra, formulas

Cell = float | str | None


def member(cell: Cell) -> str:
    """A key cell as the name of its member."""
    return algebra.format_number(cell) if isinstance(cell, float) else cell or ""


def members_of(tables: Iterable[Table], key: str) -> dict[str, Cell]:
    """The members that these tables give a set, in order of appearance, each with its cell."""
    found: dict[str, Cell] = {}
    for table in tables:
        if key in table.keys:
            column = table.columns.index(key)
            for row in table.rows:
                found.setdefault(member(row[column]), row[column])
    found.pop("", None)
    return found


def value_columns(table: Table) -> list[str]:
    """The columns that hold data."""
    return [column for column in table.columns if column not in table.keys]


def blank_row(table: Table, cells: dict[str, Cell]) -> tuple[Cell, ...]:
    """A row that has only these cells."""
    return tuple(cells.get(column) for column in table.columns)


def without_members(game: FormulaGame, key: str, names: Collection[str], notices: list[str]) -> FormulaGame:
    """The game less every row about these members, which would otherwise keep them in their set."""
    for table in game.tables:
        if key in table.keys:
            column = table.columns.index(key)
            rows = [row for row in table.rows if member(row[column]) not in names]
            if len(rows) < len(table.rows):
                notices.append(f"'{table.name}' lost its rows about {listed(list(names))}.")
                game = formulas.with_table(game, table.replace(rows=rows))
    return game


def after_replacing(old: FormulaGame, new: FormulaGame, replaced: Collection[str], notices: list[str]) -> FormulaGame:
    """Where the `replaced` tables bring a wholly new set, as in place of a template's data, the others follow.

    They lose their rows about the old members, and a list of the set gets an empty row for each new one.
    """
    fresh = [table for table in new.tables if table.name in replaced]
    for key in dict.fromkeys(key for table in fresh for key in table.keys):
        before = members_of((table for table in old.tables if table.name in replaced), key)
        now = members_of(fresh, key)
        if not before or not before.keys().isdisjoint(now):
            continue
        new = without_members(new, key, list(before), notices)
        new = _with_numeraires_among(new, before, list(now), notices)
        for table in new.tables:
            if table.keys == (key,) and not table.rows:
                rows = [blank_row(table, {key: cell}) for cell in now.values()]
                new = formulas.with_table(new, table.replace(rows=rows))
                if values := value_columns(table):
                    notices.append(f"'{table.name}' now lists the new members of '{key}': fill in {listed(values)}.")
    return new


def _with_numeraires_among(game: FormulaGame, gone: Collection[str], now: list[str], notices: list[str]) -> FormulaGame:
    """The first new member takes the place of a numeraire that is gone."""
    for index, market in enumerate(game.markets):
        if now and market.over and member(market.numeraire) in gone:
            game = formulas.set_at(game, ("markets", index, "numeraire"), now[0])
            notices.append(f"The numeraire of '{market.name}' is now {now[0]}: its price is 1.")
    return game


def listed(names: Sequence[str], most: int = 6) -> str:
    """Some names, and the number of the rest."""
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest
