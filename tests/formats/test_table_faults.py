"""Tables that are easy to misread: each gives its right value, or a refusal that names the place."""

import json
import shutil
from pathlib import Path

import pytest
import xlsxwriter

import zero_engine as zero
from zero_engine import examples, formulas
from zero_engine.cli import main
from zero_engine.spreadsheets import (
    DecimalGuess,
    DecimalMarkError,
    read_sheets,
    sheet_from_text,
    to_table,
    with_data,
    write_workbook,
)

FAULTS = Path(__file__).parents[1] / "cases" / "faults"
SAMPLES = Path(__file__).parent / "samples"
GAME = zero.load(FAULTS / "data_game.json")
FIRMS, OFFERS = GAME.tables
A_AND_B = (("A", 1, 5), ("B", 2, 6))
STAG_HUNT = (((4, 0), (3, 2)), ((4, 3), (0, 2)))


def read(path, table, game=GAME):
    notices = []
    tables = with_data(game, path, table=table, notice=notices.append).tables
    return next(each.rows for each in tables if each.name == table), " ".join(notices)


def costs(texts, separator="\t", decimal=""):
    """The numbers of a column, and the notices."""
    lines = [["firm", "cost", "cap"], *([f"F{index}", f'"{text}"', "1"] for index, text in enumerate(texts))]
    notices = []
    sheet = sheet_from_text("\n".join(map(separator.join, lines)), decimal=decimal)
    return [row[1] for row in to_table(sheet, like=FIRMS, notice=notices.append).rows], notices


def payoffs(path, **settings):
    table = zero.PayoffTable.from_game(zero.load(path, **settings))
    return table.first, table.second


@pytest.mark.parametrize(
    ("name", "table", "rows", "notice"),
    [
        ("total_and_average.csv", "Firms", A_AND_B, "'Total' in row 4; 'Average' in row 5"),
        ("row_names.csv", "Firms", A_AND_B, "as R writes it"),
        ("side_note.xlsx", "Firms", A_AND_B, "“rate” in cell H5"),
        ("dollars_thousands.csv", "Firms", (("A", 1250, 5), ("B", 2500, 6)), "was read as 1250"),
        ("accounting_zero.csv", "Firms", (("A", -1250, 5), ("B", 0, 6)), "unit: $"),
        ("kroner.csv", "Firms", (("A", 12, 5), ("B", 3.5, 6)), "unit: kr"),
        ("subtotals.csv", "Offers", (1, 2, 3, 4), "'A, Total' in row 4"),
        ("merged_grid_value.xlsx", "Offers", (7, 7, 3, 4), "merged value counts for each of its cells: B2"),
    ],
)
def test_a_data_file_gives_its_rows_with_a_notice(name, table, rows, notice):
    if table == "Offers":
        rows = tuple((*old[:2], profit) for old, profit in zip(OFFERS.rows, rows, strict=True))
    found, notices = read(FAULTS / name, table)
    assert found == rows and notice in notices


def test_the_files_that_must_be_refused():
    with pytest.raises(zero.FileError, match="row 2: this row has a cell too many"):
        read(FAULTS / "unquoted_thousand.csv", "Firms")
    with pytest.raises(DecimalMarkError, match="cell B2"):
        read(FAULTS / "section_numbers.csv", "Firms")
    routes = zero.load(Path(examples.__file__).parents[1] / "instances" / "delivery_routes.json")
    with pytest.raises(zero.FileError, match="cell D5: the cell holds the error #REF!"):
        with_data(routes, FAULTS / "roads_with_error.xlsx")


@pytest.mark.parametrize(
    "rows", ["A,1,250,5\nB,2,500,6", "A,1,5,5\nB,2,5,6", "Acme, Inc,1,5\nB,2,6", "A,1,250,\nB,2,6", "A,$1,250.50,5"]
)
def test_a_comma_without_quotes_never_shifts_a_row(rows):
    with pytest.raises(zero.FileError, match="row 2: this row has a cell too many"):
        to_table(sheet_from_text(f"firm,cost,cap\n{rows}"), like=FIRMS)


@pytest.mark.parametrize(
    "text",
    [
        "firm,cost,cap\nA,1,5,check this\nB,2,6",
        "firm,cost,cap,,rate,0.05\nA,1,5,,tax,0.2\nB,2,6,,,\n,,,,fee,3",
        "firm,cost,cap,,Assumptions\nA,1,5,,rate,0.05\nB,2,6,,tax,0.2",
        "firm,cost,cap,,All in euros\nA,1,5\nB,2,6",
        "firm,cost,cap,,\nA,1,5,,ask Ann\nB,2,6,,new this year",
        ",,firm,cost,cap\nnew,,A,1,5\n,,B,2,6",
        '"firm"\t"cost"\t"cap"\n"3"\t"A"\t1\t5\n"7"\t"B"\t2\t6',
    ],
)
def test_what_stands_beside_a_table_is_left_out(text, tmp_path):
    (tmp_path / "a.csv").write_text(text)
    rows, notices = read(tmp_path / "a.csv", "Firms")
    assert rows == A_AND_B and "left out" in notices


