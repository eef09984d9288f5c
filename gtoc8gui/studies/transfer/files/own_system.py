"""A user's own system of bodies, from a table of constants and a table of elements."""

import csv
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from gtoc8gui.core.bodies import AU_KM, Body, BodySystem, PolynomialEphemeris
from gtoc8gui.core.errors import InputError
from gtoc8gui.files.text import MEGABYTE, decode, read_bytes, shown, split_lines

MOST_BODIES, MOST_COEFFICIENTS = 200, 8
_MOST_SIZE = 1e15
_AXES_KM = {"a_au": AU_KM, "a_km": 1.0}
_ELEMENTS = ("e", "i_deg", "node_deg", "argp_deg", "m_deg")


@dataclass(frozen=True)
class _TableRow:
    path: Path
    line: int
    cells: dict[str, str]
    decimal_comma: bool

    def refusal(self, cause: str) -> InputError:
        return InputError(cause, self.path, self.line)

    def name(self, column: str) -> str:
        if len(text := self.cells.get(column, "")) > 200:
            raise self.refusal(f"{column} is longer than 200 characters")
        return text.lower()

    def number(self, column: str, default: float | None = None) -> float:
        text = self.cells.get(column, "")
        if not text and default is not None:
            return default
        plain = text.replace("\u2212", "-")
        try:
            value = float(plain.replace(",", ".") if self.decimal_comma else plain)
        except ValueError:
            value = math.nan
        if not abs(value) <= _MOST_SIZE:
            raise self.refusal(f"{column} is {shown(text)}, but should be a number below 1e15")
        return value


def _read_table(path: Path, needed: tuple[str, ...], most_rows: int) -> list[_TableRow]:
    lines = split_lines(decode(read_bytes(path, MEGABYTE), path), path, most_rows)
    numbered = [
        (number, line)
        for number, line in enumerate(lines, 1)
        if line.strip(' \t,;"') and not re.match(r'\s*"?(#|sep=.\s*$)', line)
    ]
    if not numbered:
        raise InputError(f"is empty; it needs the columns {', '.join(needed)}", path)
    is_heading = re.compile(r'(^|[,;\t|])[\s"]*body[\s"]*($|[,;\t|])', re.IGNORECASE).search
    numbered = numbered[next((k for k, (_, x) in enumerate(numbered) if is_heading(x)), 0) :]
    delimiter = max(",;\t|", key=numbered[0][1].count)
    headings, *rows = (
        [cell.strip() for cell in next(csv.reader([x], delimiter=delimiter, skipinitialspace=True))]
        for _, x in numbered
    )
    headings = [heading.lower() for heading in headings]
    for column in (*needed, *filter(None, headings)):
        if headings.count(column) != 1:
            cause = f"needs one column {shown(column)}; its headings must include "
            raise InputError(cause + ", ".join(needed), path, numbered[0][0])
    table = []
    for (number, _), cells in zip(numbered[1:], rows, strict=True):
        if any(cells[len(headings) :]):
            raise InputError(f"has more cells than the {len(headings)} headings", path, number)
        row = _TableRow(path, number, dict(zip(headings, cells, strict=False)), delimiter != ",")
        if not row.name("body"):
            raise row.refusal("the body has no name")
        table.append(row)
    return table


def read_constants(path: Path) -> dict[str, tuple[Body, str]]:
    """By name: each body, with no ephemeris, and the name of its centre."""
    bodies: dict[str, tuple[Body, str]] = {}
    for row in _read_table(path, ("body", "centre", "mu_km3_s2", "radius_km"), MOST_BODIES):
        if (name := row.name("body")) in bodies:
            raise row.refusal(f"{shown(name)} is listed twice")
        if len(bodies) == MOST_BODIES:
            raise row.refusal(f"has more than the limit of {MOST_BODIES} bodies")
        centre = row.name("centre")
        radius_km = row.number("radius_km", None if centre else 0.0)
        sizes = row.number("mu_km3_s2"), radius_km, row.number("min_altitude_km", 0.0)
        try:
            bodies[name] = Body(name, *sizes), centre
        except InputError as error:
            raise row.refusal(error.cause) from None
    return bodies


def _read_elements(path: Path, names: set[str]) -> dict[str, list[tuple[float, ...]]]:
    """By body: the six polynomials, in the order and the units of `PolynomialEphemeris`."""
    found: dict[str, dict[str, tuple[float, ...]]] = {}
    for row in _read_table(path, ("body", "element", "c0"), 6 * MOST_BODIES):
        name, element = row.name("body"), row.name("element")
        if name not in names:
            raise row.refusal(f"{shown(name)} is not in the table of constants")
        if element not in (*_AXES_KM, *_ELEMENTS):
            known = ", ".join((*_AXES_KM, *_ELEMENTS))
            raise row.refusal(f"the element is {shown(element)}, but should be one of {known}")
        key, scale = ("a_au", _AXES_KM[element]) if element in _AXES_KM else (element, 1.0)
        if key in found.setdefault(name, {}):
            raise row.refusal(f"{name} has that element already")
        terms = [row.number(f"c{k}", 0.0 if k else None) for k in range(MOST_COEFFICIENTS)]
        if (key == "a_au" and terms[0] <= 0) or (key == "e" and not 0 <= terms[0] < 1):
            raise row.refusal(f"{element} is {terms[0]:g}, which gives no ellipse")
        while len(terms) > 1 and not terms[-1]:
            terms.pop()
        found[name][key] = tuple(scale * term for term in terms)
    keys = "a_au", *_ELEMENTS
    for name, elements in found.items():
        if missing := [key for key in keys if key not in elements]:
            raise InputError(f"{name} lacks {', '.join(missing)}", path)
    return {name: [elements[key] for key in keys] for name, elements in found.items()}


def read_system(constants: Path, elements: Path, epoch_mjd: float, origin: str) -> BodySystem:
    """The bodies that have elements, and the same centre as `origin`."""
    bodies = read_constants(constants)
    orbits = _read_elements(elements, set(bodies))
    if origin not in orbits:
        known = ", ".join(list(orbits)[:12]) or "no body"
        raise InputError(f"launch.from is {shown(origin)}, but this table has {known}", elements)
    centre_name = bodies[origin][1]
    if centre_name not in bodies or centre_name == origin or not bodies[centre_name][0].mu_km3_s2:
        raise InputError(f"the centre of {origin} needs a row of its own, with a mass", constants)
    centre = bodies[centre_name][0]
    members = (
        replace(body, ephemeris=polynomial_ephemeris(orbits[name], epoch_mjd, centre))
        for name, (body, about) in bodies.items()
        if about == centre_name and name in orbits
    )
    return BodySystem(centre, tuple(members))


def polynomial_ephemeris(
    elements: Sequence[tuple[float, ...]], epoch_mjd: float, centre: Body
) -> PolynomialEphemeris:
    axis_km, e, tilt, node, argument, mean = elements
    return PolynomialEphemeris(axis_km, e, tilt, node, argument, mean, epoch_mjd, centre.mu_km3_s2)
