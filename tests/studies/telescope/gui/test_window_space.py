"""The 3D view, rendered by VTK through OpenGL."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage

from gtoc8gui.astro import triangle
from gtoc8gui.studies.telescope.model.formation import orbit_states
from tests.gui.driving import (
    answering,
    choose,
    click,
    click_exactly,
    drag,
    hover,
    open_panel,
    pixels,
    press,
    scroll,
    settle,
    use_menu,
    wait,
)


@pytest.fixture
def window(open_window):
    window = open_window(opengl=True)
    assert window.space.canvas.world is not None
    return window


def on_screen(window, points_km):
    return window.space.viewpoint.camera.project(points_km, window.space.canvas.extent)


def inked(window):
    """Where VTK has drawn something."""
    background = QColor(window.session.preferences.theme.canvas).getRgb()[:3]
    picture = pixels(window.space.canvas.world_image())
    return np.abs(picture - background).sum(axis=-1) > 6


def test_vtk_and_the_painted_instruments_agree_on_where_things_are(window, session, tmp_path):
    canvas = window.space.canvas
    drag(canvas, (300, 200), (340, 230))
    drag(canvas, (300, 200), (330, 180), Qt.MouseButton.RightButton)
    assert window.space.cameras.currentIndex() == -1
    choose(window.space.canvas.overlay.filters.phases, "Whole")
    whole = inked(window)
    path = session.stage.picture.paths[0]
    for x, y in on_screen(window, path.position_km[path.thrusting][::50]).astype(int):
        assert whole[max(y - 1, 0) : y + 2, x - 1 : x + 2].any() or not 0 <= y < canvas.height()
    click(window.space.switches["Trails only"])
    assert inked(window).sum() < whole.sum() / 2

    with answering(tmp_path / "space.png"):
        use_menu(window, "File", "Save an image", "3D view")
    saved = pixels(QImage(str(tmp_path / "space.png")))
    x, y = on_screen(window, np.zeros(3)).astype(int)
    assert len(np.unique(saved[y - 8 : y + 8, x - 8 : x + 8].reshape(-1, 3), axis=0)) > 60  # Earth
    x, y = on_screen(window, session.selection.observation.corners_km[1]).astype(int)
    assert tuple(saved[y, x - 5]) == QColor(session.preferences.theme.spacecraft[1]).getRgb()[:3]


def test_cameras(window, session, example):
    viewpoint = window.space.viewpoint
    choose(window.space.cameras, "Top")
    assert viewpoint.camera.axes == pytest.approx(np.eye(3))
    press(window, "3")
    node_rad = np.radians(example.rules.moon_node_deg)
    assert viewpoint.camera.axes[2] == pytest.approx([np.cos(node_rad), np.sin(node_rad), 0])

    by_size = np.argsort([item.height_km for item in example.scored])
    choose(window.space.cameras, "Along the normal")
    session.selection.pick_observation(by_size[5])
    normal = triangle.normals(example.scored[by_size[5]].corners_km)
    assert abs(viewpoint.camera.axes[2] @ normal) == pytest.approx(1)

    choose(window.space.cameras, "Follow")
    session.clock.set(example.start_mjd + 60.123)
    spiral = on_screen(window, np.vstack([np.zeros(3), example.corners_km(session.clock.mjd)]))
    assert ((spiral > 0) & (spiral < window.space.canvas.extent)).all()
    assert 100_000 < viewpoint.camera.span_km < 300_000
    for index in (by_size[0], by_size[-1]):
        session.selection.pick_observation(index)
        corners = on_screen(window, example.scored[index].corners_km)
        assert ((corners > 0) & (corners < window.space.canvas.extent)).all()
        assert np.ptp(corners, axis=0).max() > 0.3 * window.space.canvas.height()
    span_km = viewpoint.camera.span_km
    scroll(window.space.canvas, (100, 100), 2)
    assert viewpoint.camera.span_km < 0.7 * span_km and viewpoint.mode.startswith("Follow")


def test_clicks_pick_observations_flybys_and_past_triangles(window, session, example):
    table, canvas = open_panel(window, "Table").table, window.space.canvas
    index = len(example.scored) - 3
    corners_km = example.scored[index].corners_km
    click_exactly(canvas, on_screen(window, corners_km[0]))
    assert table.selected_rows == [index]

    click_exactly(canvas, on_screen(window, session.stage.picture.paths[0].flybys_km[0]))
    assert session.clock.mjd == example.trajectories[0].jump_epochs_mjd("flyby")[0]

    first = next(index for index, item in enumerate(example.scored) if item.height_km > 1e6)
    session.selection.clear()
    session.clock.set(example.scored[first].mjd + 5)
    press(window, "T")
    press(window, "P")
    wait(1)
    click_exactly(canvas, on_screen(window, example.scored[first].corners_km[:2].mean(axis=0)))
    assert session.selection.index == first


def test_the_view_opens_on_one_phase_and_filters_by_phase_and_spacecraft(window, session, example):
    canvas, filters = window.space.canvas, window.space.canvas.overlay.filters

    def drawn():
        lines = [path for path in canvas.scene.paths if path.weight != "none"]
        return [path.ink for path in lines], lines[0].motion.mjd[[0, -1]]

    spiral, *_, ring = example.phases
    assert drawn() == ([0, 1, 2], pytest.approx([ring.start_mjd, ring.end_mjd], abs=1.2))
    press(window, "Home")
    assert drawn()[1] == pytest.approx([spiral.start_mjd, spiral.end_mjd], abs=1.2)
    choose(filters.phases, "Whole")
    whole = inked(window).sum()
    choose(filters.phases, "Ring")
    assert inked(window).sum() < 0.6 * whole
    click(filters.craft[1])
    assert drawn()[0] == [0, 2] and ring.start_mjd < session.clock.mjd
    assert len(canvas.sight.craft_km) == 3

    hover(canvas, on_screen(window, session.stage.picture.paths[0].flybys_km[0]))
    assert all(word in canvas._hover[1] for word in ("v-infinity", "Turn", "Altitude"))


def test_thrust_is_drawn_where_it_points(window, session, example):
    press(window, "T")
    path, axes = example.trajectories[1], window.space.viewpoint.camera.axes
    across_n = np.linalg.norm(path.thrusts_n @ axes[:2].T, axis=1)
    node = np.argmax(across_n * (path.epochs_mjd[:-1] > example.phases[-1].start_mjd))
    session.clock.set(path.epochs_mjd[node : node + 2].mean())
    right, up = axes[:2] @ path.thrusts_n[node] / example.rules.max_thrust_n
    start = on_screen(window, path.states_at(session.clock.mjd)[:3])
    x, y = (start + 51 * np.array([right, -up])).astype(int)
    colour = QColor(session.preferences.theme.spacecraft[1]).getRgb()[:3]
    near = pixels(window.space.canvas.grab().toImage())[y - 2 : y + 3, x - 2 : x + 3]
    assert np.abs(near - colour).sum(axis=-1).min() < 60


def test_a_sandbox_orbit_follows_its_handles(window, session, rules):
    panel, canvas = open_panel(window, "Formation"), window.space.canvas
    session.clock.set(rules.epoch_mjd + 20)
    first = session.document.draft.sandbox

    def handle(name):
        return next(each for each in canvas.overlay.handles(canvas.sight) if name in each.text)

    def move(name, to_km):
        drag(canvas, on_screen(window, handle(name).position_km), on_screen(window, to_km))
        settle(window)
        assert on_screen(window, handle(name).position_km) == pytest.approx(
            on_screen(window, to_km), abs=1
        )

    move("perigee", 0.5 * handle("perigee").position_km)
    assert session.document.draft.sandbox[0].eccentricity == pytest.approx(1 / 3, abs=1e-3)
    move("apogee", 0.8 * handle("apogee").position_km + [0, 0, 2e5])
    move("pole", 0.8 * handle("pole").position_km + [0, 0, 3e5])
    orbit = session.document.draft.sandbox[0]
    state = orbit_states(rules, orbit, np.array([rules.epoch_mjd]))[0]
    pole = np.cross(state[:3], state[3:])
    assert 7e5 * pole / np.linalg.norm(pole) == pytest.approx(handle("pole").position_km, abs=1)
    assert orbit.inclination_deg < 80
    move(
        "spacecraft of orbit 2",
        orbit_states(rules, first[1], np.array([rules.epoch_mjd + 30]))[0, :3],
    )
    assert panel.tabs.currentIndex() == 1 and session.document.history.count() == 4

    before, start = session.document.draft.sandbox, on_screen(window, handle("pole").position_km)
    drag(canvas, start, start + 40, before_release=lambda: press(window, "Esc"))
    assert session.document.draft.sandbox == before
