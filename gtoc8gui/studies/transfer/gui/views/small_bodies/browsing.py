"""Finding and filtering the bodies of the scenario's catalogue."""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QWidget

from gtoc8gui.core.settings import with_keys
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.nested_form import NestedForm
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.table import Cell
from gtoc8gui.gui.kit.widgets import ElidedLabel, Entry, button, column, label, row, say, tool
from gtoc8gui.gui.state.background import Lane
from gtoc8gui.studies.transfer.files.small_bodies.opening import catalogue_at
from gtoc8gui.studies.transfer.gui.state.session import TransferSession
from gtoc8gui.studies.transfer.gui.views.small_bodies.wishing import WishTable
from gtoc8gui.studies.transfer.model.small_bodies.catalogue import LISTING_HEADINGS
from gtoc8gui.studies.transfer.model.small_bodies.settings import BodyFilter

_MOST_LISTED = 200
_Listing = tuple[str, str, list[list[Cell]]]
"""A summary, the warnings, and the rows."""


def _listing(source: str, word: str, limits: BodyFilter) -> _Listing:
    catalogue = catalogue_at(source)
    bodies = catalogue.bodies
    rows = bodies.matching(word) if word.strip() else np.arange(len(bodies))
    rows = rows[bodies.passing(limits)[rows]]
    cells = [[Cell(*cell) for cell in each] for each in bodies[rows[:_MOST_LISTED]].listing()]
    summary = f"{len(cells):,} of {len(rows):,} found · {catalogue.summary}"
    return summary, " ".join(catalogue.warnings), cells


class CatalogueTab(QWidget):
    """In a tour's scenario the filter is the tour's own."""

    def __init__(self, session: TransferSession) -> None:
        super().__init__()
        self._session, self._desk, self._lane = session, session.small_bodies, Lane(session)
        self._limits = BodyFilter()
        self.search = Entry("A name or a number, or a part of one", "Find by name or number")
        self.search.textEdited.connect(self._list)
        self.form = NestedForm(BodyFilter)
        self.form.edited.connect(self._filter)
        self.form.hide()
        self.filtering = tool("Filter", self._show_form, "By size and elements", checkable=True)
        self.importing = button(
            "Import…", partial(self._desk.choose_file, self), "The MPC's or JPL's files, or CSV"
        )
        self.summary, self.warnings = ElidedLabel("muted"), label(wrap=True)
        self.bodies = WishTable(self._desk, LISTING_HEADINGS)
        self.aims = {
            text: button(text, partial(self._aim, and_back), tip)
            for text, and_back, tip in (
                ("Fly to it", False, "Make it the scenario's target"),
                ("Sample it", True, "Make the scenario a sample return from it"),
            )
        }
        for each in self.aims.values():
            self.bodies.bar.addWidget(each)
        self.bodies.table.selectionModel().selectionChanged.connect(self._enable)
        top = row(self.search, self.filtering, self.importing)
        parts = top, self.form, self.summary, self.warnings, self.bodies
        self.setLayout(column(*parts, margin=8, spacing=4))
        self._enable()
        keep_fresh(self, self._follow_scenario, session.document.changed)

    def _show_form(self) -> None:
        self.form.setVisible(self.filtering.isChecked())

    def _enable(self) -> None:
        for each in self.aims.values():
            each.setEnabled(bool(self.bodies.title))

    def _aim(self, and_back: bool) -> None:
        self._desk.aim_at(self.bodies.title, and_back)

    def _follow_scenario(self) -> None:
        if tour := self._session.document.scenario.asteroids:
            self._limits = tour.filter
        self.form.show_settings(self._limits)
        self.filtering.setText("Filter" if self._limits == BodyFilter() else "Filter: on")
        self._list()

    def _filter(self, limits: BodyFilter, change: str) -> None:
        document, self._limits = self._session.document, limits
        if document.scenario.asteroids:
            document.change(
                change, scenario=with_keys(document.scenario, "asteroids", filter=limits)
            )
        self._follow_scenario()

    def _list(self) -> None:
        work = partial(_listing, self._desk.source, self.search.text(), self._limits)
        self._lane.submit(work, self._show, lambda why: self._show(("", wording.sentence(why), [])))

    def _show(self, listing: _Listing) -> None:
        summary, warnings, rows = listing
        self.summary.show_text(summary)
        say(self.warnings, warnings, "warning")
        self.bodies.show_rows(rows, self._session.document.scenario)
