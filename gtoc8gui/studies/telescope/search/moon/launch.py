"""Moon targeting (ACT-ISAS, section III): the throttle at which a spiral meets the Moon.

When a spiral starts decides its orientation but not its shape, and the parking orbit turns once in
an hour and a half. A change of throttle by parts in ten thousand therefore lines it up.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from gtoc8gui.astro import elements, kepler, steering
from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.states import MASS
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import LaunchChoice
from gtoc8gui.studies.telescope.model.trajectory import Flight, Trajectory
from gtoc8gui.studies.telescope.search import margins
from gtoc8gui.studies.telescope.search.limits import named
from gtoc8gui.studies.telescope.search.moon.impulse import best_climb, spiral_thrust_n
from gtoc8gui.studies.telescope.verify.size import MAX_LINES, MAX_REVOLUTIONS

_LAWS = {
    "tangential": steering.TANGENTIAL,
    "fixed-perigee": steering.FIXED_PERIGEE,
    "inversion": steering.INVERSION,
    "apogee-rise": steering.APOGEE_RISE,
}

# Chosen by trial on the official rules.
_OVERSHOOT = 1.003
"""The spiral is planned a little past the Moon, so that phasing at less thrust still reaches it."""
_CUT_OFF = 0.99
"""Thrust ends at this share of the Moon's distance."""
_FIRST_CUT, _WIDENING, _MOST_WIDENINGS = 1e-5, 1.2, 60
"""The throttle is cut by ever more, until the parking orbit has lined up once."""
_OTHER_THROTTLES = (1.0, 0.97, 0.9, 0.8, 0.6)
"""Shares of the chosen throttle to start from, each tried if the last could not be lined up."""
_PHASING_ORBITS = 2
"""Parking orbits by which phasing may move a launch."""
_SPARE_V_INFINITY = 1.01
"""On the least allowed, since phasing lowers it a little."""

SpiralFunction = Callable[[Array, steering.SpiralSetup, int, float], tuple[Array, Array, Array]]
"""Takes and returns what `steering.spiral` does; a strategy may bring a law of its own."""


@dataclass(frozen=True, eq=False)
class Launch:
    """A trajectory from the impulse to the Moon. It ends just before the flyby."""

    trajectory: Trajectory
    throttle: float

    @property
    def launch_mjd(self) -> float:
        return self.trajectory.start_mjd

    @property
    def arrival_mjd(self) -> float:
        return self.trajectory.end_mjd

    @property
    def days(self) -> float:
        return self.arrival_mjd - self.launch_mjd

    @property
    def revolutions(self) -> int:
        """Those under thrust."""
        states = self.trajectory.leaving_states
        rising = np.sum(states[:, :3] * states[:, 3:6], axis=1) > 0
        return int(np.count_nonzero(rising[1:] & ~rising[:-1]))

    @property
    def arrival_state(self) -> Array:
        return self.trajectory.arriving_states[-1]

    @property
    def moon_state(self) -> Array:
        return world.moon_states(self.trajectory.rules, self.arrival_mjd)

    @property
    def v_infinity_km_s(self) -> Array:
        return self.arrival_state[3:6] - self.moon_state[3:]


class _UnphasedError(InfeasibleError):
    """Another throttle may do."""


