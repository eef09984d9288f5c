"""What an edit does to a mission's list of observations, before anything is flown."""

from dataclasses import replace

import numpy as np
from scipy.optimize import isotonic_regression

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.errors import InfeasibleError, InputError
from gtoc8gui.studies.telescope.model.edits import (
    AddObservation,
    Edit,
    MoveObservation,
    RemoveObservation,
)
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.observation import Observation
from gtoc8gui.studies.telescope.search import margins

LENIENCY = 0.6
"""After an edit, ratios of h down to this share of the needed one are worth restoring."""


def respace(mission: Mission, dates_mjd: Array, pinned: int | None = None) -> Array:
    """The nearest dates, in the same order, that keep the spacing and lie within the mission."""
    rules = mission.rules
    packed = (rules.min_spacing_days + margins.CONVEX_SPACING_DAYS) * np.arange(len(dates_mjd))
    # Less their packed places, well-spaced dates are simply dates that never fall.
    slack = dates_mjd - packed
    least = mission.start_mjd
    most = mission.start_mjd + rules.duration_days - margins.CONVEX_SPACING_DAYS - packed[-1]
    if most < least:
        raise InfeasibleError(
            f"{len(packed)} observations {rules.min_spacing_days:g} days apart do not fit in "
            f"duration_days = {rules.duration_days:g}"
        )
    if pinned is None:
        return np.clip(isotonic_regression(slack).x, least, most) + packed
    if not least <= slack[pinned] <= most + margins.EXACT_DATE_DAYS:
        early, date = slack[pinned] < least, f"MJD {dates_mjd[pinned]:.2f}"
        count, side = (pinned, "before") if early else (len(packed) - pinned - 1, "after")
        if not count:
            raise InfeasibleError(f"{date} is outside the mission's {rules.duration_days:g} days")
        raise InfeasibleError(
            f"the {count} observations {side} {date} would not fit in the mission, "
            f"{rules.min_spacing_days:g} days apart; remove one first"
        )
    before = np.clip(isotonic_regression(slack[:pinned]).x, least, slack[pinned])
    after = np.clip(
        isotonic_regression(slack[pinned + 1 :]).x, slack[pinned], max(most, slack[pinned])
    )
    return np.concatenate([before, [slack[pinned]], after]) + packed


def apply_edit(mission: Mission, edit: Edit) -> tuple[Mission, int | None]:
    """The same trajectories with the new observations, and the place of one whose date is set.

    Neighbours give way as far as the spacing demands.
    """
    observations = list(mission.observations)
    if isinstance(edit, AddObservation):
        new = Observation(edit.mjd, edit.source_id)
    elif not 0 <= edit.index < len(observations):
        raise InputError(f"the mission has no observation {edit.index + 1}")
    elif isinstance(edit, RemoveObservation):
        del observations[edit.index]
        if not observations:
            raise InfeasibleError("a mission needs at least one observation")
        return replace(mission, observations=tuple(observations)), None
    elif isinstance(edit, MoveObservation):
        new = replace(observations.pop(edit.index), mjd=edit.mjd)
    else:
        new = replace(observations.pop(edit.index), source_id=edit.source_id)
    observations = sorted([*observations, new])
    pinned = observations.index(new) if isinstance(edit, MoveObservation) else None
    dates = respace(mission, np.array([item.mjd for item in observations]), pinned)
    moved = (
        item if abs(mjd - item.mjd) < margins.SOLVED_DATE_DAYS else replace(item, mjd=mjd)
        for item, mjd in zip(observations, dates.tolist(), strict=True)
    )
    return replace(mission, observations=tuple(moved)), pinned
