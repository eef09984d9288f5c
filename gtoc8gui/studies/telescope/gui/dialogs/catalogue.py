"""Importing a catalogue, with a look at its sky first, and downloading the official one."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QFileDialog, QWidget

from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.widgets import STRETCH, Choice, button, column, label, row, say
from gtoc8gui.gui.state.background import Lane
from gtoc8gui.studies.telescope.files.catalogue import store as catalogue_store
from gtoc8gui.studies.telescope.files.catalogue.reading import CatalogueReading, inspect_catalogue
from gtoc8gui.studies.telescope.gui.drawing.sky_map import SkyMap
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.model.catalogue import Catalogue, practice_sky

_FRAMES = {
    "Ecliptic J2000, as in the competition": "ecliptic",
    "Equatorial J2000: convert to the ecliptic": "equatorial",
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
        self.frame = Choice(_FRAMES.items(), "The frame of the angles in the file")
        self.encoding = Choice(_ENCODINGS.items(), "Change it if names look wrong")
        self.sky = SkyMap(session.preferences)
        self.sky.setMinimumSize(620, 320)
        self.report = label(wrap=True)
        self.remember = QCheckBox("Use it from now on")
        self.remember.setChecked(True)
        self.confirm = button("Import", self._import, role="primary")
        choices = row(label("Frame"), self.frame, STRETCH, label("Text"), self.encoding)
        buttons = row(self.remember, STRETCH, button("Cancel", self.reject), self.confirm)
        heading = label(path.name, "heading", wrap=True)
        self.setLayout(column(heading, choices, self.sky, self.report, buttons, margin=14))
        for choice in (self.frame, self.encoding):
            choice.activated.connect(self._read)
        self._read()

    def _read(self) -> None:
        self.confirm.setEnabled(False)
        say(self.report, "Reading…")
        read = partial(inspect_catalogue, self._path, self.frame.value, self.encoding.value)
        self._lane.submit(read, self._preview, self._refuse)

    def _preview(self, reading: CatalogueReading) -> None:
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
        as_it_stands = self.frame.value == "ecliptic" and self.encoding.value is None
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
        folder = str(self._session.preferences.folder)
        kinds = "Catalogues (*.txt *.csv *.tsv);;All files (*)"
        if name := QFileDialog.getOpenFileName(self._parent, "Import a catalogue", folder, kinds)[
            0
        ]:
            CatalogueDialog(self._session, Path(name), self._parent.window()).open()