class Spiral:
    """One law's spiral in the ecliptic to a given distance, ready to be aimed at a date."""

    def __init__(
        self,
        rules: Rules,
        choice: LaunchChoice,
        range_km: float,
        step_deg: float = 5.0,
        follow: SpiralFunction = steering.spiral,
    ) -> None:
        self._follow = follow
        self._rules, self._choice, self._range_km = rules, choice, range_km
        self._step_rad = math.radians(step_deg)
        self._impulse_km_s = best_climb(rules).impulse_km_s
        self._start = self._start_flight(rules.epoch_mjd).state
        self._steps = self._count_steps()
        self._wait_step, self._wait_revolutions = 0, 0
        self.days = self._arrive(choice.throttle)[0]
        """Time of flight before phasing, which changes it by hours."""

    def _start_flight(self, mjd: float) -> Flight:
        flight = Flight(self._rules, mjd)
        velocity = flight.state[3:6]
        return flight.impulse(self._impulse_km_s * velocity / np.linalg.norm(velocity))

    def _fly(self, throttle: float, steps: int, stop_km: float) -> tuple[Array, Array, Array]:
        rules, choice = self._rules, self._choice
        setup = steering.SpiralSetup(
            law=_LAWS[choice.law],
            thrust_n=throttle * spiral_thrust_n(rules, self._start[MASS]) * margins.SPIRAL_THRUST,
            step_rad=self._step_rad,
            mu=rules.earth_mu_km3_s2,
            exhaust_km_s=rules.exhaust_km_s,
            inversion_rad=math.radians(choice.inversion_deg),
        )
        return self._follow(self._start, setup, steps, stop_km)

    def _count_steps(self) -> int:
        """The steps under thrust. They stay the same while phasing, so the miss is smooth."""
        rules = self._rules
        if self._start[MASS] <= rules.min_mass_kg:
            raise InfeasibleError(
                f"the launch impulse leaves {self._start[MASS]:,.0f} kg, so "
                f"{named(rules, 'min_mass_kg')} leaves no propellant for the spiral to the Moon"
            )
        per_turn = round(math.tau / self._step_rad)
        beyond_km = _OVERSHOOT * self._range_km
        seconds, states, _ = self._fly(self._choice.throttle, MAX_REVOLUTIONS * per_turn, beyond_km)
        reached = bool(np.linalg.norm(states[-1, :3]) > beyond_km)
        if reached and (extra := self._choice.extra_revolutions):
            steps = len(states) - 1 + extra * per_turn
            seconds, states, _ = self._fly(self._choice.throttle, steps, rules.max_range_km)
        self._check(seconds[-1] / DAY_S, states, reached)
        ranges = np.linalg.norm(states[:, :3], axis=1)
        rising = (ranges[:-1] < _CUT_OFF * self._range_km) & (
            ranges[1:] >= _CUT_OFF * self._range_km
        )
        return int(np.flatnonzero(rising)[-1])

    def _check(self, days: float, states: Array, reached: bool) -> None:
        rules = self._rules
        needs = "the spiral to the Moon needs" + ("" if reached else " more than")
        if states[-1, MASS] < rules.min_mass_kg:
            start_kg = self._start[MASS]
            raise InfeasibleError(
                f"{needs} {start_kg - states[-1, MASS]:,.0f} kg of propellant, but "
                f"{named(rules, 'min_mass_kg')} leaves {start_kg - rules.min_mass_kg:,.0f} kg "
                "after the launch impulse"
            )
        engines = named(rules, "max_impulse_km_s", "max_thrust_n")
        if days >= rules.duration_days:
            raise InfeasibleError(
                f"with {engines} {needs} {days:,.0f} days, which leaves no time to observe "
                f"within {named(rules, 'duration_days')}"
            )
        if not reached:
            raise InfeasibleError(
                f"with {engines} the spiral to the Moon has more revolutions than the "
                f"{MAX_LINES:,} lines of a trajectory file can list; raise either"
            )
        if (lowest_km := np.linalg.norm(states[:, :3], axis=1).min()) < rules.min_range_km:
            raise InfeasibleError(
                f"this spiral dips to {lowest_km:,.0f} km, under {named(rules, 'min_range_km')}; "
                f"change the launch's {named(self._choice, 'law', 'inversion_deg')}"
            )

    def _unphased(self) -> _UnphasedError:
        return _UnphasedError(
            "no throttle lines this spiral up with the Moon; change the launch's "
            + named(self._choice, "law", "throttle", "extra_revolutions")
        )

    def v_infinity_km_s(self, moon: Array) -> float:
        """Its size before phasing, at a state of the Moon."""
        mu = self._rules.earth_mu_km3_s2
        last = self._fly(self._choice.throttle, self._steps, math.inf)[1][-1]
        across = np.linalg.norm(np.cross(last[:3], last[3:6])) / self._range_km
        speed_squared = mu * (2 / self._range_km - 1 / elements.semi_major_axis_km(last, mu))
        rising = math.sqrt(max(speed_squared - across**2, 0.0))
        x, y = moon[:2] / self._range_km
        velocity = np.array([rising * x - across * y, rising * y + across * x, 0.0])
        return float(np.linalg.norm(velocity - moon[3:]))

    def wait(self, days: float) -> None:
        """Coast for at least so long, in whole revolutions, which leave the spiral's shape alone.

        The period grows along the spiral, so somewhere it fits the wait closely.
        """
        mu = self._rules.earth_mu_km3_s2
        states = self._fly(self._choice.throttle, self._steps, math.inf)[1][:-1]
        axes_km = np.mean(elements.batch_apsides(states, mu), axis=0)
        periods_days = math.tau * np.sqrt(axes_km**3 / mu) / DAY_S
        revolutions = np.ceil(max(days, 0.0) / periods_days)
        self._wait_step = int(np.argmin(revolutions * periods_days))
        self._wait_revolutions = int(revolutions[self._wait_step])

    def _wait_s(self, states: Array) -> float:
        mu = self._rules.earth_mu_km3_s2
        axis_km = elements.semi_major_axis_km(states[self._wait_step], mu)
        return self._wait_revolutions * elements.period_s(axis_km, mu)

    def _arrive(self, throttle: float) -> tuple[float, float]:
        """Time of flight in days, and the longitude at arrival, of a launch from longitude 0."""
        mu = self._rules.earth_mu_km3_s2
        seconds, states, _ = self._fly(throttle, self._steps, math.inf)
        last = states[-1]
        perigee_km, apogee_km = elements.apsides_km(last, mu)
        if not self._range_km < apogee_km < math.inf:
            raise self._unphased()
        anomaly = math.acos(
            (apogee_km + perigee_km - 2 * self._range_km) / (apogee_km - perigee_km)
        )
        to_go_rad = anomaly - elements.eccentric_anomaly_rad(last, mu)
        coast_s = kepler.anomaly_step_s(last, to_go_rad, mu, math.inf)
        x, y = kepler.propagate(last, coast_s, mu)[:2]
        return (seconds[-1] + coast_s + self._wait_s(states)) / DAY_S, math.atan2(y, x)

    def aim(self, arrival_mjd: float) -> Launch:
        """Meet the Moon at a node; elsewhere, pass directly above or below it."""
        rules = self._rules
        moon_x, moon_y = world.moon_states(rules, arrival_mjd)[:2]
        rate = world.parking_rate_rad_day(rules)
        first_longitude = self._arrive(self._choice.throttle)[1]

        def miss_rad(throttle: float) -> float:
            days, longitude = self._arrive(throttle)
            launch_longitude = rate * (arrival_mjd - rules.epoch_mjd - days)
            unwrapped = first_longitude + math.remainder(longitude - first_longitude, math.tau)
            return launch_longitude + unwrapped - math.atan2(moon_y, moon_x)

        high = self._choice.throttle
        turns = math.floor(miss_rad(high) / math.tau)
        for widening in range(_MOST_WIDENINGS):
            low = high * (1 - _FIRST_CUT * _WIDENING**widening)
            if (other := math.floor(miss_rad(low) / math.tau)) != turns:
                goal_rad = math.tau * (turns + (other > turns))
                throttle = brentq(lambda x, goal: miss_rad(x) - goal, low, high, (goal_rad,), 1e-15)
                return self._launch(throttle, arrival_mjd)
        raise self._unphased()

    def _launch(self, throttle: float, arrival_mjd: float) -> Launch:
        launch_mjd = arrival_mjd - self._arrive(throttle)[0]
        seconds, states, thrusts = self._fly(throttle, self._steps, math.inf)
        flight = self._start_flight(launch_mjd)
        cos, sin = flight.state[:2] / self._rules.parking_radius_km
        turn = np.array([[cos, sin, 0.0], [-sin, cos, 0.0], [0.0, 0.0, 1.0]])
        thrusts, ends_mjd = thrusts @ turn, launch_mjd + seconds[1:] / DAY_S
        step, wait_days = self._wait_step, self._wait_s(states) / DAY_S
        flight.thrust(thrusts[:step], ends_mjd[:step]).coast(flight.mjd + wait_days)
        flight.thrust(thrusts[step:], ends_mjd[step:] + wait_days).coast(arrival_mjd)
        return Launch(flight.trajectory(), throttle)


