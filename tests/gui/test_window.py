"""The window as a whole: starting, themes, layout, names and the last resort."""

import os
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from hands import click, click_tab, example, go_to, press, solve
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QTabBar,
)

from zero_engine import edits
from zero_gui import settings, theme
from zero_gui.editors.subjects import subjects
from zero_gui.launch import LastResort
from zero_gui.window import MainWindow

ROOT = Path(__file__).parents[2]


def screens(window):
    """Visit the welcome page and every table of a game of each kind."""
    yield
    for stem in ("knapsack_two_items", "power_market", "energy_three_taxes"):
        game = example(stem)
        window.files.start(
            edits.set_at(game, ("countries" if game.kind == "energy" else "players", 0, "name"), "W" * 200)
        )
        for subject in subjects(window.document.game):
            window.model.outline.select(subject.place)
            for tab in range(max(1, len(subject.sheets))):
                window.model.pane.tabs.setCurrentIndex(tab)
                for _ in range(3):  # a layout asks the next one up through an event
                    QApplication.processEvents()
                yield


@pytest.mark.parametrize("size", [(1280, 680), (960, 500)], ids=["1280x720", "1920x1080 at 200%"])
def test_every_control_fits_and_has_a_name(window, size):
    window.resize(*size)
    window.controller.change_options(pure=True, best=True)
    for _ in screens(window):
        assert (window.width(), window.height()) == size
        for kind in (QAbstractButton, QComboBox, QLineEdit, QAbstractItemView, QTabBar):
            for widget in window.findChildren(kind):
                if (
                    not widget.isVisible()
                    or isinstance(widget, QHeaderView)
                    or isinstance(widget.parent(), QAbstractItemView)
                ):
                    continue
                name = widget.accessibleName() or (kind is QAbstractButton and widget.text())
                assert name, widget
                if not window.welcome.isAncestorOf(widget):  # which scrolls
                    assert widget.visibleRegion().boundingRect() == widget.rect(), name
                    assert widget.width() >= min(widget.minimumSizeHint().width(), widget.maximumWidth()), name


def test_a_change_of_table_never_shows_the_controls_of_both(window):
    """For that moment the page would be wider than a small window, which then grows and stays so."""
    window.files.start(example("knapsack_two_items"))
    pane = window.model.pane
    controls = pane.formula.objective_controls, pane.buttons[pane.add_action]
    shown_at_once = []

    class Watcher(QObject):
        def eventFilter(self, _, event):
            if event.type() == QEvent.Type.ShowToParent:
                shown_at_once.append(sum(not each.isHidden() for each in controls))
            return False

    watcher = Watcher(window)
    for each in controls:
        each.installEventFilter(watcher)
    for tab in (2, 1, 2):
        pane.tabs.setCurrentIndex(tab)
    assert set(shown_at_once) == {1}


def test_no_shortcut_is_ambiguous(window):
    window.new_game("ipg")
    actions = window.findChildren(QAction)
    everywhere = [each for each in actions if each.shortcutContext() == Qt.ShortcutContext.WindowShortcut]
    in_table = everywhere + window.model.pane.view.actions()
    keys = Counter(key.toString() for each in in_table for key in each.shortcuts())
    assert {"Ctrl+N", "Ctrl+O", "Ctrl+S", "Ctrl+Shift+S", "Ctrl+Z", "Ctrl+Y", "Ctrl+Q", "F5"} <= set(keys)
    assert max(keys.values()) == 1


def test_the_menus_hold_the_commands_of_every_page(window):
    commands = window.commands
    for menu in (commands.solve_menu, commands.export_menu):
        menu.popup(window.pos())
        menu.hide()
    assert commands.export_menu.actions() == window.results.export_actions
    listed = [each for each in commands.solve_menu.actions() if not each.isSeparator()]
    assert listed[2:] == [*window.results.tool_actions, window.model.pane.sweep_action, *window.studies.tool_actions]


def test_pages(window):
    assert not window.commands.save.isEnabled()
    click(window.welcome, "Two-item knapsack")
    assert window.page is window.model
    press("Ctrl+3")
    assert (window.page, window.tabs.currentIndex()) == (window.studies, 2)
    click(window, "Welcome page")
    assert window.page is window.welcome
    click_tab(window.tabs, "Studies")
    assert window.page is window.studies


def test_the_studies_page_waits_until_it_is_wanted(window, qtbot):
    window.files.start(example("knapsack_two_items"))
    solve(window, qtbot)
    assert "studies" not in vars(window)
    window.show_tab(2)
    assert (window.page, window.tabs.currentIndex()) == (window.studies, 2)


