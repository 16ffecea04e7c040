from hands import example
from PySide6.QtCore import Qt
from results_kit import desk, texts  # noqa: F401

# ruff: noqa: F811


def click_value(desk, table, row, column):
    centre = table.visualRect(table.model().index(row, column)).center()
    desk.qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=centre)


def test_a_click_on_a_value_says_why_not_and_another_lets_the_others_respond(desk):
    desk.document.replace(example("cournot_duopoly"))
    desk.solve()
    view = desk.tab("Variables")
    click_value(desk, view.table, 0, 1)
    card = view.why_not
    desk.until(lambda: "North loses 1600" in card.sentence.text())
    desk.type(card.value, "20")
    desk.qtbot.keyClick(card.value, Qt.Key.Key_Return)
    desk.until(lambda: "North loses 400" in card.sentence.text())
    desk.click(card.respond_button)
    desk.until(lambda: "South responds" in card.response_sentence.text())
    assert ["South", "q", "25", "35", "10"] in texts(card.response.view)
    desk.type(card.value, "many")
    desk.qtbot.keyClick(card.value, Qt.Key.Key_Return)
    assert "must be a number" in card.sentence.text()
    desk.click(card.close_button)
    assert view.chart.isVisible() and not card.isVisible()


def test_an_indexed_variable_is_found_from_its_cell(desk):
    desk.document.replace(example("delivery_routes"))
    desk.solve()
    view = desk.tab("Variables")
    click_value(desk, view.table, 0, 2)
    desk.until(lambda: view.why_not.sentence.text().startswith("With use[Depot,North]"))


def test_a_game_of_numbers_is_explained_from_its_strategies(desk):
    desk.solve("A pure equilibrium")
    view = desk.tab("Strategies")
    click_value(desk, view.table, 0, 1)
    desk.until(lambda: view.why_not.sentence.text().startswith("With x1"))
    why = desk.tab("Why")
    desk.until(lambda: why.constraints.source.table.rows)
    assert texts(why.constraints)[0][3:5] == ["≤", "5"]
    assert texts(why.terms.view)[-1][0] == "Total"


def test_the_summary_says_whether_it_is_unique_and_compare_warns(desk):
    desk.document.replace(example("cournot_duopoly"))
    desk.solve()
    summary = desk.tab("Summary")
    desk.until(lambda: summary.uniqueness.text().startswith("Unique"))
    desk.document.replace(example("shared_well"))
    desk.solve()
    desk.until(lambda: "several equilibria" in summary.uniqueness.text())
    desk.solve()
    compare = desk.tab("Compare")
    desk.until(lambda: "A and B have several" in compare.warning.text())
    assert "differs by" in compare.warning.text()


def test_the_summary_has_the_strategies_of_the_social_optimum(desk):
    desk.solve("The best pure one")
    assert texts(desk.tab("Summary").social.view)
