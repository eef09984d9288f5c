"""Takes every picture of the window, on practice data. For the telescope it follows the tutorial.

xvfb-run -s "-screen 0 1280x800x24" python docs/images/make_images.py
"""

import os
import tempfile
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QEventLoop, QTimer

from gtoc8gui.astro import triangle
from gtoc8gui.core.bundled import resource_path
from gtoc8gui.gui.app import make_application
from gtoc8gui.gui.shell.images import write_image
from gtoc8gui.gui.shell.main_window import MainWindow
from gtoc8gui.gui.space.view import has_opengl
from gtoc8gui.gui.state.background import Job, Lane
from gtoc8gui.studies.registry import STUDIES

FOLDER = Path(__file__).parent


def settle(window):
    """Until no work is under way, and the 3D view has had time to smooth its lines."""
    quiet = 0
    while quiet < 8:
        loop = QEventLoop()
        QTimer.singleShot(100, loop.quit)
        loop.exec()
        busy = any(each.busy for each in (*window.findChildren(Lane), *window.findChildren(Job)))
        quiet = 0 if busy else quiet + 1


def take(window, name, view=None):
    settle(window)
    path = FOLDER / f"{name}.png"
    write_image(view or window, path)
    picture = Image.open(path).convert("RGB")
    if name != "window":
        picture = picture.quantize(256, Image.Quantize.MAXCOVERAGE, 3, dither=Image.Dither.NONE)
    picture.save(path, optimize=True)


def panel(window, key):
    window.docks.open(key)
    settle(window)
    return window.docks.panels[key].content


def pick(choice, text):
    choice.setCurrentText(text)
    choice.activated.emit(choice.currentIndex())


def enter(row, text):
    row.editor.widget.setText(text)
    row.editor.widget.editingFinished.emit()


def longest_km(observation):
    return triangle.sides_km(observation.corners_km).max()


def look(window):
    take(window, "window")
    panel(window, "triangle")
    scored = window.session.document.mission.scored
    first_visits = [index for index, item in enumerate(scored) if item.visit == 1]
    window.session.selection.pick_observation(
        min(first_visits, key=lambda i: longest_km(scored[i]))
    )
    pick(window.space.cameras, "Follow the formation")
    take(window, "triangle")
    pick(window.space.cameras, "Overview")


def design(window):
    scenario = panel(window, "scenario")
    pick(scenario.presets, "Short mission")
    scenario.tabs.setCurrentIndex(1)
    enter(scenario.forms["spacecraft"].rows["max_thrust_n"], "0.12")
    take(window, "scenario", window.docks.panels["scenario"])
    panel(window, "runs")
    window.header.design.click()
    take(window, "runs")
    window.docks.open("edit")
    window.session.selection.pick_observation(len(window.session.document.mission.scored) - 2)
    window.docks.panels["edit"].content.removing.click()
    take(window, "edit")
    window.session.editor.accept()
    window.session.notices.dismiss()


def sketch(window):
    window.session.preferences.set_theme("Light")
    window.session.selection.clear()
    window.docks.open("formation")
    pick(window.docks.panels["formation"].content.presets, "0/60/60")
    settle(window)
    window.session.clock.set(window.session.clock.start_mjd + 140)
    take(window, "formation")
    launch = panel(window, "launch")
    launch.tabs.setCurrentIndex(1)
    enter(launch.flyby.rows["crank_deg"], "55")
    take(window, "launch")


def example(window, name):
    window.open(resource_path("examples", "transfer", f"{name}.gtoc8"))
    settle(window)


def transfer(window):
    window.session.preferences.set_theme("Dark")
    window.visit("transfer")
    panel(window, "route")
    window.session.clock.set(window.session.clock.end_mjd - 1200)
    take(window, "transfer")
    example(window, "practice-belt-tour")
    panel(window, "small_bodies")
    take(window, "small-bodies")
    example(window, "titan-to-enceladus")
    panel(window, "mission")
    take(window, "moon-tour")


def mapping(window):
    window.visit("mapping")
    settle(window)
    session = window.session
    session.clock.set(session.shown.summaries[1].mjd - 9 / 86_400)
    panel(window, "cameras")
    take(window, "mapping")
    session.preferences.set_theme("Light")
    session.clock.set(session.shown.summaries[1].mjd + 12 / 86_400)
    pick(window.space.cameras, "Aim points")
    pick(window.workspace.extension.colouring, "Why not mapped")
    panel(window, "swarm")
    take(window, "mapping-swarm")


def main():
    with tempfile.TemporaryDirectory() as home:
        # A fresh home and no catalogue: the pictures show the practice sky only.
        os.environ.update({f"XDG_{kind}_HOME": home for kind in ("CONFIG", "DATA", "STATE")})
        os.environ.pop("GTOC8_CATALOGUE", None)
        make_application()
        window = MainWindow(STUDIES, has_opengl())
        window.start(None)
        for step in (look, design, sketch, transfer, mapping):
            step(window)
        window.shut_down()


if __name__ == "__main__":
    main()
