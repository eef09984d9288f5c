"""The top of the window: the score, what is being worked on, and the Design button."""

from PySide6.QtWidgets import QApplication, QWidget

from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.widgets import (
    Choice,
    ElidedLabel,
    Meter,
    button,
    column,
    holder,
    label,
    row,
    set_role,
)
from gtoc8gui.gui.state.background import Job
from gtoc8gui.gui.state.session import Session
from gtoc8gui.studies.telescope.search.registry import STRATEGIES
from gtoc8gui.studies.telescope.verify.verdict import Verdict

_LOADING = "Opening… The first start also compiles the orbit code, which takes up to a minute."


def _badge(verdict: Verdict) -> tuple[str, str]:
    if not verdict.valid:
        count = len(verdict.breaches) + verdict.unlisted_breaches
        return wording.count(count, "breach", "breaches"), "bad"
    return ("Unconfirmed", "warning") if verdict.unchecked else ("Valid", "good")


class Header(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.score = label("", "score")
        self.score.setToolTip("The score J")
        self.verdict = button("", lambda: session.panel_wanted.emit("Checks"))
        self.title, self.standing = ElidedLabel(), ElidedLabel("muted")
        self.stage, self.meter = ElidedLabel("muted"), Meter()
        self.cancel = button("Cancel", self._cancel, "Stop, and keep the best so far (Ctrl+.)")
        self.activity = holder(
            row(column(self.stage, self.meter, spacing=4), self.cancel, spacing=10)
        )
        self.activity.setFixedWidth(330)
        self.strategy = Choice(
            ((each.title, name) for name, each in STRATEGIES.items()), "Strategy"
        )
        self.strategy.on_pick(lambda name: self._set_search("Strategy", strategy=name))
        efforts = ("quick", "standard", "thorough")
        self.effort = Choice(((each.capitalize(), each) for each in efforts), "Effort")
        self.effort.on_pick(lambda effort: self._set_search("Effort", effort=effort))
        self.design = button("Design", self.start_design, role="primary")
        self.design.setObjectName("design")
        names = column(self.title, self.standing, spacing=0)
        search = row(self.strategy, self.effort, self.design, spacing=8)
        layout = row(self.score, self.verdict, names, self.activity, search, spacing=14)
        layout.setContentsMargins(14, 4, 12, 8)
        layout.setStretchFactor(names, 1)
        self.setLayout(layout)
        session.document.changed.connect(self._refresh)
        session.loading.busy_changed.connect(self._refresh)
        for job in self._jobs:
            job.changed.connect(self._show_activity)
        self._refresh()
        self._show_activity()

    @property
    def _jobs(self) -> tuple[Job, ...]:
        """The quickest first: it has the header while it lasts."""
        return self._session.export, self._session.editor.job, self._session.runs.job

    def start_design(self) -> None:
        """A value that is still being typed counts."""
        if typing := QApplication.focusWidget():
            typing.clearFocus()
        self._session.design()

    def _cancel(self) -> None:
        if job := next((job for job in self._jobs if job.busy), None):
            job.cancel()

    def _set_search(self, title: str, **fields: str) -> None:
        document = self._session.document
        search = document.scenario.search.model_copy(update=fields)
        document.change_scenario(f"Set {title}", search=search)

    def _refresh(self) -> None:
        draft, shown = self._session.document.draft, self._session.document.shown
        self.strategy.show_value(draft.scenario.search.strategy)
        self.effort.show_value(draft.scenario.search.effort)
        rules = "changed rules" if draft.scenario.rules.departures() else "official rules"
        self.design.setToolTip(
            f"Search for a mission: {wording.sky(draft.catalogue)}, {rules} (F5)"
        )
        loading = self._session.loading.busy
        self.design.setEnabled(shown is not None or not loading)
        self.score.setText(wording.millions(shown.mission.score_km) if shown else "gtoc8")
        self.verdict.setVisible(shown is not None)
        self.title.show_text(shown.title if shown else "No mission yet")
        standing = wording.sentence(wording.standing(shown.mission))[:-1] if shown else ""
        if shown and shown.mission.catalogue.digest != draft.catalogue.digest:
            standing += f" · next search: {wording.sky(draft.catalogue)}"
        self.standing.show_text(("Opening…" if shown else _LOADING) if loading else standing)
        if shown:
            text, role = _badge(shown.verdict)
            self.verdict.setText(text)
            self.verdict.setToolTip(shown.verdict.headline)
            set_role(self.verdict, role)

    def _show_activity(self) -> None:
        job = next((job for job in self._jobs if job.busy), None)
        self.activity.setVisible(job is not None)
        if job:
            self.stage.show_text(job.progress.stage)
            self.meter.show_fraction(job.progress.fraction)
