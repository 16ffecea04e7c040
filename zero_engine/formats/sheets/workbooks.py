"""Reading workbooks with python-calamine, within the size limits."""

from __future__ import annotations

import io
import json
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Any

from zero_engine.errors import FileError
from zero_engine.formats import limits
from zero_engine.formats.sheets import workbook_process
from zero_engine.formats.sheets.sheet import Sheet, some_of
from zero_engine.formats.sheets.workbook_marks import read_marks
from zero_engine.formats.sheets.workbook_view import visible_table
from zero_engine.formats.text import ForeignFileError, require_size

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_SECONDS = 300
_DAMAGED = "this is not a spreadsheet, or it is cut short or damaged: save it again as .xlsx, .ods or .csv"


def is_workbook(data: bytes) -> bool:
    """Whether the bytes begin as a workbook's do."""
    return data.startswith((_ZIP, _OLD_EXCEL))


def workbook_sheets(data: bytes, path: Path, notices: list[str]) -> list[Sheet]:
    """The visible sheets that hold something."""
    if data.startswith(_ZIP):
        _require_unpacked_size(data, path)
    sheets = _unpack(data, path)
    try:
        marks = read_marks(data)
    except ImportError:
        raise FileError(path, "reading an .xls workbook needs a package: pip install xlrd") from None
    except Exception:  # each parser has errors of its own
        raise ForeignFileError(path, _DAMAGED) from None
    tables = [visible_table(name, rows, marks[name], path) for name, is_visible, rows in sheets if is_visible]
    hidden = [f"'{name}'" for name, is_visible, rows in sheets if rows and not is_visible]
    if hidden:
        notices.append(f"Hidden sheets of {path.name} were left out: {some_of(hidden)}. Unhide one to have it read.")
    if not any(table.rows for table in tables):
        is_hiding = hidden or any(table.notices for table in tables)
        raise FileError(
            path, "all that the workbook holds is hidden: unhide it" if is_hiding else "the workbook is empty"
        )
    return [table for table in tables if table.rows]


def _require_unpacked_size(data: bytes, path: Path) -> None:
    """Unpacking checks each part against its declared size and checksum, so the declared sizes can be trusted."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            require_size(path, sum(part.file_size for part in archive.infolist()), "unpacked, the workbook is")
            is_whole = archive.testzip() is None
    except FileError:
        raise
    except Exception:  # zipfile passes on the errors of whichever codec a damaged part names
        is_whole = False
    if not is_whole:
        raise ForeignFileError(path, _DAMAGED)


def _unpack(data: bytes, path: Path) -> list[Any]:
    bounds = (limits.MAX_CELLS, limits.MAX_BYTES, limits.MAX_WORKBOOK_MEMORY)
    # -P keeps this package's modules from hiding others of the same name.
    command = [sys.executable, "-P", workbook_process.__file__, *map(str, bounds)]
    no_window = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    try:
        ended = subprocess.run(command, input=data, capture_output=True, timeout=_SECONDS, creationflags=no_window)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise FileError(path, f"the reader of workbooks failed ({error}): save the table as .csv") from None
    if ended.returncode == 0:
        return json.loads(ended.stdout)
    if ended.returncode == workbook_process.TOO_LARGE or re.search(
        rb"memory ?(alloc|error)|limit exceeded", ended.stderr.lower()
    ):
        raise FileError(
            path,
            f"the workbook unpacks to more than the limit of {limits.MAX_CELLS:,} cells, counted from A1, or of "
            f"{limits.MAX_BYTES // 2**20} MB of text: copy the table alone into a new workbook",
        )
    causes = {
        workbook_process.PROTECTED: "the workbook has a password: save a copy without one",
        workbook_process.NOT_INSTALLED: "reading a workbook needs a package: pip install python-calamine",
    }
    if ended.returncode in causes:
        raise FileError(path, causes[ended.returncode])
    raise ForeignFileError(path, _DAMAGED)
