"""What the spatial views show just now, and which observation and source are selected."""

from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from gtoc8gui.astro.jit import Array
from gtoc8gui.gui.state.clock import Clock
from gtoc8gui.studies.telescope.gui.state.comparison import Comparison
from gtoc8gui.studies.telescope.gui.state.document import TelescopeDocument
from gtoc8gui.studies.telescope.gui.state.picture import Picture
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.observation import ScoredObservation

_SAME_INSTANT_DAYS = 1e-6


@dataclass(frozen=True, eq=False)
class StagedPreview:
    """What a running search is working on, ready to draw."""

    mission: Mission
    picture: Picture
    chosen_ids: tuple[int, ...]


class Stage(QObject):
    """The document's mission, unless a sketch, a comparison or a search's preview has its place."""

    changed = Signal()

    def __init__(self, parent: QObject, document: TelescopeDocument, clock: Clock) -> None:
        super().__init__(parent)
        self._document, self._clock = document, clock
        self._sketches: dict[str, Picture] = {}
        self._comparisons: dict[str, Comparison] = {}
        self._planners: set[str] = set()
        self._preview: StagedPreview | None = None
        self._first_look: StagedPreview | None = None
        self._mission_mjd = 0.0
        self.picture: Picture | None = None
        self.mission: Mission | None = None
        """None while a sketch is shown."""
        self.comparison: Comparison | None = None
        """If there is one, `mission` is its mission, and need not be the document's."""
        self.preview: StagedPreview | None = None
        """Likewise."""
        self.catalogue: Catalogue = document.draft.catalogue
        document.shown_changed.connect(self._update)
        document.changed.connect(self._update)

    @property
    def scored(self) -> tuple[ScoredObservation, ...]:
        return self.mission.scored if self.mission else ()

    @property
    def editable(self) -> bool:
        """Whether what is on show is what an edit would change."""
        return self.mission is not None and self.mission is self._document.mission

    @property
    def shows_mission_sky(self) -> bool:
        return self.mission is not None and self.catalogue is self.mission.catalogue

    @property
    def shows_search_sky(self) -> bool:
        return self.catalogue.digest == self._document.draft.catalogue.digest

    def sketch(self, owner: str, picture: Picture | None) -> None:
        """Show a sketch, or with None take the owner's away. The newest is on top."""
        self._sketches.pop(owner, None)
        if picture:
            self._sketches[owner] = picture
        self._update()

    def compare(self, owner: str, comparison: Comparison | None) -> None:
        """As `sketch`, but under any sketch."""
        self._comparisons.pop(owner, None)
        if comparison:
            self._comparisons[owner] = comparison
        self._update()

    def watch(self, preview: StagedPreview | None) -> None:
        """As `compare`, but under any comparison."""
        self._preview = preview
        self._update()

    def look_first(self, preview: StagedPreview) -> None:
        """As `watch`, until the document has a mission."""
        self._first_look = preview
        self._update()

    def plan(self, owner: str, planning: bool) -> None:
        """While anyone plans, the sky is the next search's even if the mission has another."""
        self._planners = self._planners | {owner} if planning else self._planners - {owner}
        self._update()

    def _update(self) -> None:
        shown, catalogue = self._document.shown, self._document.draft.catalogue
        picture, mission = (shown.picture, shown.mission) if shown else (None, None)
        comparison = preview = None
        if self._sketches:
            picture, mission = [*self._sketches.values()][-1], None
        elif self._comparisons:
            comparison = [*self._comparisons.values()][-1]
            picture, mission = comparison.picture, comparison.mission
        elif preview := self._preview or (None if shown else self._first_look):
            picture, mission = preview.picture, preview.mission
        if mission and (not self._planners or mission.catalogue.digest == catalogue.digest):
            catalogue = mission.catalogue
        if (
            picture is self.picture
            and catalogue is self.catalogue
            and comparison is self.comparison
        ):
            return
        clock = self._clock
        if self.mission and self.preview in (None, self._first_look):
            self._mission_mjd = clock.mjd
        # The clock keeps to the end of a search's growing flights, until the user moves it.
        to_end = not clock.playing and (not self.preview or clock.mjd == clock.end_mjd)
        self.picture, self.mission, self.catalogue = picture, mission, catalogue
        self.comparison, self.preview = comparison, preview
        self.changed.emit()
        if picture:
            clock.set_span(picture.start_mjd, picture.end_mjd, keep_speeds=True)
        if preview and to_end:
            clock.set(clock.end_mjd)
        elif mission and not preview:
            clock.set(self._mission_mjd)


