"""The runs and studies of saved games, as they lie in the state folder. Any thread may use this module.

Each game file has a shelf, which is a folder named after the file's path. Each record is a folder on it, with
record.json, an ordinary saved result for each answer, and perhaps game.json. Records share no file, so damage to one
costs only that one, and two windows can use one shelf.
"""

from __future__ import annotations

import hashlib
import json
import os
import shutil
import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import zero_engine
from zero_engine import AnyGame, FileError, Options, Result, StopToken

FORMAT = "zero-record"
VERSION = 1

MOST_RECORDS = 100
MOST_SHELF_BYTES = 50 * 10**6
MOST_BYTES = 500 * 10**6

_HEAD = "record.json"
_GAME = "game.json"


class Answer(NamedTuple):
    """A result with its question. `notices` say what could not be checked again when it was read."""

    game: AnyGame
    options: Options
    result: Result
    notices: tuple[str, ...] = ()


class Record(NamedTuple):
    """A run or a study. `facts` are JSON values, and an answer is None where a solve gave no result.

    Where room is short, a record whose facts have a ``name`` is among the last to go.
    """

    facts: Mapping[str, Any]
    answers: Sequence[Answer | None]
    game: AnyGame | None = None


class NewerRecordError(FileError):
    """A record that a later release wrote, and which is left for that release."""


def _size(folder: Path) -> int:
    return sum(file.stat().st_size for file in folder.rglob("*") if file.is_file())


def _oldest_first(folder: Path) -> list[Path]:
    return sorted(filter(Path.is_dir, folder.iterdir()), key=lambda each: each.stat().st_mtime_ns)


def _delete(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise FileError(folder, f"cannot be written: {error.strerror}") from None


class Shelf:
    """The records of one game file, by their keys."""

    def __init__(self, store: Path, game_file: Path) -> None:
        path = os.fsencode(os.path.normcase(os.path.realpath(game_file)))
        self.folder = store / hashlib.sha256(path).hexdigest()[:24]

    def keys(self) -> list[str]:
        """The keys of the records."""
        with suppress(OSError):
            return [each.name for each in self.folder.iterdir() if not each.suffix]
        return []

    def holds(self, key: str) -> bool:
        """Whether there is such a record."""
        return os.path.isdir(self.folder / key)

    def facts(self, key: str) -> Mapping[str, Any]:
        """A record's facts, which are quick to read. Raises FileError."""
        return dict(self._head(key)["facts"])

    def read(self, key: str, stop: StopToken | None = None) -> Record:
        """A record, with each of its equilibria certified again. Raises FileError."""
        head, folder = self._head(key), self.folder / key
        answers: list[Answer | None] = []
        for position, is_answered in enumerate(head["answers"]):
            if is_answered:
                saved = zero_engine.load_result(folder / f"{position}.result.json", stop=stop)
                answers.append(Answer(saved.game, saved.options, saved.result, saved.notices))
            else:
                answers.append(None)
        return Record(head["facts"], answers, zero_engine.load(folder / _GAME) if head.get("game") else None)

    def write(self, key: str, record: Record) -> None:
        """Store a record in place of any with its key. Raises FileError, also if it is larger than a shelf."""
        draft = self.folder / f"{uuid.uuid4().hex}.draft"
        try:
            with _writing(self.folder):
                self.folder.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
                draft.mkdir(parents=True)
                _fill(draft, record)
                self.remove(key)
                draft.rename(self.folder / key)
        except FileError:
            self.remove(key)  # or the old record would pass for the new one
            raise
        finally:
            _delete(draft)

    def remove(self, key: str) -> None:
        """Delete a record."""
        _delete(self.folder / key)

    def set_aside(self, key: str) -> None:
        """Keep a damaged record from being read again. Its files stay until their room is needed."""
        with suppress(OSError):
            (self.folder / key).rename(self.folder / f"{uuid.uuid4().hex}.damaged")

    def copy_from(self, other: Shelf | None) -> None:
        """Hold what another shelf holds, and nothing else. Raises FileError."""
        _delete(self.folder)
        if other is not None and other.folder.is_dir():
            with _writing(self.folder):
                shutil.copytree(other.folder, self.folder)

    def make_room(self) -> None:
        """Keep to the limits. The oldest records without a name go first, and the shelves that were longest idle."""
        with suppress(OSError):  # another window may be tidying too
            records = sorted(_oldest_first(self.folder), key=lambda each: self._is_named(each.name))
            _trim(records, MOST_SHELF_BYTES, MOST_RECORDS)
            shelves = _oldest_first(self.folder.parent)
            _trim(shelves, MOST_BYTES, len(shelves))

    def _is_named(self, key: str) -> bool:
        with suppress(FileError):
            return bool(self.facts(key).get("name"))
        return False

    def _head(self, key: str) -> dict[str, Any]:
        path = self.folder / key / _HEAD
        try:
            head = json.loads(path.read_bytes())
            if head["format"] == FORMAT and head["version"] > VERSION:
                raise NewerRecordError(path, "was written by a newer Zero")
            if head["format"] == FORMAT and isinstance(head["facts"], dict) and isinstance(head["answers"], list):
                return dict(head)
        except (OSError, ValueError, KeyError, TypeError, RecursionError):
            pass
        raise FileError(path, "is damaged")


def _fill(folder: Path, record: Record) -> None:
    size = 0
    for position, answer in enumerate(record.answers):
        if answer is not None:
            path = folder / f"{position}.result.json"
            zero_engine.save_result(path, game=answer.game, options=answer.options, result=answer.result)
            size += path.stat().st_size
            if size > MOST_SHELF_BYTES:
                raise FileError(folder.parent, f"a game's runs may take {MOST_SHELF_BYTES // 10**6} MB at most")
    if record.game is not None:
        zero_engine.save(record.game, folder / _GAME)
    head = {
        "format": FORMAT,
        "version": VERSION,
        "facts": dict(record.facts),
        "answers": [answer is not None for answer in record.answers],
        "game": record.game is not None,
    }
    (folder / _HEAD).write_text(json.dumps(head) + "\n", encoding="utf-8")


def _trim(folders: list[Path], most_bytes: int, most: int) -> None:
    """Delete from the front until the rest keeps to both limits."""
    sizes = [_size(folder) for folder in folders]
    for position, folder in enumerate(folders):
        if len(folders) - position <= most and sum(sizes[position:]) <= most_bytes:
            return
        _delete(folder)
