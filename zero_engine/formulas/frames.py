"""The combinations of indices at which a formula is worked out, all at once."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from zero_engine.formulas.errors import Fault, Indices
from zero_engine.formulas.keys import Ints, Mask
from zero_engine.formulas.members import Members


class Index(NamedTuple):
    """The member that an index stands for in each row. `set` is empty for whole numbers such as ``1..10``."""

    ids: Ints
    set: str


@dataclass(frozen=True)
class Frame:
    """`size` rows, each with a member for every index, and with the player and follower whose formula it is."""

    members: Members
    size: int
    indices: dict[str, Index]
    player: Ints | None = None
    follower: Ints | None = None

    def take(self, rows: Ints) -> Frame:
        """These rows, which may repeat."""
        indices = {name: Index(index.ids[rows], index.set) for name, index in self.indices.items()}
        player = None if self.player is None else self.player[rows]
        follower = None if self.follower is None else self.follower[rows]
        return Frame(self.members, len(rows), indices, player, follower)

    def with_indices(self, added: dict[str, Index]) -> Frame:
        """The same rows with further indices."""
        return replace(self, indices=self.indices | added)

    def everywhere(self, member: str) -> Ints:
        """One member in every row."""
        return np.full(self.size, self.members.id(member))

    def at(self, row: int) -> Indices:
        """What each index stands for in one row."""
        return tuple((name, self.members.labels[index.ids[row]]) for name, index in self.indices.items())

    def refuse(self, wrong: Mask, cause: str, position: int) -> None:
        """Raise a `Fault` at the first row that is `wrong`, if there is one."""
        if wrong.any():
            raise Fault(cause, position, self.at(int(wrong.argmax())))


class Shelf:
    """Indices that are set aside while a frame goes through many steps, so that each is copied only once."""

    def __init__(self) -> None:
        self._order: dict[str, None] = {}
        self._history: list[dict[str, Index] | Ints] = []

    def put(self, frame: Frame, names: Sequence[str]) -> Frame:
        """The frame without these indices."""
        if not names:
            return frame
        self._order.update(dict.fromkeys(frame.indices))
        shelved = {name: frame.indices[name] for name in names}
        self._history.append(shelved)
        return replace(frame, indices={name: index for name, index in frame.indices.items() if name not in shelved})

    def follow(self, rows: Ints) -> None:
        """Note a step, with the row that each new row came from."""
        if self._history:
            self._history.append(rows)

    def restore(self, frame: Frame, allow: Callable[[int], None]) -> Frame:
        """The frame after the last step, with all indices in their order. `allow` is told the size of each."""
        if not self._history:
            return frame
        indices = dict(frame.indices)
        rows = np.arange(frame.size)
        for entry in reversed(self._history):
            if not isinstance(entry, dict):
                rows = entry[rows]
                continue
            for name, index in entry.items():
                allow(frame.size)
                indices[name] = Index(index.ids[rows], index.set)
        return replace(frame, indices={name: indices[name] for name in self._order | dict.fromkeys(frame.indices)})
