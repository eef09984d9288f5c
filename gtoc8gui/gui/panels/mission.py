"""The mission at a glance, in the facts that its study gives."""

from PySide6.QtWidgets import QWidget

from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.facts import Facts
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.widgets import STRETCH, column, label, say
from gtoc8gui.gui.state.session import Session


class MissionPanel(QWidget):
    """The measures are tiles, and the rest of `describe` a list."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        names = [measure.name for measure in session.study.measures]
        self.measures = Facts(names, tiles=True, across=2 if len(names) == 4 else 3)
        self.facts = Facts(())
        self.note = label(wrap=True)
        self._column = column(self.measures, self.facts, self.note, STRETCH, margin=10, spacing=12)
        self.setLayout(self._column)
        keep_fresh(self, self._fill, session.document.shown_changed)

    def _fill(self) -> None:
        study, shown = self._session.study, self._session.document.shown
        facts: dict[str, str] = {}
        note = "No mission yet. Press Design to search for one."
        if shown:
            facts = {measure.name: measure.text(shown.mission) for measure in study.measures}
            facts |= study.describe(shown.mission)
            note = wording.polish_note(study.measures[0], shown.unpolished, shown.mission)
        names = [name for name in facts if name not in self.measures.values]
        if names != list(self.facts.values):
            before, self.facts = self.facts, Facts(names, wrap=True)
            self._column.replaceWidget(before, self.facts)
            before.hide()
            before.deleteLater()
        self.measures.show_values(facts)
        self.facts.show_values(facts)
        say(self.note, note)
