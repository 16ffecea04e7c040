"""Sliders on the named numbers of a formula game."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QMenu, QSlider, QToolButton, QWidget

from zero_engine import FormulaGame, GameError, ZeroError, algebra, formulas
from zero_gui.document import Document
from zero_gui.editors.inline import CheckedEdit
from zero_gui.editors.sheets.base import reason
from zero_gui.formulas.scale import Scale
from zero_gui.formulas.scenario_bar import ScenarioBar
from zero_gui.widgets import ElidedLabel, menu_text, named, tooltip

_SHOWN_AT_FIRST = 6
_LEAST_WIDTH = 370


class NumberSlider(QWidget):
    """A number's name and value, and a slider whose two ends can be typed over. One drag is one undo step."""

    moved = Signal()
    refused = Signal(str)

    def __init__(self, document: Document[FormulaGame], name: str) -> None:
        super().__init__()
        self._document = document
        self._name = name
        self._drag = object()
        self._scale = Scale.around(self._number)
        self._has_typed_end = False
        self._visited = {self._number}
        """The values that the slider had in this range. Undoing a drag comes back to one, and keeps the range."""
        self.slider = named(QSlider(Qt.Orientation.Horizontal), f"Slider for {name}")
        self.value = self._field(self._type_value, f"Value of {name}", 8)
        self.low = self._field(partial(self._type_end, True), f"Least value of the slider for {name}", 5)
        self.high = self._field(partial(self._type_end, False), f"Greatest value of the slider for {name}", 6)
        for end in (self.low, self.high):
            end.setProperty("role", "quiet")
            end.setToolTip("Type here to change the slider's range")
        self.low.setAlignment(Qt.AlignmentFlag.AlignRight)
        label = named(ElidedLabel(name, "strong"), tip=tooltip(name))
        label.setFixedWidth(11 * self.fontMetrics().horizontalAdvance("0"))
        label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(4)
        for widget in (label, self.value, self.low, self.slider, self.high):
            row.addWidget(widget)
        self.slider.sliderPressed.connect(self._begin_drag)
        self.slider.valueChanged.connect(self._slide)
        self.refresh()

    @property
    def _number(self) -> float:
        return self._document.game.numbers[self._name]

    def _field(self, accept: Callable[[str], None], name: str, digits: int) -> CheckedEdit:
        field = named(CheckedEdit(accept), name)
        field.setFixedWidth(digits * self.fontMetrics().horizontalAdvance("0") + 6)
        field.refused.connect(self._explain)
        return field

    def refresh(self) -> None:
        """Show the number as the game now has it."""
        number = self._number
        self._fit_scale(number)
        self.slider.blockSignals(True)
        self.slider.setRange(*self._scale.positions)
        self.slider.setValue(self._scale.position_of(number))
        self.slider.blockSignals(False)
        for field, value in ((self.value, number), (self.low, self._scale.low), (self.high, self._scale.high)):
            field.show_text(algebra.format_number(float(value)))

    def _fit_scale(self, number: float) -> None:
        """Give a number that was set, and not dragged, a range of its own size. A typed range is only widened."""
        around = Scale.around(number)
        if self._has_typed_end:
            if not self._scale.holds(number):
                low = min(around.low, self._scale.low)
                high = max(around.high, self._scale.high)
                self._scale = Scale.between(float(low), float(high), whole=number.is_integer())
        elif number not in self._visited and not (number == 0 and self._scale.holds(0)):
            self._scale = around
            self._visited = {number}

    def _begin_drag(self) -> None:
        self._drag = object()

    def _slide(self, position: int) -> None:
        value = self._scale.value_at(position)
        self._visited.add(value)
        self._set(value, self._drag)

    def _type_value(self, text: str) -> None:
        self._set(algebra.parse_number(text), object())
        self._begin_drag()

    def _set(self, value: float, gesture: object) -> None:
        game = formulas.with_numbers(self._document.game, {self._name: value})
        self._document.apply(game, f"change {self._name}", ("numbers", self._name), gesture=gesture)
        self.moved.emit()

    def _type_end(self, is_low: bool, text: str) -> None:
        end, number = algebra.parse_number(text), self._number
        low, high = (end, float(self._scale.high)) if is_low else (float(self._scale.low), end)
        if not (math.isfinite(end) and low < high):
            raise GameError("the slider's ends must be finite, with the left one below the right one")
        self._scale = Scale.between(low, high, whole=all(each.is_integer() for each in (low, high, number)))
        self._has_typed_end = True
        if not low <= number <= high:
            self._set(min(max(number, low), high), object())
        self.refresh()

    def _explain(self, error: ZeroError) -> None:
        self.refused.emit(f"{self._name}: {reason(error)}")


