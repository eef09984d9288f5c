"""The top of the window: the first measure, what is being worked on, and the Design button."""

from typing import Any

from PySide6.QtWidgets import QWidget

from gtoc8gui.core.settings import choices_of
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.fields import choice_name
from gtoc8gui.gui.kit.keyboard import finish_typing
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


class Header(QWidget):
    """A subclass may word `subtitle` and `breach_count` its own way."""

    def __init__(self, session: Session, titles: dict[str, str] | None = None) -> None:
        """`titles` are the strategies', where their names will not do."""
        super().__init__()
        self.session = session
        self.score = label("", "score")
        self.score.setToolTip(session.study.measures[0].name)
        self.verdict = button("", lambda: session.go_to("checks"))
        self.title, self.standing = ElidedLabel(), ElidedLabel("muted")
        self.stage, self.meter = ElidedLabel("muted"), Meter()
        self.cancel = button("Cancel", self._cancel, "Stop, and keep the best so far (Ctrl+.)")
        self.activity = holder(
            row(column(self.stage, self.meter, spacing=4), self.cancel, spacing=10)
        )
        self.activity.setFixedWidth(330)
        self.strategy = self._search_choice("strategy", titles or {})
        self.effort = self._search_choice("effort", {})
        self.design = button("Design", self.start_design, "Search for a mission (F5)", "primary")
        self.design.setObjectName("design")
        names = column(self.title, self.standing, spacing=0)
        self._controls = row(self.strategy, self.effort, self.design, spacing=8)
        layout = row(self.score, self.verdict, names, self.activity, self._controls, spacing=14)
        layout.setContentsMargins(14, 4, 12, 8)
        layout.setStretchFactor(names, 1)
        self.setLayout(layout)
        self.strategy.setVisible(self.strategy.count() > 0)
        session.document.changed.connect(self._refresh)
        session.loading.busy_changed.connect(self._refresh)
        session.first_look_changed.connect(self._refresh)
        for job in session.jobs:
            job.changed.connect(self._show_activity)
        self._refresh()
        self._show_activity()

    def _search_choice(self, key: str, titles: dict[str, str]) -> Choice:
        """Of a key of the scenario's `search`; empty if the study has no such key."""
        document, title = self.session.document, key.capitalize()
        values = choices_of(document.scenario.search, key)
        choice = Choice(((choice_name(value, titles), value) for value in values), title)
        choice.on_pick(lambda x: document.change_table(f"Set {title}", "search", **{key: x}))
        return choice

    def add_control(self, widget: QWidget) -> None:
        """Before the strategy and the effort."""
        self._controls.insertWidget(0, widget)

    def subtitle(self, shown: Any) -> str:
        return self.session.study.summary

    def breach_count(self, shown: Any) -> int:
        return len(shown.verdict.breaches)

    @property
    def _busy_job(self) -> Job | None:
        return next((job for job in self.session.jobs if job.busy), None)

    def start_design(self) -> None:
        finish_typing()
        self.session.design()

    def _cancel(self) -> None:
        if job := self._busy_job:
            job.cancel()

    def _refresh(self) -> None:
        session, shown = self.session, self.session.document.shown
        search = session.document.scenario.search
        self.strategy.show_value(getattr(search, "strategy", None))
        self.effort.show_value(search.effort)
        loading = session.loading.busy
        seen = shown or session.first_look
        self.design.setEnabled(seen is not None or not loading)
        self.score.setText(session.study.measures[0].text(seen.mission) if seen else "gtoc8")
        self.verdict.setVisible(shown is not None)
        self.title.show_text(seen.title if seen else "No mission yet")
        subtitle = self.subtitle(shown) if shown else ""
        self.standing.show_text("Opening…" if loading else subtitle)
        if shown:
            text, role = (
                ("Unconfirmed", "warning") if shown.verdict.unchecked else ("Valid", "good")
            )
            if not shown.verdict.valid:
                text, role = wording.count(self.breach_count(shown), "breach", "breaches"), "bad"
            self.verdict.setText(text)
            self.verdict.setToolTip(shown.verdict.headline)
            set_role(self.verdict, role)

    def _show_activity(self) -> None:
        job, runs = self._busy_job, self.session.runs
        self.activity.setVisible(job is not None)
        if job:
            owner = runs.running.study if job is runs.job and runs.running else self.session.study
            whose = "" if owner is self.session.study else f"{owner.title}: "
            self.stage.show_text(whose + job.progress.stage)
            self.meter.show_fraction(job.progress.fraction)
