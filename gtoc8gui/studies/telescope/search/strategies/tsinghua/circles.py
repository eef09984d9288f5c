"""From the flybys to circular orbits, the third spacecraft opposite the mirrored pair."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from gtoc8gui.astro.elements import apsides_km, batch_apsides, period_s, semi_major_axis_km
from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.kepler import anomaly_step_s, propagate
from gtoc8gui.astro.states import KN_PER_N, MASS
from gtoc8gui.astro.vectors import angle_between, cross, unit
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model.trajectory import Flight, Trajectory
from gtoc8gui.studies.telescope.search.indirect.transfer import (
    WIDEST_BARRIER,
    AngleGrid,
    Costates,
    Extremal,
    FixedTimeTransfer,
    random_guesses,
    solve_transfer,
    within_limits,
)
from gtoc8gui.studies.telescope.search.limits import named
from gtoc8gui.studies.telescope.search.moon.departure import feedback_thrust_n
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.tsinghua.flybys import Departures
from gtoc8gui.studies.telescope.search.strategies.tsinghua.settings import TsinghuaSettings
from gtoc8gui.studies.telescope.search.strategies.tsinghua.used_range import used_range_km

# Chosen by trial on the official rules.
_TRIALS = (
    (4.0, (1.27, 1.35, 1.45)),
    (2.0, (1.35, 1.5, 1.7)),
    (1.0, (1.4, 1.7, 2.0, 2.5, 3.0, 4.0)),
)
"""How many revolutions are left to the indirect method, and its times against the least."""
_GUESSES = 4
_CURABLE_OVERSHOOT = 1.07
"""Narrowing the barrier pushes a transfer back inside the range limit from about this far."""
_LEAD_IN_STEP_RAD = math.radians(3)
_LEAD_IN_APOGEE, _APOGEE_WEIGHT = 0.9, 3
"""The feedback law holds the apogee firmly, at this share of the circle's radius."""
_CLIMBING_PERIODS = 0.4
"""The least time that a transfer takes, in periods of the circle."""
_SEGMENTS_PER_TURN, _EXTRA_SEGMENTS = 100, 20

_IN_ECLIPTIC = np.array([1, 1, 0, 1, 1, 0])


@dataclass(frozen=True, eq=False)
class Circles:
    """Transfers that start at the flybys. `pair` is for one of the mirrored two."""

    pair: Trajectory
    third: Trajectory


@dataclass(frozen=True, eq=False)
class _Draft:
    """A transfer solved under the widest barrier, and what is flown before it."""

    lead_in: Trajectory
    transfer: FixedTimeTransfer
    rough: Extremal


def circularise(run: TelescopeRun, settings: TsinghuaSettings, departures: Departures) -> Circles:
    """The shortest fuel-optimal transfers that keep the range limit."""
    first, second, third = departures.trajectories
    start = first.leaving_states[-1].copy()
    start[MASS] = max(
        start[MASS], second.leaving_states[-1, MASS]
    )  # the lighter one can always follow
    planner = _Planner(run, settings)
    pair = planner.anywhere(first.end_mjd, start)
    return Circles(pair, planner.opposite(third.end_mjd, third.leaving_states[-1], pair))


