"""The weeks around an edit as a plan of their own, and the mission with them put back.

Each spacecraft leaves its old trajectory at one date and rejoins it at another, so that nothing
outside those dates changes.
"""

from dataclasses import dataclass, replace

import numpy as np

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.astro.states import MASS
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.observation import Observation
from gtoc8gui.studies.telescope.model.trajectory import Jump, Trajectory
from gtoc8gui.studies.telescope.search import margins
from gtoc8gui.studies.telescope.search.convex.missions import (
    fitting_step_deg,
    free_from_mjd,
    run_out_mjd,
    trim,
)
from gtoc8gui.studies.telescope.search.convex.optimiser import Plan, close
from gtoc8gui.studies.telescope.search.convex.timetable import Surroundings, Timetable
from gtoc8gui.studies.telescope.search.convex.track import Sequel, Track
from gtoc8gui.studies.telescope.search.convex.transcription import trajectory_of, transcribe
from gtoc8gui.studies.telescope.search.editing.aims import former_heights_km
from gtoc8gui.studies.telescope.search.editing.rescheduling import Request

UNSETTLED = "the optimiser did not settle; try a smaller change"

_SEAM_KM = 0.02
"""A closed track ends far nearer to its sequel than this, which the rules allow 50 times over."""
_AFTER_LAUNCH_DAYS = 0.5
"""The launch itself is never changed: that would move the mission's start."""
_LEAST_LEG_DAYS = 0.5
_SPIRAL_SHARE = 0.25
"""Of the margin around an edit."""
_ROOM = 1.0008
"""An h may rise by this factor, to give a neighbour on its ladder the optimiser's margin."""
_KEPT_POINTING = 0.99
"""An observation within this share of the tolerance goes on facing where it did."""


@dataclass(frozen=True, eq=False)
class Excerpt:
    request: Request
    aim: Timetable
    """Of the whole mission."""
    places: Indices
    """In the aim, of the plan's observations."""
    plan: Plan

    @property
    def whole(self) -> bool:
        return len(self.places) == len(self.aim.days)

    @property
    def size(self) -> int:
        return sum(len(leg.nodes) for track in self.plan.tracks for leg in track.legs)


def _seam_mjd(trajectory: Trajectory, mjd: float, later: bool) -> float:
    """The next node outwards, so that no sliver of thrust is left. A coast may be cut anywhere."""
    if mjd in trajectory.epochs_mjd or not trajectory.thrusts_at(np.array([mjd])).any():
        return mjd
    following = int(np.searchsorted(trajectory.epochs_mjd, mjd, side="right"))
    return float(trajectory.epochs_mjd[following if later else following - 1])


def _track(trajectory: Trajectory, first_mjd: float, last_mjd: float, end_mjd: float) -> Track:
    """One that would stop after `end_mjd` has nothing to rejoin."""
    launch_mjd = max(trajectory.jump_epochs_mjd("impulse"), default=trajectory.start_mjd)
    earliest_mjd = _seam_mjd(trajectory, launch_mjd + _AFTER_LAUNCH_DAYS, later=True)
    start_mjd = max(_seam_mjd(trajectory, first_mjd, later=False), earliest_mjd)
    stop_mjd = _seam_mjd(trajectory, max(last_mjd, start_mjd + _LEAST_LEG_DAYS), later=True)
    if stop_mjd in trajectory.jump_epochs_mjd("flyby"):  # a track ends before its last node's jumps
        stop_mjd = _seam_mjd(trajectory, stop_mjd + _LEAST_LEG_DAYS, later=True)
    step_deg = fitting_step_deg(trajectory, start_mjd)
    if stop_mjd >= min(end_mjd, trajectory.end_mjd):
        stop_mjd = run_out_mjd(trajectory, max(end_mjd, start_mjd))
        return transcribe(trajectory, start_mjd, stop_mjd, step_deg)
    track = transcribe(trajectory, start_mjd, stop_mjd, step_deg, elastic=True)
    return replace(track, sequel=Sequel(trajectory, stop_mjd))


def _directions(request: Request, aim: Timetable, places: Indices) -> Array:
    mission, directions = request.mission, aim.directions[places]
    limit_deg = _KEPT_POINTING * mission.rules.pointing_tolerance_deg
    for row, place in enumerate(places.tolist()):
        origin = request.origins[place]
        if origin is not None and place != request.place:
            former = mission.scored[origin]
            pull = 1 - limit_deg / max(former.pointing_error_deg, limit_deg)
            direction = (1 - pull) * former.direction + pull * directions[row]
            directions[row] = direction / np.linalg.norm(direction)
    return directions


