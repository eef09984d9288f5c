"""Laying out the ring's tour on the sky, and watching a search."""

import tomllib
from pathlib import Path

from gtoc8gui.studies.telescope.gui.overlay.live_strip import LiveStrip
from gtoc8gui.studies.telescope.gui.state.picture import UNVERIFIED
from gtoc8gui.studies.telescope.model.catalogue import practice_sky
from tests.benchmarks.hand_tours import clicked_tour, flown
from tests.gui.driving import (
    click,
    click_exactly,
    column_of,
    finish,
    notice,
    open_panel,
    pixels,
    press,
    settle,
    tab_to,
    wait_until,
)
from tests.studies.telescope.gui.slow_searches import preview_then_hang

QUICK = Path(__file__).parents[3] / "data" / "quick" / "telescope.toml"


def test_a_tour_is_clicked_costed_watched_and_flown(open_window, tmp_path):
    (saved := tmp_path / "mine.toml").write_text(QUICK.read_text())
    window = open_window(saved)
    session, sky, catalogue = window.session, window.docks.views["sky"].content, practice_sky()
    panel, tour = open_panel(window, "Tour"), clicked_tour(catalogue, 1)
    assert not panel.fly.isEnabled() and panel.time.text.text().startswith("Time: 0 of 3")
    bare, totals = pixels(sky.canvas.grab().toImage()), []
    for source_id in tour:
        click_exactly(sky.canvas, sky.canvas.source_pixels(catalogue.row(source_id)))
        settle(window)
        totals.append((panel.time.meter.value(), panel.thrust.meter.value()))
    assert column_of(panel.steps, 1) == list(map(str, tour))
    assert all(
        list(each) == sorted(each) and each[0] < each[-1] for each in zip(*totals, strict=True)
    )
    assert (pixels(sky.canvas.grab().toImage()) != bare).any()
    ((lost, reason),) = session.tour.obstacles.items()
    assert panel.status.text() == f"Source {lost} will be given up: {reason}."

    click(panel.back)
    assert list(session.tour.source_ids) == tour[:-1]
    click(panel.clear)
    assert session.document.scenario.settings == {}
    press(window, "Ctrl+Z")
    press(window, "Ctrl+Z")
    press(window, "Ctrl+S")
    settle(window)
    assert tomllib.loads(saved.read_text())["settings"] == {"polar-ring": {"tour": tour}}

    draft, seen = session.document.draft, []
    session.stage.changed.connect(
        lambda: session.stage.preview and seen.append(session.document.draft is draft)
    )
    click(panel.fly)
    finish(window)
    assert seen and all(seen) and session.stage.editable and session.live.run is None
    assert flown(session.document.mission)[0] == [each for each in tour if each != lost]
    assert f"Given up: source {lost}, as {reason}" in notice(window)


def test_a_tour_by_keyboard_alone_and_from_the_mission(window, session, example):
    sky = window.docks.views["sky"].content.canvas
    press(window, "Ctrl+T")
    panel = window.docks.panels["tour"].content
    for _ in range(5):
        if not sky.hasFocus():
            press(window, "F6")
    assert sky.hasFocus()
    walked = []
    for key in ("Right", "Up", "Right"):
        press(window, key)
        press(window, "Return")
        walked.append(int(example.catalogue.ids[sky.hovered_row]))
    assert list(session.tour.source_ids) == walked
    press(window, "Backspace")
    assert list(session.tour.source_ids) == walked[:2]
    press(window, "Z")
    assert sky.zoom > 1
    tab_to(window, panel.copy)
    press(window, "Space")
    settle(window)
    assert list(session.tour.source_ids) == flown(example)[0]
    assert len(session.tour.estimate.kept_ids) >= example.source_count - 1
    session.use_catalogue(practice_sky(seed=9), "")
    assert session.tour.source_ids == ()


def test_previews_are_marked_and_leave_the_document_alone(open_window):
    window = open_window(opengl=True)
    session, stage, strip = window.session, window.session.stage, window.findChild(LiveStrip)
    draft, mjd, drawn = session.document.draft, session.clock.mjd, []
    stage.changed.connect(lambda: drawn.append(stage.preview))
    session.queue("Slow", preview_then_hang, draft.scenario, draft.catalogue)
    wait_until(lambda: stage.preview and len(stage.scored) == 7)
    assert len(drawn) < 21 and not stage.editable
    assert window.space.canvas.scene.caption == UNVERIFIED
    assert "not yet verified: 7 observations" in strip.text.text()
    click(strip.switch)
    assert stage.editable and session.clock.mjd == mjd
    press(window, "L")
    wait_until(lambda: stage.preview)
    press(window, "[")
    assert stage.editable and strip.switch.text() == "Watch the search"
    click(strip.switch)
    wait_until(lambda: stage.preview)
    click(window.header.cancel)
    finish(window)
    assert stage.editable and not strip.isVisible()
    assert session.document.draft is draft and session.document.history.count() == 0


def test_a_search_does_not_take_the_views_from_unsaved_edits(window, session):
    session.selection.pick_observation(len(session.document.mission.scored) - 1)
    press(window, "Del")
    wait_until(lambda: session.editor.proposal)
    press(window, "Ctrl+Return")
    draft = session.document.draft
    session.queue("Slow", preview_then_hang, draft.scenario, draft.catalogue)
    wait_until(lambda: session.live.run)
    settle(window)
    assert session.stage.editable
    press(window, "L")
    wait_until(lambda: session.stage.preview)
    press(window, "L")
    assert session.stage.mission is draft.shown.mission and session.document.draft is draft
