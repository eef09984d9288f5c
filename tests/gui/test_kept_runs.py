"""No search's result is lost, and none takes the place of work done by hand."""

import pytest

from gtoc8gui.gui.state.run_names import differences, phrases_of
from gtoc8gui.gui.state.run_store import runs_folder
from gtoc8gui.studies.registry import STUDIES
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import LaunchChoice, Scenario
from tests.gui.driving import (
    answering,
    choose,
    click,
    click_row,
    column_of,
    finish,
    notice,
    open_panel,
    press,
    settle,
    take_offer,
    wait_until,
)
from tests.gui.hohmann.study import STUDY, Orbits, climb

TWO = {"telescope": STUDIES["telescope"], "hohmann": STUDY}


@pytest.fixture
def reopen(open_window):
    return lambda: open_window(STUDY.example_paths()[0], studies=TWO)


@pytest.fixture
def window(reopen):
    window = reopen()
    choose(window.header.effort, "Quick")
    return window


def test_runs_are_named_by_what_differs_with_the_latest_change_first():
    strong = Scenario(rules=Rules(max_thrust_n=0.12))
    scenarios = Scenario(), strong, strong.model_copy(update={"launch": LaunchChoice()})
    assert differences([phrases_of(each) for each in scenarios]) == [
        ["Maximum thrust 0.1 N", "No launch"],
        ["Maximum thrust 0.12 N", "No launch"],
        ["With launch", "Maximum thrust 0.12 N"],
    ]
    assert differences([phrases_of(strong)] * 2) == [[], []]


def test_runs_come_back_after_a_kill_and_the_list_follows_the_active_one(window, session, reopen):
    panel = open_panel(window, "Runs")
    press(window, "F5")
    finish(window)
    click_row(panel.table, 0)
    choose(window.header.effort, "Thorough")
    press(window, "F5")
    wait_until(lambda: panel.table.selected_rows == [1])
    assert column_of(panel.table, 0)[1].startswith("2. Effort thorough")
    wait_until(lambda: len(list(runs_folder().rglob("run.json"))) == 2)
    session.runs.job.close()  # no outcome is heard, as when the window is killed
    window.hide()
    first = session.runs.all[0].result
    (runs_folder() / "hohmann" / "7-damaged").mkdir()
    (runs_folder() / "hohmann" / "7-damaged" / "run.json").write_text("{")

    second = reopen()
    panel = open_panel(second, "Runs")
    assert column_of(panel.table, 1) == ["done", "cut short"]
    back = second.session.runs.all[0].result
    assert [(x.label, STUDY.store(x.mission)) for x in back.alternatives] == [
        (x.label, STUDY.store(x.mission)) for x in first.alternatives
    ]
    assert [chart.title for chart in back.charts] == [chart.title for chart in first.charts]
    click_row(panel.table, 0)
    press(second, "Return")
    settle(second)
    assert second.session.document.mission is back.mission
    assert open_panel(second, "Results").run.currentText().startswith("1. Effort quick")
    with answering("Yes"):
        click(open_panel(second, "Runs").deleting)
    second.shut_down()
    assert [run.number for run in reopen().session.runs.all] == [2]


def test_a_finished_search_leaves_unsaved_edits_on_show(window, session):
    mine = climb(Orbits(), 90_000.0)
    press(window, "F5")
    session.replace_mission("By hand", lambda: mine)
    finish(window)
    assert session.document.mission is mine and "stays on show" in notice(window)
    take_offer(window, "Open the result")
    assert session.document.mission is session.runs.all[0].result.mission
    press(window, "F5")
    finish(window)
    assert session.document.mission is session.runs.all[1].result.mission
