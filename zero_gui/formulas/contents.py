"""The parts of a nonlinear game as a list, since no table of coefficients can hold it."""

from __future__ import annotations

from zero_engine.analysis import Cell, Table, figure
from zero_engine.formulas import NonlinearGame

_RELATIONS = {"<=": "≤", ">=": "≥", "=": "="}


def contents_of(game: NonlinearGame) -> Table:
    """A row for each variable, objective, constraint and market."""
    rows: list[tuple[Cell, ...]] = []
    for player in game.players:
        rows.append((player.name, "objective", "", "maximised" if player.objective.sense == "max" else "minimised"))
        for each in player.variables:
            bounds = f"{each.kind}, from {figure(each.lower)} to {figure(each.upper)}"
            rows.append((player.name, "variable", each.name, bounds))
        rows += [(player.name, "constraint", row.name, _RELATIONS[row.relation]) for row in player.constraints]
    rows += [("", "shared constraint", row.name, _RELATIONS[row.relation]) for row in game.shared]
    for market in game.markets:
        clearing = f"supply {_RELATIONS[market.relation]} demand"
        rows.append(("", "market", market.name, clearing + ", at the price 1" * market.numeraire))
    return Table("", ("Player", "Part", "Name", "Details"), rows)
