import hashlib
from datetime import date

import numpy as np
import pytest

from gtoc8gui.studies.mapping.files.shapes import reading
from gtoc8gui.studies.mapping.gui.state.phrases import fate_text
from gtoc8gui.studies.mapping.model.pictures import facet_place_deg
from gtoc8gui.studies.mapping.study import STUDY
from tests.gui import driving as user
from tests.studies.mapping.cases import obj_text, small_phobos


@pytest.fixture
def window(open_window):
    return open_window(STUDY.example_paths()[0])


def judged_percent(window):
    checks = window.session.shown.verdict.checks
    return next(check.value for check in checks if check.rule == "coverage")


def test_the_moon_in_3d_fills_in_and_can_be_picked_and_aimed_at(open_window):
    window = open_window(STUDY.example_paths()[0], opengl=True)
    session, canvas = window.session, window.space.canvas
    extension, flat = window.workspace.extension, window.docks.views["map"].content
    before, pictures = session.document.mission, []
    for keys in ("Home", "]", "End"):
        user.press(window, keys)
        pictures.append((flat.so_far.text(), canvas.grab().toImage()))
    assert [pictures[0][0], pictures[2][0]] == [
        f"{x:.1f}% mapped so far" for x in (0, before.coverage_percent)
    ]
    for name in ("Coverage", "Best resolution", "Why not"):
        user.choose(extension.colouring, name)
        pictures.append((name, canvas.grab().toImage()))
    assert all(one[1] != other[1] for k, one in enumerate(pictures) for other in pictures[:k])

    user.click(canvas, (canvas.width() / 2 + 30, canvas.height() / 2 - 70))
    user.settle(window)
    assert window.docks.panels["facet"].content.fate.text() == fate_text(
        session.shown, session.facet
    )

    user.choose(window.space.cameras, "Aim points")
    start = canvas.sight.flat(canvas.overlay.handles(canvas.sight)[0].position_km)
    forecasts = []
    user.drag(
        canvas,
        start,
        end := start + np.array([0, 60]),
        before_release=lambda: forecasts.append(session.forecast_percent),
    )
    assert window.header.coverage.text() == f"≈ {forecasts[0]:.1f}%"
    user.settle(window)
    assert forecasts[0] == pytest.approx(judged_percent(window), abs=0.5)
    assert abs(judged_percent(window) - before.coverage_percent) > 1
    moved = canvas.sight.flat(canvas.overlay.handles(canvas.sight)[0].position_km)
    assert moved == pytest.approx(end, abs=1)
    user.press(window, "Ctrl+Z")
    assert session.document.mission is before and session.passes == before.passes

    user.choose(extension.centre, "At the planet")
    assert [body.name for body in canvas.sight.bodies_km] == ["Mars", "Phobos"]


def test_playback_slows_down_for_a_pass_and_the_cameras_follow(window):
    session, clock = window.session, window.session.clock
    cameras = user.open_panel(window, "Cameras")
    user.settle(window)
    nearest = [picture.range_km for _, picture in cameras.pictures]
    assert nearest == pytest.approx([each.distance_km for each in session.shown.summaries], abs=0.5)
    user.click(cameras, cameras.squares()[1].center())
    assert clock.playing and clock.mjd == clock.slow_spans[1][0]
    user.press(window, "Home")
    clock.speed_days_s = 1000.0
    user.wait_until(lambda: clock.mjd > clock.slow_spans[0][0])
    clock.pause()
    assert clock.mjd < clock.slow_spans[1][0]
    clock.set(session.shown.surface.sightings[0].frame_mjd[3])
    user.settle(window)
    assert cameras.pictures[0][1].range_km > nearest[0] + 5
    assert cameras.pictures[1][1].range_km == nearest[1]


