"""Starting the program as a user does, and the first file that another process reads meanwhile."""

import contextlib
import subprocess
import sys
import threading
from types import SimpleNamespace

import numpy as np
import pytest
from PySide6.QtGui import QImage

from gtoc8gui import api
from gtoc8gui.astro import jit
from gtoc8gui.cli.window import STUDIES_AT
from gtoc8gui.core.palette import DARK
from gtoc8gui.gui.head_start import HeadStart
from gtoc8gui.gui.state.reading import reader_for
from gtoc8gui.studies.registry import STUDIES
from gtoc8gui.studies.telescope.gui.state.draft import shown_of
from gtoc8gui.studies.telescope.model import world
from tests.gui.driving import pixels, wait_until

SAYS_IF_NUMBA_WAS_LOADED = """
import atexit, sys
from gtoc8gui.cli import main
atexit.register(lambda: print("numba" in sys.modules))
main()
"""


def first_look_at(path):
    return reader_for(STUDIES["telescope"], STUDIES, None).first_look(path)


@pytest.fixture
def screenshot(child_environment, tmp_path):
    def run(*arguments, **variables):
        path = tmp_path / "window.png"
        command = [sys.executable, "-c", SAYS_IF_NUMBA_WAS_LOADED, *arguments, "--screenshot", path]
        environment = child_environment | variables
        done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)
        assert "Traceback" not in done.stderr
        return done, QImage(str(path))

    return run


def test_the_first_picture_fits_a_dense_screen_and_does_not_wait_for_numba(screenshot):
    done, image = screenshot(QT_SCALE_FACTOR="1.25")
    assert (done.returncode, done.stdout) == (0, "False\n")
    assert image.size().toTuple() == (1600, 1000)


def test_the_first_picture_of_solution_files_does_not_wait_for_numba(screenshot, sample, tmp_path):
    api.export(sample, tmp_path / "lines")
    (tmp_path / "lines" / "mission.gtoc8").unlink()
    done, _ = screenshot(tmp_path / "lines")
    assert (done.returncode, done.stdout) == (0, "False\n")


def test_a_first_start_draws_the_example_before_anything_is_compiled(screenshot, tmp_path):
    done, image = screenshot(NUMBA_CACHE_DIR=str(tmp_path / "new"))
    assert (done.returncode, done.stdout) == (0, "False\n")
    assert (pixels(image) == DARK.rgb(DARK.factor(6))).all(axis=2).sum() > 500


def test_a_first_look_is_near_the_mission_and_calls_no_compiled_kernel(
    example_path, example, monkeypatch
):
    with monkeypatch.context() as patch:
        patch.setattr(jit._Kernel, "_load", None)
        patch.setattr(jit._Kernel, "_dispatcher", property(lambda _: None), raising=False)
        rough = first_look_at(example_path).mission
    assert rough.score_km == pytest.approx(example.score_km, rel=1e-5)
    anywhen = np.random.default_rng(0).uniform(example.scored[0].mjd, example.end_mjd, 200)
    assert np.abs(rough.corners_km(anywhen) - example.corners_km(anywhen)).max() < 100


def test_the_verified_example_takes_over_from_a_first_look_that_is_playing(
    open_window, example_path
):
    verified = threading.Event()
    slow_start = SimpleNamespace(
        news=lambda: (True, first_look_at(example_path)), wait=lambda: verified.wait(60) and None
    )
    window = open_window(head_start=slow_start)
    session, bar = window.session, window.statusBar()
    wait_until(lambda: session.stage.preview)
    score = window.header.score.text()
    assert "million km" in score and not window.header.verdict.isVisible()
    assert bar.isVisible() and "not yet verified" in session.stage.picture.scene.caption
    assert session.document.mission is None and not session.stage.editable

    session.clock.set(mjd := session.clock.start_mjd + 100)
    session.clock.play()
    verified.set()
    wait_until(lambda: session.stage.editable)
    assert window.header.score.text() == score and window.header.verdict.text() == "Valid"
    assert session.clock.playing and mjd <= session.clock.mjd < mjd + 500


def test_a_bad_first_file_is_named_with_its_line(screenshot, tmp_path):
    (tmp_path / "bad.toml").write_text("[rules]\nmax_thrust_n = -1\n")
    done, image = screenshot(tmp_path / "bad.toml")
    assert done.returncode == 2 and image.isNull()
    assert "bad.toml, line 2" in done.stderr


def test_the_window_survives_a_vtk_that_finds_no_opengl(screenshot):
    """Qt's probe passes, but VTK is sent to a library that few machines have."""
    done, image = screenshot(VTK_DEFAULT_OPENGL_WINDOW="vtkOSOpenGLRenderWindow")
    assert done.returncode == 0 and not image.isNull()


def test_a_head_start_reads_the_same_mission(sample_path, sample):
    with contextlib.closing(HeadStart(STUDIES_AT, sample_path, None)) as head_start:
        opened = head_start.wait()
    assert opened.mission_file and opened.draft.shown.verdict.valid
    assert opened.draft.shown.mission.score_km == sample.score_km
    assert opened.draft.catalogue is opened.draft.shown.mission.catalogue


def test_a_pictures_shortcuts_agree_with_the_kernels(example):
    picture = shown_of("", example).picture
    anywhen = np.random.default_rng(0).uniform(picture.start_mjd, picture.end_mjd, 200).tolist()
    for mjd in (*anywhen, *(item.mjd for item in example.observations), picture.end_mjd):
        assert picture.positions_km(mjd) == pytest.approx(example.corners_km(mjd), abs=1e-6)
        assert picture.moon.at(mjd) == pytest.approx(
            world.moon_states(example.rules, mjd)[:3], abs=0.01
        )
