"""From listed lines to a mission: controls whose replay follows the lines, valid or not."""

from dataclasses import dataclass

import numpy as np

from gtoc8gui.astro import arcs
from gtoc8gui.astro.jit import Array, Indices, kernel
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.errors import InputError
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.observation import Observation
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.model.solution import Listing, Solution
from gtoc8gui.studies.telescope.model.trajectory import Jump, Trajectory
from gtoc8gui.studies.telescope.verify.size import MAX_LINES, lines_under_thrust
from gtoc8gui.studies.telescope.verify.verdict import ThrustModel

# How far the replay may leave the lines, in km, km/s and kg, before it restarts from them. A
# restart is a jump in a later export, so it must stay small even after three revolutions.
_ALLOWED = np.array([1e-3, 1e-8, 1e-6])


@dataclass(frozen=True, eq=False)
class _Controls:
    """Nodes with the state listed on arrival at each, the thrusts between them, and jumps."""

    epochs_mjd: Array
    states: Array
    thrusts_n: Array
    jumps: dict[int, list[Jump]]


def import_solution(
    solution: Solution, scenario: Scenario, catalogue: Catalogue, thrust_model: ThrustModel = "held"
) -> Mission:
    """The mission shows the lines, but not all their faults: verify the solution itself."""
    with np.errstate(all="ignore"):
        trajectories = tuple(
            _trajectory(table, scenario.rules, thrust_model) for table in solution.trajectories
        )
    listed = solution.observations.rows[:, :2].tolist()
    observations = sorted(Observation(mjd, round(source_id)) for mjd, source_id in listed)
    return Mission(scenario, catalogue, trajectories, tuple(observations))


def _trajectory(table: Listing, rules: Rules, thrust_model: ThrustModel) -> Trajectory:
    rows = table.rows[table.rows[:, 0] >= np.maximum.accumulate(table.rows[:, 0])]
    controls = _controls(rows, thrust_model)
    powered = controls.thrusts_n.any(axis=1)
    days = np.diff(controls.epochs_mjd)[powered]
    if lines_under_thrust(controls.states[:-1][powered], days, rules.earth_mu_km3_s2) > MAX_LINES:
        cause = f"thrusts for so many revolutions that it would pass {MAX_LINES:,} lines"
        raise InputError(cause, table.name)
    jumps = _jumps(controls, rules)
    return Trajectory(rules, controls.states[0], controls.epochs_mjd, controls.thrusts_n, jumps)


def _controls(rows: Array, thrust_model: ThrustModel) -> _Controls:
    """Lines where nothing changes are dropped."""
    epochs_mjd, arriving, node_of_row = np.unique(
        rows[:, 0], return_index=True, return_inverse=True
    )
    thrusts = rows[arriving[1:] - 1, 8:]
    if thrust_model == "interpolated":
        thrusts = (thrusts + rows[arriving[1:], 8:]) / 2 * thrusts.any(axis=1, keepdims=True)
    jumping = np.flatnonzero(
        (np.diff(node_of_row) == 0) & np.diff(rows[:, 4:7], axis=0).any(axis=1)
    )
    changes = np.flatnonzero(np.diff(thrusts, axis=0).any(axis=1)) + 1
    kept = np.unique(np.concatenate([[0, len(thrusts)], changes, node_of_row[jumping]]))
    jumps: dict[int, list[Jump]] = {}
    for before, after in zip(rows[jumping], rows[jumping + 1], strict=True):
        node = int(np.searchsorted(kept, np.searchsorted(epochs_mjd, before[0])))
        jumps.setdefault(node, []).append(
            Jump("flyby", node, after[4:7])
            if after[7] == before[7]
            else Jump("impulse", node, after[4:7] - before[4:7])
        )
    return _Controls(epochs_mjd[kept], rows[arriving[kept], 1:8].copy(), thrusts[kept[:-1]], jumps)


def _jumps(controls: _Controls, rules: Rules) -> tuple[Jump, ...]:
    """The listed jumps, with a restart before each and wherever the replay strays."""
    seconds, jumps = np.diff(controls.epochs_mjd) * DAY_S, []
    breaks = sorted({0, *controls.jumps})
    for first, last in zip(breaks, [*breaks[1:], len(seconds)], strict=True):
        state = controls.states[first].copy()
        if first:
            jumps.append(Jump("restart", first, controls.states[first]))
        for jump in controls.jumps.get(first, []):
            jumps.append(jump)
            state = jump.applied_to(state, rules)
        strays = _strays(
            state,
            np.array(controls.thrusts_n[first:last], order="C"),
            seconds[first:last],
            controls.states[first + 1 : last + 1],
            _ALLOWED,
            rules.earth_mu_km3_s2,
            rules.exhaust_km_s,
        )
        nodes = (node for node in (first + 1 + strays).tolist() if node not in controls.jumps)
        jumps += [Jump("restart", node, controls.states[node]) for node in nodes]
    return tuple(jumps)


@kernel
def _strays(
    state: Array,
    thrusts: Array,
    seconds: Array,
    listed: Array,
    allowed: Array,
    mu: float,
    exhaust_km_s: float,
) -> Indices:
    """The segments after which the replay has left the listed state, and goes on from it."""
    strays, count, series = np.empty(len(seconds), np.int64), 0, arcs.workspace()
    for segment in range(len(seconds)):
        arcs.fly_in_place(state, thrusts[segment], seconds[segment], mu, exhaust_km_s, series)
        close = True
        for entry in range(7):
            close &= abs(state[entry] - listed[segment, entry]) <= allowed[entry // 3]
        if not close:
            strays[count] = segment
            count += 1
            for entry in range(7):
                state[entry] = listed[segment, entry]
    return strays[:count]
