"""Solve the templates and examples, and draw each answer as a small picture for the welcome page.

    python scripts/gallery.py [KEY ...]

A key is the name of a picture in assets/gallery, such as template-knapsack. Without any, all are drawn. Colours are
written as ``var(--player0)`` or ``var(--muted)``, and the window fills in those of its theme.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

import zero_engine  # noqa: E402
from zero_engine import EnergyGame, FormulaGame, Outcome, analysis, formulas  # noqa: E402
from zero_engine.templates import TEMPLATES  # noqa: E402
from zero_gui.welcome.catalogue import Listing, listings  # noqa: E402

WIDTH = 240
HEIGHT = 92
TOP = 20
FLOOR = 78
LETTER = 5.8
"""The width of a letter, roughly."""

SUBJECTS = {
    "template-knapsack": ("who packs which item", "x"),
    "template-facility-location": ("who opens which site", "open"),
    "template-lot-sizing": ("stock by period", "stock"),
    "example-lot_sizing": ("batches by month", "make"),
    "template-cournot": ("sales by market", "q"),
    "example-cournot_duopoly": ("sales", "q"),
    "example-cournot_with_entry": ("chance of opening", "enter"),
    "template-carbon-tax": ("output", "q"),
    "template-unit-commitment": ("sales by period", "sales"),
    "example-delivery_routes": ("each van's route", "use"),
    "template-toll-setting": ("flow on each road", "flow"),
    "example-toll_roads": ("flow on each road", "flow"),
    "template-spatial-prices": ("trade between regions", "ship"),
    "template-exchange-economy": ("who consumes what", "x"),
    "template-payoff-matrix": ("each player's strategy", "r c"),
    "template-critical-node": ("chance of picking each node", "protect attack"),
}
"""A caption and the variables to draw, where a formula game's first variable is not the most telling."""


class Answer(NamedTuple):
    """A row of values for each series, with one for each item. An item has a member for each of its indices."""

    caption: str
    items: Sequence[tuple[str, ...]]
    series: Sequence[str]
    values: Sequence[Sequence[float]]
    ordered: bool = False
    on_links: bool = False


def formula_answer(game: FormulaGame, outcome: Outcome, variables: Sequence[str]) -> Answer:
    """These variables of a formula game, which have the same items, or else its first one."""
    grids = formulas.grids(game, outcome)
    chosen = [grid for grid in grids if grid.variable in variables]
    if not chosen and not any(grid.index_names for grid in grids) and len(grids) > 1:
        return plain_answer(outcome)
    chosen = chosen or [grids[0]]
    first = chosen[0]
    series = [player for grid in chosen for player in grid.players]
    values = [[value or 0.0 for value in column] for grid in chosen for column in zip(*grid.values, strict=True)]
    on_links = tuple(first.index_names[-2:]) == ("from", "to")
    indices = "link" if on_links else " and ".join(first.index_names)
    caption = f"{first.variable} by {indices}" if indices else first.variable
    return Answer(caption, [tuple(map(str, row)) for row in first.rows], series, values, first.ordered, on_links)


def by_name(caption: str, series: Sequence[str], found: Sequence[dict[str, float]]) -> Answer:
    """Each series' values, matched by name."""
    names = list(dict.fromkeys(name for values in found for name in values))
    values = [[each.get(name, 0.0) for name in names] for each in found]
    return Answer(caption, [(name,) for name in names], series, values)


def plain_answer(outcome: Outcome) -> Answer:
    """The expected value of each variable."""
    found = [dict(zip(player.variables, player.expected, strict=True)) for player in outcome.players]
    caption = "each player's choice" if outcome.pure else "each player's mix"
    return by_name(caption, [player.name for player in outcome.players], found)


def mixed_answer(outcome: Outcome) -> Answer:
    """The chance of each value, where every player has one variable."""
    plays = [{f"{round(play.x[0], 3) + 0:g}": play.probability for play in each.support} for each in outcome.players]
    blank = dict.fromkeys(sorted({value for each in plays for value in each}, key=float), 0.0)
    return by_name("chance of each choice", [each.name for each in outcome.players], [blank | each for each in plays])


