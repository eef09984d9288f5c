"""Each spacecraft's way past the planet, for drawings and ephemeris files."""

import functools

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.sampling import sample_motion
from gtoc8gui.core.scene import Motion
from gtoc8gui.core.study import SampledFlight
from gtoc8gui.studies.mapping.model.geometry import geometry_of
from gtoc8gui.studies.mapping.model.mission import MappingCase, MappingMission, MoonPass
from gtoc8gui.studies.mapping.model.moons import moon_of
from gtoc8gui.studies.mapping.model.scenario import MOST_SPACECRAFT

_FAR_AXES = 3.0
"""A hyperbola is followed out to this many times the moon's semi-major axis."""
_STEPS_TO_LEAVE = np.geomspace(1e-3, 1e3, 600)


def seconds_at(case: MappingCase, mjd: Array) -> Array:
    return (mjd - case.cruise.arrival_mjd) * DAY_S


@functools.lru_cache(maxsize=MOST_SPACECRAFT + 1)
def hyperbola_motion(case: MappingCase, flown: MoonPass) -> Motion:
    geometry, far_km = geometry_of(case), _FAR_AXES * moon_of(case.scenario).axis_km
    ends_mjd = []
    for sense in (-1, 1):
        times_s = flown.time_s + sense * _STEPS_TO_LEAVE * far_km / np.linalg.norm(
            flown.velocity_km_s
        )
        far = np.linalg.norm(geometry.craft_states(flown, times_s)[:, :3], axis=1) > far_km
        ends_mjd.append(case.mjd_at(float(times_s[far.argmax()])))
    return sample_motion(
        lambda mjd: geometry.craft_states(flown, seconds_at(case, mjd)), ends_mjd[0], ends_mjd[1]
    )


def sampled_flights(mission: MappingMission) -> list[SampledFlight]:
    case, flights = mission.case, []
    model = f"A hyperbola about the planet, with GM = {geometry_of(case).mu!r} km**3/s**2."
    for flown in mission.passes:
        mjd = hyperbola_motion(case, flown).mjd
        states = geometry_of(case).craft_states(flown, seconds_at(case, mjd))
        flights.append(SampledFlight(moon_of(case.scenario).planet, [(mjd, states)], (model,)))
    return flights
