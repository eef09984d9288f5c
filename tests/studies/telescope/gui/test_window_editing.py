"""Forecasts, proposals and comparisons, through the real widgets."""

import os
import signal

import numpy as np
import pytest
from PySide6.QtCore import QLocale, QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from gtoc8gui.studies.telescope.gui.state.forecasting import Outlook
from gtoc8gui.studies.telescope.model.catalogue import practice_sky
from gtoc8gui.studies.telescope.model.edits import (
    Forecast,
    MoveObservation,
    RemoveObservation,
    SwapSource,
    hand_edits,
)
from tests.gui.driving import (
    answering,
    click,
    click_row,
    column_of,
    finish,
    hover,
    notice,
    open_panel,
    pixels,
    press,
    settle,
    show_tab,
    type_into,
    wait,
    wait_until,
)
from tests.studies.telescope.gui.editing import drag_observation


def sky_of(window):
    return window.docks.views["sky"].content.canvas


def open_edit(window):
    """Without waiting for the survey of the reach, as `open_panel` would."""
    press(window, "Ctrl+9")
    wait(1)
    return window.docks.panels["edit"].content


def remove_a_third_visit(window):
    index = len(window.session.document.mission.observations) - 8
    window.session.selection.pick_observation(index)
    press(window, "Del")
    finish(window)
    return index


def test_a_proposal_changes_nothing_until_accepted_and_a_loss_is_no_good_news(window, session):
    mission, timeline = session.document.mission, window.docks.timeline.canvas
    index = remove_a_third_visit(window)
    panel = window.docks.panels["edit"].content
    assert session.document.mission is mission and session.stage.comparison.ghost is mission
    assert column_of(panel.proposal.table, 2) == ["removed"]
    assert session.notices.current.tone == "note" and "J falls by" in notice(window)
    assert panel.proposal.effect.property("role") == "warning"
    haunted = pixels(timeline.grab().toImage())
    drag_observation(window, 3, 2)
    assert session.editor.pending == RemoveObservation(index)

    click(panel.proposal.rejecting)
    assert session.stage.mission is mission and not session.document.history.canUndo()

    remove_a_third_visit(window)
    press(window, "Ctrl+Return")
    assert len(session.document.mission.observations) == len(mission.observations) - 1
    assert session.notices.current.tone == "note" and panel.outcome.property("role") == "warning"
    assert session.stage.comparison is None
    wait(60)
    x = round(timeline.schedule.bar(mission.scored[index].mjd, 0).center().x())
    assert (haunted[:, x] != pixels(timeline.grab().toImage())[:, x]).any()
    open_panel(window, "Mission")


def test_a_suggestion_gains_what_it_says_and_compare_shows_the_edits(window, session, example_path):
    first = session.document.mission
    remove_a_third_visit(window)
    press(window, "Ctrl+Return")
    shorter, panel = session.document.mission, window.docks.panels["edit"].content
    wait_until(lambda: session.suggestions.found)
    promised_km = float(column_of(panel.table, 3)[0].replace(",", ""))
    click_row(panel.table, 0)
    click(panel.applying)
    wait_until(lambda: session.editor.proposal)
    click(panel.proposal.accepting)
    edited = session.document.mission
    assert edited.score_km - shorter.score_km == pytest.approx(promised_km, abs=1)
    assert session.notices.current.tone == "good" and len(hand_edits(edited)) == 2

    runs = open_panel(window, "Runs")
    show_tab(runs.tabs, "Compare")
    settle(window)
    assert (session.stage.comparison.ghost, session.stage.mission) == (shorter, edited)
    assert "added" in column_of(runs.compare.differences, 2)
    with answering(example_path):
        click(runs.compare.browsing)
    settle(window)
    assert session.stage.comparison.ghost.observations == first.observations
    open_panel(window, "Mission")
    assert session.stage.comparison is None


