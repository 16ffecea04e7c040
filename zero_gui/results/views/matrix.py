"""A small two-player game as a payoff matrix, with its equilibria marked."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QRect, Qt, QTimer
from PySide6.QtGui import QFont, QPainter, QPen
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QStyleOptionViewItem, QTableView, QWidget

from zero_engine import AnyGame, Outcome, analysis
from zero_engine.analysis import PayoffMatrix, figure
from zero_gui import theme
from zero_gui.results.tables import DISPLAY, ROOT, TOOLTIP, Index
from zero_gui.results.views.base import View
from zero_gui.solving import Run
from zero_gui.widgets import PlainLabel, named, tooltip

_LABEL_LETTERS = 26
_VECTOR_LENGTH = 4
_ROOMY_ROWS = 6
_FORBIDDEN = "—"
_KEY = (
    "An underlined payoff is a best response, within the tolerance. A frame marks a pure equilibrium that was found, "
    "and the shaded cells are played in the selected {}."
)


@dataclass(frozen=True)
class MarkedMatrix:
    """A matrix with what is slow to work out, by row and column: for each player its texts and best responses."""

    matrix: PayoffMatrix
    texts: list[list[list[str]]]
    best: list[list[list[bool]]]
    allowed: list[list[bool]]


def marked_matrix(game: AnyGame, tolerance: float) -> MarkedMatrix | None:
    """List and judge a small two-player game. This is work for the background."""
    matrix = analysis.payoff_matrix(game)
    if matrix is None:
        return None
    texts = []
    for payoffs in matrix.payoffs:
        # The payoffs are exact, so even the smallest is no noise.
        shown = iter(analysis.told_apart(payoffs.ravel().tolist(), scale=0))
        texts.append([[figure(next(shown)) for _ in row] for row in payoffs])
    best = [matrix.best_responses(player, tolerance).tolist() for player in (0, 1)]
    return MarkedMatrix(matrix, texts, best, matrix.allowed().tolist())


def _as_vectors(matrix: PayoffMatrix, player: int) -> bool:
    """Whether a strategy is best written as its values alone, with the variables named once."""
    variables = matrix.game.players[player].variables
    return 1 < len(variables) <= _VECTOR_LENGTH and any(not set(x) <= {0, 1} for x in matrix.strategies[player])


def _short_labels(matrix: PayoffMatrix, player: int) -> list[str]:
    if _as_vectors(matrix, player):
        return [f"({', '.join(map(figure, x))})" for x in matrix.strategies[player]]
    return [text if len(text) <= _LABEL_LETTERS else text[: _LABEL_LETTERS - 1] + "…" for text in matrix.labels[player]]


def _role(matrix: PayoffMatrix, index: int) -> str:
    player = matrix.game.players[index]
    line, place = (("row", "first"), ("column", "second"))[index]
    names = f" ({', '.join(variable.name for variable in player.variables)})" if _as_vectors(matrix, index) else ""
    return f"{player.name} picks a {line}{names} and {player.objective.sense}imises the {place} number."


class MatrixModel(QAbstractTableModel):
    """Rows are the first player's strategies. `pure` numbers the pure equilibria by their cells."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.matrix: PayoffMatrix | None = None
        self.pure: dict[tuple[int, int], int] = {}
        self.weights: list[list[float]] = [[], []]
        self.certified = True
        self.labels: list[list[str]] = [[], []]
        self.best: list[list[list[bool]]] = []
        self.allowed: list[list[bool]] = []
        self._texts: list[list[list[str]]] = []

    def show_matrix(self, marked: MarkedMatrix, equilibria: tuple[Outcome, ...], selected: Outcome | None) -> None:
        """Show the matrix, and the probabilities of the selected equilibrium."""
        self.beginResetModel()
        self.matrix = matrix = marked.matrix
        self.labels = [_short_labels(matrix, player) for player in (0, 1)]
        self._texts, self.best, self.allowed = marked.texts, marked.best, marked.allowed
        self.weights = [[0.0] * len(labels) for labels in matrix.labels]
        if selected is not None:
            self.weights = [analysis.probabilities(weights.tolist()) for weights in matrix.probabilities(selected)]
        self.certified = selected is None or selected.is_equilibrium
        self.pure = {}
        for number, outcome in enumerate(equilibria, 1):
            if outcome.pure:
                row, column = (int(weights.argmax()) for weights in matrix.probabilities(outcome))
                self.pure[row, column] = number
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.weights[0])

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.weights[1])

    def payoffs(self, index: Index) -> list[str]:
        """The two payoffs of a cell."""
        return [texts[index.row()][index.column()] for texts in self._texts]

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if self.matrix is None or not index.isValid() or role not in (DISPLAY, TOOLTIP):
            return None
        if not self.allowed[index.row()][index.column()]:
            return _FORBIDDEN if role == DISPLAY else tooltip("This profile breaks a shared constraint.")
        if role == DISPLAY:
            return ", ".join(self.payoffs(index))
        cell = index.row(), index.column()
        lines = [
            f"{player.name} chooses {labels[at]} for {payoff}" + (", a best response" * best[cell[0]][cell[1]])
            for player, labels, at, payoff, best in zip(
                self.matrix.game.players, self.matrix.labels, cell, self.payoffs(index), self.best, strict=True
            )
        ]
        return tooltip("\n".join(lines + ([f"Equilibrium {self.pure[cell]}"] if cell in self.pure else [])))

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        player = 0 if orientation == Qt.Orientation.Vertical else 1
        if self.matrix is None or not 0 <= section < len(self.weights[player]):
            return None
        if role == DISPLAY:
            label, weight = self.labels[player][section], self.weights[player][section]
            gap = "\n" if player else "  ·  "
            return f"{label}{gap}p = {figure(weight)}" if weight else label
        return tooltip(self.matrix.labels[player][section]) if role == TOOLTIP else None


