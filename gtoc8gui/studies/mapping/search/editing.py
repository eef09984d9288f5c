"""Changes to a swarm by hand, quick enough to follow the mouse."""

import math
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from gtoc8gui.astro.jit import Mask
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.mapping.model.coverage import scored_swarm
from gtoc8gui.studies.mapping.model.geometry import Aim, PassGeometry, geometry_of
from gtoc8gui.studies.mapping.model.mission import MappingCase, MappingMission, MoonPass, Swarm
from gtoc8gui.studies.mapping.search.polishing import allowed_passes, improved_pass
from gtoc8gui.studies.mapping.search.scoring import FacetSample, keeps_clear
from gtoc8gui.studies.mapping.verify.judge import verify_mission

FARTHEST_AIM = 1.15
"""As a share of the camera's reach."""
_FORECAST_POINTS, _ADDING_POINTS = 8000, 1000
_CANDIDATES, _NUDGES = 80, 40


def with_passes(mission: MappingMission, passes: Sequence[MoonPass]) -> MappingMission:
    """The verifier remembers passes, so it works on another core meanwhile and is ready after."""
    with ThreadPoolExecutor(1) as pool:
        pool.submit(verify_mission, replace(mission, swarm=Swarm(tuple(passes), 0.0)))
        return replace(mission, swarm=scored_swarm(mission.case, passes))


def pass_for(geometry: PassGeometry, aim: Aim) -> MoonPass:
    """Drawn in to `FARTHEST_AIM`. It may break a limit; the verifier will say so."""
    farthest_km = FARTHEST_AIM * geometry.case.optics.reach_km
    scale = farthest_km / max(math.hypot(aim.right_km, aim.up_km), farthest_km)
    flown = geometry.aimed(aim._replace(right_km=scale * aim.right_km, up_km=scale * aim.up_km))
    if not math.isfinite(geometry.figures(flown).distance_km):
        raise InfeasibleError("no hyperbola with the swarm's asymptote passes the moon there")
    return flown


class CoverageForecast:
    """The coverage of swarms that share most of their passes, from a sample of the facets."""

    def __init__(self, case: MappingCase) -> None:
        self.case, self._sample = case, FacetSample(case, _FORECAST_POINTS)
        self._mapped: dict[MoonPass, Mask] = {}

    def percent(self, passes: Sequence[MoonPass]) -> float:
        sample, known = self._sample, self._mapped
        self._mapped = {x: known[x] if x in known else sample.mapped(x) for x in passes}
        return sample.percent(~sample.missed_by(list(self._mapped.values())))


def added_pass(case: MappingCase, passes: Sequence[MoonPass]) -> MoonPass:
    """One that maps much of what the others miss."""
    sample, seed = FacetSample(case, _ADDING_POINTS), (case.scenario.search.seed, len(passes))
    missed, random = (
        sample.missed_by([sample.mapped(x) for x in passes]),
        np.random.default_rng(seed),
    )
    candidates = allowed_passes(sample.geometry, random, _CANDIDATES, Counter())
    for flown in sorted(candidates, key=lambda flown: -sample.gain(flown, missed)):
        if keeps_clear(sample.geometry, flown, passes):
            return improved_pass(sample, flown, passes, missed, random, nudges=_NUDGES)
    raise InfeasibleError("no further pass was found that keeps the scenario's limits")


def moved_to(mission: MappingMission, case: MappingCase) -> MappingMission:
    """The same aim points after another cruise, with the moon lit as it was at each."""
    before, after = geometry_of(mission.case), geometry_of(case)
    aims = map(before.aim_of, mission.passes)
    passes = [
        pass_for(
            after, x._replace(time_s=after.near_arrival(x.time_s - before.noon_s + after.noon_s))
        )
        for x in aims
    ]
    return with_passes(MappingMission(case, mission.swarm), passes)
