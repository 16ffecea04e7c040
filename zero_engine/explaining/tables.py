"""Explanations laid out as tables, for the command line, the exports and the window."""

from __future__ import annotations

from collections.abc import Sequence

from zero_engine.analysis import Cell, Table, differ, objective_word
from zero_engine.explaining.records import Change, ForcedPlan, PayoffTerm
from zero_engine.runs.results import ConstraintResult, Outcome, Result

_SIGNS = {"<=": "≤", ">=": "≥", "=": "="}
_LONGEST_HEADING = 36


def constraint_table(outcome: Outcome, player: str | None = None) -> Table:
    """The rows that `with_constraints` found, of one player or of all, the binding ones first."""
    players = [each for each in outcome.players if player in (None, each.name)]
    found = [(each.name, row) for each in players for row in each.constraints or ()]
    found.sort(key=lambda pair: pair[1].slack > 0)
    start = 0 if player is None else 1
    stop = None if any(row.price is not None for _, row in found) else -1
    columns = ("Player", "Constraint", "Status", "Used", "Is", "Limit", "Slack", "Price")
    return Table("Constraints", columns[start:stop], [(owner, *_cells(row))[start:stop] for owner, row in found])


def _cells(row: ConstraintResult) -> tuple[Cell, ...]:
    note = " (shared)" if row.shared else f" (of {row.follower})" if row.follower else ""
    status = "slack" if row.slack > 0 else "binding" if row.slack == 0 else "broken"
    return row.name + note, status, row.used, _SIGNS[row.relation], row.limit, row.slack, row.price


def term_tables(terms: Sequence[PayoffTerm]) -> list[Table]:
    """The terms with their total, and then for each set a table of its items, without those in which all are 0."""
    rows: list[Sequence[Cell]] = [(term.text, term.value) for term in terms]
    tables = [Table("By term", ("Term", "Value"), [*rows, ("Total", sum((term.value for term in terms), 0.0))])]
    for over in dict.fromkeys(term.over for term in terms if term.over):
        alike = [term for term in terms if term.over == over]
        items = dict.fromkeys(item for term in alike for item in term.items)
        values = {item: [term.items.get(item, 0.0) for term in alike] for item in items}
        rows = [(item, sum(row), *(row if len(alike) > 1 else ())) for item, row in values.items() if any(row)]
        titles = [_heading(term.text) for term in alike] if len(alike) > 1 else []
        total = "Total" if titles else _heading(alike[0].text)
        tables.append(Table(f"By {'variable' if over == 'Variable' else over}", (over, total, *titles), rows))
    return tables


def _heading(text: str) -> str:
    return text if len(text) <= _LONGEST_HEADING else f"{text[: _LONGEST_HEADING - 1]}…"


def plan_tables(plan: ForcedPlan) -> list[Table]:
    """What else changes in a forced plan, and the terms of the payoff that change."""
    return [_changes("What else changes", "Variable", plan.changes), _changes("Terms that change", "Term", plan.terms)]


def _changes(title: str, what: str, changes: Sequence[Change]) -> Table:
    rows = [(name, after - before, before, after) for name, before, after in changes]
    return Table(title, (what, "Change", "Now", "Forced"), rows)


def response_table(before: Outcome, result: Result) -> Table:
    """Each payoff, and each variable that moves, before and after `let_others_respond`."""
    payoffs: list[Sequence[Cell]] = []
    moves: list[Sequence[Cell]] = []
    for old, new in zip(before.players, result.equilibria[0].players, strict=True) if result.equilibria else ():
        change = new.payoff - old.payoff if differ(old.payoff, new.payoff) else 0.0
        payoffs.append((old.name, objective_word([old.sense]).capitalize(), old.payoff, new.payoff, change))
        values = dict(zip(new.variables, new.expected, strict=True))
        for name, value in zip(old.variables, old.expected, strict=True):
            if differ(value, values[name]):
                moves.append((old.name, name, value, values[name], values[name] - value))
    return Table("After the others respond", ("Player", "Quantity", "Now", "Then", "Change"), payoffs + moves)


def social_table(result: Result, outcome: Outcome) -> Table:
    """The strategies of the social optimum beside an equilibrium's, with those that differ first."""
    rows = []
    for player, social in zip(outcome.players, result.social_strategies or (), strict=False):
        for name, played, best in zip(player.variables, player.expected, social, strict=True):
            if played or best:
                rows.append((player.name, name, played, best, best - played if differ(played, best) else 0.0))
    rows.sort(key=lambda row: row[-1] == 0)
    columns = ("Player", "Variable", "Equilibrium", "Social optimum", "Difference")
    return Table("Strategies at the social optimum", columns, rows)