def test_new_offers_a_payoff_table_that_takes_a_paste_at_once(window, qtbot):
    window.commands.new["payoffs"].trigger()
    QApplication.clipboard().setText("\tStag\tHare\nStag\t4,4\t0,3\nHare\t3,0\t2,2\n")
    press("Ctrl+V")
    window.controller.change_options(all=True)
    assert len(solve(window, qtbot).equilibria) == 3


def test_the_theme_and_the_layout_are_remembered(window, qtbot):
    window.files.start(example("knapsack_two_items"))
    window.commands.themes["dark"].trigger()
    assert window.grab().toImage().pixelColor(3, window.height() - 3) == theme.colours().window
    assert (theme.is_dark(), settings.theme_mode()) == (True, "dark")
    window.model.splitter.setSizes([300, 900, 0])
    window.resize(780, 560)
    window.close()
    again = MainWindow()
    qtbot.addWidget(again)
    again.show()
    again.new_game("ipg")
    QApplication.processEvents()
    assert (again.height(), again.model.splitter.sizes()[2]) == (560, 0)


def test_about_credits_the_paper(window, user):
    seen = []
    user.does(lambda box: seen.extend(label.text() for label in box.findChildren(QLabel)))
    window.commands.about.trigger()
    assert "Playing Mathematical Programming Games” by Gabriele Dragotto" in " ".join(seen)


def test_an_unexpected_error_is_told_once_and_loses_nothing(window, user, qtbot):
    window.files.start(example("knapsack_two_items"))
    go_to(window, "Red")
    click(window.model.outline, "Delete")
    hook = LastResort(window)
    for _ in range(2):
        try:
            raise KeyError("oops")
        except KeyError:
            hook(*sys.exc_info())
        qtbot.wait(10)
    message = user.take_error()
    assert "oops" in message
    assert "Traceback" not in message
    assert "Traceback" in (settings.state_folder() / "errors.log").read_text()
    assert len(list((settings.state_folder() / "recovery").glob("*.json"))) == 1


def run(arguments, **environment):
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=ROOT, env=os.environ | environment, capture_output=True, text=True, timeout=60)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_the_command_says_so():
    done = run(["-m", "zero_gui"], DISPLAY="", WAYLAND_DISPLAY="", QT_QPA_PLATFORM="")
    assert done.returncode == 1
    assert "no display" in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has these libraries")
def test_a_missing_system_library_is_named_with_the_command_that_installs_it(tmp_path):
    (tmp_path / "libxcb-cursor.so.0").touch()  # the loader finds this first, and cannot load it
    (tmp_path / "apt-get").touch(mode=0o755)
    done = run(["-m", "zero_gui"], QT_QPA_PLATFORM="xcb", LD_LIBRARY_PATH=str(tmp_path), PATH=str(tmp_path))
    assert done.returncode == 1
    assert "apt-get install" in done.stderr
    assert "libxcb-cursor0" in done.stderr
    assert "Reinstalling" not in done.stderr


def test_a_banner_moves_nothing_under_the_pointer(window):
    window.files.start(example("knapsack_two_items"))
    tabs = window.model.pane.tabs
    for _ in range(6):  # a layout asks the next one up through an event
        QApplication.processEvents()
    before = tabs.mapTo(window, tabs.rect().topLeft())
    for banner in (window.banner, window.recovery):
        banner.present("A notice\nof two lines")
        QApplication.processEvents()
        assert tabs.mapTo(window, tabs.rect().topLeft()) == before


OPEN_AND_QUIT = """
import sys
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from zero_gui.app import main

def discard():
    next(each for each in QApplication.activeModalWidget().buttons() if each.text() == "Discard").click()

def report():
    (window,) = [each for each in QApplication.topLevelWidgets() if each.isVisible()]
    print(window.document.title)
    window.controller.solve()
    QTimer.singleShot(0, discard)
    window.close()

app = QApplication([])
QTimer.singleShot(0, lambda: QTimer.singleShot(450, report))
sys.exit(main(sys.argv[1:]))
"""


def test_the_command_opens_its_file_and_exits_cleanly_during_a_solve(cases):
    done = run(["-c", OPEN_AND_QUIT, str(cases / "energy_trade.json")])
    assert (done.returncode, done.stdout.strip()) == (0, "energy_trade")
    assert "Traceback" not in done.stderr