@pytest.mark.parametrize(
    ("texts", "numbers"),
    [
        (["2.500 €", "2.200 €", "950 €"], [2500, 2200, 950]),
        (["2,500 €", "EUR 1,200"], [2500, 1200]),
        (["1.250,00- €", "-   €", "€ -3,5", "12,- €"], [-1250, 0, -3.5, 12]),
        (["($1,250.50)", "$(3)", "-$4", "$-5", "US$ 6", "$.50"], [-1250.5, -3, -4, -5, 6, 0.5]),
        (["kr. 1 250,5", "12 kr"], [1250.5, 12]),
        (["CHF 1'250.–", "CHF 3.50"], [1250, 3.5]),
        (["₹12,50,000", "₹500"], [1250000, 500]),
        (["Rs.500", "Rs. 7"], [500, 7]),
        (["45 €/MWh", "3,5 €/MWh"], [45, 3.5]),
        (["5t", "7 t", "8"], [5, 7, 8]),
        (["kg 5", "3 kg"], [5, 3]),
        (["1 crate", "12 crates"], [1, 12]),
        (["(5%)", "12,5 %"], [-0.05, 0.125]),
        (["1,200円", "90円"], [1200, 90]),
    ],
)
def test_numbers_as_spreadsheets_show_them(texts, numbers):
    assert costs(texts)[0] == numbers


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (["5 kg", "2 t"], "both"),
        (["$5", "5 €"], "both"),
        (["5 €/MWh", "5 €/kWh"], "both"),
        *(([text, text], "not a number") for text in ("$5m", "5k", "2 Mio. €", "3 million", "5-7", "<5", "5+")),
        (["5 max", "6"], "not a number"),
        *(([text, "1"], "holds the error") for text in ("#DIV/0!", "#N/A", "#NAME?", "#WERT!", "Err:502", "####")),
    ],
)
def test_what_is_no_plain_amount_is_refused(texts, message):
    with pytest.raises(zero.FileError, match=message):
        costs(texts)


@pytest.mark.parametrize(
    ("texts", "separator"),
    [(["1,250"], "\t"), (["1.250", "950"], "\t"), (["1.250"], ";"), (["1,250 €"], ";"), (["$1.250"], ",")],
)
def test_a_choice_of_decimal_mark_settles_a_doubt(texts, separator):
    with pytest.raises(DecimalMarkError):
        costs(texts, separator)
    assert {costs(texts, separator, mark)[0][0] for mark in ".,"} == {1.25, 1250}


def test_guesses_and_gaps_get_a_notice():
    numbers, (guess, gaps) = costs(["1.125", "", "n/a"])
    assert numbers == [1.125, None, None] and isinstance(guess, DecimalGuess)
    assert "cell B4 (n/a); cell B3 (blank)" in gaps
    assert costs(["1.125", "0.5"])[1] == []


def test_the_command_line_takes_a_decimal_mark(tmp_path, capsys):
    data = ["--data", f"Firms={FAULTS / 'section_numbers.csv'}", "--decimal", "comma"]
    assert main(["solve", str(FAULTS / "data_game.json"), *data[:2]]) and "--decimal comma" in capsys.readouterr().err
    assert main(["convert", str(FAULTS / "data_game.json"), str(tmp_path / "out.json"), *data]) == 0
    assert [row[1] for row in zero.load(tmp_path / "out.json").tables[0].rows] == [1250, 2500]
    (tmp_path / "a.csv").write_text(";a;b\na;1,5;2,5\nb;3,5;4,5\n")
    assert main(["solve", str(tmp_path / "a.csv"), "--decimal", "comma", "--json"]) == 0
    assert json.loads(capsys.readouterr().out.splitlines()[-1])["equilibria"][0]["welfare"] == 9


def test_a_blank_first_cell_keeps_the_months_in_order():
    game = with_data(zero.load(FAULTS / "lag_game.json"), FAULTS / "lag_grid_blank.csv", table="Orders")
    assert formulas.sets(game)["month"] == ("Jan", "Feb", "Mar")
    assert zero.solve(game).equilibria[0].players[0].payoff == pytest.approx(10)


@pytest.mark.parametrize(
    ("text", "items"),
    [
        ("month,tent,stove\nJan,,1\nFeb,5,5\nMar,10,5", ("stove", "tent")),
        ("item,Jan,Feb,Mar\ntent,1,,3\nstove,2,,\nlamp,,4,", ("tent", "stove", "lamp")),
    ],
)
def test_blank_cells_keep_as_much_order_as_they_can(text, items):
    game = zero.load(FAULTS / "lag_game.json")
    game = game.replace(tables=[to_table(sheet_from_text(text), like=game.tables[0], game=game)])
    assert formulas.sets(game) == {"item": items, "month": ("Jan", "Feb", "Mar")}


def test_a_month_without_any_number_gets_a_notice():
    notices = []
    to_table(sheet_from_text("item \\ month,Jan,Feb,Mar\ntent,1,,3"), notice=notices.append)
    assert "no number at all for 'Feb'" in notices[-1]


