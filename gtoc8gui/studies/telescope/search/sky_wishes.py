"""The sources a scenario requires, forbids or leaves outside its patch."""

import math

import numpy as np

from gtoc8gui.astro.jit import Mask
from gtoc8gui.astro.sky import directions_from_angles
from gtoc8gui.core.errors import InfeasibleError, InputError
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.scenario import SkyChoice
from gtoc8gui.studies.telescope.search.limits import named


class SkyWishes:
    """`allowed` and `required` are masks over the catalogue's rows."""

    def __init__(self, choice: SkyChoice, catalogue: Catalogue) -> None:
        for key, source_ids in (("required", choice.required), ("forbidden", choice.forbidden)):
            if unknown := [source_id for source_id in source_ids if source_id not in catalogue]:
                raise InputError(f"sky.{key}: the catalogue has no source {unknown[0]}")
        self._ids, self._choice = catalogue.ids, choice
        self.required: Mask = np.isin(catalogue.ids, choice.required)
        self.allowed: Mask = ~np.isin(catalogue.ids, choice.forbidden)
        if patch := choice.patch:
            centre = directions_from_angles(patch.ra_deg, patch.dec_deg)
            edge = math.cos(math.radians(patch.radius_deg))
            self.allowed &= np.abs(catalogue.directions @ centre) >= edge
        if outside := catalogue.ids[self.required & ~self.allowed].tolist():
            raise InfeasibleError(
                f"required source {outside[0]} lies outside the {named(choice, 'patch')}; "
                "move or widen it"
            )
        if not self.allowed.any():
            raise InfeasibleError(f"{named(choice, 'forbidden', 'patch')} leave no source")

    def complaint(self, mission: Mission) -> str:
        """How a mission goes against the wishes, or "" if it does not."""
        observed = np.isin(self._ids, [item.source_id for item in mission.observations])
        if unwanted := self._ids[observed & ~self.allowed].tolist():
            return f"it observes source {unwanted[0]}, which the scenario rules out"
        if missing := self._ids[self.required & ~observed].tolist():
            required = named(self._choice, "required")
            return f"of the {required} it could not reach {', '.join(map(str, missing))}"
        return ""
