"""From a path to a catalogue. The layout is told by the content, never by the file's name."""

import functools
import gzip
import io
import threading
import zlib
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from gtoc8gui.core.errors import InputError
from gtoc8gui.files.containers import GZIP_MARK, is_archive
from gtoc8gui.files.places import typed_path
from gtoc8gui.files.text import (
    LEGACY_ENCODING,
    MAX_LINE_LENGTH,
    MEGABYTE,
    check_line_lengths,
    check_size,
    decode,
    encoding_of,
    read_start,
)
from gtoc8gui.studies.transfer.files.small_bodies.collecting import RowCollector
from gtoc8gui.studies.transfer.files.small_bodies.delimited import delimited_layout
from gtoc8gui.studies.transfer.files.small_bodies.fixed_width import (
    NumberedLines,
    fixed_width_layout,
)
from gtoc8gui.studies.transfer.model.small_bodies.catalogue import SmallBodyCatalogue
from gtoc8gui.studies.transfer.model.small_bodies.practice import practice_catalogue
from gtoc8gui.studies.transfer.model.small_bodies.settings import PRACTICE

MOST_BYTES, MOST_LINES = 1024 * MEGABYTE, 3_000_000
_BLOCK_CHARACTERS, _START_BYTES, _START_LINES = MEGABYTE, 512, 200
_READING = threading.Lock()


def catalogue_at(source: str) -> SmallBodyCatalogue:
    """`source` is a path or `PRACTICE`. The last file is kept for as long as it does not change."""
    if source == PRACTICE:
        return practice_catalogue()
    path = typed_path(source)
    read_start(path, 0, MOST_BYTES)
    status = path.stat()
    with _READING:  # two threads would each read it
        return _kept(path.absolute(), status.st_size, status.st_mtime_ns)


@functools.lru_cache(maxsize=1)
def _kept(path: Path, size: int, changed_ns: int) -> SmallBodyCatalogue:
    return read_small_bodies(path)


def read_small_bodies(path: Path) -> SmallBodyCatalogue:
    rows = RowCollector(path)
    blocks = _blocks(path, rows)
    first = next(blocks, [])
    start = [line for _, line in first[:_START_LINES]]
    if not any(map(str.strip, start)):
        raise InputError("is empty", path)
    read = fixed_width_layout(start) or delimited_layout(start, path)
    read(chain([first], blocks), rows)
    return rows.catalogue()


def _blocks(path: Path, rows: RowCollector) -> Iterator[NumberedLines]:
    packed = read_start(path, len(GZIP_MARK), MOST_BYTES) == GZIP_MARK
    count = size = 0
    try:
        with gzip.open(path) if packed else path.open("rb") as stream:
            if is_archive(start := stream.read(_START_BYTES)):
                raise InputError("is an archive or a workbook; unpack it, or save it as CSV", path)
            stream.seek(0)
            # Latin-1 keeps the bytes, so that each block can be tried as UTF-8.
            wide = (encoding := encoding_of(start)).startswith(("utf-16", "utf-32"))
            text = io.TextIOWrapper(stream, encoding if wide else "latin-1")
            while block := text.read(_BLOCK_CHARACTERS) + text.readline(MAX_LINE_LENGTH + 1):
                check_size(size := size + len(block), MOST_BYTES, f"{path}, unpacked")
                content = block.encode("utf-8" if wide else "latin-1")
                rows.code_page_guessed |= encoding_of(content) == LEGACY_ENCODING
                lines = _lines_of(content, path, count)
                if count + len(lines) > MOST_LINES:
                    raise InputError(f"has more than the limit of {MOST_LINES:,} lines", path)
                yield list(enumerate(lines, count + 1))
                count += len(lines)
    except (OSError, EOFError, zlib.error, UnicodeError) as error:
        cause = f"is damaged or cut short from about here ({str(error)[:80]})"
        raise InputError(cause, path, count + 1) from None


def _lines_of(content: bytes, path: Path, lines_before: int) -> list[str]:
    try:
        lines = decode(content, path).removesuffix("\n").split("\n")
    except InputError as error:
        raise InputError(error.cause, path, lines_before + (error.line or 1)) from None
    check_line_lengths(lines, path, lines_before)
    return lines