def test_a_dragged_bar_is_forecast_and_then_flown_to_much_the_same(window, session):
    index = remove_a_third_visit(window) - 1
    press(window, "Ctrl+Return")
    open_panel(window, "Mission")
    mission, forecaster, told = session.document.mission, session.forecaster, []

    def linger():
        mjd = mission.scored[index].mjd
        wait_until(lambda: forecaster.outlook.settled)
        wait_until(lambda: forecaster.reach and forecaster.reach.latest_mjd > mjd)
        told.append(forecaster.outlook.forecast)

    drag_observation(window, index, 1.0, before_release=linger)
    finish(window)
    proposal = session.editor.proposal
    assert told[0].gain_km == pytest.approx(proposal.gain_km, abs=1e5)
    assert told[0].factor == proposal.mission.scored[index].factor
    assert any(apart.any() and not apart.all() for apart in proposal.apart)
    open_panel(window, "Mission")


def test_the_keyboard_alone_moves_a_bar_and_foresees_a_swap(window, session):
    timeline, sky = window.docks.timeline.canvas, sky_of(window)
    scored = session.document.mission.scored
    session.selection.pick_observation(29)
    timeline.setFocus()
    for keys in ("Right", "Shift+Right", "Shift+Right"):
        press(window, keys)
    assert session.forecaster.edit == MoveObservation(30, scored[30].mjd + 0.5)
    press(window, "Esc")
    assert session.forecaster.edit is None and session.editor.pending is None

    sky.setFocus()
    press(window, "Right")
    swap = session.forecaster.edit
    assert swap.index == 30 and swap.source_id != scored[30].source_id
    wait_until(lambda: session.forecaster.outlook.forecast)
    details = sky.details(sky.hovered_row)
    assert "Forecast: J \N{MINUS SIGN}" in details and "Thrust margin" in details
    press(window, "Return")
    assert session.selection.source_id == swap.source_id
    press(window, "Esc")


def test_an_edit_can_be_cancelled_and_survives_its_workers_death(window, session):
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

    sky = sky_of(window)
    place = QPoint(*sky.source_pixels(sky.catalogue.row(150)).round().astype(int).tolist())
    hover(sky, QPointF(place))
    assert session.forecaster.edit == SwapSource(30, 150)
    QApplication.sendEvent(sky, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, place, place))
    menu = QApplication.activePopupWidget()
    click(menu, QPointF(menu.actionGeometry(menu.actions()[0]).center()))
    wait(1)
    assert cancelled() == SwapSource(30, 150)

    press(window, "Del")
    wait_until(lambda: session.editor.job.worker.pid)
    os.kill(session.editor.job.worker.pid, signal.SIGTERM)
    finish(window)
    assert "died" in notice(window) and session.document.mission is mission
    press(window, "Del")
    finish(window)
    assert session.editor.proposal
    open_panel(window, "Mission")


def test_the_date_field_takes_a_decimal_comma_and_says_what_it_refuses(window, session):
    mission, panel, usual = session.document.mission, open_edit(window), QLocale()
    type_into(panel.date, "soon")
    assert "“soon” is not an MJD" in notice(window)
    QLocale.setDefault(QLocale("de_DE"))
    try:
        type_into(panel.date, "62500,5")
    finally:
        QLocale.setDefault(usual)
    wait_until(lambda: not session.editor.pending)
    assert "MJD 62500.50 is outside" in notice(window) and "as it was" in notice(window)
    assert session.document.mission is mission and not session.document.history.canUndo()
    open_panel(window, "Mission")


def test_a_source_keeps_its_own_sky_while_the_next_search_has_another(window, session):
    item, other = session.selection.observation, practice_sky(seed=1, count=500)
    session.use_catalogue(other, "other.txt")
    open_panel(window, "Scenario")
    assert session.stage.catalogue is other
    assert np.degrees(np.arccos(session.selection.direction @ item.direction - 1e-12)) < 0.1
    assert session.selection.source_in(other) is None


@pytest.mark.parametrize(
    ("gain_km", "settled", "tone"),
    [(-5.0, True, "warning"), (9e5, False, "text"), (9e5, True, "good")],
)
def test_only_a_gain_that_is_worked_out_looks_good(gain_km, settled, tone):
    assert Outlook(forecast=Forecast(1e5, 1, gain_km, 0.1), settled=settled).tone == tone
