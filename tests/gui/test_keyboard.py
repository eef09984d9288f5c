"""Keys go where the user means them, and every control is within reach of Tab."""

import pytest
from PySide6.QtCore import QLocale, QPointF
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLineEdit, QSlider, QWidget

from gtoc8gui.gui.dialogs.export import ExportDialog
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.annotations import value_of
from gtoc8gui.gui.kit.numbers import parse_number
from gtoc8gui.gui.kit.plot import Plot
from gtoc8gui.gui.kit.table import Table
from gtoc8gui.studies.registry import STUDIES
from tests.gui.driving import (
    answering,
    click,
    hover,
    notice,
    open_panel,
    press,
    settle,
    show_tab,
    tab_to,
    type_into,
    wait,
)

CONTROLS = QAbstractButton | QComboBox | QLineEdit | QSlider | Table | Plot


@pytest.fixture
def german():
    before = QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    yield
    QLocale.setDefault(before)


@pytest.fixture
def thrust(window):
    panel = open_panel(window, "Scenario")
    show_tab(panel.tabs, "Spacecraft")
    return panel.forms["spacecraft"].rows["max_thrust_n"].editor.widget


def test_numbers_are_read_in_the_locale(german):
    typed = {"0,12": 0.12, "0.12": 0.12, "1.000,5": 1000.5, "1.000.000": 1e6, "-1,5e3": -1500}
    assert {text: parse_number(text) for text in typed} == typed
    assert wording.parse_mjd("59648,5") == 59648.5 and wording.parse_mjd("59648.769") == 59648.769
    assert value_of("1,5; 2,5, 3.5 4", tuple[float, ...]) == (1.5, 2.5, 3.5, 4)
    assert value_of("1,5", tuple[int, ...]) == (1, 5)
    assert value_of("Ceres = 2,5, Vesta = 1", dict[str, float]) == {"Ceres": 2.5, "Vesta": 1}
    with pytest.raises(ValueError, match="is not a number"):
        parse_number("1,2,3")


def test_a_comma_is_never_taken_for_thousands_where_it_cannot_be():
    assert parse_number("990,000.5") == 990_000.5
    for text in ("0,120", "1,5", "12,34,567"):
        with pytest.raises(ValueError, match="is not a number"):
            parse_number(text)


def test_a_field_takes_a_decimal_comma_and_leaves_shortcuts_alone(
    window, session, thrust, german, tmp_path
):
    type_into(thrust, "0,12", enter=False)
    with answering(tmp_path / "mine"):
        press(window, "Ctrl+S")
    assert "max_thrust_n = 0.12" in (tmp_path / "mine.toml").read_text()
    type_into(thrust, "0,3", enter=False)
    press(window, "Esc")
    assert thrust.text() == "0.12" and not thrust.hasFocus()
    for view in (window.docks.views["sky"].content.canvas, window.docks.timeline.canvas):
        thrust.setFocus()
        click(view, (3, 3))
        press(window, "2")
        assert thrust.text() == "0.12"
    thrust.setFocus()
    press(window, "Ctrl+E")
    window.findChild(ExportDialog).reject()


def test_space_and_enter_press_the_button_with_the_focus(window, session):
    pressed = []
    session.notices.note("Well?", ("Yes", lambda: pressed.append("yes")))
    wait(1)
    assert not window.banner.geometry().intersects(window.space.picture.geometry())
    tab_to(window, window.banner.offers[0])
    press(window, "Return")
    assert pressed == ["yes"] and notice(window) == ""
    tab_to(window, window.header.verdict)
    press(window, "Space")
    assert window.docks.panels["checks"].isVisible() and not session.clock.playing
    press(window, "Ctrl+2")
    press(window, "Tab")
    assert window.docks.panels["table"].content.search.hasFocus()
    press(window, "F6")
    assert window.header.verdict.hasFocus()


@pytest.mark.parametrize("name", STUDIES)
def test_every_control_is_within_reach_of_tab_and_on_a_small_screen(open_window, name):
    window = open_window(STUDIES[name].example_paths()[0])
    window.resize(1280, 720)
    wait(50)
    window.docks.reset()
    for dock in window.docks.panels.values():
        panel = open_panel(window, dock.windowTitle())
        tabs = getattr(panel, "tabs", None)
        for page in range(tabs.count() if tabs else 1):
            if tabs:
                tabs.setCurrentIndex(page)
            settle(window)
            assert panel.width() <= dock.width(), dock.windowTitle()
            controls = {
                each
                for each in panel.findChildren(QWidget)
                if isinstance(each, CONTROLS) and each.isVisible() and each.isEnabled()
                if not isinstance(each.parent(), QLineEdit)
            }
            for each in controls:
                if each.property("role") == "primary":
                    assert each.visibleRegion().boundingRect() == each.rect(), each.text()
            dock.widget().setFocus()
            for _ in range(2 * len(controls) + 3):
                press(window, "Tab")
                controls.discard(QApplication.focusWidget())
            assert not controls, dock.windowTitle()
    assert window.size().toTuple() == (1280, 720)


def test_a_plot_reads_out_its_values_by_mouse_and_by_key(window, session, example):
    panel = open_panel(window, "Plots")
    show_tab(panel.tabs, "Mass")
    plot = panel.plot
    plot.grab()
    hover(plot.viewport(), plot.getViewBox().mapViewToScene(QPointF(59500, 1950)))
    read = dict(line.split(": ") for line in plot.readout.text().splitlines())
    assert float(read["MJD"]) == pytest.approx(59500, abs=4)
    for number, path in enumerate(example.trajectories, 1):
        mass_kg = path.states_at(float(read["MJD"]))[6]
        assert float(read[f"Spacecraft {number}"]) == pytest.approx(mass_kg, abs=0.05)
    tab_to(window, plot)
    press(window, "Right")
    press(window, "Return")
    assert session.clock.mjd == pytest.approx(float(plot.readout.text().split()[1]), abs=0.1)


def test_a_floated_panel_reopens_in_front_of_its_window(open_window):
    first = open_window()
    first.docks.panels["mission"].setFloating(True)
    first.close()
    second = open_window()
    dock = second.docks.panels["mission"]
    assert dock.isFloating() and dock.isVisible()
    assert dock.windowHandle().transientParent() is second.windowHandle()
    dock.close()
