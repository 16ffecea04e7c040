"""CSV that a spreadsheet opens without running any of it."""

from __future__ import annotations

import csv
import io
import unicodedata
from collections.abc import Iterable

_FORMULA_STARTS = ("=", "+", "-", "@")


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return repr(float(value) + 0.0).removesuffix(".0")
    if isinstance(value, int):
        return str(value)
    text = str(value)
    # Spreadsheets skip leading blanks and, in some locales, read the full-width signs as the plain ones.
    first = unicodedata.normalize("NFKC", text.lstrip()[:1])
    return f"'{text}" if first in _FORMULA_STARTS or text.startswith(("\t", "\r")) else text


def csv_text(rows: Iterable[Iterable[object]], *, delimiter: str = ",") -> str:
    """The rows as CSV. Numbers keep full precision and None is empty.

    Text that a spreadsheet would take for a formula gains a leading apostrophe, so pass numbers as numbers.
    """
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return stream.getvalue()
