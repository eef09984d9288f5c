"""A verifier's checklist: every breach, and the least margin on each rule."""

from PySide6.QtWidgets import QTabWidget, QWidget

from gtoc8gui.core.checks import MARGIN_HEADINGS, Check, Checklist, margin_cells
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.table import Table
from gtoc8gui.gui.kit.widgets import column, label, page, say
from gtoc8gui.gui.state.session import Session

_MOST_BREACHES = 300


def _cells(check: Check) -> list[str]:
    rule, *rest = margin_cells(check)
    return [rule[:1].upper() + rule[1:], *rest]


class ChecksPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._breaches: tuple[Check, ...] = ()
        self.headline, self.detail = label(wrap=True), label(wrap=True)
        self.breaches = Table(("Rule", "Where", "Value", "Limit"))
        self.margins = Table(MARGIN_HEADINGS)
        self.breaches.picked.connect(lambda row: say(self.detail, self._breaches[row].message, ""))
        self.tabs = QTabWidget()
        self.tabs.addTab(page(self.breaches, self.detail), "Breaches")
        self.tabs.addTab(page(self.margins), "Margins")
        self.headline.setContentsMargins(10, 6, 10, 0)
        self.setLayout(column(self.headline, self.tabs, spacing=4))
        keep_fresh(self, self._fill, session.document.shown_changed)

    def _fill(self) -> None:
        shown = self._session.document.shown
        verdict = shown.verdict if shown else Checklist(())
        assert isinstance(verdict, Checklist), "another kind of verdict needs a panel of its own"
        role = "bad" if not verdict.valid else "warning" if verdict.unchecked else "good"
        say(self.headline, verdict.headline if shown else "", role)
        self._breaches = verdict.breaches[:_MOST_BREACHES]
        self.breaches.set_rows(map(_cells, self._breaches))
        self.margins.set_rows(map(_cells, verdict.margins))
        cut = len(verdict.breaches) > _MOST_BREACHES
        say(self.detail, f"The first {_MOST_BREACHES} are listed; gtoc8 verify lists more." * cut)
        self.tabs.setTabVisible(0, bool(self._breaches))
        self.tabs.setCurrentIndex(0 if self._breaches else 1)
