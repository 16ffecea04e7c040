"""Many solves at once: a sweep of one number, or a folder of games."""

from zero_gui.studies.page import StudiesPage

__all__ = ["StudiesPage"]
