"""Many solves at once: a sweep, scenarios, a goal seek, or a folder of games."""

from zero_gui.studies.keeping import StudyKeeper
from zero_gui.studies.page import StudiesPage

__all__ = ["StudiesPage", "StudyKeeper"]
