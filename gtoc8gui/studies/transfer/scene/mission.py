"""A transfer in 3D: the centre, the bodies with their orbits, the path and its events."""

import math

import numpy as np

from gtoc8gui.core.bodies import Body
from gtoc8gui.core.palette import PLANET_INKS
from gtoc8gui.core.sampling import sample_motion
from gtoc8gui.core.scene import Motion, Scene, SceneBody, ScenePath
from gtoc8gui.studies.transfer.model.flight import arcs_of, conic_motion
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.small_bodies.catalogue import SmallBodyCatalogue
from gtoc8gui.studies.transfer.model.small_bodies.orbit import orbit_of
from gtoc8gui.studies.transfer.model.summary import body_title
from gtoc8gui.studies.transfer.model.system import bodies_to_draw, period_days
from gtoc8gui.studies.transfer.scene.markers import marker_of
from gtoc8gui.studies.transfer.scene.moons import moon_tour_scene
from gtoc8gui.studies.transfer.scene.small_bodies import with_small_bodies_drawn

# A body that is not visited is drawn if its distance is within these shares of the path's reach.
_NEAREST, _FARTHEST = 0.08, 1.1
_LONGEST_SMALL_ORBIT_DAYS = 11_000
"""A comet's longer ellipse would shrink the rest to a speck."""


def mission_scene(mission: TransferMission, belt: SmallBodyCatalogue | None = None) -> Scene:
    """`belt` is the catalogue of an asteroid tour, if that is at hand."""
    if mission.scenario.moons:
        return moon_tour_scene(mission)
    path, centre = Motion.joined(arcs_of(mission)), mission.constants.centre
    start_mjd, end_mjd = mission.events[0].mjd, float(path.mjd[-1])
    bodies = [
        SceneBody(
            body_title(centre.name),
            centre.radius_km,
            ink=PLANET_INKS.get(centre.name, "muted"),
            least_px=8,
            look="star" if centre.name == "sun" else "plain",
        )
    ]
    for name, body in bodies_to_draw(mission).items():
        if orbit_of(body) and mission.scenario.asteroids:
            continue  # a tour's asteroids are a cloud, without their orbits
        share = np.linalg.norm(body.state(start_mjd)[:3]) / path.reach_km
        if name in mission.itinerary.bodies or _NEAREST < share < _FARTHEST:
            bodies.append(_orbiting(body, mission.mu_km3_s2, start_mjd, end_mjd))
    paths = (ScenePath("Spacecraft", path, ink=1, craft=""),)
    scene = Scene(
        start_mjd,
        end_mjd,
        tuple(bodies),
        paths,
        tuple(map(marker_of, mission.events)),
        frame=mission.frame,
        view_deg=(-65.0, 50.0),
    )
    return with_small_bodies_drawn(scene, mission, belt)


def _orbiting(body: Body, mu: float, start_mjd: float, end_mjd: float) -> SceneBody:
    """Its line is the ellipse that it is on at the start, or else its way during the mission."""
    state, motion = body.state(start_mjd), sample_motion(body.state, start_mjd, end_mjd)
    days = period_days(state, mu)
    drawn_whole = days < (_LONGEST_SMALL_ORBIT_DAYS if orbit_of(body) else math.inf)
    return SceneBody(
        body_title(body.name),
        body.radius_km,
        motion,
        PLANET_INKS.get(body.name, "muted"),
        conic_motion(state, mu, start_mjd, start_mjd + days) if drawn_whole else motion,
        look="earth" if body.name == "earth" else "plain",
    )
