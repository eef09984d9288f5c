"""What holds for each strategy, at quick effort on the practice sky."""

import pkgutil

import numpy as np
import pytest

from gtoc8gui.core.result import Progress
from gtoc8gui.studies.telescope.model.catalogue import practice_sky
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.search import strategies
from gtoc8gui.studies.telescope.search.design import design_mission
from gtoc8gui.studies.telescope.search.registry import STRATEGIES
from gtoc8gui.studies.telescope.verify.judge import verify_mission
from tests.studies.telescope.elsewhere import assert_it_means_the_same_everywhere

# A few percent under what they score, since another processor's rounding leads a search elsewhere.
FLOORS_KM = {
    "polar-ring": 262e6,
    "act-isas": 169e6,
    "tsinghua": 143e6,
    "glasgow-jena": 70e6,
    "target-formation": 38e6,
}


def test_every_folder_is_a_strategy():
    folders = {item.name for item in pkgutil.iter_modules(strategies.__path__) if item.ispkg}
    assert folders == {name.replace("-", "_") for name in STRATEGIES}


@pytest.mark.parametrize("name", STRATEGIES)
def test_it_reaches_its_floor_with_smooth_progress_and_stores_well(name, tmp_path):
    scenario, events = Scenario(search={"strategy": name, "effort": "quick"}), []
    result = design_mission(scenario, practice_sky(), 3, events.append)
    verdict = verify_mission(result.mission)
    assert verdict.valid
    assert verdict.score_km > FLOORS_KM[name]
    steps = np.diff([0, *(event.fraction for event in events if isinstance(event, Progress))])
    assert steps.sum() == pytest.approx(1)
    assert 0 <= steps.min() <= steps.max() < 0.3
    for mission in filter(None, (result.mission, result.unpolished)):
        assert_it_means_the_same_everywhere(mission, tmp_path)
