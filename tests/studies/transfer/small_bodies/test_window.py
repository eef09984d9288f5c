import numpy as np

from gtoc8gui.files.scenario_file import write_scenario
from gtoc8gui.studies.transfer.model.small_bodies.tour import count_of
from gtoc8gui.studies.transfer.study import STUDY
from tests.gui import driving as user
from tests.studies.transfer.small_bodies.cases import return_scenario
from tests.studies.transfer.small_bodies.samples import SBDB_NEW

EXAMPLES = {path.stem: path for path in STUDY.example_paths()}


def test_look_at_a_tour_leave_out_put_in_and_choose_a_count(open_window):
    window = open_window(EXAMPLES["practice-belt-tour"], opengl=True)
    document, canvas = window.session.document, window.space.canvas
    panel, first = user.open_panel(window, "Small bodies"), document.mission
    titles = user.column_of(panel.encounters.table, 0)
    assert len(titles) == 10 and "not real" in canvas.scene.caption
    user.click_row(panel.encounters.table, 3)
    assert window.session.clock.mjd == [x for x in first.events if x.kind == "encounter"][3].mjd
    user.click(panel.encounters.buttons["Forbid"])
    user.settle(window)
    now = user.column_of(panel.encounters.table, 0)
    assert len(now) == 10 and titles[3] not in now and document.shown.verdict.valid
    assert document.scenario.asteroids.forbidden == (titles[3].lower(),)
    user.press(window, "Ctrl+Z")
    assert document.mission is first and document.scenario == first.scenario

    user.press(window, "Home")
    _, candidates, _ = canvas.scene.clouds
    pixels = canvas.sight.flat(candidates.states[:, :3])
    marks = canvas.sight.flat(np.array([marker.position_km for marker in canvas.scene.markers]))
    row = np.linalg.norm(pixels[:, None] - marks, axis=2).min(axis=1).argmax()
    user.click_exactly(canvas, pixels[row])
    user.settle(window)
    assert candidates.names[row] in user.column_of(panel.encounters.table, 0)
    assert "required" in user.column_of(panel.encounters.table, 6) and document.shown.verdict.valid

    user.show_tab(panel.tabs, "By count")
    route = next(x for x in document.mission.tour.by_count if count_of(x) == 7)
    user.click_plot(panel.plot, 7, route.cost_km_s)
    user.settle(window)
    assert document.mission.itinerary is route and document.shown.verdict.valid
    assert document.scenario.asteroids.count == 7


def test_import_find_and_aim_at_a_comet(open_window, tmp_path):
    window = open_window(EXAMPLES["practice-comet-return"])
    document = window.session.document
    assert document.shown.verdict.valid and "Entry speed" in STUDY.describe(document.mission)
    (bad := tmp_path / "bad.csv").write_text(SBDB_NEW.replace('"om"', '"x"'))
    user.drop(window, bad)
    user.settle(window)
    assert "bad.csv, line 1: has no column for the node" in user.notice(window)
    (path := tmp_path / "comets.csv").write_text(SBDB_NEW)
    with user.answering(path):
        user.use_menu(window, "File", "Small bodies", "Import")
    user.settle(window)
    assert user.notice(window).startswith("comets.csv: 2 comets. The elements of 1 row are rounded")
    tab = user.open_panel(window, "Small bodies").catalogue
    user.type_into(tab.search, "birch")
    user.settle(window)
    assert user.column_of(tab.bodies.table, 0) == ["901P/Alder-Birch"]
    user.click_row(tab.bodies.table, 0)
    user.click(tab.aims["Sample it"])
    assert (document.scenario.comet.body, document.scenario.catalogue) == ("901p", str(path))
    user.click(tab.aims["Fly to it"])
    user.take_offer(window, "Design now")
    user.finish(window)
    assert document.mission.itinerary.bodies == ("earth", "901p") and document.shown.verdict.valid
    user.use_menu(window, "File", "Small bodies", "Use the practice")
    assert document.scenario.catalogue == "practice"


def test_filter_the_catalogue_and_design_a_sample_return(open_window, tmp_path):
    write_scenario(STUDY, return_scenario(), tmp_path / "s.toml")
    window = open_window(tmp_path / "s.toml")
    tab = user.open_panel(window, "Small bodies").catalogue
    user.click(tab.filtering)
    for line, text in zip(
        tab.form.plain.rows["eccentricity"].editor.lines, ("0.6", "0.7"), strict=True
    ):
        user.type_into(line, text)
    user.settle(window)
    assert user.column_of(tab.bodies.table, 0) == ["Practice comet 1", "Practice comet 2"]
    rows = user.scenario_rows(window, "comet")
    user.type_into(rows["max_entry_speed_km_s"].editor.widget, "14.5")
    user.press(window, "F5")
    user.finish(window)
    shown = window.session.document.shown
    assert shown.verdict.valid and shown.mission.scenario.comet.max_entry_speed_km_s == 14.5
    assert float(STUDY.describe(shown.mission)["Entry speed"].split()[0]) <= 14.5
