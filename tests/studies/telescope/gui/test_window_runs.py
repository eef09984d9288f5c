"""Searches from the window: the queue, what survives a cancel or a death, and the results."""

import os
import signal

import psutil
import pytest

from gtoc8gui.studies.telescope.jobs import tasks
from tests.gui.driving import (
    answering,
    choose,
    click,
    click_plot,
    click_row,
    column_of,
    finish,
    notice,
    open_panel,
    press,
    settle,
    show_tab,
    type_into,
    wait_until,
)
from tests.studies.telescope.gui import slow_searches


@pytest.fixture
def hanging(window, session, monkeypatch):
    """The process of a search that has reported one mission and will not end by itself."""
    monkeypatch.setattr(tasks, "design", slow_searches.find_one_then_hang)
    click(window.header.design)
    wait_until(lambda: window.header.stage.text() == "Thinking hard")
    return session.runs.job.worker.pid


def test_a_cancel_keeps_the_best_mission_and_a_queued_search_can_be_withdrawn(
    window, session, hanging
):
    panel = open_panel(window, "Runs")
    press(window, "F5")
    wait_until(lambda: column_of(panel.table, 1) == ["40%", "queued"])
    assert panel.stage.text() == "Thinking hard"
    best_km = slow_searches.first_observations(5).score_km
    assert panel.plot.listDataItems()[0].getData()[1][-1] == pytest.approx(best_km / 1e6)
    drawn_s = panel.plot.listDataItems()[0].getData()[0][-1]
    wait_until(lambda: panel.plot.listDataItems()[0].getData()[0][-1] > drawn_s)
    click_row(panel.table, 1)
    click(panel.cancelling)
    click(window.header.cancel)
    finish(window)
    assert [run.state for run in session.runs.all] == ["cancelled", "cancelled"]
    assert session.document.mission.score_km == best_km and session.document.shown.verdict.valid
    assert "best valid mission is kept" in notice(window) and not psutil.pid_exists(hanging)


def test_a_worker_that_dies_is_reported_and_loses_nothing(window, session, example, hanging):
    os.kill(hanging, signal.SIGKILL)
    finish(window)
    assert "the worker process died (Killed)" in notice(window)
    assert len(session.document.mission.observations) == 5 and window.isWindowModified()
    press(window, "Ctrl+Z")
    assert session.document.mission.score_km == example.score_km


def test_closing_asks_and_leaves_no_process(window, hanging):
    with answering("Cancel"):
        window.close()
    assert window.isVisible() and psutil.pid_exists(hanging)
    with answering("Close"):
        window.close()
    assert not window.isVisible() and not psutil.pid_exists(hanging)


def test_alternatives_open_on_a_click_and_two_results_compare(window, session, monkeypatch):
    monkeypatch.setattr(tasks, "design", slow_searches.find_three)
    press(window, "F5")
    seed = open_panel(window, "Scenario").forms["search"].rows["seed"].editor.widget
    type_into(seed, "2", enter=False)
    press(window, "F5")
    finish(window)
    alone = f"alone: {slow_searches.first_observations(2).score_km / 1e6:.2f} million km"
    assert alone in open_panel(window, "Mission").polish.text()

    results = open_panel(window, "Results")
    assert column_of(results.table, 0) == ["11 observations", "6 observations", "3 observations"]
    click_row(results.table, 2)
    settle(window)
    assert len(session.document.mission.observations) == 3
    middle = slow_searches.first_observations(6)
    click_plot(results.fronts["Duration, days"], middle.duration_days, middle.score_km / 1e6)
    settle(window)
    assert len(session.document.mission.observations) == 6 and results.table.selected_rows == [1]
    show_tab(results.tabs, "Charts")
    assert (
        results.charts.currentText() == "Candidates" and "&lt;b&gt;" in results.chart.legend.text()
    )
    assert len(results.chart.listDataItems()) == 2

    runs = open_panel(window, "Runs")
    show_tab(runs.tabs, "Compare")
    assert [column_of(runs.compare.table, place)[1] for place in (1, 2, 3)] == ["9", "11", "+2"]
    choose(runs.compare.choices[0], "Shown")
    assert column_of(runs.compare.table, 3)[1] == "+5"
