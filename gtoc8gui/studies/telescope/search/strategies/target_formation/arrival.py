"""Each spacecraft's way from launch, past the Moon, to its place in the formation."""

from dataclasses import dataclass, replace

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model.formation import orbit_states
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import FlybyChoice, Orbit
from gtoc8gui.studies.telescope.model.trajectory import Flight, Trajectory
from gtoc8gui.studies.telescope.search.convex import units
from gtoc8gui.studies.telescope.search.convex.goals import EndCondition
from gtoc8gui.studies.telescope.search.convex.optimiser import (
    Iterate,
    OnProgress,
    Plan,
    SolverOptions,
    close,
    optimise,
)
from gtoc8gui.studies.telescope.search.convex.transcription import trajectory_of, transcribe
from gtoc8gui.studies.telescope.search.convex.units import DAY
from gtoc8gui.studies.telescope.search.limits import named
from gtoc8gui.studies.telescope.search.moon.departure import (
    TargetOrbit,
    flyby_towards,
    orbit_vectors,
    steer_to_orbit,
)

# Chosen by trial on the official rules.
_GUESS_THROTTLE, _MAX_THROTTLE = 0.8, 0.85
"""The rest is left for pointing."""
_STEP_DEG, _DAY_PRICE = 20.0, 0.02
_ORBIT_PENALTY, _ORBIT_STRIDE = 60.0, 0.1
_LEAD_WEIGHT = 0.2
"""Of a radian along the orbit, against the errors in its plane and shape."""
_OPTIONS = SolverOptions(35, damping=0.002, defect=1e-2)


@dataclass(frozen=True, eq=False)
class Transfer:
    trajectory: Trajectory
    until_mjd: float
    arrives: bool
    """If not, it ends as near to its place as the thrust allows."""


def target_of(rules: Rules, orbit: Orbit) -> TargetOrbit:
    state = orbit_states(rules, orbit, np.array([rules.epoch_mjd]))[0]
    return TargetOrbit(*orbit_vectors(state, rules.earth_mu_km3_s2), rules.earth_mu_km3_s2)


def on_orbit(rules: Rules, orbit: Orbit, craft: int, penalty: float) -> EndCondition:
    """The goal of ending on an orbit, at the place that belongs to the date."""
    target = target_of(rules, orbit)
    pole = target.momentum_km2_s / np.linalg.norm(target.momentum_km2_s)

    def residuals(node: Array) -> Array:
        due = orbit_states(rules, orbit, rules.epoch_mjd + node[:, DAY])[:, :3]
        lead_rad = np.arctan2(np.cross(due, node[:, :3]) @ pole, np.sum(due * node[:, :3], -1))
        return np.column_stack(
            [target.errors(node[:, :6] * units.STATE_SCALE), _LEAD_WEIGHT * lead_rad]
        )

    return EndCondition((craft,), residuals, penalty, stride=_ORBIT_STRIDE)


def check_orbit(rules: Rules, orbit: Orbit, craft: int) -> None:
    perigee_km, apogee_km = (orbit.axis_km * (1 + sign * orbit.eccentricity) for sign in (-1, 1))
    if perigee_km < rules.min_range_km or apogee_km > rules.max_range_km:
        raise InfeasibleError(
            f"orbit {craft + 1} of the formation runs from {perigee_km:,.0f} to "
            f"{apogee_km:,.0f} km, outside {named(rules, 'min_range_km', 'max_range_km')}"
        )


def transfer(
    arrival: Trajectory,
    orbit: Orbit,
    until_mjd: float,
    choice: FlybyChoice | None,
    advance: OnProgress,
) -> Transfer | None:
    """From a launch that ends at the Moon towards the orbit, with thrust to spare, until a date.

    None if the optimiser ends on nothing that can be flown.
    """
    rules, target = arrival.rules, target_of(arrival.rules, orbit)
    flight = Flight.after(arrival).flyby(flyby_towards(arrival, target, choice)[3:])
    guess = steer_to_orbit(flight, target, until_mjd, _GUESS_THROTTLE).trajectory()
    track = replace(
        transcribe(guess, arrival.end_mjd, until_mjd, _STEP_DEG),
        max_throttle=_MAX_THROTTLE,
        day_price=_DAY_PRICE,
    )
    plan = Plan(rules, (track,), goals=(on_orbit(rules, orbit, 0, _ORBIT_PENALTY),))
    iterate = optimise(plan, _OPTIONS, advance)
    plan = iterate.plan if iterate.feasible else replace(iterate.plan, goals=())
    if not Iterate(plan).feasible:
        return None
    return Transfer(trajectory_of(rules, close(plan).tracks[0]), until_mjd, iterate.feasible)
