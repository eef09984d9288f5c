"""Starting and ending the program's one window."""

import builtins
import ctypes
import gc
import os
import signal
import sys
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from gtoc8gui.core.errors import InputError
from gtoc8gui.gui.head_start import HeadStart
from gtoc8gui.gui.shell.images import write_image
from gtoc8gui.gui.shell.main_window import MainWindow
from gtoc8gui.gui.space.view import has_opengl
from gtoc8gui.gui.state.reading import Studies

_SETTLE_MS = 400
_M_ARENA_MAX, _ARENAS = -8, 2


def _limit_heaps() -> None:
    """glibc gives threads heaps of their own, each of which keeps the most that it ever held."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_ARENA_MAX, _ARENAS)


def make_application() -> QApplication:
    if os.environ.get("WAYLAND_DISPLAY") and os.environ.get("DISPLAY"):
        os.environ.setdefault("QT_QPA_PLATFORM", "xcb;wayland")  # VTK is best tried on X11
    # Every call from Qt into Python waits this long for a busy thread to give way.
    sys.setswitchinterval(0.0005)
    _limit_heaps()
    gc.set_threshold(20_000)  # the default spends a tenth of the start on collections
    # PySide reads the source of each new module, for its `__feature__` imports. We use none.
    builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)
    application = QApplication.instance() or QApplication(["gtoc8"])
    assert isinstance(application, QApplication)
    application.setApplicationName("gtoc8")
    application.setDesktopFileName("gtoc8")
    application.setStyle("Fusion")
    return application


def run_window(
    studies: Studies,
    path: Path | None,
    catalogue_path: Path | None,
    screenshot_path: Path | None,
    head_start: HeadStart,
) -> int:
    """Returns the exit status. With `screenshot_path`, saves the window once drawn and ends."""
    application = make_application()
    window = MainWindow(studies, has_opengl(), catalogue_path)
    _report_errors_in(window)
    _end_on_signals(application)
    window.start(path, head_start)
    if screenshot_path:
        window.workspace.drawn.connect(
            lambda: QTimer.singleShot(_SETTLE_MS, lambda: _save_and_end(window, screenshot_path))
        )
    else:
        window.ready.connect(window.workbench.compiler.start)
        window.workbench.compiler.main_study_ready.connect(window.warm_up)
    status = application.exec()
    window.shut_down()
    return status


def _save_and_end(window: MainWindow, path: Path) -> None:
    failure = window.workspace.files.start_failure
    try:
        if not failure:
            write_image(window, path)
    except InputError as error:
        failure = str(error)
    if failure:
        print(f"Error: {failure}", file=sys.stderr)
    QApplication.exit(2 if failure else 0)


def _report_errors_in(window: MainWindow) -> None:
    """A fault in one view must neither end the program nor pass unseen."""

    def report(
        kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        sys.__excepthook__(kind, error, trace)
        text = f"Something went wrong ({kind.__name__}: {error}). Your work is still here."
        QTimer.singleShot(0, window, lambda: window.workbench.notices.bad(text))

    sys.excepthook = report


def _end_on_signals(application: QApplication) -> None:
    """Python runs its handlers only while it runs, so a timer wakes it now and then."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda number, frame: application.exit(128 + number))
    timer = QTimer(application, interval=250)
    timer.timeout.connect(lambda: None)
    timer.start()
