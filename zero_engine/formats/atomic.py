"""Write files so that a failure leaves the old ones whole."""

from __future__ import annotations

import os
import shutil
import stat
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from zero_engine.errors import FileError
from zero_engine.formats.text import PathLike, os_cause


def write_atomically(path: PathLike, data: str | bytes) -> None:
    """Replace a file in one step. Text is written as UTF-8, with its line ends as they are. Raises FileError."""
    write_together({Path(path): data})


def write_together(files: Mapping[Path, str | bytes]) -> None:
    """Replace several files in the order given, or none of them.

    All content is on disk before the first file is replaced, and a failure after that puts the old files back.
    """
    staged: dict[Path, tuple[Path, Path]] = {}
    backups: dict[Path, Path] = {}
    replaced: list[Path] = []
    path = Path()
    try:
        for path, data in files.items():
            target = _target(path)
            staged[path] = target, _beside(target, "new")
            _stage(*staged[path], data)
            if len(files) > 1 and target.exists():
                backups[target] = _beside(target, "old")
                _keep(target, backups[target])
        for path in files:
            target, temporary = staged[path]
            replaced.append(target)
            os.replace(temporary, target)
    except BaseException as error:
        stranded = _restore(replaced, backups) if len(files) > 1 else ""
        if isinstance(error, OSError | ValueError):
            raise FileError(path, f"cannot be written: {os_cause(error)}{stranded}") from None
        raise
    finally:
        for leftover in (*(temporary for _, temporary in staged.values()), *backups.values()):
            with suppress(OSError, ValueError):
                leftover.unlink()


def _target(path: Path) -> Path:
    """The file to replace. A link stays a link, and a device is never replaced."""
    if path.exists():
        if not path.is_file():
            raise FileError(path, "cannot be written: it is a folder" if path.is_dir() else "is not an ordinary file")
        if not os.access(path, os.W_OK):
            raise FileError(path, "cannot be written: the file is read-only")
    target = Path(os.path.realpath(path))
    if not target.parent.is_dir():
        raise FileError(path, f"cannot be written: there is no folder {path.parent}")
    return target


def _beside(target: Path, role: str) -> Path:
    return target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.{role}")


def _stage(target: Path, temporary: Path, data: str | bytes) -> None:
    with temporary.open("xb") as stream:
        if target.exists():
            with suppress(OSError):  # some file systems have no permissions
                temporary.chmod(stat.S_IMODE(target.stat().st_mode))
        stream.write(data.encode("utf-8", "backslashreplace") if isinstance(data, str) else data)
        stream.flush()
        os.fsync(stream.fileno())


def _keep(target: Path, backup: Path) -> None:
    try:
        os.link(target, backup)
    except OSError:
        shutil.copy2(target, backup)


def _restore(replaced: list[Path], backups: dict[Path, Path]) -> str:
    """Undo the replacements. A backup that cannot be moved back is kept, and the returned text names it."""
    stranded = ""
    for target in replaced:
        try:
            if target in backups:
                os.replace(backups[target], target)
            else:
                target.unlink(missing_ok=True)
        except OSError:
            if target in backups and not (target.exists() and target.samefile(backups[target])):
                stranded += f". The old {target.name} is kept as {backups.pop(target).name}"
    return stranded
