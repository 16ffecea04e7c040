"""The names of the numbers in a game without formulas, such as ``Blue.weight.rhs``."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from zero_engine.edits.places import ROW_TYPES, get_at, located, row_values
from zero_engine.errors import GameError, Place
from zero_engine.games import Game, Variable
from zero_engine.games.base import Frozen

_WORDS = {"rhs": "right-hand side", "lower": "lower bound", "upper": "upper bound"}
_SEGMENT = re.compile(r'\s*(?:"((?:[^"]|"")*+)"\s*|([^."][^.]*))(\.|$)')


class Cell(NamedTuple):
    """A number in a game. `label` is for people, `text` is for `parse_place`, and the value None is no limit."""

    place: Place
    label: str
    text: str
    value: float | None


def numeric_cells(game: Game) -> list[Cell]:
    """Every number that the game states, and each limit that is not set."""
    return [_cell(game, place, value) for place, value in _numbers(game, ())]


def cell_at(game: Game, place: Place) -> Cell:
    """The cell at `place`. Raises GameError if the place holds no number."""
    value = get_at(game, place)
    if not _is_number(value):
        raise located(game, "is not a number", place)
    if len(place) > 2 and place[-3] in ROW_TYPES and isinstance(place[-2], int):
        by_names = place[:-2] + row_values(get_at(game, place[:-1]))[:-1]
        return _cell(game, by_names, value)._replace(place=place)
    return _cell(game, place, value)


def parse_place(game: Game, text: str) -> Place:
    """The place that names joined by points lead to. Raises GameError."""
    words = _split(text)
    places = list(_resolve(game, game, (), words, skip=False)) or list(_resolve(game, game, (), words, skip=True))
    if len(places) == 1:
        return places[0]
    if places:
        raise GameError(f"'{text}' is ambiguous: write {' or '.join(cell_at(game, each).text for each in places)}")
    cells = numeric_cells(game)
    typed = {word.casefold() for word in words}
    likely = sorted((cell.text for cell in cells), key=lambda each: -len(typed & set(each.casefold().split("."))))
    close = difflib.get_close_matches(text[:200], likely[:50], n=1, cutoff=0)
    raise GameError(f"the game has no number at '{text}'" + (f"; one that it has is {close[0]}" if close else ""))


def _is_number(value: object) -> bool:
    return value is None or isinstance(value, float)


def _numbers(node: Any, at: Place) -> Iterator[tuple[Place, float | None]]:
    if _is_number(node):
        yield at, node
    elif at == ("scenarios",) or (isinstance(node, Variable) and node.kind == "binary"):
        return
    elif isinstance(node, Frozen | Mapping):
        for field, value in node.items() if isinstance(node, Mapping) else node:
            yield from _numbers(value, (*at, field))
    elif isinstance(node, tuple) and at[-1] in ROW_TYPES:
        totals: dict[Place, float] = {}
        for values in map(row_values, node):
            totals[at + values[:-1]] = totals.get(at + values[:-1], 0.0) + values[-1]
        yield from totals.items()
    elif isinstance(node, tuple):
        for index, item in enumerate(node):
            yield from _numbers(item, (*at, index))


def _cell(game: Game, place: Place, value: float | None) -> Cell:
    node: Any = game
    words: list[str] = []
    owners: list[str] = []
    what = ""
    for depth, step in enumerate(place):
        if isinstance(step, int):
            node = node[step]
            owners.append(node.name)
            words.append(node.name)
        elif isinstance(node, Frozen):
            node = getattr(node, step)
            words.append(step)
            what = _WORDS.get(step, step.replace("_", " "))
            owners += [step] * (step == "objective")
        else:
            names = [str(name) for name in place[depth:]]
            what = _term_in_words(words[-1], names)
            words += names
            break
    label = f"{', '.join(owners)}: {what}" if owners else what
    return Cell(place, label, ".".join(map(_quoted, words)), value)


def _term_in_words(field: str, names: list[str]) -> str:
    if field == "links":
        return f"transport cost from {names[0]} to {names[1]}"
    if field == "opponent_products":
        return f"coefficient of {'.'.join(names[:2])} × {'.'.join(names[2:])}"
    if field in ("interactions", "products"):
        return f"coefficient of {names[0]} × {'.'.join(names[1:])}"
    return f"coefficient of {'.'.join(names)}"


def _quoted(word: str) -> str:
    return '"' + word.replace('"', '""') + '"' if "." in word or word.startswith('"') else word


def _split(text: str) -> list[str]:
    words: list[str] = []
    position = 0
    while match := _SEGMENT.match(text, position):
        words.append(match[2].strip() if match[1] is None else match[1].replace('""', '"'))
        position = match.end()
        if not match[3]:
            return words
    raise GameError(f"'{text}' is not a place: join names with points, as in Blue.weight.rhs")


def _resolve(game: Game, node: Any, at: Place, words: list[str], skip: bool) -> Iterator[Place]:
    if at == ("scenarios",):
        return
    if not words:
        if _is_number(node):
            yield at
    elif isinstance(node, Frozen):
        for field, value in node:
            if field == words[0].replace("-", "_"):
                yield from _resolve(game, value, (*at, field), words[1:], skip)
            if skip and isinstance(value, Frozen | Mapping | tuple):
                yield from _resolve(game, value, (*at, field), words, skip)
    elif isinstance(node, Mapping) or (isinstance(node, tuple) and at[-1] in ROW_TYPES):
        try:
            get_at(game, (*at, *words))
        except GameError:
            return
        yield (*at, *words)
    elif isinstance(node, tuple):
        for index, item in enumerate(node):
            if isinstance(item, Frozen) and item.__dict__.get("name") == words[0]:
                yield from _resolve(game, item, (*at, index), words[1:], skip)
