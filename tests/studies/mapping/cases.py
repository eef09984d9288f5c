from datetime import date

import numpy as np

from gtoc8gui.core.dates import mjd_of
from gtoc8gui.studies.mapping.model.coverage import scored_swarm
from gtoc8gui.studies.mapping.model.geometry import geometry_of
from gtoc8gui.studies.mapping.model.mission import MappingCase, MappingMission
from gtoc8gui.studies.mapping.model.moons import BUILT_IN
from gtoc8gui.studies.mapping.model.practice import practice_shape
from gtoc8gui.studies.mapping.model.scenario import MappingScenario
from gtoc8gui.studies.mapping.search.cruise import cruise_on

PAPER_MJD = mjd_of(date(2020, 8, 6))


def small_phobos():
    return practice_shape(BUILT_IN["phobos"], 3000)


def paper_case(shape=None, **tables):
    """After the paper's cruise. Any coverage meets its goal."""
    scenario = MappingScenario(**{"target": {"coverage_percent": 1e-9}, **tables})
    return MappingCase(scenario, shape or small_phobos(), cruise_on(scenario, PAPER_MJD, 200.0))


def mission_of(case, passes):
    return MappingMission(case, scored_swarm(case, passes))


def pass_from_the_sun(case, time_s=0.0, distance_km=80.0):
    geometry = geometry_of(case)
    moon_km = geometry.moon_states(np.array([time_s]))[0, :3]
    return geometry.through(
        time_s, moon_km + distance_km * np.array(geometry.system.sun_direction), False
    )


def obj_text(vertices, faces):
    lines = [f"v {x!r} {y!r} {z!r}" for x, y, z in vertices.tolist()]
    return "\n".join([*lines, *(f"f {a} {b} {c}" for a, b, c in (faces + 1).tolist()), ""])
