"""LP, MibS and Gambit files that are easily read as another game."""

import math
import shutil
from pathlib import Path

import pytest

import zero_engine as zero
from zero_engine import export
from zero_engine.formats.solver_files.lp_words import with_names_hidden

FAULTS = Path(__file__).parents[1] / "cases" / "faults"
KEYWORDS = "min Max minimize st s.t. bounds bound end free inf Infinity bin binary gen general int integer semi sos"
EVERY_PLACE = """Maximize
 obj: {0} + 2 {1} - 3{2} + [ {0} ^ 2 + 2 {1} * {2} ] / 2 + 4
   {3} + 5 {4}
Subject To
 {0} + {1} <= 4
 {1}: {2} - 2 {3} >= -inf
 c: 3 {4}
   + {0} = 2
 r: -inf <= {1} + {2} <= 9
 {3} <= 8
Bounds
 {0} free
 -inf <= {1} <= 7
 {2} <= +inf
 1 <= {3}
 {4} <= 1
General
 {0} {1}
 {3}
Binary
 {4}
End
"""


def optimum(path):
    return zero.solve(zero.load(path)).equilibria[0].players[0].payoff


def player_of(folder, text):
    (folder / "model.lp").write_text(text)
    return zero.import_model(folder / "model.lp")


@pytest.mark.parametrize(
    ("name", "payoff"), [("variable_named_min.lp", 20), ("factor_before_bracket.lp", -6), ("aux_named_txt.mps", 0)]
)
def test_the_optimum_is_the_one_meant(name, payoff):
    assert optimum(FAULTS / name) == pytest.approx(payoff, abs=1e-6)


def test_every_keyword_is_a_variable_in_every_place():
    for word in KEYWORDS.split():
        for place in range(5):
            names = [word if number == place else f"x{number}" for number in range(5)]
            hidden = with_names_hidden(EVERY_PLACE.format(*names), Path())
            names[place] = "\\" + word
            assert "".join(hidden.split()) == "".join(EVERY_PLACE.format(*names).split()), (word, place)


@pytest.mark.parametrize("words", ["min st free inf end", "inf bin bounds max gen"])
def test_keywords_as_names_give_the_same_model(tmp_path, words):
    plain = [f"name{number}" for number in range(5)]
    expected = player_of(tmp_path, EVERY_PLACE.format(*plain)).model_dump_json()
    for name, word in zip(plain, words.split(), strict=True):
        expected = expected.replace(name, word)
    assert player_of(tmp_path, EVERY_PLACE.format(*words.split())).model_dump_json() == expected


@pytest.mark.parametrize(
    "text",
    [
        "min x + 7 st x >= -1 bounds -inf <= x <= inf end",
        "Minimize\n x + 7\nst\n - x <= 1\nbounds\n x\n free\nend",
        "  Minimize\n  st: x + 7\n  s.t.:\n  -x <= 1\n  bounds -1e30 <= x\n  end",
    ],
)
def test_headings_stay_headings(tmp_path, text):
    player = player_of(tmp_path, text)
    assert [(each.name, each.lower) for each in player.variables] == [("x", -math.inf)]
    assert (len(player.constraints), player.objective.constant) == (1, 7)


def test_a_keyword_may_be_the_whole_objective_and_two_may_meet_in_a_list(tmp_path):
    player = player_of(tmp_path, "max\nbin\nst\nbin + user + cuts <= 2\ngeneral\n user cuts\nend")
    assert dict(player.objective.linear) == {"bin": 1}
    assert [each.kind for each in player.variables] == ["continuous", "integer", "integer"]


def test_a_word_that_may_be_either_is_refused(tmp_path):
    with pytest.raises(zero.FileError, match="line 6: 'bin' may be the variable or a heading"):
        player_of(tmp_path, "max\nx + bin\nst\nx + bin <= 3\ngeneral\nbin\nx\nend")


