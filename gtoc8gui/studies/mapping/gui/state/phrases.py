"""What became of a facet, in words."""

import numpy as np

from gtoc8gui.astro.imaging import MAPPED
from gtoc8gui.gui.kit import wording
from gtoc8gui.studies.mapping.gui.state.shown import MappingShown
from gtoc8gui.studies.mapping.model.pictures import facet_place_deg
from gtoc8gui.studies.mapping.model.summary import REASONS


def place_text(shown: MappingShown, facet: int) -> str:
    east, north = facet_place_deg(shown.mission.case.shape, facet)
    return f"{abs(north):.1f}° {'NS'[north < 0]}, {abs(east):.1f}° {'EW'[east < 0]}"


def fate_text(shown: MappingShown, facet: int) -> str:
    surface = shown.surface
    outcomes = np.array([each.looks.outcomes[facet] for each in surface.sightings])
    if numbers := [str(craft + 1) for craft in np.flatnonzero(outcomes == MAPPED)]:
        return f"Mapped by spacecraft {', '.join(numbers)}, at {surface.resolution_m[facet]:.2g} m"
    if shown.never_lit[facet]:
        return "Not mapped: never lit in this season"
    return f"Not mapped: {REASONS[int(outcomes.max())]}"


def tag_text(shown: MappingShown, facet: int) -> str:
    return f"{place_text(shown, facet)}\n{fate_text(shown, facet)}"


def time_text(mjd: float) -> str:
    return wording.date(mjd, "%H:%M:%S")
