"""The 3D view on scenes of no study, judged by its pixels."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit, QMenu

from gtoc8gui.core.bodies import AU_KM
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.scene import Motion, Scene, SceneBody, ScenePath
from gtoc8gui.gui.space.legend import scale_bar
from gtoc8gui.gui.space.overlay import Handle, Hotspot, Overlay, Switch
from gtoc8gui.gui.space.view import SpaceView, has_opengl
from gtoc8gui.gui.state.clock import Clock, duration_text
from gtoc8gui.gui.state.preferences import Preferences
from tests import scenes
from tests.gui.driving import (
    PATIENCE_MS,
    choose,
    click,
    click_exactly,
    drag,
    pixels,
    scroll,
    wait_until,
)

RED, BLUE = "#ff0000", "#0000ff"
HALVES = (("South", BLUE), ("North", RED))


class Bench:
    def __init__(self, qtbot):
        self.owner = QObject()
        self.clock = Clock(self.owner)
        self.view = SpaceView(Preferences(self.owner), self.clock, has_opengl())
        self.canvas, self.viewpoint, self.picks = self.view.canvas, self.view.viewpoint, []
        self.view.picked.connect(self.picks.append)
        self.view.resize(640, 520)
        self.view.show()
        with qtbot.waitSignal(self.view.settled, timeout=PATIENCE_MS):
            self.view.load()
        assert self.canvas.world

    def show(self, scene, camera=None):
        self.clock.set_span(scene.start_mjd, scene.end_mjd)
        self.view.show_scene(scene)
        if camera:
            choose(self.view.cameras, camera)
        return scene

    def flat(self, points_km):
        return self.canvas.sight.flat(points_km)

    def grab(self):
        return pixels(self.canvas.grab().toImage())

    def rendered(self, at_rest):
        return pixels(self.canvas.world.render(self.canvas.sight, self.canvas.theme, 1, at_rest))

    def inked(self, picture):
        return np.abs(picture - self.canvas.theme.rgb("canvas")).sum(axis=-1) > 6


@pytest.fixture
def bench(qtbot):
    bench = Bench(qtbot)
    yield bench
    bench.view.shut_down()
    bench.view.close()


def around(picture, point, reach=1):
    x, y = np.asarray(point).astype(int)
    return picture[y - reach : y + reach + 1, x - reach : x + reach + 1]


def mostly(picture, channel):
    """Where that is the only colour."""
    return (picture[..., channel] > 60) & (picture.sum(axis=-1) < picture[..., channel] + 10)


def test_the_wheel_goes_from_the_solar_system_to_neptune_which_stays_on_its_orbit(bench):
    neptune = bench.show(scenes.solar_system()).bodies[-1]
    bench.clock.set(scenes.START_MJD + 1234.5)
    position_km = neptune.motion.at(bench.clock.mjd)
    cursor = bench.flat(position_km)
    assert tuple(around(bench.grab(), cursor, 0)[0, 0]) == bench.canvas.theme.rgb("accent")
    for _ in range(15):
        scroll(bench.canvas, cursor + 2, 3)
    assert bench.flat(position_km) == pytest.approx(cursor, abs=0.01)
    scroll(bench.canvas, cursor, 3)
    radius_px = neptune.radius_km / bench.canvas.sight.km_per_px
    assert 30 < radius_px < 80
    inked = bench.inked(bench.rendered(at_rest=False))
    rows, columns = np.indices(inked.shape) + 0.5
    distances = np.hypot(columns - cursor[0], rows - cursor[1])
    assert inked[distances < radius_px - 1].all()
    along = bench.flat(neptune.motion.at(bench.clock.mjd + 0.1)) - cursor
    along /= np.hypot(*along)
    aside = np.abs((columns - cursor[0]) * along[1] - (rows - cursor[1]) * along[0])
    outside = inked & (distances > radius_px + 1)
    assert outside.sum() > 100 and aside[outside].max() < 1.5


def test_a_small_moon_looks_the_same_at_neptunes_distance_as_near_the_origin(bench):
    pictures = []
    for distance_km in (2e4, 30 * AU_KM):
        scene = scenes.small_moon(motion=Motion.still(distance_km * np.array([0.6, 0.79, 0.1])))
        bench.show(replace(scene, reach_km=1e10), "Follow Moon")
        pictures.append(bench.rendered(at_rest=False))
    assert 0.15 < bench.inked(pictures[0]).mean() < 0.4
    assert (np.abs(pictures[0] - pictures[1]).max(axis=-1) > 4).mean() < 1e-3


def test_a_far_moon_hides_a_line_just_behind_it_but_not_one_just_before(bench):
    centre_km, dates = np.array([30 * AU_KM, 1e9, 0]), np.array([0.0, 1.0])

    def line(ink, y_km, z_km):
        ends_km = np.array([[-1e9, y_km, z_km], [1e9, y_km, z_km]])
        return ScenePath(ink, Motion(dates, centre_km + ends_km), ink)

    moon = SceneBody("Moon", 10.0, Motion.still(centre_km), "#00ff00")
    paths = line(RED, -9.9, 2), line(BLUE, 9.9, -2)
    bench.show(Scene(*dates, (moon,), paths, view_deg=(-90, 0), focus="Moon"))
    scroll(bench.canvas, (10, 10), 11)
    picture = bench.rendered(at_rest=False)

    def shows(channel, x_km, z_km):
        point = bench.flat(centre_km + np.array([x_km, 0, z_km]))
        return (around(picture, point)[..., channel] > 200).any()

    assert shows(0, 0, 2) and shows(0, 15, 2) and shows(2, 15, -2) and not shows(2, 0, -2)


def test_the_planet_does_not_hide_the_moon_that_is_followed(bench):
    bench.show(replace(scenes.small_moon(categories=HALVES), view_deg=(180, 0)))
    assert mostly(bench.grab(), 0).mean() > 0.05


def test_faces_take_their_colours_at_their_dates_and_a_click_names_one(bench):
    scene = bench.show(scenes.small_moon(dated=True, categories=HALVES))
    moon, shares = scene.bodies[1], []
    for seconds in (100, 250, 500):
        bench.clock.set(scene.start_mjd + seconds / DAY_S)
        shares.append([mostly(bench.grab(), channel).mean() > 0.02 for channel in (0, 2)])
    assert shares == [[False, False], [True, False], [True, True]]
    assert mostly(bench.grab()[:60, :100], 0).any()  # the legend

    centres_km = moon.surface.vertices_km[moon.surface.faces].mean(axis=1)
    facing = np.flatnonzero(centres_km @ bench.viewpoint.camera.axes[2] > 6)
    for row in facing[:: len(facing) // 5]:
        click_exactly(bench.canvas, bench.flat(moon.motion.at(bench.clock.mjd) + centres_km[row]))
        assert bench.picks[-1] == (moon, row)


def test_the_sun_lights_one_side(bench):
    for side in (1, -1):
        scene = scenes.small_moon(categories=HALVES, sun=(side, 0.0, 0.0))
        bench.show(replace(scene, view_deg=(-90, 0)), "Follow Moon")
        picture, (x, y) = bench.grab(), np.array(bench.canvas.extent) // 2
        assert picture[y - 30, x + side * 120, 0] > 1.8 * picture[y - 30, x - side * 120, 0] > 100


def test_a_large_mesh_has_a_stand_in_while_it_turns_that_looks_much_the_same(bench):
    bench.show(scenes.small_moon(rings=160))
    drag(bench.canvas, (100, 100), (130, 110))
    assert bench.viewpoint.mode == "Follow Moon" and not bench.canvas.at_rest
    turning = bench.grab()
    wait_until(lambda: bench.canvas.at_rest)
    resting = bench.grab()
    inside = np.s_[200:280, 280:360]
    assert 0.1 < np.abs(turning - resting)[inside].mean() < 4
    assert bench.inked(turning).sum() == pytest.approx(bench.inked(resting).sum(), rel=0.02)


def test_a_cloud_moves_with_the_clock_and_its_points_can_be_picked(bench):
    cloud = scenes.belt(100_000)
    bench.show(Scene(scenes.START_MJD, scenes.START_MJD + 900, clouds=(cloud,)), "Top")
    for days in (0, 400):
        bench.clock.set(scenes.START_MJD + days)
        flights = [scenes.conic(state, scenes.SUN_MU) for state in cloud.states[:200]]
        points = bench.flat(np.array([at(np.array([bench.clock.mjd]))[0, :3] for at in flights]))
        rows = np.flatnonzero(((points > 0) & (points < bench.canvas.extent)).all(axis=1))
        inked = bench.inked(bench.grab())
        assert len(rows) > 150 and all(around(inked, points[row], 0).all() for row in rows)
        assert inked.mean() < 0.3
        click_exactly(bench.canvas, points[rows[7]])
        assert bench.picks[-1] == (cloud, rows[7])


def test_paths_are_solid_dashed_or_ghosts_and_clicks_set_the_clock(bench):
    scene = replace(scenes.solar_system(), bodies=(), reach_km=40 * AU_KM)
    probe, ghost = bench.show(scene, "Top").paths
    picture = bench.rendered(at_rest=False)

    def brightness(path, first_day, last_day, reach=1):
        dates = scene.start_mjd + np.linspace(first_day, last_day, 100)
        return np.array(
            [around(picture, p, reach).max() for p in bench.flat(path.motion.at(dates))]
        )

    assert brightness(probe, 600, 1900).min() > 180
    assert 0.3 < (brightness(probe, 2500, 5000, 0) > 180).mean() < 0.7
    assert 60 < np.median(brightness(ghost, 1500, 4000)) < 100
    click_exactly(bench.canvas, bench.flat(scene.markers[0].position_km) + 2)
    assert bench.clock.mjd == scene.markers[0].mjd
    click_exactly(bench.canvas, bench.flat(probe.motion.at(scene.start_mjd + 4000)))
    assert bench.clock.mjd == pytest.approx(scene.start_mjd + 4000, abs=30)
    craft = around(bench.grab(), bench.flat(probe.motion.at(bench.clock.mjd)), 2)
    assert (craft == bench.canvas.theme.rgb(1)).all()


def test_a_similar_scene_leaves_the_camera_and_another_is_framed(bench):
    menu = QMenu()
    bench.view.fill_menu(menu)
    bench.show(scenes.solar_system())
    scroll(bench.canvas, (300, 200), 3)
    camera, before = bench.viewpoint.camera, bench.grab()
    bench.show(scenes.solar_system(launch_km_s=41.2))
    assert bench.viewpoint.camera is camera and (bench.grab() != before).any()
    bench.show(scenes.small_moon())
    assert bench.view.cameras.currentText() == "Follow Moon" and bench.viewpoint.camera.span_km < 30
    next(a for a in menu.findChild(QMenu).actions() if a.text() == "Follow Mars").trigger()
    assert bench.viewpoint.mode == "Follow Mars"
    scroll(bench.canvas, (300, 200), 200)
    assert 0.01 < bench.viewpoint.camera.span_km < 1
    scroll(bench.canvas, (300, 200), -200)
    assert 1e5 < bench.viewpoint.camera.span_km < 1e6
    bench.view.show_scene(None)
    assert bench.inked(bench.grab()).mean() < 0.01


class Pin(Overlay):
    switches = (Switch("Flag", "Show the flag"),)

    def __init__(self):
        super().__init__()
        self.position_km, self.gestures, self.clicks = np.array([2e9, 0, 0]), {}, []

    def paint_moving(self, brush, sight):
        if "Flag" in sight.switches:
            brush.dot((50, 50), 5, RED)

    def hotspot(self, sight, pixel):
        return Hotspot("Flag", lambda: self.clicks.append(1)) if pixel.max() < 60 else None

    def handles(self, sight):
        def move(position_km, gesture):
            self.position_km = position_km
            self.gestures[id(gesture)] = gesture

        return [Handle("Pin", self.position_km, move, np.array([0, 0, 1.0]))]


def test_an_overlay_paints_and_has_switches_hotspots_and_handles(bench):
    bench.view.set_overlay(pin := Pin())
    bench.show(scenes.solar_system())
    assert not mostly(bench.grab(), 0).any()
    wait_until(bench.view.switches["Flag"].isVisible)
    click(bench.view.switches["Flag"])
    assert tuple(bench.grab()[50, 50]) == QColor(RED).getRgb()[:3]
    click(bench.canvas, (50, 50))
    assert pin.clicks == [1]

    camera, goal_km = bench.viewpoint.camera, np.array([1e9, 3e9, 0])
    drag(bench.canvas, bench.flat(pin.position_km), bench.flat(goal_km))
    assert pin.position_km == pytest.approx(goal_km, abs=1) and bench.viewpoint.camera is camera

    def escape():
        assert pin.position_km != pytest.approx(goal_km, abs=1)
        QTest.keyClick(bench.canvas, Qt.Key.Key_Escape)

    drag(bench.canvas, bench.flat(goal_km), (100, 300), before_release=escape)
    assert pin.position_km == pytest.approx(goal_km, abs=1) and len(pin.gestures) == 2


def test_a_click_takes_the_keyboard_from_a_field(bench):
    bench.show(scenes.solar_system())
    bench.view.layout().addWidget(field := QLineEdit())
    field.show()
    field.setFocus()
    drag(bench.canvas, (20, 20), (60, 20))
    assert bench.view.focusWidget() is bench.canvas
    before = bench.viewpoint.camera
    for key in (Qt.Key.Key_Left, Qt.Key.Key_Plus):
        QTest.keyClick(bench.canvas, key)
    after = bench.viewpoint.camera
    assert after.azimuth_deg > before.azimuth_deg and after.span_km < before.span_km


@pytest.mark.parametrize(
    ("km_per_px", "length_km", "text"),
    [
        (0.002, 0.2, "200 m"),
        (0.05, 5, "5 km"),
        (4500, 5e5, "500,000 km"),
        (2e7, 10 * AU_KM, "10 AU"),
    ],
)
def test_the_scale_bar(km_per_px, length_km, text):
    assert scale_bar(km_per_px) == (pytest.approx(length_km), text)


@pytest.mark.parametrize(
    ("span_days", "slowest", "usual", "fastest", "step"),
    [
        (600 / DAY_S, "0.25 s", "15 s", "5 min", "1 s"),
        (2, "15 s", "15 min", "0.25 days", "1 min"),
        (1096, "0.25 days", "15 days", "150 days", "1 day"),
        (15_000, "15 days", "1 year", "10 years", "50 days"),
    ],
)
def test_the_clocks_speeds_suit_its_span(qapp, span_days, slowest, usual, fastest, step):
    clock = Clock(owner := QObject())
    clock.set_span(0, span_days)
    offered = clock.speeds_days_s[0], clock.speed_days_s, clock.speeds_days_s[-1], clock.step_days
    assert [duration_text(days) for days in offered] == [slowest, usual, fastest, step]
    assert clock.parent() is owner
