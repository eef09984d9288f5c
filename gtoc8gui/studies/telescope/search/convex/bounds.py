"""The limits on thrust, propellant and range. The small margins are room for closing a plan."""

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.studies.telescope.search.convex import units
from gtoc8gui.studies.telescope.search.convex.dynamics import LinearTrack
from gtoc8gui.studies.telescope.search.convex.program import Program

THROTTLE_MARGIN = 1e-4
PROPELLANT_MARGIN_DAYS = 0.02
_RANGE_MARGIN_KM = 20.0
_OVERTHRUST_PENALTY = 30.0
_PROPELLANT_PENALTY = 3.0


def available_thrust_days(linear: LinearTrack) -> float:
    rules = linear.rules
    return (linear.track.start_mass_kg - rules.min_mass_kg) / rules.full_flow_kg_day


def add_engine_limits(program: Program, linear: LinearTrack) -> None:
    sizes = program.variables(len(linear.days))
    program.within(linear.throttle_variables, linear.throttles, sizes)
    program.cost(sizes, linear.track.day_price * linear.days)
    # Thrust is worth more where the spacecraft is fast, and short perigee segments get no discount.
    penalties = _OVERTHRUST_PENALTY * np.maximum(linear.days, 8 * linear.steps_rad)
    program.at_most(sizes[:, None], 1.0, linear.track.max_throttle - THROTTLE_MARGIN, penalties)
    budget_days = available_thrust_days(linear) - PROPELLANT_MARGIN_DAYS
    # A segment's cost also changes with its length, the difference of its nodes' times.
    throttles = linear.thrust_days / linear.days
    variables = np.concatenate([sizes, linear.end_variables[:, 6], linear.node_variables[:, 6]])
    days = np.concatenate([linear.days, throttles, -throttles])
    program.at_most(variables, days / 100, budget_days / 100, 100 * _PROPELLANT_PENALTY)


def _add_ceiling(program: Program, linear: LinearTrack) -> None:
    """Range follows a cubic between nodes, and a cubic stays under its Bezier control points."""
    ceiling = (linear.rules.max_range_km - _RANGE_MARGIN_KM) / units.LENGTH_KM
    ends, end_variables = linear.end_nodes, linear.end_variables
    nodes = np.vstack([linear.segment_nodes[1:], ends, ends[-1:]])
    variables = np.vstack([linear.node_variables[1:], end_variables, end_variables[-1:]])
    leads = np.concatenate([linear.days[1:], -linear.days, [0.0]])[:, None] / 3
    distances = np.linalg.norm(nodes[:, :3], axis=1, keepdims=True)
    outward = nodes[:, :3] / distances
    climb = np.sum(outward * nodes[:, 3:6], 1, keepdims=True)
    heights = (distances + leads * climb)[:, 0]
    slopes = np.hstack(
        [outward + leads * (nodes[:, 3:6] - climb * outward) / distances, leads * outward]
    )
    near = heights > 0.88 * ceiling
    program.at_most(variables[near, :6], slopes[near], ceiling - heights[near])


def _add_floor(program: Program, linear: LinearTrack) -> None:
    """Low perigee passes are too brief for thrust to bend, so the osculating perigee will do."""
    mu = units.earth_mu(linear.rules)
    floor = (linear.rules.min_range_km + _RANGE_MARGIN_KM) / units.LENGTH_KM

    def perigee(states: Array) -> Array:
        position, velocity = states[..., :3], states[..., 3:]
        parameter = np.sum(np.cross(position, velocity) ** 2, -1) / mu
        inverse_axis = 2 / np.linalg.norm(position, axis=-1) - np.sum(velocity**2, -1) / mu
        return (parameter / (1 + np.sqrt(np.maximum(1 - parameter * inverse_axis, 0))))[..., None]

    nodes = linear.segment_nodes
    rising = np.sum(nodes[:, :3] * nodes[:, 3:6], 1) > 0
    passes = np.flatnonzero(~rising[:-1] & rising[1:])
    passes = passes[(passes > 0) & (perigee(nodes[passes, :6])[:, 0] < 5 * floor)]
    values, slopes = units.linearise(perigee, nodes[passes, :6])
    program.at_most(linear.node_variables[passes, :6], -slopes[:, 0], values[:, 0] - floor)


def add_range_limits(program: Program, linear: LinearTrack) -> None:
    _add_ceiling(program, linear)
    _add_floor(program, linear)
