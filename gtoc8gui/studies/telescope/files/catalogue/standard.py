"""Astronomy's standard tables, read by astropy: VOTable, FITS, ECSV, MRT and IPAC.

astropy is slow to import, so that waits until a file is known to be one of them. It is handed
bytes or lines, never a name that it could take for an address.
"""

import contextlib
import io
import math
import re
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.parsers import expat

from gtoc8gui.core.errors import InputError
from gtoc8gui.files.text import MAX_LINE_LENGTH
from gtoc8gui.studies.telescope.files.catalogue.frames import (
    equatorial_frame,
    frame_named,
    frame_of_preamble,
)
from gtoc8gui.studies.telescope.files.catalogue.table import (
    SourceColumn,
    SourceTable,
    check_row_count,
)

# An IPAC table has bars in its header only.
_IPAC = re.compile(r"(?:[ \t]*\n|\\.*\n)*(?:\|.*\n){1,4}[^|\n]+(?:\n|$)")
_ITEM_BYTES = {
    "char": 1,
    "unicodeChar": 2,
    "short": 2,
    "int": 4,
    "float": 4,
    "long": 8,
    "double": 8,
}
_SKY_FRAMES = re.compile(r"icrs|fk[45].*|(?:super)?galactic|barycentric.*ecliptic")


@contextlib.contextmanager
def _reading(kind: str, path: Path | str) -> Iterator[None]:
    """Offline and quiet. astropy raises errors of every class on a damaged file."""
    from astropy.utils import data, iers

    try:
        with (
            warnings.catch_warnings(action="ignore"),
            data.conf.set_temp("allow_internet", False),
            iers.conf.set_temp("auto_download", False),
        ):
            yield
    except InputError:
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(f"cannot be read as {kind}: {cause}", path) from None


def text_table(text: str, lines: list[str], path: Path | str) -> SourceTable | None:
    """None if the text is not ECSV, MRT or IPAC."""
    if text.lstrip().startswith("# %ECSV"):
        kind = "ECSV"
    elif re.search(r"^Byte-by-byte Description", text, re.M | re.I):
        kind = "MRT"
    elif _IPAC.match(text):
        kind = "IPAC"
    else:
        return None
    lines = [line for line in lines if line.strip()]
    rulers = [index for index, line in enumerate(lines) if line.startswith("-" * 6)]
    rows = lines[rulers[-1] + 1 :] if kind == "MRT" and rulers else lines
    check_row_count(sum(line[0] not in "#\\|" for line in rows) - (kind == "ECSV"), path)
    with _reading(kind, path):
        from astropy.io import ascii

        table = ascii.read(lines, format=kind.lower(), guess=False)
        for name, column in list(table.columns.items()):
            if getattr(column, "dtype", "") == "float32" and column.ndim == 1:
                table[name] = column.astype(str).astype(float)  # the digits as they were written
        keywords = {key: each["value"] for key, each in table.meta.get("keywords", {}).items()}
        return _source_table(table, {**table.meta, **keywords} if keywords else table.meta, path)


def fits_tables(content: bytes, path: Path | str) -> list[SourceTable]:
    with _reading("FITS", path):
        from astropy.io import fits
        from astropy.table import Table

        tables = []
        with fits.open(io.BytesIO(content)) as parts:
            for part in parts:
                if not isinstance(part, fits.BinTableHDU | fits.TableHDU):
                    continue
                header = part.header
                check_row_count(header["NAXIS2"], path)
                if header["NAXIS1"] * header["NAXIS2"] > len(content):
                    raise InputError("is cut short", path)
                table = Table.read(part, unit_parse_strict="silent")
                for number, name in enumerate(part.columns.names, 1):
                    if name in table.colnames and hasattr(column := table[name], "meta"):
                        column.meta["ucd"] = header.get(f"TUCD{number}", "")
                        column.description = header.get(f"TCOMM{number}", column.description)
                tables.append(_source_table(table, {**parts[0].header, **header}, path))
        return tables


def votable_tables(content: bytes, path: Path | str) -> list[SourceTable]:
    _check_votable(content, path)
    with _reading("a VOTable", path):
        from astropy.io import votable

        document = votable.parse(io.BytesIO(content), verify="ignore")
        frames = {
            system.ID: frame_named(f"{system.system} {system.equinox or ''}")
            for system in document.iter_coosys()
        }
        distinct = set(frames.values())
        common = distinct.pop() if len(distinct) == 1 else ""
        tables = []
        for table in document.iter_tables():
            check_row_count(len(table.array), path)
            columns = [
                SourceColumn(
                    field.name,
                    _cells(table.array[name]),
                    str(field.unit or ""),
                    field.ucd or "",
                    field.description or "",
                    frames.get(field.ref, ""),
                )
                for field, name in zip(table.fields, table.array.dtype.names or (), strict=False)
                if table.array[name].ndim == 1
            ]
            tables.append(SourceTable(path, columns, frame=common, published=True))
        return tables


