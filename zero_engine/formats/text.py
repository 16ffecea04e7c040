"""The one way from bytes on disk to text and numbers. Every reader starts here."""

from __future__ import annotations

import codecs
import gzip
import io
import locale
import math
import os
import re
import unicodedata
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NoReturn

from zero_engine.algebra import AlgebraError, parse_number
from zero_engine.errors import FileError, GameError
from zero_engine.formats import limits

PathLike = str | os.PathLike[str]
Fail = Callable[[str], NoReturn]

_MARKS = (  # the mark of UTF-32 LE begins with that of UTF-16 LE, so it comes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or a spreadsheet",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF": "a PDF document",
    b"{\\rtf": "rich text",
}
# Western words seldom have three accented letters in a row; Cyrillic, Greek and East Asian ones have nothing else.
_NOT_WESTERN = re.compile(rb"[\x81-\x90\x98-\x9f\xa1-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|[\x81-\x9f]\\(?![\\\x22nrtu])")
_COMMENT_LINE = re.compile(rb"^[ \t]*+(?:[#*\\]|//)[^\r\n]*", re.MULTILINE)
_FENCE = re.compile(r"^[ \t]*+```\w*", re.MULTILINE)


class ForeignFileError(FileError):
    """The file is of another kind altogether than the reader takes."""


def os_cause(error: OSError | ValueError) -> str:
    """Why the system refused a file, as part of a sentence."""
    text = getattr(error, "strerror", None) or str(error)
    return text[:1].lower() + text[1:]


def read_bytes(path: Path) -> bytes:
    """The content of a file or pipe that is within the size limit."""
    try:
        if path.is_dir():
            raise FileError(path, "is a folder, not a file")
        with path.open("rb") as stream:
            return _read_within_limit(stream, os.fstat(stream.fileno()).st_size, path)
    except FileNotFoundError:
        raise FileError(path, "there is no such file") from None
    except (OSError, ValueError) as error:
        raise FileError(path, f"cannot be read: {os_cause(error)}") from None


def unzipped(data: bytes, path: Path) -> bytes:
    """The content of a gzip file, within the size limit. Other data is returned as it is."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        with gzip.open(io.BytesIO(data)) as stream:
            return _read_within_limit(stream, 0, path)
    except (OSError, EOFError, zlib.error):
        raise FileError(path, "the compressed file is cut short or damaged") from None


def _read_within_limit(stream: io.BufferedIOBase, size: int, path: Path) -> bytes:
    """`size` is the length as far as it is known beforehand. A pipe has none."""
    require_size(path, size)
    chunks, total = [], 0
    while chunk := stream.read(max(size, 2**16)):
        total += len(chunk)
        require_size(path, total)
        chunks.append(chunk)
    return b"".join(chunks)


def require_size(path: Path, size: int, what: str = "the file is") -> None:
    """Refuse more bytes than the limit."""
    if size > limits.MAX_BYTES:
        raise FileError(path, f"{what} larger than the limit of {limits.MAX_BYTES // 2**20} MB")


def encoding_of(data: bytes) -> str:
    """The Unicode encoding that a byte-order mark, or the zero bytes of ASCII characters, give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    zeros = tuple(byte == 0 for byte in data[:4])
    unmarked = {
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
    }
    return next((encoding for pattern, encoding in unmarked.items() if pattern == zeros), "utf-8")


def decode(data: bytes, path: Path, notices: list[str]) -> str:
    """The text of a file, with ``\\n`` for every line end."""
    for signature, what in _NOT_TEXT.items():
        if data.startswith(signature):
            raise ForeignFileError(path, f"the file is {what}, not plain text")
    encoding = encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise FileError(path, f"the file is cut short or damaged: it is not valid {encoding.upper()}") from None
        text = _decode_legacy(data, error.start, path, notices)
    text = tidy(text)
    if "\0" in text:
        raise ForeignFileError(path, "the file holds binary data, not text")
    if not text or text.isspace():
        raise FileError(path, "the file is empty")
    return text


