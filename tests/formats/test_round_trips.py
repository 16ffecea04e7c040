"""Saving and opening gives back the game as it was typed, in every format and from every earlier version."""

import json
from pathlib import Path

import jsonschema
import pytest
import version_one
from odd_games import energy_game, integer_game, stackelberg_game

import zero_engine as zero
from zero_engine.formats.single_file import schema

VERSION_1 = Path(__file__).parent / "samples" / "version-1"
MAKERS = [integer_game, stackelberg_game, energy_game]


@pytest.mark.parametrize("make", MAKERS)
def test_single_file_round_trip(make):
    for seed in range(100):
        game = make(seed)
        text = zero.dumps(game)
        assert zero.loads(text) == game, seed
        assert zero.dumps(zero.loads(text)) == text, seed


@pytest.mark.parametrize("make", [integer_game, energy_game])
def test_standard_round_trip_keeps_even_the_order_of_terms(make, tmp_path):
    for seed in range(120):
        game = make(seed)
        files = zero.save(game, tmp_path / "game.json", "standard")
        opened = zero.read(tmp_path / "game.json")
        assert zero.dumps(opened.game) == zero.dumps(game), seed
        assert (opened.format, opened.files) == ("standard", files)
        assert not [notice for notice in opened.notices if "caps differ" not in notice]
        assert set(tmp_path.iterdir()) == set(files)


@pytest.mark.parametrize("model", [zero.IntegerGame, zero.StackelbergGame, zero.EnergyGame])
def test_an_empty_game_can_be_saved(model):
    assert zero.loads(zero.dumps(model())) == model()


@pytest.mark.parametrize(
    ("file", "game", "form"),
    [
        ("ipg.json", version_one.IPG, "zero"),
        ("nasp.json", version_one.NASP, "zero"),
        ("energy.json", version_one.ENERGY, "zero"),
        ("ipg_standard.json", version_one.IPG, "standard"),
        ("energy_standard.json", version_one.ENERGY, "standard"),
    ],
)
def test_files_of_version_1_still_open(file, game, form):
    opened = zero.read(VERSION_1 / file)
    assert (opened.game, opened.format, opened.notices) == (game, form, ())


def test_a_result_of_version_1_still_opens():
    saved = zero.load_result(VERSION_1 / "ipg.result.json")
    assert saved.game == version_one.IPG
    assert [player.expected for player in saved.result.equilibria[0].players] == [(1, 4, 2), (1,)]
    assert [player.payoff for player in saved.result.equilibria[0].players] == pytest.approx([15.75, -0.5])


def test_a_variable_or_a_term_is_one_line():
    lines = [line.strip().rstrip(",") for line in zero.dumps(version_one.IPG).splitlines()]
    assert '{"name": "loan", "kind": "continuous", "lower": "-inf", "upper": 2.5}' in lines
    assert '["stall", "Zoë", "open", 0.5]' in lines


def test_the_schema_takes_what_we_write_and_refuses_a_wrong_file():
    jsonschema.Draft202012Validator.check_schema(schema())
    validator = jsonschema.Draft202012Validator(schema())
    for make in MAKERS:
        for seed in range(5):
            validator.validate(json.loads(zero.dumps(make(seed))))
    text = zero.dumps(version_one.IPG)
    for right, wrong in [('"binary"', '"boolean"'), ('"version": 1', '"version": 99'), ('"rhs"', '"right"')]:
        assert not validator.is_valid(json.loads(text.replace(right, wrong)))
