"""Every window test gets its own settings, answers its dialogs from a script, and must leave nothing behind."""

import gc
import os
import threading
import time
from collections import deque

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, Qt
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QLineEdit, QMessageBox

from zero_engine.runs import threads as solver_threads
from zero_gui import theme
from zero_gui.widgets import dialogs
from zero_gui.window import MainWindow


class User:
    """Answers the real dialogs in the order of its script. An unexpected question fails the test.

    Error messages need no answer: they gather in `errors`, and any that the test does not take fail it.
    Unsaved results are discarded without an entry in the script, unless the user `minds_results`.
    """

    def __init__(self):
        self.script = deque()
        self.errors = []
        self.questions = []
        self.minds_results = False

    def picks(self, path, name_filter=None):
        """In the next file dialog, type this path, with the filter that contains these words."""

        def answer(dialog):
            assert isinstance(dialog, QFileDialog)
            if name_filter:
                chosen = next(each for each in dialog.nameFilters() if name_filter in each)
                dialog.selectNameFilter(chosen)
                dialog.filterSelected.emit(chosen)
            dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
            dialog.done(QDialog.DialogCode.Accepted)

        self.does(answer)

    def clicks(self, text):
        """In the next message box, click this button."""
        self.does(lambda box: next(button for button in box.buttons() if button.text() == text).click())

    def accepts(self):
        self.does(lambda dialog: dialog.accept())

    def cancels(self):
        self.does(lambda dialog: dialog.reject())

    def does(self, answer):
        """Call `answer` with the next dialog."""
        self.script.append(answer)

    def take_error(self):
        """The text of the one error that was shown."""
        assert len(self.errors) == 1, self.errors
        return self.errors.pop()

    def run(self, dialog):
        if isinstance(dialog, QMessageBox):
            if len(dialog.buttons()) == 1:
                self.errors.append(dialog.text())
                return True
            if dialog.windowTitle() == "Unsaved results" and not self.minds_results:
                next(button for button in dialog.buttons() if button.text() == "Discard").click()
                return True
            self.questions.append(dialog.text())
        assert self.script, f"an unexpected dialog: {dialog.windowTitle()}"
        self.script.popleft()(dialog)
        return dialog.result() == QDialog.DialogCode.Accepted


@pytest.fixture
def user(monkeypatch):
    person = User()
    monkeypatch.setattr(dialogs, "run", person.run)
    return person


@pytest.fixture
def launch(qtbot, isolated_window):
    """Opens main windows, and closes them at the end without asking about their edits."""
    windows = []

    def open_window():
        window = MainWindow()
        windows.append(window)
        window.resize(1280, 690)
        window.show()
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)
        return window

    yield open_window
    for window in windows:
        window.files.may_close = lambda **_: True
        window.close()
        window.deleteLater()


@pytest.fixture
def window(launch):
    return launch()


def _leftover_widgets():
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    return [widget for widget in QApplication.topLevelWidgets() if widget.parent() is None]


def _is_working(thread):
    """The window and the engine keep their idle threads for later, which is no leak."""
    return thread.is_alive() and thread not in getattr(thread, "_idle", solver_threads._idle)


@pytest.fixture(autouse=True)
def isolated_window(qapp, qtbot, user, tmp_path_factory, monkeypatch):
    """Asking for `qtbot` makes an exception in any slot fail the test."""
    monkeypatch.setenv("ZERO_STATE_DIR", str(tmp_path_factory.mktemp("state")))
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    theme.apply("light")
    threads = set(filter(_is_working, threading.enumerate()))
    yield
    if _leftover_widgets():
        gc.collect()
    leaked = _leftover_widgets()
    names = [type(widget).__name__ for widget in leaked]
    for widget in leaked:
        widget.deleteLater()
    _leftover_widgets()
    started = set(threading.enumerate()) - threads
    deadline = time.monotonic() + 2
    while any(map(_is_working, started)) and time.monotonic() < deadline:
        time.sleep(0.005)
    assert not names, f"leaked widgets: {names}"
    assert not [thread.name for thread in started if _is_working(thread)], "leaked threads"
    assert not user.errors, f"unexpected error dialogs: {user.errors}"
    assert not user.script, "an expected dialog never came"
