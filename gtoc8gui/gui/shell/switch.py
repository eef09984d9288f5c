"""The way from one study to another: a button at the end of the menu bar."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu, QToolButton

from gtoc8gui.core.study import Study
from gtoc8gui.gui.kit.menus import add_entry
from gtoc8gui.gui.state.reading import Studies


class StudySwitch(QToolButton):
    def __init__(self, studies: Studies, visit: Callable[[str], None]) -> None:
        super().__init__(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self.setObjectName("switch")
        self._studies = studies
        self.choices = QMenu("&Study", self, toolTipsVisible=True)
        self.choices.aboutToShow.connect(self._describe)
        self.setMenu(self.choices)
        self._entries = {
            name: add_entry(self.choices, name, partial(visit, name), f"Alt+{number}")
            for number, name in enumerate(studies, 1)
        }
        group = QActionGroup(self)
        for entry in self._entries.values():
            group.addAction(entry).setCheckable(True)

    def show_study(self, study: Study) -> None:
        self.setText(f"Study: {study.title}")
        self.setToolTip(f"{study.summary}. Click for the other studies.")
        self._entries[study.name].setChecked(True)

    def _describe(self) -> None:
        """Not sooner, because it imports every study."""
        for name, entry in self._entries.items():
            entry.setText(self._studies[name].title)
            entry.setToolTip(self._studies[name].summary)
