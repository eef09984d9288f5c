"""Checking that a PLY file holds what its header lists. Otherwise VTK's reader may crash."""

import re
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from gtoc8gui.core.errors import InputError
from gtoc8gui.files.text import shown
from gtoc8gui.studies.mapping.files.shapes.soup import check_facet_count

_HEADER = re.compile(rb"(.{0,65536}?)^end_header\r?\n", re.S | re.M)
_FORMAT = re.compile(r"format (ascii|binary_little_endian|binary_big_endian) 1\.0")
_NOT_A_NUMBER = re.compile(rb"(?<!\S)(?![-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?!\S))\S")
_BYTES = {"char": 1, "uchar": 1, "short": 2, "ushort": 2, "int": 4, "uint": 4, "float": 4}
_BYTES |= {"double": 8, "float32": 4, "float64": 8}
_BYTES |= {f"{sign}int{8 * size}": size for sign in ("", "u") for size in (1, 2, 4)}
_CORNERS = ("vertex_indices", "vertex_index")
_CUT_SHORT = "is cut short or damaged: it holds less than its PLY header lists"


class _Property(NamedTuple):
    size: int
    count_size: int
    """0 unless it is a list."""
    names_vertices: bool = False


class _Element(NamedTuple):
    rows: int
    properties: dict[str, _Property]


def check_ply(content: bytes, path: Path) -> None:
    if not (header := _HEADER.match(content)):
        raise InputError("its PLY header has no end", path)
    lines = header[1].decode("latin-1").rstrip().split("\n")
    layout, elements = _parsed_header(lines, path)
    if layout == "ascii":
        _check_text(content[header.end() :], elements, len(lines) + 2, path)
    else:
        _check_binary(content, header.end(), elements, "big" if "big" in layout else "little", path)


def _parsed_header(lines: list[str], path: Path) -> tuple[str, dict[str, _Element]]:
    layout, elements, properties = "", dict[str, _Element](), dict[str, _Property]()
    for number, line in enumerate(lines[1:], 2):
        match line.split():
            case ["comment" | "obj_info", *_]:
                pass
            case ["format", name, _] if _FORMAT.match(line):
                layout = name
            case ["element", name, rows] if (
                re.fullmatch(r"\d{1,15}", rows) and name not in elements
            ):
                elements[name] = _Element(int(rows), properties := {})
            case ["property", "list", count, kind, name] if elements and {count, kind} <= set(
                _BYTES
            ):
                properties[name] = _Property(_BYTES[kind], _BYTES[count], name in _CORNERS)
            case ["property", kind, name] if elements and kind in _BYTES:
                properties[name] = _Property(_BYTES[kind], 0)
            case _:
                raise InputError(f"{shown(line)} is no line of a PLY header", path, number)
    vertex, face = (elements.get(name, _Element(0, {})) for name in ("vertex", "face"))
    check_facet_count(face.rows, path)
    corners = any(each.names_vertices for each in face.properties.values())
    if not (
        layout and vertex.rows and face.rows and corners and set("xyz") <= set(vertex.properties)
    ):
        cause = "its PLY header needs a format, vertices with x, y and z, and faces that list them"
        raise InputError(cause, path)
    return layout, elements


def _wrong_facet(vertices: int, path: Path, line: int | None = None) -> InputError:
    return InputError(f"a facet must name three or more of its {vertices:,} vertices", path, line)


def _check_text(body: bytes, elements: dict[str, _Element], first_line: int, path: Path) -> None:
    if stray := _NOT_A_NUMBER.search(body):
        line = first_line + body.count(b"\n", 0, stray.start())
        raise InputError("should hold only numbers with decimal points", path, line)
    lines, start, vertices = body.rstrip().split(b"\n"), 0, elements["vertex"].rows
    if len(lines) < sum(element.rows for element in elements.values()):
        raise InputError(_CUT_SHORT, path)
    for rows, properties in elements.values():
        for line, text in enumerate(lines[start : start + rows], first_line + start):
            words, used = text.split(), 0
            for _, listed, names_vertices in properties.values():
                count = _whole(b"".join(words[used : used + 1])) if listed else 0
                items, used = words[used + 1 : used + 1 + count], used + 1 + count
                if names_vertices and (len(items) < 3 or max(map(_whole, items)) >= vertices):
                    raise _wrong_facet(vertices, path, line)
            if used != len(words):
                raise InputError("does not hold what the PLY header lists", path, line)
        start += rows


def _whole(word: bytes) -> int:
    """Too large for any count or index, unless it is one."""
    return int(word) if word.isdigit() and len(word) < 10 else 2**40


def _check_binary(
    content: bytes,
    place: int,
    elements: dict[str, _Element],
    order: Literal["big", "little"],
    path: Path,
) -> None:
    corners, corner_size, vertices = bytearray(), 1, elements["vertex"].rows
    for rows, properties in elements.values():
        if not any(each.count_size for each in properties.values()):
            place, rows = place + rows * sum(each.size for each in properties.values()), 0
        for _ in range(rows):
            for size, count_size, names_vertices in properties.values():
                count = (
                    int.from_bytes(content[place : place + count_size], order) if count_size else 1
                )
                first, place = place + count_size, place + count_size + size * count
                if place > len(content):
                    raise InputError(_CUT_SHORT, path)
                if names_vertices and count < 3:
                    raise _wrong_facet(vertices, path)
                if names_vertices:
                    corners += content[first:place]
                    corner_size = size
    if place > len(content):
        raise InputError(_CUT_SHORT, path)
    if np.frombuffer(corners, np.dtype(f"u{corner_size}").newbyteorder(order)).max() >= vertices:
        raise _wrong_facet(vertices, path)
