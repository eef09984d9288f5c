"""Routes with flybys, through the real widgets."""

import numpy as np
import pytest

from gtoc8gui import api
from gtoc8gui.core.bodies import AU_KM
from gtoc8gui.core.bundled import resource_path
from gtoc8gui.core.dates import YEAR_DAYS
from gtoc8gui.studies.transfer.model.summary import sequence_title
from gtoc8gui.studies.transfer.scene.route_map import route_map
from tests.gui import driving as user

SATURN = resource_path("examples", "transfer", "flybys-to-saturn.gtoc8")


@pytest.fixture
def window(open_window):
    return open_window(SATURN)


def test_a_click_on_the_front_shows_that_route(window):
    front, document = window.docks.views["charts"].content.front, window.session.document
    route = document.mission.front[len(document.mission.front) // 2]
    assert front.isVisible() and sequence_title(route.bodies) in front.legend.text()
    user.scroll(strip := window.docks.timeline.canvas, (300, 20), 5)
    user.click_plot(front, route.duration_days / YEAR_DAYS, route.cost_km_s)
    user.settle(window)
    assert document.mission.itinerary == route and document.shown.verdict.valid
    assert window.space.canvas.scene.end_mjd == pytest.approx(route.events[-1].mjd)
    assert strip.span_mjd == pytest.approx(strip.whole_mjd)


def test_a_dragged_flyby_is_followed_live_undone_as_one_and_refined(window):
    session, strip = window.session, window.docks.timeline.canvas
    document, before, dates = session.document, session.document.mission, session.visits
    start = np.array([strip.x_at(dates[1].mjd), strip.line_y])
    days = 5 / (strip.x_at(1) - strip.x_at(0))

    def it_has_followed():
        user.settle(window)
        assert session.visits[1].mjd == pytest.approx(dates[1].mjd + days)
        assert window.header.score.text() == f"{document.mission.cost_km_s:.3f} km/s"

    user.drag(strip, start, np.add(start, (5, 0)), before_release=it_has_followed)
    dragged = document.mission
    assert dragged.cost_km_s > before.cost_km_s and dragged.itinerary.defects_km_s > 0
    assert session.visits[0].mjd == dates[0].mjd
    strip.setFocus()
    for _ in range(3):
        user.press(window, "Shift+Left")
    user.settle(window)
    assert session.visits[1].mjd == pytest.approx(dates[1].mjd + days - 3)
    user.press(window, "Ctrl+Z")
    assert document.mission is dragged
    user.press(window, "Ctrl+Z")
    assert document.mission is before
    user.press(window, "Ctrl+Y")
    user.press(window, "Ctrl+R")
    user.finish(window)
    assert document.shown.verdict.valid and document.mission.itinerary.defects_km_s < 1e-3
    assert document.mission.cost_km_s < dragged.cost_km_s


def test_a_legs_porkchop_foretells_the_leg_that_a_click_gives(window):
    charts, session = window.docks.views["charts"].content, window.session
    user.show_tab(charts.tabs, "Porkchop")
    user.settle(window)
    user.choose(charts.legs.legs, f"{len(session.visits) - 1}.")
    user.settle(window)
    chart, plot = charts.legs.chart, charts.legs.plot
    row, column = len(chart.launch_mjd) // 2 + 1, len(chart.durations_days) // 2 - 9
    plot.grab()
    user.click_exactly(plot, plot.to_px(chart.launch_mjd[row], chart.durations_days[column]))
    user.settle(window)
    start, end = session.visits[-2:]
    assert start.v_infinity_out_km_s == pytest.approx(chart.departure_km_s[row, column])
    assert end.v_infinity_in_km_s == pytest.approx(chart.arrival_km_s[row, column])
    assert charts.legs.chart is chart and plot.mark[0] == pytest.approx(chart.launch_mjd[row])


def test_each_orbit_lies_on_the_contour_of_the_body_that_it_left(window):
    mission = api.load_mission(SATURN)
    graph = route_map(mission, AU_KM)
    assert graph.orbits[0] == pytest.approx((1.017, 0.983), abs=0.003)  # the Earth's own
    for event, orbit in zip(mission.events, graph.orbits[1:], strict=False):
        if event.body:
            points = np.vstack(graph.contours[event.body])
            assert np.nanmin(np.abs(np.log(points / orbit)).max(axis=1)) < 0.01
    charts = window.docks.views["charts"].content
    user.show_tab(charts.tabs, "Tisserand")
    user.click_plot(charts.tisserand, *np.log10(graph.orbits[0]))
    assert window.session.clock.mjd == mission.events[0].mjd


def test_the_route_editor_asks_for_a_search_or_lists_flybys(window):
    panel, document = user.open_panel(window, "Route"), window.session.document
    user.choose(panel.target, "Jupiter")
    user.type_into(panel.year, "soon")
    assert "is not a year" in panel.status.text()
    user.type_into(panel.year, "2029")
    scenario = document.scenario
    assert (scenario.target.body, scenario.limits.max_duration_days) == ("jupiter", None)
    assert [str(day) for day in scenario.launch.dates] == ["2029-01-01", "2029-12-31"]
    for _ in range(3):
        user.click(panel.adding)
    user.wait(1)
    user.click(panel.legs[1].earlier)
    assert sequence_title(document.scenario.given_bodies) == "EEVEJ"
    user.click(panel.legs[0].removing)
    user.click(panel.adding)
    user.wait(1)
    user.choose(panel.legs[2].way, "2:1")
    user.choose(window.header.effort, "Quick")
    user.press(window, "F5")
    user.finish(window)
    assert sequence_title(document.mission.itinerary.bodies) == "EVEEJ"
    assert document.shown.verdict.valid and document.mission.scenario.legs[2].resonances == ("2:1",)

    limits = user.scenario_rows(window, "limits")
    user.type_into(limits["max_duration_days"].editor.widget, "1000")
    user.press(window, "F5")
    user.finish(window)
    assert "leg" in user.notice(window).lower() and "max_duration_days" in user.notice(window)


def test_the_route_editor_starts_every_goal_and_keeps_the_effort(window):
    panel, document = user.open_panel(window, "Route"), window.session.document
    user.choose(window.header.effort, "Quick")
    goals = {
        "A moon": "moons",
        "An asteroid": "asteroids",
        "A sample": "comet",
        "A route": "target",
    }
    for words, goal in goals.items():
        user.choose(panel.goal, words)
        assert (document.scenario.goal, document.scenario.search.effort) == (goal, "quick")
        assert panel.target.isVisible() == (goal == "target")


def test_each_kind_of_event_has_a_mark_of_its_own(window):
    marks = {(marker.kind, marker.shape) for marker in window.session.scene.markers}
    assert len(marks) == len({shape for _, shape in marks}) == 4
