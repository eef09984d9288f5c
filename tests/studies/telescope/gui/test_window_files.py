"""The window as a desktop program: files, prompts, recovery, layout, themes and catalogues."""

import gzip
import hashlib
import threading
from dataclasses import replace
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import numpy as np
import pytest
from PySide6.QtGui import QImage

from gtoc8gui.api import save_mission
from gtoc8gui.files.exporting import formats_of
from gtoc8gui.files.saving import save_files
from gtoc8gui.gui.dialogs.export import ExportDialog
from gtoc8gui.gui.state.reading import bundled_title
from gtoc8gui.studies.telescope.files.catalogue import store as catalogue_store
from gtoc8gui.studies.telescope.files.mission.storing import read_mission
from gtoc8gui.studies.telescope.files.opening import open_mission
from gtoc8gui.studies.telescope.files.solution.text_files import solution_contents
from gtoc8gui.studies.telescope.gui.dialogs.catalogue import CatalogueDialog
from gtoc8gui.studies.telescope.gui.state.draft import shown_of
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.observation import Observation
from gtoc8gui.studies.telescope.model.solution import solution_of
from gtoc8gui.studies.telescope.model.trajectory import Flight
from gtoc8gui.studies.telescope.study import STUDY
from tests.gui.driving import (
    answering,
    choose,
    click,
    click_row,
    column_of,
    drop,
    notice,
    open_panel,
    press,
    settle,
    show_tab,
    take_offer,
    tick,
    use_menu,
    wait_until,
)
from tests.studies.telescope.files.catalogue_samples import SAMPLES

SKY_CSV = "name;ra;dec\npole;0;90\nequinox;0;0\nsolstice;90,0;23,4392911\n"


def leave_unsaved_work(window, mission):
    shorter = replace(mission, observations=mission.observations[:-1])
    window.session.document.change("Shorten", shown=shown_of("Shorter", shorter))
    choose(window.header.effort, "Thorough")
    return shorter


def test_someone_elses_invalid_solution_opens_with_its_breaches(window, session, example, tmp_path):
    solution = solution_of(example)
    solution.observations.rows[7, 2] = 6
    save_files(tmp_path / "theirs", solution_contents(solution))
    drop(window, tmp_path / "theirs")
    assert window.header.verdict.text() == "1 breach" and "P is listed as 6" in notice(window)
    checks = window.docks.panels["checks"].content
    assert column_of(checks.breaches, 0) == ["Listed P"]
    click_row(checks.breaches, 0)
    assert session.selection.index == 7 and "P is listed as 6" in checks.detail.text()
    assert session.clock.mjd == pytest.approx(example.observations[7].mjd, abs=1e-6)


def test_missions_with_nothing_to_show_open_in_every_view(window, session, example, tmp_path):
    parked = Flight(example.rules, 58849.0).coast(58852.0).trajectory()
    for name, observations in (("idle", ()), ("collapsed", (Observation(58850.0, 7),))):
        mission = Mission(example.scenario, example.catalogue, (parked,) * 3, observations)
        save_mission(mission, tmp_path / f"{name}.gtoc8")
        drop(window, tmp_path / f"{name}.gtoc8")
        assert window.header.score.text() == "0.00 million km"
        for title in ("Mission", "Table", "Triangle", "Plots", "Checks"):
            open_panel(window, title)
            window.grab()
        for camera in "45":
            press(window, camera)
            window.space.canvas.grab()


def test_a_mission_is_confirmed_once_its_catalogue_arrives(
    window, session, official_path, outside_file, tmp_path
):
    reference = open_mission(outside_file("reference_solution.tar.xz"), official_path)
    save_mission(reference.mission, tmp_path / "official.gtoc8")
    drop(window, tmp_path / "official.gtoc8")
    assert window.header.verdict.text() == "Unconfirmed" and "not at hand" in notice(window)
    with answering(official_path):
        take_offer(window, "Import…")
    click(window.findChild(CatalogueDialog).confirm)
    settle(window)
    assert window.header.verdict.text() == "Valid" and len(session.stage.catalogue) == 420
    assert not session.document.mission_unsaved


def test_a_scenario_is_dropped_and_bad_files_change_nothing(
    window, session, example_path, tmp_path
):
    (tmp_path / "weak.toml").write_text("[rules]\nmax_thrust_n = 0.08\n")
    drop(window, tmp_path / "weak.toml")
    assert session.document.scenario.rules.max_thrust_n == 0.08 and not window.isWindowModified()
    draft = session.document.draft
    (tmp_path / "typo.toml").write_text("[rules]\nmax_trust_n = 0.08\n")
    drop(window, tmp_path / "typo.toml")
    assert "typo.toml, line 2" in notice(window) and "max_thrust_n" in notice(window)
    (tmp_path / "cut.gtoc8").write_bytes(example_path.read_bytes()[:5000])
    drop(window, tmp_path / "cut.gtoc8")
    assert "cut.gtoc8" in notice(window) and session.document.draft is draft


