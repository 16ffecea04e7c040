import itertools

import numpy as np
import pytest
from modelling_samples import firms, knapsack, leaders

from zero_engine import GameError, Options, PayoffTable, ZeroError, from_arrays, parse_pair, solve
from zero_engine.edits import set_at

STAG = PayoffTable([[4, 0], [3, 2]], [[4, 3], [0, 2]], ["Stag", "Hare"], ["Stag", "Hare"], ["Ann", "Bob"])


def cells(text):
    return [line.split("|") for line in text.split("\n")]


@pytest.mark.parametrize(
    ("text", "pair"),
    [
        ("4,3", (4, 3)),
        (" (4, 3) ", (4, 3)),
        ("[4;3]", (4, 3)),
        ("3,5; 2,5", (3.5, 2.5)),
        ("3,5, 2,5", (3.5, 2.5)),
        ("1.5,-0.25", (1.5, -0.25)),
        ("1/2 , −1/4", (0.5, -0.25)),
        ("100,100", (100, 100)),
        ("1,0.5", (1, 0.5)),
        ("0,0", (0, 0)),
    ],
)
def test_pairs_are_read(text, pair):
    assert parse_pair(text) == pair


@pytest.mark.parametrize("text", ["", "4", "4.4", "4,", "3,5,2", "1;2;3", "1,000", "1,234; 2", "a,b", "inf,1", "(4,4"])
def test_what_is_not_surely_a_pair_is_refused_with_a_way_forward(text):
    with pytest.raises(ZeroError, match="write"):
        parse_pair(text)


def test_a_table_becomes_a_game_and_comes_back():
    table = PayoffTable(np.arange(6).reshape(2, 3), [[0.1, 0, -2], [7, 8, 9]], ["u", "d"], ["l", "m", "r"], ["A", "B"])
    assert PayoffTable.from_game(table.to_game()) == table
    assert table.to_game().players[1].objective.interactions[:2] == (("l", "A", "u", 0.1), ("l", "A", "d", 7))
    assert len(solve(STAG.to_game(), Options(all=True)).equilibria) == 3


def test_every_kind_of_term_counts_in_a_games_table():
    rng = np.random.default_rng(0)
    c, C, d = ([rng.integers(-9, 9, size) for size in sizes] for sizes in ((2, 3), ((2, 3), (3, 2)), (3, 2)))
    game = from_arrays(c, C, [[[1] * n, [-1] * n] for n in (2, 3)], [[1, -1]] * 2, d)
    game = set_at(game, ("players", 0, "objective", "products"), [("x1", "x1", 100), ("x1", "x2", 5)])
    table = PayoffTable.from_game(game)
    assert table.senses == ("min", "min")
    for row, column in itertools.product(range(2), range(3)):
        assert table.first[row][column] == c[0][row] + C[0][row, column] + d[0][column] + 100 * (row == 0)
        assert table.second[row][column] == c[1][column] + C[1][column, row] + d[1][row]


def test_other_games_have_no_table():
    row = ("players", 0, "constraints", 0)
    changes = [
        ((*row, "relation"), "<="),
        ((*row, "rhs"), 2),
        ((*row, "terms", "Hare"), 0),
        (("players", 1, "variables", 0, "kind"), "continuous"),
        (("players", 1, "variables", 0, "upper"), 0),
    ]
    games = [knapsack(), firms(), leaders(), *(set_at(STAG.to_game(), *change) for change in changes)]
    assert [PayoffTable.from_game(game) for game in games] == [None] * len(games)


@pytest.mark.parametrize(
    ("text", "rows", "columns", "players"),
    [
        ("4,4|0,3\n3,0|2,2", "", "", ""),
        ("A hunt\n4,4|0,3\n3,0|2,2", "", "", ""),
        ("l|r\n4,4|0,3\n3,0|2,2", "", "l r", ""),
        ("u|4,4|0,3\nd|3,0|2,2", "u d", "", ""),
        ("A hunt\n\n||l|r\n|u|4,4|0,3\n\n|d|3,0|2,2|\n", "u d", "l r", ""),
        ("Ann \\ Bob|1|2\n1|4,4|0,3\n2|3,0|2,2", "1 2", "1 2", "Ann Bob"),
        ("||Bob\n||l|r\nAnn|u|4,4|0,3\n|d|3,0|2,2", "u d", "l r", "Ann Bob"),
        ("|1,0|0,1\n2,0|4,4|0,3\n1,1|3,0|2,2", "2,0 1,1", "1,0 0,1", ""),
        ("|l|r\n2,0|4,4|0,3\n1,1|3,0|2,2", "2,0 1,1", "l r", ""),
        ("|1,0|0,1\nu|4,4|0,3\nd|3,0|2,2", "u d", "1,0 0,1", ""),
    ],
)
def test_cells_are_read_with_or_without_headings(text, rows, columns, players):
    expected = PayoffTable(STAG.first, STAG.second, rows.split(), columns.split(), players.split())
    assert PayoffTable.from_cells(cells(text)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("|l|r\nu|4,4|x\nd|3,0|2,2", "cell C2: 'x' is not a pair"),
        ("|l|r\nu|4,4\nd|3,0|2,2", "cell C2: the cell is empty"),
        ("|l|r\nu|4|0\nd|3,0|2,2", "cell B2: '4' is not a pair"),
        ("|l|r\nu|4|0,3\nd|3|2,2", "cell B2: '4' is not a pair"),
        ("|l|l\nu|4,4|0,3", "cell C1: two strategies"),
        ("|l|r\nu|1,2,3|1,2,3", "for two players"),
        ("", "empty"),
    ],
)
def test_a_bad_cell_is_named(text, message):
    with pytest.raises(GameError, match=message):
        PayoffTable.from_cells(cells(text))


@pytest.mark.parametrize("arguments", [([], []), ([[1]], [[1, 2]]), ([1], [1]), ([[1]], [[1]], ["a", "b"])])
def test_a_table_of_the_wrong_shape_is_refused(arguments):
    with pytest.raises(GameError):
        PayoffTable(*arguments)
