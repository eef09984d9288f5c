from PySide6.QtCore import QPointF

from tests.gui import driving as user
from tests.studies.transfer.moons.test_tours import EXAMPLE, SMALL


def test_look_at_a_tour_and_choose_another_from_the_front(open_window):
    window = open_window(EXAMPLE)
    document, clock, docks = window.session.document, window.session.clock, window.docks
    assert docks.views["charts"].isHidden()
    panel, first = docks.panels["moons"].content, document.mission
    assert panel.isVisible() and "Ignored between moons" in panel.note.text()
    assert "dates are not real" in window.space.canvas.scene.caption

    user.choose(panel.moons, "Titan")
    flyby = [event for event in first.events if event.body == "titan"][-1]
    place = panel.graph.places[first.events.index(flyby)]
    assert panel.graph.words_at(QPointF(*place)).startswith("Flyby of Titan, day ")
    user.click_plot(panel.graph, *place)
    assert clock.mjd == flyby.mjd
    assert [axis[0] for axis in panel.graph.ring.getData()] == list(place)

    other = first.front[0]
    user.click_plot(panel.front, other.duration_days, other.cost_km_s)
    user.settle(window)
    assert document.mission.itinerary is other and document.shown.verdict.valid
    assert panel.graph.events_shown == other.events and panel.moons.value == "titan"
    user.press(window, "Ctrl+Z")
    assert document.mission is first

    for study in ("Mapping", "Transfer"):
        user.use_menu(window, "View", "Study", study)
        user.settle(window)
    assert panel.isVisible() and docks.views["charts"].isHidden()
    user.choose(user.open_panel(window, "Scenario").presets, "Mars 2020")
    user.settle(window)
    assert docks.views["charts"].isVisible()


def test_change_the_table_and_design(open_window, tmp_path):
    (tmp_path / "s.toml").write_text(SMALL)
    window = open_window(tmp_path / "s.toml")
    assert "No moon tour" in user.open_panel(window, "Moons").note.text()
    rows = user.open_panel(window, "Scenario").form.tables["moons"].forms[0].plain.rows
    user.type_into(rows["end_v_infinity_km_s"].editor.widget, "1")
    user.press(window, "F5")
    user.finish(window)
    document, panel = window.session.document, window.docks.panels["moons"].content
    assert document.mission.events[-1].v_infinity_in_km_s <= 1 + 1e-9
    assert document.shown.verdict.valid and panel.isVisible()
    assert panel.graph.events_shown == document.mission.events