@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls"])
def test_a_workbook_is_read_as_its_author_sees_it(kind):
    file = SAMPLES / f"libreoffice.{kind}"
    rows, notices = read(file, "Firms")
    assert rows == (("A", 1, 5), ("B", 2, 6), ("C", 4, 6))
    assert "column D; row 5" in notices and "'Old'" in notices and "'Total'" in notices
    with pytest.raises(zero.FileError, match="sheet 'Offers', cell C3: the cell holds the error #DIV/0!"):
        read(file, "Offers")


def test_merged_headings_and_a_total_that_counts_a_merged_value_once(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        for area, value in (("A1:A2", "firm"), ("B1:C1", "This year"), ("C3:C4", 5)):
            sheet.merge_range(area, value)
        for cell, values in (("B2", ["cost", "cap"]), ("A3", ["A", 1]), ("A4", ["B", 2]), ("A5", ["Total", 3, 5])):
            sheet.write_row(cell, values)
    assert read(tmp_path / "a.xlsx", "Firms")[0] == (("A", 1, 5), ("B", 2, 5))


@pytest.mark.parametrize("stored", [0, ""])
def test_a_formula_that_was_never_calculated_is_refused(stored, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["firm", "cost", "cap"])
        sheet.write_row(1, 0, ["A", 1])
        sheet.write_formula("C2", "=B2*5", None, stored)
    with pytest.raises(zero.FileError, match="cell C2: this formula has never been calculated"):
        read(tmp_path / "a.xlsx", "Firms")


def test_the_files_with_payoffs():
    assert payoffs(FAULTS / "hidden_sheet.xlsx")[0] == ((3, 0), (5, 1))
    assert payoffs(FAULTS / "payoffs_two_columns.csv") == STAG_HUNT
    assert payoffs(FAULTS / "payoffs_dollars.csv") == (((1000, 0), (3, 2)), ((2000, 3), (0, 2)))
    assert payoffs(FAULTS / "payoffs_thousands.csv") == (((1000, 0.5), (3, 2)), ((2000, 3), (0, 2)))


@pytest.mark.parametrize(
    "text",
    [
        ",L,L,R,R\nU,4,4,0,3\nD,3,0,2,2",
        "Stag hunt\n\n,L,,R,\n,Ann,Bob,Ann,Bob\nU,4,4,0,3\nD,3,0,2,2",
        ",L,L,R,R\n,Ann,Bob,Ann,Bob\nU,4,4,0,3\nD,3,0,2,2",
        ";L;;R;\nU;4,0 €;4,0 €;-  €;3,0 €\nD;3,0 €;-  €;2,0 €;2,0 €",
        "\tL\tR\nU\t($4,$4)\t($0,$3)\nD\t($3,$0)\t($2,$2)",
        "\tL\tR\t\tsee page 4\nU\t4 kr; 4 kr\t0 kr; 3 kr\nD\t3 kr; 0 kr\t2 kr; 2 kr",
        "\tL\tR\nU\t4, 4\t0, 3\nD\t3, 0\t2, 2\nAverage\t3.5, 2\t1, 2.5",
        ",a,b\na,4,0\nb,3,2\nTotal,7,2",
        ",,Bob,,,\n,,L,,R,\nAnn,U,4,4,0,3\n,D,3,0,2,2",
        ",a,b,Total\na,4,0,4\nb,3,2,5\nTotal,7,2,9",
    ],
)
def test_other_ways_to_write_the_stag_hunt(text, tmp_path):
    (tmp_path / "a.csv").write_text(text, encoding="utf-8")
    assert payoffs(tmp_path / "a.csv") == STAG_HUNT and zero.read(tmp_path / "a.csv").notices


def test_a_saved_game_finds_its_data_after_a_move(tmp_path):
    (tmp_path / "old" / "data").mkdir(parents=True)
    data = shutil.copy(FAULTS / "section_numbers.csv", tmp_path / "old" / "data" / "Firms.csv")
    game = with_data(GAME, data, decimal=",")
    zero.save(game, tmp_path / "old" / "game.json")
    (tmp_path / "absolute.json").write_text(zero.dumps(game))
    assert zero.load(tmp_path / "absolute.json") == game
    new = (tmp_path / "old").rename(tmp_path / "new")
    moved = zero.load(new / "game.json")
    assert Path(moved.tables[0].source) == new / "data" / "Firms.csv"
    assert with_data(moved, moved.tables[0].source) == moved


def test_a_file_of_version_3_keeps_its_source_and_decimal_mark(tmp_path):
    file = SAMPLES / "version-3" / "table_source.json"
    firms = zero.load(file).tables[0]
    assert (Path(firms.source), firms.decimal) == (SAMPLES.resolve() / "libreoffice.ods", ",")
    zero.save(zero.load(shutil.copy(file, tmp_path)), tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text()) == json.loads(file.read_text())


def test_a_long_sheet_name_with_an_emoji_is_written(tmp_path):
    write_workbook(tmp_path / "a.xlsx", {"😀" * 20: [[1]], "😀" * 21: [[2]]})
    assert [sheet.name for sheet in read_sheets(tmp_path / "a.xlsx")] == ["😀" * 15, "😀" * 14 + " 2"]
