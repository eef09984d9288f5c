"""Several studies in one window, and all that a bare record gets."""

import shutil
from collections import UserDict
from datetime import date

import pytest
from PySide6.QtWidgets import QPushButton

from gtoc8gui.studies.registry import STUDIES
from tests.gui.dragged.study import STUDY as DRAGGED
from tests.gui.driving import (
    answering,
    choose,
    click,
    click_row,
    column_of,
    crash,
    drag,
    drop,
    finish,
    notice,
    open_panel,
    press,
    scenario_rows,
    settle,
    show_tab,
    take_offer,
    tick,
    type_into,
    use_menu,
    wait,
    wait_until,
)
from tests.gui.hohmann.study import STUDY, Leg, Limits, Orbits, climb

TWO = {"telescope": STUDIES["telescope"], "hohmann": STUDY}
EXAMPLE = STUDY.example_paths()[0]


class Watched(UserDict):
    """The registry imports a study when it is asked for it."""

    asked = frozenset()

    def __getitem__(self, name):
        self.asked |= {name}
        return super().__getitem__(name)


@pytest.fixture
def window(open_window):
    return open_window(EXAMPLE, studies=TWO)


def test_a_bare_record_is_described_checked_and_stepped_through(window, session, tmp_path):
    assert list(window.workspaces) == ["hohmann"]
    assert window.header.score.text() == "3.893 km/s"  # from 300 km to the stationary orbit
    assert open_panel(window, "Mission").facts.values["Highest point"].text() == "42,164 km"
    (tmp_path / "low.gtoc8").write_bytes(STUDY.store(climb(Orbits(), 6000.0)))
    drop(window, tmp_path / "low.gtoc8")
    checks, strip = window.docks.panels["checks"].content, window.docks.timeline.canvas
    assert window.header.verdict.text() == "1 breach" and checks.isVisible()
    assert column_of(checks.breaches, 1) == ["Burn 2"]
    dates = session.document.mission.dates_mjd
    press(window, "[")
    assert session.clock.mjd == dates[1]
    click(strip, (strip.x_at(dates[0]) + 3, 20))
    assert session.clock.mjd == dates[0]


def test_the_form_has_every_kind_of_field(window, session, tmp_path):
    panel, document = open_panel(window, "Scenario"), session.document
    legs, limits, tabs = panel.form.tables["leg"], panel.form.tables["limits"], panel.form.tabs
    origin, dates = scenario_rows(window, "launch").values()
    choose(origin.editor.widget, "Navigation")
    assert origin.name.toolTip().endswith("In a scenario file: from")
    type_into(dates.inputs[1], "2031-02-30")
    assert "is not a date" in dates.error.text()
    show_tab(tabs, "Search")
    click(window.header.design)
    assert notice(window).startswith("Mend the scenario first") and not session.runs.all
    type_into(dates.inputs[1], "2031-02-28")
    show_tab(tabs, "Search")
    type_into(panel.form.plain.rows["detour_km"].inputs[0], "6e4")
    assert document.scenario.launch.dates[1] == date(2031, 2, 28)
    assert document.scenario.detour_km == (6e4, 2e5)

    show_tab(tabs, limits.title)
    tick(limits.switch)
    wait(1)
    arrival = limits.forms[0].plain.rows["arrive_by"]
    type_into(arrival.inputs[0], "2029-06-01")
    assert "before the launch" in arrival.error.text() and document.scenario.limits == Limits()
    show_tab(tabs, "Launch")
    type_into(dates.inputs[0], "2029-01-01")
    assert document.scenario.limits.arrive_by == date(2029, 6, 1) and not document.typing_errors

    show_tab(tabs, legs.title)
    for _ in range(3):
        click(legs.adding)
        wait(1)
    assert len(document.scenario.leg) == 3 and "at most 3" in legs.error.text()
    type_into(legs.forms[1].plain.rows["offset_km"].inputs[0], "300")
    type_into(legs.forms[2].plain.rows["offset_km"].inputs[0], "7", enter=False)
    click(legs.removers[0])
    assert document.scenario.leg[0] == Leg(offset_km=300.0) and len(legs.forms) == 2
    press(window, "Ctrl+Z")
    assert len(legs.forms) == 3

    (tmp_path / "notes.txt").write_text("<b>mine</b>")
    show_tab(tabs, "Search")
    with answering(tmp_path / "notes.txt"):
        click(panel.form.plain.rows["notes"].editor.widget.findChild(QPushButton))
    assert document.scenario.notes == str(tmp_path / "notes.txt")
    choose(panel.presets, "Two stops")
    assert [leg.to for leg in document.scenario.leg] == ["navigation", "stationary"]
    assert not limits.switch.isChecked()


def test_one_queue_serves_all_and_results_land_in_their_own_workspace(window, session):
    choose(window.header.effort, "Thorough")
    press(window, "F5")
    choose(window.header.effort, "Quick")
    press(window, "F5")
    wait_until(lambda: session.runs.running.result)
    press(window, "Alt+1")
    settle(window)
    telescope = window.session.document
    assert window.header.stage.text() == "Hohmann: Trying detours"
    assert column_of(open_panel(window, "Runs").table, 1)[1] == "queued"
    click(window.header.cancel)
    finish(window)
    assert [run.state for run in session.runs.all] == ["cancelled", "done"]
    assert STUDY.verify(session.runs.all[0].result.mission).valid
    assert not telescope.history.canUndo() and notice(window).startswith("Hohmann: Designed")
    take_offer(window, "Go there")
    assert window.session is session and window.isWindowModified()

    results = open_panel(window, "Results")
    assert column_of(results.table, 0)[0] == "Direct" and list(results.fronts) == ["Duration, days"]
    click_row(results.table, 1)
    settle(window)
    assert len(session.document.mission.radii_km) == 3
    runs = open_panel(window, "Runs")
    show_tab(runs.tabs, "Compare")
    assert column_of(runs.compare.table, 3)[2] == "-1"


