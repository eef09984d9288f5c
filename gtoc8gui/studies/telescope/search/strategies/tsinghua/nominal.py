"""The nominal trajectories: after the circles, the mirrored pair rises in inclination by stages."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gtoc8gui.astro.elements import period_s, semi_major_axis_km
from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.kepler import propagate
from gtoc8gui.astro.states import KN_PER_N, MASS
from gtoc8gui.astro.vectors import cross, dot, norm, unit
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model.mission import Phase
from gtoc8gui.studies.telescope.model.trajectory import Flight, Trajectory
from gtoc8gui.studies.telescope.search.indirect.transfer import AngleGrid
from gtoc8gui.studies.telescope.search.strategies.tsinghua.circles import Circles
from gtoc8gui.studies.telescope.search.strategies.tsinghua.flybys import MIRROR, Departures
from gtoc8gui.studies.telescope.search.strategies.tsinghua.settings import TsinghuaSettings

RUN_OUT_DAYS = 30.0
"""How far past the last observation a correction may aim."""

_STEP_RAD, _RISEN_RAD = math.radians(3), 1e-3
_POINTING_RESERVE = 0.3
"""The share of its propellant at the flyby that the pair's nominal trajectory never uses."""


@dataclass(frozen=True, eq=False)
class Nominal:
    """`first` starts at its flyby, and the second is its mirror image; `third` is flown as is."""

    departures: Departures
    first: Trajectory
    third: Trajectory
    phases: tuple[Phase, ...]

    @property
    def end_mjd(self) -> float:
        """The last date at which the rules allow an observation."""
        return self.departures.start_mjd + self.first.rules.duration_days

    @cached_property
    def grid(self) -> AngleGrid:
        return AngleGrid(self.first)

    def corners_km(self, mjd: Array) -> Array:
        first = self.first.states_at(mjd)[:, :3]
        return np.stack([first, MIRROR * first, self.third.states_at(mjd)[:, :3]], axis=1)

    def state(self, spacecraft: int, mjd: float) -> Array:
        """Position and velocity of one of the pair."""
        state = self.first.states_at(mjd)[:6]
        return np.tile(MIRROR, 2) * state if spacecraft else state


def nominal_trajectories(
    departures: Departures, circles: Circles, stages: TsinghuaSettings
) -> Nominal:
    """The regions are those of Figure 6."""
    rules, flight = circles.pair.rules, Flight.after(circles.pair)
    mu = rules.earth_mu_km3_s2
    period_days = period_s(semi_major_axis_km(flight.state, mu), mu) / DAY_S
    horizon_mjd = departures.start_mjd + rules.duration_days + RUN_OUT_DAYS
    pole = cross(flight.state, flight.state[3:])
    longitude_rad = math.atan2(pole[0], -pole[1]) + math.radians(stages.node_turn_deg)
    node = np.array([math.cos(longitude_rad), math.sin(longitude_rad), 0.0])

    starts = {
        "Raise to the Moon": departures.start_mjd,
        "Gravity assists": departures.first_flyby_mjd,
        "Circularise (region I)": circles.pair.start_mjd,
        "First coast (region I)": flight.mjd,
    }
    flight.coast(flight.mjd + stages.first_coast_periods * period_days)
    starts["First rise (region II)"] = flight.mjd
    _rise(flight, node, stages.middle_inclination_deg, stages.nominal_throttle, horizon_mjd)
    starts["Second coast (region II)"] = flight.mjd
    flight.coast(flight.mjd + stages.second_coast_periods * period_days)
    starts["Second rise (region III)"] = flight.mjd
    _rise(flight, node, stages.final_inclination_deg, stages.nominal_throttle, horizon_mjd)
    starts["Final formation (region IV)"] = flight.mjd
    flight.coast(max(flight.mjd, horizon_mjd))

    ends_mjd = [*list(starts.values())[1:], flight.mjd]
    phases = (
        Phase(name, mjd, end) for (name, mjd), end in zip(starts.items(), ends_mjd, strict=True)
    )
    third = Flight.after(departures.trajectories[2]).follow(circles.third).trajectory()
    return Nominal(departures, flight.trajectory(), third, tuple(phases))


def _rise(
    flight: Flight, node: Array, inclination_deg: float, throttle: float, horizon_mjd: float
) -> None:
    """Thrust along the orbit's normal, reversed at the points farthest from the node line."""
    rules, mu = flight.rules, flight.rules.earth_mu_km3_s2
    at_flyby_kg = flight.trajectory().start_state[MASS]
    least_kg = rules.min_mass_kg + _POINTING_RESERVE * (at_flyby_kg - rules.min_mass_kg)
    while flight.mjd < horizon_mjd and flight.state[MASS] > least_kg:
        momentum = cross(flight.state, flight.state[3:])
        pole = unit(momentum)
        to_go_rad = math.radians(inclination_deg) - math.acos(pole[2])
        if to_go_rad < _RISEN_RAD:
            return
        step_s = _STEP_RAD * norm(flight.state) ** 2 / norm(momentum)
        middle = propagate(flight.state, step_s / 2, mu)
        # A segment in which the thrust reverses gets the mean of both directions.
        sense = max(-1.0, min(2 * dot(unit(middle), node) / _STEP_RAD, 1.0))
        full_turn_rad = (
            KN_PER_N * rules.max_thrust_n / flight.state[MASS] * step_s / norm(middle[3:])
        )
        share = sense * min(throttle, to_go_rad / full_turn_rad)
        # The pole of the segment's middle: that of its start would slowly enlarge the orbit.
        direction = unit(pole - share * full_turn_rad / 2 * unit(middle[3:]))
        flight.thrust(share * rules.max_thrust_n * direction, flight.mjd + step_s / DAY_S)
