"""The data of a formula game, in the layouts that people keep."""

import random
from pathlib import Path

import pytest

import zero_engine as zero
from zero_engine.games import Table
from zero_engine.spreadsheets import read_sheets, sheet_from_text, split_blocks, to_table, with_data, write_workbook

GAME = zero.load(Path(__file__).parent / "samples" / "version-2" / "formulas.json")
FIRMS, OFFERS = GAME.tables
LONG = "firm,item,profit,weight\nBlue,tent,1.5,3\nBlue,stove,2,4\nRed,tent,3,2\nRed,stove,1250,5\n"
GRIDS = "Profit\n,Blue,Red\ntent,1.5,3\nstove,2,1250\n\nWeight\n,Blue,Red\ntent,3,2\nstove,4,5\n"
ROWS = {("Blue", "tent", 1.5, 3), ("Blue", "stove", 2, 4), ("Red", "tent", 3, 2), ("Red", "stove", 1250, 5)}


def table(text, **settings):
    return to_table(split_blocks(sheet_from_text(text)), **settings)


@pytest.mark.parametrize(
    "text",
    [
        LONG,
        "\ufeffOffers, 2031\r\nAll in euros\r\n\r\n" + LONG.replace("\n", "\r\n\r\n"),
        LONG.replace(",", ";").replace("1.5", "1,5").replace("1250", "1.250"),
        LONG.replace(",", "\t").replace("1.5", "$1.50").replace("1250", "$1,250"),
        "sep=|\n" + LONG.replace(",", " | "),
        LONG.replace("firm,item,profit,weight", '"Firm" ,Items,PROFIT (€),weight [kg]'),
        LONG.replace("firm", "company"),
        LONG.partition("\n")[2],
        LONG.replace("Blue,stove", ",stove").replace("Red,stove", ",stove"),
        LONG + "Total,,1256.5,14\n\nSource: the shop\n",
        LONG.replace("Red,tent", "# the rival\nfirm,item,profit,weight\nRed,tent"),
        "".join(f"{number - 1 if number else ''},{line}\n" for number, line in enumerate(LONG.splitlines())),
        "".join(f",{line},,\n" for line in LONG.splitlines()),
        "weight,item,,firm,profit\n3,tent,,Blue,1.5\n4,stove,,Blue,2\n2,tent,,Red,3\n5,stove,,Red,1250\n",
        LONG.replace("weight\n", "weight\n,,EUR,kg\n").replace("1250", "１２５０"),
        GRIDS,
        "Profit,,,,Weight\n,tent,stove,,,Blue,Red\nBlue,1.5,2,,tent,3,2\nRed,3,1250,,stove,4,5\n",
        "profit,Blue,Red,Total\ntent,1.5,3,4.5\nstove,2,1250,1252\n\nweight,Blue,Red\ntent,3,2\nstove,4,5\n",
        "item,Blue profit,weight_Blue,profit[Red],Red: weight\ntent,1.5,3,3,2\nstove,2,4,1250,5\n",
        ",Blue,,Red,\nitem,profit,weight,profit,weight\ntent,1.5,3,3,2\nstove,2,4,1250,5\n",
        "item,profit,profit,weight,weight\n,Blue,Red,Blue,Red\ntent,1.5,3,3,2\nstove,2,1250,4,5\n",
    ],
)
def test_every_layout_gives_the_same_table(text):
    read = table(text, like=OFFERS)
    assert (read.name, read.keys, read.columns) == ("Offers", ("firm", "item"), ("firm", "item", "profit", "weight"))
    assert set(read.rows) == ROWS


def test_a_grid_of_new_members_says_which_columns_are_still_empty():
    notices = []
    table("profit,Blue\nkayak,7\nlamp,8", like=OFFERS, notice=notices.append)
    assert notices == ["'Offers' has no values yet for 'weight': bring in a grid for each."]


def test_one_grid_keeps_the_other_columns_but_a_long_table_does_not():
    notices = []
    grid = table("profit,Blue\ntent,7\nlamp,8", like=OFFERS, notice=notices.append)
    assert grid.rows == (("Blue", "tent", 7, 3), ("Blue", "lamp", 8, None))
    long = table("firm,item,profit,wieght\nBlue,tent,7,1", like=OFFERS, notice=notices.append)
    assert long.rows == (("Blue", "tent", 7, None, 1),)
    assert "'weight' kept the old values" in notices[0] and "no column 'weight'" in notices[1]


@pytest.mark.parametrize(
    ("text", "keys", "columns", "first"),
    [
        ("Firm,Home,Unit cost (€)\n007,North,(2)\nB,South,NA", ["Firm"], ["Home", "Unit_cost"], ("007", "North", -2)),
        ("from,to,toll\ns,a,5%\na,t,TRUE", ["from", "to"], ["toll"], ("s", "a", 0.05)),
        ("firm,year,q\nA,2030,1\nA,2031,2", ["firm", "year"], ["q"], ("A", 2030, 1)),
        ("month\nJan\nFeb", ["month"], [], ("Jan",)),
        ("Toll\nfrom \\ to,a,t\ns,4,\na,,6", ["from", "to"], ["toll"], ("s", "a", 4)),
    ],
)
def test_a_new_table_gets_keys_and_usable_names(text, keys, columns, first):
    read = table(text)
    assert (list(read.keys), list(read.columns), read.rows[0], len(read.rows)) == (keys, keys + columns, first, 2)


