"""A broken file gets an error with its name, the place and the cause: never a crash, and never a silent misread."""

import json
import random
import shutil
import tracemalloc
from pathlib import Path

import pytest

import zero_engine as zero
from zero_engine.formats import limits

SAMPLES = Path(__file__).parent / "samples"
INDEX, PLAYER, ENERGY, TEXT, SINGLE = (
    "knapsack_two_items.json",
    "knapsack_two_items_player1",
    "energy_trade.json",
    "knapsack.txt",
    "ipg.json",
)


@pytest.fixture
def folder(cases, tmp_path):
    for file in (*cases.glob("knapsack_two*"), cases / ENERGY, SAMPLES / TEXT, *(SAMPLES / "version-1").iterdir()):
        shutil.copy(file, tmp_path)
    return tmp_path


def game_of(name):
    return name.replace("_player1", ".json")


def refusal(folder, name, old, new):
    text = (folder / name).read_text(encoding="utf-8")
    assert old in text
    (folder / name).write_text(text.replace(old, new, 1), encoding="utf-8")
    with pytest.raises(zero.FileError) as caught:
        zero.load(folder / game_of(name))
    assert caught.value.path == folder / name
    return f"{caught.value.where}: {caught.value.cause}"


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (SINGLE, '"version": 1', '"version": 99, "novelty": 1', "format version 99, but this release"),
        (SINGLE, '"version": 1,', "", "version: is missing"),
        (SINGLE, '"ipg"', '"poker"', "kind: must be 'ipg', 'nasp', 'energy' or 'formulas'"),
        (SINGLE, '"upper": 4', '"upper": NaN', "players[0].variables[1].upper: must be a number, not NaN"),
        (SINGLE, '"upper": 4', '"upper": true', "upper: must be a number, not true"),
        (SINGLE, '"upper": 4', '"upper": null', "upper: has no value"),
        (SINGLE, '"upper": 4', '"upper": "1,000"', "upper: '1,000' is ambiguous"),
        (SINGLE, '"upper": 4', '"upper": -4', "player 'Zoë', variable 'tables', lower: the lower bound -1 is above"),
        (SINGLE, '"upper": 4', '"uper": 4', "players[0].variables[1]: 'uper' is not a known key"),
        (SINGLE, '"upper": 4', '"upper": 4, "upper": 5', "line 12: the key 'upper' appears twice"),
        (SINGLE, '"upper": 4', '"upper": 4, "Upper": 5', "the key 'upper' appears twice"),
        (SINGLE, '"upper": 2.5', '"upper": 2,5', "a number needs a decimal point"),
        (SINGLE, '"upper": 4', '"upper": ' + "9" * 5000, "thousands of digits"),
        (SINGLE, '"constant": 10', '"constant": 1e999', "constant: must be a finite number"),
        (SINGLE, '"Rival", "stall", -1]', '"Rival", -1]', "interactions[0]: must have 4 entries"),
        (SINGLE, '"Rival", "stall", -1]', '"Rivel", "stall", -1]', "interaction 1: there is no player 'Rivel'"),
        (SINGLE, '"Rival",\n', '"Zoë",\n', "the name 'Zoë' is used twice"),
        (INDEX, '"nPlayers": 2', '"nPlayers": 3', "nPlayers: is 3, but the list Players has 2"),
        (INDEX, '"nVariables": 4', '"nVariables": 5', "nVariables: is 5"),
        (INDEX, '"NumVariables": 2', '"NumVariables": 1', "Players[0].NumVariables: is 1"),
        (INDEX, "player2", "player9", "Players[1].IP_ParamFile: the player file 'knapsack_two_items_player9' was not"),
        (INDEX, '"knapsack_two_items_player2"', '"."', "was not found"),
        (INDEX, "{", '{"Zero": {"version": 7},', "format version 7"),
        (PLAYER, "IP_Param\n", "QP_Param\n", "must begin with the word IP_Param"),
        (PLAYER, "1\t1\t3", "2\t1\t3", "line 5, IP_Param::C: (2, 1) is not a place in a 2 × 2 matrix"),
        (PLAYER, "1\t1\t3", "-1\t1\t3", "line 5, IP_Param::C: (-1, 1) is not a place"),
        (PLAYER, "1\t1\t3", "0.5\t1\t3", "is not a place"),
        (PLAYER, "1\t1\t3", "0\t0\t3", "line 5, IP_Param::C: the entry (0, 0) appears twice"),
        (PLAYER, "1\t1\t3", "1\t1\tnan", "line 5, IP_Param::C: must be a number, not NaN"),
        (PLAYER, "1\t1\t3", "1\t1\tinf", "line 5, IP_Param::C: must be a finite number"),
        (PLAYER, "1\t1\t3", "1\t1\t1_0", "'1_0' is not a number"),
        (PLAYER, "2\t2\t2", "2\t2\t1", "declares 1 entries, but 2 follow"),
        (PLAYER, "2\t2\t2", "2\t3\t2", "is 2 × 3, but must be 2 × 2"),
        (PLAYER, "5\t2\t6", "6\t2\t6", "has 6 rows, but b has 5 entries"),
        (PLAYER, "d\n2\n0\n0", "d\n1\n0", "has 1 entries, but the other players have 2"),
        (PLAYER, "Integers\n2\n0\n1", "Integers\n2\n1\n1", "indices, not flags"),
        (PLAYER, "Integers\n2\n0\n1", "Integers\n2\n1\n2", "2 is not a variable's index"),
        (PLAYER, "::d", "::c", "IP_Param::c appears twice"),
        (PLAYER, "::Bounds", "::Bonds", "not a known block"),
        (PLAYER, "2\t2\t2\n0\t1\t1", "2\t2\t2\n0\t1\t-1", "write 1e+100"),
        (ENERGY, '"nCountries": 2', '"nCountries": 1', "nCountries: is 1"),
        (ENERGY, '"nFollowers": 2', '"nFollowers": 3', "Countries[1].nFollowers: is 3"),
        (ENERGY, '"Beta": 0.7', '"Beta": 0', "country 'Two', demand slope (Beta): must be positive"),
        (ENERGY, '"Beta": 0.7', '"Beta": NaN', "Countries[1].DemandParam.Beta: must be a number, not NaN"),
        (ENERGY, '"PriceLimit": 300.0', '"PriceLimit": NaN', "PriceLimit: must be a number, not NaN"),
        (ENERGY, '"PriceLimit"', '"PriceLimt"', "LeaderParam.PriceLimit: is missing"),
        (ENERGY, '"PriceLimit"', '"TaxationType": 3, "PriceLimit"', "TaxationType: must be 0"),
        (ENERGY, "150.0", "150, 20", "Countries[1].Followers.Capacities: has 3 entries, but Names has 2"),
        (ENERGY, "150.0", "-150", "producer 'Coal', capacity (Capacities): must not be negative"),
        (ENERGY, '"Two"', '"One"', "the name 'One' is used twice"),
        (ENERGY, '"Coal"', '"Solar"', "the name 'Solar' is used twice"),
        (ENERGY, "0.0,\n        1.0", "0", "TransportationCosts: has 1 entries, but there are 2 countries"),
        (ENERGY, "0.0,\n        1.0", "0, -1", "TransportationCosts[1]: must be positive, or 0 for no link"),
        (TEXT, "3 2\n", "3 3\n", "line 1: declares 3 items, but 2 follow"),
        (TEXT, "3 2\n", "3 1\n", "line 1: declares 1 items, but 2 follow"),
        (TEXT, "10 20 30", "10 20", "line 2: has 2 capacities"),
        (TEXT, " -32", "", "line 4: has 12 numbers"),
        (TEXT, "\n1 7", "\n0 7", "line 4: the item's index is 0, but 1 comes next"),
        (TEXT, "-32", "NaN", "line 4: must be a number, not NaN"),
    ],
    ids=lambda value: value[:24],
)
def test_the_error_names_the_place_and_the_cause(folder, name, old, new, message):
    assert message in refusal(folder, name, old, new)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        (PLAYER, "5\t2\t6", "1000000000\t2\t6"),
        (PLAYER, "5\t2\t6", "5\t2\t1000000000"),
        (PLAYER, "b\n5\n", "b\n1e9\n"),
        (PLAYER, "Bounds\n2\t2", "Bounds\n1000000000\t2"),
        (INDEX, '"nPlayers": 2', '"nPlayers": 1000000000'),
        (ENERGY, '"nFollowers": 2', '"nFollowers": 1000000000'),
        (TEXT, "3 2\n", "3 1000000000\n"),
        (TEXT, "3 2\n", "1000000000 2\n"),
        (SINGLE, '"Cafés"', "[" * 100_000),
        (SINGLE, '"Cafés"', "[" * 70 + "]" * 70),
        (SINGLE, '"Cafés"', '/* " */' + "[" * 5000),
    ],
    ids=lambda value: value[:24],
)
def test_past_a_limit_nothing_is_allocated(folder, name, old, new):
    zero.load(folder / game_of(name))
    tracemalloc.start()
    try:
        assert "limit of" in refusal(folder, name, old, new)
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()


