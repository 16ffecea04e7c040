"""Rows and objectives whose numbers differ so much in size that a solver may lose the small ones."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from zero_engine.diagnostics.problem import Problem
from zero_engine.errors import Place
from zero_engine.games import EnergyGame, Follower, Game, IntegerGame, Leader, Objective, Player
from zero_engine.games.terms import Monomial, in_words, monomials
from zero_engine.tolerances.judge import SUSPECT_RANGE, WIDE_RANGE

_ROW_ADVICE = "If the largest is a big M, lower it to what the bounds need; otherwise choose other units."
_OBJECTIVE_ADVICE = "If the largest is a penalty, lower it or make it a constraint; otherwise choose other units."
_MOST_WARNINGS = 20


class _Range(NamedTuple):
    ratio: float
    problem: Problem


def wide_ranges(game: Game) -> list[Problem]:
    """Warnings of the widest ranges."""
    ranges = sorted(_ranges(game, WIDE_RANGE), key=lambda each: -each.ratio)
    return [each.problem for each in ranges[:_MOST_WARNINGS]]


def widest_range(game: Game) -> Problem | None:
    """The likeliest cause of numerical trouble, if any range is wide enough to be one."""
    widest = max(_ranges(game, SUSPECT_RANGE), key=lambda each: each.ratio, default=None)
    return None if widest is None else widest.problem


def _ranges(game: Game, least: float) -> Iterator[_Range]:
    if isinstance(game, EnergyGame):
        return
    players: Sequence[Player | Leader] = game.players
    for index, player in enumerate(players):
        at: Place = ("players", index)
        yield from _rows(player, at, least)
        yield from _objective(player.objective, player.name, (*at, "objective"), least)
        for number, follower in enumerate(player.followers if isinstance(player, Leader) else ()):
            yield from _rows(follower, (*at, "followers", number), least)
    for index, shared in enumerate(game.shared if isinstance(game, IntegerGame) else ()):
        if _ratio([term.coefficient for term in shared.terms]) >= least:
            yield _range(f"the shared constraint '{shared.name}'", monomials(shared), ("shared", index), _ROW_ADVICE)


def _rows(owner: Player | Leader | Follower, at: Place, least: float) -> Iterator[_Range]:
    for index, constraint in enumerate(owner.constraints):
        if _ratio(list(constraint.terms.values())) >= least:
            where = f"the constraint '{constraint.name}' of '{owner.name}'"
            yield _range(where, monomials(constraint), (*at, "constraints", index), _ROW_ADVICE)


def _objective(objective: Objective, owner: str, at: Place, least: float) -> Iterator[_Range]:
    """Only terms with a variable of the owner's own reach a solver. They are those whose first factor is unmarked."""
    products = [term[-1] for term in objective.interactions] + [term[-1] for term in objective.products]
    if _ratio([*objective.linear.values(), *products]) >= least:
        terms = [(value, factors) for value, factors in monomials(objective) if factors and not factors[0][0]]
        yield _range(f"the objective of '{owner}'", terms, at, _OBJECTIVE_ADVICE)


def _ratio(values: list[float]) -> float:
    sizes = list(map(abs, filter(None, values)))
    return max(sizes, default=0.0) / min(sizes, default=math.inf)


def _range(where: str, terms: Iterable[Monomial], at: Place, advice: str) -> _Range:
    sizes = sorted((abs(value), in_words(factors)) for value, factors in terms if value)
    (small, light), (large, heavy) = sizes[0], sizes[-1]
    message = (
        f"In {where}, the numbers range from {small:.6g} on {light} to {large:.6g} on {heavy}, "
        f"which can be too wide for a solver. {advice}"
    )
    return _Range(large / small, Problem("warning", message, at))
