"""Edits that gain. Many are looked at, and the likeliest are flown to find out."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice, pairwise

import numpy as np

from gtoc8gui.astro import triangle
from gtoc8gui.astro.jit import Indices
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.result import BestSoFar, Listener, Progress
from gtoc8gui.search.conditions import repeatable_and_interruptible
from gtoc8gui.studies.telescope.model.edits import (
    AddObservation,
    Edit,
    MoveObservation,
    Suggestion,
    SwapSource,
)
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.search import margins
from gtoc8gui.studies.telescope.search.editing.aims import lowered_places
from gtoc8gui.studies.telescope.search.editing.attempts import Attempt, attempts_at
from gtoc8gui.studies.telescope.search.editing.forecasting import first_look, forecast_of
from gtoc8gui.studies.telescope.search.editing.reflying import fly_request
from gtoc8gui.studies.telescope.search.editing.rescheduling import (
    Request,
    check_editable,
    request_of,
)
from gtoc8gui.studies.telescope.search.observing.opportunities import scan_trajectories
from gtoc8gui.studies.telescope.search.sky_wishes import SkyWishes

_LEAST_GAIN_KM = 1000.0

# Chosen by trial on the official rules.
_MOST_FLOWN, _MOST_STEPS = 12, 8
"""Candidates, and the optimiser's steps for each."""
_NEAREST = 4
"""Sources tried for each observation and each open date."""
_PER_DATE = 2
"""Candidates flown for any one observation or gap."""
_ROOMY_SPACINGS = 1.3
"""A gap this long takes one more observation, once the neighbours give way."""
_SCAN_DEG, _SCAN_STEP_DAYS, _PASSES_PER_GAP = 5.0, 0.1, 8
_SHORTEST_MOVE_DAYS, _LONGEST_MOVE_DAYS = 0.1, 3.0
_LOWEST_HEIGHT_SHARE = 0.8
"""Of the least h."""


def _nearest_ids(mission: Mission, rows: Indices, mjd: float) -> list[int]:
    normal = triangle.normals(mission.corners_km(mjd))
    order = np.argsort(-np.abs(mission.catalogue.directions[rows] @ normal))
    return mission.catalogue.ids[rows[order[:_NEAREST]]].tolist()


def _additions(
    mission: Mission, rows: Indices, after_mjd: float, before_mjd: float
) -> Iterator[AddObservation]:
    """Between two dates: where a normal passes near a source, and at the ends and the middle."""
    rules = mission.rules
    if before_mjd <= after_mjd:
        mjd = (after_mjd + before_mjd) / 2
        yield from (AddObservation(mjd, each) for each in _nearest_ids(mission, rows, mjd))
        return
    passes = scan_trajectories(
        mission.trajectories,
        mission.catalogue,
        after_mjd,
        before_mjd,
        _SCAN_DEG,
        np.isin(np.arange(len(mission.catalogue)), rows),
        _SCAN_STEP_DAYS,
    )
    passes = passes[passes.heights_km >= _LOWEST_HEIGHT_SHARE * rules.min_height_km]
    for index in np.argsort(passes.misses_deg)[:_PASSES_PER_GAP]:
        yield AddObservation(
            float(passes.mjd[index]), int(mission.catalogue.ids[passes.rows[index]])
        )
    for mjd in (after_mjd, (after_mjd + before_mjd) / 2, before_mjd):
        if triangle.heights_km(mission.corners_km(mjd)) >= rules.min_height_km:
            yield from (AddObservation(mjd, each) for each in _nearest_ids(mission, rows, mjd))


