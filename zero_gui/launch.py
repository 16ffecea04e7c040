"""Starting the application, and catching what nothing else caught."""

from __future__ import annotations

import atexit
import contextlib
import gc
import signal
import sys
import traceback
from datetime import datetime
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication

from zero_engine import ZeroError
from zero_gui import settings, theme
from zero_gui.solving import error_text
from zero_gui.widgets import dialogs

if TYPE_CHECKING:
    from zero_gui.window import MainWindow

_LOG_BYTES = 2**20


class LastResort(QObject):
    """Stands in for `sys.excepthook`: secures the game, logs the traceback and tells the user in plain words."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._told: set[str] = set()
        self._telling = False

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        text = error_text(error)
        with contextlib.suppress(Exception):
            self._window.files.autosave.copy_now()
        if not isinstance(error, ZeroError):
            if text in self._told:  # a fault in painting comes back with every frame
                return
            self._told.add(text)
            text += f"\n\nYour game is still open. {_logged(error)}"
        if not self._telling:
            self._telling = True
            QTimer.singleShot(0, self, lambda: self._tell(text))

    def _tell(self, text: str) -> None:
        dialogs.show_error(self._window, "Something went wrong", text)
        self._telling = False


def _logged(error: BaseException) -> str:
    log = settings.state_folder() / "errors.log"
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
        full = log.exists() and log.stat().st_size > _LOG_BYTES
        with log.open("w" if full else "a", encoding="utf-8", errors="backslashreplace") as stream:
            stream.write(f"{datetime.now():%Y-%m-%d %H:%M:%S}\n{''.join(traceback.format_exception(error))}\n")
    except OSError:
        return ""
    return f"The details are in {log}."


def _use_theme() -> None:
    theme.apply(settings.theme_mode())


def start(file: Path | None = None) -> MainWindow:
    """Show the main window. `file` is opened once the event loop runs."""
    if QApplication.instance() is None:
        QApplication(sys.argv[:1])
    QApplication.setApplicationName("Zero")
    QApplication.setWindowIcon(theme.app_icon())
    _use_theme()
    QApplication.styleHints().colorSchemeChanged.connect(_use_theme)
    atexit.register(gc.freeze)  # or Python would spend half a second collecting what the exit frees anyway
    gc.disable()  # starting makes many objects and no garbage, and collecting would add a tenth of a second
    try:
        from zero_gui.window import MainWindow

        window = MainWindow()
        window.show()
    finally:
        gc.enable()
    if file is not None:
        QTimer.singleShot(0, window, lambda: window.files.open(file))
    return window


def run(file: Path | None) -> int:
    """Run the application until its window is closed."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl+C in the terminal ends it, and leaves the recovery copy
    window = start(file)
    sys.excepthook = LastResort(window)
    return QApplication.exec()