def test_the_size_limit_holds_for_a_file_and_for_player_files_together(folder, monkeypatch):
    entry = {"IP_ParamFile": PLAYER}
    (folder / "many.json").write_text(json.dumps({"IntegerProgrammingGame": {"Players": [entry] * 10}}))
    monkeypatch.setattr(limits, "MAX_BYTES", 1000)
    with pytest.raises(zero.FileError, match="the file is larger than the limit"):
        zero.load(folder / ENERGY)
    with pytest.raises(zero.FileError, match="together are larger than the limit"):
        zero.load(folder / "many.json")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \n", "empty"),
        (b"PK\x03\x04...", "spreadsheet"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        (b"\xff\xfe{\0}", "cut short"),
        (b"Dear all,", "not a game"),
        (b"[1, 2]", "not a game"),
        (b'{"theme": "dark"}', "not a game"),
        (b"IP_Param\nIP_Param::C", "one player"),
        (b'{"format": "zero-game"} {}', "more text after"),
    ],
)
def test_files_that_are_no_games(content, cause, tmp_path):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(zero.FileError, match=cause):
        zero.load(tmp_path / "file")


def test_a_missing_file_and_a_folder(tmp_path):
    for path, cause in ((tmp_path / "nothing", "no such file"), (tmp_path, "is a folder"), ("a\0b", "cannot be read")):
        with pytest.raises(zero.FileError, match=cause):
            zero.load(path)


