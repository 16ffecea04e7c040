import csv
import io
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

import zero_engine
from zero_engine import Options, UnsupportedError, analysis, edits, export, templates

NAMES = ("<b>x</b>", "=1+1", r'\input{a} $&%#_^~ "q" \ '.strip(), "</title><script>")


def rename(game):
    """The game with an awkward name for itself, its first two players and one part of the first."""
    group = "countries" if game.kind == "energy" else "players"
    part = "producers" if game.kind == "energy" else "variables"
    places = [(group, 0, "name"), (group, 1, "name"), (group, 0, part, 0, "name"), ("name",)]
    return edits.set_many(game, dict(zip(places, NAMES, strict=True)))


@pytest.fixture
def two_items(cases):
    return zero_engine.load(cases / "knapsack_two_items.json")


@pytest.fixture(params=["ipg", "nasp", "energy"])
def awkward(request, cases, two_items):
    energy = zero_engine.load(cases / "energy_trade.json")
    return rename({"ipg": two_items, "nasp": zero_engine.to_stackelberg(energy), "energy": energy}[request.param])


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.texts = set(), set(), []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.texts.append(data)


@pytest.mark.parametrize("text", ["=1+1", "+a", "-a", "@SUM(A1)", "  =1", "\tx", "＝1"])
def test_csv_defuses_formulas(text):
    assert next(csv.reader(io.StringIO(export.csv_text([[text]])))) == ["'" + text]


def test_csv_keeps_numbers_and_plain_text():
    assert export.csv_text([[-1.5, -2, 1 / 3, 4.0, None, True, 'a,"b"']]) == f'-1.5,-2,{1 / 3!r},4,,true,"a,""b"""\n'


def test_the_result_csv_has_every_figure(two_items):
    result = zero_engine.solve(two_items, Options(all=True))
    rows = list(csv.DictReader(io.StringIO(export.result_csv(two_items, result))))
    values = {
        name: sorted(float(row["value"]) for row in rows if row["quantity"] == name)
        for name in ("welfare", "probability")
    }
    assert values["welfare"] == pytest.approx([1 / 5 + 17 / 9, 5, 6])
    assert values["probability"] == pytest.approx([2 / 9, 2 / 5, 3 / 5, 7 / 9, 1, 1, 1, 1])


def test_names_stay_text_in_csv_and_html(awkward):
    result = zero_engine.solve(awkward)
    cells = [cell for row in csv.reader(io.StringIO(export.result_csv(awkward, result))) for cell in row]
    assert "'=1+1" in cells
    assert not [cell for cell in cells if cell.startswith("=")]
    page = Page(export.html_report(awkward, result))
    assert not page.tags & {"b", "script", "link", "img"}
    assert not page.attributes & {"src", "href"}
    assert set(NAMES) <= set(page.texts)


def test_the_report_explains_each_equilibrium(two_items):
    text = " ".join(Page(export.html_report(two_items, zero_engine.solve(two_items, Options(all=True)))).texts)
    for words in ("3 equilibria", "with probability 7/9", "welfare 6", "✓ holds", "3 x1 + 4 x2 <= 5"):
        assert words in text


def test_the_report_of_no_equilibrium_gives_the_reason(cases):
    game = zero_engine.load(cases / "energy_impossible_price.json")
    result = zero_engine.solve(game)
    assert result.message in Page(export.html_report(game, result)).texts


@pytest.mark.parametrize("countries", [1, 2, 30])
def test_the_trade_diagram_has_each_country_and_flow(countries):
    game = templates.energy_trade(countries=countries, producers=1)
    game = edits.set_at(game, ("countries", 0, "name"), NAMES[0])
    report = analysis.energy_report(game, zero_engine.solve(game).equilibria[0])
    drawing = ElementTree.fromstring(export.trade_svg(report))
    assert len(drawing.findall(".//{*}circle")) == countries
    assert len(drawing.findall(".//{*}polygon")) == len(report.flows)
    assert NAMES[0] in [node.text for node in drawing.findall(".//{*}text")]


def test_latex_states_the_problem(two_items):
    text = export.model_latex(two_items)
    assert r"\item[minimise] $- x_{1} - 2\,x_{2} + 2\,x_{1} \cdot x_{1}^{\text{Player 2}}" in text
    assert r"3\,x_{1} + 4\,x_{2} \le 5" in text
    assert r"\in \{0, 1\}" in text


def test_names_stay_text_in_latex(awkward):
    text = export.model_latex(awkward)
    assert r"\textless{}b\textgreater{}x" in text
    assert r"\textbackslash{}input\{a\} \$\&\%\#\_\textasciicircum{}\textasciitilde{}" in text
    bare = re.sub(r"\\[^a-zA-Z]", "", text)
    assert r"\input" not in bare
    assert not set(bare) & set("%#~<>")
    assert bare.count("{") == bare.count("}")
    assert bare.count("$") % 2 == 0


def test_gambit_gets_gains_with_the_first_player_varying_fastest(two_items):
    text = export.gambit_nfg(rename(two_items))
    assert text.startswith('NFG 1 R "</title><script>" { "<b>x</b>" "=1+1" }')
    assert r'{ "nothing" "<U+005C>input{a} $&%#_^~ \"q\" <U+005C>" "x2" }' in text
    outcomes = re.findall(r'\{ "" (.*) \}', text)
    assert outcomes == ["0, 0", "1, 0", "2, 0", "0, 3", "-1, -2", "2, 3", "0, 5", "1, 5", "-1, 1"]
    assert text.split()[-9:] == list("123456789")


def test_gambit_gets_only_the_labels_that_it_accepts():
    players = [
        zero_engine.Player(name=name, variables=[zero_engine.Variable(name="größe", kind="integer", lower=-1, upper=0)])
        for name in ("Zoë", "Zoe", "甲  й")
    ]
    text = export.gambit_nfg(zero_engine.IntegerGame(name="Café", description="1–2\nlines", players=players))
    assert text.startswith('NFG 1 R "Cafe" { "Zoe" "Zoe (2)" "<U+7532> <U+0439>" }')
    assert "grosse" in text and '"1-2 lines"' in text
    assert text.isascii()


def test_gambit_refuses_a_game_that_cannot_be_listed(cases):
    with pytest.raises(UnsupportedError, match="pure strategies"):
        export.gambit_nfg(zero_engine.load(cases / "energy_trade.json"))
