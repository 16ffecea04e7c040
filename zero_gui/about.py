"""The About box."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QLabel, QWidget

import zero_engine
from zero_gui import theme
from zero_gui.widgets import PlainLabel, dialogs

_TEXT = """Build and solve games in which every player solves an optimisation problem.

Zero follows the models, algorithms and file formats of the paper “ZERO: Playing Mathematical Programming Games” \
by Gabriele Dragotto, Sriram Sankaranarayanan, Margarida Carvalho and Andrea Lodi (arXiv:2111.07932). \
It is an independent implementation.

It solves with SCIP and HiGHS, and draws with Qt and pyqtgraph. MIT licence."""


def show_about(parent: QWidget) -> None:
    """Say what Zero is, and whose work it builds on."""
    box = QDialog(parent)
    box.setWindowTitle("About Zero")
    logo = QLabel()
    logo.setPixmap(theme.app_icon().pixmap(64))
    text = PlainLabel(_TEXT, wrap=True)
    text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    text.setMinimumWidth(400)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(box.reject)
    grid = QGridLayout(box)
    grid.setContentsMargins(20, 20, 20, 16)
    grid.setHorizontalSpacing(18)
    grid.addWidget(logo, 0, 0, 2, 1, Qt.AlignmentFlag.AlignTop)
    grid.addWidget(PlainLabel(f"Zero {zero_engine.__version__}", "title"), 0, 1)
    grid.addWidget(text, 1, 1)
    grid.addWidget(buttons, 2, 1)
    dialogs.run(box)
    box.deleteLater()
