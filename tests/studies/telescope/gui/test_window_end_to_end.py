"""Real searches and real edits, from the Design button to files that pass the verifier."""

from collections import Counter

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from gtoc8gui.gui.dialogs.export import ExportDialog
from gtoc8gui.studies.telescope.files.solution.text_files import read_solution
from gtoc8gui.studies.telescope.gui.dialogs.campaign import CampaignDialog
from gtoc8gui.studies.telescope.model.edits import RemoveObservation, SwapSource
from gtoc8gui.studies.telescope.search.design import design_mission
from gtoc8gui.studies.telescope.verify.judge import verify_solution
from tests.gui.driving import (
    choose,
    click,
    click_row,
    column_of,
    drag,
    finish,
    menu_action,
    notice,
    open_panel,
    press,
    settle,
    take_offer,
    type_into,
    use_menu,
    wait,
    wait_until,
)


def sources_of(mission):
    return Counter(item.source_id for item in mission.observations)


def drag_observation(window, index, days, **options):
    canvas, item = window.docks.timeline.canvas, window.session.document.mission.scored[index]
    grip = canvas.schedule.bar(item.mjd, item.height_km).center()
    drag(canvas, grip, grip + QPointF(days * canvas.schedule.px_per_day, 5), **options)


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
    shorter = session.document.mission
    assert len(shorter.observations) == last
    change = f"{(shorter.score_km - designed.score_km) / 1e6:+.2f}".replace("-", "\N{MINUS SIGN}")
    assert f"J changed by {change} million km" in notice(window)
    assert menu_action(window, "Edit", "Undo").text() == f"&Undo Remove observation {last}"

    drag_observation(window, last - 1, -2.0)
    finish(window)
    moved = session.document.mission
    assert moved.observations[-1].mjd == pytest.approx(shorter.observations[-1].mjd - 2, abs=1e-3)

    verdict = exported_verdict(window, tmp_path / "out")
    assert verdict.valid and verdict.score_km == pytest.approx(moved.score_km, abs=1)
    assert (tmp_path / "out" / "report.pdf").read_bytes().startswith(b"%PDF")
    press(window, "Ctrl+Z")
    press(window, "Ctrl+Z")
    assert session.document.mission is designed


def test_a_suggestion_is_added_and_a_source_swapped(window, session, example, tmp_path):
    panel = open_panel(window, "Edit")
    wait_until(lambda: column_of(panel.table, 0))
    row = column_of(panel.table, 0).index("Add")
    added_id = int(column_of(panel.table, 1)[row])
    click_row(panel.table, row)
    click(panel.applying)
    finish(window)
    longer = session.document.mission
    assert sources_of(longer) == sources_of(example) + Counter([added_id])

    session.selection.pick_observation(18)
    swapped_id = panel.source.value
    click(panel.swapping)
    finish(window)
    swapped = session.document.mission
    assert swapped.observations[18].source_id == swapped_id != longer.observations[18].source_id
    verdict = exported_verdict(window, tmp_path / "out")
    assert verdict.valid and verdict.score_km == pytest.approx(swapped.score_km, abs=1)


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


def test_an_infeasible_edit_says_why_and_changes_nothing(window, session):
    mission = session.document.mission
    panel = open_panel(window, "Edit")
    type_into(panel.date, "2030-01-01")
    finish(window)
    assert "1095.75 days" in notice(window) and "The mission is as it was" in notice(window)
    assert session.document.mission is mission and not session.document.history.canUndo()


def test_every_way_to_ask_for_an_edit_and_to_take_it_back(window, session):
    def cancelled():
        edit = session.editor.pending
        click(window.header.cancel)
        finish(window)
        assert notice(window).endswith("cancelled.")
        return edit

    mission, canvas = session.document.mission, window.docks.timeline.canvas
    drag_observation(
        window, 30, 9, before_release=lambda: QTest.keyClick(canvas, Qt.Key.Key_Escape)
    )
    assert session.editor.pending is None
    press(window, "Del")
    assert cancelled() == RemoveObservation(30)

    sky = window.docks.views["sky"].content.canvas
    place = QPoint(*sky.source_pixels(sky.catalogue.row(150)).round().astype(int).tolist())
    QApplication.sendEvent(sky, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, place, place))
    menu = QApplication.activePopupWidget()
    click(menu, QPointF(menu.actionGeometry(menu.actions()[0]).center()))
    wait(1)
    assert cancelled() == SwapSource(30, 150)

    panel = open_panel(window, "Edit")
    choose(panel.source, panel.source.itemText(2))
    click(panel.swapping)
    assert cancelled() == SwapSource(30, int(panel.source.itemText(2).split(",")[0]))

    wait_until(lambda: column_of(panel.table, 0))
    click_row(panel.table, 0)
    suggested = session.suggestions.found[0].edit
    assert session.selection.source_id == suggested.source_id
    click(panel.applying)
    assert cancelled() == suggested
    assert session.document.mission is mission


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
