"""What the tabs share."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout, QHBoxLayout, QLabel, QScrollArea, QVBoxLayout, QWidget

from zero_engine import AnyGame, Outcome, analysis
from zero_engine.formulas import NonlinearGame
from zero_gui import theme
from zero_gui.results.charts import Plot, Series
from zero_gui.solving import Run
from zero_gui.widgets import PlainLabel, named

GAP = 10
_EXPLAINED_PLAYERS = 6
_MOST_SENTENCES = 8


class View(QWidget):
    """One tab. It is built when it is first opened, and told of a change only while it is in front."""

    def __init__(self, *, scrolling: bool = False, margin: int = GAP) -> None:
        super().__init__()
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, margin, 0, 0)
        if scrolling:
            area = QScrollArea(widgetResizable=True)
            self.column.addWidget(area)
            content = QWidget()
            self.column = QVBoxLayout(content)
            self.column.setContentsMargins(0, 0, 2, 0)
            area.setWidget(content)
        self.column.setSpacing(GAP)

    def present(self, run: Run | None, outcome: Outcome | None) -> None:
        """Show the selected run and its selected equilibrium."""
        raise NotImplementedError

    def shutdown(self) -> None:
        """End any background work."""


def row_of(*parts: QWidget | tuple[QWidget, int] | None) -> QHBoxLayout:
    """Widgets side by side, each perhaps with a stretch. None is a spring."""
    row = QHBoxLayout()
    row.setSpacing(GAP)
    for part in parts:
        if part is None:
            row.addStretch(1)
        elif isinstance(part, tuple):
            row.addWidget(*part)
        else:
            row.addWidget(part)
    return row


def choice_box(name: str, letters: int = 16) -> QComboBox:
    """A drop-down that a long name cannot widen."""
    box = named(QComboBox(minimumContentsLength=letters, maxVisibleItems=20), name)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    return box


def fill_choices(box: QComboBox, titles: Sequence[str], chosen: str) -> None:
    """List these titles, with the chosen one or else the first, and without a signal."""
    box.blockSignals(True)
    if [box.itemText(index) for index in range(box.count())] != list(titles):
        box.clear()
        box.addItems(titles)
    box.setCurrentIndex(titles.index(chosen) if chosen in titles else 0)
    box.blockSignals(False)


def fill_players(box: QComboBox, names: Sequence[str], indices: Sequence[int] | None = None) -> int:
    """List players with their colours, keep the chosen one if it is still there, and return its index."""
    chosen = box.currentText()
    box.blockSignals(True)
    box.clear()
    for index in range(len(names)) if indices is None else indices:
        box.addItem(theme.dot(theme.player_colour(index)), names[index], index)
    box.setCurrentIndex(max(0, box.findText(chosen)))
    box.blockSignals(False)
    return box.currentData() or 0


def player_bars(names: Sequence[str], values: Sequence[float]) -> Plot:
    """A bar for each player, in its colour."""
    return Plot(
        [Series("", "bars", index, [index], [value]) for index, value in enumerate(values)],
        categories=names,
        from_zero=True,
        describe=lambda index: f"{names[index]}: {analysis.figure(values[index])}",
    )


def coordinates(points: Sequence[Sequence[float]]) -> tuple[list[float], list[float]]:
    """Points as the two lists of a series."""
    return [point[0] for point in points], [point[1] for point in points]


def role_of(outcome: Outcome) -> str:
    """The colour of a verdict on a profile."""
    return "good" if outcome.is_equilibrium else "warning" if outcome.is_unproved else "bad"


def selectable(label: PlainLabel) -> PlainLabel:
    """Let the user copy a label's text, and keep a long word in it from widening the window."""
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setMinimumWidth(60)
    return label


class Explanation(QFrame):
    """A card with the certificate's verdict and a sentence about each player and follower, as far as there is room."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.verdict = selectable(PlainLabel(wrap=True))
        self.sentences: list[PlainLabel] = []
        self._dots: list[QLabel] = []
        self._rest = PlainLabel(role="muted", wrap=True)
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(12, 10, 12, 10)
        self._grid.setColumnStretch(1, 1)
        self._grid.addWidget(self.verdict, 0, 0, 1, 2)
        self._grid.addWidget(self._rest, _MOST_SENTENCES + 1, 1)

    def explain(self, game: AnyGame | NonlinearGame, outcome: Outcome, verdict: str = "") -> None:
        """Describe an outcome, under this verdict or else its certificate's."""
        self.verdict.setText(verdict or analysis.explain_certificate(outcome))
        self.verdict.set_role(role_of(outcome))
        lines = _sentences(game, outcome)
        while len(self.sentences) < len(lines):
            self._dots.append(QLabel())
            self.sentences.append(selectable(PlainLabel(wrap=True)))
            self._grid.addWidget(self._dots[-1], len(self._dots), 0, Qt.AlignmentFlag.AlignTop)
            self._grid.addWidget(self.sentences[-1], len(self._dots), 1, Qt.AlignmentFlag.AlignTop)
        for row, (dot, sentence) in enumerate(zip(self._dots, self.sentences, strict=True)):
            if row < len(lines):
                colour, text = lines[row]
                dot.setPixmap(theme.dot(theme.player_colour(colour)).pixmap(self.fontMetrics().height()))
                sentence.setText(text)
            dot.setVisible(row < len(lines))
            sentence.setVisible(row < len(lines))
        self._rest.setText(f"The table below has all {len(outcome.players)} players.")
        self._rest.setVisible(len(outcome.players) > _EXPLAINED_PLAYERS)


def _sentences(game: AnyGame | NonlinearGame, outcome: Outcome) -> list[tuple[int, str]]:
    """Sentences, each with the colour of its subject's bar. Players who would deviate are the last to be left out."""
    players = outcome.players
    content = [player.regret is not None and player.regret <= player.allowed_regret for player in players]
    shown = sorted(sorted(range(len(players)), key=content.__getitem__)[:_EXPLAINED_PLAYERS])
    room = (_MOST_SENTENCES - len(shown)) // max(len(shown), 1)
    lines = []
    for index in shown:
        lines.append((index, analysis.explain_player(game, outcome, index)))
        first_colour = len(players) + sum(len(player.followers) for player in players[:index])
        lines += enumerate(analysis.explain_followers(game, outcome, index)[:room], first_colour)
    return lines
