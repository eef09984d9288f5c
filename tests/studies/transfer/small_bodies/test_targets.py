from dataclasses import replace

import pytest

from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.study import STUDY
from tests.studies.transfer.small_bodies.cases import return_scenario
from tests.studies.transfer.small_bodies.samples import SBDB_NEW

QUICK = {"effort": "quick"}


@pytest.mark.parametrize("name", ["901P", "C/2031 A1"])
def test_a_comet_on_any_conic_can_be_a_target(name, tmp_path):
    (path := tmp_path / "comets.csv").write_text(SBDB_NEW)
    scenario = TransferScenario(
        leg=[{"to": name}], system={"small_bodies": str(path)}, search=QUICK
    )
    result = STUDY.design(scenario, 2)
    assert any("rounded" in note for note in result.notes)
    path.unlink()
    mission = STUDY.load(STUDY.store(result.mission), "m.gtoc8")
    assert STUDY.verify(mission).headline == "VALID"
    assert STUDY.describe(mission)["Route"] == f"Earth to {name}"
    assert name in [body.name for body in STUDY.scene(mission).bodies]


def test_a_sample_return_keeps_to_its_stay_its_ways_and_its_entry_speed():
    mission = STUDY.design(return_scenario(), 2).mission
    events = mission.events
    stay = next(k for k, event in enumerate(events) if event.kind == "arrival")
    assert (events[stay].body, events[-1].body) == ("practice comet 1", "earth")
    assert 182 <= events[stay + 1].mjd - events[stay].mjd <= 366
    speed = events[-1].v_infinity_in_km_s
    assert speed**2 + 11.07**2 <= 15**2
    assert events[-1].cost_km_s == pytest.approx(max(speed - 4, 0))
    assert len(STUDY.flights(mission)[0].segments) == len(events) - 1
    for rule, keys in {
        "entry speed": {"max_entry_speed_km_s": 11.0},
        "stay": {"stay_days": (1, 2)},
        "time of the way": {"max_way_days": 100},
        "error in cost": {"free_km_s": 0},
        "wrong stay": {"body": "practice 1"},
    }.items():
        verdict = STUDY.verify(replace(mission, scenario=return_scenario(**keys)))
        assert any(rule in check.rule for check in verdict.breaches), rule


def test_it_says_why_there_is_no_return():
    with pytest.raises(InfeasibleError, match=r"less than 11\.07 km/s"):
        STUDY.design(return_scenario(max_entry_speed_km_s=11.0))
    with pytest.raises(InfeasibleError, match="no way home from practice comet 1"):
        STUDY.design(return_scenario(max_entry_speed_km_s=11.1, max_flybys=0))
