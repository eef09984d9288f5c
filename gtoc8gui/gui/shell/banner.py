"""The present notice, over the top of the 3D view. Failures and questions stay until dismissed."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QFrame, QPushButton, QWidget

from gtoc8gui.gui.kit.icons import CLOSE, icon
from gtoc8gui.gui.kit.widgets import button, label, row, set_role, tool
from gtoc8gui.gui.state.workbench import Workbench

_SHOWN_MS = 15_000
_MARGIN_PX = 10
_MOST_CHARACTERS = 900


class Banner(QFrame):
    def __init__(self, workbench: Workbench, over: QWidget) -> None:
        super().__init__(over)
        self.setObjectName("banner")
        self._workbench, self._over = workbench, over
        self.text = label(wrap=True)
        self.offers: list[QPushButton] = []
        self._close = tool("", workbench.notices.dismiss, "Dismiss")
        self._row = row(self.text, self._close, margin=8)
        self._row.setStretch(0, 1)
        self.setLayout(self._row)
        self._timer = QTimer(self, singleShot=True, interval=_SHOWN_MS)
        self._timer.timeout.connect(workbench.notices.dismiss)
        workbench.notices.changed.connect(self._refresh)
        self.hide()

    def lie_over(self, view: QWidget) -> None:
        self._over.removeEventFilter(self)
        self._over = view
        view.installEventFilter(self)
        self.setParent(view)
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
        self._place()
        if notice.tone == "good" or (notice.tone == "note" and not notice.offers):
            self._timer.start()

    def _take(self, action: Callable[[], None]) -> None:
        self._workbench.notices.dismiss()
        action()

    def _place(self) -> None:
        width = min(self._over.width() - 2 * _MARGIN_PX, 760)
        left = (self._over.width() - width) // 2
        self.setGeometry(left, 44, width, self.heightForWidth(width))
        self.raise_()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False
