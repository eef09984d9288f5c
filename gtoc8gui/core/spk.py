"""States from a SPICE ephemeris (SPK) file. jplephem reads it, and a kernel sums its series."""

import functools
import math
import struct
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from gtoc8gui.astro.chebyshev import chebyshev_states
from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.astro.sky import ECLIPTIC_TO_EQUATORIAL
from gtoc8gui.core.dates import DAY_S, J2000_MJD, date_text
from gtoc8gui.core.errors import InputError
from gtoc8gui.core.frames import rotate

_COMPONENTS_BY_TYPE = {2: 3, 3: 6}
_ICRF_FRAMES = (1, 14, 15)  # J2000, DE-200 and DE-202
_ECLIPTIC_FRAME = 17
# The frames of older files (B1950, FK4, DE-118 and their kin) differ only in their equinox.
_B1950_EQUINOX_ARCSEC = {
    2: 0.0,
    3: 0.525,
    4: 0.53155,
    5: 0.4107,
    6: 0.1359,
    7: 0.4775,
    8: 0.588,
    9: 0.5529,
    10: 0.5316,
    11: 0.5754,
    12: 0.5247,
}
_B1950_MJD = 33_281.92345905
_MOST_LISTED = 12


def _to_ecliptic(frame: int) -> Array | None:
    """The rotation from one of SPICE's numbered frames, if it is one that we know."""
    if frame == _ECLIPTIC_FRAME:
        return np.eye(3)
    if frame in _ICRF_FRAMES:
        return ECLIPTIC_TO_EQUATORIAL.T
    if frame not in _B1950_EQUINOX_ARCSEC:
        return None
    import erfa

    equinox_rad = math.radians(_B1950_EQUINOX_ARCSEC[frame] / 3600)
    from_icrf = erfa.rz(equinox_rad, erfa.pmat76(erfa.DJM0, _B1950_MJD))
    return ECLIPTIC_TO_EQUATORIAL.T @ from_icrf.T


def _label(code: int) -> str:
    from jplephem.names import target_names

    return f"{target_names[code].title()} ({code})" if code in target_names else f"body {code}"


class _SpkSegment:
    """One body about another over a span of dates. `refusal` says why it is unusable, if it is."""

    def __init__(self, source: Any) -> None:
        self.centre: int = source.center
        self.first_mjd: float = J2000_MJD + source.start_second / DAY_S
        self.last_mjd: float = J2000_MJD + source.end_second / DAY_S
        self.refusal = ""
        rotation = _to_ecliptic(source.frame)
        if source.data_type not in _COMPONENTS_BY_TYPE:
            self.refusal = f"of type {source.data_type}; only types 2 and 3 (Chebyshev) are read"
        elif rotation is None:
            self.refusal = f"in frame {source.frame}; use J2000, ECLIPJ2000 or B1950"
        else:
            self._rotation = rotation
            words = source.daf.map_array(source.start_i, source.end_i)
            self._start_s, self._piece_s, size, count = map(float, words[-4:])
            self._records = words[:-4].reshape(int(count), int(size))
            self._components = _COMPONENTS_BY_TYPE[source.data_type]
            end_s = self._start_s + count * self._piece_s
            # A second of slack allows for the writer's rounding.
            covered = self._start_s - 1 <= source.start_second <= source.end_second <= end_s + 1
            whole = count > 0 and size > 2 and (size - 2) % self._components == 0
            if not (covered and whole and 0 < self._piece_s < math.inf):
                raise ValueError("a segment disagrees with its summary")

    def states(self, mjd: Array) -> Array:
        seconds = (mjd - J2000_MJD) * DAY_S
        pieces = ((seconds - self._start_s) / self._piece_s).astype(np.int64)
        pieces = np.minimum(np.maximum(pieces, 0), len(self._records) - 1)
        first = pieces.min()
        # Only a foreign byte order makes a copy, and only of the records in use.
        records = np.asarray(self._records[first : pieces.max() + 1], float)
        states = chebyshev_states(records, self._components, pieces - first, seconds)
        return rotate(self._rotation, states)


