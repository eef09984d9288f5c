"""A watched search shows its work, and finds the very same mission."""

from dataclasses import replace

import pytest

from gtoc8gui.core.result import Preview, Watcher
from gtoc8gui.studies.telescope.files.mission.storing import mission_bytes
from gtoc8gui.studies.telescope.model.catalogue import practice_sky
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.search.design import design_mission
from gtoc8gui.studies.telescope.search.improving.polish import polish_best
from gtoc8gui.studies.telescope.search.run import TelescopeRun

QUICK = Scenario(
    rules={"duration_days": 500},
    search={"effort": "quick"},
    settings={"polar-ring": {"spiral_visits": "never"}},
)


def watcher(previews, gap_s=0.0):
    return Watcher(lambda event: None, lambda preview: previews.append(preview.work), gap_s)


@pytest.fixture(scope="module")
def watched():
    previews = []
    return design_mission(QUICK, practice_sky(), 2, watcher(previews)), previews


def test_a_watcher_changes_no_byte_and_a_plain_listener_gets_no_preview(watched):
    events = []
    plain = design_mission(QUICK, practice_sky(), 1, events.append)
    assert events and not any(isinstance(event, Preview) for event in events)
    for one, other in zip(plain.alternatives, watched[0].alternatives, strict=True):
        assert mission_bytes(one.mission) == mission_bytes(other.mission)


def test_sources_come_first_and_then_a_schedule_that_closes_in_on_the_result(watched):
    mission, previews = watched[0].mission, watched[1]
    chosen = next(place for place, each in enumerate(previews) if each.chosen_ids)
    assert not previews[chosen].observations
    assert set(previews[chosen].chosen_ids) == {item.source_id for item in mission.observations}
    first, *_, last, _ = (
        replace(mission, trajectories=each.trajectories, observations=each.observations)
        for each in previews[chosen:]
        if each.observations
    )
    assert max(item.pointing_error_deg for item in first.scored) > 1
    assert max(item.pointing_error_deg for item in last.scored) < 0.1
    assert last.score_km == pytest.approx(mission.score_km, rel=1e-3)
    assert last.final_masses_kg == pytest.approx(mission.final_masses_kg, abs=2)


def test_the_polish_that_ends_each_published_strategy_is_shown(watched):
    previews = []
    run = TelescopeRun(QUICK, practice_sky(), 1, watcher(previews))
    assert run.offer(watched[0].alternatives[-1].mission, "")
    polish_best(run)
    assert len(previews) > 3 and all(each.observations for each in previews)


def test_work_is_made_only_when_a_preview_is_due():
    previews, made = [], []
    for listener in (None, watcher(previews, gap_s=1e6)):
        run = TelescopeRun(QUICK, practice_sky(), 1, listener)
        for number in (1, 2):
            run.preview(lambda number=number: made.append(number) or number)
    assert previews == made == [1]
