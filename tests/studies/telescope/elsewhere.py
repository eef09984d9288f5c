"""A mission as another machine would see it: with other last bits."""

import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from gtoc8gui.files.envelope import Envelope
from gtoc8gui.studies.telescope.files.mission import storing
from gtoc8gui.studies.telescope.files.mission.storing import mission_bytes, parse_mission
from gtoc8gui.studies.telescope.verify.judge import verify_mission

# Without these instructions, glibc takes other code for sin, cos and pow.
OTHER_PROCESSOR = {"GLIBC_TUNABLES": "glibc.cpu.hwcaps=-FMA,-AVX2"}

_EXPORT = """
import sys
from pathlib import Path
from gtoc8gui.studies.telescope.files.mission.storing import read_mission
from tests.studies.telescope.file_steps import read_solution, write_solution
from gtoc8gui.studies.telescope.model.solution import solution_of
from gtoc8gui.studies.telescope.verify.judge import verify_solution
mission, folder = read_mission(Path(sys.argv[1])), Path(sys.argv[2])
write_solution(solution_of(mission), folder)
verdict = verify_solution(read_solution(folder), mission.rules, mission.catalogue)
print(verdict.valid, verdict.score_km)
"""


def score_on_another_processor_km(path, folder):
    """Of the lines that it exports into the folder there, which must be valid."""
    command, root = [sys.executable, "-c", _EXPORT, path, folder], Path(__file__).parents[3]
    output = subprocess.check_output(command, env=os.environ | OTHER_PROCESSOR, cwd=root, text=True)
    valid, score_km = output.split()
    assert valid == "True"
    return float(score_km)


def nudged(mission, seed):
    """Every thrust, jump and starting state moves up or down by one unit in the last place."""
    random = np.random.default_rng(seed)

    def nudge(values):
        moved = np.nextafter(values, random.choice([-np.inf, np.inf], values.shape))
        return np.where(values == 0, 0.0, moved)

    trajectories = tuple(
        replace(
            each,
            start_state=nudge(each.start_state),
            thrusts_n=nudge(each.thrusts_n),
            jumps=tuple(replace(jump, vector=nudge(jump.vector)) for jump in each.jumps),
        )
        for each in mission.trajectories
    )
    return replace(mission, trajectories=trajectories)


def through_version_1(mission):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(storing, "ENVELOPE", Envelope("mission", 1))
        patch.setattr(storing, "_anchored_nodes", lambda trajectory: [])
        content = mission_bytes(mission)
    return parse_mission(content, "m")


def through_version_2(mission):
    return parse_mission(mission_bytes(mission), "m")


def assert_it_means_the_same_everywhere(mission, folder):
    score_km = pytest.approx(mission.score_km, rel=1e-8)
    verdict = verify_mission(nudged(through_version_2(mission), 0))
    assert verdict.valid and verdict.score_km == score_km
    (folder / "m.gtoc8").write_bytes(mission_bytes(mission))
    assert score_on_another_processor_km(folder / "m.gtoc8", folder) == score_km
    verdict = verify_mission(through_version_1(nudged(mission, 1)))
    assert verdict.valid and verdict.score_km == pytest.approx(mission.score_km, rel=1e-6)
