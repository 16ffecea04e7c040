"""Which files a batch solves, and what their results are called."""

from __future__ import annotations

import hashlib
import os
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from zero_engine.formats import find_games
from zero_engine.formats.text import name_key
from zero_engine.studies.inputs import DataFile

RESULT_SUFFIX = ".result.json"
SUMMARY = "summary.csv"
_LONGEST_NAME = 150  # bytes, which leaves room for the suffixes within the usual limit of 255


def batch_files(
    files: Iterable[str | Path], out: str | Path | None = None, *, data: Iterable[DataFile] = ()
) -> list[Path]:
    """The files that get a row: each once, folders as the games in them, and no `data` or batch's output."""
    if isinstance(files, str | Path):
        files = [files]
    folder = None if out is None else _real(Path(out))
    tables = {_real(Path(entry[1] if isinstance(entry, tuple) else entry)) for entry in data}
    distinct: dict[Path, Path] = {}
    for given in map(Path, files):
        for file in find_games(given) if os.path.isdir(given) else [given]:
            real = _real(file)
            is_output = real.parent == folder and (real.name == SUMMARY or real.name.endswith(RESULT_SUFFIX))
            if not is_output and real not in tables:
                distinct.setdefault(real, file)
    return list(distinct.values())


def result_names(files: list[Path]) -> list[str]:
    """A name for each file, distinct also on a disk that ignores case, and whatever the order of the files.

    It is the file's stem. Stems that collide gain their folder's name, and then a digest of the path.
    """
    names = [_short(file.stem) for file in files]
    for rename in (_with_folder, _with_digest):
        counts = Counter(map(name_key, names))
        names = [name if counts[name_key(name)] == 1 else rename(file) for name, file in zip(names, files, strict=True)]
    return names


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _short(name: str) -> str:
    return name.encode(errors="replace")[:_LONGEST_NAME].decode(errors="ignore")


def _with_folder(file: Path) -> str:
    return _short(f"{Path(os.path.abspath(file)).parent.name}-{file.stem}")


def _with_digest(file: Path) -> str:
    return f"{_short(file.stem)}-{hashlib.sha256(os.fsencode(_real(file))).hexdigest()[:8]}"
