"""A saved result is checked again on opening, and says what could not be."""

import json
import shutil
from pathlib import Path

import pytest

import zero_engine as zero
from zero_engine.studies import batch


@pytest.fixture
def saved(cases, tmp_path):
    def save(name="knapsack_two_items", change=lambda document: None, **options):
        game, path = zero.load(cases / f"{name}.json"), tmp_path / "saved.json"
        result = zero.solve(game, zero.Options(**options))
        zero.save_result(path, game, zero.Options(**options), result)
        document = json.loads(path.read_text(encoding="utf-8"))
        change(document)
        path.write_text(json.dumps(document))
        return path, game, result

    return save


def play_nothing(document):
    document["equilibria"][0]["players"][0]["support"] = [{"probability": 1, "x": [0, 0]}]
    document["equilibria"][0]["players"][1]["support"] = [{"probability": 1, "x": [0, 0]}]


@pytest.mark.parametrize("name", ["knapsack_two_items", "zero_sum_4x4", "energy_trade"])
def test_a_result_comes_back(saved, name):
    path, game, result = saved(name, seed=3)
    opened = zero.load_result(path)
    assert (opened.game, opened.options, opened.notices) == (game, zero.Options(seed=3), ())
    before, after = result.equilibria[0], opened.result.equilibria[0]
    assert [player.support for player in after.players] == [player.support for player in before.players]
    assert (after.is_equilibrium, after.prices) == (True, before.prices)


def test_the_json_has_the_documented_keys(saved):
    fields = zero.result_json(saved()[2], "game.json")
    assert list(fields) == ["file", "status", "message", "algorithm", "seconds", "uniqueness", "equilibria"]
    assert "prices" not in fields["equilibria"][0]
    player = fields["equilibria"][0]["players"][0]
    assert player.keys() >= {"name", "payoff", "regret", "variables", "expected", "support"}
    assert player["support"][0].keys() == {"probability", "x"}
    assert len(zero.result_json(saved("energy_trade")[2])["equilibria"][0]["prices"]) == 2


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (play_nothing, "equilibrium 1: is not an equilibrium"),
        (lambda d: d["game"]["players"][0]["objective"].update(linear={"x1": 50, "x2": 50}), "not an equilibrium"),
        (lambda d: d["equilibria"][0]["players"][0]["support"][0].update(x=[1, 1]), "not an equilibrium"),
        (lambda d: d["equilibria"][0]["players"][0]["support"][0].update(x=[1]), "cannot be checked"),
        (lambda d: d["equilibria"][0]["players"][0]["support"][0].update(probability=float("nan")), "equilibrium 1"),
        (lambda d: d["equilibria"][0]["players"].pop(), "cannot be checked"),
        (lambda d: d.update(equilibria=[]), "holds none"),
        (lambda d: d.update(status="no_equilibrium"), "holds an equilibrium"),
        (lambda d: d.update(seconds=float("nan")), "seconds: must be a finite number"),
        (lambda d: d.update(ranking={"gap": float("inf")}), "gap: must be a finite number"),
        (lambda d: d.update(version=99), "update Zero"),
        (lambda d: d.pop("format"), "not a saved result"),
    ],
)
def test_a_tampered_result_does_not_open(saved, change, cause):
    with pytest.raises(zero.FileError, match=cause):
        zero.load_result(saved(change=change)[0])


def test_stored_figures_and_words_are_not_trusted(saved):
    def flatter(document):
        document["message"] = "The only equilibrium."
        document["equilibria"][0]["welfare"] = 1000
        document["equilibria"] *= 2

    path, _, result = saved(change=flatter)
    opened = zero.load_result(path).result
    assert [outcome.welfare for outcome in opened.equilibria] == pytest.approx([result.equilibria[0].welfare])
    assert "only" not in opened.message


def test_a_loose_tolerance_cannot_pass_off_a_profile_unseen(saved):
    def loosen(document):
        play_nothing(document)
        document["options"]["tolerance"] = 1000

    opened = zero.load_result(saved(change=loosen)[0])
    assert "tolerance of 1000" in opened.result.message and "tolerance of 1000" in opened.notices[0]


