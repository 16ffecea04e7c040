"""Try a profile: enter strategies, and see who would deviate."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QPushButton, QVBoxLayout

import zero_engine
from zero_engine import AnyGame, Options, Outcome, Play, StopToken, ZeroError, analysis
from zero_gui.results.tables import TitledTable
from zero_gui.results.views.base import Explanation, View, choice_box, fill_players, row_of, selectable
from zero_gui.results.views.draft import Column, DraftTable, columns_of
from zero_gui.results.views.quantities import KeyFigures
from zero_gui.solving import LatestTask, Run, SolveController, error_text, has_shared_constraints
from zero_gui.widgets import PlainLabel, make_action, named, tool_button

_PAUSE_MS = 200
_HINT = "Type a value for each variable. Add a strategy to mix."
_PURE_HINT = "Type a value for each variable. With shared constraints, only pure profiles have a meaning."


def _names_in(game: AnyGame) -> tuple[dict[str, tuple[str, ...]], tuple[str, ...]]:
    """The variables by player, and the markets. There are none while a formula fails, and the check then says why."""
    try:
        return zero_engine.variable_names(game), zero_engine.market_names(game)
    except ZeroError:
        return {}, ()


def _verify(
    game: AnyGame, profile: list[list[Play]], prices: tuple[float, ...], options: Options, stop: StopToken
) -> Outcome:
    return zero_engine.verify(game, profile, prices=prices or None, options=options, stop=stop)


class ProfileView(View):
    """Checks the typed profile against the open game after each change, as `zero verify` does."""

    def __init__(self, controller: SolveController) -> None:
        super().__init__()
        self._controller = controller
        self._game: AnyGame | None = None
        self._names: dict[str, tuple[str, ...]] = {}
        self._markets: tuple[str, ...] = ()
        self._draft: dict[str, list[Column]] = {}
        self._prices = [Column()]
        self._equilibrium: Outcome | None = None
        self.outcome: Outcome | None = None
        self._check = LatestTask(self)
        self._check.succeeded.connect(self._show_answer)
        self._check.failed.connect(self._fail)

        self.player = choice_box("Player", 10)
        self.table = DraftTable("Strategies to try", weighted=True)
        self.prices = DraftTable("Prices to try", weighted=False)
        self.prices.setMaximumHeight(130)
        self.hint = PlainLabel(_HINT, "muted", wrap=True)
        self.add_action = make_action(self, "Add", self._add, icon="add", tip="Add a pure strategy to the mix")
        self.remove_action = make_action(self, "Remove", self._remove, icon="delete", tip="Remove this strategy")
        self.respond = named(QPushButton("Play best response"), tip="Give this player its best deviation.")
        self.copy = named(QPushButton("Copy equilibrium"), tip="Start from the selected equilibrium.")
        self.status = selectable(PlainLabel(wrap=True))
        self.explanation = Explanation()
        self.payoffs, self.shared, self.certificate = TitledTable(), TitledTable(), TitledTable()
        self.figures = KeyFigures()
        self.certificate.view.setWordWrap(True)

        entry = QVBoxLayout()
        entry.addLayout(row_of((self.player, 1), tool_button(self.add_action), tool_button(self.remove_action)))
        entry.addWidget(self.table, 1)
        entry.addWidget(self.prices)
        entry.addWidget(self.hint)
        entry.addLayout(row_of(self.respond, self.copy, None))
        answer = View(scrolling=True, margin=0)
        for part in (self.status, self.figures, self.explanation, self.payoffs, self.shared, self.certificate):
            answer.column.addWidget(part)
        answer.column.addStretch(1)
        body = row_of((answer, 3))
        body.insertLayout(0, entry, 2)
        self.column.addLayout(body)

        self.player.currentIndexChanged.connect(self._show_player)
        self.respond.clicked.connect(self._respond)
        self.copy.clicked.connect(self._copy_equilibrium)
        for table in (self.table, self.prices):
            table.edited.connect(self._changed)
            table.refused.connect(self._refuse)
        controller.document.replaced.connect(self._forget)

    def present(self, run: Run | None, outcome: Outcome | None) -> None:
        game = self._controller.document.game
        edited, self._game = game is not self._game, game
        if edited:
            self._names, self._markets = _names_in(game)
        fits = outcome is not None and {player.name: player.variables for player in outcome.players} == self._names
        self._equilibrium = outcome if fits else None
        self.copy.setEnabled(fits)
        self.copy.setText("Copy nearest" if run is not None and run.nearest is not None else "Copy equilibrium")
        if edited:
            if not self._draft and run is not None and run.expanded.kind == "nonlinear":
                self._copy_equilibrium()  # with every value at 0, a formula is often undefined
            for name in self._names:
                self._draft.setdefault(name, [Column()])
            self._show_answer(None)
            self._show_player()
            self._changed()
        fill_players(self.player, tuple(self._names))

    def shutdown(self) -> None:
        self._check.shutdown()

    def _forget(self) -> None:
        self._game, self._draft, self._prices = None, {}, [Column()]
        if self.isVisible():
            self.present(None, None)

    @property
    def _may_mix(self) -> bool:
        return self._game is None or not has_shared_constraints(self._game)

    @property
    def _chosen(self) -> str:
        name = self.player.currentText()
        return name if name in self._names else next(iter(self._names), "")

    def _show_player(self) -> None:
        columns = self._draft.get(self._chosen, [])
        self.table.edit_columns(self._names.get(self._chosen, ()), columns)
        self.prices.edit_columns(self._markets, self._prices)
        self.prices.setVisible(bool(self._markets))
        self._enable()

    def _enable(self) -> None:
        self.add_action.setEnabled(bool(self._names) and self._may_mix)
        self.remove_action.setEnabled(len(self._draft.get(self._chosen, ())) > 1)
        self.respond.setEnabled(self._best_response() is not None)

    def _best_response(self) -> tuple[float, ...] | None:
        players = self.outcome.players if self.outcome else ()
        return next((player.best_response for player in players if player.name == self._chosen), None)

    def _add(self) -> None:
        columns = self._draft[self._chosen]
        columns.append(Column(values=dict(columns[-1].values)))
        for column in columns:
            column.probability = 1 / len(columns)
        self._redraft()

    def _remove(self) -> None:
        columns = self._draft[self._chosen]
        at = self.table.currentIndex().column()
        del columns[at - 1 if at > 0 else -1]
        total = sum(column.probability for column in columns)
        for column in columns:
            column.probability = column.probability / total if total else 1 / len(columns)
        self._redraft()

    def _respond(self) -> None:
        if (response := self._best_response()) is not None:
            self._draft[self._chosen] = [Column(values=dict(zip(self._names[self._chosen], response, strict=True)))]
            self._redraft()

    def _copy_equilibrium(self) -> None:
        if self._equilibrium is not None and self._game is not None:
            self._draft = columns_of(self._equilibrium)
            prices = zip(self._markets, self._equilibrium.prices or (), strict=False)
            self._prices = [Column(values=dict(prices))]
            self._redraft()

    def _redraft(self) -> None:
        self._show_player()
        self._changed()

    def _refuse(self, reason: str) -> None:
        self.hint.setText(reason)
        self.hint.set_role("bad")

    def _changed(self) -> None:
        self.hint.setText(_HINT if self._may_mix else _PURE_HINT)
        self.hint.set_role("muted")
        self.outcome = None
        self._check.drop()
        self._say("Checking…", "muted")
        self._enable()
        if self._game is None:
            return
        profile = [[column.play(names) for column in self._draft[player]] for player, names in self._names.items()]
        prices = self._prices[0].play(self._markets).x
        options = Options(tolerance=self._controller.options.tolerance)
        self._check.request(partial(_verify, self._game, profile, prices, options), _PAUSE_MS)

    def _say(self, text: str, role: str) -> None:
        self.status.setText(text)
        self.status.set_role(role)

    def _fail(self, error: BaseException) -> None:
        self._show_answer(None)
        self._say(f"This profile cannot be checked. {error_text(error)}", "bad")

    def _show_answer(self, outcome: Outcome | None) -> None:
        self.outcome = outcome
        self.explanation.setVisible(outcome is not None)
        self.payoffs.show_table(analysis.payoff_table(outcome) if outcome else None, tuple(self._names))
        self.shared.show_table(analysis.shared_table(self._game, outcome) if outcome and self._game else None)
        self.certificate.show_table(analysis.certificate_table(outcome) if outcome else None)
        self.figures.show_figures(list((outcome.definitions or {}).items()) if outcome else [])
        if outcome is not None and self._game is not None:
            self.explanation.explain(self._game, outcome)
            verdict = "an equilibrium" if outcome.is_equilibrium else "not an equilibrium"
            if outcome.is_unproved:
                verdict = "not proved to be an equilibrium"
            elif outcome.is_equilibrium and any(map(analysis.shown_regret, outcome.players)):
                verdict += " within the tolerance"
            self._say(f"This profile is {verdict}. Its welfare is {analysis.figure(outcome.welfare)}.", "strong")
        self._enable()