class SliderStrip(QFrame):
    """A slider for each of the chosen numbers. `moved` follows each change that one of them made to the game.

    `held` says whether a slider is being dragged, at the start and at the end of each drag.
    """

    moved = Signal()
    held = Signal(bool)
    refused = Signal(str)

    def __init__(self, document: Document[FormulaGame]) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.setProperty("inset", True)
        self._document = document
        self._choices: dict[str, bool] = {}
        self._columns = 0
        self.sliders: dict[str, NumberSlider] = {}
        self.menu = QMenu(self)
        self.menu.aboutToShow.connect(self._list_numbers)
        chooser = named(QToolButton(), "Choose sliders", "Choose the numbers that have a slider")
        chooser.setText("Sliders…")
        chooser.setMenu(self.menu)
        chooser.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.scenario_bar = ScenarioBar(document)
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(4)
        row = QHBoxLayout(self)
        row.setContentsMargins(6, 5, 6, 5)
        row.setSizeConstraint(QHBoxLayout.SizeConstraint.SetNoConstraint)
        row.addLayout(self._grid, 1)
        row.addWidget(self.scenario_bar, 0, Qt.AlignmentFlag.AlignTop)
        row.addWidget(chooser, 0, Qt.AlignmentFlag.AlignTop)
        document.changed.connect(self._refresh)
        document.replaced.connect(self._restart)
        self._refresh()

    def include(self, names: Sequence[str]) -> None:
        """Give these numbers a slider, however many others have one."""
        self._choices |= dict.fromkeys(names, True)
        self._refresh()

    def _wanted(self) -> list[str]:
        numbers = enumerate(self._document.game.numbers)
        return [name for index, name in numbers if self._choices.get(name, index < _SHOWN_AT_FIRST)]

    def _restart(self) -> None:
        self._choices.clear()
        self._keep([])
        self._refresh()

    def _keep(self, names: list[str]) -> None:
        for name in self.sliders.keys() - set(names):
            self.sliders[name].blockSignals(True)
            self.sliders[name].hide()
            self.sliders[name].deleteLater()
        self.sliders = {name: self.sliders.get(name) or self._make(name) for name in names}
        self._arrange()

    def _make(self, name: str) -> NumberSlider:
        slider = NumberSlider(self._document, name)
        slider.moved.connect(self.moved)
        slider.refused.connect(self.refused)
        slider.slider.sliderPressed.connect(partial(self.held.emit, True))
        slider.slider.sliderReleased.connect(partial(self.held.emit, False))
        return slider

    def _refresh(self) -> None:
        if (wanted := self._wanted()) != list(self.sliders):
            self._keep(wanted)
        for slider in self.sliders.values():
            slider.refresh()

    def _fitting_columns(self) -> int:
        room = self.width() - 100 - self.scenario_bar.sizeHint().width()
        return max(1, min(len(self.sliders), room // _LEAST_WIDTH))

    def _arrange(self) -> None:
        self._columns = self._fitting_columns()
        while self._grid.takeAt(0) is not None:
            pass
        for index, slider in enumerate(self.sliders.values()):
            self._grid.addWidget(slider, *divmod(index, self._columns))

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._fitting_columns() != self._columns:
            self._arrange()

    def _list_numbers(self) -> None:
        self.menu.clear()
        for name in self._document.game.numbers:
            action = self.menu.addAction(menu_text(name))
            action.setCheckable(True)
            action.setChecked(name in self.sliders)
            action.toggled.connect(partial(self._choose, name))

    def _choose(self, name: str, shown: bool) -> None:
        self._choices[name] = shown
        self._refresh()
