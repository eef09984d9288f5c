import math
from dataclasses import replace

import numpy as np
import pytest
import spiceypy

from gtoc8gui import api
from gtoc8gui.core.bodies import Body
from gtoc8gui.studies.transfer.model.itinerary import Event, Itinerary
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.study import STUDY
from gtoc8gui.studies.transfer.verify.coasting import coast
from gtoc8gui.studies.transfer.verify.costs import defect_due_km_s

MARS = api.load_mission(next(x for x in STUDY.example_paths() if x.stem == "mars-2020"))


def broken(**changes):
    return " ".join(check.rule for check in STUDY.verify(replace(MARS, **changes)).breaches)


def test_coasts_agree_with_spice_on_any_conic():
    dice = np.random.default_rng(0)
    for _ in range(30):
        state, seconds = dice.normal(size=6) * [1, 1, 1, 0.6, 0.6, 0.6], dice.uniform(0.1, 15)
        flown = coast(state[:3], state[3:], seconds, 1.0)
        path = np.array([spiceypy.prop2b(1, state, t) for t in np.linspace(0, seconds, 400)])
        np.testing.assert_allclose(flown.position_km + flown.velocity_km_s, path[-1], atol=1e-8)
        assert -1e-9 < np.linalg.norm(path[:, :3], axis=1).min() - flown.closest_km < 0.1
        assert -1e-9 < flown.farthest_km - np.linalg.norm(path[:, :3], axis=1).max() < 0.1


@pytest.mark.parametrize(
    ("key", "change", "rule"),
    [
        ("velocity_out_km_s", 1e-6, "arc's miss in position"),
        ("velocity_in_km_s", 1e-3, "speed while at the body"),
        ("position_km", 2, "body's error in position"),
        ("body_velocity_km_s", 1e-5, "body's error in velocity"),
        ("cost_km_s", -1e-4, "error in cost"),
        ("mjd", 300, "misplaced"),
    ],
)
def test_a_spoiled_event_is_caught(key, change, rule):
    first, last = MARS.events
    value = np.add(getattr(first, key), change).tolist()
    assert rule in broken(itinerary=Itinerary((replace(first, **{key: value}), last)))


@pytest.mark.parametrize(
    ("keys", "rule"),
    [
        ({"launch": {"dates": ["2020-01-01", "2020-07-23"]}}, "launch date"),
        ({"launch": {"v_infinity_km_s": [0, 3.6]}}, "launch v-infinity"),
        ({"limits": {"max_duration_days": 205}}, "duration"),
        ({"leg": [{"days": [206, 300]}]}, "time of flight"),
        ({"leg": [{"revolutions": [1, 1]}]}, "count of revolutions"),
        ({"leg": [{"to": "venus"}]}, "count of bodies off the route"),
    ],
)
def test_each_limit_is_checked(keys, rule):
    assert broken(scenario=TransferScenario(**keys)) == rule


def test_another_sun_is_caught():
    sun = replace(MARS.constants.centre, mu_km3_s2=1.3e11, radius_km=2e8)
    rules = broken(constants=replace(MARS.constants, centre=sun))
    assert "wrong constants" in rules and "distance from the centre" in rules


@pytest.mark.parametrize(("turn_deg", "defect"), [(59, 0), (120, 1)])
def test_a_flyby_pays_for_the_turn_that_the_body_cannot_give(turn_deg, defect):
    rock = Body("rock", 1, 0.5, 0.5)  # turns 1 km/s by 60 degrees
    out = math.cos(math.radians(turn_deg)), math.sin(math.radians(turn_deg)), 0
    flyby = Event("flyby", "rock", 0, (1, 0, 0), (1, 0, 0), out, (0, 0, 0), 0)
    assert defect_due_km_s(flyby, rock) == pytest.approx(defect, abs=1e-12)


def test_a_burn_and_a_stay_are_judged_stored_and_flown():
    launch, arrival = MARS.events
    place, speed, *_ = coast(launch.position_km, launch.velocity_out_km_s, 86400, MARS.mu_km3_s2)
    burn = Event("burn", None, launch.mjd + 1, place, speed, speed, None, 0.0)
    assert broken(itinerary=Itinerary((launch, burn, arrival))) == ""
    unpaid = replace(burn, velocity_out_km_s=(1.0, 2.0, 3.0))
    assert "error in cost" in broken(itinerary=Itinerary((launch, unpaid, arrival)))
    home = api.design(
        {
            "study": "transfer",
            "launch": {"from": "mars", "dates": ["2022-07-01", "2022-07-01"]},
            "leg": [{"to": "earth", "days": [250, 250]}],
            "search": {"refine": False},
        }
    )
    trip = Itinerary((launch, burn, arrival, *home.events))
    assert broken(itinerary=trip) == "count of bodies off the route"
    again = STUDY.load(STUDY.store(replace(MARS, itinerary=trip)), "m")
    assert again.itinerary == trip and len(STUDY.flights(again)[0].segments) == 4
