"""Everything the user can change, as one immutable value."""

from dataclasses import dataclass, field

from gtoc8gui.studies.telescope.gui.state.picture import Shown
from gtoc8gui.studies.telescope.model.catalogue import Catalogue, practice_sky
from gtoc8gui.studies.telescope.model.formation import Formation, polar_ring
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import FlybyChoice, LaunchChoice, Scenario


@dataclass(frozen=True, eq=False)
class Draft:
    """`scenario` and `catalogue` are for the next search; the mission keeps those it was made with.

    `sandbox`, `launch` and `flyby` are sketches, which count only once handed to the scenario.
    """

    scenario: Scenario = field(default_factory=Scenario)
    catalogue: Catalogue = field(default_factory=practice_sky)
    shown: Shown | None = None
    sandbox: Formation = field(default_factory=lambda: polar_ring(Rules()))
    launch: LaunchChoice = field(default_factory=LaunchChoice)
    flyby: FlybyChoice = field(default_factory=FlybyChoice)

    def with_scenario(self, scenario: Scenario, catalogue: Catalogue) -> "Draft":
        """The sketches start from what the scenario was handed."""
        return Draft(
            scenario,
            catalogue,
            self.shown,
            scenario.formation or self.sandbox,
            scenario.launch or self.launch,
            scenario.flyby or self.flyby,
        )