class Selection(QObject):
    """Picking an observation picks its source and moves the clock to it."""

    changed = Signal()

    def __init__(
        self, parent: QObject, document: TelescopeDocument, stage: Stage, clock: Clock
    ) -> None:
        super().__init__(parent)
        self._document, self._stage, self._clock = document, stage, clock
        self.observation: ScoredObservation | None = None
        self.source_id: int | None = None
        self.catalogue = stage.catalogue
        """That of `source_id`, which means another source on another sky."""
        document.shown_changed.connect(self._carry_over)
        clock.changed.connect(self._follow_playback)

    @property
    def _scored(self) -> tuple[ScoredObservation, ...]:
        return self._document.mission.scored if self._document.mission else ()

    @property
    def index(self) -> int | None:
        return self._scored.index(self.observation) if self.observation in self._scored else None

    @property
    def direction(self) -> Array | None:
        """Of the selected source, in its own sky."""
        source_id = self.source_in(self.catalogue)
        return None if source_id is None else self.catalogue.direction(source_id)

    def source_in(self, catalogue: Catalogue) -> int | None:
        """The selected source, if it is one of that catalogue's."""
        source_id = self.source_id if catalogue.digest == self.catalogue.digest else None
        return source_id if source_id is not None and source_id in catalogue else None

    def pick_on_stage(self, index: int) -> None:
        """One of the stage's observations. Of a mission that is not the document's, that picks
        only its source and date.
        """
        if self._stage.editable:
            self.pick_observation(index)
        elif mission := self._stage.mission:
            self._clock.pause()
            self.pick_source_alone(mission.scored[index].source_id, mission.catalogue)
            self._clock.set(mission.scored[index].mjd)

    def pick_observation(self, index: int) -> None:
        self._clock.pause()
        self._set(self._scored[index])
        self._clock.set(self._scored[index].mjd)

    def pick_source(self, source_id: int) -> None:
        """Picking a source again goes on to its next visit."""
        scored = self._stage.scored if self._stage.shows_mission_sky else ()
        visits = [index for index, item in enumerate(scored) if item.source_id == source_id]
        if not visits:
            self.pick_source_alone(source_id)
        elif self.index is not None and self.index in visits:
            self.pick_on_stage(visits[(visits.index(self.index) + 1) % len(visits)])
        else:
            self.pick_on_stage(min(visits, key=lambda i: abs(scored[i].mjd - self._clock.mjd)))

    def pick_source_alone(self, source_id: int, catalogue: Catalogue | None = None) -> None:
        """By default, one of the sky on show."""
        self.observation, self.source_id = None, source_id
        self.catalogue = catalogue or self._stage.catalogue
        self.changed.emit()

    def pick_best(self) -> None:
        if scored := self._scored:
            self.pick_observation(max(range(len(scored)), key=lambda i: scored[i].score_km))

    def step(self, direction: int) -> None:
        """To the next observation after the clock's date, or with -1 the last before it."""
        ahead = [
            index
            for index, item in enumerate(self._scored)
            if direction * (item.mjd - self._clock.mjd) > _SAME_INSTANT_DAYS
        ]
        if ahead:
            self.pick_observation(ahead[0] if direction > 0 else ahead[-1])

    def clear(self) -> None:
        self._set(None)

    def _set(self, observation: ScoredObservation | None) -> None:
        self.observation = observation
        self.source_id = observation.source_id if observation else None
        if mission := self._document.mission:
            self.catalogue = mission.catalogue
        self.changed.emit()

    def _nearest(self, mjd: float) -> ScoredObservation | None:
        return min(self._scored, key=lambda item: abs(item.mjd - mjd), default=None)

    def _carry_over(self) -> None:
        """After an edit or an undo, stay with the observation nearest to the selected one."""
        before = self.observation
        self._set(self._nearest(before.mjd) if before else None)
        if before and self.observation and before.mjd == self._clock.mjd:
            self._clock.set(self.observation.mjd)

    def _follow_playback(self) -> None:
        if self._clock.playing and self._stage.mission:
            nearest = self._nearest(self._clock.mjd)
            spacing_days = self._stage.mission.rules.min_spacing_days
            if nearest and abs(nearest.mjd - self._clock.mjd) > spacing_days:
                nearest = None
            if nearest is not self.observation:
                self._set(nearest)
