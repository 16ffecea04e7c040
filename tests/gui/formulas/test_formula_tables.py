"""The user's own tables in a formula game."""

import random

import pytest
from dropping import drop
from formula_kit import at_cell, go_to, paste, player_names, problems, rows, start
from hands import click, click_tab, press, solve, type_text
from PySide6.QtTest import QAbstractItemModelTester

from zero_engine import PayoffTable, formulas, save
from zero_engine.spreadsheets import write_workbook
from zero_engine.templates import TEMPLATES

FIRMS = ["Acme", "Borealis", "Cobalt", "Delta Ltd"]
ITEMS = [f"Project {number}" for number in range(1, 31)]
_draw = random.Random(12).randint
BIDS = {(firm, item): (_draw(20, 99), _draw(10, 60), _draw(0, 9)) for firm in FIRMS for item in ITEMS}


def as_list(headings):
    return [headings, *([*key, *map(float, values)] for key, values in BIDS.items())]


def as_grids(titles):
    lines = []
    for index, title in enumerate(titles):
        grid = [[item, *(float(BIDS[firm, item][index]) for firm in FIRMS)] for item in ITEMS]
        lines += [[title], ["", *FIRMS], *grid, []]
    return lines


def budgets(headings):
    return [headings, *([firm, 400.0] for firm in FIRMS)]


WORKBOOKS = {
    "the game's names": (
        {"Sheet1": as_list(["Firm", "Item", "Profit", "Weight", "Clash"]), "Sheet2": budgets(["Firm", "Budget"])},
        False,
    ),
    "other names": (
        {"Bids": as_list(["Company", "Project", "Value (k€)", "Cost", "Loss"]), "Cash": budgets(["Company", "Money"])},
        True,
    ),
    "grids on one sheet": ({"Sheet1": as_grids(["Profit", "Weight", "Clash"]) + budgets(["Firm", "Budget"])}, False),
    "grids with other names": ({"Sheet1": as_grids(["Value", "Size", "Loss"]) + budgets(["Company", "Money"])}, True),
}


def offers(window):
    return {(firm, item): tuple(values) for firm, item, *values in rows(window, "Offers")}


@pytest.mark.parametrize("layout", WORKBOOKS)
def test_a_workbook_fills_the_knapsack_template(window, user, qtbot, tmp_path, layout):
    sheets, asks = WORKBOOKS[layout]
    write_workbook(tmp_path / "mine.xlsx", sheets)
    user.does(lambda form: next(b for b in form.findChildren(type(form.create_button)) if "own" in b.text()).click())
    user.does(lambda needs: needs.choose_button.click())
    user.picks(tmp_path / "mine.xlsx")
    if asks:
        user.does(lambda form: (form.guess_button.click(), form.accept_button.click()))
    click(window.welcome, "Knapsack game")
    assert offers(window) == BIDS
    assert rows(window, "Firms") == tuple((firm, 400) for firm in FIRMS)
    if layout == "other names":
        assert [player.name for player in solve(window, qtbot).equilibria[0].players] == FIRMS
    window.undo()
    assert window.document.game == TEMPLATES["knapsack"].formulas()


def test_the_dialog_lets_columns_change_places_and_refuses_what_cannot_be(window, user):
    start(window, "knapsack")
    go_to(window, "Offers")

    def answer(form):
        boxes = form.blocks[0].headings
        assert "Which column" in form.verdict.text() and not form.accept_button.isEnabled()
        form.guess_button.click()
        boxes[0].setCurrentText("Leave out")
        assert not form.accept_button.isEnabled()
        boxes[0].setCurrentText("firm")
        boxes[2].setCurrentText("weight")
        assert boxes[3].currentText() == "profit"
        form.accept_button.click()

    user.does(answer)
    paste([("Who", "Lot", "Kilos", "Euros", "Loss"), ("Blue", 7, 3, 10, 1), ("Blue", 8, 4, 20, 1)])
    assert rows(window, "Offers") == (("Blue", 7, 10, 3, 1), ("Blue", 8, 20, 4, 1))


