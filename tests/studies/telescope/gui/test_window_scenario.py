"""Saying what the next search should do: forms, the sky map, the sandbox and the launch."""

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from gtoc8gui.astro.elements import apsides_km
from gtoc8gui.studies.telescope.gui.drawing import hammer
from gtoc8gui.studies.telescope.gui.state.sketches import sketch_launch
from gtoc8gui.studies.telescope.model.formation import zero_sixty_sixty
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.search.registry import STRATEGIES
from tests.gui.driving import (
    choose,
    click,
    click_plot,
    drag,
    menu_action,
    notice,
    open_panel,
    press,
    settle,
    show_tab,
    tick,
    type_into,
    wait_until,
)
from tests.studies.telescope.formations import formation_corners_km


def test_rules_are_checked_as_typed_marked_and_undone_by_name(window, session):
    panel = open_panel(window, "Scenario")
    show_tab(panel.tabs, "Spacecraft")
    thrust, mass = (panel.forms["spacecraft"].rows[key] for key in ("max_thrust_n", "min_mass_kg"))
    assert thrust.unit.text() == "N" and "max_thrust_n" in thrust.name.toolTip()
    type_into(thrust.editor.widget, "0.o8", enter=False)
    assert thrust.error.text() == "Maximum thrust: “0.o8” is not a number."
    type_into(thrust.editor.widget, "30")
    assert "less than or equal to 2" in thrust.error.text()
    click(window.header.design)
    assert notice(window).startswith("Mend the scenario first") and not session.runs.all

    type_into(thrust.editor.widget, "0.08")
    assert session.document.scenario.rules == Rules(max_thrust_n=0.08)
    assert not thrust.error.isVisible() and thrust.restore.text() == "official: 0.1"
    assert panel.departures.text() == "1 rule differs from the official ones"
    assert session.document.mission.rules == Rules() and window.isWindowModified()
    assert menu_action(window, "Edit", "Undo").text() == "&Undo Set Maximum thrust"
    press(window, "Ctrl+Z")
    assert thrust.editor.widget.text() == "0.1" and not thrust.restore.isVisible()
    assert not window.isWindowModified()
    press(window, "Ctrl+Y")
    click(thrust.restore)
    assert session.document.scenario == Scenario()

    type_into(mass.editor.widget, "4500")
    assert "minimum mass must be less than initial mass" in mass.error.text()
    type_into(panel.forms["spacecraft"].rows["initial_mass_kg"].editor.widget, "9000")
    assert session.document.scenario.rules == Rules(min_mass_kg=4500.0, initial_mass_kg=9000.0)
    choose(panel.presets, "Official")
    assert session.document.scenario.rules == Rules()
    choose(panel.presets, "Weak engine")
    assert float(thrust.editor.widget.text()) == session.document.scenario.rules.max_thrust_n < 0.1


def test_every_strategy_has_a_form_that_reads_back_its_settings(window, session):
    panel = open_panel(window, "Scenario")
    for name, strategy in STRATEGIES.items():
        choose(window.header.strategy, strategy.title)
        form = panel.forms[name]
        assert form.isVisible() and set(form.rows) == set(strategy.settings_model.model_fields)
        read = {key: row.editor.read() for key, row in form.rows.items()}
        assert strategy.settings_model(**read) == strategy.settings_model()
    choose(panel.forms["search"].rows["strategy"].editor.widget, "Tsinghua")
    assert window.header.strategy.currentText() == "Tsinghua"
    tick(panel.forms["tsinghua"].rows["polish"].editor.widget)
    assert session.document.scenario.settings == {"tsinghua": {"polish": False}}


def test_a_count_that_is_left_to_the_search_shows_as_automatic(window, session):
    line = open_panel(window, "Scenario").forms["polar-ring"].rows["sources"].editor.widget
    assert (line.text(), line.placeholderText()) == ("", "automatic")
    for text, sources in (("12", 12), ("", 0)):
        type_into(line, text)
        assert STRATEGIES["polar-ring"].settings(session.document.scenario).sources == sources


def test_sources_and_a_patch_are_chosen_on_the_sky(window, session):
    view, sky = window.docks.views["sky"].content, window.docks.views["sky"].content.canvas
    for tool, source_ids in (("Require", (200, 210)), ("Forbid", (210, 220, 230, 230))):
        click(view.tools[tool])
        for source_id in source_ids:
            click(sky, sky.source_pixels(sky.catalogue.row(source_id)))
    click(view.tools["Patch"])
    drag(sky, *sky.to_pixels(hammer.from_angles(np.array([150.0, 150.0]), np.array([10.0, 40.0]))))
    wishes = session.document.scenario.sky
    assert (wishes.required, wishes.forbidden) == ((200,), (210, 220))
    assert tuple(dict(wishes.patch).values()) == pytest.approx((150, 10, 30))

    panel = open_panel(window, "Scenario")
    show_tab(panel.tabs, "Sky")
    assert panel.forms["sky"].rows["forbidden"].editor.widget.text() == "210, 220"
    type_into(panel.forms["sky"].rows["required"].editor.widget, "1")
    click(window.header.design)
    wait_until(lambda: not session.runs.running)
    assert "required source 1 lies outside the Patch of sky" in notice(window)
    tick(panel.patched)
    assert session.document.scenario.sky.patch is None


