"""The limits on thrust, propellant and range."""

import numpy as np

from gtoc8gui.astro.elements import batch_apsides
from gtoc8gui.astro.jit import Array
from gtoc8gui.studies.telescope.search import margins
from gtoc8gui.studies.telescope.search.convex import units
from gtoc8gui.studies.telescope.search.convex.dynamics import LinearTrack
from gtoc8gui.studies.telescope.search.convex.program import Program
from gtoc8gui.studies.telescope.search.convex.units import DAY

# Chosen by trial on the official rules. The penalties are for a day of full thrust.
_OVERTHRUST_PENALTY, _PROPELLANT_PENALTY = 30.0, 3.0
_LEAST_DAYS_PER_RAD = 8
"""Thrust is worth more where the spacecraft is fast, so short perigee segments count this long."""
_BUDGET_UNIT_DAYS = 100
"""Brings the propellant's row to the size of the others."""
_IDLE_THROTTLE = 1e-3
"""The direction of a smaller thrust means little."""
_NEAR_CEILING, _NEAR_FLOOR = 0.88, 5
"""Only ranges past these multiples of their limits get a row in the program."""


def available_thrust_days(linear: LinearTrack) -> float:
    track, rules = linear.track, linear.rules
    least_kg = track.sequel.least_mass_kg if track.sequel else rules.min_mass_kg
    return (track.start_mass_kg - least_kg) / rules.full_flow_kg_day


def needed_thrust_days(linear: LinearTrack) -> float:
    """With less, the spacecraft would be too heavy for the engine to fly the track's sequel."""
    track = linear.track
    most_kg = track.sequel.most_mass_kg if track.sequel else np.inf
    return max(track.start_mass_kg - most_kg, 0.0) / linear.rules.full_flow_kg_day


def add_engine_limits(program: Program, linear: LinearTrack) -> None:
    sizes = program.variables(len(linear.days))
    program.within(linear.throttle_variables, linear.throttles, sizes)
    program.cost(sizes, linear.track.day_price * linear.days)
    penalties = _OVERTHRUST_PENALTY * np.maximum(
        linear.days, _LEAST_DAYS_PER_RAD * linear.steps_rad
    )
    program.at_most(
        sizes[:, None], 1.0, linear.track.max_throttle - margins.CONVEX_SPARE_THROTTLE, penalties
    )
    budget_days = available_thrust_days(linear) - margins.CONVEX_PROPELLANT_DAYS
    # A segment's cost also changes with its length, the difference of its nodes' times.
    throttles = linear.thrust_days / linear.days
    variables = np.concatenate([sizes, linear.end_variables[:, DAY], linear.node_variables[:, DAY]])
    days = np.concatenate([linear.days, throttles, -throttles])
    unit = _BUDGET_UNIT_DAYS
    program.at_most(variables, days / unit, budget_days / unit, unit * _PROPELLANT_PENALTY)
    if needed_days := needed_thrust_days(linear):
        # Thrust along its present direction is never more than all of it.
        along = linear.throttles * (linear.days / np.maximum(throttles, _IDLE_THROTTLE))[:, None]
        spare_days = linear.thrust_days.sum() - needed_days - margins.CONVEX_PROPELLANT_DAYS / 2
        program.at_most(
            np.concatenate([linear.throttle_variables.ravel(), variables[len(sizes) :]]),
            -np.concatenate([along.ravel(), days[len(sizes) :]]) / unit,
            spare_days / unit,
            unit * _PROPELLANT_PENALTY,
        )


def _add_ceiling(program: Program, linear: LinearTrack) -> None:
    """Range follows a cubic between nodes, and a cubic stays under its Bezier control points."""
    ceiling = (linear.rules.max_range_km - margins.RANGE_KM) / units.LENGTH_KM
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
    near = heights > _NEAR_CEILING * ceiling
    if linear.track.sequel:
        near[-2:] = False  # the sequel has fixed these two
    program.at_most(variables[near, :6], slopes[near], ceiling - heights[near])


def _add_floor(program: Program, linear: LinearTrack) -> None:
    """Low perigee passes are too brief for thrust to bend, so the osculating perigee will do."""
    mu = units.earth_mu(linear.rules)
    floor = (linear.rules.min_range_km + margins.RANGE_KM) / units.LENGTH_KM

    def perigee(states: Array) -> Array:
        return batch_apsides(states, mu)[0][..., None]

    nodes = linear.segment_nodes
    rising = np.sum(nodes[:, :3] * nodes[:, 3:6], 1) > 0
    passes = np.flatnonzero(~rising[:-1] & rising[1:])
    passes = passes[(passes > 0) & (perigee(nodes[passes, :6])[:, 0] < _NEAR_FLOOR * floor)]
    values, slopes = units.linearise(perigee, nodes[passes, :6])
    program.at_most(linear.node_variables[passes, :6], -slopes[:, 0], values[:, 0] - floor)


def add_range_limits(program: Program, linear: LinearTrack) -> None:
    _add_ceiling(program, linear)
    _add_floor(program, linear)
