"""What an edit does to a mission's list of observations, before anything is flown."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral, Real

import numpy as np
from scipy.optimize import isotonic_regression

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.errors import InfeasibleError, InputError
from gtoc8gui.studies.telescope.model.edits import (
    AddObservation,
    Edit,
    MoveObservation,
    RemoveObservation,
    SwapSource,
)
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.observation import Observation
from gtoc8gui.studies.telescope.search import margins


def _respace(mission: Mission, dates_mjd: Array, pinned: int | None = None) -> Array:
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
            f"the observations {side} {date} would not fit in the mission, "
            f"{rules.min_spacing_days:g} days apart; remove one first"
        )
    before = np.clip(isotonic_regression(slack[:pinned]).x, least, slack[pinned])
    after = np.clip(
        isotonic_regression(slack[pinned + 1 :]).x, slack[pinned], max(most, slack[pinned])
    )
    return np.concatenate([before, [slack[pinned]], after]) + packed


@dataclass(frozen=True, eq=False)
class Request:
    """An edit as a new list of observations, none of them flown yet."""

    mission: Mission
    edit: Edit
    observations: tuple[Observation, ...]
    origins: tuple[int | None, ...]
    """Each one's index in the mission; None for one that is added."""
    place: int | None
    """Of the observation that the edit is about; None if that is removed."""

    @property
    def pinned(self) -> bool:
        return isinstance(self.edit, MoveObservation)

    @cached_property
    def changed_mjd(self) -> list[float]:
        """The new dates of the observations that are not as they were."""
        kept = set(self.mission.observations)
        return [
            item.mjd
            for place, item in enumerate(self.observations)
            if place == self.place or item not in kept
        ]


def check_editable(mission: Mission) -> None:
    if not isinstance(mission, Mission):
        raise InputError("only a telescope mission has observations to edit")
    if mission.catalogue.kind == "stand-in":
        raise InputError("editing needs the mission's catalogue; import it first")


def _check(mission: Mission, edit: Edit) -> None:
    check_editable(mission)
    if not isinstance(edit, Edit):
        raise InputError(f"{edit!r} is not an edit")
    if not isinstance(edit, AddObservation):
        count = len(mission.observations)
        if not isinstance(edit.index, Integral) or not 0 <= edit.index < count:
            raise InputError(f"no observation has index {edit.index!r}; there are {count}")
    if isinstance(edit, AddObservation | MoveObservation):
        if not isinstance(edit.mjd, Real) or not math.isfinite(edit.mjd):
            raise InputError(f"{edit.mjd!r} is not an MJD")
        if not 0 <= edit.mjd - mission.start_mjd <= mission.rules.duration_days:
            raise InfeasibleError(
                f"MJD {edit.mjd:.2f} is outside the mission's {mission.rules.duration_days:g} days"
            )
    if isinstance(edit, AddObservation | SwapSource):
        mission.catalogue.row(edit.source_id)


def request_of(mission: Mission, edit: Edit) -> Request:
    """Neighbours give way as far as the spacing demands."""
    _check(mission, edit)
    listed: list[tuple[Observation, int | None]] = [
        (item, index) for index, item in enumerate(mission.observations)
    ]
    origin = None
    if isinstance(edit, AddObservation):
        new = Observation(float(edit.mjd), int(edit.source_id))
    else:
        old, origin = listed.pop(edit.index)
        if isinstance(edit, RemoveObservation):
            if not listed:
                raise InfeasibleError("a mission needs at least one observation")
            kept, origins = zip(*listed, strict=True)
            return Request(mission, edit, kept, origins, None)
        if isinstance(edit, MoveObservation):
            new = replace(old, mjd=float(edit.mjd))
        else:
            new = replace(old, source_id=int(edit.source_id))
    place = sum(item.mjd < new.mjd for item, _ in listed)
    listed.insert(place, (new, origin))
    observations, origins = zip(*listed, strict=True)
    pinned = place if isinstance(edit, MoveObservation) else None
    if not isinstance(edit, SwapSource):
        dates = _respace(mission, np.array([item.mjd for item in observations]), pinned)
        observations = tuple(
            item if abs(mjd - item.mjd) < margins.SOLVED_DATE_DAYS else replace(item, mjd=mjd)
            for item, mjd in zip(observations, dates.tolist(), strict=True)
        )
    return Request(mission, edit, observations, origins, place)
