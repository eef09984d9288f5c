"""The running search's previews: sampled on a thread, and on the stage while they are watched."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from gtoc8gui.gui.state.background import Lane
from gtoc8gui.gui.state.runs import QueuedSearch
from gtoc8gui.gui.state.session import Session
from gtoc8gui.studies.telescope.gui.state.picture import UNVERIFIED, picture_of
from gtoc8gui.studies.telescope.gui.state.stage import Selection, Stage, StagedPreview
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.flight_facts import spiral_end_mjd
from gtoc8gui.studies.telescope.model.mission import Mission, Phase
from gtoc8gui.studies.telescope.model.preview import MissionPreview
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.scene import drawn_dates


def _staged(scenario: Scenario, catalogue: Catalogue, preview: MissionPreview) -> StagedPreview:
    mission = Mission(scenario, catalogue, preview.trajectories, preview.observations)
    start_mjd, end_mjd, observed_mjd = drawn_dates(mission)
    moon_mjd = min(max(spiral_end_mjd(mission.trajectories), start_mjd), end_mjd)
    parts = ("Spiral", start_mjd, moon_mjd), ("After the Moon", moon_mjd, end_mjd)
    phases = tuple(Phase(*part) for part in parts if part[1] < part[2])
    mission = replace(mission, phases=phases if moon_mjd > start_mjd else ())
    picture = picture_of(mission.trajectories, start_mjd, end_mjd, observed_mjd)
    return StagedPreview(mission, replace(picture, unverified=UNVERIFIED), preview.chosen_ids)


class LiveSearch(QObject):
    """Each search is watched from its first preview, unless there are unsaved edits to look at.

    Turning to the mission, by picking one of its observations or by changing it, ends the watching.
    """

    changed = Signal()

    def __init__(self, session: Session, stage: Stage, selection: Selection) -> None:
        super().__init__(session)
        self._session, self._stage, self._selection = session, stage, selection
        self._lane = Lane(self)
        self._latest: MissionPreview | None = None
        self.run: QueuedSearch | None = None
        """The search that can be watched."""
        self.watching = False
        session.runs.job.previewed.connect(self._receive)
        session.runs.ended.connect(self._end)
        session.opening.busy_changed.connect(self._end)
        session.document.shown_changed.connect(lambda: self.watch(False))
        selection.changed.connect(self._follow_selection)

    def watch(self, watching: bool) -> None:
        self.watching = watching and self.run is not None
        if self.watching:
            self._sample()
        else:
            self._lane.drop()
            self._stage.watch(None)
        self.changed.emit()

    def toggle(self) -> None:
        self.watch(not self.watching)

    def _receive(self, preview: object) -> None:
        run = self._session.runs.running
        if run and isinstance(preview, MissionPreview):
            self._latest = preview
            if run is not self.run:
                self.run = run
                self.watch(not self._session.holds_edits)
            elif self.watching:
                self._sample()

    def _sample(self) -> None:
        """The lane drops a preview that is still waiting when the next comes."""
        assert self.run is not None and self._latest is not None
        scenario, catalogue = self.run.arguments
        sample = partial(_staged, scenario, catalogue, self._latest)
        self._lane.submit(sample, self._stage.watch, self._give_up)

    def _give_up(self, reason: str) -> None:
        self._session.notices.note(f"The search goes on, but could not be drawn: {reason}")
        self.watch(False)

    def _follow_selection(self) -> None:
        if self.watching and self._selection.observation and not self._session.clock.playing:
            self.watch(False)

    def _end(self) -> None:
        """The last preview stays until the result is ready to take its place."""
        if self.run and not self.run.open:
            self._lane.drop()
            if not self._session.opening.busy:
                self.run = self._latest = None
                self.watch(False)
