"""The spacecraft's states between its events, for drawings and ephemeris files."""

from itertools import pairwise

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.kepler import propagate_samples
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.frames import ecliptic_to_icrf
from gtoc8gui.core.sampling import sample_motion
from gtoc8gui.core.scene import Motion
from gtoc8gui.core.study import SampledFlight
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.moons.facts import PHASING
from gtoc8gui.studies.transfer.model.summary import defects_text
from gtoc8gui.studies.transfer.model.system import bodies_to_draw, period_days


def conic_motion(state: Array, mu: float, start_mjd: float, end_mjd: float) -> Motion:
    return sample_motion(
        lambda mjd: propagate_samples(state, (mjd - start_mjd) * DAY_S, mu), start_mjd, end_mjd
    )


def arcs_of(mission: TransferMission) -> list[Motion]:
    """From each event to the next. During a stay the spacecraft goes with the body.

    A route that ends with a flyby goes on for a turn of the orbit that it was made for.
    """
    arcs = []
    for start, end in pairwise(mission.events):
        if start.kind == "arrival" and start.body:
            body = bodies_to_draw(mission)[start.body]
            arcs.append(sample_motion(body.state, start.mjd, end.mjd))
        else:
            state = start.leaving_state
            arcs.append(conic_motion(state, mission.mu_km3_s2, start.mjd, end.mjd))
    if (last := mission.events[-1]).kind == "flyby":
        state = last.leaving_state
        days = min(period_days(state, mission.mu_km3_s2), mission.duration_days)
        arcs.append(conic_motion(state, mission.mu_km3_s2, last.mjd, last.mjd + days))
    return arcs


def states_of(arc: Motion) -> Array:
    assert arc.velocity_km_s is not None
    return np.hstack([arc.position_km, arc.velocity_km_s])


def sampled_flight(mission: TransferMission) -> SampledFlight:
    own = mission.scenario.system.is_own or bool(mission.scenario.moons)
    turned = np.asarray if own else ecliptic_to_icrf
    segments = [(arc.mjd, turned(states_of(arc))) for arc in arcs_of(mission)]
    notes = [f"Conics between the bodies' centres, with GM = {mission.mu_km3_s2!r} km**3/s**2."]
    if defects := defects_text(mission.itinerary):
        notes.append(f"Flyby defects: {defects}.")
    if own:
        notes.append(f"The frame is {mission.frame}.")
    if mission.scenario.moons:
        notes.append(f"Phasing: {PHASING}")
    return SampledFlight(mission.constants.centre.name, segments, tuple(notes), own)
