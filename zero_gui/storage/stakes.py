"""What would be lost with the open game, apart from its edits."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from zero_gui.widgets import first_lines


class Stakes(NamedTuple):
    """A sentence for each loss. Each of the `savers`, by its button's title, saves a result and says whether it did."""

    sentences: Sequence[str] = ()
    savers: Mapping[str, Callable[[], bool]] = {}


def unsaved_runs(titles: Sequence[str]) -> str:
    """The sentence about runs that would be lost, which names them."""
    opening = "This run is not saved:" if len(titles) == 1 else f"These {len(titles)} runs are not saved:"
    return f"{opening}\n{first_lines(titles)}"
