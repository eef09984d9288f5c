"""The factors P that an edit is flown for."""

import numpy as np

from gtoc8gui.astro import triangle
from gtoc8gui.astro.jit import Array
from gtoc8gui.studies.telescope.search.convex.timetable import Timetable, rungs_from_heights
from gtoc8gui.studies.telescope.search.editing.rescheduling import Request

_STRETCHES = 1.0, 1.6, 1 / 1.6
"""The edited observation's h may be asked to change by these factors, for the sake of a P."""


def former_heights_km(request: Request) -> Array:
    """Each observation's h before the edit; for the edited one, that at its date."""
    mission = request.mission
    return np.array(
        [
            triangle.heights_km(mission.corners_km(item.mjd))
            if origin is None or place == request.place
            else mission.scored[origin].height_km
            for place, (item, origin) in enumerate(
                zip(request.observations, request.origins, strict=True)
            )
        ]
    )


def lowered_places(request: Request, factors: Array) -> list[int]:
    """The other observations that these factors give less than they had."""
    scored = request.mission.scored
    return [
        place
        for place, origin in enumerate(request.origins)
        if origin is not None and place != request.place and factors[place] < scored[origin].factor
    ]


def aims_of(request: Request) -> list[Timetable]:
    """Whole timetables worth flying for, the most rewarding first.

    Another observation's P is lower in one only if the rules leave no choice: a source that loses
    a visit has no third any more, and one that gains a fourth is given nothing for it.
    """
    mission, place = request.mission, request.place
    catalogue, rules = mission.catalogue, mission.rules
    days = np.array([item.mjd - rules.epoch_mjd for item in request.observations])
    sources = np.array([catalogue.row(item.source_id) for item in request.observations])
    heights_km = former_heights_km(request)
    assert place is not None
    options_km = [max(heights_km[place] * each, rules.min_height_km) for each in _STRETCHES]
    if (origin := request.origins[place]) is not None:
        options_km.append(mission.scored[origin].height_km)
    aims: dict[bytes, tuple[int, float, Timetable]] = {}
    for height_km in options_km:
        hoped_km = np.where(np.arange(len(days)) == place, height_km, heights_km)
        rungs = rungs_from_heights(sources, hoped_km, rules.repeat_ratio)
        aim = Timetable(catalogue, days, sources, rungs)
        lowered = len(lowered_places(request, aim.factors))
        aims.setdefault(aim.factors.tobytes(), (lowered, -float(aim.values @ heights_km), aim))
    fewest = min(lowered for lowered, _, _ in aims.values())
    ranked = sorted(aims.values(), key=lambda entry: entry[:2])
    return [aim for lowered, _, aim in ranked if lowered == fewest]
