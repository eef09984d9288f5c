"""A moon tour to draw: in 3D, and on the Tisserand graph."""

import math
from dataclasses import replace
from itertools import groupby

import numpy as np

from gtoc8gui.astro.elements import batch_apsides
from gtoc8gui.astro.jit import Array
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.palette import PLANET_INKS
from gtoc8gui.core.sampling import sample_motion
from gtoc8gui.core.scene import Motion, Scene, SceneBody, ScenePath
from gtoc8gui.studies.transfer.model.flight import arcs_of
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.moons import orbits
from gtoc8gui.studies.transfer.model.moons.systems import ORBIT_KM, circular_km_s
from gtoc8gui.studies.transfer.model.summary import body_title
from gtoc8gui.studies.transfer.model.system import system_for
from gtoc8gui.studies.transfer.scene.markers import marker_of
from gtoc8gui.studies.transfer.scene.route_map import RouteMap

_CAPTION = "Phasing between moons is ignored: the dates are not real"
_TRAIL_TURNS = 4
"""Of the innermost moon."""
_CONTOUR_POINTS = 200
_REACH = 1.2
"""Of the overview, over the outermost moon's orbit. The first long orbits would hide the rest."""


def moon_inks(mission: TransferMission) -> dict[str, str]:
    """The same in every drawing. They are fixed colours that show on both themes."""
    inks = "#d9922e", "#3f8fdc", "#3aa675", "#b06fd6", "#e0607e"
    return {name: inks[k % len(inks)] for k, name in enumerate(mission.constants.names)}


def _period_days(moon: str) -> float:
    return math.tau * ORBIT_KM[moon] / circular_km_s(moon) / DAY_S


def moon_tour_scene(mission: TransferMission) -> Scene:
    """The arcs take the colour of the moon that was passed last."""
    system, inks, events = system_for(mission), moon_inks(mission), mission.events
    planet, start_mjd, arcs = system.centre, events[0].mjd, arcs_of(mission)
    bodies = [
        SceneBody(
            body_title(planet.name), planet.radius_km, ink=PLANET_INKS[planet.name], least_px=8
        )
    ]
    for moon in system.bodies:
        turn = sample_motion(moon.state, start_mjd, start_mjd + _period_days(moon.name), True)
        ink, circle = inks.get(moon.name, "muted"), replace(turn, repeats=False)
        bodies.append(SceneBody(body_title(moon.name), moon.radius_km, turn, ink, circle))
    paths = [ScenePath("Spacecraft", Motion.joined(arcs), "text", weight="none", craft="")]
    moon_name, passed = "", []
    for event in events[: len(arcs)]:
        passed.append(moon_name := event.body or moon_name)
    for name, run in groupby(zip(passed, arcs, strict=True), lambda pair: pair[0]):
        motion = Motion.joined([arc for _, arc in run])
        paths.append(ScenePath(f"From {body_title(name)}", motion, inks[name], weight="faint"))
    return Scene(
        start_mjd,
        events[-1].mjd,
        tuple(bodies),
        tuple(paths),
        tuple(marker_of(event, inks.get(event.body or "", "text")) for event in events),
        frame=mission.frame,
        reach_km=_REACH * max(ORBIT_KM[name] for name in system.names),
        view_deg=(-65.0, 50.0),
        trail_days=_TRAIL_TURNS * min(map(_period_days, system.names)),
        caption=_CAPTION,
    )


def tour_map(mission: TransferMission) -> RouteMap:
    def rows(low_km: Array, high_km: Array) -> Array:
        closed = np.isfinite(high_km) & (high_km > 0)
        apsides_km = np.where(closed[:, None], np.column_stack([high_km, low_km]), np.nan)
        return apsides_km / mission.constants.centre.radius_km

    def contour(moon: str, km_s: float) -> Array:
        speed, cosine = km_s / circular_km_s(moon), np.linspace(-1, 1, _CONTOUR_POINTS)
        return rows(*(ORBIT_KM[moon] * orbits.apse_radius(speed, cosine, x) for x in (-1, 1)))

    events, contours = mission.events, {}
    for moon in filter(ORBIT_KM.__contains__, mission.constants.names):
        speeds = {round(x.v_infinity_in_km_s or 0.0, 6) for x in events if x.body == moon}
        contours[moon] = [contour(moon, km_s) for km_s in sorted(speeds)]
    states = np.array([(*x.position_km, *x.velocity_in_km_s) for x in events])
    return RouteMap(rows(*batch_apsides(states, mission.mu_km3_s2)), contours)
