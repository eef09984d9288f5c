"""One clock and one selection, seen and changed from every view."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication, QLabel

from gtoc8gui.api import save_mission
from gtoc8gui.studies.telescope.gui.drawing import hammer
from tests.gui.driving import (
    choose,
    click,
    click_plot,
    click_row,
    column_of,
    drag,
    drop,
    hover,
    open_panel,
    press,
    scroll,
    show_tab,
    type_into,
    wait_until,
)


def source_place(window, source_id):
    sky = window.docks.views["sky"].content.canvas
    return sky.source_pixels(sky.catalogue.row(source_id))


def plotted_labels(plot):
    return [item.label.format for item in plot.getPlotItem().items if getattr(item, "label", None)]


def test_the_first_screen_is_calm_and_honest_about_the_practice_sky(window, example):
    docks = window.docks
    assert [key for key, dock in docks.panels.items() if dock.isVisible()] == ["mission"]
    assert (
        docks.views["sky"].content.isVisible()
        and docks.timeline.isVisible()
        and window.header.design.isVisible()
    )
    assert window.header.score.text() == f"{example.score_km / 1e6:.2f} million km"
    assert window.header.verdict.text() == "Valid"
    assert "not comparable" in window.header.standing.text()
    assert not docks.panels["mission"].content.published.isVisible()
    assert "needs OpenGL" in window.space.message.text()
    assert not window.isWindowModified()


@pytest.mark.parametrize("theme", ["Light", "Dark"])
def test_every_panel_fits_the_smallest_window(window, session, theme):
    session.preferences.set_theme(theme)
    sizes = window.space.size(), window.docks.views["sky"].content.size()
    for dock in window.docks.panels.values():
        panel = open_panel(window, title := dock.windowTitle())
        assert [each for each in window.docks.panels.values() if each.isVisible()] == [dock]
        assert (window.space.size(), window.docks.views["sky"].content.size()) == sizes
        assert panel.width() <= dock.width(), title
        assert title == "Mission" or panel.height() <= dock.height(), title
    assert window.size().toTuple() == (1280, 800)


def test_a_pick_in_any_view_is_a_pick_in_all(window, session, example):
    table, timeline = open_panel(window, "Table").table, window.docks.timeline
    click_row(table, 4)
    assert session.clock.mjd == example.observations[4].mjd
    assert session.selection.source_id == example.observations[4].source_id
    assert timeline.mjd.text() == f"{example.observations[4].mjd:.3f}"

    last = example.scored[-1]
    click(timeline.canvas, timeline.canvas.schedule.bar(last.mjd, last.height_km).center())
    assert table.selected_rows == [len(example.scored) - 1]

    source_id = next(item.source_id for item in example.scored if item.visit == 3)
    visits = {index for index, item in enumerate(example.scored) if item.source_id == source_id}
    seen = set()
    for _ in range(3):
        click(window.docks.views["sky"].content.canvas, source_place(window, source_id))
        seen.update(table.selected_rows)
    assert seen == visits


def test_the_clock_plays_steps_scrubs_and_takes_dates(window, session, example):
    timeline, clock = window.docks.timeline, session.clock
    press(window, "Home")
    click(timeline.next)
    press(window, "]")
    assert clock.mjd == example.observations[1].mjd
    click(timeline.previous)
    assert session.selection.index == 0

    type_into(timeline.mjd, "2021-01-01")
    assert clock.mjd == 59215
    assert timeline.calendar.text().startswith("2021-01-01 00:00")
    x = float(timeline.canvas.schedule.x(59300.0))
    drag(timeline.canvas, (100, 5), (x, 5))
    assert clock.mjd == pytest.approx(59300)

    scroll(timeline.canvas, (x, 50), 5)
    schedule = timeline.canvas.schedule
    assert schedule.last_mjd - schedule.first_mjd < example.duration_days / 2
    assert schedule.x(59300.0) == pytest.approx(x)

    choose(timeline.speed, "150")
    clock.set(example.end_mjd - 40)
    press(window, "Space")
    assert clock.playing
    wait_until(lambda: not clock.playing)
    assert clock.mjd == example.end_mjd
    assert session.selection.index == len(example.scored) - 1


def test_the_table_sorts_by_value_filters_and_copies(window, session, example):
    panel = open_panel(window, "Table")
    header = panel.table.horizontalHeader()
    click(header.viewport(), (header.sectionViewportPosition(5) + 20, 8))
    heights = [float(text.replace(",", "")) for text in column_of(panel.table, 5)]
    assert heights == sorted(heights)
    click_row(panel.table, 0)
    assert session.selection.observation.height_km == min(o.height_km for o in example.scored)
    press(window, "Ctrl+C")
    assert len(QApplication.clipboard().text().splitlines()) == 2

    choose(panel.where, "P")
    type_into(panel.search, "6")
    click(panel.copy)
    heading, *lines = QApplication.clipboard().text().splitlines()
    assert heading.split("\t")[6] == "Score, km"
    total_km = sum(float(line.split("\t")[6]) for line in lines)
    assert total_km == pytest.approx(sum(o.score_km for o in example.scored if o.factor == 6))


def test_names_stay_text(window, example, tmp_path):
    sky = example.catalogue
    named = replace(sky, dec_deg=sky.dec_deg + 1e-5, names=("=1+1 <b>x</b>",) * len(sky))
    scenario = example.scenario.model_copy(update={"name": "<h1>big</h1>"})
    save_mission(replace(example, catalogue=named, scenario=scenario), tmp_path / "named.gtoc8")
    drop(window, tmp_path / "named.gtoc8")
    assert window.header.title.text() == "<h1>big</h1>"
    labels = window.findChildren(QLabel)
    assert all(each.textFormat().name == "PlainText" for each in labels if "<" in QLabel.text(each))
    click(open_panel(window, "Table").copy)
    assert QApplication.clipboard().text().splitlines()[1].endswith("\t'=1+1 <b>x</b>")


def test_the_inspector_explains_p_and_shows_the_three_visits(window, session, example):
    inspector, item = open_panel(window, "Triangle"), session.selection.observation
    assert inspector.reason.text() == f"P = 6: {item.reason}."
    values = {name: value.text() for name, value in inspector.facts.values.items()}
    assert values["Share of J"] == f"{100 * item.score_km / example.score_km:.3f}%"
    one, two, three = item.corners_km
    double_area = np.linalg.norm(np.cross(two - one, three - one))
    assert values["Altitude 1"] == f"{double_area / np.linalg.norm(three - two):,.0f} km"
    assert [card.heading.text()[-1] for card in inspector.visits] == ["1", "3", "6"]
    click(inspector.visits[0])
    assert (session.selection.observation.visit, session.selection.source_id) == (1, item.source_id)
    press(window, "Ctrl+Shift+A")
    press(window, ".")
    assert inspector.heading.text() == f"The triangle at MJD {session.clock.mjd:.2f}"


def test_the_sky_zooms_about_the_mouse_and_tells_of_a_source(window, session):
    sky, item = window.docks.views["sky"].content.canvas, session.selection.observation
    place = source_place(window, item.source_id)
    hover(sky, place)
    details = sky.details(sky.hovered_row)
    assert f"Source {item.source_id}\n" in details and f"weight {item.weight:.2f}" in details
    assert f"P = 6, h = {item.height_km:,.0f} km" in details
    scroll(sky, (sky.width() / 2, sky.height() / 2 - 10), 3)
    assert sky.zoom > 2
    click(window.docks.views["sky"].content.zoom)
    assert sky.zoom == 1
    click(window.docks.views["sky"].content.zoom)
    circle = sky.to_pixels(hammer.from_directions(hammer.circle_around(item.direction, 0.1)))
    assert 20 < np.ptp(circle, axis=0).max() < sky.height()
    assert sky.rect().contains(*map(int, source_place(window, item.source_id)))


def test_the_map_inverts_and_no_line_crosses_its_seam():
    random = np.random.default_rng(3)
    for ra_deg, dec_deg in random.uniform((0, -89), (360, 89), (200, 2)):
        back = hammer.to_angles(hammer.from_angles(ra_deg, dec_deg))
        assert back == pytest.approx((ra_deg, dec_deg), abs=1e-7)
    assert hammer.to_angles(np.array([1.9, 0.9])) is None
    across = hammer.circle_around(np.array([1.0, 0.0, 0.0]), 20)
    steps = np.linalg.norm(np.diff(hammer.from_directions(across), axis=0), axis=1)
    joined = hammer.joinable(across)
    assert steps[joined].max() < 0.1 and (~joined).sum() in (1, 2) and steps[~joined].min() > 3


def test_plots_follow_the_mission_and_set_the_clock(window, session, example):
    panel = open_panel(window, "Plots")
    (curve,) = panel.plot.listDataItems()
    assert curve.getData()[1][-1] == pytest.approx(example.score_km / 1e6)
    assert plotted_labels(panel.plot) == []
    for title in ("Range", "Thrust", "Mass"):
        show_tab(panel.tabs, title)
        assert len(panel.plot.listDataItems()) == 3
    final_kg = [item.getData()[1][-1] for item in panel.plot.listDataItems()]
    assert final_kg == pytest.approx(example.final_masses_kg)
    heaviest_kg = max(np.nanmax(item.getData()[1]) for item in panel.plot.listDataItems())
    assert heaviest_kg == pytest.approx(example.rules.mass_after_impulse_kg(4000, 3), abs=1)
    click_plot(panel.plot, 59300, 1950)
    assert session.clock.mjd == pytest.approx(59300, abs=5)


def test_published_scores_appear_on_the_official_sky(open_window, official_path, outside_file):
    window = open_window(outside_file("reference_solution.tar.xz"), catalogue=official_path)
    assert window.header.score.text() == "208.14 million km"
    assert window.docks.panels["mission"].content.published.isVisible()
    assert "ACT-ISAS (winner) 146.3" in plotted_labels(open_panel(window, "Plots").plot)


def test_a_margin_jumps_to_its_date(window, session):
    click(window.header.verdict)
    panel = window.docks.panels["checks"].content
    assert panel.isVisible() and panel.headline.text().startswith("VALID")
    click_row(panel.margins, column_of(panel.margins, 0).index("Maximum range"))
    margins = [m for m in session.document.shown.verdict.margins if m.rule == "maximum range"]
    assert session.clock.mjd == max(margins, key=lambda margin: margin.value).mjd


def test_each_spacecraft_has_its_state_its_propellant_and_its_flybys(window, session, example):
    def figures(table, place):
        texts = (text.replace(",", "") for text in column_of(table, place))
        return dict(zip(column_of(table, 0), map(float, texts), strict=True))

    panel, mu = open_panel(window, "Spacecraft"), example.rules.earth_mu_km3_s2
    session.clock.set(59300.0)
    state, shown = example.trajectories[1].states_at(59300.0), figures(panel.state, 2)
    range_km, speed = np.linalg.norm(state[:3]), np.linalg.norm(state[3:6])
    pole = np.cross(state[:3], state[3:6])
    assert shown["Speed, km/s"] == pytest.approx(speed, abs=1e-4)
    assert shown["Semi-major axis, km"] == pytest.approx(1 / (2 / range_km - speed**2 / mu), abs=1)
    assert np.cos(np.radians(shown["Inclination, deg"])) == pytest.approx(
        pole[2] / np.linalg.norm(pole), abs=1e-3
    )
    thrust_n = example.trajectories[1].thrusts_at(np.array([59300.0]))[0]
    lift_n = shown["Thrust, N"] * np.sin(np.radians(shown["Thrust above the orbit's plane, deg"]))
    assert lift_n == pytest.approx(thrust_n @ pole / np.linalg.norm(pole), abs=2e-4)

    budget, path, ring = figures(panel.budget, 1), example.trajectories[0], example.phases[-1]
    assert budget["Launch impulse"] == pytest.approx(
        4000 * (1 - np.exp(-3000 / 450 / 9.80665)), abs=0.01
    )
    ring_kg = path.states_at(ring.start_mjd)[6] - example.final_masses_kg[0]
    assert budget["Ring"] == pytest.approx(ring_kg, abs=0.01)
    assert figures(panel.budget, 4)["Used"] == pytest.approx(example.propellant_kg, abs=0.01)

    margins = {x.rule: x for x in session.document.shown.verdict.margins}
    lowest, speed = margins["flyby altitude"], margins["minimum v-infinity"]
    turn_deg, speed_m_s = (figures(panel.flybys, n)[str(lowest.spacecraft)] for n in (3, 2))
    assert figures(panel.flybys, 5)[str(lowest.spacecraft)] == pytest.approx(lowest.value, abs=1)
    assert figures(panel.flybys, 2)[str(speed.spacecraft)] == pytest.approx(
        1e3 * speed.value, abs=0.1
    )
    closest_km = figures(panel.flybys, 5)[str(lowest.spacecraft)] + example.rules.moon_radius_km
    eccentricity = 1 + closest_km * (speed_m_s / 1e3) ** 2 / example.rules.moon_mu_km3_s2
    assert 2 * np.degrees(np.arcsin(1 / eccentricity)) == pytest.approx(turn_deg, abs=0.05)
    show_tab(panel.tabs, "Flybys")
    click_row(panel.flybys, 0)
    assert session.clock.mjd == path.jump_epochs_mjd("flyby")[0]
