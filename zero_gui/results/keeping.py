"""The runs of a saved game come back when it is opened again."""

from __future__ import annotations

from contextlib import suppress

from PySide6.QtCore import QObject

from zero_engine import FileError
from zero_gui.results.history import History, has_findings
from zero_gui.solving import Run
from zero_gui.storage.records import Answer, Record
from zero_gui.storage.store import Fetcher, RunStore

_FACTS = {"number": int, "name": str, "changes": str, "origin": str, "live": bool}
"""The fields of a run that are stored beside its result."""


class RunKeeper(QObject):
    """Stores each run that found something. Stored runs join the history as they are certified, the newest first."""

    def __init__(self, history: History, store: RunStore, parent: QObject) -> None:
        super().__init__(parent)
        self._history = history
        self._store = store
        self.fetcher = Fetcher(store, self._restore, self)
        history.settled.connect(self._keep)
        history.dropped.connect(self._drop)
        history.switched.connect(self._open)
        store.moved.connect(self._keep_all)
        self._open()

    def shutdown(self) -> None:
        """End the background work."""
        self.fetcher.shutdown()

    def _keep(self, run: Run) -> None:
        if run.result is not None and has_findings(run.result) and not run.foreign:
            facts = {field: getattr(run, field) for field in _FACTS}
            self._store.keep(run.key, Record(facts, [Answer(run.game, run.options, run.result)]))

    def _keep_all(self) -> None:
        for run in reversed(self._history.runs):
            self._keep(run)

    def _drop(self, run: Run) -> None:
        self._store.keep(run.key, None)

    def _open(self) -> None:
        shelf = self._store.shelf
        present = {run.key for run in self._history.runs}
        stored = [] if shelf is None else shelf.keys()
        numbers = {key: self._number(key) for key in stored if key.startswith("run-") and key not in present}
        self._history.reserve(max(numbers.values(), default=0))
        self.fetcher.fetch(sorted(numbers, key=numbers.__getitem__, reverse=True))
        if numbers:
            self._store.announced.emit("This game's earlier runs are on the Results page once they are checked again.")

    def _number(self, key: str) -> int:
        assert self._store.shelf is not None
        with suppress(FileError):  # the fetcher tells of it
            if isinstance(number := self._store.shelf.facts(key).get("number"), int):
                return number
        return 0

    def _restore(self, key: str, record: Record) -> None:
        (answer,) = record.answers
        facts = {field: record.facts[field] for field in _FACTS}
        if answer is None or not all(isinstance(facts[field], kind) for field, kind in _FACTS.items()):
            raise ValueError("not the record of a run")
        self._history.restore(Run(answer.game, answer.options, answer.result, notices=answer.notices, key=key, **facts))