def test_unsaved_work_is_asked_about_saved_and_listed_as_recent(
    open_window, example, example_path, tmp_path
):
    window = open_window()
    shorter = leave_unsaved_work(window, example)
    with answering("Cancel"):
        drop(window, example_path)
    assert window.session.document.mission is shorter
    with answering("Save", tmp_path / "mine", tmp_path / "mine"):
        window.close()
    assert not window.isVisible()
    assert read_mission(tmp_path / "mine.gtoc8").observations == shorter.observations
    assert 'effort = "thorough"' in (tmp_path / "mine.toml").read_text()

    window = open_window()
    assert notice(window) == ""
    use_menu(window, "File", "Open recent", str(tmp_path / "mine.gtoc8"))
    settle(window)
    assert window.windowTitle().startswith("mine.gtoc8")
    window.session.document.change("Lengthen", shown=shown_of("Longer", example))
    press(window, "Ctrl+S")
    assert read_mission(tmp_path / "mine.gtoc8").observations == example.observations
    assert not window.isWindowModified()


def test_every_example_opens(window, session):
    for path in STUDY.example_paths():
        before = session.document.shown
        use_menu(window, "File", "Examples", bundled_title(window.session.study, path))
        settle(window)
        assert session.document.shown is not before and session.document.shown.verdict.valid
        assert session.document.mission_path is None  # so Save never writes into the program


def test_work_is_recovered_after_a_crash_but_not_from_a_living_window(open_window, example):
    first = open_window()
    shorter = leave_unsaved_work(first, example)
    wait_until(lambda: len(list(first.autosave.folder.glob("recovered.*"))) == 2)
    assert notice(open_window()) == ""

    first.shut_down()
    first.autosave.folder.with_suffix(".lock").unlink()  # a dead owner's lock counts as none
    second = open_window()
    take_offer(second, "Recover")
    document = second.session.document
    assert document.mission.observations == shorter.observations
    assert document.scenario.search.effort == "thorough" and second.isWindowModified()
    wait_until(lambda: not first.autosave.folder.exists())
    with answering("Discard"):
        second.close()
    assert notice(open_window()) == ""


def test_layout_and_theme_are_remembered_and_the_layout_resets(open_window):
    window = open_window()
    space = window.space.size()
    dark = window.docks.views["sky"].content.grab().toImage().pixelColor(2, 2)
    use_menu(window, "View", "Light theme")
    press(window, "Ctrl+2")
    use_menu(window, "View", "Sky")
    window.close()

    window = open_window()
    assert (
        not window.docks.views["sky"].content.isVisible()
        and window.docks.panels["table"].isVisible()
    )
    assert (
        window.docks.actions["table"].isChecked()
        and not window.docks.actions["mission"].isChecked()
    )
    use_menu(window, "View", "Reset")
    settle(window)
    assert (
        window.docks.panels["mission"].isVisible() and not window.docks.panels["table"].isVisible()
    )
    assert window.space.size() == space
    assert (
        window.docks.views["sky"].content.grab().toImage().pixelColor(2, 2).lightness()
        > 200
        > dark.lightness()
    )


def test_swapping_panels_leaves_the_sky_its_size_at_every_moment(window):
    usual = window.docks.views["sky"].content.size()
    for key in ("runs", "table", "mission"):
        window.docks.actions[key].trigger()
        assert window.docks.views["sky"].content.size() == usual


def test_a_panel_opened_after_the_last_was_closed_gets_its_usual_room(window):
    panels = window.docks.panels
    usual_px = panels["mission"].height()
    panels["mission"].close()
    settle(window)
    open_panel(window, "Plots")
    assert panels["plots"].height() == pytest.approx(usual_px, abs=5)


def test_a_panel_is_saved_as_an_image(window, tmp_path):
    panel = open_panel(window, "Triangle")
    with answering(tmp_path / "triangle"):
        click(window.docks.panels["triangle"].save)
    assert QImage(str(tmp_path / "triangle.png")).size() == panel.size()


