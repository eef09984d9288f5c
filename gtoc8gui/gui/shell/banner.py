"""The present notice, in a row above the 3D picture. Failures and offers stay until dismissed."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame, QPushButton, QWidget

from gtoc8gui.gui.kit.icons import CLOSE, icon
from gtoc8gui.gui.kit.widgets import button, label, row, set_role, tool
from gtoc8gui.gui.space.view import SpaceView
from gtoc8gui.gui.state.workbench import Workbench

_SHOWN_MS = 15_000
_MOST_CHARACTERS = 900


class Banner(QFrame):
    def __init__(self, workbench: Workbench, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("banner")
        self._workbench = workbench
        self.text = label(wrap=True)
        self.offers: list[QPushButton] = []
        self._close = tool("", workbench.notices.dismiss, "Dismiss")
        self._row = row(self.text, self._close)
        self._row.setContentsMargins(12, 5, 6, 5)
        self._row.setStretch(0, 1)
        self.setLayout(self._row)
        self._timer = QTimer(self, singleShot=True, interval=_SHOWN_MS)
        self._timer.timeout.connect(workbench.notices.dismiss)
        workbench.notices.changed.connect(self._refresh)
        self.hide()

    def move_to(self, view: SpaceView) -> None:
        view.add_row(self)
        self._refresh()

    def _refresh(self) -> None:
        notice = self._workbench.notices.current
        self._timer.stop()
        while self.offers:
            self.offers[-1].hide()
            self.offers.pop().deleteLater()
        self.setVisible(notice is not None)
        if notice is None:
            return
        self.text.setText(notice.text[:_MOST_CHARACTERS])
        for text, action in notice.offers:
            self.offers.append(button(text, partial(self._take, action)))
            self._row.insertWidget(len(self.offers), self.offers[-1])
            self.offers[-1].show()
        self._close.setIcon(icon(CLOSE, self._workbench.preferences.theme))
        set_role(self, notice.tone)
        if notice.tone == "good" or (notice.tone == "note" and not notice.offers):
            self._timer.start()

    def _take(self, action: Callable[[], None]) -> None:
        self._workbench.notices.dismiss()
        action()
