import json

import numpy as np
import pytest
import spiceypy

from gtoc8gui import api
from gtoc8gui.core.planets import de421_path
from tests.cli.commands import gtoc8
from tests.core.test_spk import spice_states

MARS = """study = "transfer"
launch = { from = "Earth", dates = [2020-05-01, 2020-10-31], step_days = 1 }
leg = [{ to = "mars", days = [100, 400], step_days = 1, revolutions = 0 }]
search.refine = false
"""


def design(**keys):
    return api.design({"study": "transfer", "search": {"effort": "quick"}} | keys)


def test_mars_in_2020_holds_under_spice(tmp_path):
    (tmp_path / "s.toml").write_text(MARS)
    assert "Cost: 6.310 km/s" in gtoc8("design", tmp_path / "s.toml", "--out", tmp_path).stdout
    result = json.loads((tmp_path / "result.json").read_text())
    start, end = result["events"]
    assert (start["jd"], result["front"][-1]) == (2459054.5, [205, result["cost_km_s"]])
    state = start["position_km"] + start["velocity_out_km_s"]
    flown = spiceypy.prop2b(result["mu_km3_s2"], state, 205 * 86400)
    mars = spice_states(de421_path(), 4, 10, [end["jd"] - 2400000.5])[0]
    np.testing.assert_allclose(flown[:3], mars[:3], atol=0.01, rtol=0)
    np.testing.assert_allclose(end["body_velocity_km_s"], mars[3:], atol=1e-8)


def test_refining_a_coarse_grid_reaches_the_limit_and_beats_a_fine_grid():
    def cost(step, refine):
        launch = {"dates": ["2020-05-01", "2020-10-31"], "step_days": step}
        limits, search = {"max_duration_days": 170.5}, {"refine": refine}
        return design(launch=launch, leg=[{"step_days": step}], limits=limits, search=search)

    assert cost(20, True).cost_km_s < cost(0.5, False).cost_km_s < cost(20, False).cost_km_s


@pytest.mark.parametrize(
    "route", ["earth mercury", "mars earth", "saturn venus", "earth pluto", "uranus neptune"]
)
def test_two_names_are_enough(route):
    origin, target = route.split()
    mission = design(launch={"from": origin}, leg=[{"to": target}])
    assert mission.itinerary.bodies == (origin, target) and api.verify(mission).valid


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"launch": {"v_infinity_km_s": [0, 1]}}, "the least that reaches mars is"),
        ({"leg": [{"days": [50, 90], "revolutions": [2, 2]}]}, "2 or more full revolutions"),
        ({"leg": [{"days": [50, 90]}], "limits": {"max_duration_days": 9}}, "max_duration_days"),
    ],
)
def test_finding_nothing_has_a_reason(keys, reason):
    with pytest.raises(api.InfeasibleError, match=reason):
        design(**keys)


def test_a_mission_opens_without_its_spk_and_finds_it_beside_itself(tmp_path):
    (spk := tmp_path / "own.bsp").write_bytes(de421_path().read_bytes())
    api.export(design(system={"spk": str(spk)}), tmp_path / "out")
    spk.rename(tmp_path / "away")
    mission = api.load_mission(tmp_path / "out")
    assert api.verify(mission).headline.startswith("UNCONFIRMED")
    assert all(api.export(mission, tmp_path / name, name) for name in ("pdf", "vtk"))
    (tmp_path / "away").rename(tmp_path / "out" / "own.bsp")
    assert api.verify(tmp_path / "out").headline == "VALID"
