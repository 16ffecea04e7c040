"""What the solve bar offers follows the game."""

from zero_engine import edits
from zero_engine.templates import knapsack
from zero_gui.solving.offer import Offers


def test_a_large_game_gets_its_players_at_once_and_its_algorithms_after_a_pause(window, qtbot):
    window.files.start(knapsack(items=300))
    offers = Offers(window.document, window)

    def algorithms():
        return [each.name for each in offers.current.algorithms]

    assert "integer-dynamics" not in algorithms()
    changes = {("players", 0, "name"): "Ann", ("players", 0, "variables", 0, "kind"): "continuous"}
    window.document.apply(edits.set_many(window.document.game, changes), "edit", ())
    assert offers.current.players[0] == "Ann"
    assert "integer-dynamics" not in algorithms()
    qtbot.waitUntil(lambda: "integer-dynamics" in algorithms())
    offers.shutdown()
