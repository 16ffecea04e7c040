"""Watching and stopping a solve."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from zero_engine.runs.results import Outcome, Result


@dataclass(frozen=True)
class Cut:
    """The inequality ``coefficients · x <= rhs`` on the strategies of the player with the index `player`."""

    player: int
    kind: str
    coefficients: tuple[float, ...]
    rhs: float


@dataclass(frozen=True)
class Progress:
    """One step of a solve. A field that the step says nothing about is None or empty.

    `regrets` has an entry a player, which is infinite for an unbounded gain. `cuts` counts all cuts so far by kind.
    `bound` and `incumbent` belong to a search for the best equilibrium. `equilibrium` is a newly certified one.
    Cut-and-Play also gives `points`, each player's point in this iteration, and `new_cuts`, the cuts that they led
    to, for players with few variables. `nearest_regret` is the least largest regret of a feasible profile so far, and
    `regret_bound` is what a search for the closest pure profile has proved that it cannot fall below. `result` is the
    answer to the question, sent once it is settled if the solve goes on to compute the social optimum.
    `candidate` is a profile of a nonlinear game that no trial point refutes, sent before its proof is run.
    """

    algorithm: str
    seconds: float
    iteration: int
    message: str = ""
    regrets: tuple[float, ...] | None = None
    welfare: float | None = None
    cuts: Mapping[str, int] | None = None
    bound: float | None = None
    incumbent: float | None = None
    equilibrium: Outcome | None = None
    points: tuple[tuple[float, ...], ...] | None = None
    new_cuts: tuple[Cut, ...] = ()
    nearest_regret: float | None = None
    regret_bound: float | None = None
    result: Result | None = None
    candidate: Outcome | None = None


class StopToken:
    """Lets any thread stop a solve, which then returns what it has with the status ``cancelled``."""

    def __init__(self) -> None:
        self._event = threading.Event()
        self._lock = threading.Lock()
        self._interrupts: list[Callable[[], None]] = []

    def stop(self) -> None:
        """Ask the solve to end. Returns at once."""
        if not self._event.is_set():
            self._event.set()
            if self._interrupts:
                threading.Thread(target=self._interrupt_solvers, name="zero-stop", daemon=True).start()

    @property
    def stopped(self) -> bool:
        """Whether `stop` was called."""
        return self._event.is_set()

    @contextmanager
    def _interrupting(self, interrupt: Callable[[], None]) -> Iterator[None]:
        with self._lock:
            self._interrupts.append(interrupt)
        try:
            yield
        finally:
            with self._lock:
                self._interrupts.remove(interrupt)

    def _interrupt_solvers(self) -> None:
        # SCIP forgets an interrupt that arrives just before it starts, so it is repeated until the solver returns.
        while True:
            with self._lock:
                if not self._interrupts:
                    return
                for interrupt in self._interrupts:
                    with suppress(Exception):  # a solver that refuses now may listen at the next try
                        interrupt()
            time.sleep(0.005)
