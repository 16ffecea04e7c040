"""The names in a game's formulas that mean nothing yet, and could be numbers."""

from __future__ import annotations

from collections.abc import Iterator

from zero_engine.algebra import syntax
from zero_engine.errors import Place
from zero_engine.formulas import places
from zero_engine.formulas.references import References
from zero_engine.games import FormulaGame


def unknown_numbers(game: FormulaGame) -> dict[Place, list[str]]:
    """For each formula that has any, the unknown names that stand where a number could, in the order of the text."""
    references = References(game)
    taken = {*references.set_names, *references.tables, *(role.name for _, role in places.roles(game))}
    found = {}
    for place in places.formula_places(game):
        unknown = {each.start for each in references.at(place) or () if each.kind == "unknown"}
        if unknown and (tree := references.tree(place)) is not None:
            names = [node.name.text for node in _amounts(tree) if node.name.position in unknown]
            if names := [name for name in dict.fromkeys(names) if name not in taken]:
                found[place] = names
    return found


def _amounts(node: syntax.Node) -> Iterator[syntax.Name]:
    """The single words outside subscripts. An unknown word in a subscript is more likely an index or a member."""
    if not isinstance(node, syntax.Name):
        for child in node.children():
            yield from _amounts(child)
    elif node.alone:
        yield node
