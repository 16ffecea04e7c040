"""From an empty window to a solved, saved and reopened game of each kind, by clicks and keys."""

import pytest
from hands import click, click_tab, example, go_to, press, rename, solve, table, type_at, type_formula, type_text
from PySide6.QtCore import Qt

import zero_engine
from zero_engine.templates import TEMPLATES
from zero_gui.welcome.template_form import TemplateForm


def save_and_reopen(window, user, path, kind):
    built = window.document.game
    user.picks(path, kind)
    press("Ctrl+S")
    assert not window.document.modified
    press("Ctrl+N")
    assert window.document.game != built
    user.picks(path)
    press("Ctrl+O")
    assert window.document.game == built
    assert window.document.path == path


def test_the_two_item_knapsack_game(window, user, qtbot, tmp_path):
    click(window.welcome, "Integer programming game")
    rename(window, "Player 1", "Blue")
    click(window.model, "Add variable")
    click(window.model, "Add variable")
    rename(window, "Player 2", "Red")
    type_at(window, 0, 0, "x1\nx2\n")

    go_to(window, "Red", "Constraints")
    type_at(window, 0, 0, "weight\t2\t5\t<=\t5\n")
    go_to(window, "Red", "Objective")
    window.model.pane.formula.sense.setFocus()
    press("Down")
    type_at(window, 0, 0, "3\n5\n")
    go_to(window, "Red", "Interactions")
    type_at(window, 0, 0, "-5\n")
    type_at(window, 1, 1, "-4\n")

    go_to(window, "Blue", "Constraints")
    type_formula(window, "weight: 3 x1 + 4 x2 <= 5\n")
    go_to(window, "Blue", "Objective")
    type_formula(window, "max x1 + 2 x2 - 2 x1 * Red.x1 - 3 x2 * Red.x2\n")
    assert window.document.game.players == example("knapsack_two_items").players

    (found,) = solve(window, qtbot).equilibria
    profile = [value for player in found.players for value in player.expected]
    assert any(profile == pytest.approx(each) for each in ([0, 1, 1, 0], [1, 0, 0, 1], [2 / 9, 7 / 9, 2 / 5, 3 / 5]))
    save_and_reopen(window, user, tmp_path / "knapsack.json", "Standard")
    assert zero_engine.read(tmp_path / "knapsack.json").format == "standard"


def test_leaders_whose_followers_force_them_to_mix(window, user, qtbot, tmp_path):
    click(window.welcome, "Leader–follower game")
    for leader, follower in (("Leader 1", "Left"), ("Leader 2", "Right")):
        go_to(window, leader, "Variables")
        type_at(window, 0, 0, "x\t\t0\t1\n")
        click(window.model, "Add follower")
        type_text(follower + "\n")
        type_at(window, 0, 0, "y\t\t-inf\n")
        go_to(window, follower, "Constraints")
        type_formula(window, "y <= x\ny <= 1 - x\n")
        go_to(window, follower, "Objective")
        type_formula(window, "max y\n")
        go_to(window, leader, "Constraints")
        type_formula(window, "y <= 0\n")
    go_to(window, "Leader 1", "Objective")
    type_formula(window, 'max 2 x * "Leader 2".x - x\n')
    go_to(window, "Leader 2", "Objective")
    type_formula(window, 'min 2 x * "Leader 1".x - x\n')

    (found,) = solve(window, qtbot).equilibria
    for player in found.players:
        plays = sorted((play.x[0], play.probability) for play in player.support)
        assert plays == [pytest.approx((0, 0.5), abs=1e-6), pytest.approx((1, 0.5), abs=1e-6)]
    save_and_reopen(window, user, tmp_path / "pennies.json", "Zero")


def test_leaders_in_a_market(window, qtbot):
    click(window.welcome, "Leader–follower game")
    for leader, cost in (("Leader 1", "2"), ("Leader 2", "5")):
        go_to(window, leader, "Variables")
        type_at(window, 0, 0, "output\t\t0\t10\n")
        go_to(window, leader, "Objective")
        type_at(window, 0, 0, cost + "\n")
    go_to(window, "Markets", "Markets")
    type_at(window, 0, 0, "Power\t\t14\n")
    go_to(window, "Markets", "Supply")
    type_at(window, 0, 0, "1\n1\n")
    (found,) = solve(window, qtbot).equilibria
    assert found.prices == pytest.approx([5])
    assert [player.expected[0] for player in found.players] == pytest.approx([10, 4])


def test_the_energy_trade_case(window, user, qtbot, tmp_path, cases):
    case = zero_engine.load(cases / "energy_trade.json")

    def typed(values):
        return [
            "no limit" if value is None else f"{value:g}" if isinstance(value, float) else str(value)
            for value in values
        ]

    click(window.welcome, "Energy trade game")
    for number, country in enumerate(case.countries, 1):
        rename(window, f"Country {number}", country.name)
        go_to(window, country.name, "Producers")
        for row, producer in enumerate(country.producers):
            type_at(window, row, 0, "\t".join(typed(producer.model_dump().values())) + "\n")
        click_tab(window.model.pane.tabs, "Demand and policy")
        fields = "demand_intercept demand_slope price_limit import_limit export_limit tax_scheme tax_revenue"
        type_at(window, 0, 0, "\n".join(typed(getattr(country, field) for field in fields.split())) + "\n")
    go_to(window, "Transport")
    assert table(window) == [[None, "No link"], ["No link", None]]
    names = [country.name for country in case.countries]
    for link in case.links:
        type_at(window, names.index(link.origin), names.index(link.destination), f"{link.cost}\n")
    assert window.document.game == case

    (found,) = solve(window, qtbot).equilibria
    assert found.players[1].expected[:2] == pytest.approx([67.25, 27.60], abs=0.01)
    save_and_reopen(window, user, tmp_path / "trade.json", "Standard")


def test_the_energy_template_opens_as_formulas_on_request(qtbot):
    form = TemplateForm(TEMPLATES["energy-trade"])
    qtbot.addWidget(form)
    form.as_formulas.click()
    form.create_button.click()
    assert form.game == TEMPLATES["energy-trade"].formulas()


def test_three_clicks_lead_from_a_template_to_a_result(window, user, qtbot):
    for name in TEMPLATES:
        user.does(lambda form: form.create_button.click())
        next(card for card in window.welcome.gallery.wall.cards if card.listing.source == name).click()
        template = TEMPLATES[name]
        assert window.document.game == (template.build if template.has_editor else template.formulas)()
        assert solve(window, qtbot).status == "equilibrium"
        click(window, "Welcome page")


def test_enter_in_a_template_form_takes_the_typed_values(qtbot):
    form = TemplateForm(TEMPLATES["knapsack"])
    qtbot.addWidget(form)
    form.show()
    form.editors["items"].setValue(3)
    qtbot.keyClick(form.editors["items"], Qt.Key.Key_Return)
    assert not form.wants_tables
    assert form.game == TEMPLATES["knapsack"].formulas(items=3)


def test_a_template_form_refuses_a_value_and_stays_open(window, user):
    def fill(form):
        form.editors["items"].setValue(3)
        form.editors["interactions"].setCurrentIndex(1)
        for text, cause in (("half", "not a number"), ("2", "Capacity: must be less than or equal to 1")):
            form.editors["capacity"].setText(text)
            form.create_button.click()
            assert cause in form.problem.text()
            assert form.game is None
        form.editors["capacity"].setText("2/3")
        form.create_button.click()

    user.does(fill)
    click(window.welcome, "Knapsack game")
    assert window.document.game == TEMPLATES["knapsack"].formulas(items=3, interactions="positive", capacity=2 / 3)
