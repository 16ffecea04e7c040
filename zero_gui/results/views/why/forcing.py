"""Why not? The card on which a value of a result is forced."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QLineEdit, QPushButton, QScrollArea, QVBoxLayout, QWidget

from zero_engine import Outcome, Result, StopToken, algebra, analysis, explaining
from zero_gui.results.tables import TitledTable
from zero_gui.results.views.base import GAP, row_of, selectable
from zero_gui.solving import LatestTask, Run, error_text
from zero_gui.widgets import ElidedLabel, PlainLabel, named

_LIVE_PAUSE_MS = 300


class _Question(NamedTuple):
    run: Run
    outcome: Outcome
    player: str
    variable: str


class _Answer(NamedTuple):
    sentence: str
    tables: list[analysis.Table]
    plan: explaining.ForcedPlan


def _plan(question: _Question, value: float, stop: StopToken) -> _Answer:
    run, outcome, player, variable = question
    plan = explaining.why_not(run.game, outcome, player, {variable: value}, run.options, stop=stop)
    return _Answer(explaining.explain_plan(plan, outcome), explaining.plan_tables(plan), plan)


def _response(question: _Question, plan: explaining.ForcedPlan, stop: StopToken) -> _Answer:
    run, outcome, player, _ = question
    result: Result = explaining.let_others_respond(run.game, outcome, player, plan.forced, run.options, stop=stop)
    sentence = explaining.explain_response(plan, outcome, result)
    return _Answer(sentence, [explaining.response_table(outcome, result)], plan)


def _value_of(outcome: Outcome, player: str, variable: str) -> float | None:
    for each in outcome.players:
        if each.name == player and variable in each.variables:
            return each.expected[each.variables.index(variable)]
    return None


class WhyNot(QFrame):
    """It is hidden until it is asked a question. `toggled` says whether it is open."""

    toggled = Signal(bool)

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._question: _Question | None = None
        self._plan: explaining.ForcedPlan | None = None
        self.heading = ElidedLabel(role="section")
        self.value = named(QLineEdit(), "Forced value", "Type another value, and press Enter.")
        self.value.setFixedWidth(80)
        self.close_button = QPushButton("Close")
        self.respond_button = QPushButton("Let the others respond")
        self.sentence = selectable(PlainLabel(wrap=True))
        self.response_sentence = selectable(PlainLabel(wrap=True))
        self.changes, self.terms, self.response = (TitledTable() for _ in range(3))
        self._lay_out()
        self._planning, self._responding = LatestTask(self), LatestTask(self)
        self._planning.succeeded.connect(self._show_plan)
        self._planning.failed.connect(partial(self._show_error, self.sentence))
        self._responding.succeeded.connect(self._show_response)
        self._responding.failed.connect(partial(self._show_error, self.response_sentence))
        self.value.returnPressed.connect(self._force)
        self.respond_button.clicked.connect(self._respond)
        self.close_button.clicked.connect(self.dismiss)
        self.hide()

    def _lay_out(self) -> None:
        content = QWidget()
        details = QVBoxLayout(content)
        details.setContentsMargins(0, 0, 2, 0)
        details.setSpacing(GAP)
        for part in (self.response_sentence, self.response, self.terms, self.changes):
            details.addWidget(part)
        details.addStretch(1)
        area = QScrollArea(widgetResizable=True)
        area.setWidget(content)
        content.setAutoFillBackground(False)
        area.viewport().setAutoFillBackground(False)
        column = QVBoxLayout(self)
        column.setSpacing(GAP)
        column.addLayout(row_of((self.heading, 1), PlainLabel("Force to"), self.value, self.close_button))
        column.addWidget(self.sentence)
        column.addLayout(row_of(self.respond_button, None))
        column.addWidget(area, 1)

    @property
    def is_open(self) -> bool:
        """Whether it has a question."""
        return self._question is not None

    def ask(self, run: Run, outcome: Outcome, player: str, variable: str) -> None:
        """Force a variable to 0, or to 1 if it is 0. Anything that is not a variable of the player is ignored."""
        if (value := _value_of(outcome, player, variable)) is None:
            return
        self.value.setText("0" if analysis.differ(value, 0.0) else "1")
        self._open(_Question(run, outcome, player, variable), value, pause_ms=0)

    def follow(self, run: Run, outcome: Outcome) -> None:
        """Ask the open question of another outcome, or close if that has no such variable."""
        if self._question is None or self._question.outcome is outcome:
            return
        question = self._question._replace(run=run, outcome=outcome)
        if (value := _value_of(outcome, question.player, question.variable)) is None:
            self.dismiss()
        else:
            self._open(question, value, _LIVE_PAUSE_MS * run.live)

    def dismiss(self) -> None:
        """Close, and stop what is under way."""
        self._question = None
        self._clear()
        self.hide()
        self.toggled.emit(False)

    def shutdown(self) -> None:
        """End the background work."""
        self._planning.shutdown()
        self._responding.shutdown()

    def _open(self, question: _Question, value: float, pause_ms: int) -> None:
        was_open = self.is_open
        self._question = question
        self.heading.setText(f"Why not? {question.player} has {question.variable} = {analysis.figure(value)}")
        self._force(pause_ms)
        if not was_open:
            self.toggled.emit(True)
            self.show()

    def _clear(self) -> None:
        self._planning.drop()
        self._responding.drop()
        self._plan = None
        self.respond_button.setEnabled(False)
        self.response_sentence.hide()
        for table in (self.changes, self.terms, self.response):
            table.show_table(None)

    def _force(self, pause_ms: int = 0) -> None:
        if self._question is None:
            return
        self._clear()
        try:
            value = algebra.parse_number(self.value.text())
        except algebra.AlgebraError as error:
            _say(self.sentence, f"The forced value must be a number: {error.cause}.", "bad")
            return
        _say(self.sentence, "Finding the best plan…", "muted")
        self._planning.request(partial(_plan, self._question, value), pause_ms)

    def _show_plan(self, answer: _Answer) -> None:
        self._plan = answer.plan
        _say(self.sentence, answer.sentence)
        self.changes.show_table(answer.tables[0])
        self.terms.show_table(answer.tables[1])
        self.respond_button.setEnabled(answer.plan.plan is not None)

    def _respond(self) -> None:
        if self._question is not None and self._plan is not None:
            self.respond_button.setEnabled(False)
            _say(self.response_sentence, "The others are responding… Close stops the search.", "muted")
            self._responding.request(partial(_response, self._question, self._plan))

    def _show_response(self, answer: _Answer) -> None:
        _say(self.response_sentence, answer.sentence)
        players = [player.name for player in self._question.outcome.players] if self._question else []
        self.response.show_table(answer.tables[0], players)

    def _show_error(self, label: PlainLabel, error: BaseException) -> None:
        text = error_text(error)
        _say(label, f"{text[:1].upper()}{text[1:].rstrip('.')}.", "bad")


def _say(label: PlainLabel, text: str, role: str = "") -> None:
    label.setText(text)
    label.set_role(role)
    label.show()
