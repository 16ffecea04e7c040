"""Every modal question to the user. All pass through `run`, which is where tests answer them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QMessageBox, QWidget

from zero_gui import theme
from zero_gui.settings import settings

CANCEL = "Cancel"


def run(dialog: QDialog) -> bool:
    """Show a dialog until it is answered, and say whether it was accepted."""
    return dialog.exec() == QDialog.DialogCode.Accepted


def safe_file_name(text: str) -> str:
    """A name for a file, made from text that may hold anything."""
    return re.sub(r'[\x00-\x1f<>:"/\\|?*]+', "_", text).strip(" .")[:100] or "game"


def _message(parent: QWidget | None, title: str, text: str, choices: Sequence[str], icon: str) -> str:
    box = QMessageBox(parent)
    box.setWindowTitle(title)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    colour = theme.colours().bad if icon == "error" else theme.colours().warning
    box.setIconPixmap(theme.icon(icon, colour).pixmap(32))
    roles = QMessageBox.ButtonRole
    buttons = [box.addButton(each, roles.RejectRole if each == CANCEL else roles.AcceptRole) for each in choices]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    run(box)
    box.deleteLater()
    return choices[buttons.index(box.clickedButton())] if box.clickedButton() in buttons else choices[-1]  # type: ignore[arg-type]


def show_error(parent: QWidget | None, title: str, text: str) -> None:
    """Say what went wrong."""
    _message(parent, title, text, ["OK"], "error")


def ask(parent: QWidget | None, title: str, text: str, choices: Sequence[str]) -> str:
    """The choice that the user took. The first is the default, and the last is what Escape means."""
    return _message(parent, title, text, choices, "warning")


def _file_dialog(parent: QWidget | None, title: str, filters: Sequence[str], mode: QFileDialog.FileMode) -> QFileDialog:
    dialog = QFileDialog(parent, title, str(settings().value("folder", "")))
    dialog.setFileMode(mode)
    if filters:
        dialog.setNameFilters(list(filters))
    return dialog


def _chosen(dialog: QFileDialog) -> Path | None:
    accepted = run(dialog)
    dialog.deleteLater()
    if not accepted or not dialog.selectedFiles():
        return None
    path = Path(dialog.selectedFiles()[0])
    settings().setValue("folder", str(path.parent))
    return path


def open_file(parent: QWidget | None, title: str, filters: Sequence[str]) -> Path | None:
    """An existing file, with filters such as ``"Games (*.json)"``. None if the user cancels."""
    return _chosen(_file_dialog(parent, title, filters, QFileDialog.FileMode.ExistingFile))


def open_folder(parent: QWidget | None, title: str) -> Path | None:
    """An existing folder. None if the user cancels."""
    return _chosen(_file_dialog(parent, title, (), QFileDialog.FileMode.Directory))


def save_file(parent: QWidget | None, title: str, name: str | Path, filters: Sequence[str]) -> tuple[Path, int] | None:
    """A file to write and the index of the chosen filter, whose ending is added to a bare name.

    `name` is the suggestion: a path, or any text to make a file name from. None if the user cancels.
    """
    dialog = _file_dialog(parent, title, filters, QFileDialog.FileMode.AnyFile)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)

    def use_ending(chosen: str) -> None:
        ending = re.search(r"\*\.([\w.]+)", chosen)
        dialog.setDefaultSuffix(ending[1] if ending else "")

    use_ending(filters[0])
    dialog.filterSelected.connect(use_ending)
    dialog.selectFile(str(name) if isinstance(name, Path) else safe_file_name(name))
    path = _chosen(dialog)
    if path is None:
        return None
    return path, filters.index(dialog.selectedNameFilter()) if dialog.selectedNameFilter() in filters else 0
