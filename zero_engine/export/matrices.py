"""A payoff table as the matrix of pairs that a textbook prints, in HTML and in LaTeX."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from zero_engine.algebra import format_number
from zero_engine.analysis import objective_word
from zero_engine.building import PayoffTable
from zero_engine.export.page_parts import tag
from zero_engine.export.typesetting import Typesetter
from zero_engine.formulas.markup import latex_text
from zero_engine.games import AnyGame
from zero_engine.runs.results import Outcome

_MOST_CELLS = 10_000
_LETTERS_IN_A_LINE = 85
_LETTERS_BETWEEN_COLUMNS = 3


def printable_table(game: AnyGame) -> PayoffTable | None:
    """The game's payoff table, if it is one and is small enough to print."""
    table = PayoffTable.from_game(game)
    return table if table is not None and len(table.rows) * len(table.columns) <= _MOST_CELLS else None


def _reading(table: PayoffTable) -> str:
    one, two = table.players
    first, second = (objective_word([sense]) for sense in table.senses)
    return f"{one} picks a row and {two} a column. Each cell has the {first} of {one}, then the {second} of {two}."


def _pair(table: PayoffTable, row: int, column: int) -> str:
    payoffs = (table.first[row][column], table.second[row][column])
    return ", ".join("−" * (payoff < 0) + format_number(abs(payoff)) for payoff in payoffs)


def matrix_html(table: PayoffTable, equilibria: Sequence[Outcome]) -> str:
    """The matrix, in which the pure ones among the equilibria are framed."""
    pure = [outcome.players for outcome in equilibria if outcome.pure]
    framed = {tuple(player.expected.index(max(player.expected)) for player in players) for players in pure}
    lines = ["<td></td>" + "".join(tag("th", name) for name in table.columns)]
    for row, name in enumerate(table.rows):
        cells = (
            tag("td", _pair(table, row, column), "found" if (row, column) in framed else "")
            for column in range(len(table.columns))
        )
        lines.append(tag("th", name) + "".join(cells))
    body = "\n".join(f"<tr>{line}</tr>" for line in lines)
    note = _reading(table) + " A frame marks a pure equilibrium that was found." * bool(framed)
    matrix = f'<div class="table"><table class="matrix">{body}</table></div>'
    return tag("h3", "Payoff matrix") + matrix + tag("p", note, "note")


def matrix_latex(setter: Typesetter, table: PayoffTable) -> Iterator[str]:
    """The matrix. One that is wider than the page goes on in further blocks."""
    yield latex_text(_reading(table)) + r"\par"
    yield r"\renewcommand{\arraystretch}{1.4}"
    for block in _blocks(table):
        rule = rf" \\ \cline{{2-{len(block) + 1}}}"
        yield rf"\begin{{longtable}}[l]{{r|{'c|' * len(block)}}}"
        names = ["", *(table.columns[column] for column in block)]
        yield " & ".join(rf"\multicolumn{{1}}{{c}}{{{latex_text(name)}}}" for name in names) + rule
        for name, firsts, seconds in zip(table.rows, table.first, table.second, strict=True):
            pairs = [rf"${setter.number(firsts[at])},\ {{{setter.number(seconds[at])}}}$" for at in block]
            yield " & ".join([f"{{{latex_text(name)}}}", *pairs]) + rule
        yield r"\end{longtable}"


def _blocks(table: PayoffTable) -> list[list[int]]:
    """The columns, in runs that fit the page beside the rows' names."""
    blocks: list[list[int]] = []
    room = 0
    for column, name in enumerate(table.columns):
        pairs = (_pair(table, row, column) for row in range(len(table.rows)))
        width = max(len(name), *map(len, pairs)) + _LETTERS_BETWEEN_COLUMNS
        if width > room:
            blocks.append([])
            room = _LETTERS_IN_A_LINE - max(map(len, table.rows))
        blocks[-1].append(column)
        room -= width
    return blocks
