"""Whether a game's formulas say something that format version 2 cannot.

This is told from the text alone, since saving must not wait for an expansion, and must work on unfinished games.
"""

from __future__ import annotations

import math
from collections.abc import Container

from zero_engine.algebra import syntax
from zero_engine.errors import Place
from zero_engine.formulas import places
from zero_engine.formulas.references import References
from zero_engine.formulas.subscripts import bare
from zero_engine.games import FormulaGame


def has_later_formulas(game: FormulaGame) -> bool:
    """Whether it has later syntax, nonlinear terms, two groups over one set, or a rival in a player's constraint."""
    references = References(game)
    domains = {("players", index): references.tree(("players", index, "over")) for index in range(len(game.players))}
    whole_sets = [references.set_of_role(role) for role, tree in domains.items() if tree and len(tree.children()) == 1]
    if any(name and whole_sets.count(name) > 1 for name in whole_sets):
        return True
    return any(_is_later_at(place, references) for place in places.formula_places(game))


def _is_later_at(place: Place, references: References) -> bool:
    tree = references.tree(place)
    if tree is None:
        return False
    if any(map(_is_later_syntax, syntax.walk(tree))):
        return True
    if place[-1] not in ("objective", "formula"):
        return False
    variables = {each.start: each.targets for each in references.at(place) or () if each.kind == "variable"}
    if place[-1] == "objective":
        return _degree(tree, variables, references.game) > 2
    if place[0] == "players" and not any(player.followers for player in references.game.players):
        own = (*references.scope_at((*place[:2], "objective")), places.get_at(references.game, place[:2]).name)
        for node in syntax.walk(tree):
            if isinstance(node, syntax.Name) and (targets := variables.get(node.name.position)):
                is_own = node.owner.text in own if node.owner else any(each[:2] == place[:2] for each in targets)
                if not is_own:
                    return True
    return _degree(tree, variables, references.game) > 1


def _is_later_syntax(node: syntax.Node) -> bool:
    match node:
        case syntax.Conditional() | syntax.Payoff() | syntax.Call(function="ln") | syntax.Sum(function="min" | "max"):
            return True
    return isinstance(node, syntax.Name) and node.group is not None


def _degree(node: syntax.Node, variables: Container[int], game: FormulaGame) -> float:
    """The most variables in a term, or inf if it is no polynomial. `variables` are the positions of their names."""
    if isinstance(node, syntax.Name):
        return node.name.position in variables
    degrees = [_degree(child, variables, game) for child in node.children()]
    if not any(degrees):
        return 0
    match node:
        case syntax.Multiplication():
            divides = any(each and operator == "/" for (operator, _), each in zip(node.factors, degrees, strict=True))
            return math.inf if divides else sum(degrees)
        case syntax.Power():
            exponent = bare(node.exponent)
            power = exponent.value if isinstance(exponent, syntax.Numeral) else math.inf
            if isinstance(exponent, syntax.Name):
                power = game.numbers.get(exponent.name.text, math.inf)
            return degrees[0] * power if power in (1, 2) else math.inf
        case syntax.Call():
            return math.inf
    return max(degrees)
