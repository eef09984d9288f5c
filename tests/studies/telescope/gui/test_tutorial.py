"""docs/tutorial.md from its first step to its last, with the keyboard alone."""

import numpy as np
import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from gtoc8gui.gui.dialogs.export import ExportDialog
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.verify.judge import verify_solution
from tests.gui.driving import column_of, finish, notice, press, settle, tab_to, wait, wait_until
from tests.studies.telescope.file_steps import read_solution


def open_with(window, keys, key):
    press(window, keys)
    settle(window)
    assert window.docks.panels[key].isVisible()
    return window.docks.panels[key].content


def push(window, button):
    tab_to(window, button)
    press(window, "Space")
    settle(window)


def take_offer(window, text):
    push(window, next(offer for offer in window.banner.offers if offer.text() == text))


def pick(window, box, text):
    tab_to(window, box)
    press(window, "Space")
    assert QApplication.activePopupWidget()
    QTest.keyClicks(box.view(), text)
    QTest.keyClick(box.view(), "\r")
    settle(window)


def write(window, line, text):
    tab_to(window, line)
    QTest.keyClicks(line, text)
    press(window, "Return")
    settle(window)


def next_tab(window, tabs):
    tab_to(window, tabs.tabBar())
    press(window, "Right")
    wait(1)


def look_around(window, session):
    press(window, "Space")
    assert session.clock.playing
    for keys in ("Space", "Home", "]", "5"):
        press(window, keys)
    assert session.selection.index == 0 and window.space.viewpoint.mode == "Follow the formation"
    source_id = session.selection.source_id
    tab_to(window, open_with(window, "Ctrl+3", "triangle").visits[2])
    press(window, "Return")
    assert (session.selection.observation.visit, session.selection.source_id) == (3, source_id)
    press(window, "Z")
    assert window.docks.views["sky"].content.canvas.zoom > 1
    assert "Pointing" in column_of(open_with(window, "Ctrl+5", "checks").margins, 0)
    assert "Mass, kg" in column_of(open_with(window, "Ctrl+K", "spacecraft").state, 0)


def design(window, session):
    example, panel = session.document.mission, open_with(window, "Ctrl+6", "scenario")
    pick(window, panel.presets, "Short mission")
    next_tab(window, panel.tabs)
    write(window, panel.forms["spacecraft"].rows["max_thrust_n"].editor.widget, "0.12")
    press(window, "F5")
    runs = open_with(window, "Ctrl+0", "runs")
    finish(window)
    wait_until(lambda: column_of(runs.table, 1) == ["done"])
    rules = session.document.mission.rules
    assert (rules.duration_days, rules.max_thrust_n) == (500, 0.12)
    press(window, "Ctrl+Z")
    assert session.document.mission is example
    press(window, "Ctrl+Y")
    assert column_of(open_with(window, "Ctrl+-", "results").table, 0)


def edit(window, session):
    count, panel = len(session.document.mission.observations), open_with(window, "Ctrl+9", "edit")
    press(window, "End")
    press(window, "[")
    push(window, panel.removing)
    finish(window)
    take_offer(window, "Accept")
    press(window, "Home")
    for _ in range(count - 1):
        press(window, "]")
    earlier_mjd = round(session.selection.observation.mjd - 2, 2)
    write(window, panel.date, str(earlier_mjd))
    finish(window)
    press(window, "Ctrl+Return")
    observations = session.document.mission.observations
    assert len(observations) == count - 1
    assert observations[-1].mjd == pytest.approx(earlier_mjd, abs=1e-3)


def sketch(window, session):
    edited, panel = session.document.mission, open_with(window, "Ctrl+7", "formation")
    pick(window, panel.presets, "0/60/60")
    wait_until(lambda: session.sandbox.forecast or session.sandbox.refusal)
    forecast = session.sandbox.forecast
    assert panel.status.text().startswith("Reached by day")
    push(window, panel.hand)
    take_offer(window, "Design now")
    finish(window)
    assert session.document.mission is edited and notice(window).startswith("Designed and verified")
    take_offer(window, "Open the result")
    mission = session.document.mission
    assert forecast.score_km == pytest.approx(mission.score_km, rel=0.2)
    states = np.array([path.leaving_states[-1] for path in mission.trajectories])
    poles = np.cross(states[:, :3], states[:, 3:6])
    inclinations_deg = np.degrees(np.arccos(poles[:, 2] / np.linalg.norm(poles, axis=1)))
    assert inclinations_deg == pytest.approx([60, 60, 0], abs=8)

    panel = open_with(window, "Ctrl+8", "launch")
    next_tab(window, panel.tabs)
    write(window, panel.flyby.rows["crank_deg"].editor.widget, "55")
    pick(window, panel.sequences, "2:1")
    push(window, panel.hand)
    assert session.document.scenario.flyby.resonances == ("2:1",)


def export(window, session, folder):
    mission = session.document.mission
    press(window, "Ctrl+E")
    press(window.findChild(ExportDialog), "Return")
    finish(window)
    verdict = verify_solution(read_solution(folder), mission.rules, mission.catalogue)
    assert verdict.valid and verdict.score_km == pytest.approx(mission.score_km, abs=1)
    pick(window, open_with(window, "Ctrl+6", "scenario").presets, "Official rules")
    assert session.document.scenario == Scenario(name="Official rules")


def test_the_whole_tutorial(open_window, tmp_path):
    window = open_window(opengl=True)
    for step in (look_around, design, edit, sketch):
        step(window, window.session)
    export(window, window.session, tmp_path / "gtoc8-export")
