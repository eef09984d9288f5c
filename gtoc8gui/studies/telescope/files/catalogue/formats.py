"""Tells the kinds of catalogue file apart by content, and finds the table in each."""

import gzip
import io
import re
import tarfile
import zlib
from dataclasses import replace
from pathlib import Path

from gtoc8gui.core.errors import InputError
from gtoc8gui.files.containers import GZIP_MARK
from gtoc8gui.files.text import MEGABYTE, check_size, decode, encoding_of, split_lines
from gtoc8gui.studies.telescope.files.catalogue import layout, listings, standard
from gtoc8gui.studies.telescope.files.catalogue.columns import has_position, with_whole_angles
from gtoc8gui.studies.telescope.files.catalogue.table import SourceTable
from gtoc8gui.studies.telescope.model.catalogue import MAX_SOURCES

MAX_BYTES = 16 * MEGABYTE
_XML = re.compile(r"\ufeff?\s*<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?VOTABLE)")


def is_gzipped_file(start: bytes) -> bool:
    """Whether these first bytes are of one compressed file, rather than of a tar archive."""
    try:
        block = zlib.decompressobj(16 + zlib.MAX_WBITS).decompress(start, tarfile.BLOCKSIZE)
        tarfile.TarInfo.frombuf(block, "utf-8", "replace")
    except zlib.error:
        return False
    except tarfile.HeaderError:
        return bool(block.strip(b"\0"))
    return False


def unpacked(content: bytes, path: Path | str) -> bytes:
    if not content.startswith(GZIP_MARK):
        return content
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
            content = stream.read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError("is a damaged gzip file", path) from None
    check_size(len(content), MAX_BYTES, path)
    return content


def table_in(content: bytes, path: Path | str, encoding: str | None) -> SourceTable:
    """Of several tables, the first with positions."""
    if content.startswith(b"SIMPLE  ="):
        tables = standard.fits_tables(content, path)
    elif _XML.match(content[:400].decode(encoding_of(content), "ignore")):
        tables = standard.votable_tables(_in_utf8(content, path, encoding), path)
    else:
        tables = [_text_table(decode(content, path, encoding), path)]
    tables = [with_whole_angles(each) for each in tables if each.columns and each.columns[0].cells]
    if not tables:
        raise InputError("holds no sources", path)
    first, *others = list(filter(has_position, tables)) or tables
    note = "The file holds several tables, and the first with positions was read."
    return replace(first, notes=(note,)) if others else first


def _in_utf8(xml: bytes, path: Path | str, encoding: str | None) -> bytes:
    """astropy's parser knows few of the encodings that XML may declare."""
    declared = re.match(rb"""<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", xml, re.I)
    text = decode(xml, path, encoding or (declared[1].decode() if declared else None))
    return re.sub(r"^\s*<\?xml[^>]*>", '<?xml version="1.0"?>', text).encode()


def _text_table(text: str, path: Path | str) -> SourceTable:
    lines = split_lines(text, path, MAX_SOURCES)
    if table := standard.text_table(text, lines, path) or listings.sched_table(lines, path):
        return table
    if "#---Details of Columns" in text and (table := listings.ruled_table(lines, path)):
        return table
    if listings.is_vla_list(lines) and (table := listings.sexagesimal_table(lines, path)):
        return table
    refusal = None
    if found := layout.find_layout(lines, path):
        try:
            return found.table(lines, path)
        except InputError as error:
            # Blanks may also stand inside names and angles.
            if found.delimiter != " " or "the limit" in error.cause:
                raise
            refusal = error
    if table := listings.ruled_table(lines, path) or listings.sexagesimal_table(lines, path):
        return table
    if not refusal and (found := layout.any_layout(lines)):
        return found.table(lines, path)
    cause = 'no columns "RA" and "Dec" are named, and no row holds two angles'
    raise refusal or InputError(cause, path, layout.first_line(lines))
