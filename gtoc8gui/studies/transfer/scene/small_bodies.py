"""What small bodies add to a transfer's scene: the belt, the baseline and its candidates."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from gtoc8gui.core.bodies import Body
from gtoc8gui.core.errors import InputError
from gtoc8gui.core.palette import Ink
from gtoc8gui.core.scene import Cloud, Motion, Scene, ScenePath
from gtoc8gui.studies.transfer.model.flight import conic_motion
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.small_bodies.catalogue import SmallBodyCatalogue
from gtoc8gui.studies.transfer.model.small_bodies.orbit import title_of
from gtoc8gui.studies.transfer.model.small_bodies.settings import PRACTICE
from gtoc8gui.studies.transfer.model.small_bodies.tour import encounters_of

BELT, CANDIDATES, PASSED = "belt", "candidates", "passed"
_MOST_IN_BELT = 20_000
"""The largest are drawn. More would hide the rest of the scene, and slow its playing."""
_REACH_SHARE = 1.25
"""Of the tour's own reach, for the overview."""


def with_small_bodies_drawn(
    scene: Scene, mission: TransferMission, belt: SmallBodyCatalogue | None
) -> Scene:
    if mission.scenario.catalogue == PRACTICE:
        scene = replace(scene, caption="Practice bodies: generated, not real")
    if not mission.scenario.asteroids:
        return scene
    reach_km = _REACH_SHARE * scene.paths[0].motion.reach_km
    scene = replace(scene, clouds=tuple(_clouds(mission, belt)), reach_km=reach_km)
    if not (tour := mission.tour):
        return scene
    spans = zip(tour.baseline_states, pairwise(tour.baseline_mjd), strict=True)
    arcs = [conic_motion(np.array(state), mission.mu_km3_s2, *span) for state, span in spans]
    baseline = ScenePath("Baseline", Motion.joined(arcs), "muted", solid=False, weight="faint")
    return replace(scene, paths=(*scene.paths, baseline), line_names=("", "baseline"))


def _cloud(name: str, visits: Sequence[tuple[Body, float]], mu: float, ink: Ink) -> Cloud:
    """Each is where it should be on its own date."""
    states = np.reshape([body.state(mjd) for body, mjd in visits], (-1, 6))
    titles = [title_of(body) for body, _ in visits]
    return Cloud(name, states, np.array([mjd for _, mjd in visits]), mu, ink, titles)


def _clouds(mission: TransferMission, belt: SmallBodyCatalogue | None) -> Iterator[Cloud]:
    settings, mu, mjd = mission.scenario.asteroids, mission.mu_km3_s2, mission.events[0].mjd
    assert settings
    if belt:
        bodies = belt.bodies
        rows = np.flatnonzero(bodies.passing(settings.filter) & ~bodies.comet)
        drawn = bodies[bodies.largest(rows, min(settings.largest or _MOST_IN_BELT, _MOST_IN_BELT))]
        yield Cloud(BELT, drawn.states(mjd), mjd, mu, names=drawn.title)
    encounters = {str(event.body): event.mjd for event in encounters_of(mission.itinerary)}
    with suppress(InputError):
        if tour := mission.tour:
            known = {body.name: body for body in tour.bodies}
            others = [(known[x.name], x.mjd) for x in tour.candidates if x.name not in encounters]
            yield _cloud(CANDIDATES, others, mu, "accent")
        yield _cloud(
            PASSED, [(mission.constants[x], mjd) for x, mjd in encounters.items()], mu, "good"
        )
