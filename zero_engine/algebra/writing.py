"""Constraints and objectives as text that the parser reads back."""

from __future__ import annotations

from collections.abc import Iterable

from zero_engine.algebra.numbers import format_number
from zero_engine.algebra.scope import Owner, Scope, SharedScope, qualified
from zero_engine.algebra.tokens import quote
from zero_engine.games import Constraint, Game, SharedConstraint
from zero_engine.games.terms import Factors, Monomial, monomials


def format_constraint(constraint: Constraint | SharedConstraint) -> str:
    """A constraint as algebra, without its name: ``3 x1 + 4 x2 <= 5``."""
    return f"{_sum(monomials(constraint))} {constraint.relation} {_sum([(constraint.rhs, ())])}"


def format_shared(constraint: SharedConstraint) -> str:
    """A shared constraint as algebra, without its name: ``A.q + B.q <= 45``."""
    return format_constraint(constraint)


def format_objective(game: Game, owner: Owner) -> str:
    """An objective as algebra: ``max x1 + 2 x2 - 2 x1 * Red.x1``. Terms with the coefficient 0 are left out."""
    scope = Scope(game, owner, objective=True)
    objective = (scope.follower or scope.player).objective
    return f"{objective.sense}{':' if objective.sense in scope.own else ''} {_sum(monomials(objective))}"


def completions(game: Game, owner: Owner, objective: bool) -> list[str]:
    """The names that may be typed, quoted where they must be. A player's objective also has its opponents'."""
    scope = Scope(game, owner, objective)
    first = scope.follower.variables if scope.follower else ()
    names = list(dict.fromkeys(quote(variable.name) for variable in first + scope.player.all_variables))
    for player in scope.players if scope.sees_opponents else ():
        if player is not scope.player:
            names += [qualified(player.name, variable.name) for variable in player.all_variables]
    return names


def shared_completions(game: Game) -> list[str]:
    """The names that may be typed in a shared constraint: every player's variables."""
    players = SharedScope(game).players
    return [qualified(player.name, variable.name) for player in players for variable in player.all_variables]


def _product(factors: Factors) -> str:
    """A variable whose player has no name is the owner's."""
    text = ""
    for player, variable in factors:
        name = qualified(player, variable) if player else quote(variable)
        text = name if not text else f"{name}^2" if name == text else f"{text} * {name}"
    return text


def _sum(terms: Iterable[Monomial]) -> str:
    words = []
    for value, factors in terms:
        if value:
            name = _product(factors)
            size = "" if name and abs(value) == 1 else _number(abs(value))
            words.append(f"{'-' if value < 0 else '+'} {size}{' ' if size and name else ''}{name}")
    text = " ".join(words) or "+ 0"
    return text[2:] if text[0] == "+" else "-" + text[2:]


def _number(value: float) -> str:
    """An exponent gets a sign and two digits, as in ``1e-07``, by which the parser tells it from a variable e."""
    text = format_number(value)
    return repr(value) if "e" in text else text
