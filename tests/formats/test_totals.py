"""Totals and averages are left out of a table, and members that only look like them stay."""

import random

import pytest

from zero_engine.games import Table
from zero_engine.spreadsheets import sheet_from_text, to_table


def members(text, **settings):
    notices = []
    table = to_table(sheet_from_text(text.replace(" | ", "\n")), notice=notices.append, **settings)
    return " ".join("/".join(map(str, row[: len(table.keys)])) for row in table.rows), " ".join(notices)


@pytest.mark.parametrize(
    "rows",
    [
        "Total,3,11 | A,1,5 | B,2,6",
        "A,1,5 | B,2,6 | Summe,3,11 | Mittelwert,1.5,5.5",
        "A,1,5 | B,2,6 | 合計,3,11",
        "A,1,5 | B,2,6 | Итого:,3,",
        "A,1,5 | B,2,6 | ,3,11",
        "A,1,5 | B,2,6 | Total (all firms),1.55,11",
        "A,1,5 | B,2,6 | Moyenne,1.5,5.5",
        "A,1,5 | B,2,6 | Min,1,5 | Max,2,6",
        "A,10.3,5 | B,20.3,6 | Total,30.7,11",
        "A,1,5 | North total,1,5 | B,2,6 | South total,2,6 | Grand total,3,11",
        "A,17,52 | B,24,61 | Jumla,41,113",
        "Jumla,41,113 | A,17,52 | B,24,61",
        "A,1,5 | B,2,6 | Jumla,3,11 | Wastani,1.5,5.5",
    ],
)
def test_summaries_are_left_out_with_a_notice(rows):
    found, notices = members(f"firm,cost,cap | {rows}", keys=["firm"])
    assert found == "A B" and "Left out as totals" in notices


@pytest.mark.parametrize(
    "rows",
    [
        "A,tent,1 | A,stove,2 | A,Summe,3 | B,tent,3 | B,stove,4 | B,Summe,7 | Gesamt,,10",
        "A,,3 | ,tent,1 | ,stove,2 | B,,7 | ,tent,3 | ,stove,4",
        "A,tent,1 | A,stove,2 | A Total,,3 | B,tent,3 | B,stove,4 | B Total,,7 | Grand Total,,10",
        "A,tent,1 | A,stove,2 | B,tent,3 | B,stove,4 | Total,tent,4 | Total,stove,6",
        "A,tent,11 | A,stove,25 | A,Jumla,36 | B,tent,32 | B,stove,41 | B,Jumla,73 | Yote,Jumla,109",
        "A,Jumla,36 | A,tent,11 | A,stove,25 | B,Jumla,73 | B,tent,32 | B,stove,41",
    ],
)
def test_subtotals_in_groups(rows):
    assert members(f"firm,item,profit | {rows}", keys=["firm", "item"])[0] == "A/tent A/stove B/tent B/stove"


def test_a_grid_loses_its_totals_on_both_edges():
    text = "firm \\ item,Celkem,tent,stove,Průměr | A,3,1,2,1.5 | B,9,4,5,4.5 | Celkem,12,5,7,6"
    assert members(text)[0] == "A/tent A/stove B/tent B/stove"


@pytest.mark.parametrize(
    "rows",
    [
        "Low,10 | Mid,20 | High,30",
        "Low,10 | High,30 | Mid,20",
        "Ann,10,1 | Bob,20,2 | Eve,30,3",
        "Ann,10 | Bob,20 | Eve,30 | Joe,60",
        "tent,135 | stove,47 | bundle,182",
        "Plant 1,17,52 | Plant 2,24,61 | Plant 3,41,113",
        "Base,137,52 | Worst,107,41 | Low,122,49 | High,152,55 | Best,167,63",
        "Big,50 | Ann,23 | Bob,17 | Eve,10",
        "Shell,10 | BP,30 | Total,20",
        "Shell,1,5 | BP,2,6 | Total,3,9",
        "Shell,400 | BP,500 | Total,905",
        "Ann,3 | Bob,5 | Max,5",
    ],
)
def test_members_that_only_look_like_summaries_stay(rows):
    headings = ",".join(["firm", "cost", "cap"][: rows.split(" | ")[0].count(",") + 1])
    names = [row.split(",")[0] for row in rows.split(" | ")]
    assert members(f"{headings} | {rows}", keys=["firm"])[0] == " ".join(names)


def test_a_firm_called_total_stays_beside_a_true_total():
    assert members("firm,cost | Shell,4 | Total,6 | BP,5 | Sum,15")[0] == "Shell Total BP"


def test_a_member_that_the_game_has_is_never_left_out():
    firms = Table(name="Firms", keys=["firm"], columns=["firm", "cost"], rows=[["Total", 1]])
    found, notices = members("firm,cost | Shell,4 | BP,5 | Total,9", like=firms)
    assert found == "Shell BP Total" and "Kept as data: 'Total'" in notices


def test_ordinary_tables_keep_their_rows():
    rng = random.Random(5)
    for _ in range(200):
        names = ["Ann", "Bob", "Eve", "Joe", "Kim", "Lea"][: rng.randint(3, 6)]
        rows = " | ".join(f"{name},{rng.randint(1, 9)},{10 * rng.randint(1, 9)}" for name in names)
        assert members(f"firm,cost,cap | {rows}")[0] == " ".join(names), rows
