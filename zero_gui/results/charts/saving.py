"""Asking for a figure's title, size and file, and saving it."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QDoubleSpinBox, QFormLayout, QLabel, QLineEdit, QWidget

from zero_engine import FileError, export
from zero_gui.results.charts.card import Card
from zero_gui.results.charts.figure import Figure
from zero_gui.settings import settings
from zero_gui.widgets import PlainLabel, dialogs, named

_FORMATS = {
    ".pdf": ("PDF for print (*.pdf)", Figure.pdf),
    ".png": ("PNG image (*.png)", Figure.png),
    ".svg": ("SVG drawing (*.svg)", Figure.svg),
}
_CENTIMETRES = (5.0, 50.0)
_PREVIEW = QSize(520, 325)
_PREVIEW_DPI = 120
_PAUSE_MS = 150


class FigureForm(QDialog):
    """The title and the size of a figure, above a preview. The size is remembered, so a paper's figures match."""

    def __init__(self, parent: QWidget, pictures: Sequence[Card]) -> None:
        super().__init__(parent.window())
        self.setWindowTitle("Save chart")
        self._pictures = pictures
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._show_preview)
        is_one = len(pictures) == 1
        self.title = QLineEdit(pictures[0].title if is_one else "", placeholderText="None, as above a caption")
        self.title.textChanged.connect(self._changed)
        self.across = self._length("width", Figure.width)
        self.down = self._length("height", Figure.height)
        self.preview = named(QLabel(alignment=Qt.AlignmentFlag.AlignCenter), "Preview")
        self.preview.setMinimumSize(_PREVIEW)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton("Save…", QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow("&Title", self.title)
        form.addRow("&Width", self.across)
        form.addRow("&Height" if is_one else "&Height of each", self.down)
        form.addRow(self.preview)
        form.addRow(PlainLabel("PDF and SVG keep lines and text. PNG has 300 dots per inch.", "muted"))
        form.addRow(buttons)
        self._show_preview()

    @property
    def figure(self) -> Figure:
        """The figure as it is set."""
        return Figure(self._pictures, self.title.text().strip(), self.across.value(), self.down.value())

    def remember(self) -> None:
        """Offer this size the next time."""
        settings().setValue("figure/width", self.across.value())
        settings().setValue("figure/height", self.down.value())

    def _length(self, name: str, usual: float) -> QDoubleSpinBox:
        box = QDoubleSpinBox(suffix=" cm", decimals=1, singleStep=0.5)
        box.setRange(*_CENTIMETRES)
        stored = settings().value(f"figure/{name}", usual, float)
        box.setValue(stored if isinstance(stored, float) and stored > 0 else usual)
        box.valueChanged.connect(self._changed)
        return box

    def _changed(self) -> None:
        self._pause.start()

    def _show_preview(self) -> None:
        ratio = self.devicePixelRatioF()
        image = self.figure.image(_PREVIEW_DPI * ratio).scaled(
            _PREVIEW * ratio, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
        )
        image.setDevicePixelRatio(ratio)
        self.preview.setPixmap(QPixmap.fromImage(image))


def save_pictures(parent: QWidget, pictures: Sequence[Card], name: str) -> Path | None:
    """Save the pictures, one below the other, as the user asks. The file's ending picks the format."""
    form = FigureForm(parent, pictures)
    accepted = dialogs.run(form)
    figure = form.figure
    if accepted:
        form.remember()
    form.deleteLater()
    formats = list(_FORMATS.values())
    chosen = dialogs.save_file(parent, "Save chart", name, [title for title, _ in formats]) if accepted else None
    if chosen is None:
        return None
    path, kind = chosen
    _, encode = _FORMATS.get(path.suffix.lower(), formats[kind])
    try:
        export.write_atomically(path, encode(figure))
    except FileError as error:
        dialogs.show_error(parent, "The chart was not saved", str(error))
        return None
    return path
