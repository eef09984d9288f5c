"""Real searches and real edits, from the Design button to files that pass the verifier."""

import pytest

from gtoc8gui.gui.dialogs.export import ExportDialog
from gtoc8gui.studies.telescope.gui.dialogs.campaign import CampaignDialog
from gtoc8gui.studies.telescope.search.design import design_mission
from gtoc8gui.studies.telescope.verify.judge import verify_solution
from tests.gui.driving import (
    choose,
    click,
    column_of,
    finish,
    menu_action,
    notice,
    open_panel,
    press,
    settle,
    take_offer,
    type_into,
    use_menu,
    wait_until,
)
from tests.studies.telescope.file_steps import read_solution
from tests.studies.telescope.gui.editing import drag_observation


def exported_verdict(window, folder):
    """Of the files that the Export dialog writes."""
    mission = window.session.document.mission
    press(window, "Ctrl+E")
    type_into(window.findChild(ExportDialog).folder.line, str(folder))
    finish(window)
    return verify_solution(read_solution(folder), mission.rules, mission.catalogue)


def ask_for_a_short_mission(window):
    panel = open_panel(window, "Scenario")
    choose(panel.presets, "Short")
    return window.session.document.draft


def test_design_edit_and_export_a_short_mission(window, session, tmp_path):
    draft = ask_for_a_short_mission(window)
    click(window.header.design)
    as_the_command_does = design_mission(draft.scenario, draft.catalogue, workers=1).mission
    finish(window)
    designed = session.document.mission
    assert notice(window).startswith("Designed and verified")
    assert designed.observations == as_the_command_does.observations
    assert designed.score_km == as_the_command_does.score_km

    last = len(designed.observations) - 1
    session.selection.pick_observation(last - 1)
    panel = open_panel(window, "Edit")
    click(panel.removing)
    assert not panel.removing.isEnabled() and window.header.cancel.isVisible()
    finish(window)
    take_offer(window, "Accept")
    shorter = session.document.mission
    assert len(shorter.observations) == last
    loss = f"{(designed.score_km - shorter.score_km) / 1e6:.2f}"
    assert f"J falls by {loss} million km" in notice(window)
    assert menu_action(window, "Edit", "Undo").text() == f"&Undo Remove observation {last}"

    drag_observation(window, last - 1, -2.0)
    finish(window)
    take_offer(window, "Accept")
    moved = session.document.mission
    assert moved.observations[-1].mjd == pytest.approx(shorter.observations[-1].mjd - 2, abs=1e-3)

    verdict = exported_verdict(window, tmp_path / "out")
    assert verdict.valid and verdict.score_km == pytest.approx(moved.score_km, abs=1)
    assert (tmp_path / "out" / "report.pdf").read_bytes().startswith(b"%PDF")
    press(window, "Ctrl+Z")
    press(window, "Ctrl+Z")
    assert session.document.mission is designed


def test_a_handed_launch_is_flown_and_a_cancel_keeps_the_first_mission(window, session):
    ask_for_a_short_mission(window)
    choose(window.header.effort, "Thorough")
    panel = open_panel(window, "Launch")
    choose(panel.launch.rows["law"].editor.widget, "Inversion")
    choose(panel.launch.rows["node"].editor.widget, "Descending")
    settle(window)
    sketch = panel.sketch
    click(panel.hand)
    take_offer(window, "Design now")
    run = session.runs.running
    wait_until(lambda: run.result or not run.open)
    click(window.header.cancel)
    finish(window)
    assert run.state == "cancelled" and session.document.shown.verdict.valid
    mission = session.document.mission
    assert mission.score_km / 1e6 == run.history[-1][1]
    for path in mission.trajectories:
        assert path.jump_epochs_mjd("flyby")[0] == pytest.approx(sketch.arrival_mjd, abs=0.5)
    margins = session.document.shown.verdict.margins
    slowest_km_s = min(each.value for each in margins if each.rule == "minimum v-infinity")
    assert slowest_km_s == pytest.approx(sketch.v_infinity_km_s, abs=0.02)


def test_a_campaign_ranks_its_runs_and_takes_a_scheduler(window, session, tmp_path):
    def start(scheduler):
        use_menu(window, "Search", "Campaign")
        dialog = next(each for each in window.findChildren(CampaignDialog) if each.isVisible())
        dialog.seeds.setValue(1)
        type_into(dialog.patches, "10 95", enter=False)
        assert "dec_deg" in dialog.report.text() and not dialog.confirm.isEnabled()
        type_into(dialog.patches, "", enter=False)
        type_into(dialog.scheduler, scheduler, enter=False)
        type_into(dialog.folder.line, str(tmp_path / "campaign"), enter=False)
        click(dialog.confirm)
        finish(window)

    ask_for_a_short_mission(window)
    start("nonsense://127.0.0.1:1")
    assert "no Dask scheduler answers" in notice(window)
    start("")
    assert column_of(open_panel(window, "Results").table, 0) == ["polar-ring, seed 0"]
    assert (
        f"{session.document.mission.score_km:.0f}"[:6]
        in (tmp_path / "campaign" / "ranking.csv").read_text()
    )
