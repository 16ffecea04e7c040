"""What a user can do next when a solve did not give what was asked."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import zero_engine
from zero_engine import GameError, UnsupportedError
from zero_gui.solving import ANY_EQUILIBRIUM, Run, SolveController, has_shared_constraints

Choices = dict[str, Callable[[], object]]


def _without_a_pure_one(run: Run, again: Callable[..., object]) -> Choices:
    choices: Choices = {}
    if not has_shared_constraints(run.expanded):
        choices["Look for a mixed one"] = partial(again, **ANY_EQUILIBRIUM)
    if not run.options.closest and "pure-closest" in zero_engine.available_algorithms(run.game)[0].questions:
        choices["Find the closest"] = partial(again, **ANY_EQUILIBRIUM | {"pure": True, "closest": True})
    return choices


def next_steps(run: Run, controller: SolveController) -> Choices:
    """Buttons for a finished run of the open game, by their titles."""
    options, error = run.options, run.error
    status = run.result.status if run.result else None
    again = partial(controller.solve_with, **dict(options))
    if isinstance(error, GameError):
        return {"Show me where": partial(controller.place_requested.emit, error.place)} if error.place else {}
    if isinstance(error, UnsupportedError) and options.closest:
        return {"Look for a pure one": partial(again, algorithm="auto", closest=False)}
    if isinstance(error, UnsupportedError) and options.question in ("best", "all"):
        title = "Find all the pure ones" if options.all else "Find the best pure one"
        return {title: partial(again, pure=True, algorithm="auto")}
    if status == "no_equilibrium" and options.pure:
        return _without_a_pure_one(run, partial(again, algorithm="auto"))
    if status == "time_limit":
        return {"Solve without a limit": partial(again, time_limit=None)}
    if options.algorithm != "auto" and (error is not None or status == "numerical_trouble"):
        return {"Try Auto": partial(again, algorithm="auto")}
    return {}
