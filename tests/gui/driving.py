"""What a user does, done with real mouse and key events."""

import time
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import (
    QDragEnterEvent,
    QDropEvent,
    QImage,
    QKeySequence,
    QMouseEvent,
    QWheelEvent,
)
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMenu, QMessageBox

from gtoc8gui.gui.state.background import Lane

PATIENCE_MS = 300_000
"""Enough for kernels to compile on a busy machine. No test waits this long unless it fails."""
LEFT, NO_BUTTON = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton
PLAIN = Qt.KeyboardModifier.NoModifier


def wait(milliseconds):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while not condition():
        assert time.monotonic() < deadline
        wait(20)


def settle(window):
    """Until no thread is at work for the window."""
    wait(1)
    wait_until(lambda: not any(lane.busy for lane in window.findChildren(Lane)))
    wait(1)


def pixels(image):
    image = image.convertToFormat(QImage.Format.Format_RGBX8888)
    flat = np.frombuffer(image.constBits(), np.uint8)
    return flat.reshape(image.height(), image.width(), 4)[..., :3].astype(int)


def _point(place):
    return place if isinstance(place, QPointF) else QPointF(*map(float, place))


def _mouse(widget, kind, place, button, held):
    place = _point(place)
    event = QMouseEvent(kind, place, widget.mapToGlobal(place), button, held, PLAIN)
    QApplication.sendEvent(widget, event)


def click(widget, place=None):
    assert widget.isVisible() and widget.isEnabled()
    place = QPointF(widget.rect().center()) if place is None else _point(place)
    QTest.mouseClick(widget, LEFT, PLAIN, place.toPoint())


def click_exactly(widget, place):
    """Not rounded to a pixel, for picking among lines that lie close together."""
    drag(widget, place, place)


def tick(box):
    click(box, (7, box.height() / 2))


def hover(widget, place):
    _mouse(widget, QEvent.Type.MouseMove, place, NO_BUTTON, NO_BUTTON)


def drag(widget, start, end, button=LEFT, before_release=lambda: None):
    _mouse(widget, QEvent.Type.MouseButtonPress, start, button, button)
    for place in ((_point(start) + _point(end)) / 2, end):
        _mouse(widget, QEvent.Type.MouseMove, place, NO_BUTTON, button)
    before_release()
    _mouse(widget, QEvent.Type.MouseButtonRelease, end, button, NO_BUTTON)


def scroll(widget, place, notches):
    place, phase = _point(place), Qt.ScrollPhase.NoScrollPhase
    turn = QPoint(0, 120 * notches)
    QApplication.sendEvent(
        widget, QWheelEvent(place, place, QPoint(), turn, NO_BUTTON, PLAIN, phase, False)
    )


def press(window, keys):
    window.activateWindow()
    wait_until(window.isActiveWindow)
    combination = QKeySequence(keys)[0]
    QTest.keyClick(
        window.focusWidget() or window, combination.key(), combination.keyboardModifiers()
    )


def tab_to(window, widget):
    """With the Tab key alone."""
    for _ in range(150):
        if widget.hasFocus():
            return
        press(window, "Tab")
    raise AssertionError(f"Tab never reaches {widget}")


def type_into(line, text, enter=True):
    assert line.isVisible() and line.isEnabled()
    line.setFocus()
    line.selectAll()
    QTest.keyClick(line, Qt.Key.Key_Backspace)
    QTest.keyClicks(line, text)
    if enter:
        QTest.keyClick(line, Qt.Key.Key_Return)


def choose(box, text):
    """From a drop-down list, by the start of an entry."""
    assert box.isVisible() and box.isEnabled()
    index = box.findText(text, Qt.MatchFlag.MatchStartsWith)
    assert index >= 0
    box.showPopup()
    box.view().setCurrentIndex(box.model().index(index, 0))
    QTest.keyClick(box.view(), Qt.Key.Key_Return)


def show_tab(tabs, text):
    bar = tabs.tabBar() if hasattr(tabs, "tabBar") else tabs
    index = next(index for index in range(bar.count()) if bar.tabText(index).startswith(text))
    click(bar, QPointF(bar.tabRect(index).center()))
    wait(1)


def click_row(table, row):
    index = table.model().index(row, 0)
    table.scrollTo(index)
    click(table.viewport(), QPointF(table.visualRect(index).center()))


def column_of(table, place):
    model = table.model()
    return [model.index(row, place).data() for row in range(model.rowCount())]


def click_plot(plot, x, y):
    plot.grab()  # lays it out
    click(
        plot.viewport(), QPointF(plot.mapFromScene(plot.getViewBox().mapViewToScene(QPointF(x, y))))
    )


def menu_action(window, *path):
    """The entry of a menu, by the starts of the titles that lead to it."""
    menu = window.menuBar()
    for title in path:
        action = next(a for a in menu.actions() if a.text().replace("&", "").startswith(title))
        submenus = window.findChildren(QMenu)
        if menu := next((each for each in submenus if each.menuAction() is action), None):
            menu.aboutToShow.emit()
    return action


def use_menu(window, *path):
    action = menu_action(window, *path)
    assert action.isEnabled()
    action.trigger()


def open_panel(window, title):
    docks = window.docks
    key = next(key for key, action in docks.actions.items() if action.text() == title)
    click(docks.rail.widgetForAction(docks.actions[key]))
    settle(window)
    return docks.panels[key].content


def scenario_rows(window, key):
    """Those of the first table under a key, with its tab on show."""
    form = open_panel(window, "Scenario").form
    table, tabs = form.tables[key], form.tabs
    place = next(k for k in range(tabs.count()) if tabs.widget(k).isAncestorOf(table))
    show_tab(tabs, tabs.tabText(place))
    return table.forms[0].plain.rows


def drop(window, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    arguments = Qt.DropAction.CopyAction, data, LEFT, PLAIN
    QApplication.sendEvent(window, entering := QDragEnterEvent(QPointF(200, 200), *arguments))
    assert entering.isAccepted()
    QApplication.sendEvent(window, QDropEvent(QPointF(200, 200), *arguments))
    settle(window)


def take_offer(window, text):
    click(next(offer for offer in window.banner.offers if offer.text() == text))
    settle(window)


def notice(window):
    return window.banner.text.text() if window.banner.isVisible() else ""


@contextmanager
def answering(*answers):
    """Gives each blocking dialog its answer: a path for a file dialog, else a button's text."""
    left = list(answers)

    def answer():
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QFileDialog):
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(left.pop(0)))
            dialog.accept()
        elif isinstance(dialog, QMessageBox):
            wanted = left.pop(0) if left else "Cancel"
            next(each for each in dialog.buttons() if wanted in each.text()).click()

    timer = QTimer(interval=20)
    timer.timeout.connect(answer)
    timer.start()
    try:
        yield
    finally:
        timer.stop()
    assert not left


def finish(window):
    """Until the searches, and any other job of the workspace on show, have ended."""
    wait_until(lambda: not any(job.busy for job in window.session.jobs))
    settle(window)


def crash(window, files):
    """Once that many files are in the autosave."""
    wait_until(lambda: len(list(window.autosave.folder.rglob("recovered.*"))) == files)
    window.shut_down()
    window.hide()
    window.autosave.folder.with_suffix(".lock").unlink()  # a dead owner's lock counts as none