class _CellPainter(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model = index.model()
        assert isinstance(model, MatrixModel)
        row, column = index.row(), index.column()
        colours, area = theme.colours(), QRect(option.rect)
        painter.save()
        if not model.allowed[row][column]:
            painter.setPen(colours.muted)
            painter.drawText(area, Qt.AlignmentFlag.AlignCenter, _FORBIDDEN)
            painter.restore()
            return
        if weight := model.weights[0][row] * model.weights[1][column]:
            painter.fillRect(
                area,
                theme.blend(colours.base, colours.good if model.certified else colours.warning, 0.08 + 0.14 * weight),
            )
        if (row, column) in model.pure:
            painter.setPen(QPen(colours.good, 2))
            painter.drawRect(area.adjusted(1, 1, -1, -1))
        font = QFont(option.font)
        half = area.width() // 2
        halves = area.adjusted(0, 0, -half - 6, 0), area.adjusted(half + 6, 0, 0, 0)
        for player, (text, side) in enumerate(zip(model.payoffs(index), halves, strict=True)):
            font.setBold(model.best[player][row][column])
            font.setUnderline(font.bold())
            painter.setFont(font)
            painter.setPen(theme.player_colour(player))
            edge = Qt.AlignmentFlag.AlignLeft if player else Qt.AlignmentFlag.AlignRight
            painter.drawText(side, edge | Qt.AlignmentFlag.AlignVCenter, text)
        painter.restore()


class MatrixView(View):
    """The page lists the strategies in the background, and sets `matrix` before it shows this tab."""

    def __init__(self) -> None:
        super().__init__()
        self.matrix: MarkedMatrix | None = None
        self.caption = PlainLabel(wrap=True)
        self.caption.setMinimumWidth(60)
        self.table = named(QTableView(), "Payoff matrix")
        self.table.setTabKeyNavigation(False)
        self.model = MatrixModel(self.table)
        self.table.setModel(self.model)
        self.table.setItemDelegate(_CellPainter(self.table))
        self.table.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.key = PlainLabel(role="muted", wrap=True)
        self.column.addWidget(self.caption)
        self.column.addWidget(self.table, 1)
        self.column.addWidget(self.key)

    def present(self, run: Run | None, outcome: Outcome | None) -> None:
        if run is None or self.matrix is None:
            return
        self.model.show_matrix(self.matrix, run.equilibria, outcome)
        matrix = self.matrix.matrix
        self.caption.setText(f"{_role(matrix, 0)} {_role(matrix, 1)}")
        key = _KEY.format("equilibrium" if self.model.certified else "profile, which is no equilibrium")
        self.key.setText(f"{key} A dash marks what the shared constraints forbid." if matrix.game.shared else key)
        roomy = max(self.model.rowCount(), self.model.columnCount()) <= _ROOMY_ROWS
        advance = self.fontMetrics().horizontalAdvance
        digits = max(len(text) for texts in self.matrix.texts for row in texts for text in row)
        titles = [line for at in range(self.model.columnCount()) for line in self._title(at).splitlines()]
        self.table.horizontalHeader().setDefaultSectionSize(
            max(advance("0") * (2 * digits + 3), 80 * roomy, *map(advance, titles)) + 20
        )
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + (28 if roomy else 10))
        QTimer.singleShot(0, self, self._reveal)  # by then the table has its size

    def _title(self, column: int) -> str:
        return str(self.model.headerData(column, Qt.Orientation.Horizontal))

    def _reveal(self) -> None:
        row, column = (weights.index(max(weights)) for weights in self.model.weights)
        self.table.scrollTo(self.model.index(row, column), QTableView.ScrollHint.PositionAtCenter)