def _read_segments(file: BinaryIO, path: Path) -> dict[int, list[_SpkSegment]]:
    """By body, with the file's last segment first, since that one wins where they overlap."""
    from jplephem.daf import DAF
    from jplephem.spk import SPK

    head = file.read(16)
    if head.startswith((b"DAFETF", b"NAIF DAF")):
        raise InputError("this is SPICE's transfer format; convert it with NAIF's tobin", path)
    summary_sizes = struct.pack("<2i", 2, 6), struct.pack(">2i", 2, 6)
    if head[:8] not in (b"DAF/SPK ", b"NAIF/DAF") or head[8:] not in summary_sizes:
        raise InputError("this is not a SPICE ephemeris (a binary SPK file, usually .bsp)", path)
    segments: dict[int, list[_SpkSegment]] = {}
    try:
        daf, seen = DAF(file), set()
        for number, _, _ in daf.summary_records():
            if number in seen:
                raise ValueError("the summaries form a loop")
            seen.add(number)
        for source in reversed(SPK(daf).segments):
            segments.setdefault(source.target, []).append(_SpkSegment(source))
    except (ValueError, TypeError, OverflowError, OSError, struct.error) as error:
        cause = f"this SPK file is damaged or cut short ({error}); fetch it again"
        raise InputError(cause, path) from error
    return segments


class SpkFile:
    """A file mapped into memory. Nothing changes after it is opened, so threads may share it."""

    def __init__(self, path: Path) -> None:
        self._path = path
        with path.open("rb") as file:
            self._segments = _read_segments(file, path)
        centres = {each.centre for group in self._segments.values() for each in group}
        self.codes = frozenset(centres | set(self._segments))

    def states(self, target: int, centre: int, mjd: Array) -> Array:
        """Of one NAIF code about another, in the J2000 ecliptic."""
        for code in (target, centre):
            if code not in self.codes:
                held = [_label(each) for each in sorted(self.codes)[:_MOST_LISTED]]
                listed = ", ".join(held + ["..."] * (len(self.codes) > _MOST_LISTED)) or "nothing"
                raise InputError(f"it has no {_label(code)}; it holds {listed}", self._path)
        states, roots = self._chain(target, mjd, ())
        centre_states, centre_roots = self._chain(centre, mjd, ())
        if (apart := np.flatnonzero(roots != centre_roots)).size:
            ends, date = (roots[apart[0]], centre_roots[apart[0]]), mjd[apart[0]]
            causes = [self._why_chain_ends(int(code), date) for code in ends]
            unlinked = f"no segments link {_label(target)} to {_label(centre)}"
            raise InputError(causes[0] or causes[1] or unlinked, self._path)
        states -= centre_states
        if not np.isfinite(states).all():
            raise InputError("this SPK file is damaged; fetch it again", self._path)
        return states

    def _chain(self, code: int, mjd: Array, below: tuple[int, ...]) -> tuple[Array, Indices]:
        """States about the farthest centre that segments lead to on each date, and its code."""
        if code in below:
            raise InputError(f"its segments make {_label(code)} orbit itself", self._path)
        states, roots = np.zeros((len(mjd), 6)), np.full(len(mjd), code)
        waiting = np.ones(len(mjd), bool)
        for segment in self._segments.get(code, ()):
            inside = waiting & (mjd >= segment.first_mjd) & (mjd <= segment.last_mjd)
            waiting &= ~inside
            if inside.any() and not segment.refusal:
                rows = slice(None) if inside.all() else inside
                above, roots[rows] = self._chain(segment.centre, mjd[rows], (*below, code))
                states[rows] = above + segment.states(mjd[rows])
        return states, roots

    def _why_chain_ends(self, code: int, mjd: float) -> str:
        if not (segments := self._segments.get(code)):
            return ""
        for segment in segments:
            if segment.first_mjd <= mjd <= segment.last_mjd:
                return f"the segment of {_label(code)} is {segment.refusal}"
        first, last = min(x.first_mjd for x in segments), max(x.last_mjd for x in segments)
        gaps = ", with a gap there" if first < mjd < last else ""
        return (
            f"it has no state of {_label(code)} on {date_text(mjd)}; "
            f"that body runs from {date_text(first)} to {date_text(last)}{gaps}"
        )


@functools.lru_cache(maxsize=8)
def _opened(path: Path, version: tuple[int, int]) -> SpkFile:
    return SpkFile(path)


def open_spk(path: Path) -> SpkFile:
    """Each file is read once, and again if it has changed."""
    try:
        status = path.stat()
        return _opened(path.absolute(), (status.st_mtime_ns, status.st_size))
    except OSError as error:
        raise InputError(f"it cannot be read: {error.strerror}", path) from error


@dataclass(frozen=True)
class SpkEphemeris:
    """One body of a file about another, by NAIF's codes: 401 about 499 is Phobos about Mars."""

    path: Path
    target: int
    centre: int

    def states(self, mjd: Array) -> Array:
        return open_spk(self.path).states(self.target, self.centre, mjd)