def _fast_enough(
    rules: Rules, choice: LaunchChoice, moon: Array, step_deg: float, follow: SpiralFunction
) -> Spiral:
    """The chosen spiral, with as many more revolutions as the least v-infinity needs."""
    range_km = float(np.linalg.norm(moon[:2]))
    spiral, fastest_km_s = Spiral(rules, choice, range_km, step_deg, follow), 0.0
    while (speed_km_s := spiral.v_infinity_km_s(moon)) > fastest_km_s:
        if speed_km_s >= _SPARE_V_INFINITY * rules.min_v_infinity_km_s:
            return spiral
        fastest_km_s = speed_km_s
        choice = choice.model_copy(update={"extra_revolutions": choice.extra_revolutions + 1})
        with suppress(InfeasibleError):
            spiral = Spiral(rules, choice, range_km, step_deg, follow)
    raise InfeasibleError(
        f"the spiral meets the Moon at no more than {fastest_km_s:.2f} km/s, which is under "
        f"{named(rules, 'min_v_infinity_km_s')}; a longer one would break "
        + named(rules, "max_range_km", "duration_days", "min_mass_kg").replace(" and ", " or ")
    )


def _first_launch(rules: Rules, spiral: Spiral, passages_mjd: Array) -> Launch | None:
    """One that would start after the window starts in it instead, and coasts on the way."""
    phasing_days = _PHASING_ORBITS * math.tau / world.parking_rate_rad_day(rules)
    for arrival_mjd in passages_mjd[passages_mjd > rules.epoch_mjd + spiral.days][:3]:
        late_days = arrival_mjd - spiral.days - rules.epoch_mjd - rules.launch_window_days
        spiral.wait(late_days + phasing_days)
        launch = spiral.aim(arrival_mjd)
        in_window = 0 <= launch.launch_mjd - rules.epoch_mjd <= rules.launch_window_days
        if in_window and arrival_mjd - launch.launch_mjd < rules.duration_days:
            return launch
    return None


