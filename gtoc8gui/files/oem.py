"""CCSDS Orbit Ephemeris Messages (502.0-B-2, keyword-value form), one for each spacecraft."""

from collections.abc import Sequence
from datetime import UTC, datetime

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.dates import iso_dates
from gtoc8gui.core.study import SampledFlight

_HEADER = """CCSDS_OEM_VERS = 2.0
{comments}CREATION_DATE = {now:%Y-%m-%dT%H:%M:%S}
ORIGINATOR = GTOC8
"""
_METADATA = """
META_START
OBJECT_NAME = SPACECRAFT {number}
OBJECT_ID = GTOC8-{number}
CENTER_NAME = {centre}
REF_FRAME = {frame}
TIME_SYSTEM = TDB
START_TIME = {start}
STOP_TIME = {stop}
INTERPOLATION = HERMITE
INTERPOLATION_DEGREE = 5
META_STOP

"""
_STATE = "%s" + " %.6f" * 3 + " %.9f" * 3 + "\n"


def oem_contents(flights: Sequence[SampledFlight]) -> dict[str, bytes]:
    now, contents = datetime.now(UTC), {}
    for number, flight in enumerate(flights, 1):
        comments = "".join(f"COMMENT {_one_line(line)}\n" for line in flight.comments)
        segments = [_segment(number, flight, *segment) for segment in flight.segments]
        text = "".join([_HEADER.format(comments=comments, now=now), *segments])
        contents[f"spacecraft_{number}.oem"] = text.encode("ascii", "replace")
    return contents


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _segment(number: int, flight: SampledFlight, mjd: Array, states: Array) -> str:
    dates = iso_dates(mjd)
    lines = (_STATE % (date, *row) for date, row in zip(dates, states.tolist(), strict=True))
    name, frame = _one_line(flight.centre).upper(), "USER" if flight.own_frame else "EME2000"
    metadata = _METADATA.format(
        number=number, centre=name, frame=frame, start=dates[0], stop=dates[-1]
    )
    return metadata + "".join(lines)
