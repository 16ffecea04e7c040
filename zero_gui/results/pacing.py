"""When the Results page is drawn, so that a solve neither makes it flicker nor holds it up."""

from __future__ import annotations

from PySide6.QtCore import QObject, QTimer, Signal, SignalInstance

_PROGRESS_MS = 250
_VERDICT_MS = 30
_SUMMARY_MS = 10


class Pacing(QObject):
    """Is told what happens, and emits `due` when the page should be drawn again.

    Stop is answered in steps, with a paint after each, since all at once would hold up the window: the verdict, then
    the Summary out of sight (`summary_due`), then the Summary on show, and last the listing of the matrix.
    """

    due = Signal()
    summary_due = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._next_draw = self._timer(self.due)
        self._grace = self._timer(self.due)
        self._verdict_alone = self._timer(self.summary_due)
        self._verdict_alone.timeout.connect(self._show_summary)
        self._matrix_last = self._timer(self.due)

    def _timer(self, signal: SignalInstance) -> QTimer:
        timer = QTimer(self, singleShot=True)
        timer.timeout.connect(signal)
        return timer

    @property
    def just_started(self) -> bool:
        """Whether the solve is so young that it may go straight to its answer, without a flash of its progress."""
        return self._grace.isActive()

    @property
    def verdict_only(self) -> bool:
        """Whether the tabs must wait until the verdict is painted."""
        return self._verdict_alone.isActive()

    @property
    def matrix_waits(self) -> bool:
        """Whether listing a matrix would compete with painting the Summary."""
        return self._matrix_last.isActive()

    def draw_within(self, ms: int) -> None:
        """Ask for a draw. Requests that come before it share that one."""
        if not self._next_draw.isActive() or self._next_draw.remainingTime() > ms:
            self._next_draw.start(ms)

    def skip_draw(self) -> None:
        """Drop the draw that was asked for, which would only hold up a live solve."""
        self._next_draw.stop()

    def started(self) -> None:
        """A solve has begun."""
        self._grace.start(_PROGRESS_MS)

    def progressed(self) -> None:
        """The solve has new events."""
        self.draw_within(_PROGRESS_MS)

    def stopped(self) -> None:
        """The user's Stop has ended the solve."""
        self._verdict_alone.start(_VERDICT_MS)

    def release_tabs(self) -> None:
        """The user asks for a tab, which must not wait."""
        self._verdict_alone.stop()

    def shutdown(self) -> None:
        """Emit nothing more."""
        for timer in self.findChildren(QTimer):
            timer.stop()

    def _show_summary(self) -> None:
        self.draw_within(_SUMMARY_MS)
        self._matrix_last.start(_PROGRESS_MS)
