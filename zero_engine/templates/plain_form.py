"""An expanded formula game with plain names, such as ``x1`` for ``x[1]``, and its parts in the order of loops."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any, NamedTuple

from zero_engine.games import FormulaGame
from zero_engine.games.base import Frozen, FrozenTerms


class PlainForm(NamedTuple):
    """`names` makes a name from its indices, by its stem. By default the index follows the stem.

    Each of the `loops` holds the stems of variables or of constraints that take turns: ``"on start"`` gives on1,
    start1, on2, start2. `objective_loops` order the linear terms in the same way. With no loops, the order stays.
    `rounded` gives the formula game with the numbers that the plain form rounds.
    """

    names: Mapping[str, Callable[..., str]] = {}
    loops: tuple[str, ...] = ()
    objective_loops: tuple[str, ...] = ()
    rounded: Callable[[FormulaGame], FormulaGame] = lambda game: game

    def of(self, game: Any) -> Any:
        """The expanded game in this form."""

        @cache
        def plain(name: str) -> str:
            stem, indices = _split(name)
            if stem in self.names:
                return self.names[stem](*indices)
            return f"{stem}{indices[0]}" if "[" in name else name

        def copy(node: Any, field: str = "") -> Any:
            if isinstance(node, Frozen):
                return node.model_copy(update={name: copy(part, name) for name, part in node.__dict__.items()})
            if isinstance(node, dict):
                names = _in_turns(node, self.objective_loops if field == "linear" else ())
                return FrozenTerms({plain(name): node[name] for name in names})
            if field in ("variables", "constraints"):
                named = {item.name: item for item in node}
                return tuple(copy(named[name]) for name in _in_turns(named, self.loops))
            if isinstance(node, tuple):
                return getattr(node, "_make", tuple)(map(copy, node))
            return plain(node) if isinstance(node, str) else node

        return copy(game)


def _split(name: str) -> tuple[str, list[int]]:
    stem, _, indices = name.partition("[")
    return stem, list(map(int, re.findall("[0-9]+", indices)))


def _in_turns(names: Iterable[str], loops: tuple[str, ...]) -> Iterable[str]:
    """The names loop by loop. A loop runs over the indices that all of its stems have."""
    if not loops:
        return names
    parts = {name: _split(name) for name in names}
    ordered = []
    for stems in map(str.split, loops):
        members = [(indices, stems.index(stem), name) for name, (stem, indices) in parts.items() if stem in stems]
        depth = min((len(indices) for indices, _, _ in members), default=0)
        members.sort(key=lambda member: (member[0][:depth], member[1], member[0]))
        ordered += [name for _, _, name in members]
    return ordered
