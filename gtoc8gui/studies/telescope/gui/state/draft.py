"""What the telescope adds to a draft, and to a mission on show."""

from dataclasses import dataclass, field
from typing import Any

from gtoc8gui.gui.state.draft import Draft, Shown
from gtoc8gui.studies.telescope.gui.state.picture import Picture, picture_of
from gtoc8gui.studies.telescope.model.catalogue import Catalogue, practice_sky
from gtoc8gui.studies.telescope.model.formation import Formation, polar_ring
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import FlybyChoice, LaunchChoice, Scenario
from gtoc8gui.studies.telescope.scene import drawn_dates
from gtoc8gui.studies.telescope.verify.judge import verify_mission
from gtoc8gui.studies.telescope.verify.verdict import Verdict


@dataclass(frozen=True, eq=False)
class TelescopeShown(Shown[Mission]):
    verdict: Verdict
    picture: Picture = field(kw_only=True)


def shown_of(title: str, mission: Mission, verdict: Verdict | None = None) -> TelescopeShown:
    """Give `verdict` for an imported solution, which is judged by its own lines."""
    picture = picture_of(mission.trajectories, *drawn_dates(mission))
    verdict = verdict or verify_mission(mission)
    return TelescopeShown(title, mission, verdict, picture.scene, picture=picture)


@dataclass(frozen=True, eq=False)
class TelescopeDraft(Draft[Scenario, Mission]):
    """`catalogue` is for the next search, as the scenario is.

    `sandbox`, `launch` and `flyby` are sketches, which count only once handed to the scenario.
    """

    scenario: Scenario = field(default_factory=Scenario)
    shown: TelescopeShown | None = None
    catalogue: Catalogue = field(default_factory=practice_sky)
    sandbox: Formation = field(default_factory=lambda: polar_ring(Rules()))
    launch: LaunchChoice = field(default_factory=LaunchChoice)
    flyby: FlybyChoice = field(default_factory=FlybyChoice)

    def with_scenario_of(self, other: Any) -> "TelescopeDraft":
        """The sketches start from what the scenario was handed."""
        scenario = other.scenario
        return TelescopeDraft(
            scenario,
            self.shown,
            other.catalogue,
            scenario.formation or self.sandbox,
            scenario.launch or self.launch,
            scenario.flyby or self.flyby,
        )

    def with_new_scenario(self) -> "TelescopeDraft":
        return TelescopeDraft(shown=self.shown, catalogue=self.catalogue)
