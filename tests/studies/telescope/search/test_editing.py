"""Edits of the example mission: what they give, what they leave alone, and what is foretold."""

import numpy as np
import pytest

from gtoc8gui import api
from gtoc8gui.studies.telescope.model.differences import differences
from gtoc8gui.studies.telescope.model.edits import design_method, hand_edits, with_record
from gtoc8gui.studies.telescope.search.editing import reflying, suggestions
from gtoc8gui.studies.telescope.search.editing.forecasting import forecasts, thrust_margin
from gtoc8gui.studies.telescope.search.editing.reach import survey
from tests.files.poppler import pdf_text

THIRD_VISIT = -8


@pytest.fixture(scope="module")
def gapped(example):
    """Without one of its third visits, and the index of the observation before the gap."""
    index = len(example.observations) + THIRD_VISIT
    return api.edit(example, api.RemoveObservation(index)), index - 1


@pytest.fixture(scope="module")
def move(gapped):
    mission, index = gapped
    return api.MoveObservation(index, mission.observations[index].mjd + 1)


@pytest.fixture(scope="module")
def moved(gapped, move):
    return api.edit(gapped[0], move)


def factors_of(mission):
    return [item.factor for item in mission.scored]


def test_a_move_lands_on_its_date_and_changes_only_the_months_around_it(gapped, move, moved):
    mission = gapped[0]
    assert moved.observations[move.index].mjd == pytest.approx(move.mjd, abs=1e-8)
    assert factors_of(moved) == factors_of(mission)
    mjd = np.linspace(mission.start_mjd, mission.end_mjd, 400)
    apart_km = np.abs(moved.corners_km(mjd) - mission.corners_km(mjd)).max(axis=(1, 2))
    assert apart_km[np.abs(mjd - move.mjd) > 160].max() < 1e-3
    assert apart_km.max() > 100


def test_an_edited_mission_is_stored_whole_with_its_record(gapped, move, moved, tmp_path):
    api.save_mission(moved, tmp_path / "mission.gtoc8")
    again = api.load_mission(tmp_path / "mission.gtoc8")
    assert again.score_km == pytest.approx(moved.score_km, abs=1e-3)
    assert [line.split(";")[0] for line in hand_edits(again)] == [
        f"Remove observation {move.index + 2}",
        str(move),
    ]
    assert design_method(again) == design_method(gapped[0]) != ""
    verdict = api.verify(again)
    assert verdict.valid and verdict.score_km == pytest.approx(moved.score_km, abs=1)


def test_the_report_lists_the_edits(move, moved, tmp_path):
    (path,) = api.export(moved, tmp_path, "pdf")
    assert f"{move}; J changed by" in pdf_text(path)


def test_the_record_of_many_edits_stays_small_and_counts_them_all(example):
    mission = example
    for _ in range(200):
        mission = with_record(mission, api.MoveObservation(70, 59999.0), -12e6)
    first, *listed = hand_edits(mission)
    assert first == f"{200 - len(listed)} earlier edits." and len(mission.method) < 20_000


def test_the_last_forecast_is_near_what_is_flown(gapped, move, moved):
    *_, forecast = forecasts(gapped[0], move)
    item = moved.scored[move.index]
    assert forecast.gain_km == pytest.approx(moved.score_km - gapped[0].score_km, abs=1e5)
    assert forecast.height_km == pytest.approx(item.height_km, rel=0.02)
    assert forecast.factor == item.factor
    assert forecast.thrust_margin == pytest.approx(thrust_margin(moved, item.mjd), abs=0.03)


def test_what_is_within_reach_can_be_flown_and_the_far_side_cannot(gapped):
    mission, index = gapped
    *_, reach = survey(mission, index)
    item = mission.scored[index]
    assert reach.latest_mjd > item.mjd and item.source_id not in reach.source_ids
    api.edit(mission, api.MoveObservation(index, (item.mjd + reach.latest_mjd) / 2))
    aside = np.abs(mission.catalogue.directions @ item.direction).argmin()
    far = api.SwapSource(index, int(mission.catalogue.ids[aside]))
    assert far.source_id not in reach.source_ids
    with pytest.raises(api.InfeasibleError, match="would still miss"):
        api.edit(mission, far)


def test_suggestions_gain_what_they_promise_and_cost_nobody_a_factor(example, gapped, monkeypatch):
    monkeypatch.setattr(suggestions, "_MOST_FLOWN", 3)
    mission = gapped[0]
    found = api.suggest(mission)
    gains_km = [each.gain_km for each in found]
    assert gains_km == sorted(gains_km, reverse=True) and gains_km[-1] > 0
    assert found[0].edit.source_id == example.observations[THIRD_VISIT].source_id
    edited = api.edit(mission, found[0].edit)
    assert edited.score_km - mission.score_km == pytest.approx(gains_km[0], abs=1)
    assert factors_of(edited) == factors_of(example)


def test_a_swap_lowers_only_the_factors_of_the_source_that_it_leaves(example):
    index, catalogue = 8, example.catalogue
    old = example.scored[index]
    observed = {item.source_id for item in example.observations}
    nearest = catalogue.ids[np.argsort(-np.abs(catalogue.directions @ old.direction))].tolist()
    source_id = next(each for each in nearest if each not in observed)
    swapped = api.edit(example, api.SwapSource(index, source_id))
    assert swapped.observations[index].source_id == source_id
    changed = [each for each in differences(example, swapped) if each.before and each.after]
    assert {x.before.source_id for x in changed if x.after.factor < x.before.factor} == {
        old.source_id
    }
    assert [x.after.source_id for x in changed if x.before is old] == [source_id]


def test_removing_a_first_visit_costs_the_third_its_factor_and_moves_nothing(example):
    result = api.edit(example, api.RemoveObservation(3))
    source_id = example.observations[3].source_id
    assert [item.factor for item in result.scored if item.source_id == source_id] == [1, 3]
    assert result.trajectories == example.trajectories
    removed, *others = differences(example, result)
    assert removed.after is None and {each.latest.source_id for each in others} == {source_id}


@pytest.mark.parametrize(
    ("edit", "error", "words"),
    [
        (api.MoveObservation(5, 50_000.0), api.InfeasibleError, "outside the mission"),
        (api.MoveObservation(5, float("nan")), api.InputError, "not an MJD"),
        (api.RemoveObservation(-1), api.InputError, "no observation has index -1"),
        (api.RemoveObservation(1.5), api.InputError, "no observation has index"),
        (api.AddObservation(59_500.0, 999), api.InputError, "no source 999"),
        ("remove", api.InputError, "not an edit"),
    ],
)
def test_an_edit_that_makes_no_sense_is_refused_with_the_reason(example, edit, error, words):
    with pytest.raises(error, match=words):
        api.edit(example, edit)


def test_neighbours_that_cannot_give_way_are_the_reason(example):
    edit = api.MoveObservation(len(example.observations) - 2, example.end_mjd - 1)
    with pytest.raises(api.InfeasibleError, match="would not fit"):
        api.edit(example, edit)


def test_ctrl_c_while_an_edit_is_verified_is_an_interrupt(example, monkeypatch):
    def interrupted_kernel(_):
        raise SystemError from KeyboardInterrupt()

    monkeypatch.setattr(reflying, "verify_mission", interrupted_kernel)
    with pytest.raises(KeyboardInterrupt):
        api.edit(example, api.RemoveObservation(0))
