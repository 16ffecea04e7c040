"""The reasons for an answer. All of them are worked out in the background."""

from zero_gui.results.views.why.forcing import WhyNot
from zero_gui.results.views.why.uniqueness import UniquenessNote
from zero_gui.results.views.why.view import WhyView

__all__ = ["UniquenessNote", "WhyNot", "WhyView"]