def test_a_dropped_catalogue_is_previewed_in_the_chosen_frame(open_window, tmp_path):
    window = open_window()
    (tmp_path / "sky.csv").write_text(SKY_CSV)
    drop(window, tmp_path / "sky.csv")
    dialog = window.findChild(CatalogueDialog)
    assert dialog.report.text().startswith("3 sources") and dialog.sky.catalogue.dec_deg[0] == 90
    assert window.session.document.draft.catalogue.kind == "practice"
    choose(dialog.frame, "Equatorial")
    settle(window)
    assert dialog.sky.catalogue.dec_deg == pytest.approx([66.5607, 0, 0], abs=1e-4)
    click(dialog.confirm)
    settle(window)
    assert len(window.docks.views["sky"].content.canvas.catalogue) == 420  # still the mission's
    open_panel(window, "Scenario")
    assert window.docks.views["sky"].content.canvas.catalogue.names == (
        "pole",
        "equinox",
        "solstice",
    )
    remembered = open_window().session.document.draft.catalogue
    assert np.array_equal(remembered.dec_deg, window.session.document.draft.catalogue.dec_deg)


def test_a_dropped_table_has_its_columns_chosen_in_the_dialog(window, session, tmp_path):
    (tmp_path / "sky.csv").write_text("what,y,x\nfirst,-20,2\nsecond,40,3\n")
    drop(window, tmp_path / "sky.csv")
    dialog = window.findChild(CatalogueDialog)
    assert "choose the columns" in dialog.report.text() and not dialog.confirm.isEnabled()
    for role, column in (("ra", "3: x"), ("dec", "2: y"), ("name", "1: what")):
        choose(dialog.columns[role], column)
    choose(dialog.unit, "Hours")
    settle(window)
    click(dialog.confirm)
    settle(window)
    sky = session.document.draft.catalogue
    assert (sky.ra_deg.tolist(), sky.dec_deg.tolist()) == ([30, 45], [-20, 40])
    assert sky.names == ("first", "second") and not session.document.scenario.catalogue


def test_a_dropped_gzipped_table_is_read_as_it_declares(window, tmp_path):
    (tmp_path / "sky.fits.gz").write_bytes(gzip.compress(SAMPLES["FITS"]))
    drop(window, tmp_path / "sky.fits.gz")
    dialog = window.findChild(CatalogueDialog)
    assert "3 sources" in dialog.report.text() and "B1950" in dialog.report.text()
    assert dialog.columns["ra"].currentText() == "Automatic (2: ra)"


def test_a_bad_catalogue_cannot_be_imported(window, tmp_path):
    (tmp_path / "sky.csv").write_text(SKY_CSV + "beyond;10;95\n")
    with answering(tmp_path / "sky.csv"):
        press(window, "Ctrl+I")
    settle(window)
    dialog = window.findChild(CatalogueDialog)
    assert "line 5" in dialog.report.text() and not dialog.confirm.isEnabled()


def test_one_click_downloads_the_catalogue(window, session, tmp_path, monkeypatch):
    server = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    url = f"http://127.0.0.1:{server.server_port}/sky.csv"
    digest = hashlib.sha256(SKY_CSV.encode()).hexdigest()
    download = partial(catalogue_store.download_official, url, digest)
    monkeypatch.setattr(catalogue_store, "download_official", download)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    panel = open_panel(window, "Scenario")
    show_tab(panel.tabs, "Sky")
    try:
        click(panel.catalogue.official)
        settle(window)
        assert "could not be downloaded" in notice(window)
        (tmp_path / "sky.csv").write_text(SKY_CSV)
        click(panel.catalogue.official)
        settle(window)
    finally:
        server.shutdown()
        server.server_close()
    assert len(session.document.draft.catalogue) == 3
    click(panel.catalogue.practice)
    assert session.document.draft.catalogue.kind == "practice"


def test_export_offers_every_format_and_reports_a_failure(window, session, tmp_path):
    (tmp_path / "file").touch()
    for folder in (tmp_path / "file" / "out", tmp_path / "out"):
        press(window, "Ctrl+E")
        dialog = next(each for each in window.findChildren(ExportDialog) if each.isVisible())
        assert list(dialog.formats) == list(formats_of(STUDY))
        for name in ("gtoc8", "csv"):
            tick(dialog.formats[name])
        dialog.folder.line.setText(str(folder))
        click(dialog.confirm)
        wait_until(lambda: not session.export.busy)
        assert notice(window).startswith("Exported" if folder.exists() else "Export failed")
    assert {path.suffix for path in (tmp_path / "out").iterdir()} == {".csv"}


def test_an_export_over_another_mission_keeps_it_and_says_so(window, session, sample, tmp_path):
    save_mission(sample, tmp_path / "gtoc8-export" / "mission.gtoc8")
    press(window, "Ctrl+E")
    dialog = window.findChild(ExportDialog)
    dialog.folder.line.setText(str(tmp_path / "gtoc8-export"))
    assert "earlier" in dialog.warning.text()
    click(dialog.confirm)
    wait_until(lambda: not session.export.busy)
    assert "held a different mission" in notice(window)
    kept = read_mission(tmp_path / "gtoc8-export" / "earlier" / "1" / "mission.gtoc8")
    assert kept.score_km == sample.score_km
