"""The 3D view's frames on the largest scenes, in software rendering at 800x600.

xvfb-run python -m tests.benchmarks.space [FOLDER FOR PICTURES]
"""

import statistics
import sys
import time

import numpy as np
from PySide6.QtCore import QObject

from gtoc8gui.gui.app import make_application
from gtoc8gui.gui.kit.theme import apply_theme
from gtoc8gui.gui.space.picking import part_at
from gtoc8gui.gui.space.view import SpaceView
from gtoc8gui.gui.state.clock import Clock
from gtoc8gui.gui.state.preferences import Preferences
from tests import scenes
from tests.benchmarks.window import report, wait, wait_until


def main():
    make_application()
    owner = QObject()
    clock, preferences = Clock(owner), Preferences(owner)
    apply_theme(preferences.theme)
    view = SpaceView(preferences, clock, opengl=True)
    view.resize(800, 600)
    view.show()
    view.load()
    wait_until(lambda: view.canvas.world)

    def show(scene):
        clock.set_span(scene.start_mjd, scene.end_mjd)
        view.show_scene(scene)

    def time_frames(name, change, count=11):
        times_s = []
        for _ in range(count):
            started_s = time.monotonic()
            change()
            view.canvas.repaint()
            times_s.append(time.monotonic() - started_s)
        report(name, 1000 * statistics.median(times_s), "ms")

    def turn():
        view.viewpoint.turn(1, 0)

    def tick():
        clock.set(clock.mjd + (clock.end_mjd - clock.start_mjd) / 30)

    def save(name):
        if sys.argv[1:]:
            wait(0.3)
            view.grab().save(f"{sys.argv[1]}/{name}.png")

    flights = [scenes.solar_system(launch_km_s=41.3 + step / 100) for step in range(12)]
    show(flights.pop())
    time_frames("Solar system: replacing the scene", lambda: show(flights.pop()))
    time_frames("  playing", tick)
    save("planets")
    view.viewpoint.choose("Follow Earth")
    view.viewpoint.zoom(8)
    time_frames("  playing, close to the Earth", tick)
    save("earth")
    show(scenes.solar_system(100_000))
    view.viewpoint.choose("Overview")
    view.viewpoint.zoom(6)
    clock.set(clock.start_mjd)
    time_frames("100,000 asteroids: playing", tick)
    time_frames("  turning", turn)
    save("belt")
    moon = scenes.small_moon(rings=448, dated=True)
    time_frames("800,000 faces: the first picture", lambda: show(moon), 1)
    clock.set(clock.start_mjd)
    time_frames("  turning", turn)
    time_frames("  playing", tick, 14)
    sight, theme = view.canvas.sight, preferences.theme
    time_frames("  picking a face", lambda: part_at(sight, np.array([400.0, 200.0])))
    time_frames("  every face, at rest", lambda: view.canvas.world.render(sight, theme, 1, True), 3)
    save("moon")
    view.shut_down()


if __name__ == "__main__":
    main()
