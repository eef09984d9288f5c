"""A verifier's checklist: every breach, and the least margin on each rule."""

from PySide6.QtWidgets import QTabWidget, QWidget

from gtoc8gui.core.checks import Check, Checklist, Judgement
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.table import Cell, Table
from gtoc8gui.gui.kit.widgets import column, label, page, say
from gtoc8gui.gui.state.session import Session

MOST_BREACHES = 300


def figure_cell(value: float) -> Cell:
    digits = 2 if abs(value) < 1e-3 else 4 if abs(value) < 1000 else 7
    return Cell(f"{value:,.{digits}g}", value)


def _cells(check: Check) -> list[Cell | str]:
    limit = f"{'≤' if check.bound == 'at most' else '≥'} {figure_cell(check.limit).text}"
    figures = figure_cell(check.value), Cell(limit, check.limit)
    return [wording.capitalised(check.rule), check.subject, *figures, check.unit]


def _slack(check: Check) -> float:
    """From 0 at the limit, to 1 or so for an error that is far below its tolerance."""
    scale = max(abs(check.value), abs(check.limit))
    return check.room / scale if scale else 1.0


class VerdictPanel(QWidget):
    """A headline over tables of breaches and margins, which a subclass fills."""

    def __init__(self, session: Session, breaches: Table, margins: Table) -> None:
        super().__init__()
        self.breaches, self.margins = breaches, margins
        self.headline, self.detail = label(wrap=True), label(wrap=True)
        self.tabs = QTabWidget()
        self.tabs.addTab(page(breaches, self.detail), "Breaches")
        self.tabs.addTab(page(margins), "Margins")
        self.headline.setContentsMargins(10, 6, 10, 0)
        self.setLayout(column(self.headline, self.tabs, spacing=4))
        keep_fresh(self, self.fill, session.document.shown_changed)

    def fill(self) -> None:
        raise NotImplementedError

    def show_verdict(self, verdict: Judgement, headline: str) -> None:
        role = "bad" if not verdict.valid else "warning" if verdict.unchecked else "good"
        say(self.headline, headline, role)
        cut = len(verdict.breaches) > MOST_BREACHES
        say(self.detail, f"The first {MOST_BREACHES} are listed; gtoc8 verify lists more." * cut)
        self.tabs.setTabVisible(0, bool(verdict.breaches))
        self.tabs.setCurrentIndex(0 if verdict.breaches else 1)


class ChecksPanel(VerdictPanel):
    def __init__(self, session: Session) -> None:
        breaches = Table(("Rule", "Where", "Value", "Limit", "Unit"), wide=0)
        margins = Table(("Rule", "Where", "Nearest", "Limit", "Unit"), wide=0)
        super().__init__(session, breaches, margins)
        self._document = session.document
        self._breaches: tuple[Check, ...] = ()
        breaches.picked.connect(lambda row: say(self.detail, self._breaches[row].message, ""))

    def fill(self) -> None:
        shown = self._document.shown
        verdict = shown.verdict if shown else Checklist(())
        assert isinstance(verdict, Checklist), "another kind of verdict needs a panel of its own"
        self._breaches = verdict.breaches[:MOST_BREACHES]
        self.breaches.set_rows(map(_cells, self._breaches))
        self.margins.set_rows(map(_cells, sorted(verdict.margins, key=_slack)))
        self.show_verdict(verdict, verdict.headline if shown else "")
