"""A workbook with the user's own headings fills the facility location template, and nothing is taken on a guess."""

import random

import pytest
from formula_kit import rows
from hands import click
from PySide6.QtWidgets import QLabel

from zero_engine.spreadsheets import read_sheets, split_blocks, write_workbook
from zero_engine.templates import TEMPLATES
from zero_gui.formulas.data import mapping, plans
from zero_gui.formulas.data.needs import NeedsForm

FIRMS = ["Acme", "Borealis", "Cobalt", "Delta Ltd"]
SITES = [f"Depot {number}" for number in range(1, 31)]
ZONES = ["Leeds", "York", "Hull", "Derby", "Bath"]
_draw = random.Random(5).randint
OPENING = {(firm, site): float(_draw(40, 90)) for firm in FIRMS for site in SITES}
TRANSPORT = {(site, zone): float(_draw(1, 9)) for site in SITES for zone in ZONES}
DEMAND = {(zone,): float(_draw(10, 60)) for zone in ZONES}

CUSTOMERS = [["Town", "Demand (t)"], *([*key, value] for key, value in DEMAND.items())]
COSTS = [["Depot", *FIRMS], *([site, *(OPENING[firm, site] for firm in FIRMS)] for site in SITES)]
MILES = [["Town", *SITES], *([zone, *(TRANSPORT[site, zone] for site in SITES)] for zone in ZONES)]
REGIONS = [["Site", "Region", "Demand"], *([site, "NS"[at % 2], 5.0 + at] for at, site in enumerate(SITES))]
LEASES = [["Rent", "Depot", "Company"], *([value, site, firm] for (firm, site), value in OPENING.items())]
GAME = TEMPLATES["facility-location"].formulas()


def planned(tmp_path, sheets):
    write_workbook(tmp_path / "mine.xlsx", sheets)
    blocks = [block for sheet in read_sheets(tmp_path / "mine.xlsx") for block in split_blocks(sheet)]
    return mapping.plan_for(GAME, blocks)


def values(table_rows):
    return {tuple(row[:-1]): row[-1] for row in table_rows}


@pytest.mark.parametrize(
    "sheets",
    [
        {"Opening costs": COSTS, "Miles": MILES, "Customers": CUSTOMERS},
        {"Firms": [["Company"], *([firm] for firm in FIRMS)], "Rent": COSTS, "Miles": MILES, "Customers": CUSTOMERS},
        {"Sites": REGIONS, "Opening costs": COSTS, "Miles": MILES, "Customers": CUSTOMERS},
    ],
)
def test_grids_are_recognised_by_the_members_along_their_edges(tmp_path, sheets):
    found = planned(tmp_path, sheets)
    assert mapping.questions(GAME, found) == []
    game = plans.carry_out(GAME, found).game
    assert [values(table.rows) for table in game.tables[:3]] == [OPENING, DEMAND, TRANSPORT]


def test_a_region_is_not_taken_for_a_firm(tmp_path):
    (plan,) = planned(tmp_path, {"Sites": REGIONS})
    assert mapping.questions(GAME, [plan]) == ["Where does “Sites” go?"]
    mapping.aim(GAME, plan, plans.Target("replace", "Sites"))
    mapping.deduce(GAME, [plan])
    assert mapping.questions(GAME, [plan]) == ["Which column of “Sites” is firm, and which is opening?"]


def test_the_needs_come_first_and_one_answer_settles_what_follows(window, user, tmp_path):
    write_workbook(tmp_path / "mine.xlsx", {"Leases": LEASES, "Miles": MILES, "Customers": CUSTOMERS})

    def read_needs(needs):
        texts = [label.text() for label in needs.findChildren(QLabel)]
        assert "Sites: A row for each firm and site, with opening. Or a grid of firm by site." in texts
        needs.choose_button.click()

    def answer(form):
        leases = form.blocks[0]
        assert not form.accept_button.isEnabled()
        leases.target.setCurrentText("Sites, in place of its rows")
        assert [box.currentText() for box in leases.headings] == ["", "site", ""]
        leases.headings[0].setCurrentText("opening")
        form.accept_button.click()

    user.does(lambda form: next(b for b in form.findChildren(type(form.create_button)) if "own" in b.text()).click())
    user.does(read_needs)
    user.picks(tmp_path / "mine.xlsx")
    user.does(answer)
    click(window.welcome, "Facility location")
    assert [values(rows(window, name)) for name in ("Sites", "Zones", "Trips")] == [OPENING, DEMAND, TRANSPORT]


@pytest.mark.parametrize("name", [name for name, template in TEMPLATES.items() if template.formulas])
def test_the_workbook_to_fill_in_comes_back_without_a_question(qtbot, user, tmp_path, name):
    game = TEMPLATES[name].formulas()
    if not game.tables:
        pytest.skip("it has only named numbers")
    form = NeedsForm(game, None)
    qtbot.addWidget(form)
    user.does(lambda dialog: (dialog.selectFile(str(tmp_path / "sample.xlsx")), dialog.accept()))
    form.sample_button.click()
    found = mapping.plan_for(game, read_sheets(tmp_path / "sample.xlsx"))
    assert all(plan.sure for plan in found)
    assert plans.carry_out(game, found).game.tables == game.tables
