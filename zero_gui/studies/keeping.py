"""The last sweep and the last comparison of a saved game come back when it is opened again."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QEvent, QObject

from zero_gui.storage.records import Record
from zero_gui.storage.store import Fetcher, RunStore
from zero_gui.studies.page import StudiesPage
from zero_gui.widgets import PlainLabel


class StudyKeeper(QObject):
    """Stores each study as it ends. Certifying every point again is work, so that waits until the page is on show."""

    def __init__(self, page: StudiesPage, store: RunStore) -> None:
        super().__init__(page)
        self._page = page
        self._store = store
        self._fetched = False
        self._note = PlainLabel(role="muted")
        page.tabs.setCornerWidget(self._note)
        self.fetcher = Fetcher(store, self._restore, self)
        self.fetcher.ended.connect(self._note.clear)
        for key, study in page.kept.items():
            study.settled.connect(partial(self._keep, key))
        store.opened.connect(self._open)
        store.moved.connect(self._keep_all)
        page.installEventFilter(self)

    def shutdown(self) -> None:
        """End the background work."""
        self.fetcher.shutdown()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show and not self._fetched:
            self._fetch()
        return False

    def _keep(self, key: str) -> None:
        if (record := self._page.kept[key].record()) is not None:
            self._store.keep(key, record)

    def _keep_all(self) -> None:
        for key in self._page.kept:
            self._keep(key)

    def _open(self) -> None:
        self._fetched = False
        self.fetcher.fetch([])
        self._note.clear()
        if self._page.isVisible():
            self._fetch()

    def _fetch(self) -> None:
        self._fetched = True
        self.fetcher.fetch(list(self._page.kept))
        if any(map(self._store.holds, self._page.kept)):
            self._note.setText("Checking the earlier studies again…")

    def _restore(self, key: str, record: Record) -> None:
        study = self._page.kept[key]
        if not study.running and not study.items:
            study.restore(record)
