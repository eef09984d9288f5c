"""Searches that do just what a test of the queue needs, in a real worker process."""

import time
from dataclasses import replace

import numpy as np

from gtoc8gui.core.bundled import resource_path
from gtoc8gui.core.result import (
    Alternative,
    BestSoFar,
    Chart,
    DesignResult,
    Preview,
    Progress,
    Series,
)
from gtoc8gui.studies.telescope.files.mission.storing import read_mission
from gtoc8gui.studies.telescope.model.preview import MissionPreview


def first_observations(count):
    mission = read_mission(resource_path("examples", "telescope", "practice-ring.gtoc8"))
    observations = mission.observations[:count]
    trajectories = tuple(each.until(observations[-1].mjd) for each in mission.trajectories)
    return replace(mission, trajectories=trajectories, observations=observations)


def find_one_then_hang(scenario, catalogue, listener):
    listener(BestSoFar(first_observations(5)))
    listener(Progress("Thinking hard", 0.4))
    time.sleep(600)


def find_three(scenario, catalogue, listener):
    counts = (9 + scenario.search.seed, 6, 3)
    found = tuple(Alternative(f"{n} observations", first_observations(n)) for n in counts)
    listener(BestSoFar(found[0].mission))
    chart = Chart(
        "Candidates", "x", "y", (Series("<b>all</b>", np.arange(3.0), np.ones(3), "both"),)
    )
    return DesignResult(found[0].mission, found, (chart,), unpolished=first_observations(2))


def preview_then_hang(scenario, catalogue, listener):
    """A burst, of which only the last need be drawn."""
    for mission in [first_observations(4)] * 20 + [first_observations(7)]:
        listener(Preview(MissionPreview(mission.trajectories, mission.observations, (1, 2))))
    time.sleep(600)
