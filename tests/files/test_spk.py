from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import spiceypy

from gtoc8gui import api
from gtoc8gui.core.errors import InputError
from gtoc8gui.core.study import SampledFlight
from gtoc8gui.files.saving import save_files
from gtoc8gui.files.spk import spk_contents
from gtoc8gui.studies.transfer.study import STUDY
from tests.files.spice import spice_states

STRAIGHT = np.array([[1e6, 0, 0, 0, 1, 0], [1e6, 86_400, 0, 0, 1, 0]], float)
FLIGHT = SampledFlight("titan", [(np.array([60_000.0, 60_001.0]), STRAIGHT)], ("μ is\n0",))
# A moon tour has no real axes. Its refusal is among the tests of moon tours.
IN_THE_ECLIPTIC = [path for path in STUDY.example_paths() if path.stem != "titan-to-enceladus"]


@pytest.mark.parametrize("path", IN_THE_ECLIPTIC, ids=lambda path: path.stem)
def test_a_transfer_read_between_its_states_is_on_spices_own_conics(path, tmp_path):
    mission, random = api.load_mission(path), np.random.default_rng(0)
    api.export(mission, tmp_path, "spk")
    for start, end in pairwise(mission.events):
        if start.kind == "arrival":
            continue
        days = (end.mjd - start.mjd) * np.r_[1e-6, random.random(100), 1 - 1e-6]
        state = np.r_[start.position_km, start.velocity_out_km_s]
        true = np.array([spiceypy.prop2b(mission.mu_km3_s2, state, x * 86_400) for x in days])
        centre = mission.constants.centre.name
        miss = spice_states(tmp_path, 1, centre, start.mjd + days, "ECLIPJ2000") - true
        assert np.abs(miss[:, :3]).max() < 0.1 and np.abs(miss[:, 3:]).max() < 1e-6


def test_two_states_and_any_comment_make_a_file_that_is_the_same_each_time(tmp_path):
    (path,) = save_files(tmp_path, spk_contents([FLIGHT, FLIGHT]))
    assert spice_states(tmp_path, 2, "titan", [60_000.5])[0] == pytest.approx(STRAIGHT.mean(axis=0))
    assert b"? is 0" in path.read_bytes() and b"the code -808002" in path.read_bytes()
    assert spk_contents([FLIGHT, FLIGHT])["mission.bsp"] == path.read_bytes()


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"centre": "kerbol"}, "no code for the centre 'kerbol'"),
        ({"centre": "433"}, "no code for the centre '433'"),
        ({"centre": "太陽"}, "no code for the centre '太陽'"),
        ({"own_frame": True}, "does not know the axes"),
        ({"segments": [(np.array([0.0, 1.0]), STRAIGHT * np.nan)]}, "not finite"),
    ],
)
def test_what_spice_cannot_place_is_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        spk_contents([replace(FLIGHT, **changes)])
