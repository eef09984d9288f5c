"""What an edit will give, told long before it has been flown and verified."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.errors import InfeasibleError, InputError
from gtoc8gui.studies.telescope.model.edits import Edit, Forecast, SwapSource
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.search.convex.timetable import Timetable
from gtoc8gui.studies.telescope.search.convex.units import DAY, LENGTH_KM
from gtoc8gui.studies.telescope.search.editing.aims import (
    aims_of,
    former_heights_km,
    lowered_places,
)
from gtoc8gui.studies.telescope.search.editing.attempts import Attempt, attempts_at
from gtoc8gui.studies.telescope.search.editing.excerpts import UNSETTLED
from gtoc8gui.studies.telescope.search.editing.rescheduling import Request, request_of

_MARGIN_DAYS = 30.0
"""The thrust margin is taken over so many days before an observation and after it."""


def _unused_share(edges_mjd: Array, throttles: Array, mjd: float) -> float:
    days = np.diff(edges_mjd.clip(mjd - _MARGIN_DAYS, mjd + _MARGIN_DAYS))
    return 1 - float(np.linalg.norm(throttles, axis=1) @ days) / (2 * _MARGIN_DAYS)


def thrust_margin(mission: Mission, mjd: float) -> float:
    """The share of full thrust that the busiest spacecraft leaves unused around a date."""
    return min(
        _unused_share(each.epochs_mjd, each.thrusts_n / mission.rules.max_thrust_n, mjd)
        for each in mission.trajectories
    )


def _forecast(request: Request, aim: Timetable, heights_km: Array, margin: float) -> Forecast:
    return Forecast(
        float(heights_km[request.place]),
        int(aim.factors[request.place]),
        float(aim.values @ heights_km) - request.mission.score_km,
        margin,
        len(lowered_places(request, aim.factors)),
    )


def first_look(request: Request) -> Forecast:
    """As if every other h could be kept: it counts the factors P, but not the cost of turning."""
    assert request.place is not None
    aim, heights_km = aims_of(request)[0], former_heights_km(request)
    mission, place = request.mission, request.place
    least_km, most_km = mission.rules.min_height_km, np.inf
    for lower, higher in zip(*aim.ladder, strict=True):
        if higher == place:
            least_km = max(least_km, heights_km[lower] * mission.rules.repeat_ratio)
        elif lower == place:
            most_km = min(most_km, heights_km[higher] / mission.rules.repeat_ratio)
    heights_km[place] = max(min(heights_km[place], most_km), least_km)
    return _forecast(
        request, aim, heights_km, thrust_margin(mission, request.observations[place].mjd)
    )


def forecast_of(attempt: Attempt) -> Forecast:
    excerpt, iterate = attempt.excerpt, attempt.iterate
    request, epoch_mjd = excerpt.request, iterate.plan.rules.epoch_mjd
    assert iterate.observing and request.place is not None
    heights_km = former_heights_km(request)
    heights_km[excerpt.places] = iterate.observing.heights * LENGTH_KM
    mjd = epoch_mjd + iterate.observing.timetable.days[excerpt.places == request.place].item()
    margins = []
    for track, old in zip(iterate.tracks, request.mission.trajectories, strict=True):
        edges_mjd = epoch_mjd + np.append(track.segment_nodes[:, DAY], track.end_nodes[-1, DAY])
        edges_mjd = edges_mjd.clip(
            max=np.inf if track.track.sequel else request.observations[-1].mjd
        )
        # Outside the track, the old thrust goes on.
        old_throttles = old.thrusts_n / old.rules.max_thrust_n
        rejoined_mjd = edges_mjd[-1] if track.track.sequel else np.inf
        replaced_mjd = old.epochs_mjd.clip(edges_mjd[0], rejoined_mjd)
        margins.append(
            _unused_share(old.epochs_mjd, old_throttles, mjd)
            - _unused_share(replaced_mjd, old_throttles, mjd)
            + _unused_share(edges_mjd, track.throttles, mjd)
        )
    return _forecast(request, excerpt.aim, heights_km, min(margins))


def forecasts(mission: Mission, edit: Edit) -> Iterator[Forecast | None]:
    """One for each of the optimiser's steps, ever better; None for a step that tells nothing.

    They are the flight's own first steps. `InfeasibleError` says why an edit is out of reach.
    """
    obstacle = UNSETTLED
    for attempt in attempts_at(request_of(mission, edit)):
        yield None if attempt.strained else forecast_of(attempt)
        if attempt.promising:
            return
        obstacle = attempt.obstacle
    raise InfeasibleError(obstacle)


def rehearse(mission: Mission) -> None:
    """Take one step of an edit that changes nothing, so that its kernels are loaded."""
    with suppress(InputError, InfeasibleError):
        for last in mission.observations[-1:]:
            next(forecasts(mission, SwapSource(len(mission.observations) - 1, last.source_id)))
