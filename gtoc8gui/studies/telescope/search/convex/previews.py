"""A plan as three flights that can be drawn, however far it is from feasible."""

import numpy as np

from gtoc8gui.studies.telescope.model.observation import Observation
from gtoc8gui.studies.telescope.model.preview import MissionPreview
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.trajectory import Jump, Trajectory
from gtoc8gui.studies.telescope.search.convex.dynamics import LinearTrack
from gtoc8gui.studies.telescope.search.convex.goals import Fork
from gtoc8gui.studies.telescope.search.convex.optimiser import Iterate
from gtoc8gui.studies.telescope.search.convex.units import DAY, STATE_SCALE


def _through_nodes(rules: Rules, chain: list[LinearTrack]) -> Trajectory | None:
    """It restarts at every node, since one replay of an unclosed track would drift far from it."""
    nodes = np.vstack([linear.segment_nodes for linear in chain])
    masses_kg = np.concatenate([linear.masses_kg for linear in chain])
    states = np.column_stack([nodes[:, :6] * STATE_SCALE, masses_kg])
    thrusts_n = np.vstack([linear.throttles * linear.rules.max_thrust_n for linear in chain])
    epochs_mjd = rules.epoch_mjd + np.append(nodes[:, DAY], chain[-1].track.last_node[DAY])
    track, start_state, jumps, first = chain[0].track, states[0], [], 0
    if prefix := track.prefix:
        start_state, jumps, first = prefix.start_state, [*prefix.jumps], len(prefix.thrusts_n)
        epochs_mjd = np.concatenate([prefix.epochs_mjd[:-1], epochs_mjd])
        thrusts_n = np.vstack([prefix.thrusts_n, thrusts_n])
    if not (np.isfinite(states).all() and (np.diff(epochs_mjd) > 0).all()):
        return None
    flybys = set(np.cumsum([len(leg.throttles) for leg in track.legs[:-1]]).tolist())
    for node, state in enumerate(states):
        if node in flybys or (node == 0 and track.start == "flyby"):
            jumps.append(Jump("flyby", first + node, state[3:6]))
        jumps.append(Jump("restart", first + node, state))
    return Trajectory(rules, start_state, epochs_mjd, thrusts_n, tuple(jumps))


def preview_of(
    iterate: Iterate, rules: Rules, chosen_ids: tuple[int, ...] = ()
) -> MissionPreview | None:
    """None for a plan of fewer than three spacecraft, or one whose dates are out of order."""
    tracks, timetable = iterate.tracks, iterate.plan.timetable
    forks = [goal for goal in iterate.plan.goals if isinstance(goal, Fork)]
    chains = [[tracks[fork.trunk], tracks[fork.branch]] for fork in forks]
    flown = (_through_nodes(rules, chain) for chain in chains or [[each] for each in tracks])
    flights = tuple(filter(None, flown))
    if len(flights) != 3:
        return None
    observations: list[Observation] = []
    if timetable:
        dates_mjd, ids = rules.epoch_mjd + timetable.days, timetable.catalogue.ids
        observations += map(Observation, dates_mjd.tolist(), ids[timetable.sources].tolist())
    return MissionPreview(flights, tuple(sorted(observations)), chosen_ids)