def _surroundings(request: Request, aim: Timetable, places: Indices) -> Surroundings:
    """Visits outside the excerpt keep their heights and dates, which bound those inside it."""
    rules, heights_km = request.mission.rules, former_heights_km(request)
    outside = np.ones(len(aim.days), bool)
    outside[places] = False
    least_km = np.full(len(aim.days), rules.min_height_km)
    most_km = np.full(len(aim.days), np.inf)
    for lower, higher in zip(*aim.ladder, strict=True):
        if outside[lower]:
            least_km[higher] = max(least_km[higher], rules.repeat_ratio * heights_km[lower])
        if outside[higher]:
            most_km[lower] = min(most_km[lower], heights_km[higher] / rules.repeat_ratio)
    # Only the edited source gains by rising, so the others have no reason to stir.
    enough_km = np.where(aim.sources == aim.sources[request.place], np.inf, _ROOM * heights_km)
    spacing_days = rules.min_spacing_days + margins.CONVEX_SPACING_DAYS
    start_day = request.mission.start_mjd - rules.epoch_mjd
    limits = np.r_[start_day - spacing_days, aim.days, start_day + 2 * rules.duration_days]
    return Surroundings(
        aim.factors[places],
        _directions(request, aim, places),
        least_km[places],
        most_km[places],
        enough_km[places],
        first_day=min(limits[places[0]] + spacing_days, aim.days[places[0]]),
        last_day=max(limits[places[-1] + 2] - spacing_days, aim.days[places[-1]]),
    )


def _span_mjd(request: Request, margin_days: float) -> tuple[float, float]:
    """The spiral has many times as many nodes a day, so less of it is taken."""
    first_mjd, last_mjd = request.changed_mjd[0], request.changed_mjd[-1]
    flybys_mjd = [free_from_mjd(each, np.inf) for each in request.mission.trajectories]
    if None in flybys_mjd:
        return first_mjd - margin_days, last_mjd + margin_days
    spiral_end_mjd = min(filter(None, flybys_mjd))
    on_spiral_days = margin_days * _SPIRAL_SHARE
    last_mjd += margin_days if last_mjd + on_spiral_days > spiral_end_mjd else on_spiral_days
    return min(max(first_mjd - margin_days, spiral_end_mjd), first_mjd - on_spiral_days), last_mjd


def excerpt_of(request: Request, aim: Timetable, margin_days: float) -> Excerpt:
    """From `margin_days` before the first observation that changes until as long after the last."""
    mission, changed_mjd = request.mission, request.changed_mjd
    rules, end_mjd = mission.rules, request.observations[-1].mjd
    first_mjd, last_mjd = _span_mjd(request, margin_days)
    tracks = tuple(_track(each, first_mjd, last_mjd, end_mjd) for each in mission.trajectories)
    first_mjd = min(changed_mjd[0], *(track.prefix.end_mjd for track in tracks if track.prefix))
    last_mjd = max(track.sequel.mjd if track.sequel else np.inf for track in tracks)
    dates_mjd = np.array([item.mjd for item in request.observations])
    places = np.flatnonzero((dates_mjd >= first_mjd) & (dates_mjd <= last_mjd))
    timetable = Timetable(
        aim.catalogue,
        aim.days[places],
        aim.sources[places],
        aim.rungs[places],
        tuple(np.flatnonzero(places == request.place).tolist()) if request.pinned else (),
        surroundings=_surroundings(request, aim, places),
    )
    return Excerpt(request, aim, places, Plan(rules, tracks, timetable))


def _rejoined(head: Trajectory, sequel: Sequel) -> Trajectory:
    """A restart takes up the last millimetres, which later flybys would magnify."""
    old, arrival = sequel.trajectory, head.leaving_states[-1]
    if np.linalg.norm(arrival[:3] - sequel.state[:3]) > _SEAM_KM:
        raise InfeasibleError(UNSETTLED)
    scale = arrival[MASS] / sequel.state[MASS]
    by_mass = np.append(np.ones(MASS), scale)
    following = int(np.searchsorted(old.epochs_mjd, sequel.mjd, side="right"))
    seam = len(head.epochs_mjd) - 1
    shift = seam + 1 - following
    jumps = [
        Jump(each.kind, each.node + shift, each.vector * (by_mass if each.kind == "restart" else 1))
        for each in old.jumps
        if each.node >= following
    ]
    anchors = {node + shift: state for node, state in old.anchors.items() if node >= following}
    return replace(
        head,
        anchors={**head.anchors, **anchors},
        epochs_mjd=np.r_[head.epochs_mjd[:-1], sequel.mjd, old.epochs_mjd[following:]],
        thrusts_n=np.vstack([head.thrusts_n, scale * old.thrusts_n[following - 1 :]]),
        jumps=(*head.jumps, Jump("restart", seam, sequel.state * by_mass), *jumps),
    )


def mission_with(excerpt: Excerpt, plan: Plan) -> Mission:
    """Close and fly a feasible form of the excerpt's plan, in its place in the mission."""
    request, plan = excerpt.request, close(plan)
    assert plan.timetable
    observations = list(request.observations)
    for place, day in zip(excerpt.places.tolist(), plan.timetable.days.tolist(), strict=True):
        observations[place] = Observation(plan.rules.epoch_mjd + day, observations[place].source_id)
    trajectories = []
    for track in plan.tracks:
        flown = trajectory_of(plan.rules, track)
        trajectories.append(
            _rejoined(flown, track.sequel) if track.sequel else trim(flown, observations[-1].mjd)
        )
    return replace(
        request.mission, trajectories=tuple(trajectories), observations=tuple(observations)
    )