def test_new_firms_take_the_place_of_the_sample_ones_everywhere(window):
    start(window, "knapsack")
    go_to(window, "Tables")
    paste(as_list(["firm", "item", "profit", "weight", "clash"]))
    assert rows(window, "Firms") == tuple((firm, None) for firm in FIRMS)
    assert "fill in budget" in window.banner.label.text()
    go_to(window, "Firms")
    at_cell(window, 0, 1)
    paste([[5], [6], [7], [8]])
    assert player_names(window) == FIRMS


def test_a_row_of_the_firms_is_a_player(window, qtbot):
    page = start(window, "knapsack")
    QAbstractItemModelTester(page.data.view.model(), QAbstractItemModelTester.FailureReportingMode.Fatal, page)
    go_to(window, "Firms")
    at_cell(window, 2, 0)
    type_text("Green\n")
    at_cell(window, 2, 1)
    type_text("4\n")
    assert "Green" in problems(window, qtbot)[0].message
    go_to(window, "Offers")
    for title in ("profit", "weight", "clash"):
        click_tab(page.data.tabs, f"{title} grid")
        at_cell(window, 2, 0)
        paste([(1, 2)])
    assert player_names(window) == ["Blue", "Red", "Green"]
    go_to(window, "Firms")
    at_cell(window, 0, 0)
    type_text("Navy\n")
    assert player_names(window) == ["Navy", "Red", "Green"]
    at_cell(window, 1, 0)
    click(page.data, "Delete")
    assert player_names(window) == ["Navy", "Green"]
    assert "'Offers' lost its rows about Red" in window.banner.label.text()


def test_a_slip_in_a_column_of_numbers_is_refused_and_stays(window):
    page = start(window, "knapsack")
    go_to(window, "Firms")
    at_cell(window, 0, 1)
    type_text("1o\n")
    go_to(window, "Numbers")
    assert page.outline.entry.title == "Firms"
    assert (page.data.view.editor.text(), page.finish_editing(), window.document.modified) == ("1o", False, False)
    press("Esc")


def test_a_table_is_reloaded_from_its_file(window, user, tmp_path):
    page = start(window, "pipeline")
    file = tmp_path / "Firms.csv"
    file.write_text("firm;cost\nA;1,5\nB;2\n")
    drop(window, file)
    assert rows(window, "Firms") == (("A", 1.5), ("B", 2))
    file.write_text("firm,cost\nA,3\nB,4\nC,5\n")
    user.cancels()
    click(page, "Reload")
    assert "Firms gains the row C.\nFirms: cost of A goes from 1.5 to 3." in user.questions[-1]
    assert player_names(window) == ["A", "B"]
    user.clicks("Reload")
    click(page, "Reload")
    assert player_names(window) == ["A", "B", "C"]
    click(page, "Reload")
    assert "Nothing has changed" in window.banner.label.text()
    file.unlink()
    click(page, "Reload")
    assert "moved or deleted" in user.take_error()
    window.undo()
    assert rows(window, "Firms") == (("A", 1.5), ("B", 2))


def test_the_import_shows_the_numbers_and_reload_keeps_the_chosen_mark(window, user, tmp_path):
    page = start(window, "pipeline")
    (tmp_path / "elsewhere").mkdir()
    file = tmp_path / "Firms.csv"
    file.write_text("firm;cost\nA;1.250\nB;2.500\n")

    def choose(form):
        assert not form.accept_button.isEnabled() and "either 1250 or 1.25" in form.verdict.text()
        for mark, shown in ((".", "1.25"), (",", "1250")):
            form.decimal.setCurrentIndex(form.decimal.findData(mark))
            assert form.preview.widget(0).item(0, 1).text() == shown
        form.accept_button.click()

    user.does(choose)
    drop(window, file)
    save(window.document.game, tmp_path / "game.json")
    window.document.mark_saved(tmp_path / "game.json", "zero")
    window.files.open(tmp_path / "game.json")
    saved = tmp_path / "elsewhere" / "copy.json"
    user.does(lambda dialog: (dialog.selectFile(str(saved)), dialog.accept()))
    assert window.files.save_as()
    assert '"source": "../Firms.csv"' in saved.read_text()
    window.files.open(saved)
    file.write_text("firm;cost\nA;1.750\nB;2.500\n")
    go_to(window, "Firms")
    user.clicks("Reload")
    click(page, "Reload")
    assert rows(window, "Firms") == (("A", 1750), ("B", 2500))


