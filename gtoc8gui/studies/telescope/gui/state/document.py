"""The telescope's document: it knows of the sky and its catalogue."""

from typing import Any

from pydantic import ValidationError

from gtoc8gui.gui.state.document import Document
from gtoc8gui.studies.telescope.gui.state.draft import TelescopeDraft, TelescopeShown
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.scenario import Scenario, SkyChoice
from gtoc8gui.studies.telescope.search.strategies.polar_ring.settings import with_tour


class TelescopeDocument(Document[Scenario, Mission]):
    draft: TelescopeDraft

    @property
    def shown(self) -> TelescopeShown | None:
        return self.draft.shown

    def same_file(self, mission: Mission, saved: Mission) -> bool:
        """Finding the catalogue that a mission names changes nothing in its file."""
        return (
            saved.trajectories == mission.trajectories
            and saved.observations == mission.observations
        )

    def change_sky(self, name: str, **fields: Any) -> None:
        """Raises `ValueError`, with a sentence, for wishes that a scenario cannot hold."""
        try:
            sky = SkyChoice(**{**dict(self.scenario.sky), **fields})
        except ValidationError as error:
            raise ValueError(error.errors()[0]["msg"]) from None
        self.change_scenario(name, sky=sky)

    def use_catalogue(self, catalogue: Catalogue, reference: str) -> None:
        """`reference` names it in the scenario. Ids of one sky mean nothing on another."""
        scenario, sky = self.scenario, self.scenario.sky
        if catalogue.digest != self.draft.catalogue.digest:
            scenario, sky = with_tour(scenario, ()), SkyChoice(patch=sky.patch)
        scenario = scenario.model_copy(update={"catalogue": reference, "sky": sky})
        self.change("Change catalogue", scenario=scenario, catalogue=catalogue)
