"""A sensitive mission means the same whatever the last bits, and a broken one stays broken."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from gtoc8gui.studies.telescope.files.mission import storing
from gtoc8gui.studies.telescope.files.opening import open_mission
from gtoc8gui.studies.telescope.model.trajectory import Flight
from gtoc8gui.studies.telescope.verify.judge import verify_mission
from tests.studies.telescope import elsewhere
from tests.studies.telescope.elsewhere import through_version_1, through_version_2

MANY_FLYBYS = Path(__file__).parents[3] / "data" / "many_flybys_version_1.gtoc8"
LONG_THRUST = MANY_FLYBYS.with_name("long_thrust_version_1.gtoc8")
SCORE_KM = pytest.approx(179_388_794, rel=1e-6)


@pytest.fixture(scope="module")
def chain():
    """With 15 to 18 flybys for each spacecraft, as the first release stored it."""
    assert MANY_FLYBYS.read_bytes().startswith(b"gtoc8 mission 1\n")
    return storing.read_mission(MANY_FLYBYS)


def with_second(mission, **changes):
    first, second, third = mission.trajectories
    return replace(mission, trajectories=(first, replace(second, **changes), third))


def test_without_anchors_the_last_bit_breaks_it(chain):
    assert not verify_mission(elsewhere.nudged(with_second(chain, anchors={}), 0)).valid


@pytest.mark.parametrize("seed", range(3))
def test_version_1_opens_whatever_the_last_bits(chain, seed):
    verdict = verify_mission(through_version_1(elsewhere.nudged(chain, seed)))
    assert verdict.valid and verdict.score_km == SCORE_KM


def test_version_1_on_another_processor_exports_lines_that_are_its_own(tmp_path):
    assert elsewhere.score_on_another_processor_km(MANY_FLYBYS, tmp_path) == SCORE_KM
    (tmp_path / "mission.gtoc8").write_bytes(MANY_FLYBYS.read_bytes())
    assert open_mission(tmp_path).mission.phases


def test_the_referee_accepts_what_another_processor_exports(
    outside_file, official_path, tmp_path, monkeypatch
):
    referee = outside_file("../tools/referee.py")
    monkeypatch.setenv("GTOC8_CATALOGUE", str(official_path))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    assert elsewhere.score_on_another_processor_km(MANY_FLYBYS, tmp_path) == SCORE_KM
    subprocess.run([sys.executable, referee, tmp_path], check=True)


def test_version_2_means_the_same_everywhere(chain, tmp_path):
    elsewhere.assert_it_means_the_same_everywhere(chain, tmp_path)


def test_dates_may_be_nudged_too(chain):
    stored = through_version_2(chain)
    epochs = stored.trajectories[1].epochs_mjd.copy()
    epochs[1:-1] = np.nextafter(epochs[1:-1], np.inf)
    verdict = verify_mission(with_second(stored, epochs_mjd=epochs))
    assert verdict.valid and verdict.score_km == SCORE_KM


@pytest.mark.parametrize("through", [through_version_1, through_version_2])
@pytest.mark.parametrize(("flyby", "error"), [(1, 1e-8), (8, 1e-7), (-2, 1e-5)])
def test_a_flyby_that_is_really_wrong_stays_wrong(chain, through, flyby, error):
    jumps = list(chain.trajectories[1].jumps)
    jumps[flyby] = replace(jumps[flyby], vector=jumps[flyby].vector * (1 + error))
    spoiled = with_second(through(chain), jumps=tuple(jumps))
    for mission in (spoiled, through(spoiled)):
        assert "flyby distance" in {breach.rule for breach in verify_mission(mission).breaches}


def test_version_1_finds_its_pointing_again_after_years_of_thrust():
    score_km = pytest.approx(73_669_205, rel=1e-6)
    drifted = elsewhere.nudged(storing.read_mission(LONG_THRUST), 3)
    drifted = replace(
        drifted, trajectories=tuple(replace(x, anchors={}) for x in drifted.trajectories)
    )
    assert max(item.pointing_error_deg for item in drifted.scored) > 1e-3
    verdict = verify_mission(through_version_1(drifted))
    assert verdict.valid and verdict.score_km == score_km


@pytest.mark.parametrize("through", [through_version_1, through_version_2])
def test_thrust_that_is_really_wrong_stays_wrong(through):
    mission = through(storing.read_mission(LONG_THRUST))
    thrusts_n = mission.trajectories[1].thrusts_n.copy()
    thrusts_n[-100:] *= 0.99
    verdict = verify_mission(through(with_second(mission, thrusts_n=thrusts_n)))
    assert "pointing" in {breach.rule for breach in verdict.breaches}


def test_cutting_and_going_on_keep_the_states(chain):
    whole = through_version_2(chain).trajectories[1]
    last = whole.jumps[-1]
    flight = Flight.after(whole.until(whole.epochs_mjd[last.node])).flyby(last.vector)
    assert np.array_equal(flight.state, whole.leaving_states[last.node])
    assert np.array_equal(flight.trajectory().leaving_states, whole.leaving_states[: last.node + 1])
