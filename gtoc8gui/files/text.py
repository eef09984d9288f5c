"""The one place where files are read and their text is decoded."""

import codecs
import stat
from pathlib import Path

from gtoc8gui.core.errors import InputError

MEGABYTE = 2**20
MAX_LINE_LENGTH = 10_000
LEGACY_ENCODING = "cp1252"

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def check_size(size: int, limit: int, path: Path | str) -> None:
    if size > limit:
        raise InputError(f"is larger than the limit of {limit // MEGABYTE} MB", path)


def read_start(path: Path, count: int, limit: int | None = None) -> bytes:
    """The first bytes of a plain file, which must be no larger than `limit` if that is given."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError("is not a plain file", path)
        if limit is not None:
            check_size(status.st_size, limit, path)
        with path.open("rb") as stream:
            return stream.read(count)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", path) from None


def read_bytes(path: Path, limit: int) -> bytes:
    return read_start(path, limit, limit)


def encoding_of(content: bytes) -> str:
    """By the byte-order mark, else by the zero bytes of UTF-16, else UTF-8 if it is that."""
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:400]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > len(start) / 4:
            return encoding
    try:
        if not content.isascii():
            content.decode("utf-8")
    except UnicodeDecodeError:
        return LEGACY_ENCODING
    return "utf-8"


def decode(content: bytes, path: Path | str, encoding: str | None = None) -> str:
    """Text whose lines all end in a newline character, but perhaps the last."""
    chosen = encoding or encoding_of(content)
    try:
        guessed = not encoding and chosen == LEGACY_ENCODING
        text = content.decode(chosen, "replace" if guessed else "strict")
    except LookupError:
        raise InputError(f"{chosen!r} is not the name of a text encoding", path) from None
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise InputError(f"is not {chosen} text, or is cut short", path, line) from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError("holds a zero byte, so is not text; save a spreadsheet as CSV", path, line)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip("\x1a")  # DOS editors end a file with Ctrl-Z


def split_lines(text: str, path: Path | str, max_rows: int) -> list[str]:
    """Refuses, before it spends memory, a text with far more lines than rows are allowed."""
    if text.count("\n") > 2 * max_rows + 1000:
        raise InputError(f"has more than the limit of {max_rows:,} rows", path)
    check_line_lengths(lines := text.split("\n"), path)
    return lines


def check_line_lengths(lines: list[str], path: Path | str, lines_before: int = 0) -> None:
    if len(longest := max(lines, key=len)) > MAX_LINE_LENGTH:
        cause = f"is longer than the limit of {MAX_LINE_LENGTH:,} characters"
        raise InputError(cause, path, lines_before + lines.index(longest) + 1)


def shown(value: object) -> str:
    """A piece of the input, made short and safe for a message."""
    text = repr(value)
    return text if len(text) <= 40 else f"{text[:36]}..."
