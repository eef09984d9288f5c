"""Flying a finished mission again after a change to its observations."""

from dataclasses import replace

import numpy as np

from gtoc8gui.core.errors import InfeasibleError, InputError
from gtoc8gui.core.result import Listener, Progress
from gtoc8gui.search.conditions import repeatable_and_interruptible
from gtoc8gui.studies.telescope.model.edits import Edit
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.search.convex import bounds
from gtoc8gui.studies.telescope.search.convex.missions import (
    free_from_mjd,
    mission_of,
    plan_of,
    timetable_of,
)
from gtoc8gui.studies.telescope.search.convex.optimiser import (
    FEASIBLE_EXCESS_DAYS,
    Iterate,
    SolverOptions,
    optimise,
)
from gtoc8gui.studies.telescope.search.convex.timetable import Timetable
from gtoc8gui.studies.telescope.search.editing.rescheduling import LENIENCY, apply_edit
from gtoc8gui.studies.telescope.search.improving.finishing import (
    NOTABLE_SHORTFALL,
    hardest_observations,
)
from gtoc8gui.studies.telescope.verify.judge import verify_mission

_OPTIONS = SolverOptions(5, damping=0.01, ramp=2)
_NOTABLE_SHORTAGE_DAYS = 0.05
"""Of full thrust. A smaller lack of propellant is not named as the obstacle."""


def _obstacle(iterate: Iterate) -> str:
    """What a plan that did not become feasible is up against, in the user's terms."""
    timetable, observing, rules = iterate.plan.timetable, iterate.observing, iterate.plan.rules
    assert timetable and observing
    if not np.isfinite(iterate.defect):
        return "the optimiser lost the trajectories; try a smaller change"
    place = int(hardest_observations(iterate)[0])
    source_id = timetable.catalogue.ids[timetable.sources[place]]
    mjd = rules.epoch_mjd + timetable.days[place]
    which = f"observation {place + 1} (source {source_id}, MJD {mjd:.1f})"
    for craft, track in enumerate(iterate.tracks, 1):
        if (
            over_days := track.thrust_days.sum() - bounds.available_thrust_days(track)
        ) > _NOTABLE_SHORTAGE_DAYS:
            over_kg = over_days * rules.full_flow_kg_day
            return f"spacecraft {craft} would need {over_kg:.2f} kg more propellant than it has"
    miss_deg = np.degrees(
        np.arctan2(np.abs(observing.misses[place]).max(), observing.heights[place])
    )
    limit = f"at max_thrust_n = {rules.max_thrust_n:g}"
    if miss_deg > rules.pointing_tolerance_deg:
        return f"{limit}, {which} would still miss by about {miss_deg:.1f} deg"
    if iterate.shortfalls[place] > NOTABLE_SHORTFALL:
        return f"{limit}, the triangle of {which} cannot be made high enough"
    if iterate.excess_thrust_days > FEASIBLE_EXCESS_DAYS:
        return f"reaching {which} would take more than max_thrust_n = {rules.max_thrust_n:g}"
    return "the optimiser did not settle; try a smaller change"


@repeatable_and_interruptible()
def refly(mission: Mission, edit: Edit, listener: Listener | None = None) -> Mission:
    """The edited mission, verified. `InfeasibleError` says what stood in the way."""
    if mission.catalogue.kind == "stand-in":
        raise InputError("editing needs the mission's catalogue; import it first")
    wanted, pinned = apply_edit(mission, edit)
    changed = set(wanted.observations) - set(mission.observations)
    free_mjd = max(free_from_mjd(path, wanted.end_mjd) or 0.0 for path in mission.trajectories)
    from_launch = any(item.mjd < free_mjd for item in changed)

    def advance(share: float) -> None:
        if listener:
            listener(Progress("Flying the mission again", share))

    def fly(timetable: Timetable) -> Iterate:
        timetable = replace(timetable, pinned=() if pinned is None else (pinned,))
        return optimise(plan_of(wanted, timetable, from_launch=from_launch), _OPTIONS, advance)

    # First try to keep the factors P that the new heights just miss.
    hopeful, plain = timetable_of(wanted, LENIENCY), timetable_of(wanted)
    iterate = fly(hopeful)
    if not iterate.feasible and not np.array_equal(hopeful.rungs, plain.rungs):
        iterate = fly(plain)
    if not iterate.feasible:
        raise InfeasibleError(_obstacle(iterate))
    result = mission_of(iterate.plan, mission)
    if breaches := verify_mission(result).breaches:
        raise InfeasibleError(f"the new trajectories break a rule. {breaches[0]}")
    return result
