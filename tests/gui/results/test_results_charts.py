"""What charts show, on the screen and in exported files."""

from collections import Counter
from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtSvg import QSvgRenderer
from results_kit import desk  # noqa: F401

from zero_engine import templates
from zero_gui import theme
from zero_gui.results.charts import Chart, Plot, Series

# ruff: noqa: F811


def rendered(path):
    if path.suffix == ".png":
        return QImage(str(path))
    renderer = QSvgRenderer(str(path))
    image = QImage(renderer.defaultSize(), QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        renderer.render(painter)
    return image


def written(chart, user, path):
    """Every text of a chart's SVG file."""

    user.picks(path)
    chart.save_action.trigger()
    return ["".join(node.itertext()).strip() for node in ElementTree.parse(path).iterfind(".//{*}text")]


@pytest.fixture
def chart(qtbot):
    chart = Chart("Title")
    qtbot.addWidget(chart)
    chart.resize(420, 300)
    chart.show()
    return chart


@pytest.mark.parametrize("ending", ["png", "svg"])
@pytest.mark.parametrize("kind", ["marked", "bars", "area"])
def test_an_exported_chart_with_a_legend_keeps_its_background(chart, user, tmp_path, ending, kind):
    chart.show_plot(Plot([Series("A", "line", 0, [0, 9], [0, 9]), Series("B", kind, 1, [1, 2, 2], [1, 2, 1])]))
    user.picks(tmp_path / f"chart.{ending}")
    chart.save_action.trigger()
    image = rendered(tmp_path / f"chart.{ending}")
    pixels = Counter(image.pixel(x, y) for x in range(0, image.width(), 3) for y in range(0, image.height(), 3))
    assert pixels[theme.colours().base.rgb()] > 0.8 * pixels.total()
    assert pixels[theme.player_colour(0).rgb()]


@pytest.mark.parametrize("kind", ["line", "marked", "dashed", "segments", "area", "dots", "ring", "star", "bars"])
def test_an_svg_looks_the_same_in_a_program_that_scales_every_stroke(chart, user, tmp_path, kind):
    chart.show_plot(Plot([Series("", kind, 0, [1, 2, 3, 4], [0.01, 0.03, 0.02, 0.005])]))
    path, plain = tmp_path / "chart.svg", tmp_path / "plain.svg"
    written(chart, user, path)
    plain.write_text(path.read_text().replace("non-scaling-stroke", "none"))
    image = rendered(plain)
    pixels = Counter(image.pixel(x, y) for x in range(image.width()) for y in range(0, image.height(), 2))
    assert pixels[theme.colours().base.rgb()] > 0.5 * pixels.total()
    assert theme.player_colour(0).hue() in {QColor(pixel).hue() for pixel in pixels}
    for group in ElementTree.parse(path).iterfind(".//{*}g[@transform]"):
        a, b, c, d, *_ = map(float, group.get("transform").removeprefix("matrix(").rstrip(")").split(","))
        assert not group.findall("*[@vector-effect='non-scaling-stroke']") or (a, b, c, d) == (1, 0, 0, 1)


def test_ticks_tell_close_values_apart(chart, user, tmp_path):
    chart.show_plot(Plot([Series("", "marked", 0, [1, 2], [9_000_000_000, 9_000_000_001])]))
    assert {"9000000000", "9000000001"} <= set(written(chart, user, tmp_path / "chart.svg"))


def test_seven_countries_are_all_named(desk, user, tmp_path):
    game = templates.energy_trade(countries=7, producers=3)
    names = {country.name for country in game.countries}
    desk.document.replace(game)
    desk.solve()
    costs = desk.tab("Summary").chart
    desk.drawn(costs)
    assert names <= set(written(costs, user, tmp_path / "costs.svg"))
    outputs = desk.tab("Energy").outputs
    desk.drawn(outputs)
    texts = Counter(written(outputs, user, tmp_path / "outputs.svg"))
    assert names <= set(texts)
    assert Counter(producer.name for country in game.countries for producer in country.producers) <= texts


def test_a_notice_does_not_move_the_tabs(desk):
    desk.solve()
    bar = desk.results.tabs.bar
    desk.qtbot.wait(10)
    before = bar.mapTo(desk, bar.rect().topLeft())
    desk.document.apply(desk.document.game.replace(name="Other"), "Rename")
    desk.qtbot.wait(10)
    assert desk.results.notice.isVisible()
    assert bar.mapTo(desk, bar.rect().topLeft()) == before
