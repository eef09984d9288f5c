"""States along a flight, close enough together to interpolate between."""

from itertools import pairwise

import numpy as np

from gtoc8gui.astro.jit import Array, Mask
from gtoc8gui.astro.sky import ECLIPTIC_TO_EQUATORIAL
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.errors import InputError
from gtoc8gui.core.sampling import halve_steps
from gtoc8gui.core.study import SampledFlight
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.trajectory import Trajectory

MAX_SAMPLES = 1_000_000
_LONGEST_STEP_DAYS, _SHORTEST_STEP_DAYS = 0.25, 1e-6
_STEP_RAD = 0.08
# No polynomial follows a switch of thrust, so a step is too short for thrust to move this far.
_THRUST_DRIFT_KM = 1.0

_COMMENTS = (
    "Two-body Earth with low thrust. Segments break at the impulse and at Moon flybys.",
    "The problem names no time scale; its uniform days are given as TDB.",
)


def sample_legs(mission: Mission, trajectory: Trajectory) -> list[tuple[Array, Array]]:
    """Dates and states from each impulse or flyby to the next. Both legs have its date."""
    start_mjd = min(mission.start_mjd, trajectory.start_mjd)
    end_mjd = max(mission.end_mjd, trajectory.end_mjd)
    nodes = [jump.node for jump in trajectory.jumps if jump.kind != "restart"]
    arrivals = {trajectory.epochs_mjd[node]: trajectory.arriving_states[node] for node in nodes}
    breaks = sorted({start_mjd, *arrivals, end_mjd})
    legs = []
    for first, last in pairwise(breaks):
        if last - first > _SHORTEST_STEP_DAYS:
            legs.append(_sample(trajectory, first, last))
            legs[-1][1][-1] = arrivals.get(last, legs[-1][1][-1])
    return legs


def _sample(trajectory: Trajectory, first_mjd: float, last_mjd: float) -> tuple[Array, Array]:
    """Halves each step until the spacecraft moves only a small share of its range in it."""

    def too_long(mjd: Array, states: Array) -> Mask:
        distance_km, speed_km_s = np.linalg.norm(states[:, :6].reshape(-1, 2, 3), axis=2).T
        speed_km_s = np.maximum(speed_km_s, np.sqrt(trajectory.rules.earth_mu_km3_s2 / distance_km))
        allowed = np.maximum(_STEP_RAD * distance_km / speed_km_s / DAY_S, _SHORTEST_STEP_DAYS)
        return (np.diff(mjd) > np.minimum(allowed[:-1], allowed[1:])) & np.isfinite(states).all()

    count = max(int((last_mjd - first_mjd) / _longest_step_days(trajectory)) + 2, 8)
    if count < MAX_SAMPLES:
        even_mjd = np.linspace(first_mjd, last_mjd, count)
        mjd, states, fine_enough = halve_steps(
            trajectory.states_at, even_mjd, too_long, MAX_SAMPLES
        )
        if fine_enough and np.isfinite(states).all():
            return mjd, states
    raise InputError(f"a flight cannot be followed in {MAX_SAMPLES:,} states, so is not exported")


def _longest_step_days(trajectory: Trajectory) -> float:
    thrusts_n = np.linalg.norm(trajectory.thrusts_n, axis=1)
    push_km_s2 = np.nanmax(1e-3 * thrusts_n / trajectory.leaving_states[1:, 6], initial=1e-15)
    days = float(np.sqrt(2 * _THRUST_DRIFT_KM / push_km_s2)) / DAY_S
    return min(max(days, _SHORTEST_STEP_DAYS), _LONGEST_STEP_DAYS)


def sampled_flights(mission: Mission) -> list[SampledFlight]:
    def in_icrf(states: Array) -> Array:
        return np.reshape(states[:, :6].reshape(-1, 3) @ ECLIPTIC_TO_EQUATORIAL.T, (-1, 6))

    return [
        SampledFlight(
            "earth",
            [(mjd, in_icrf(states)) for mjd, states in sample_legs(mission, trajectory)],
            _COMMENTS,
        )
        for trajectory in mission.trajectories
    ]
