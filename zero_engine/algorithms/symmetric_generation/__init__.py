"""Symmetric generation: what it takes. `method` has the mathematics."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import Any

from zero_engine.algorithms.base import Algorithm, Obstacle
from zero_engine.algorithms.traits import Traits
from zero_engine.games import Leader, Player


def _limits(traits: Traits, question: str) -> Obstacle | None:
    return None if _are_alike(traits) else Obstacle("needs players who are all alike")


def _are_alike(traits: Traits) -> bool:
    """Whether there are several players, each with the same problem and the same interaction with every other."""
    if len(traits.players) < 2:
        return False
    positions = {each.name: {v.name: k for k, v in enumerate(each.variables)} for each in traits.players}
    problems = (_problem(player, positions) for player in traits.players)
    _, interactions = first = next(problems)
    return all(each == interactions[0] for each in interactions) and all(problem == first for problem in problems)


def _problem(player: Player | Leader, positions: dict[str, dict[str, int]]) -> tuple[object, list[Counter[Any]]]:
    """A player's own problem and its interaction with each opponent, as a minimiser, with positions for names."""
    objective = player.objective
    at = positions[player.name]
    sign: Any = 1 if objective.sense == "min" else -1

    def by_position(terms: Mapping[str, float], factor: int = 1) -> dict[int, Any]:
        return {at[name]: factor * value for name, value in terms.items()}

    variables = [(each.kind == "continuous", each.lower, each.upper) for each in player.variables]
    rows = [(by_position(row.terms), row.relation, row.rhs) for row in player.constraints]
    costs: Counter[Any] = Counter(by_position(objective.linear, sign))
    for first, second, value in objective.products:
        costs[frozenset((at[first], at[second]))] += sign * value
    interactions: dict[str, Counter[Any]] = {name: Counter() for name in positions if name != player.name}
    for name, opponent, other, value in objective.interactions:
        interactions[opponent][at[name], positions[opponent][other]] += sign * value
    return (variables, rows, costs), list(interactions.values())


ALGORITHM = Algorithm(
    name="symmetric-generation",
    title="Symmetric generation",
    description="For players who are all alike: all play the same mixed strategy.",
    kinds=("ipg",),
    questions=("one",),
    features=("quadratic",),
    limits=_limits,
)
