"""Flying a finished mission again after a change to its observations."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.result import Listener, Progress
from gtoc8gui.search.conditions import repeatable_and_interruptible
from gtoc8gui.studies.telescope.model.edits import Edit, with_record
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.search.convex.missions import trim
from gtoc8gui.studies.telescope.search.editing.attempts import Attempt, attempts_at
from gtoc8gui.studies.telescope.search.editing.excerpts import UNSETTLED, mission_with
from gtoc8gui.studies.telescope.search.editing.rescheduling import Request, request_of
from gtoc8gui.studies.telescope.verify.judge import verify_mission
from gtoc8gui.studies.telescope.verify.verdict import Verdict

_USUAL_STEPS = 4
"""The progress that is reported is a half after so many."""
_MOST_CLOSINGS = 3


def _verified(request: Request, edited: Mission) -> tuple[Mission, Verdict]:
    verdict = verify_mission(edited)
    if verdict.breaches:
        raise InfeasibleError(f"the edited mission would break a rule. {verdict.breaches[0]}")
    return with_record(edited, request.edit, edited.score_km - request.mission.score_km), verdict


def _closed(attempt: Attempt) -> Mission:
    edited = mission_with(attempt.excerpt, attempt.iterate.plan)
    factors = np.array([item.factor for item in edited.scored])
    if len(lost := np.flatnonzero(factors < attempt.excerpt.aim.factors)):
        raise InfeasibleError(f"observation {lost[0] + 1} would lose its P")
    return edited


def _without_one(request: Request) -> Mission:
    """If it was the last, the flights end sooner."""
    mission, end_mjd = request.mission, request.observations[-1].mjd
    trajectories = tuple(
        trim(each, end_mjd) if end_mjd < min(mission.end_mjd, each.end_mjd) else each
        for each in mission.trajectories
    )
    return replace(mission, trajectories=trajectories, observations=request.observations)


def fly_request(request: Request, attempts: Iterable[Attempt]) -> tuple[Mission, Verdict]:
    """The mission of the first attempt that the verifier accepts."""
    obstacle, closings = UNSETTLED, 0
    for attempt in attempts:
        if not attempt.closable:
            obstacle = attempt.obstacle
            continue
        try:
            return _verified(request, _closed(attempt))
        except InfeasibleError as refusal:
            obstacle, closings = str(refusal), closings + 1
            if closings == _MOST_CLOSINGS:
                break
    raise InfeasibleError(obstacle)


@repeatable_and_interruptible()
def refly_with_verdict(
    mission: Mission, edit: Edit, listener: Listener | None = None
) -> tuple[Mission, Verdict]:
    request = request_of(mission, edit)
    if request.place is None:
        return _verified(request, _without_one(request))

    def reported() -> Iterable[Attempt]:
        for count, attempt in enumerate(attempts_at(request), 1):
            if listener:
                listener(Progress("Flying the edit", count / (count + _USUAL_STEPS)))
            yield attempt

    return fly_request(request, reported())


def refly(mission: Mission, edit: Edit) -> Mission:
    """The edited mission, verified. `InfeasibleError` says what stood in the way."""
    return refly_with_verdict(mission, edit)[0]