def energy_answer(game: EnergyGame, outcome: Outcome) -> Answer:
    """Each producer's output, in the colour of its country."""
    countries = analysis.energy_report(game, outcome).countries
    outputs = [
        {producer.name: output for producer, output in zip(each.country.producers, each.expected.outputs, strict=True)}
        for each in countries
    ]
    return by_name("output by producer", [each.country.name for each in countries], outputs)


def answer_of(listing: Listing) -> Answer:
    """Solve a game as the window opens it."""
    if isinstance(listing.source, Path):
        game = zero_engine.load(listing.source)
    else:
        template = TEMPLATES[listing.source]
        game = template.build() if template.has_editor or template.formulas is None else template.formulas()
    result = zero_engine.solve(game)
    if not result.equilibria:
        raise SystemExit(f"{listing.key} has no equilibrium to draw: {result.message}")
    outcome = result.equilibria[0]
    if not outcome.pure and all(len(player.variables) == 1 for player in outcome.players):
        return mixed_answer(outcome)
    if game.kind == "formulas":
        caption, variables = SUBJECTS.get(listing.key, ("", ""))
        answer = formula_answer(game, outcome, variables.split())
        return answer._replace(caption=caption or answer.caption)
    return energy_answer(game, outcome) if game.kind == "energy" else plain_answer(outcome)


def tag(name: str, content: str = "", **attributes: float | str) -> str:
    """An SVG element. An underscore in an attribute's name stands for a hyphen."""
    texts = {key: value if isinstance(value, str) else f"{round(value, 1):g}" for key, value in attributes.items()}
    written = " ".join(f'{key.replace("_", "-")}="{text}"' for key, text in texts.items())
    return f"<{name} {written}>{escape(content)}</{name}>" if content else f"<{name} {written}/>"


def label(text: str, x: float, y: float, anchor: str = "middle") -> str:
    """Small text."""
    return tag("text", text.replace("_", " "), x=x, y=y, text_anchor=anchor, font_size=10, fill="var(--muted)")


def colour(series: int) -> str:
    """The colour of a player."""
    return f"var(--player{series})"


def item_labels(names: Sequence[str], left: float = 0) -> Iterator[str]:
    """The names along the foot, if they all fit."""
    step = (WIDTH - left) / len(names)
    if max(map(len, names)) * LETTER <= step + 2:
        yield from (label(name, left + (at + 0.5) * step, HEIGHT - 2) for at, name in enumerate(names))


def names_of(answer: Answer) -> list[str]:
    """Each item in a word or two."""
    return [" ".join(item) for item in answer.items]


def heights(answer: Answer) -> tuple[float, list[list[float]]]:
    """Where zero lies, and where each value does."""
    low = min(0.0, *map(min, answer.values))
    high = max(0.0, *map(max, answer.values))
    scale = (FLOOR - TOP) / (high - low or 1)
    return FLOOR + low * scale, [[FLOOR - (value - low) * scale for value in row] for row in answer.values]


def axis(y: float) -> str:
    """The line of zero."""
    return tag("line", x1=0, y1=y, x2=WIDTH, y2=y, stroke="var(--grid)")


def bars(answer: Answer) -> Iterator[str]:
    """A group of bars for each item."""
    zero, tops = heights(answer)
    step = WIDTH / len(answer.items)
    width = min(26, 0.8 * step / len(tops))
    yield axis(zero)
    for series, row in enumerate(tops):
        for at, top in enumerate(row):
            x = (at + 0.5) * step + (series - len(tops) / 2) * width
            if abs(top - zero) > 0.1:
                yield tag("rect", x=x, y=min(top, zero), width=0.9 * width, height=abs(top - zero), fill=colour(series))
    yield from item_labels(names_of(answer))


