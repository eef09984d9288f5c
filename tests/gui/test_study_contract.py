"""What the window does for every study. A new one needs only tests/data/quick/NAME.toml."""

from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from gtoc8gui.files.exporting import formats_of
from gtoc8gui.files.opening import read_mission_file
from gtoc8gui.gui.dialogs.export import ExportDialog
from gtoc8gui.studies.registry import STUDIES
from tests.gui.driving import (
    answering,
    choose,
    click,
    crash,
    drag,
    drop,
    finish,
    notice,
    open_panel,
    press,
    scroll,
    settle,
    take_offer,
    type_into,
    use_menu,
    wait_until,
)
from tests.gui.hohmann import study as hohmann

ALL = {**STUDIES, "hohmann": hohmann.STUDY}
QUICK = {name: Path(__file__).parents[1] / "data" / "quick" / f"{name}.toml" for name in STUDIES}
QUICK["hohmann"] = hohmann.FOLDER / "two-stops.toml"
pytestmark = pytest.mark.parametrize("name", ALL)


def test_design_cancel_recover_save_reopen_and_export(name, open_window, tmp_path):
    study, window = ALL[name], open_window(QUICK[name], studies=ALL)
    document, figure = window.session.document, study.measures[0].text
    example = document.mission
    assert window.session.study is study and document.shown.verdict.valid
    click(window.header.design)
    click(window.header.cancel)
    finish(window)
    assert "cancelled" in notice(window) and document.mission is example

    press(window, "F5")
    finish(window)
    assert notice(window).startswith("Designed and verified") and window.isWindowModified()
    designed = study.store(document.mission)
    assert window.header.score.text() == figure(document.mission)
    assert window.header.verdict.text() == "Valid" and designed != study.store(example)
    choose(window.header.effort, "Thorough")
    scenario = document.scenario
    crash(window, files=2)

    window = open_window(studies=ALL)
    take_offer(window, "Recover")
    document = window.session.document
    assert study.store(document.mission) == designed and document.scenario == scenario
    with answering(tmp_path / "mine", tmp_path / "mine"):
        press(window, "Ctrl+S")
    assert not window.isWindowModified() and window.close()

    window = open_window(studies=ALL)
    drop(window, tmp_path / "mine.gtoc8")
    drop(window, tmp_path / "mine.toml")
    document = window.session.document
    assert study.store(document.mission) == designed and document.scenario == scenario
    press(window, "Ctrl+E")
    dialog = window.findChild(ExportDialog)
    assert list(dialog.formats) == list(formats_of(study))
    type_into(dialog.folder.line, str(tmp_path / "out"))
    finish(window)
    assert study.verify(read_mission_file(study, tmp_path / "out")).valid


def test_the_example_is_drawn_played_and_fits_every_panel(name, open_window):
    window = open_window(studies=ALL, opengl=True)
    use_menu(window, "View", "Study", ALL[name].title)
    settle(window)
    session, clock = window.session, window.session.clock
    assert session.study is ALL[name] and window.header.verdict.text() == "Valid"
    assert not window.isWindowModified() and window.space.canvas.world is not None
    press(window, "Home")
    at_the_start = window.space.picture.grab().toImage()
    clock.set((clock.start_mjd + clock.end_mjd) / 2)
    assert window.space.picture.grab().toImage() != at_the_start
    before_mjd = clock.mjd
    press(window, "Space")
    wait_until(lambda: clock.mjd > before_mjd)
    clock.pause()
    for dock in window.docks.panels.values():
        assert open_panel(window, dock.windowTitle()).width() <= dock.width()
    keys = {key: action.shortcut().toString() for key, action in window.docks.actions.items()}
    shared = [keys[key] for key in ("mission", "checks", "scenario", "runs", "results")]
    assert shared == ["Ctrl+1", "Ctrl+5", "Ctrl+6", "Ctrl+0", "Ctrl+-"]
    assert window.size().toTuple() == (1280, 800)


def test_the_timeline_zooms_pans_and_steps_with_the_same_gestures(name, open_window):
    window = open_window(ALL[name].example_paths()[0], studies=ALL)
    strip, clock = window.docks.timeline.canvas, window.session.clock
    whole, held_mjd = strip.span_mjd, strip.mjd_at(300)
    scroll(strip, (300, 20), 6)
    assert strip.x_at(held_mjd) == pytest.approx(300) and strip.span_mjd[0] > whole[0]
    before_mjd = clock.mjd
    drag(strip, (300, 20), (260, 20), Qt.MouseButton.RightButton)
    assert strip.x_at(held_mjd) == pytest.approx(260) and clock.mjd == before_mjd

    strip.setFocus()
    press(window, "Home")
    assert strip.span_mjd[0] == pytest.approx(whole[0]) and strip.span_mjd[1] < whole[1]
    for _ in range(2):
        press(window, "Right")
    assert clock.mjd > clock.start_mjd
    press(window, "Backspace")
    assert strip.span_mjd == whole


def test_the_header_and_the_first_tab_of_the_scenario_set_the_search(name, open_window):
    window = open_window(QUICK[name], studies=ALL)
    strategy, search = window.header.strategy, window.session.document.scenario.search
    assert strategy.isVisible() == hasattr(search, "strategy")
    if strategy.isVisible():
        choose(strategy, strategy.itemText(1))
        assert window.session.document.scenario.search.strategy == strategy.value != search.strategy
    assert open_panel(window, "Scenario").findChild(QLineEdit, "seed").isVisible()
