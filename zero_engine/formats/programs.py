"""Between a player as it was typed and ZERO's matrices.

The matrices alone fix the game. `Wording` adds only what leaves best responses as they are: names, the sense, the
constant, and how rows and terms were written. So it can be applied to matrices that someone has edited since.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from typing import Any

from zero_engine.formats.player_file import Entries, Program
from zero_engine.games import Constraint, Interaction, Player, Term
from zero_engine.games.base import Frozen, Name, Number
from zero_engine.games.parts import Relation, Sense

Column = tuple[str, str]
"""A player's name and the name of one of its variables."""

_SIGNS: dict[str, tuple[int, ...]] = {"<=": (1,), ">=": (-1,), "=": (1, -1)}


class RowWording(Frozen):
    """A constraint that stands for one row of B, or for two if it is an equation."""

    name: Name
    relation: Relation = "<="
    order: tuple[str, ...] = ()


class Wording(Frozen):
    """What a player file cannot hold. Orders and term lists are given only where reading would yield others."""

    name: Name
    sense: Sense = "min"
    constant: Number = 0.0
    variables: tuple[Name, ...] = ()
    not_binary: tuple[str, ...] = ()
    rows: int = 0
    constraints: tuple[RowWording, ...] = ()
    order: tuple[str, ...] = ()
    interactions: tuple[Interaction, ...] = ()
    opponent_terms: tuple[Term, ...] = ()
    checksum: str = ""


def default_wording(index: int, size: int) -> Wording:
    """The names of a player whose file has none."""
    return Wording(name=f"Player {index + 1}", variables=tuple(f"x{column + 1}" for column in range(size)))


def to_program(player: Player, others: Sequence[Column]) -> tuple[Program, dict[str, Any]]:
    """The matrices of a player, and the fields of the `Wording` that gives the player back."""
    names = [variable.name for variable in player.variables]
    own = {name: index for index, name in enumerate(names)}
    columns = {column: index for index, column in enumerate(others)}
    objective = player.objective
    sign = 1 if objective.sense == "min" else -1

    rows = [
        ({own[name]: side * value for name, value in constraint.terms.items()}, side * constraint.rhs)
        for constraint in player.constraints
        for side in _SIGNS[constraint.relation]
    ]
    rows += [({index: 1.0}, item.upper) for index, item in enumerate(player.variables) if item.upper < math.inf]
    rows += [({index: -1.0}, -item.lower) for index, item in enumerate(player.variables) if item.lower > -math.inf]
    interactions = _sums(objective.interactions)
    opponent_terms = _sums(objective.opponent_terms)
    program = Program(
        C={(own[name], columns[who, other]): sign * value for (name, who, other), value in interactions.items()},
        B={(row, column): value for row, (terms, _) in enumerate(rows) for column, value in terms.items()},
        b=[rhs for _, rhs in rows],
        c=[sign * objective.linear.get(name, 0.0) for name in names],
        d=[sign * opponent_terms.get(column, 0.0) + 0.0 for column in others],
        integers=[index for index, variable in enumerate(player.variables) if variable.kind != "continuous"],
        bounds=[(variable.lower, variable.upper) for variable in player.variables],
    )

    def order(terms: Mapping[str, float]) -> dict[str, list[str]]:
        return {} if list(terms) == sorted(terms, key=own.__getitem__) else {"order": list(terms)}

    wording: dict[str, Any] = {
        "name": player.name,
        "sense": objective.sense,
        "constant": objective.constant,
        "variables": names,
        "not_binary": [
            item.name for item in player.variables if item.kind == "integer" and _zero_or_one(item.lower, item.upper)
        ],
        "rows": len(rows),
        "constraints": [{"name": row.name, "relation": row.relation, **order(row.terms)} for row in player.constraints],
        **order(objective.linear),
    }
    if list(objective.interactions) != _interactions(program.C, names, others, sign):
        wording["interactions"] = objective.interactions
    if list(objective.opponent_terms) != _opponent_terms(program.d, others, sign):
        wording["opponent_terms"] = objective.opponent_terms
    return program, wording


def _zero_or_one(lower: float, upper: float) -> bool:
    """Whether an integer variable with these bounds is read as binary."""
    return lower in (0, 1) and upper in (0, 1)


def _interactions(entries: Entries, names: Sequence[str], others: Sequence[Column], sign: int) -> list[tuple]:
    return [(names[row], *others[column], sign * entries[row, column]) for row, column in sorted(entries)]


def _opponent_terms(vector: Sequence[float], others: Sequence[Column], sign: int) -> list[tuple]:
    return [(*others[column], sign * value) for column, value in enumerate(vector) if value]