def _decode_legacy(data: bytes, first: int, path: Path, notices: list[str]) -> str:
    """Text that is not UTF-8 does not name its code page. Take the likely one and say so, or else refuse."""
    where = f"line {len(data[: first + 1].splitlines())}"
    escaped = data.decode("utf-8", "surrogateescape")
    valid = data.decode("utf-8", "ignore")
    # Mostly UTF-8 means that a second editor added a letter or two.
    mixed = len(valid) - len(data.decode("ascii", "ignore")) >= len(escaped) - len(valid)
    own = codecs.lookup(locale.getencoding()).name
    text = None
    if not mixed and own not in ("utf-8", "ascii", "cp1252"):
        with suppress(UnicodeDecodeError):
            text, name = data.decode(own), f"{own}, this computer's code page"
    if text is None:
        if not mixed and _NOT_WESTERN.search(_COMMENT_LINE.sub(b"", data)):
            cause = "the text is not UTF-8, and the file does not tell which code page it has: save it as UTF-8"
            raise FileError(path, cause, where)
        table = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}
        text, name = (escaped if mixed else data.decode("ascii", "surrogateescape")).translate(table), "Windows-1252"
    notices.append(
        f"{path.name} is not UTF-8 ({where}), so it was read as {name}. If a name looks wrong, save as UTF-8."
    )
    return text


def tidy(text: str) -> str:
    """Text without a byte-order mark, end-of-file padding or a Markdown fence, and with ``\\n`` for every line end."""
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return _FENCE.sub("", text) if text[:100].lstrip().startswith("```") else text


def read_text(path: Path, notices: list[str]) -> str:
    """The text of a file, however it was encoded."""
    return decode(read_bytes(path), path, notices)


def _refuse(cause: str) -> NoReturn:
    raise ValueError(cause)


def to_number(text: str, fail: Fail = _refuse) -> float:
    """A number as programs write it or as people type it, maybe infinite. Otherwise `fail` is given the cause."""
    text = text.strip().strip("\"'")
    cause = "must be a number, not NaN"
    try:
        value = float(text) if "_" not in text else parse_number(text)
    except (ValueError, AlgebraError):
        try:
            value = parse_number(text)
        except AlgebraError as error:
            value = math.nan
            cause = error.cause if len(error.cause) < 200 else f"'{text[:30]}…' is not a number"
    return fail(cause) if math.isnan(value) else value


def to_count(value: float, limit: int, fail: Fail) -> int:
    """A declared size as an integer. Otherwise `fail` is given the cause."""
    if value > limit:
        fail(f"{value:,.0f} is above the limit of {limit:,}")
    if value < 0 or value != int(value):
        fail(f"must be a whole number of at least 0, not {value:g}")
    return int(value)


def name_key(name: str) -> str:
    """A name without its case and the coding of its accents, which people and many file systems overlook."""
    return unicodedata.normalize("NFC", name).casefold()


def tell(notice: Callable[[str], None] | None, notices: Iterable[str]) -> None:
    """Pass each notice on, if the caller listens."""
    if notice is not None:
        for text in notices:
            notice(text)


def number_text(value: float) -> str:
    """The shortest text that reads back as the same finite number, in Python and in C++."""
    return repr(float(value) + 0.0).removesuffix(".0")


@contextmanager
def blaming(path: Path, where: str = "") -> Iterator[None]:
    """Report an invalid game as a fault of the file that it came from."""
    try:
        yield
    except GameError as error:
        raise FileError(path, error.cause, ", ".join(part for part in (where, error.where) if part)) from None


def read_head(path: Path) -> str:
    """The start of a file as text, to tell its kind by. Empty if it cannot be read."""
    with suppress(OSError), path.open("rb") as stream:
        head = stream.read(2**16)
        return tidy(head.decode(encoding_of(head), "ignore"))
    return ""