@pytest.mark.parametrize("name", [SINGLE, ENERGY, INDEX, "ipg_standard_player1", TEXT])
def test_a_file_that_is_cut_short_is_refused_or_flagged(folder, name):
    whole, clean = (folder / name).read_bytes(), zero.load(folder / game_of(name))
    # Nothing can tell a knapsack file that lost the last digit of its last number.
    for length in range(len(whole) - 2 * (name == TEXT)):
        (folder / name).write_bytes(whole[:length])
        try:
            opened = zero.read(folder / game_of(name))
        except zero.FileError:
            continue
        assert opened.game == clean or opened.notices, length


JUNK = [
    b"NaN",
    b"null",
    b"true",
    b"[]",
    b"{}",
    b'""',
    b"-1",
    b"1e999",
    b"0",
    b"\xff",
    b'"',
    b"\n",
    b",",
    b"[[1]]",
    b"inf",
]


@pytest.mark.parametrize(
    "name", [SINGLE, "nasp.json", "energy.json", "ipg_standard.json", INDEX, PLAYER, ENERGY, TEXT, "ipg.result.json"]
)
def test_random_damage_gives_a_game_or_a_file_error(folder, name):
    rng, words = random.Random(name), (folder / name).read_bytes().replace(b",", b" ,").replace(b"\t", b" ").split(b" ")
    places = [index for index, word in enumerate(words) if word]
    refused = 0
    for _ in range(150):
        damaged = list(words)
        damaged[rng.choice(places)] = rng.choice([*JUNK, b"", words[rng.choice(places)]])
        (folder / name).write_bytes(b" ".join(damaged))
        try:
            (zero.load_result if "result" in name else zero.load)(folder / game_of(name))
        except zero.FileError as error:
            refused += 1
            assert error.cause
    assert refused > 50
