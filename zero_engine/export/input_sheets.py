"""What went into a game, as sheets that stand beside its result."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from zero_engine.analysis import Cell, Table, objective_word
from zero_engine.building import PayoffTable
from zero_engine.games import AnyGame, EnergyGame, FormulaGame


def input_tables(game: AnyGame) -> Iterator[Table]:
    """A formula game's numbers, tables and definitions, an energy game's data, or both sides of a payoff table."""
    if isinstance(game, FormulaGame):
        yield Table("Numbers", ("Name", "Value"), list(game.numbers.items()))
        for table in game.tables:
            # The mark keeps a table called "Players" apart from the sheet of that name.
            yield Table(f"{table.name} (input)", table.columns, table.rows)
        yield Table("Formulas", ("Of", "Kind", "Name", "For each", "Formula"), list(_formulas(game)))
    elif isinstance(game, EnergyGame):
        yield from (Table(f"{each.title} (input)", each.columns, each.rows) for each in energy_inputs(game))
    elif (matrix := PayoffTable.from_game(game)) is not None:
        for player, sense, side in zip(matrix.players, matrix.senses, (matrix.first, matrix.second), strict=True):
            rows: list[Sequence[Cell]] = [(name, *values) for name, values in zip(matrix.rows, side, strict=True)]
            title = f"{objective_word([sense], plural=True).capitalize()} of {player} (input)"
            yield Table(title, (" \\ ".join(matrix.players), *matrix.columns), rows)


def energy_inputs(game: EnergyGame) -> Iterator[Table]:
    """The countries, producers and transport costs, as they were typed."""
    yield _records("Countries", [country.model_dump(exclude={"producers"}) for country in game.countries])
    yield _records("Producers", [{"country": c.name, **p.model_dump()} for c in game.countries for p in c.producers])
    yield _records("Transport", [link.model_dump() for link in game.links])


def _records(title: str, records: list[dict[str, Cell]]) -> Table:
    columns = tuple(key.replace("_", " ").capitalize() for key in records[0]) if records else ()
    words = {None: "no limit", True: "yes", False: "no"}
    rows = [[words[v] if v is None or isinstance(v, bool) else v for v in record.values()] for record in records]
    return Table(title, columns, rows)


def _formulas(game: FormulaGame) -> Iterator[Sequence[Cell]]:
    for kind, parts in (("definition", game.definitions), ("shared constraint", game.shared), ("market", game.markets)):
        yield from ((None, kind, part.name, part.over, part.formula) for part in parts)
    for player in game.players:
        yield from ((player.name, "definition", part.name, part.over, part.formula) for part in player.definitions)
        for role in (player, *player.followers):
            yield (role.name, "objective", None, role.over, role.objective)
            yield from ((role.name, "constraint", part.name, part.over, part.formula) for part in role.constraints)