def _groups(mission: Mission) -> Iterator[Sequence[Edit]]:
    """The candidates for each gap, and each observation's swaps and moves."""
    catalogue, rules = mission.catalogue, mission.rules
    wishes = SkyWishes(mission.scenario.sky, catalogue)
    visits = Counter(item.source_id for item in mission.observations)
    spent = np.isin(catalogue.ids, [source_id for source_id, n in visits.items() if n >= 3])
    rows = np.flatnonzero(wishes.allowed & ~spent)
    spacing_days = rules.min_spacing_days + margins.SOLVED_DATE_DAYS
    dates_mjd = [
        mission.start_mjd - rules.min_spacing_days,
        *(item.mjd for item in mission.observations),
        mission.start_mjd + rules.duration_days + rules.min_spacing_days,
    ]
    for earlier, later in pairwise(dates_mjd):
        if later - earlier > _ROOMY_SPACINGS * spacing_days:
            yield list(_additions(mission, rows, earlier + spacing_days, later - spacing_days))
    for index, item in enumerate(mission.observations):
        if visits[item.source_id] > 1 or item.source_id not in mission.scenario.sky.required:
            others = [
                each for each in _nearest_ids(mission, rows, item.mjd) if each != item.source_id
            ]
            yield [SwapSource(index, each) for each in others]
        earliest_mjd, latest_mjd = (
            dates_mjd[index] + spacing_days,
            dates_mjd[index + 2] - spacing_days,
        )
        room_days = np.array([earliest_mjd, latest_mjd]) - item.mjd
        shifts_days = np.outer(room_days.clip(-_LONGEST_MOVE_DAYS, _LONGEST_MOVE_DAYS), [1, 0.3])
        yield [
            MoveObservation(index, item.mjd + days)
            for days in shifts_days.ravel().tolist()
            if abs(days) > _SHORTEST_MOVE_DAYS
        ]


def _hope_km(request: Request) -> float:
    """A guess at the gain, good only for choosing what to fly; 0 for an edit that is no use."""
    mission, look = request.mission, first_look(request)
    if look.lowered or look.gain_km < _LEAST_GAIN_KM:
        return 0.0
    assert request.place is not None
    rules, item = mission.rules, request.observations[request.place]
    along_km = mission.corners_km(item.mjd) @ mission.catalogue.direction(item.source_id)
    free_fall_km = (
        rules.max_thrust_kn / rules.min_mass_kg * (rules.min_spacing_days * DAY_S) ** 2 / 2
    )
    detour = np.ptp(along_km) / 2 / free_fall_km
    shifted = len(request.changed_mjd) - 1
    return float(look.gain_km / (1 + detour**2) / (1 + shifted) ** 2)


def _candidates(mission: Mission) -> list[Request]:
    """The most hopeful first, and only a few for any one date."""
    ranked: list[tuple[float, Request]] = []
    for group in _groups(mission):
        hopes = []
        for edit in group:
            with suppress(InfeasibleError):
                request = request_of(mission, edit)
                if hope_km := _hope_km(request):
                    hopes.append((hope_km, request))
        ranked += sorted(hopes, key=lambda pair: -pair[0])[:_PER_DATE]
    return [request for _, request in sorted(ranked, key=lambda pair: -pair[0])]


def _while_gaining(request: Request) -> Iterator[Attempt]:
    for attempt in islice(attempts_at(request), _MOST_STEPS):
        if attempt.promising and forecast_of(attempt).gain_km < 0:
            return
        yield attempt


@repeatable_and_interruptible()
def suggest_edits(mission: Mission, listener: Listener | None = None) -> list[Suggestion]:
    """Edits that raise J and lower no other observation's P, best first.

    Each was flown just as `refly` flies it, so its gain is what making it gives. The listener
    hears the list each time that it grows.
    """
    check_editable(mission)
    candidates, found = _candidates(mission)[:_MOST_FLOWN], []
    for done, request in enumerate(candidates):
        if listener:
            listener(
                Progress(
                    f"Flying candidate {done + 1} of {len(candidates)}", done / len(candidates)
                )
            )
        with suppress(InfeasibleError):
            edited, _ = fly_request(request, _while_gaining(request))
            gain_km = edited.score_km - mission.score_km
            factors = np.array([item.factor for item in edited.scored])
            if gain_km >= _LEAST_GAIN_KM and not lowered_places(request, factors):
                found.append(Suggestion(request.edit, gain_km, edited))
                found.sort(key=lambda suggestion: -suggestion.gain_km)
                if listener:
                    listener(BestSoFar(found))
    return found