class _Planner:
    def __init__(self, run: TelescopeRun, settings: TsinghuaSettings) -> None:
        self._run, self._rules, self._settings = run, run.rules, settings
        self._mu = run.rules.earth_mu_km3_s2
        self._radius_km = settings.radius_share * used_range_km(run.rules)
        self._thrust_n = settings.nominal_throttle * run.rules.max_thrust_n

    def anywhere(self, mjd: float, state: Array) -> Trajectory:
        for draft in self._drafts(mjd, state):
            if flown := self._sharpen(draft):
                return flown
        raise self._failure()

    def opposite(self, mjd: float, state: Array, pair: Trajectory) -> Trajectory:
        """Half a turn from the pair or, where no transfer gets there, as near as any does."""
        unphased = []
        for draft in self._drafts(mjd, state):
            seconds = (draft.transfer.epochs_mjd[-1] - pair.end_mjd) * DAY_S
            facing = -propagate(pair.arriving_states[-1, :6], seconds, self._mu) * _IN_ECLIPTIC
            fixed = replace(draft.transfer, target=self._on_circle(facing), free_phase=False)
            phased = solve_transfer(fixed, WIDEST_BARRIER, draft.rough.costates)
            if phased and (flown := self._sharpen(_Draft(draft.lead_in, fixed, phased))):
                return flown
            lag_rad = angle_between(draft.rough.trajectory.arriving_states[-1], facing)
            unphased.append((lag_rad, draft))
        for _, draft in sorted(unphased, key=lambda each: each[0]):
            if flown := self._sharpen(draft):
                return flown
        raise self._failure()

    def _failure(self) -> InfeasibleError:
        return InfeasibleError(
            f"no transfer at {self._thrust_n:g} N reaches a circle of {self._radius_km:,.0f} km "
            f"within {named(self._rules, 'max_range_km', 'min_mass_kg')}; "
            f"try a smaller {named(self._settings, 'radius_share')}"
        )

    def _drafts(self, mjd: float, state: Array) -> Iterator[_Draft]:
        """Ever longer transfers to anywhere on the circle (Eq. 12)."""
        flight, random = Flight(self._rules, mjd, state), self._run.random(1)
        farthest_km = _CURABLE_OVERSHOOT * self._rules.max_range_km
        for revolutions, stretches in _TRIALS:
            self._lead_in(flight, revolutions)
            latest: list[Costates] = []
            for stretch in stretches:
                self._run.check_stop()
                transfer = self._free_transfer(flight, stretch)
                for guess in latest + random_guesses(transfer, random, _GUESSES):
                    rough = solve_transfer(transfer, WIDEST_BARRIER, guess)
                    if rough and _farthest_km(rough.trajectory) < farthest_km:
                        latest = [rough.costates]
                        yield _Draft(flight.trajectory(), transfer, rough)
                        break

    def _free_transfer(self, flight: Flight, stretch: float) -> FixedTimeTransfer:
        climbing_s = _CLIMBING_PERIODS * period_s(self._radius_km, self._mu)
        seconds = stretch * max(self._thrusting_s(flight.state), climbing_s)
        count = (
            math.ceil(_SEGMENTS_PER_TURN * seconds / self._period_s(flight.state)) + _EXTRA_SEGMENTS
        )
        epochs_mjd = np.linspace(flight.mjd, flight.mjd + seconds / DAY_S, count)
        target, throttle = self._on_circle(flight.state), self._settings.nominal_throttle
        return FixedTimeTransfer(
            self._rules, flight.state, epochs_mjd, target, free_phase=True, throttle=throttle
        )

    def _sharpen(self, draft: _Draft) -> Trajectory | None:
        """On segments of equal angle and with the barrier narrowed, if that keeps the limits."""
        first_mjd, last_mjd = draft.transfer.epochs_mjd[[0, -1]]
        epochs_mjd = AngleGrid(draft.rough.trajectory).epochs_mjd(first_mjd, last_mjd)
        transfer = replace(draft.transfer, epochs_mjd=epochs_mjd)
        if sharp := solve_transfer(transfer, self._settings.barrier, draft.rough.costates):
            whole = Flight.after(draft.lead_in).follow(sharp.trajectory).trajectory()
            return whole if within_limits(whole) else None
        return None

    def _lead_in(self, flight: Flight, revolutions: float) -> None:
        """Shooting fails over many revolutions, so a feedback law flies all but the last few."""
        while self._thrusting_s(flight.state) > revolutions * self._period_s(flight.state):
            if flight.state[MASS] < self._rules.min_mass_kg:
                raise self._failure()
            step_s = anomaly_step_s(flight.state, _LEAD_IN_STEP_RAD, self._mu, self._radius_km)
            middle = propagate(flight.state[:6], step_s / 2, self._mu)
            thrust_n = feedback_thrust_n(self._gap_km, middle, self._thrust_n)
            flight.thrust(thrust_n, flight.mjd + step_s / DAY_S)

    def _gap_km(self, states: Array) -> Array:
        """What the feedback law shrinks."""
        perigee_km, apogee_km = batch_apsides(states, self._mu)
        too_high_km = apogee_km - _LEAD_IN_APOGEE * self._radius_km
        return np.hypot(perigee_km - self._radius_km, _APOGEE_WEIGHT * too_high_km)

    def _on_circle(self, state: Array) -> Array:
        """On the final circle, in the plane and the direction of a state."""
        outward = unit(state)
        along = unit(cross(cross(state, state[3:]), outward))
        return np.append(self._radius_km * outward, math.sqrt(self._mu / self._radius_km) * along)

    def _period_s(self, state: Array) -> float:
        return period_s(semi_major_axis_km(state, self._mu), self._mu)

    def _thrusting_s(self, state: Array) -> float:
        """How long nominal thrust takes to give the two impulses that would reach the circle."""
        (perigee_km, apogee_km), radius_km = apsides_km(state, self._mu), self._radius_km

        def speed_km_s(at_km: float, other_km: float) -> float:
            return math.sqrt(2 * self._mu * other_km / (at_km * (at_km + other_km)))

        first_km_s = speed_km_s(apogee_km, radius_km) - speed_km_s(apogee_km, perigee_km)
        second_km_s = speed_km_s(radius_km, radius_km) - speed_km_s(radius_km, apogee_km)
        return (abs(first_km_s) + abs(second_km_s)) * (1 / KN_PER_N) * state[MASS] / self._thrust_n


def _farthest_km(trajectory: Trajectory) -> float:
    return float(np.linalg.norm(trajectory.arriving_states[:, :3], axis=1).max())
