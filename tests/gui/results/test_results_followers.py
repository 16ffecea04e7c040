"""The summary shows each follower's whole objective."""

from results_kit import case, desk, texts  # noqa: F401

# ruff: noqa: F811


def test_a_followers_profit_is_shown_as_typed(desk):
    desk.document.replace(case("faults/follower_profit"))
    desk.solve()
    assert texts(desk.tab("Summary").followers.view) == [["First", "Second", "maximises", "1864.86"]]


def test_producers_have_their_profits(desk):
    desk.document.replace(case("energy_trade"))
    desk.solve()
    assert texts(desk.tab("Summary").followers.view)[0] == ["One", "Solar", "6080"]
