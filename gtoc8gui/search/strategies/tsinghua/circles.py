"""From the flybys to circular orbits, the third spacecraft opposite the mirrored pair."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from gtoc8gui.astro.elements import apsides_km, period_s
from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.kepler import coast
from gtoc8gui.astro.vectors import angle_between, cross, unit
from gtoc8gui.model.errors import InfeasibleError
from gtoc8gui.model.rules import DAY_S, Rules
from gtoc8gui.model.trajectory import Trajectory
from gtoc8gui.search.indirect.transfer import (
    WIDEST_BARRIER,
    AngleGrid,
    Costates,
    Extremal,
    Transfer,
    random_guesses,
    solve_transfer,
    within_limits,
)
from gtoc8gui.search.run import Run
from gtoc8gui.search.strategies.tsinghua.flybys import Departures
from gtoc8gui.search.strategies.tsinghua.settings import TsinghuaSettings

_STRETCHES = (1.27, 1.35, 1.45, 1.55, 1.7, 1.85, 2.0, 2.2, 2.5, 3.0)
"""Transfer times to try, against the time that full nominal thrust needs for the impulses."""
_GUESSES = 6
_CURABLE_OVERSHOOT = 1.07
"""Narrowing the barrier pushes a transfer back inside the range limit from about this far."""


@dataclass(frozen=True, eq=False)
class Circles:
    """Transfers that start at the flybys. `pair` is for one of the mirrored two."""

    pair: Trajectory
    third: Trajectory


def circularise(run: Run, settings: TsinghuaSettings, departures: Departures) -> Circles:
    """The shortest fuel-optimal transfers that keep the range limit."""
    first, second, third = departures.trajectories
    start = first.leaving_states[-1].copy()
    start[6] = max(start[6], second.leaving_states[-1, 6])  # the lighter one can always follow
    for transfer, rough in _free_transfers(run, settings, first.end_mjd, start):
        if pair := _sharpened(transfer, rough, settings):
            return Circles(pair, _opposite(run, settings, third, pair))
    raise _no_circle(run.rules, settings)


def _no_circle(rules: Rules, settings: TsinghuaSettings) -> InfeasibleError:
    return InfeasibleError(
        f"no transfer at {settings.nominal_throttle:g} of max_thrust_n = {rules.max_thrust_n:g} "
        f"reaches a circle of {settings.radius_share * rules.max_range_km:,.0f} km within "
        f"max_range_km and min_mass_kg = {rules.min_mass_kg:,.0f}; try a smaller radius_share"
    )


def _opposite(
    run: Run, settings: TsinghuaSettings, third: Trajectory, pair: Trajectory
) -> Trajectory:
    """Half a turn from the pair or, where no transfer gets there, as near to that as any does."""
    mu = run.rules.earth_mu_km3_s2

    def target(mjd: float) -> Array:
        state = coast(pair.arriving_states[-1, :6], (mjd - pair.end_mjd) * DAY_S, mu)
        return _on_circle(run.rules, settings, -state * [1, 1, 0, 1, 1, 0])

    unphased = []
    for transfer, rough in _free_transfers(run, settings, third.end_mjd, third.leaving_states[-1]):
        arrival_mjd = transfer.epochs_mjd[-1]
        fixed = replace(transfer, target=target(arrival_mjd), free_phase=False)
        phased = solve_transfer(fixed, WIDEST_BARRIER, rough.costates)
        if phased and (flown := _sharpened(fixed, phased, settings)):
            return flown
        lag_rad = angle_between(rough.trajectory.arriving_states[-1], fixed.target)
        unphased.append((lag_rad, transfer, rough))
    for _, transfer, rough in sorted(unphased, key=lambda each: each[0]):
        if flown := _sharpened(transfer, rough, settings):
            return flown
    raise _no_circle(run.rules, settings)


def _on_circle(rules: Rules, settings: TsinghuaSettings, state: Array) -> Array:
    """On the final circle, in the plane and the direction of a state."""
    radius_km, outward = settings.radius_share * rules.max_range_km, unit(state)
    along = unit(cross(cross(state, state[3:]), outward))
    return np.append(radius_km * outward, math.sqrt(rules.earth_mu_km3_s2 / radius_km) * along)


def _least_days(rules: Rules, settings: TsinghuaSettings, state: Array) -> float:
    """Thrusting time for two impulses at the apsides, or the time to climb if that is longer."""
    mu, radius_km = rules.earth_mu_km3_s2, settings.radius_share * rules.max_range_km
    perigee_km, apogee_km = apsides_km(state, mu)

    def speed_km_s(at_km: float, other_km: float) -> float:
        return math.sqrt(2 * mu * other_km / (at_km * (at_km + other_km)))

    first_km_s = speed_km_s(apogee_km, radius_km) - speed_km_s(apogee_km, perigee_km)
    second_km_s = speed_km_s(radius_km, radius_km) - speed_km_s(radius_km, apogee_km)
    acceleration_km_s2 = 1e-3 * settings.nominal_throttle * rules.max_thrust_n / state[6]
    thrusting_s = (abs(first_km_s) + abs(second_km_s)) / acceleration_km_s2
    return max(thrusting_s, 0.4 * period_s(radius_km, mu)) / DAY_S


def _free_transfers(
    run: Run, settings: TsinghuaSettings, start_mjd: float, start: Array
) -> Iterator[tuple[Transfer, Extremal]]:
    """Ever longer transfers to anywhere on the circle (Eq. 12), under the widest barrier."""
    rules, least_days = run.rules, _least_days(run.rules, settings, start)
    target = _on_circle(rules, settings, start)
    latest: list[Costates] = []
    for place, stretch in enumerate(_STRETCHES):
        run.check_stop()
        days = stretch * least_days
        epochs_mjd = np.linspace(start_mjd, start_mjd + days, min(math.ceil(3 * days), 1500))
        transfer = Transfer(rules, start, epochs_mjd, target, (), True, settings.nominal_throttle)
        for guess in latest + random_guesses(transfer, run.random(1, place), _GUESSES):
            rough = solve_transfer(transfer, WIDEST_BARRIER, guess)
            if rough and _farthest_km(rough) < _CURABLE_OVERSHOOT * rules.max_range_km:
                latest = [rough.costates]
                yield transfer, rough
                break


def _farthest_km(extremal: Extremal) -> float:
    return float(np.linalg.norm(extremal.trajectory.arriving_states[:, :3], axis=1).max())


def _sharpened(
    transfer: Transfer, rough: Extremal, settings: TsinghuaSettings
) -> Trajectory | None:
    """The same transfer on segments of equal angle, with the barrier narrowed."""
    epochs_mjd = AngleGrid(rough.trajectory).epochs_mjd(*transfer.epochs_mjd[[0, -1]])
    regridded = replace(transfer, epochs_mjd=epochs_mjd)
    sharp = solve_transfer(regridded, settings.barrier, rough.costates)
    return sharp.trajectory if sharp and within_limits(sharp.trajectory) else None