def test_members_that_look_alike():
    notices = []
    read = table(LONG.replace("Blue,t", "Zoe\u0308,T").replace("Blue", "Zoë"), like=OFFERS, notice=notices.append)
    assert {row[0] for row in read.rows} == {"Zoë", "Red"}
    assert notices == ["'Tent' and 'tent' count as two members of item. If they are one, spell them alike."]


def test_a_member_called_total_stays_unless_it_is_a_sum():
    assert len(table("firm,budget\nShell,4\nBP,5\nTotal,6", like=FIRMS).rows) == 3


def test_a_square_grid_runs_from_its_side_to_its_top():
    roads = Table(name="Roads", keys=["start", "end"], columns=["start", "end", "km"])
    assert table(",a,b\na,,1\nb,2,", like=roads).rows == (("a", "b", 1), ("b", "a", 2))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LONG.replace("1250", "12o"), "cell C5: '12o' is not a number: 'profit' needs a number"),
        ("Title\n\n" + LONG.replace("1.5", '"1,500"'), "cell C4: '1,500' is ambiguous"),
        (
            "firm;item;profit;weight\nBlue;tent;1.500;3",
            "cell C2: '1.500' is ambiguous, either 1500 or 1.5: choose the decimal",
        ),
        (LONG.replace("Red,stove", "Red,tent"), "row 5: Red, tent appears again, as in row 4"),
        (LONG.replace("Red,stove", "Red,"), "cell B5: this row needs its item"),
        (LONG.replace("weight", "Profit"), "cell D1: two columns are called 'profit'"),
        ("who,what,gain\nBlue,tent,1", "headings must be firm, item, profit, weight"),
        ("item,profit,weight\ntent,1,2\nstove,3,4", "headings must be firm, item"),
        (",Blue,Red\ntent,1,2", "a grid holds one of profit, weight"),
        ("firm,item,profit,weight", "no rows"),
        (LONG + '"Red', "row 6: a quotation mark is never closed"),
        (",,\n,,", "every cell is empty"),
    ],
)
def test_an_error_names_the_cell(text, message):
    with pytest.raises(zero.FileError, match=message):
        table(text, like=OFFERS)


def test_a_file_replaces_the_table_of_its_name(tmp_path):
    (tmp_path / "firms.csv").write_text("firm;budget\nZoë;2,5\n", encoding="utf-16")
    changed = with_data(GAME, tmp_path / "firms.csv")
    assert changed.tables == (FIRMS.replace(rows=[("Zoë", 2.5)], source=str(tmp_path / "firms.csv")), OFFERS)
    other = (tmp_path / "firms.csv").rename(tmp_path / "other.csv")
    assert with_data(GAME, other, table="Firms").tables[0].rows == (("Zoë", 2.5),)
    with pytest.raises(zero.FileError, match=r"Its tables are: Firms, Offers\. Rename it"):
        with_data(GAME, other)
    with pytest.raises(zero.GameError, match="only a formula game"):
        with_data(zero.IntegerGame(), other)


def test_a_workbook_replaces_each_table_that_has_a_sheet(tmp_path):
    profit, weight = (block.rows for block in split_blocks(sheet_from_text(GRIDS)))
    sheets = {"Notes": [["Hello"]], "Firms": [["firm", "budget"], ["Red", 7]], "Profit": profit, "Weight": weight}
    write_workbook(tmp_path / "data.xlsx", sheets)
    notices = []
    firms, offers = with_data(GAME, tmp_path / "data.xlsx", notice=notices.append).tables
    assert (firms.rows, set(offers.rows)) == ((("Red", 7),), ROWS)
    assert notices == ["'Notes' in data.xlsx has the name of no table, and was not used."]


def test_a_written_workbook_keeps_text_as_text(tmp_path):
    row = ("=1+1", "<r>a</r>", "https://example.org", "007", 0.1 + 0.125, float("inf"))
    write_workbook(tmp_path / "out.xlsx", {"x[a]/" + "y" * 40: [row], "X[A]/" + "y" * 41: [[1, None, 2]]})
    first, second = read_sheets(tmp_path / "out.xlsx")
    assert first.rows == ((*row[:-1], "inf"),) and second.column_numbers == (1, 3)
    assert (first.name, second.name) == ("x(a) " + "y" * 26, "X(A) " + "y" * 24 + " 2")


def test_random_damage_gives_a_table_or_a_file_error():
    rng = random.Random(0)
    junk = [
        "",
        "\n",
        "\n\n",
        '"',
        ";",
        "Total",
        "profit",
        "firm",
        "1e999",
        "inf",
        "nan",
        "# a",
        "a \\ b",
        "\x07",
        "1,2",
    ]
    refused = 0
    for _ in range(400):
        cells = rng.choice([LONG, GRIDS]).replace("\n", ",\n").split(",")
        for _ in range(rng.randint(1, 4)):
            cells[rng.randrange(len(cells))] = rng.choice(junk)
        try:
            table(",".join(cells)[: rng.randint(1, 140)], like=rng.choice([None, FIRMS, OFFERS]))
        except zero.FileError:
            refused += 1
    assert 50 < refused < 380
