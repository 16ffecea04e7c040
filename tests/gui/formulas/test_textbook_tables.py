"""The textbook templates take a user's own workbook."""

import pytest
from hands import click, solve

from zero_engine.spreadsheets import write_workbook
from zero_engine.templates import TEMPLATES

WORKBOOKS = {
    "carbon-tax": {"Firms": [("firm", "cost", "carbon"), ("Ash", 21.5, 1.1), ("Breeze", 35, 0)]},
    "logit-prices": {"Firms": [("firm", "quality", "cost"), ("Ash", 4, 1.25), ("Breeze", 3, 0.5)]},
    "contest": {"Contestants": [("contestant", "keenness"), ("Ash", 1), ("Breeze", 2.5)]},
    "public-good": {"Households": [("household", "income", "taste"), ("Ash", 52000, 0.3), ("Breeze", 48000, 0.3)]},
    "wardrop-traffic": {
        "Towns": [("town",), ("Aa",), ("Bb",), ("Cc",)],
        "Roads": [
            ("from", "to", "free_time", "capacity"),
            ("Aa", "Bb", 4, 900),
            ("Bb", "Cc", 4, 800),
            ("Aa", "Cc", 7, 500),
        ],
        "Trips": [("trip", "origin", "destination", "drivers"), ("Ash", "Aa", "Cc", 1500), ("Breeze", "Aa", "Bb", 300)],
    },
    "spatial-prices": {
        "Regions": [
            ("region", "cost", "cost_slope", "worth", "worth_slope"),
            ("Ash", 5, 1, 50, 1),
            ("Breeze", 30, 2, 90, 1),
        ],
        "Routes": [("from", "to", "freight"), ("Ash", "Breeze", 2)],
    },
    "exchange-economy": {
        "Consumers": [
            ("consumer", "good", "taste", "owns"),
            *[("Ash", "corn", 1, 10), ("Ash", "wine", 2, 0), ("Breeze", "corn", 1, 0), ("Breeze", "wine", 1, 5)],
        ]
    },
}


@pytest.mark.parametrize("name", WORKBOOKS)
def test_a_workbook_fills_a_textbook_template(window, user, qtbot, tmp_path, name):
    write_workbook(tmp_path / "mine.xlsx", WORKBOOKS[name])
    user.does(lambda form: next(b for b in form.findChildren(type(form.create_button)) if "own" in b.text()).click())
    user.does(lambda needs: needs.choose_button.click())
    user.picks(tmp_path / "mine.xlsx")
    click(window.welcome, TEMPLATES[name].title)
    first, second, *_ = solve(window, qtbot).equilibria[0].players
    assert "Ash" in first.name and "Breeze" in second.name