def test_the_sandbox_follows_its_sliders(window, session, rules):
    mission_mjd = session.clock.mjd
    panel = open_panel(window, "Formation")
    assert panel.facts.values["Largest h"].text() == "1,485,000 km"
    choose(panel.presets, "0/60/60")
    settle(window)
    assert session.document.draft.sandbox == zero_sixty_sixty(rules)
    before = session.stage.picture

    slider = panel.forms[0].rows["inclination_deg"].slider
    for _ in range(3):
        QTest.keyClick(slider, Qt.Key.Key_PageUp)
    settle(window)
    sandbox, picture = session.document.draft.sandbox, session.stage.picture
    assert sandbox[0].inclination_deg == 82.5
    wanted_km = formation_corners_km(rules, sandbox, np.array([58900.0]))[0]
    assert picture.positions_km(58900.0) == pytest.approx(wanted_km, abs=1e-3)
    normals = picture.track.normals[picture.track.heights_km >= rules.min_height_km]
    nearest = np.abs(session.stage.catalogue.directions @ normals.T).max(axis=1)
    assert set(picture.reachable_rows) == set(np.flatnonzero(nearest > np.cos(np.radians(5))))
    assert set(picture.reachable_rows) != set(before.reachable_rows)

    assert not panel.hand.isEnabled()
    press(window, "Ctrl+Z")
    assert session.document.draft.sandbox == zero_sixty_sixty(rules)
    open_panel(window, "Mission")
    assert session.stage.mission is session.document.mission and session.clock.mjd == mission_mjd


def test_the_launch_designer_from_law_to_handing_over(window, session, rules):
    panel = open_panel(window, "Launch")
    assert not panel.launch.rows["inversion_deg"].slider.isEnabled()
    choose(panel.launch.rows["law"].editor.widget, "Inversion")
    settle(window)
    speed_m_s = float(panel.facts.values["v-infinity"].text().split()[0])
    assert speed_m_s == pytest.approx(866, abs=10)  # ACT-ISAS, at the ascending node

    show_tab(panel.tabs, "Flyby")
    type_into(panel.flyby.rows["crank_deg"].editor.widget, "40")
    settle(window)
    contour = panel.sketch.cranked.contours[panel.sketch.v_infinity_km_s]
    click_plot(panel.map, contour.apoapsis_km[420] / 1e3, contour.periapsis_km[420] / 1e3)
    settle(window)
    assert session.document.draft.flyby.pull_deg == pytest.approx(105, abs=0.6)
    flown = session.stage.picture.trajectories[0].leaving_states[-1]
    mapped = panel.sketch.outgoing.periapsis_km, panel.sketch.outgoing.apoapsis_km
    assert apsides_km(flown, rules.earth_mu_km3_s2) == pytest.approx(mapped, rel=1e-5)

    choose(panel.sequences, panel.sequences.itemText(1))
    settle(window)
    ratios = panel.sequences.value
    path = session.stage.picture.paths[0]
    assert len(path.flybys_mjd) == len(ratios) + 1 > 1
    assert np.ptp(path.flybys_km, axis=0).max() < 50  # each return meets the Moon's node again

    click(panel.hand)
    scenario = session.document.scenario
    assert (scenario.launch.law, scenario.flyby.crank_deg) == ("inversion", 40)
    assert scenario.flyby.resonances == ratios

    show_tab(panel.tabs, "Spiral")
    type_into(panel.launch.rows["inversion_deg"].editor.widget, "10")
    settle(window)
    assert panel.status.property("role") == "bad" and not panel.hand.isEnabled()


def test_the_marker_is_dragged_over_the_tisserand_map(window, session):
    panel = open_panel(window, "Launch")
    show_tab(panel.tabs, "Flyby")
    type_into(panel.flyby.rows["crank_deg"].editor.widget, "55")
    settle(window)
    before = session.document.draft.flyby

    def pixel(orbit):
        panel.map.grab()
        place = QPointF(orbit.apoapsis_km / 1e3, orbit.periapsis_km / 1e3)
        return panel.map.getViewBox().mapViewToScene(place)

    for wanted in ({"pull_deg": 112.0}, {"pull_deg": 104.0, "crank_deg": 5.0}):
        draft = session.document.draft
        goal = pixel(
            sketch_launch(Rules(), draft.launch, before.model_copy(update=wanted)).outgoing
        )
        drag(panel.map.viewport(), pixel(panel.sketch.outgoing), goal)
        settle(window)
        assert (pixel(panel.sketch.outgoing) - goal).manhattanLength() < 9
        assert session.document.draft.flyby.pull_deg == pytest.approx(wanted["pull_deg"], abs=2)
        press(window, "Ctrl+Z")
        settle(window)
        assert session.document.draft.flyby == before


def test_nothing_that_is_refused_can_be_handed_over(window, session):
    panel = open_panel(window, "Launch")
    show_tab(panel.tabs, "Flyby")
    pull = panel.flyby.rows["pull_deg"].editor.widget
    for text, words in (("200", "less than"), ("20", "over the limit"), ("85", "allowed range")):
        type_into(pull, text)
        settle(window)
        assert words in panel.status.text() and not panel.hand.isEnabled()
    type_into(pull, "105")
    settle(window)
    assert panel.hand.isEnabled()

    panel = open_panel(window, "Formation")
    type_into(panel.forms[0].rows["eccentricity"].editor.widget, "0.5")
    wait_until(lambda: session.sandbox.refusal)
    assert "rbit 1 of the formation runs from" in panel.status.text() and not panel.hand.isEnabled()
