import json
import subprocess
import sys
from xml.etree import ElementTree

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QTextDocument
from PySide6.QtWidgets import QLabel
from results_kit import CASES, case, desk, two_items  # noqa: F401

from zero_gui import theme

# ruff: noqa: F811

MARKUP = "<b>x</b>"


def write(desk, user, action, path):
    user.picks(path)
    with desk.qtbot.waitSignal(desk.results.files.saved):
        action.trigger()
    return path.read_text(encoding="utf-8-sig")


def test_every_export_is_written_from_its_menu_entry(desk, user, tmp_path):
    files = desk.results.files
    assert [action for action in desk.results.export_actions if action.isEnabled()] == [
        files.latex_action,
        files.gambit_action,
    ]
    desk.solve("The best pure one")
    assert json.loads(write(desk, user, files.json_action, tmp_path / "a.json"))["equilibria"][0]["welfare"] == 6
    assert "1,Red,payoff,,,5\n" in write(desk, user, files.csv_action, tmp_path / "a.csv")
    assert "welfare 6" in write(desk, user, files.report_action, tmp_path / "a.html")
    assert r"3\,x_{1} + 4\,x_{2} \le 5" in write(desk, user, files.latex_action, tmp_path / "a.tex")
    assert write(desk, user, files.gambit_action, tmp_path / "a.nfg").startswith("NFG 1 R")


def test_a_failed_export_says_why(desk, user, tmp_path):
    desk.document.replace(case("three_unequal_players"))
    user.picks(tmp_path / "a.nfg")
    desk.results.files.gambit_action.trigger()
    desk.until(lambda: user.errors)
    assert "pure strategies" in user.take_error()
    assert not list(tmp_path.iterdir())


def test_a_saved_result_is_opened_and_checked_again(desk, user, tmp_path):
    path, results = tmp_path / "two.result.json", desk.results
    solved = desk.solve()
    stored = json.loads(write(desk, user, results.files.save_action, path))
    desk.document.replace(case("zero_sum_4x4"))
    user.picks(path)
    results.files.open_action.trigger()
    desk.until(lambda: results.sidebar.run)
    assert results.sidebar.outcome.welfare == solved.equilibria[0].welfare
    results.game_requested.connect(desk.document.replace)
    desk.click(results.notice.buttons["Open its game"])
    assert desk.document.game == solved.game
    assert results.sidebar.run.origin == path.name
    assert not results.notice.isVisible()

    stored["equilibria"][0]["players"][0]["support"] = [{"probability": 1, "x": [0, 0]}]
    path.write_text(json.dumps(stored))
    results.open_result(path)
    desk.until(lambda: user.errors)
    assert path.name in user.take_error()


def test_charts_are_saved_with_names_as_text(desk, user, tmp_path):
    desk.document.replace(two_items(blue=MARKUP, x1="<i>y</i>"))
    desk.solve(algorithm="Cut-and-Play")
    for tab, names in (("Geometry", {MARKUP, "<i>y</i>"}), ("Progress", {MARKUP, "Regret by player"})):
        desk.tab(tab)
        user.accepts()
        user.picks(tmp_path / tab, "SVG")
        desk.results.chart_action.trigger()
        drawing = ElementTree.parse(tmp_path / f"{tab}.svg")
        assert names <= {"".join(node.itertext()).strip() for node in drawing.iterfind(".//{*}text")}
        assert drawing.find(".//{*}image") is None

    chart = desk.tab("Summary").chart
    desk.drawn(chart)
    user.accepts()
    user.picks(tmp_path / "payoffs.png")
    chart.save_action.trigger()
    image = QImage(str(tmp_path / "payoffs.png"))
    assert [round(pixels / 300 * 2.54, 1) for pixels in (image.width(), image.height())] == [16, 10]
    assert theme.player_colour(1).rgb() in {image.pixel(x, image.height() * 3 // 4) for x in range(image.width())}


def test_names_stay_text_in_labels_and_tooltips(desk):
    desk.document.replace(two_items(blue=MARKUP))
    desk.solve()
    desk.tab("Matrix")
    views = {title: desk.tab(title) for title in desk.results.tabs.offered}
    labels = [label for label in desk.findChildren(QLabel) if MARKUP in label.text()]
    assert labels
    assert {label.textFormat() for label in labels} == {Qt.TextFormat.PlainText}
    for table in (views["Summary"].payoffs.view, views["Matrix"].table):
        shown = QTextDocument()
        shown.setHtml(table.model().index(0, 0).data(Qt.ItemDataRole.ToolTipRole))
        assert MARKUP in shown.toPlainText()


def test_pyqtgraph_is_loaded_late_and_only_on_the_window_thread():
    script = """
import sys, threading
from PySide6.QtWidgets import QApplication
from zero_gui.results.charts import chart_library

threads = set()
class Spy:
    def find_spec(self, name, path=None, target=None):
        if name.startswith("pyqtgraph"):
            threads.add(threading.current_thread())

app = QApplication([])
assert "pyqtgraph" not in sys.modules
sys.meta_path.insert(0, Spy())
chart_library().load()
while not chart_library().loaded:
    app.processEvents()
import pyqtgraph
assert pyqtgraph.PlotWidget and pyqtgraph.getConfigOption("background")
assert threads == {threading.main_thread()}
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=60, cwd=CASES.parent.parent)
