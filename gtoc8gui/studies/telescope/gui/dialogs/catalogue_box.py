"""Which catalogue the next search uses."""

from PySide6.QtWidgets import QWidget

from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.widgets import STRETCH, button, column, label, row
from gtoc8gui.studies.telescope.files.catalogue.store import describe_catalogue
from gtoc8gui.studies.telescope.gui.dialogs.catalogue import CatalogueActions
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession


class CatalogueBox(QWidget):
    def __init__(self, session: TelescopeSession) -> None:
        super().__init__()
        self._document = session.document
        actions = CatalogueActions(session, self)
        self.description = label(wrap=True)
        self.practice = button("Practice sky", actions.use_practice)
        tip = "From GitHub, unless it is already at hand"
        self.official = button("Download the official one", actions.use_official, tip)
        self.importing = button("Import…", actions.choose_file, "A text, CSV or TSV file")
        buttons = row(self.practice, self.official, self.importing, STRETCH)
        self.setLayout(column(label("Catalogue", "heading"), self.description, buttons))
        session.document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        catalogue = self._document.draft.catalogue
        sources = wording.count(len(catalogue), "source")
        self.description.setText(f"{sources} of {describe_catalogue(catalogue)}.")
        self.practice.setEnabled(catalogue.kind != "practice")
        self.official.setEnabled(catalogue.kind != "official")