def test_a_guessed_decimal_mark_is_shown_before_it_is_pasted(window, user):
    start(window, "pipeline")
    go_to(window, "Firms")
    user.does(lambda form: form.accept_button.click())
    paste([("firm", "cost"), ("A", "2.500 €"), ("B", "2.200 €"), ("C", "950 €")])
    assert rows(window, "Firms") == (("A", 2500), ("B", 2200), ("C", 950))
    at_cell(window, 0, 1)
    user.clicks("Decimal comma: 1500")
    paste([["1.500"], ["700"]])
    at_cell(window, 2, 1)
    paste([["1.125"]])
    assert rows(window, "Firms") == (("A", 1500), ("B", 700), ("C", 1.125))


def test_a_payoff_table_with_two_readings_asks_for_its_decimal_mark(window, user, tmp_path):
    (tmp_path / "game.csv").write_text(";a;b\na;1.500;2.000\nb;3.000;4.000\n")
    user.clicks("Decimal comma")
    window.files.open(tmp_path / "game.csv")
    assert PayoffTable.from_game(window.document.game).first == ((1500, 2000), (3000, 4000))


def test_a_spreadsheet_that_is_no_payoff_table_starts_a_formula_game(window, user, tmp_path):
    write_workbook(tmp_path / "data.xlsx", {"Profit": [["Item", *FIRMS], ["tent", 1.0, 2.0, 3.0, 4.0]]})

    def as_grid(form):
        form.blocks[0].grid_names[1].setText("firm")
        form.blocks[0].shape.setCurrentIndex(1)
        form.accept_button.click()

    user.clicks("Start a formula game")
    user.does(as_grid)
    drop(window, tmp_path / "data.xlsx")
    (table,) = window.document.game.tables
    assert (table.name, table.columns, table.rows[1]) == ("Profit", ("Item", "firm", "profit"), ("tent", "Borealis", 2))
    click(window.formulas, "Reload")
    assert window.document.game.tables == (table,)


def test_columns_are_added_made_keys_and_deleted(window):
    page = start(window, "pipeline")
    go_to(window, "Firms")
    add, _, key, delete = page.data.column_actions
    add.trigger()
    type_text("region\n")
    at_cell(window, 0, 2)
    paste([["north"], ["south"], ["north"]])
    key.trigger()
    assert formulas.sets(window.document.game)["region"] == ("north", "south")
    delete.trigger()
    assert window.document.game.tables[0].columns == ("firm", "cost")


def test_an_empty_clipboard_is_explained(window, user):
    start(window, "pipeline")
    go_to(window, "Tables")
    paste([])
    assert "Copy one with its headings" in user.take_error()


def test_a_whole_sheet_is_pasted_after_a_click_on_the_model_tab(window, qtbot):
    window.files.start(TEMPLATES["knapsack"].formulas())
    solve(window, qtbot)
    window.tabs.setFocus()
    click_tab(window.tabs, "Model")
    notices = []
    window.formulas.reported.connect(notices.append)
    paste([*as_grids(["Profit", "Weight", "Clash"]), *budgets(["Firm", "Budget"])])
    assert len(rows(window, "Offers")) == len(BIDS)
    lines = notices[0].splitlines()
    assert len(lines) == len(set(lines))