def test_the_map_tells_who_saw_a_place_or_why_nobody_did(window):
    shown, flat = window.session.shown, window.docks.views["map"].content
    counts = shown.surface.craft_counts[shown.flat.facets][shown.flat.places]
    lit = ~shown.never_lit[shown.flat.facets][shown.flat.places]
    for wanted, words in (
        (counts > 0, "Mapped by"),
        (lit & (counts == 0), "Not mapped"),
        (~lit, "never lit"),
    ):
        row, column = (found := np.argwhere(wanted))[len(found) // 2] + 0.5
        place = 180 * column / len(counts) - 180, 90 - 180 * row / len(counts)
        user.click_exactly(flat, flat.to_px(*place))
        user.settle(window)
        panel = window.docks.panels["facet"].content
        assert panel.isVisible() and words in panel.fate.text()
        assert ("mapped" in user.column_of(panel.table, 1)) == (words == "Mapped by")
    user.click_exactly(flat, flat.to_px(40, 10))
    user.press(window, "Up")
    place = facet_place_deg(shown.mission.case.shape, window.session.facet)
    assert place == pytest.approx((40, 13), abs=1.5)
    user.click_row(panel.table, 0)
    assert window.session.clock.slow_spans[0][0] < window.session.clock.mjd


def test_a_swarm_is_changed_by_hand_and_each_change_undone(window):
    session, document = window.session, window.session.document
    first, panel = document.mission, user.open_panel(window, "Swarm")
    user.click(panel.adding)
    user.settle(window)
    assert window.header.score.text() == f"{len(first.passes) + 1} spacecraft"
    assert judged_percent(window) > first.coverage_percent and document.shown.verdict.valid

    user.click_row(panel.table, 0)
    user.drag(panel.plane, panel.plane.to_px(60, 60), panel.plane.to_px(20, 0))
    user.settle(window)
    assert (
        session.aim_of(0)[1:3] == pytest.approx((20, 0)) and "from the moon" in panel.status.text()
    )
    assert "breach" in window.header.verdict.text()
    panel.plane.setFocus()
    user.press(window, "Up")
    time_s = session.aim_of(0).time_s
    panel.when.setFocus()
    user.press(window, "PgUp")
    user.settle(window)
    user.tick(panel.long_way)
    user.settle(window)
    aim = session.aim_of(0)
    assert (
        aim.up_km > 1 and aim.time_s > time_s + 1000 and aim.long_way == panel.long_way.isChecked()
    )
    assert document.mission.passes == session.passes

    user.click(panel.removing)
    user.settle(window)
    assert document.mission.passes[0] == first.passes[1]
    while document.history.canUndo():
        user.press(window, "Ctrl+Z")
    assert document.mission is first

    sizes, swarm = user.open_panel(window, "Sizes"), first.prospects.front[3]
    user.click_plot(sizes.plot, 4, swarm.coverage_percent)
    user.settle(window)
    assert document.mission.swarm == swarm and document.shown.verdict.valid


def test_another_cruise_is_flown_at_once_and_kept_for_the_design(window):
    document, panel = window.session.document, user.open_panel(window, "Cruise")
    first = document.mission
    user.settle(window)
    panel.plot.grab()
    assert panel.plot.mark == (59075, 200) and not panel.freeing.isEnabled()
    user.click_exactly(panel.plot, panel.plot.to_px(59055, 190))
    user.settle(window)
    assert document.scenario.launch.chosen_date == date(2020, 7, 25)
    assert (document.mission.case.cruise.days, panel.plot.mark) == (190, (59055, 190))
    assert {check.rule for check in document.shown.verdict.breaches} <= {"coverage"}
    user.press(window, "Ctrl+Z")
    assert document.mission is first and document.scenario == first.scenario
    user.press(window, "Ctrl+Y")
    user.click(panel.freeing)
    assert document.scenario == first.scenario


def test_a_shape_is_imported_designed_on_and_outlives_its_file(window, tmp_path):
    document, rock = window.session.document, tmp_path / "rock.obj"
    rock.write_text("v 1 2\n")
    user.drop(window, rock)
    assert (
        "rock.obj, line 1" in user.notice(window) and document.scenario.target.shape == "practice"
    )
    rock.write_text(obj_text(small_phobos().vertices_km, small_phobos().faces[:, ::-1]))
    user.choose(window.header.effort, "Quick")
    user.type_into(user.scenario_rows(window, "limits")["max_spacecraft"].editor.widget, "1")
    with user.answering(rock):
        user.use_menu(window, "File", "Shape", "Import")
    user.settle(window)
    assert "turned round" in user.notice(window)
    user.take_offer(window, "Design now")
    user.finish(window)
    assert "the goal of 85% was not met" in user.notice(window)
    assert (len(document.mission.passes), document.mission.case.shape.name) == (1, "rock.obj")

    rock.unlink()
    user.type_into(user.scenario_rows(window, "target")["coverage_percent"].editor.widget, "30")
    user.press(window, "F5")
    user.finish(window)
    assert document.mission.scenario == document.scenario and document.shown.verdict.valid


def test_the_real_phobos_is_downloaded_only_from_the_menu(window, tmp_path, served, monkeypatch):
    content = obj_text(small_phobos().vertices_km, small_phobos().faces).encode()
    (tmp_path / "p.obj").write_bytes(content)
    monkeypatch.setattr(reading, "PHOBOS_URL", f"{served}/p.obj")
    for sha256, words, shape in (
        ("0" * 64, "SHA-256", "practice"),
        (hashlib.sha256(content).hexdigest(), "3,000 facets", "downloaded"),
    ):
        monkeypatch.setattr(reading, "PHOBOS_SHA256", sha256)
        assert not reading.phobos_path().exists()
        user.use_menu(window, "File", "Shape", "Download")
        user.settle(window)
        assert (
            words in user.notice(window) and window.session.document.scenario.target.shape == shape
        )
    user.use_menu(window, "File", "Shape", "Use the practice")
    user.settle(window)
    assert window.session.document.scenario.target.shape == "practice"