def _check_votable(content: bytes, path: Path | str) -> None:
    """astropy would fetch what a table points to, and set aside whatever room it claims."""
    parser, rows = expat.ParserCreate(), 0
    row_bytes, stream_start = 0.0, 0

    def check(tag: str, attributes: dict[str, str]) -> None:
        nonlocal rows, row_bytes, stream_start
        tag, line = tag.rpartition(":")[2], parser.CurrentLineNumber
        if tag == "TD":
            return
        if tag == "STREAM" and any(key.endswith("href") for key in attributes):
            cause = "points to data elsewhere, which is not fetched; save it with its rows inside"
            raise InputError(cause, path, line)
        rows = 0 if tag == "TABLE" else rows + (tag == "TR")
        claimed = re.findall(r"\d{1,18}", attributes.get("nrows", ""))
        check_row_count(max([rows, *map(int, claimed)]), path, line)
        size = attributes.get("arraysize", "") if tag == "FIELD" else ""
        items = math.prod(map(int, re.findall(r"\d{1,18}", size)))
        if "*" not in size and items > MAX_LINE_LENGTH:
            raise InputError(f"a cell is past the limit of {MAX_LINE_LENGTH:,} items", path, line)
        row_bytes, stream_start = 0 if tag == "TABLE" else row_bytes, parser.CurrentByteIndex
        if tag == "FIELD":
            item_bytes = _ITEM_BYTES.get(attributes.get("datatype", ""), 16)
            row_bytes += math.inf if "*" in size else items * item_bytes + 1  # with its null flag

    def check_stream(tag: str) -> None:
        """Binary rows of a fixed size can be counted without decoding them."""
        if tag.endswith("STREAM") and row_bytes:
            encoded = b"".join(content[stream_start : parser.CurrentByteIndex].split())
            check_row_count(int(len(encoded) * 3 / 4 / row_bytes), path, parser.CurrentLineNumber)

    parser.StartElementHandler, parser.EndElementHandler = check, check_stream
    try:
        parser.Parse(content, True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:
        cause = f"is not well-formed XML: {str(error).split(': line')[0]}"
        raise InputError(cause, path, parser.CurrentLineNumber) from None


def _cells(values: Any) -> list[str]:
    cells = (v.decode(errors="replace") if isinstance(v, bytes) else v for v in values.tolist())
    return ["" if cell is None or cell != cell else str(cell).strip() for cell in cells]


def _source_table(table: Any, keywords: Mapping[str, Any], path: Path | str) -> SourceTable:
    from astropy.coordinates import SkyCoord

    columns = []
    for name, column in table.columns.items():
        if isinstance(column, SkyCoord):
            columns += _coordinate_columns(name, column, path)
        elif hasattr(column, "dtype") and column.ndim == 1:
            ucd = str((column.info.meta or {}).get("ucd", ""))
            plain = SourceColumn(name, _cells(column.value), str(column.unit or ""), ucd)
            columns.append(replace(plain, description=str(column.info.description or "")))
    said = {str(key).lower(): value for key, value in keywords.items()}
    system = next((said[key] for key in ("radesys", "radecsys", "frame") if key in said), "")
    equinox = f"equinox {said.get('equinox', '')}"
    frame = frame_named(f"{system} {equinox}") if system else equatorial_frame(equinox)
    frame = frame or frame_of_preamble("\n".join(map(str, said.get("comments", ()))))
    return SourceTable(path, columns, frame=frame, published=True)


def _coordinate_columns(name: str, coordinates: Any, path: Path | str) -> list[SourceColumn]:
    if not _SKY_FRAMES.fullmatch(coordinates.frame.name):
        raise InputError(f"the frame {coordinates.frame.name!r} is not fixed on the sky", path)
    icrs = coordinates.icrs.represent_as("unitspherical")
    return [
        SourceColumn(f"{name}.{axis}", _cells(angle.deg), "deg", f"pos.eq.{axis}", "", "equatorial")
        for axis, angle in (("ra", icrs.lon), ("dec", icrs.lat))
    ]