def to_player(program: Program, wording: Wording, others: Sequence[Column]) -> dict[str, Any]:
    """The fields of the player that the matrices describe, in the given wording as far as that still fits."""
    names = wording.variables
    sign = 1 if wording.sense == "min" else -1
    rows: list[dict[int, float]] = [{} for _ in program.b]
    for row, column in sorted(program.B):
        rows[row][column] = program.B[row, column]
    bounds = program.bounds if program.bounds is not None else _bounds_from_rows(rows, program.b, len(names))
    integers, not_binary = set(program.integers), set(wording.not_binary)
    variables = []
    for index, (name, (lower, upper)) in enumerate(zip(names, bounds, strict=True)):
        binary = _zero_or_one(lower, upper) and name not in not_binary
        kind = "continuous" if index not in integers else "binary" if binary else "integer"
        variables.append({"name": name, "kind": kind, "lower": lower, "upper": upper})

    interactions: Sequence[tuple] = _interactions(program.C, names, others, sign)
    opponent_terms: Sequence[tuple] = _opponent_terms(program.d, others, sign)
    if wording.interactions and _sums(wording.interactions) == _sums(interactions):
        interactions = wording.interactions
    if wording.opponent_terms and _sums(wording.opponent_terms) == _sums(opponent_terms):
        opponent_terms = wording.opponent_terms
    linear = {name: sign * value for name, value in zip(names, program.c, strict=True)}
    return {
        "name": wording.name,
        "variables": variables,
        "constraints": _constraints(rows, program.b, bounds, wording),
        "objective": {
            "sense": wording.sense,
            "linear": _ordered(linear, wording.order),
            "interactions": interactions,
            "opponent_terms": opponent_terms,
            "constant": wording.constant,
        },
    }


def _sums(terms: Iterable[tuple]) -> dict[tuple, float]:
    sums: dict[tuple, float] = {}
    for term in terms:
        sums[term[:-1]] = sums.get(term[:-1], 0.0) + term[-1]
    return {key: value for key, value in sums.items() if value}


def _ordered(terms: dict[str, float], order: Sequence[str]) -> dict[str, float]:
    return {name: terms[name] for name in order if name in terms} | terms


def _bounds_from_rows(rows: list[dict[int, float]], b: list[float], size: int) -> list[tuple[float, float]]:
    """The bounds of an older file: variables are non-negative, and rows such as ``x <= 1`` narrow that."""
    bounds = [(0.0, math.inf)] * size
    for row, rhs in zip(rows, b, strict=True):
        if len(row) == 1:
            ((column, value),) = row.items()
            lower, upper = bounds[column]
            if abs(value) == 1 and lower <= rhs * value <= upper:
                bounds[column] = (lower, rhs) if value > 0 else (-rhs, upper)
    return bounds


def _repeats_bound(row: dict[int, float], rhs: float, bounds: Sequence[tuple[float, float]]) -> bool:
    if len(row) != 1:
        return False
    ((column, value),) = row.items()
    return rhs / value == bounds[column][value > 0]


def _constraints(
    rows: list[dict[int, float]], b: list[float], bounds: Sequence[tuple[float, float]], wording: Wording
) -> list[Constraint]:
    constraints: list[Constraint] = []

    def add(row: int, name: str, relation: Relation = "<=", order: Sequence[str] = ()) -> None:
        side = _SIGNS[relation][0]
        terms = {wording.variables[column]: side * value for column, value in rows[row].items()}
        constraints.append(Constraint(name=name, terms=_ordered(terms, order), relation=relation, rhs=side * b[row]))

    worded = sum(len(_SIGNS[constraint.relation]) for constraint in wording.constraints)
    row = 0
    unnamed: list[int] = []
    # With rows added or removed, nothing tells which row a name belongs to.
    for constraint in wording.constraints if worded <= wording.rows == len(rows) else ():
        relation = constraint.relation
        if relation == "=" and (
            b[row] != -b[row + 1] or rows[row] != {column: -value for column, value in rows[row + 1].items()}
        ):
            relation = "<="
            unnamed.append(row + 1)
        add(row, constraint.name, relation, constraint.order)
        row += len(_SIGNS[constraint.relation])
    unnamed += [index for index in range(row, len(rows)) if not _repeats_bound(rows[index], b[index], bounds)]
    taken = {constraint.name for constraint in constraints}
    free_names = (name for number in count(1) if (name := f"c{number}") not in taken)
    for index in unnamed:
        add(index, next(free_names))
    return constraints
