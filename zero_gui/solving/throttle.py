"""Thinning a solve's progress events on the worker's side."""

from __future__ import annotations

import dataclasses
import threading
import time
from collections.abc import Callable

from zero_engine import Progress

_UNTHINNED_EVENTS = 300
_INTERVAL_SECONDS = 0.05
_FIGURES = ("regrets", "welfare", "cuts", "bound", "incumbent", "nearest_regret", "regret_bound")


class Throttle:
    """Passes on a short solve's events as they are, and merges those of a long one to a few each tenth of a second.

    An event with a profile, a result, points or cuts is always passed on. Each figure's latest value survives.
    """

    def __init__(self, send: Callable[[Progress], None], clock: Callable[[], float] = time.monotonic) -> None:
        self._send = send
        self._clock = clock
        self._lock = threading.Lock()
        self._held: Progress | None = None
        self._sent = 0
        self._due = 0.0

    def __call__(self, event: Progress) -> None:
        with self._lock:
            if self._held is not None and self._held.algorithm != event.algorithm:
                self._release()
            if self._held is not None:
                kept = {name: getattr(self._held, name) for name in _FIGURES if getattr(event, name) is None}
                event = dataclasses.replace(event, message=event.message or self._held.message, **kept)
            self._held = event
            essential = (
                event.equilibrium or event.candidate or event.result or event.points is not None or event.new_cuts
            )
            if essential or self._sent < _UNTHINNED_EVENTS or self._clock() >= self._due:
                self._release()

    def flush(self) -> None:
        """Pass on the event that is being held back, if any."""
        with self._lock:
            self._release()

    def _release(self) -> None:
        if self._held is not None:
            self._send(self._held)
            self._held = None
            self._sent += 1
            self._due = self._clock() + _INTERVAL_SECONDS