def rows(answer: Answer) -> Iterator[str]:
    """A named bar for each player, where each has one value."""
    left = max(map(len, answer.series)) * LETTER + 8
    step = min(24, (HEIGHT - TOP) / len(answer.series))
    high = max(abs(row[0]) for row in answer.values) or 1
    for series, (name, (value,)) in enumerate(zip(answer.series, answer.values, strict=True)):
        middle = TOP + (series + 0.5) * step
        length = abs(value) / high * (WIDTH - left - 36)
        yield label(name, 0, middle + 3.5, "start")
        yield tag("rect", x=left, y=middle - 0.35 * step, width=length, height=0.7 * step, fill=colour(series))
        yield label(f"{round(value, 6) + 0:.3g}", left + length + 4, middle + 3.5, "start")


def lines(answer: Answer) -> Iterator[str]:
    """A line for each player, over items that are in order."""
    zero, tops = heights(answer)
    step = WIDTH / len(answer.items)
    yield axis(zero)
    for series, row in enumerate(tops):
        points = [((at + 0.5) * step, y) for at, y in enumerate(row)]
        written = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        yield tag("polyline", points=written, fill="none", stroke=colour(series), stroke_width=2)
        yield from (tag("circle", cx=x, cy=y, r=2.5, fill=colour(series)) for x, y in points)
    yield from item_labels(names_of(answer))


def dots(answer: Answer) -> Iterator[str]:
    """Who picks what. A dot's area is the probability."""
    left = max(map(len, answer.series)) * LETTER + 6
    across = (WIDTH - left) / len(answer.items)
    down = (FLOOR - TOP) / len(answer.series)
    radius = min(9, 0.42 * across, 0.42 * down)
    for series, (name, row) in enumerate(zip(answer.series, answer.values, strict=True)):
        y = TOP + (series + 0.5) * down
        yield label(name, 0, y + 3.5, "start")
        for at, value in enumerate(row):
            x = left + (at + 0.5) * across
            yield tag("circle", cx=x, cy=y, r=radius, fill="var(--grid)")
            if value > 1e-6:
                yield tag("circle", cx=x, cy=y, r=radius * math.sqrt(value), fill=colour(series))
    yield from item_labels(names_of(answer), left)


def network(answer: Answer) -> Iterator[str]:
    """The places on a ring, with each road as wide as each player's flow on it."""
    places = list(dict.fromkeys(place for item in answer.items for place in item[-2:]))
    angles = {place: math.pi + 2 * math.pi * at / len(places) for at, place in enumerate(places)}
    spots = {place: (WIDTH / 2 + 100 * math.cos(angle), 54 + 30 * math.sin(angle)) for place, angle in angles.items()}
    high = max(map(sum, zip(*answer.values, strict=True))) or 1
    for item in answer.items:
        (x1, y1), (x2, y2) = spots[item[-2]], spots[item[-1]]
        yield tag("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke="var(--grid)", stroke_width=1.5)
    for at, item in enumerate(answer.items):
        (x1, y1), (x2, y2) = spots[item[-2]], spots[item[-1]]
        width = 8 * sum(row[at] for row in answer.values) / high
        for series, row in enumerate(answer.values):
            if row[at] > 1e-6 * high:
                yield tag("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=colour(series), stroke_width=width)
                width -= 8 * row[at] / high
    for x, y in spots.values():
        yield tag("circle", cx=x, cy=y, r=5.5, fill="var(--base)", stroke="var(--muted)", stroke_width=1.5)


def picture(answer: Answer) -> str:
    """The answer in the kind of chart that suits it."""
    if answer.on_links:
        shapes = network(answer)
    elif len(answer.items) == 1:
        shapes = rows(answer)
    elif all(-1e-6 <= value <= 1 + 1e-6 for row in answer.values for value in row):
        shapes = dots(answer)
    else:
        shapes = lines(answer) if answer.ordered else bars(answer)
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif">'
    return "\n".join([opening, label(answer.caption, 0, 10, "start"), *shapes, "</svg>\n"])


def main() -> None:
    """Write the pictures."""
    games = {listing.key: listing for listing in listings()}
    folder = ROOT / "assets" / "gallery"
    folder.mkdir(exist_ok=True)
    for key in sys.argv[1:] or games:
        if key not in games:
            raise SystemExit(f"There is no game {key}. The keys are: {', '.join(games)}")
        (folder / f"{key}.svg").write_text(picture(answer_of(games[key])), encoding="utf-8")


if __name__ == "__main__":
    main()
