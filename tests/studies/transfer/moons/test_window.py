from PySide6.QtCore import QPointF

from gtoc8gui.core.dates import YEAR_DAYS
from tests.gui import driving as user
from tests.studies.transfer.moons.test_tours import EXAMPLE, SMALL


def test_look_at_a_tour_and_choose_another_from_the_front(open_window):
    window = open_window(EXAMPLE)
    document, clock, docks = window.session.document, window.session.clock, window.docks
    charts, first = docks.views["charts"].content, document.mission
    graph = charts.tisserand
    assert graph.isVisible()
    assert "dates are not real" in window.space.canvas.scene.caption

    user.choose(graph.bodies, "Titan")
    flyby = [event for event in first.events if event.body == "titan"][-1]
    place = graph.places[first.events.index(flyby)]
    assert graph.words_at(QPointF(*place)).startswith("Flyby of Titan, day ")
    user.click_plot(graph, *place)
    assert clock.mjd == flyby.mjd
    assert [axis[0] for axis in graph.ring.getData()] == list(place)

    other = first.front[0]
    user.show_tab(charts.tabs, "Front")
    user.click_plot(charts.front, other.duration_days / YEAR_DAYS, other.cost_km_s)
    user.settle(window)
    assert document.mission.itinerary is other and document.shown.verdict.valid
    user.show_tab(charts.tabs, "Tisserand")
    assert graph.events_shown == other.events and graph.bodies.value == "titan"
    user.press(window, "Ctrl+Z")
    assert document.mission is first


def test_change_the_table_and_design(open_window, tmp_path):
    (tmp_path / "s.toml").write_text(SMALL)
    window = open_window(tmp_path / "s.toml")
    rows = user.scenario_rows(window, "moons")
    user.type_into(rows["end_v_infinity_km_s"].editor.widget, "1")
    user.press(window, "F5")
    user.finish(window)
    document, graph = window.session.document, window.docks.views["charts"].content.tisserand
    assert document.mission.events[-1].v_infinity_in_km_s <= 1 + 1e-9
    assert document.shown.verdict.valid and graph.isVisible()
    assert graph.events_shown == document.mission.events