@pytest.mark.parametrize(
    ("terms", "coefficient"), [("3[a^2]/2", 1.5), ("a - 2.5e-1 * [ 4 a^2 ]", -1), ("a + -3 [ - a * a ] / 2 + 1", 1.5)]
)
def test_a_factor_multiplies_its_bracket(tmp_path, terms, coefficient):
    objective = player_of(tmp_path, f"Minimize\n {terms}\nEnd").objective
    assert [tuple(each) for each in objective.products] == [("a", "a", coefficient)]
    assert objective.constant == terms.endswith("+ 1")


@pytest.mark.parametrize("terms", ["b [ a^2 ]", "[ a^2 ] / 2 3", "[ a^2 ] * 3", "2 3 [ a^2 ]", "[ a^2 ] [ b^2 ]"])
def test_a_bracket_without_a_sign_beside_it_is_refused(tmp_path, terms):
    with pytest.raises(zero.FileError, match=r"line 2: put \+ or -"):
        player_of(tmp_path, f"Minimize\n cost: {terms}\nEnd")


@pytest.mark.parametrize("name", ["pair.txt", "pair.TXT", "pair.aux.txt"])
def test_either_file_opens_a_pair_whose_companion_is_a_txt(tmp_path, name):
    model = Path(shutil.copy(FAULTS / "aux_named_txt.mps", tmp_path / "pair.mps"))
    companion = Path(shutil.copy(FAULTS / "aux_named_txt.txt", tmp_path / name))
    assert zero.load(model).players[0].followers
    assert zero.load(companion) == zero.load(model)
    assert zero.find_games(tmp_path) == [model]


@pytest.mark.parametrize("notes", ["Solved on Monday.\n", "N 5 runs\nM 3 machines\nLO and behold\n", "2 3\n4 5\n", ""])
def test_other_text_beside_a_model_is_left_alone(tmp_path, notes):
    model = shutil.copy(FAULTS / "aux_named_txt.mps", tmp_path / "pair.mps")
    (tmp_path / "pair.txt").write_text(notes)
    assert zero.read(model).format == "model"


def test_names_in_a_gambit_file_come_back_as_they_were(tmp_path):
    path = tmp_path / "game.nfg"
    path.write_text(r'NFG 1 R "C:\\a\b \"q\" \\" { "A\\B" "<U+7532> <U+003C>U+0041>" } { 1 1 } 1 2')
    for _ in range(2):
        game = zero.load(path)
        assert [game.name, *(player.name for player in game.players)] == ['C:\\a\\b "q" \\', "A\\B", "甲 <U+0041>"]
        path.write_text(export.gambit_nfg(game))


def test_a_coefficient_may_end_in_its_point(tmp_path):
    player = player_of(tmp_path, "max\n 4.z + 2.e1 z\nst\n 3.z <= 6\nend")
    assert (dict(player.objective.linear), dict(player.constraints[0].terms)) == ({"z": 24}, {"z": 3})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("max\n : x\nst\n x <= 1\nend", "line 2: expected . or - and a term, at ':'"),
        ("max\n x 3 + y\nst\n x <= 1\nend", "line 2: expected . or - and a term, at '3'"),
        ("max\n x\nst\n x + 3 <= 1\nend", "line 4: a constraint has its constant on the right"),
        ("max\n x\nst\n 1 <= x >= 0\nend", "line 4: a ranged constraint needs the same relation twice"),
        ("max\n x\nst\n c: y = 1 -> x <= 1\nend", "line 4: the constraint 'c' is an indicator"),
        ("max\n x\nst\n x <= 1\nbounds\n x\n y <= 2\nend", "line 7: expected a relation"),
        ("max\n x\nst\n x <= 1\ngeneral\n x z\nend", "line 6: the variable 'z' is in no constraint"),
        ("max\n x\nst\n x <= 1\nsemi-continuous\n x\nend", "line 6: this is a semi-continuous variable"),
        ("max\n x\nst\n x + y <= 1\nsos\n s: S1:: x:1 y:2\nend", "line 6: this is a special ordered set"),
    ],
)
def test_what_is_no_linear_model_is_refused_at_its_line(tmp_path, text, message):
    with pytest.raises(zero.FileError, match=message):
        player_of(tmp_path, text)
