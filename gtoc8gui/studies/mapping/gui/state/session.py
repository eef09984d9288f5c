"""The mapping's session: how the swarm is looked at, what is selected, and changes by hand."""

import os
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal

from gtoc8gui.core.dates import calendar_date
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.scene import Scene, SceneBody
from gtoc8gui.core.study import Study
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.state.session import Session
from gtoc8gui.gui.state.workbench import Workbench
from gtoc8gui.studies.mapping.files.shapes.reading import shape_path
from gtoc8gui.studies.mapping.gui.state.shown import MappingShown
from gtoc8gui.studies.mapping.model.geometry import Aim, geometry_of
from gtoc8gui.studies.mapping.model.mission import MappingMission, MoonPass, Swarm
from gtoc8gui.studies.mapping.model.moons import moon_of
from gtoc8gui.studies.mapping.model.scenario import MOST_SPACECRAFT, MappingScenario
from gtoc8gui.studies.mapping.scene import COLOURINGS
from gtoc8gui.studies.mapping.search import editing
from gtoc8gui.studies.mapping.search.cruise import cruise_on
from gtoc8gui.studies.mapping.search.design import design_mission


class MappingSession(Session[MappingScenario, MappingMission]):
    facet_changed = Signal()
    passes_changed = Signal()
    """`passes`, `forecast_percent` or `craft`."""

    step_noun = "pass"

    def __init__(self, workbench: Workbench, study: Study) -> None:
        super().__init__(workbench, study)
        self.colouring: str = COLOURINGS[0]
        self.about_planet = False
        self.facet: int | None = None
        self.craft = 0
        """The selected spacecraft, from 0."""
        self.passes: tuple[MoonPass, ...] = ()
        """As last changed by hand, which may be ahead of the mission on show."""
        self.forecast_percent: float | None = None
        """Of those, while they are ahead."""
        self._forecast: editing.CoverageForecast | None = None
        self._digest = ""
        self.document.shown_changed.connect(self._follow_mission)
        self._preparing.busy_changed.connect(self._catch_up)

    @property
    def shown(self) -> MappingShown | None:
        shown = self.document.shown
        return shown if isinstance(shown, MappingShown) else None

    @property
    def moon(self) -> SceneBody | None:
        return self.shown.moons[self.colouring] if self.shown else None

    @property
    def scene(self) -> Scene | None:
        if not ((shown := self.shown) and (moon := self.moon)):
            return None
        if not self.about_planet:
            return replace(shown.close_up, bodies=(moon,))
        planet, orbiting = shown.scene.bodies
        return replace(shown.scene, bodies=(planet, replace(orbiting, surface=moon.surface)))

    def colour_by(self, colouring: str) -> None:
        self.colouring = colouring
        self.scene_changed.emit()

    def look_about(self, planet: bool) -> None:
        self.about_planet = planet
        self.scene_changed.emit()

    def inspect(self, facet: int) -> None:
        self.facet = facet
        self.facet_changed.emit()
        self.go_to("facet")

    def select(self, craft: int) -> None:
        """A view may still list a spacecraft that has just been removed."""
        self.craft = max(min(craft, len(self.passes) - 1), 0)
        self.passes_changed.emit()

    def watch(self) -> None:
        """Play the selected spacecraft's pass."""
        if self.shown and self.craft < len(self.shown.summaries):
            self.clock.set(self.shown.close_up.paths[self.craft].motion.mjd[0])
            self.clock.play()

    def _follow_mission(self) -> None:
        digest = self.shown.mission.case.shape.digest if self.shown else ""
        if digest != self._digest:
            self._digest, self.facet = digest, None
        self._catch_up()
        self.facet_changed.emit()

    def _catch_up(self) -> None:
        if not self._preparing.busy:
            self.passes = self.shown.mission.passes if self.shown else ()
            self.forecast_percent = None
            self.select(self.craft)

    def fit_clock(self) -> None:
        """At the end it stays at the end."""
        clock, ended = self.clock, self.clock.mjd >= self.clock.end_mjd
        super().fit_clock()
        tracks = [path.motion.mjd for path in self.shown.close_up.paths] if self.shown else []
        clock.slow_spans = [(dates[0], dates[-1]) for dates in tracks]
        if ended:
            clock.set(clock.end_mjd)

    def aim_of(self, craft: int) -> Aim:
        assert self.shown is not None
        return geometry_of(self.shown.mission.case).aim_of(self.passes[craft])

    def aim(self, craft: int, aim: Aim, gesture: object = None) -> None:
        assert self.shown is not None
        try:
            flown = editing.pass_for(geometry_of(self.shown.mission.case), aim)
        except InfeasibleError as error:
            self.notices.bad(wording.sentence(str(error)))
            return
        passes, self.craft = (*self.passes[:craft], flown, *self.passes[craft + 1 :]), craft
        self._fly(f"Aim spacecraft {craft + 1}", passes, gesture)

    @property
    def may_add(self) -> bool:
        return 0 < len(self.passes) < MOST_SPACECRAFT

    def add_spacecraft(self) -> None:
        if not (self.shown and self.may_add):
            return
        try:
            flown = editing.added_pass(self.shown.mission.case, self.passes)
        except InfeasibleError as error:
            self.notices.bad(wording.sentence(str(error)))
            return
        self.craft = len(self.passes)
        self._fly("Add a spacecraft", (*self.passes, flown))

    def remove_spacecraft(self) -> None:
        if len(self.passes) > 1:
            craft, self.craft = self.craft, min(self.craft, len(self.passes) - 2)
            passes = self.passes[:craft] + self.passes[craft + 1 :]
            self._fly(f"Remove spacecraft {craft + 1}", passes)

    def _fly(self, change: str, passes: tuple[MoonPass, ...], gesture: object = None) -> None:
        """The forecast comes at once; the whole mesh and the verifier follow on a thread."""
        assert self.shown is not None
        mission = self.shown.mission
        if not self._forecast or self._forecast.case != mission.case:
            self._forecast = editing.CoverageForecast(mission.case)
        self.passes, self.forecast_percent = passes, self._forecast.percent(passes)
        self.replace_mission(change, partial(editing.with_passes, mission, passes), gesture)
        self.passes_changed.emit()
        if self.clock.mjd < self.clock.end_mjd:  # where the change shows its whole effect
            self.clock.stop_at(self.clock.end_mjd)

    def show_swarm(self, swarm: Swarm) -> None:
        if mission := self.document.mission:
            change = f"Show the swarm of {len(swarm.passes)}"
            self.replace_mission(change, partial(replace, mission, swarm=swarm))

    def choose_cruise(self, launch_mjd: float, days: float, gesture: object) -> None:
        """For the next search. A swarm at the same planet is flown after it too."""
        change, chosen_date = "Choose a cruise", calendar_date(launch_mjd).date()
        self.document.change_table(
            change, "launch", gesture, chosen_date=chosen_date, chosen_days=int(days)
        )
        wanted, mission = self.document.scenario, self.document.mission
        if mission and moon_of(mission.scenario).planet == moon_of(wanted).planet:
            c3 = {"max_c3_km2_s2": wanted.limits.max_c3_km2_s2}
            tables = {
                "launch": wanted.launch,
                "limits": mission.scenario.limits.model_copy(update=c3),
            }
            scenario = mission.scenario.model_copy(update=tables)
            cruise = partial(cruise_on, scenario, launch_mjd, days)
            self.replace_mission(
                change,
                lambda: editing.moved_to(
                    mission, replace(mission.case, scenario=scenario, cruise=cruise())
                ),
                gesture,
            )

    def queue_design(self) -> None:
        """A mission from another machine stands in for its shape's missing file."""
        scenario, mission = self.document.scenario, self.document.mission
        path = shape_path(scenario)
        if mission and path and path == shape_path(mission.scenario) and not os.path.exists(path):  # noqa: PTH110 - it never raises
            name = f"{scenario.name or self.study.title}, on the mission's own shape"
            self.queue(name, design_mission, scenario, mission.case.shape)
        else:
            super().queue_design()
