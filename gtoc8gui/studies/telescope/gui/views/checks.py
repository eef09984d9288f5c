"""The verifier's verdict: every breach, and the margin on each rule that holds."""

import math

from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.table import Cell, Table
from gtoc8gui.gui.kit.widgets import say
from gtoc8gui.gui.panels.checks import MOST_BREACHES, VerdictPanel, figure_cell
from gtoc8gui.studies.telescope.files.summary import THRUST_READINGS
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.verify.verdict import Breach, Margin, Verdict

_DESIGN_LIMITS = (
    "pointing",
    "minimum h",
    "observation spacing",
    "duration",
    "minimum mass",
    "maximum thrust",
    "maximum range",
    "minimum range",
    "flyby altitude",
    "minimum v-infinity",
    "impulse size",
)
"""Listed first; the other rules are mostly about how the files are laid out."""
_NO_VERDICT = Verdict(True, 0.0, (), ())


def _rule(finding: Breach | Margin) -> list[Cell | str]:
    return [wording.capitalised(finding.rule), str(finding.spacecraft or "")]


def _tightest(margins: tuple[Margin, ...]) -> list[Margin]:
    """For each rule, the spacecraft that comes nearest to its limit."""
    by_rule: dict[str, Margin] = {}
    for margin in margins:
        if margin.rule not in by_rule or margin.room < by_rule[margin.rule].room:
            by_rule[margin.rule] = margin
    ordered = [by_rule.pop(rule) for rule in _DESIGN_LIMITS if rule in by_rule]
    return [*ordered, *by_rule.values()]


class TelescopeChecks(VerdictPanel):
    """A click on a row sets the clock to its date."""

    def __init__(self, session: TelescopeSession) -> None:
        breaches = Table(("Rule", "Craft", "Line", "MJD", "Value", "Limit"), wide=0)
        margins = Table(("Rule", "Craft", "Nearest", "Limit", "Margin", "Unit"), wide=0)
        super().__init__(session, breaches, margins)
        self._session = session
        self._breaches: tuple[Breach, ...] = ()
        self._margins: list[Margin] = []
        self.breaches.picked.connect(self._pick_breach)
        self.margins.picked.connect(lambda row: self._go_to(self._margins[row]))

    def fill(self) -> None:
        shown = self._session.document.shown
        verdict = shown.verdict if shown else _NO_VERDICT
        self._breaches, self._margins = (
            verdict.breaches[:MOST_BREACHES],
            _tightest(verdict.margins),
        )
        text = f"{verdict.headline.rstrip('.')}. {THRUST_READINGS[verdict.thrust_model]}"
        self.show_verdict(verdict, text if shown else "")
        self.breaches.set_rows(
            [
                *_rule(item),
                Cell(str(item.line), item.line),
                Cell(f"{item.mjd:.2f}", item.mjd),
                *map(figure_cell, (item.value, item.limit)),
            ]
            for item in self._breaches
        )
        self.margins.set_rows(
            [
                *_rule(item),
                *map(figure_cell, (item.value, item.limit, item.room)),
                item.unit.replace("MJD", "days"),
            ]
            for item in self._margins
        )

    def _pick_breach(self, row: int) -> None:
        say(self.detail, str(self._breaches[row]), "")
        self._go_to(self._breaches[row])

    def _go_to(self, finding: Breach | Margin) -> None:
        session = self._session
        for index, item in enumerate(session.stage.scored):
            if finding.spacecraft is None and abs(item.mjd - finding.mjd) < 1e-6:
                session.selection.pick_observation(index)
        if math.isfinite(finding.mjd):
            session.clock.stop_at(finding.mjd)
