"""Running the engine in the background, and choosing what to ask it."""

from zero_gui.solving.bar import SolveBar
from zero_gui.solving.controller import SolveController
from zero_gui.solving.latest import LatestTask
from zero_gui.solving.run import ANY_EQUILIBRIUM, Run, has_shared_constraints
from zero_gui.solving.task import Task, TaskToken, error_text

__all__ = [
    "ANY_EQUILIBRIUM",
    "LatestTask",
    "Run",
    "SolveBar",
    "SolveController",
    "Task",
    "TaskToken",
    "error_text",
    "has_shared_constraints",
]
