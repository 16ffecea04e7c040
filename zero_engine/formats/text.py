"""The one way from bytes on disk to text and numbers. Every reader starts here."""

from __future__ import annotations

import codecs
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from zero_engine.algebra import AlgebraError, parse_number
from zero_engine.errors import FileError, GameError
from zero_engine.formats import limits

PathLike = str | os.PathLike[str]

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
            size = os.fstat(stream.fileno()).st_size
            chunks: list[bytes] = []
            total = 0
            while max(size, total) <= limits.MAX_BYTES and (chunk := stream.read(max(size, 2**16))):
                chunks.append(chunk)
                total += len(chunk)
    except FileNotFoundError:
        raise FileError(path, "there is no such file") from None
    except (OSError, ValueError) as error:
        raise FileError(path, f"cannot be read: {os_cause(error)}") from None
    require_size(path, max(size, total))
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
            raise FileError(path, f"the file is {what}, not plain text")
    encoding = encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise FileError(path, f"the file is cut short or damaged: it is not valid {encoding.upper()}") from None
        text = _decode_legacy(data, error.start, path, notices)
    text = tidy(text)
    if "\0" in text:
        raise FileError(path, "the file holds binary data, not text")
    if not text or text.isspace():
        raise FileError(path, "the file is empty")
    return text


def _decode_legacy(data: bytes, first: int, path: Path, notices: list[str]) -> str:
    """Keep what is valid UTF-8, as in a file that two editors wrote to, and take other bytes as Windows-1252."""
    line = len(data[: first + 1].splitlines())
    mixed = not data.decode("utf-8", "ignore").isascii() and (
        data.startswith(codecs.BOM_UTF8) or not data[:first].isascii()
    )
    text = data.decode("utf-8", "surrogateescape") if mixed else data.decode("ascii", "surrogateescape")
    table = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}
    notices.append(
        f"{path.name} is not UTF-8 (line {line}), so it was read as Windows-1252. "
        "If a name looks wrong, save the file as UTF-8."
    )
    return text.translate(table)


def tidy(text: str) -> str:
    """Text without byte-order marks or end-of-file padding, and with ``\\n`` for every line end."""
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def read_text(path: Path, notices: list[str]) -> str:
    """The text of a file, however it was encoded."""
    return decode(read_bytes(path), path, notices)


def to_number(text: str) -> float:
    """A number as programs write it or as people type it, maybe infinite. Raises ValueError with the cause."""
    text = text.strip().strip("\"'")
    try:
        value = float(text) if "_" not in text else parse_number(text)
    except (ValueError, AlgebraError):
        try:
            value = parse_number(text)
        except AlgebraError as error:
            raise ValueError(error.cause if len(error.cause) < 200 else f"'{text[:30]}…' is not a number") from None
    if math.isnan(value):
        raise ValueError("must be a number, not NaN")
    return value


def to_count(value: float, limit: int) -> int:
    """A declared size as an integer. Raises ValueError with the cause."""
    if value > limit:
        raise ValueError(f"{value:,.0f} is above the limit of {limit:,}")
    if value < 0 or value != int(value):
        raise ValueError(f"must be a whole number of at least 0, not {value:g}")
    return int(value)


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
