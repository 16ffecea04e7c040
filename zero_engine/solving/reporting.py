"""Adding the values of a formula game's definitions to all that a solve or a check gives back."""

from __future__ import annotations

from dataclasses import fields, replace
from typing import Any

from zero_engine.formulas.expansion import expansion
from zero_engine.games import FormulaGame
from zero_engine.games.base import FrozenTerms
from zero_engine.runs.progress import Progress
from zero_engine.runs.results import Outcome, Result


class Reporter:
    """Works out each outcome's definitions once, though it may come in a progress event and in the result."""

    def __init__(self, game: FormulaGame) -> None:
        self._game = game
        self._done: dict[int, tuple[Outcome, Outcome]] = {}

    def outcome(self, outcome: Outcome) -> Outcome:
        """The outcome with its `definitions`."""
        if id(outcome) not in self._done:
            expanded = expansion(self._game)
            values = expanded.report and FrozenTerms(expanded.report.values(outcome, expanded.layout.inputs))
            # Holding the outcome keeps its id from reuse.
            self._done[id(outcome)] = outcome, outcome.model_copy(update={"definitions": values})
        return self._done[id(outcome)][1]

    def result(self, result: Result) -> Result:
        """The result with the definitions of each of its profiles."""
        equilibria = tuple(map(self.outcome, result.equilibria))
        nearest = result.nearest and self.outcome(result.nearest)
        return result.model_copy(update={"equilibria": equilibria, "nearest": nearest})

    def progress(self, event: Progress) -> Progress:
        """The event with the definitions of each profile that it carries."""
        values = {field.name: getattr(event, field.name) for field in fields(event)}
        changes: dict[str, Any] = {name: self.outcome(one) for name, one in values.items() if isinstance(one, Outcome)}
        return replace(event, **changes, result=event.result and self.result(event.result))