@pytest.mark.parametrize(
    ("name", "options", "claim"),
    [
        ("zero_sum_4x4", {"pure": True}, "no pure equilibrium exists"),
        ("knapsack_two_items", {"pure": True, "best": True}, "the first is the best"),
        ("knapsack_two_items", {"all": True}, "the list is complete"),
        ("energy_impossible_price", {}, "a player has no strategy"),
    ],
)
def test_claims_that_need_a_search_are_marked(saved, name, options, claim):
    path, _, result = saved(name, **options)
    opened = zero.load_result(path)
    assert opened.result.status == result.status
    assert "Not checked again" in opened.result.message
    assert claim in opened.result.message and claim in opened.notices[0]
    zero.save_result(path, opened.game, opened.options, opened.result)
    assert zero.load_result(path).result.message == opened.result.message


def test_a_result_is_not_taken_for_a_game(saved):
    with pytest.raises(zero.FileError, match="a result, not a game"):
        zero.load(saved()[0])


def with_nearest(document):
    """As if the search had run out of time with nothing better than both players packing nothing."""
    play_nothing(document)
    document.update(version=2, status="time_limit", nearest=document["equilibria"][0], equilibria=[], regret_bound=0.5)


def test_the_nearest_profile_gets_its_true_regrets_again(saved):
    opened = zero.load_result(saved(change=with_nearest, pure=True)[0])
    nearest = opened.result.nearest
    assert (opened.result.equilibria, nearest.is_equilibrium) == ((), False)
    assert [player.regret for player in nearest.players] == [2, 5]
    assert "claim that no pure profile has a largest regret below 0.5" in opened.notices[0]


def test_a_nearest_profile_that_breaks_a_row_does_not_open(saved):
    def overload(document):
        with_nearest(document)
        document["nearest"]["players"][0]["support"][0]["x"] = [1, 1]

    with pytest.raises(zero.FileError, match="nearest: is not feasible"):
        zero.load_result(saved(change=overload)[0])


def test_a_nearest_profile_that_takes_too_long_to_check_is_marked(saved, monkeypatch):
    monkeypatch.setattr("zero_engine.formats.rechecking.NEAREST_SECONDS", 1e-9)
    opened = zero.load_result(saved(change=with_nearest, pure=True)[0])
    assert not opened.result.nearest.is_equilibrium and "figures are the file's" in opened.notices[0]


def test_an_incumbent_that_passes_the_certificate_is_an_equilibrium_unless_the_file_denies_one(saved):
    def demote(status):
        return lambda d: d.update(version=2, status=status, nearest=d["equilibria"][0], equilibria=[])

    result = zero.load_result(saved(change=demote("time_limit"))[0]).result
    assert (result.status, result.nearest, result.equilibria[0].is_equilibrium) == ("time_limit", None, True)
    with pytest.raises(zero.FileError, match="says that there is none"):
        zero.load_result(saved(change=demote("no_equilibrium"))[0])


BIG_M = Path(__file__).parent / "samples" / "version-1" / "big_m.result.json"


def test_a_result_that_only_an_earlier_certificate_passed_opens_without_that_profile(tmp_path):
    document = json.loads(BIG_M.read_bytes())
    opened = zero.load_result(BIG_M)
    assert (opened.game, opened.options) == (
        zero.loads(json.dumps(document["game"])),
        zero.Options(**document["options"]),
    )
    assert (opened.result.status, opened.result.equilibria, opened.result.nearest) == ("numerical_trouble", (), None)
    assert "stricter" in opened.notices[0] and "Solve the game again" in opened.result.message

    document["equilibria"][0]["players"][0]["payoff"] += 1
    (tmp_path / "edited.json").write_text(json.dumps(document))
    with pytest.raises(zero.FileError, match="is not an equilibrium"):
        zero.load_result(tmp_path / "edited.json")


def test_a_batch_solves_such_a_game_again(tmp_path):
    saved = zero.load_result(shutil.copy(BIG_M, tmp_path))
    zero.save(saved.game, tmp_path / "big_m.json")
    (row,) = batch([tmp_path], tmp_path, saved.options, workers=1)
    assert (row.resumed, row.result.status) == (False, "equilibrium")
