"""The row above the 3D view that tells of a running search, and leads back to the mission."""

from PySide6.QtWidgets import QFrame

from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.widgets import ElidedLabel, button, row
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.gui.state.stage import StagedPreview


def _contents(preview: StagedPreview) -> str:
    mission = preview.mission
    if mission.observations:
        count = wording.count(len(mission.observations), "observation")
        return f"{count}, J near {mission.score_km / 1e6:.0f} million km"
    chosen = preview.chosen_ids
    return f"{wording.count(len(chosen), 'source')} chosen" if chosen else "trajectories"


class LiveStrip(QFrame):
    def __init__(self, session: TelescopeSession) -> None:
        super().__init__()
        self.setObjectName("banner")
        self._live, self._stage = session.live, session.stage
        self.text = ElidedLabel("warning")
        self.switch = button("", session.live.toggle, "Between the search and the mission (L)")
        layout = row(self.text, self.switch)
        layout.setContentsMargins(12, 3, 6, 3)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        session.live.changed.connect(self._refresh)
        session.stage.changed.connect(self._refresh)
        self.hide()

    def _refresh(self) -> None:
        live, preview = self._live, self._stage.preview
        self.setVisible(live.run is not None)
        self.switch.setText("Back to the mission" if live.watching else "Watch the search")
        if live.run:
            state = f", not yet verified: {_contents(preview)}" if preview else " is running"
            self.text.show_text(f"Search {live.run.number}{state}")
