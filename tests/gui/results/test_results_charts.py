"""What charts show, on the screen and in exported files."""

import re
from collections import Counter
from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtSvg import QSvgRenderer
from results_kit import desk  # noqa: F401

from zero_engine import templates
from zero_gui import theme
from zero_gui.results.charts import Chart, Plot, Series, chart_library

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

    user.accepts()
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
    user.accepts()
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


def sized(title, width, height):
    def answer(form):
        form.title.setText(title)
        form.across.setValue(width)
        form.down.setValue(height)
        form.accept()

    return answer


def test_a_figure_has_its_title_and_size_and_is_light_in_a_dark_window(chart, user, tmp_path):
    chart.show_plot(Plot([Series("A", "marked", 0, [1, 2], [3, 4])]))
    with theme.light_colours():  # which puts back the theme at the end
        theme.notifier().dark = True
        user.does(sized("<b>Tax</b> & $1", 8, 6))
        user.picks(tmp_path / "chart.svg")
        chart.save_action.trigger()
        assert theme.is_dark()
    drawing = ElementTree.parse(tmp_path / "chart.svg")
    assert float(drawing.getroot().get("width").removesuffix("mm")) == pytest.approx(80, abs=0.3)
    texts = {"".join(node.itertext()).strip() for node in drawing.iterfind(".//{*}text")}
    assert "<b>Tax</b> & $1" in texts
    assert "Title" not in texts
    assert rendered(tmp_path / "chart.svg").pixelColor(2, 2) == QColor("white")
    assert (chart.title, chart.width(), chart.height()) == ("Title", 420, 300)

    user.accepts()  # the size is remembered
    user.picks(tmp_path / "chart.pdf")
    chart.save_action.trigger()
    pdf = (tmp_path / "chart.pdf").read_bytes()
    page = re.search(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf)
    assert [float(points) / 72 * 2.54 for points in page.groups()] == pytest.approx([8, 6], abs=0.05)
    assert b"/FontFile" in pdf
    assert b"/Subtype /Image" not in pdf


def test_axes_hold_still_during_a_drag_until_the_data_outgrow_them(chart):
    def top_after(height):
        chart.show_plot(Plot([Series("", "bars", 0, [0], [height])], categories=["A"], from_zero=True))
        chart.draw()
        return chart.canvas.box.viewRange()[1][1]

    before = top_after(100)
    chart_library().hold_axes(True)
    try:
        assert top_after(20) == top_after(100) == before
        grown = top_after(120)
        assert top_after(150) == top_after(10) == grown > 150
        top_after(10_000)
        assert chart.canvas.box.viewRange()[1][0] > -10  # no empty half opens below the bars
        top_after(10)
    finally:
        chart_library().hold_axes(False)
    chart.draw()
    assert chart.canvas.box.viewRange()[1][1] < 11
