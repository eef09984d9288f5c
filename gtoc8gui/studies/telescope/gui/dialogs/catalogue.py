"""Importing a catalogue, with a look at its sky first, and downloading the official one."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QGridLayout, QWidget

from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.file_dialogs import ask_for_file
from gtoc8gui.gui.kit.widgets import STRETCH, Choice, button, column, label, row, say
from gtoc8gui.gui.state.background import Lane
from gtoc8gui.studies.telescope.files.catalogue import store as catalogue_store
from gtoc8gui.studies.telescope.files.catalogue.columns import column_labels
from gtoc8gui.studies.telescope.files.catalogue.reading import (
    ROLES,
    CatalogueReading,
    catalogue_in,
    read_table,
)
from gtoc8gui.studies.telescope.files.catalogue.table import SourceTable
from gtoc8gui.studies.telescope.gui.drawing.sky_map import SkyMap
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.model.catalogue import Catalogue, practice_sky

_SUFFIXES = (
    *(".txt", ".csv", ".tsv", ".dat", ".cat", ".gz"),
    *(".vot", ".xml", ".fits", ".fit", ".ecsv", ".mrt", ".tbl"),
)
_FRAMES = {
    "As the file declares, or else ecliptic": None,
    "Ecliptic J2000, as in the competition": "ecliptic",
    "Equatorial J2000 (ICRS or FK5)": "equatorial",
    "Equatorial B1950 (FK4)": "b1950",
    "Galactic": "galactic",
}
_UNITS = {
    "As the file declares": None,
    "Degrees": "deg",
    "Hours and degrees": "hour",
    "Radians": "rad",
}
_COLUMNS = {
    "ra": ("&RA", "right ascension or longitude"),
    "dec": ("&Dec", "declination or latitude"),
    "id": ("&Id", "id"),
    "name": ("&Name", "name"),
}
_ENCODINGS = {
    "Automatic": None,
    "Western (1252)": "cp1252",
    "Central European (1250)": "cp1250",
    "Cyrillic (1251)": "cp1251",
    "Japanese (932)": "cp932",
    "Chinese (936)": "cp936",
}


class CatalogueDialog(QDialog):
    def __init__(self, session: TelescopeSession, path: Path, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import a catalogue")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session, self._path = session, path
        self._lane = Lane(self)
        self.finished.connect(self._lane.close)
        self._table: SourceTable | None = None
        self.frame = Choice(_FRAMES.items(), "The frame of the angles in the file")
        self.unit = Choice(_UNITS.items(), "The unit of the angles in the file")
        self.encoding = Choice(_ENCODINGS.items(), "Change it if names look wrong")
        self.columns = {
            role: Choice(tip=f"The column that holds each source's {meaning}").shrinkable()
            for role, (_, meaning) in _COLUMNS.items()
        }
        self.sky = SkyMap(session.preferences)
        self.sky.setMinimumSize(620, 220)
        self.report = label(wrap=True)
        self.remember = QCheckBox("Use it from now on")
        self.remember.setChecked(True)
        self.confirm = button("Import", self._import, role="primary")
        self.confirm.setDefault(True)
        buttons = row(self.remember, STRETCH, button("Cancel", self.reject), self.confirm)
        heading = label(path.name, "heading", wrap=True)
        layout = column(heading, self._form(), self.sky, self.report, buttons, margin=14)
        layout.setStretchFactor(self.sky, 1)
        self.setLayout(layout)
        self.resize(700, 640)  # with room for several lines of notes
        for choice in (self.frame, self.unit, *self.columns.values()):
            choice.activated.connect(self._interpret)
        self.encoding.activated.connect(self._read)
        self._read()

    def _form(self) -> QGridLayout:
        choices = {"&Frame": self.frame, "&Unit": self.unit}
        choices |= {caption: self.columns[role] for role, (caption, _) in _COLUMNS.items()}
        form = QGridLayout()
        for place, (text, choice) in enumerate((choices | {"&Text": self.encoding}).items()):
            caption = label(text)
            caption.setBuddy(choice)
            form.addWidget(caption, place // 2, place % 2 * 2)
            form.addWidget(choice, place // 2, place % 2 * 2 + 1)
            form.setColumnStretch(place % 2 * 2 + 1, 1)
        return form

    def _chosen_columns(self) -> dict[str, str | int]:
        return {role: each.value for role, each in self.columns.items() if each.value is not None}

    def _read(self) -> None:
        self._table = None
        self.confirm.setEnabled(False)
        say(self.report, "Reading…")
        read = partial(read_table, self._path, self.encoding.value)
        self._lane.submit(read, self._offer_columns, self._refuse)

    def _offer_columns(self, table: SourceTable) -> None:
        self._table = table
        numbered = [(text, number) for number, text in enumerate(column_labels(table), 1)]
        for role, choice in self.columns.items():
            before = choice.value
            optional = [] if role in ("ra", "dec") else [("None", "")]
            choice.offer([("Automatic", None), *optional, *numbered])
            choice.show_value(before)
        self._interpret()

    def _interpret(self) -> None:
        if self._table:
            self.confirm.setEnabled(False)
            choices = self.frame.value, self._chosen_columns(), self.unit.value
            interpret = partial(catalogue_in, self._table, *choices)
            self._lane.submit(interpret, self._preview, self._refuse)

    def _preview(self, reading: CatalogueReading) -> None:
        assert self._table is not None
        labels = column_labels(self._table)
        for role, place in zip(ROLES, reading.places, strict=True):
            if self.columns[role].value is None:
                read = "none" if place is None else labels[place]
                self.columns[role].setItemText(0, f"Automatic ({read})")
        self.sky.show_catalogue(reading.catalogue)
        sources = wording.count(len(reading.catalogue), "source")
        found = f"{sources}: {catalogue_store.describe_catalogue(reading.catalogue)}."
        say(self.report, " ".join([found, *reading.notes]), "warning" if reading.notes else "")
        self.confirm.setEnabled(not self._lane.busy)

    def _refuse(self, reason: str) -> None:
        self.sky.show_catalogue(None)
        say(self.report, reason, "bad")

    def _import(self) -> None:
        catalogue = self.sky.catalogue
        assert catalogue is not None
        # A scenario can name a file only as it stands; a converted one is found as the usual one.
        choices = self.frame, self.unit, self.encoding, *self.columns.values()
        as_it_stands = all(choice.value is None for choice in choices)
        reference = str(self._path.resolve()) if as_it_stands else ""
        keep = catalogue_store.keep_if_official
        if self.remember.isChecked():
            keep = catalogue_store.remember_catalogue

        def use(_: None) -> None:
            self._session.use_catalogue(
                catalogue, "official" if catalogue.kind == "official" else reference
            )
            self.accept()

        self._lane.submit(partial(keep, catalogue), use, partial(say, self.report, role="bad"))


def _official() -> Catalogue:
    return catalogue_store.official_catalogue() or catalogue_store.download_official()


class CatalogueActions(QObject):
    """What the menu and the scenario panel both offer."""

    def __init__(self, session: TelescopeSession, parent: QWidget) -> None:
        super().__init__(parent)
        self._session, self._parent = session, parent
        self._lane = Lane(session)

    def use_practice(self) -> None:
        self._session.use_catalogue(practice_sky(), "practice")

    def use_official(self) -> None:
        self._session.notices.note("Getting the official catalogue…")
        offer = ("Import…", self.choose_file)
        self._lane.submit(
            _official,
            lambda catalogue: self._session.use_catalogue(catalogue, "official"),
            lambda reason: self._session.notices.bad(wording.sentence(reason), offer),
        )

    def choose_file(self) -> None:
        folder, title = self._session.preferences.folder, "Import a catalogue"
        if path := ask_for_file(self._parent, title, folder, "Catalogues", _SUFFIXES):
            CatalogueDialog(self._session, path, self._parent.window()).open()
