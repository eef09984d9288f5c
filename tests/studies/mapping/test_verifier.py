from collections import Counter
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from gtoc8gui.core.errors import InputError
from gtoc8gui.studies.mapping.files.shapes.reading import read_shape
from gtoc8gui.studies.mapping.model.geometry import Aim, geometry_of
from gtoc8gui.studies.mapping.model.mission import MappingCase
from gtoc8gui.studies.mapping.model.scenario import MappingScenario
from gtoc8gui.studies.mapping.search.cruise import best_cruise
from gtoc8gui.studies.mapping.search.editing import CoverageForecast
from gtoc8gui.studies.mapping.search.polishing import allowed_passes
from gtoc8gui.studies.mapping.search.scoring import FacetSample, keeps_clear
from gtoc8gui.studies.mapping.study import STUDY
from gtoc8gui.studies.mapping.verify.judge import verify_mission
from tests.studies.mapping.cases import mission_of, paper_case, small_phobos

JOVIAN = {
    "moon": {
        "planet": "jupiter",
        "axis_km": 400_000,
        "eccentricity": 0.3,
        "inclination_deg": 140,
        "node_period_years": 3.0,
    },
    "launch": {"dates": [date(2033, 1, 1), date(2034, 3, 1)]},
    "camera": {"resolution_m": 3, "frame_interval_s": 0.3},
}
VARIATIONS = {
    "paper": {},
    "deimos": {
        "target": {"body": "deimos"},
        "launch": {"dates": [date(2026, 9, 1), date(2027, 1, 1)]},
    },
    "strict": {
        "coverage": {
            "min_elevation_deg": 25,
            "min_sun_elevation_deg": 10,
            "resolution_on_slope": True,
        }
    },
    "smear": {"camera": {"max_smear_px": 0.4, "field_of_view_deg": 20.0, "max_slew_deg_s": 2.0}},
    "far": {"camera": {"resolution_m": 30, "frame_interval_s": 20}},
    "jovian": JOVIAN,
}


def broken(mission):
    return {check.rule for check in verify_mission(mission).breaches}


@pytest.fixture(scope="module")
def mission():
    case = paper_case()
    return mission_of(
        case, list(allowed_passes(geometry_of(case), np.random.default_rng(5), 3, Counter()))
    )


@pytest.mark.parametrize("name", ["", "67P_lowres.obj", "4769castalia.tab"])
@pytest.mark.parametrize("variation", VARIATIONS)
def test_the_searchs_coverage_and_the_forecast_are_the_verifiers(name, variation, request):
    scenario, shape = MappingScenario(**VARIATIONS[variation]), small_phobos()
    if name:
        shape = read_shape(request.getfixturevalue("outside_file")(f"shapes/{name}"), scenario)
    case = MappingCase(scenario, shape, best_cruise(scenario))
    passes = list(allowed_passes(geometry_of(case), np.random.default_rng(6), 8, Counter()))
    forecast, sample, percents = CoverageForecast(case), FacetSample(case, 12_000, True), []
    for swarm in (passes[:1], passes[1:3], passes[3:]):
        mission = mission_of(case, swarm)
        checks = {check.rule: check for check in verify_mission(mission).checks}
        assert broken(mission) <= {"coverage"} and checks["error in coverage"].value < 1e-9
        assert forecast.percent(swarm) == pytest.approx(checks["coverage"].value, abs=0.5)
        sampled = sample.percent(~sample.missed_by(list(map(sample.mapped, swarm))))
        assert sampled == pytest.approx(checks["coverage"].value, abs=0.5)
        percents.append(mission.coverage_percent)
    assert max(percents) > 10


@pytest.mark.parametrize(
    ("table", "key", "value", "rule"),
    [
        ("target", "coverage_percent", 99.0, "coverage"),
        ("limits", "max_spacecraft", 2, "count of spacecraft"),
        ("limits", "min_periapsis_altitude_km", 7000.0, "periapsis altitude"),
        ("limits", "keep_out_km", 126.0, "distance from the moon"),
        ("limits", "min_separation_km", 1e6, "separation"),
        ("camera", "max_slew_deg_s", 0.1, "slew rate"),
        ("camera", "resolution_m", 0.8, "error in coverage"),
        ("limits", "max_c3_km2_s2", 16.0, "C3"),
        ("launch", "days", (60, 199), "time of flight"),
        ("launch", "chosen_days", 150, "time of flight"),
        ("launch", "chosen_date", date(2020, 8, 7), "launch date"),
    ],
)
def test_each_limit_can_be_broken(mission, table, key, value, rule):
    assert not broken(mission)
    changed = {table: getattr(mission.scenario, table).model_copy(update={key: value})}
    case = replace(mission.case, scenario=mission.scenario.model_copy(update=changed))
    assert broken(replace(mission, case=case)) == {rule}


def test_wrong_states_are_found(mission):
    def with_velocity(scale):
        flown = replace(
            mission.passes[0],
            velocity_km_s=tuple(scale * x for x in mission.passes[0].velocity_km_s),
        )
        return replace(mission, swarm=replace(mission.swarm, passes=(flown, *mission.passes[1:])))

    assert broken(with_velocity(1 + 1e-7)) == {"error in asymptote"}
    assert {"error in asymptote", "periapsis altitude", "separation"} <= broken(with_velocity(0.5))
    with pytest.raises(InputError, match="m: the mission file is damaged: a pass is no hyperbola"):
        STUDY.load(STUDY.store(with_velocity(0.5)), "m")
    cruise = replace(mission.case.cruise, launch_v_infinity_km_s=(1.0, 2.0, 3.0))
    assert "cruise's miss in position" in broken(
        replace(mission, case=replace(mission.case, cruise=cruise))
    )


def test_a_collision_far_from_the_moon_is_found():
    """Mirror images about the asymptote through the planet meet on that line, behind the planet."""
    case = paper_case()
    geometry = geometry_of(case)
    one = geometry.aimed(Aim(geometry.noon_s, 60.0, 0.0))
    along = np.array(case.cruise.arrival_v_infinity_km_s) / case.cruise.arrival_km_s
    other = geometry.through(
        one.time_s, 2 * (along @ one.position_km) * along - one.position_km, False
    )
    swarm = replace(mission_of(case, [one]).swarm, passes=(one, other))
    checks = verify_mission(replace(mission_of(case, [one]), swarm=swarm)).breaches
    assert [check.value < 1e-3 for check in checks if check.rule == "separation"] == [True]
    assert not keeps_clear(geometry, one, [other])


def test_a_pass_through_the_moon_is_judged_and_not_refused():
    case = paper_case()
    mission = mission_of(case, [geometry_of(case).aimed(Aim(geometry_of(case).noon_s, 2.0, 0.0))])
    assert broken(STUDY.load(STUDY.store(mission), "m")) == {"distance from the moon"}
