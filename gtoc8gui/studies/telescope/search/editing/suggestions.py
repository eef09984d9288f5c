"""Edits worth trying on a finished mission, judged on its present trajectories."""

import numpy as np

from gtoc8gui.astro import triangle
from gtoc8gui.astro.jit import Array
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model.edits import AddObservation, Suggestion, SwapSource
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.search.convex.missions import timetable_of
from gtoc8gui.studies.telescope.search.editing.rescheduling import LENIENCY, apply_edit
from gtoc8gui.studies.telescope.search.sky_wishes import SkyWishes

_PER_PLACE = 2
_MOST_OF_A_KIND = 10
# What the optimiser can often mend, chosen by trial on the official rules:
_ROOMY_SPACINGS = 1.15
"""A gap this long takes one more observation, once the neighbours give way."""
_LOWEST_HEIGHT_SHARE = 0.8
"""Of the least h."""


def _open_dates(mission: Mission) -> list[float]:
    """The middle of each roomy gap, and a date before the first observation and after the last."""
    spacing = mission.rules.min_spacing_days
    taken = np.array([item.mjd for item in mission.observations])
    middles = ((taken[1:] + taken[:-1]) / 2)[np.diff(taken) > _ROOMY_SPACINGS * spacing]
    last_mjd = mission.start_mjd + mission.rules.duration_days
    return [taken[0] - spacing, *middles.tolist(), min(taken[-1] + spacing, last_mjd)]


def _candidates(mission: Mission) -> list[tuple[AddObservation | SwapSource, float]]:
    """For each open date and each observation, the nearest sources that can still score."""
    catalogue = mission.catalogue
    spent = np.isin(catalogue.ids, [item.source_id for item in mission.scored if item.visit == 3])
    rows = np.flatnonzero(SkyWishes(mission.scenario.sky, catalogue).allowed & ~spent)

    def nearest(corners_km: Array) -> list[tuple[int, float]]:
        turns_deg = np.degrees(triangle.pointing_errors_rad(corners_km, catalogue.directions[rows]))
        places = np.argsort(turns_deg)[:_PER_PLACE]
        return list(
            zip(catalogue.ids[rows[places]].tolist(), turns_deg[places].tolist(), strict=True)
        )

    found: list[tuple[AddObservation | SwapSource, float]] = []
    for mjd in _open_dates(mission):
        corners_km = mission.corners_km(mjd)
        if triangle.heights_km(corners_km) >= _LOWEST_HEIGHT_SHARE * mission.rules.min_height_km:
            found += [
                (AddObservation(float(mjd), source), turn) for source, turn in nearest(corners_km)
            ]
    for place, item in enumerate(mission.scored):
        others = [pair for pair in nearest(item.corners_km) if pair[0] != item.source_id]
        found += [(SwapSource(place, source), turn) for source, turn in others[:1]]
    return found


def _detour_km(wanted: Mission) -> float:
    """The farthest that any spacecraft is from a plane that faces its source."""
    directions = np.array([wanted.catalogue.direction(item.source_id) for item in wanted.scored])
    along_km = np.einsum("nij,nj->ni", [item.corners_km for item in wanted.scored], directions)
    return float(np.ptp(along_km, axis=1).max() / 2)


def _hoped_score_km(wanted: Mission) -> float:
    """J if the optimiser restores the factors P that shifted neighbours just miss."""
    heights_km = [item.height_km for item in wanted.scored]
    return float(timetable_of(wanted, LENIENCY).values @ heights_km)


def suggest_edits(mission: Mission) -> list[Suggestion]:
    """Observations to add and sources to swap: those that thrust can likely fly first, by gain.

    Whether it can is only known once the edit is flown.
    """
    if not mission.observations or mission.catalogue.kind == "stand-in":
        return []
    rules = mission.rules
    free_fall_km = (
        rules.max_thrust_kn / rules.min_mass_kg * (rules.min_spacing_days * DAY_S) ** 2 / 2
    )
    ranked = []
    for edit, turn_deg in _candidates(mission):
        try:
            wanted, _ = apply_edit(mission, edit)
        except InfeasibleError:
            continue
        gain_km = _hoped_score_km(wanted) - mission.score_km
        beyond_km = max(_detour_km(wanted) - free_fall_km, 0.0)
        ranked.append(((gain_km <= 0, beyond_km, -gain_km), Suggestion(edit, turn_deg, gain_km)))
    ordered = [suggestion for _, suggestion in sorted(ranked, key=lambda pair: pair[0])]
    additions = [item for item in ordered if isinstance(item.edit, AddObservation)]
    swaps = [item for item in ordered if isinstance(item.edit, SwapSource)]
    return additions[:_MOST_OF_A_KIND] + swaps[:_MOST_OF_A_KIND]