def test_files_and_menus_lead_to_the_right_workspace(open_window, example_path, tmp_path):
    window = open_window(studies=(studies := Watched(TWO)))
    assert list(window.workspaces) == ["telescope"] and studies.asked == {"telescope"}
    use_menu(window, "File", "New", "Hohmann")
    settle(window)
    assert window.docks.panels["scenario"].isVisible() and window.switch.text() == "Study: Hohmann"
    window.docks.panels["scenario"].setFloating(True)
    floating = window.docks.panels["scenario"]
    drop(window, example_path)
    assert window.switch.text() == "Study: Telescope" and not floating.isVisible()
    (tmp_path / "design").mkdir()
    shutil.copy(EXAMPLE, tmp_path / "design" / "mission.gtoc8")
    drop(window, tmp_path / "design")
    assert window.switch.text() == "Study: Hohmann" and floating.isVisible()
    (tmp_path / "bad.toml").write_text('study = "hohmann"\n[launch]\nfrom = "moon"\n')
    drop(window, tmp_path / "bad.toml")
    assert "bad.toml, line 3" in notice(window) and window.switch.text() == "Study: Hohmann"
    use_menu(window, "File", "Examples", "Practice ring")
    settle(window)
    assert window.switch.text() == "Study: Telescope"


def test_every_workspace_is_recovered_asked_about_and_keeps_its_layout(window, open_window):
    window.session.document.change_scenario("Notes", notes="beside/notes.txt")
    press(window, "Alt+1")
    settle(window)
    choose(window.header.effort, "Quick")
    crash(window, files=2)
    second = open_window(studies=TWO)
    take_offer(second, "Recover")
    telescope, hohmann = (each.session.document for each in second.workspaces.values())
    assert telescope.scenario.search.effort == "quick"
    assert hohmann.scenario.notes == "beside/notes.txt"
    wait_until(lambda: not window.autosave.folder.exists())
    open_panel(second, "Checks")
    with answering("Discard", "Cancel"):
        assert not second.close()
    with answering("Discard", "Discard"):
        assert second.close()
    third = open_window(EXAMPLE, studies=TWO)
    assert third.docks.panels["checks"].isVisible() and notice(third) == ""
    press(third, "Alt+1")
    assert third.docks.panels["mission"].isVisible()


def test_what_version_1_left_behind_is_taken_up(open_window, sample_path, sample, tmp_path):
    folder = tmp_path / "home" / "gtoc8" / "autosave" / ("5e" * 16)
    folder.mkdir(parents=True)
    shutil.copy(sample_path, folder / "recovered.gtoc8")
    shutil.copy(sample_path.with_name("version_1_window.ini"), folder.parents[1] / "window.ini")
    (sky := tmp_path / "sky.csv").write_text("name,ra,dec\na,0,0\nb,10,5\nc,90,20\n")
    (folder / "recovered.toml").write_text(f"catalogue = '{sky}'\n[search]\nseed = 4\n")
    window = open_window()
    assert window.session.preferences.theme.name == "Light"
    assert [path.name for path in window.session.preferences.recent_paths] == ["mine.gtoc8"]
    assert [key for key, dock in window.docks.panels.items() if dock.isVisible()] == ["table"]
    assert not window.docks.views["sky"].isVisible()
    take_offer(window, "Recover")
    draft = window.session.document.draft
    assert (draft.scenario.catalogue, len(draft.catalogue)) == (str(sky), 3)
    assert draft.shown.mission.score_km == sample.score_km and draft.scenario.search.seed == 4


def test_an_extension_adds_views_and_each_drag_undoes_as_one(open_window, tmp_path):
    window = open_window(EXAMPLE, studies=TWO | {"hohmann": DRAGGED})
    document, ruler = window.session.document, window.docks.views["detour"].content
    for x in (100, 200):
        drag(ruler, (20, 20), (x, 20))
        settle(window)
        assert document.mission.radii_km[1] == 1000 * x and document.shown.verdict.valid
    assert document.history.count() == 2
    assert window.session.clock.end_mjd == document.mission.dates_mjd[-1]
    press(window, "Ctrl+Z")
    assert document.mission.radii_km[1] == 100_000
    use_menu(window, "Edit", "Show the ruler")
    assert window.docks.panels["ruler"].isVisible()
    assert window.docks.actions["ruler"].shortcut().toString() == "Ctrl+7"
    (tmp_path / "moon.obj").write_text("v 0 0 0\n")
    drop(window, tmp_path / "moon.obj")
    assert notice(window) == "Took moon.obj"


def test_a_preset_opens_as_a_scenario_that_save_will_not_overwrite(open_window):
    document = open_window(STUDY.preset_paths()[0], studies=TWO).session.document
    assert (document.scenario.name, document.scenario_path) == ("Two stops", None)
