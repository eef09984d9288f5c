"""A real window on a display of its own, and a check that closing it leaves nothing behind."""

import gc
import multiprocessing
import os
import shutil
import subprocess
import sys
import threading

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from gtoc8gui.gui.app import make_application
from gtoc8gui.gui.shell.main_window import MainWindow
from gtoc8gui.gui.space.view import has_opengl
from gtoc8gui.studies.registry import STUDIES
from gtoc8gui.studies.telescope.files.mission.storing import read_mission
from tests.gui.driving import PATIENCE_MS, settle


@pytest.fixture(scope="session")
def display():
    """Test processes that shared a display would take focus and clipboard from each other."""
    if sys.platform != "linux":
        return {}
    if not shutil.which("Xvfb"):
        pytest.fail("the window's tests need Xvfb")
    # It ends by itself when this process, its first client, does.
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1920x1080x24", "-terminate"]
    server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    with server.stdout:
        return {"DISPLAY": f":{int(server.stdout.readline())}", "QT_QPA_PLATFORM": "xcb"}


@pytest.fixture(scope="session")
def qapp(display):
    interval_s, thresholds = sys.getswitchinterval(), gc.get_threshold()
    with pytest.MonkeyPatch.context() as patch:
        for name, value in display.items():
            patch.setenv(name, value)
        application = make_application()
    application.setQuitOnLastWindowClosed(False)
    yield application
    sys.setswitchinterval(interval_s)
    gc.set_threshold(*thresholds)


@pytest.fixture(scope="session")
def example_path():
    return STUDIES["telescope"].example_paths()[0]


@pytest.fixture(scope="session")
def example(example_path):
    return read_mission(example_path)


@pytest.fixture
def open_window(qtbot, tmp_path, monkeypatch):
    """Opens windows that share a fresh home. The 3D view is slow, so it must be asked for."""
    for kind in ("CONFIG", "DATA", "STATE"):
        monkeypatch.setenv(f"XDG_{kind}_HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    windows = []

    def open_window(path=None, opengl=False, catalogue=None, studies=STUDIES, head_start=None):
        windows.append(window := MainWindow(studies, opengl and has_opengl(), catalogue))
        if head_start:  # the test says when it is ready
            window.start(path, head_start)
            return window
        with qtbot.waitSignal(window.ready, timeout=PATIENCE_MS):
            window.start(path)
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow, timeout=PATIENCE_MS)
        settle(window)
        return window

    yield open_window
    for window in windows:
        settle(window)
        window.shut_down()
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert not multiprocessing.active_children()
    for thread in threading.enumerate():
        if thread.name.startswith("gtoc8"):
            thread.join(5)
            assert not thread.is_alive()
    assert [each for each in QApplication.topLevelWidgets() if each.isVisible()] == []
    assert not any(isinstance(each, MainWindow) for each in QApplication.topLevelWidgets())


@pytest.fixture
def window(open_window):
    return open_window()


@pytest.fixture
def session(window):
    return window.session


@pytest.fixture
def child_environment(display, qapp, tmp_path):
    """For a program started as a user would start it."""
    folders = {f"XDG_{kind}_HOME": str(tmp_path / "home") for kind in ("CONFIG", "DATA", "STATE")}
    return os.environ | display | folders
