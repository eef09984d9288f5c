"""A SPICE ephemeris (SPK) of a mission's spacecraft, written by NAIF's own toolkit."""

import tempfile
import textwrap
import threading
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from gtoc8gui.core.dates import DAY_S, J2000_MJD
from gtoc8gui.core.errors import InputError
from gtoc8gui.core.study import SampledFlight

_NAME = "mission.bsp"
_CODES_FROM = -808_000
"""Spacecraft n has this code less n, in a range that NAIF has given to no mission."""
_DEGREE = 5
_TOOLKIT = threading.Lock()  # it has one table of open files, and no lock of its own


def spk_contents(flights: Sequence[SampledFlight]) -> dict[str, bytes]:
    from spiceypy.utils.exceptions import SpiceyError

    with _TOOLKIT, tempfile.TemporaryDirectory() as folder:
        centres, path = [_centre_code(flight) for flight in flights], Path(folder) / _NAME
        try:
            _write(path, flights, centres)
        except SpiceyError as error:
            raise InputError(f"SPICE could not write the ephemeris: {error.long}") from None
        return {_NAME: path.read_bytes()}


def _centre_code(flight: SampledFlight) -> int:
    import spiceypy

    instead = "so no SPK file can be written; the csv format has the states"
    if flight.own_frame:
        raise InputError(f"SPICE does not know the axes of this mission's own system, {instead}")
    if not all(np.isfinite(states).all() for _, states in flight.segments):
        raise InputError("a flight has states that are not finite, so no SPK file can be written")
    with spiceypy.no_found_check():
        code, found = spiceypy.bodn2c(_printable(flight.centre) or "?")
    if not found:
        raise InputError(f"NAIF has no code for the centre {flight.centre!r}, {instead}")
    return int(code)


def _write(path: Path, flights: Sequence[SampledFlight], centres: Sequence[int]) -> None:
    import spiceypy

    handle = spiceypy.spkopn(str(path), "gtoc8", 0)
    try:
        spiceypy.dafac(handle, _comments(flights))
        for number, (flight, centre) in enumerate(zip(flights, centres, strict=True), 1):
            for part, (mjd, states) in enumerate(flight.segments, 1):
                seconds, rows = np.unique((mjd - J2000_MJD) * DAY_S, return_index=True)
                spiceypy.spkw13(
                    handle,
                    _CODES_FROM - number,
                    centre,
                    "J2000",
                    seconds[0],
                    seconds[-1],
                    f"Spacecraft {number}, part {part}",
                    min(_DEGREE, 2 * len(rows) - 1),
                    len(rows),
                    np.ascontiguousarray(states[rows, :6]),
                    seconds,
                )
    finally:
        spiceypy.dafcls(handle)


def _comments(flights: Sequence[SampledFlight]) -> list[str]:
    lines = ["Written by gtoc8. A segment runs from one jump in velocity to the next."]
    lines += dict.fromkeys(line for flight in flights for line in flight.comments)
    lines += (f"Spacecraft {n} has the code {_CODES_FROM - n}." for n in range(1, len(flights) + 1))
    return [part for line in lines for part in textwrap.wrap(_printable(line), 78)]


def _printable(text: str) -> str:
    """The toolkit takes nothing else."""
    return "".join(letter if " " <= letter <= "~" else "?" for letter in " ".join(text.split()))
