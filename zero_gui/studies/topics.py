"""Choosing what a sweep's chart plots."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QCompleter

from zero_engine import EnergyGame, Game, analysis
from zero_engine.formulas import NonlinearGame
from zero_engine.studies import Measure
from zero_gui.results.views.base import fill_choices
from zero_gui.widgets import named

NOTHING = "Nothing"
_MOST_LINES = 24
_MOST_TOPICS = 5000


class Line(NamedTuple):
    """A measure in a chart: its name in the legend and above its column, and the index of its colour."""

    key: tuple[str, ...]
    name: str
    column: str
    colour: int


Topics = dict[str, list[Line]]
"""What can share a chart, by the chart's title. The first are the definitions, if there are any."""


def topics_of(game: Game | NonlinearGame, measures: Sequence[Measure]) -> Topics:
    """Each group of measures, then each variable across the players who have one of its name, then single measures."""
    players = {name: index for index, name in enumerate(analysis.player_names(game))}
    senses = ["min"] * len(players) if isinstance(game, EnergyGame) else [p.objective.sense for p in game.players]
    payoffs = analysis.objective_word(senses, plural=True).capitalize()
    groups: Topics = defaultdict(list)
    variables: Topics = defaultdict(list)
    singles: Topics = {}
    for measure in measures:
        kind, *names = key = measure.key
        label, group = measure.label, measure.group
        if kind == "payoff":
            label, group = f"{analysis.objective_word([senses[players[names[0]]]]).capitalize()} of {names[0]}", payoffs
        owner = players.get(names[0]) if len(names) == 1 else None
        owner = None if kind == "definition" else owner
        colour = owner if owner is not None else len(groups[group]) + (0 if names else len(players))
        groups[group].append(Line(key, names[-1] if names else label, label, colour))
        if kind == "expected":
            variables[f"Variable {names[1]}"].append(Line(key, names[0], label, players[names[0]]))
        singles[label] = [groups[group][-1]]
    topics = {title: lines for title, lines in groups.items() if len(lines) <= _MOST_LINES or title == payoffs}
    if all(len(lines) == len(players) for lines in variables.values()) and len(variables) == 1:
        topics = {title: lines for title, lines in topics.items() if lines[0].key[0] != "expected"}
    for title, lines in [*variables.items(), *singles.items()][:_MOST_TOPICS]:
        topics.setdefault(title, lines)
    return topics


def usual_topics(topics: Topics) -> list[str]:
    """What three charts plot until the user chooses: definitions, payoffs, welfare, then prices or the variable."""
    by_kind = {lines[0].key[0]: title for title, lines in reversed(topics.items()) if lines}
    variables = [title for title in topics if title.startswith("Variable ")]
    only_variable = variables[0] if len(variables) == 1 else NOTHING
    third = by_kind.get("nearest regret") or by_kind.get("price") or by_kind.get("shadow price") or only_variable
    return [*_definitions(topics)[-3:], by_kind.get("payoff", NOTHING), by_kind["welfare"], third][:3]


def _definitions(topics: Topics) -> list[str]:
    """One topic for each definition as it is written. The last are most often what is reported, and not just used."""
    titles: dict[tuple[str, ...], str] = {}
    for title, lines in topics.items():
        for line in lines if lines[0].key[0] == "definition" else ():
            titles.setdefault(line.key, title)
    return list(dict.fromkeys(titles.values()))


class TopicBox(QComboBox):
    """A list of topics that typing narrows. It keeps the user's choice for as long as the sweeps offer it."""

    def __init__(self, name: str, tip: str = "What this chart plots. Type to search.") -> None:
        super().__init__(editable=True, minimumContentsLength=10, maxVisibleItems=20)
        named(self, name, tip)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        completer, line = self.completer(), self.lineEdit()
        assert completer is not None
        assert line is not None
        completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        line.editingFinished.connect(self._show_choice)
        self._chosen = ""
        self.currentIndexChanged.connect(self._remember)

    @property
    def topic(self) -> str:
        """The title that is chosen, whatever is being typed."""
        return self.itemText(self.currentIndex())

    def offer(self, topics: Topics, usual: str) -> None:
        """List these topics, with the user's choice or else the usual one."""
        titles = [NOTHING, *topics]
        fill_choices(self, titles, self._chosen if self._chosen in titles else usual)

    def _remember(self) -> None:
        self._chosen = self.topic

    def _show_choice(self) -> None:
        self.setEditText(self.topic)
