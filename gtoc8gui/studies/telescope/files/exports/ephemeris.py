"""CCSDS Orbit Ephemeris Messages (502.0-B-2, keyword-value form), one for each spacecraft."""

from datetime import UTC, datetime

import numpy as np

from gtoc8gui.astro.sky import ECLIPTIC_TO_EQUATORIAL
from gtoc8gui.studies.telescope.files.exports.sampling import Leg, iso_dates, sample_legs
from gtoc8gui.studies.telescope.model.mission import Mission

_HEADER = """CCSDS_OEM_VERS = 2.0
COMMENT Two-body Earth with low thrust. Segments break at the impulse and at Moon flybys.
COMMENT The problem names no time scale; its uniform days are given as TDB.
CREATION_DATE = {now:%Y-%m-%dT%H:%M:%S}
ORIGINATOR = GTOC8
"""
_METADATA = """
META_START
OBJECT_NAME = SPACECRAFT {number}
OBJECT_ID = GTOC8-{number}
CENTER_NAME = EARTH
REF_FRAME = EME2000
TIME_SYSTEM = TDB
START_TIME = {start}
STOP_TIME = {stop}
INTERPOLATION = HERMITE
INTERPOLATION_DEGREE = 5
META_STOP

"""
_STATE = "%s" + " %.6f" * 3 + " %.9f" * 3 + "\n"


def ephemeris_contents(mission: Mission) -> dict[str, bytes]:
    header = _HEADER.format(now=datetime.now(UTC))
    contents = {}
    for number, trajectory in enumerate(mission.trajectories, 1):
        segments = [_segment(number, leg) for leg in sample_legs(mission, trajectory)]
        contents[f"spacecraft_{number}.oem"] = "".join([header, *segments]).encode()
    return contents


def _segment(number: int, leg: Leg) -> str:
    mjd, states = leg
    dates = iso_dates(mjd)
    rotated = np.reshape(states[:, :6].reshape(-1, 3) @ ECLIPTIC_TO_EQUATORIAL.T, (-1, 6))
    lines = (_STATE % (date, *row) for date, row in zip(dates, rotated.tolist(), strict=True))
    return _METADATA.format(number=number, start=dates[0], stop=dates[-1]) + "".join(lines)