def spiral_days(rules: Rules, choice: LaunchChoice, from_node_rad: float, step_deg: float) -> float:
    """What `aim_at_moon` would take, to within hours and at a fraction of the cost; or infinity."""
    for passage_mjd in world.moon_passages_mjd(rules, from_node_rad)[:1]:
        moon = world.moon_states(rules, passage_mjd)
        with suppress(InfeasibleError):
            return _fast_enough(rules, choice, moon, step_deg, steering.spiral).days
    return math.inf


def aim_at_moon(
    rules: Rules,
    choice: LaunchChoice,
    from_node_rad: float | None = None,
    step_deg: float = 5.0,
    follow: SpiralFunction = steering.spiral,
) -> Launch:
    """The launch that starts first within the window and meets the Moon at the chosen node.

    `from_node_rad` chooses any other place on the Moon's orbit instead; see `Spiral.aim`.
    """
    if from_node_rad is None:
        from_node_rad = 0.0 if choice.node == "ascending" else math.pi
    passages_mjd = world.moon_passages_mjd(rules, from_node_rad)
    unphased = None
    for share in _OTHER_THROTTLES if len(passages_mjd) else ():
        moon = world.moon_states(rules, passages_mjd[0])
        slower = choice.model_copy(update={"throttle": share * choice.throttle})
        try:
            spiral = _fast_enough(rules, slower, moon, step_deg, follow)
            if launch := _first_launch(rules, spiral, passages_mjd):
                return launch
            break
        except _UnphasedError as error:
            unphased = unphased or error
    raise unphased or InfeasibleError(
        f"no launch within {named(rules, 'launch_window_days')} meets the Moon there within "
        f"{named(rules, 'duration_days')}"
    )
