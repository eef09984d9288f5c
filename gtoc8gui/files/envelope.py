"""What every mission file is: `gtoc8 KIND VERSION`, then an xz stream of a JSON line and bytes."""

import json
import lzma
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import ValidationError

from gtoc8gui.core.errors import InputError
from gtoc8gui.files.text import MEGABYTE, check_size

MISSION_NAME = "mission.gtoc8"
MAX_FILE_BYTES = 256 * MEGABYTE
"""Of any study's mission file. Each study has a limit of its own on what that unpacks to."""
MAX_VALUES = 1_500_000

_FIRST_LINE = re.compile(rb"gtoc8 ([a-z_]{1,32}) ([1-9]\d{0,8})\n")
# A dictionary long enough to notice that several spacecraft fly the same spiral.
_FILTERS = [{"id": lzma.FILTER_LZMA2, "preset": 1, "dict_size": 4 * MEGABYTE}]
_ARRAY_TYPES = ("<f8", "<f4", "<i8", "<i4", "<i2", "|i1", "|u1", "|b1")


def kind_of(start: bytes) -> str | None:
    """From a file's first bytes; None if it is no mission file."""
    match = _FIRST_LINE.match(start)
    return match[1].decode() if match else None


@dataclass(frozen=True)
class Envelope:
    kind: str
    version: int
    """The one that is written. All earlier ones are read too."""
    max_bytes: int = 32 * MEGABYTE

    def pack(self, record: Mapping[str, Any], attachment: bytes = b"") -> bytes:
        header = json.dumps(record, sort_keys=True, separators=(",", ":")).encode()
        payload = b"".join([header, b"\n", attachment])
        check_size(len(payload) + 1, self.max_bytes, "the mission, unpacked")
        _check_values(header, "the mission")
        first_line = f"gtoc8 {self.kind} {self.version}\n".encode()
        return first_line + lzma.compress(payload, filters=_FILTERS)

    def unpack(self, content: bytes, path: Path | str) -> tuple[int, Any, bytes]:
        """The file's version, its record and its attachment."""
        match = _FIRST_LINE.match(content)
        if not match or match[1].decode() != self.kind:
            raise InputError("is not a gtoc8 mission file, or its start is damaged", path)
        if (version := int(match[2])) > self.version:
            cause = f"was saved by a newer gtoc8 (format {version}; this one reads {self.version})"
            raise InputError(f"{cause}; update gtoc8 to open it", path)
        header, _, attachment = self._inflate(content[match.end() :], path).partition(b"\n")
        _check_values(header, path)
        with damage_reported(path):
            return version, json.loads(header), attachment

    def _inflate(self, stream: bytes, path: Path | str) -> bytes:
        unpacker = lzma.LZMADecompressor(lzma.FORMAT_XZ, memlimit=32 * MEGABYTE)
        try:
            payload = unpacker.decompress(stream, self.max_bytes)
        except lzma.LZMAError:
            raise InputError("the mission file is damaged: its checksum fails", path) from None
        if len(payload) == self.max_bytes:
            raise InputError(f"unpacks past the limit of {self.max_bytes // MEGABYTE} MB", path)
        if not unpacker.eof:
            raise InputError("the mission file is damaged: it is cut short", path)
        return payload


@contextmanager
def damage_reported(path: Path | str) -> Iterator[None]:
    """While a record is checked, a `ValueError` means that the file is damaged."""
    try:
        yield
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        cause = first_problem(error) if isinstance(error, ValidationError) else error
        raise InputError(f"the mission file is damaged: {cause}", path) from None


def first_problem(error: ValidationError) -> str:
    problem = error.errors()[0]
    return f"{'.'.join(map(str, problem['loc']))[:100]}: {problem['msg']}".lstrip(": ")


def _check_values(header: bytes, path: Path | str) -> None:
    if header.count(b",") > MAX_VALUES:
        raise InputError(f"its record has more than the limit of {MAX_VALUES:,} values", path)


def pack_arrays(arrays: Mapping[str, NDArray[Any]]) -> bytes:
    """An attachment: a JSON line of each array's name, type and shape, and then their bytes."""
    stored = {name: np.asarray(x, x.dtype.newbyteorder("<")) for name, x in arrays.items()}
    index = [[name, array.dtype.str, array.shape] for name, array in stored.items()]
    return b"".join([json.dumps(index).encode(), b"\n", *(x.tobytes() for x in stored.values())])


def unpack_arrays(attachment: bytes) -> dict[str, NDArray[Any]]:
    """The inverse of `pack_arrays`. Raises `ValueError` if the bytes are not what the line says."""
    line, _, data = attachment.partition(b"\n")
    arrays, start = {}, 0
    try:
        for name, kind, shape in json.loads(line[:MEGABYTE]):
            if kind not in _ARRAY_TYPES or min(shape, default=0) < 0:
                raise ValueError("an array has an unknown type or shape")
            arrays[name] = np.frombuffer(data, kind, math.prod(shape), start).reshape(shape).copy()
            start += arrays[name].nbytes
    except (TypeError, OverflowError):
        raise ValueError("the list of arrays is unreadable") from None
    if start != len(data):
        raise ValueError("the arrays have the wrong length")
    return arrays
