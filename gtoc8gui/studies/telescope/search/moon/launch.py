"""Moon targeting (ACT-ISAS, section III): the throttle at which a spiral meets the Moon.

When a spiral starts decides its orientation but not its shape, and the parking orbit turns once in
an hour and a half. A change of throttle by parts in ten thousand therefore lines it up.
"""

import math
from collections.abc import Callable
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

_LAWS = {
    "tangential": steering.TANGENTIAL,
    "fixed-perigee": steering.FIXED_PERIGEE,
    "inversion": steering.INVERSION,
    "apogee-rise": steering.APOGEE_RISE,
}
_MAX_REVOLUTIONS = 600

# Chosen by trial on the official rules.
_HIGHEST_FIRST_APOGEE = 0.75
"""As a share of the Moon's perigee."""
_OVERSHOOT = 1.003
"""The spiral is planned a little past the Moon, so that phasing at less thrust still reaches it."""
_CUT_OFF = 0.99
"""Thrust ends at this share of the Moon's distance."""
_FIRST_CUT, _WIDENING, _MOST_WIDENINGS = 1e-5, 1.2, 60
"""The throttle is cut by ever more, until the parking orbit has lined up once."""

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
    def arrival_state(self) -> Array:
        return self.trajectory.arriving_states[-1]

    @property
    def moon_state(self) -> Array:
        return world.moon_states(self.trajectory.rules, self.arrival_mjd)

    @property
    def v_infinity_km_s(self) -> Array:
        return self.arrival_state[3:6] - self.moon_state[3:]


def launch_impulse_km_s(rules: Rules) -> float:
    """All there is, unless that would leave no spiral to phase with."""
    mu, parking_km = rules.earth_mu_km3_s2, rules.parking_radius_km
    apogee_km = _HIGHEST_FIRST_APOGEE * rules.moon_axis_km * (1 - rules.moon_eccentricity)
    speed_km_s = math.sqrt(2 * mu * apogee_km / (parking_km * (parking_km + apogee_km)))
    return max(0.0, min(rules.max_impulse_km_s, speed_km_s - math.sqrt(mu / parking_km)))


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
        self._impulse_km_s = launch_impulse_km_s(rules)
        self._start = self._start_flight(rules.epoch_mjd).state
        self._steps = self._count_steps()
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
            thrust_n=throttle * rules.max_thrust_n * margins.SPIRAL_THRUST,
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
                f"the launch impulse leaves {self._start[MASS]:,.0f} kg, so min_mass_kg = "
                f"{rules.min_mass_kg:,.0f} leaves no propellant for the spiral to the Moon"
            )
        per_turn = round(math.tau / self._step_rad)
        beyond_km = _OVERSHOOT * self._range_km
        seconds, states, _ = self._fly(
            self._choice.throttle, _MAX_REVOLUTIONS * per_turn, beyond_km
        )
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
                f"{needs} {start_kg - states[-1, MASS]:,.0f} kg of propellant, but min_mass_kg "
                f"leaves {start_kg - rules.min_mass_kg:,.0f} kg after the launch impulse"
            )
        if days + rules.min_spacing_days > rules.duration_days:
            raise InfeasibleError(
                f"{needs} {days:,.0f} days at max_thrust_n = {rules.max_thrust_n:g}, which leaves "
                f"no time to observe within duration_days = {rules.duration_days:g}"
            )
        if not reached:
            raise InfeasibleError(
                f"with max_impulse_km_s = {rules.max_impulse_km_s:g} the spiral does not reach "
                f"the Moon in {_MAX_REVOLUTIONS} revolutions"
            )
        if (lowest_km := np.linalg.norm(states[:, :3], axis=1).min()) < rules.min_range_km:
            raise InfeasibleError(
                f"this spiral dips to {lowest_km:,.0f} km, under min_range_km; "
                "choose a smaller inversion angle or another law"
            )

    def _arrive(self, throttle: float) -> tuple[float, float]:
        """Time of flight in days, and the longitude at arrival, of a launch from longitude 0."""
        mu = self._rules.earth_mu_km3_s2
        seconds, states, _ = self._fly(throttle, self._steps, math.inf)
        last = states[-1]
        perigee_km, apogee_km = elements.apsides_km(last, mu)
        if not self._range_km < apogee_km < math.inf:
            raise InfeasibleError(
                "no throttle lines this spiral up with the Moon; change the launch"
            )
        anomaly = math.acos(
            (apogee_km + perigee_km - 2 * self._range_km) / (apogee_km - perigee_km)
        )
        to_go_rad = anomaly - elements.eccentric_anomaly_rad(last, mu)
        coast_s = kepler.anomaly_step_s(last, to_go_rad, mu, math.inf)
        x, y = kepler.propagate(last, coast_s, mu)[:2]
        return (seconds[-1] + coast_s) / DAY_S, math.atan2(y, x)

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
        raise InfeasibleError("no throttle lines this spiral up with the Moon; change the launch")

    def _launch(self, throttle: float, arrival_mjd: float) -> Launch:
        launch_mjd = arrival_mjd - self._arrive(throttle)[0]
        seconds, _, thrusts = self._fly(throttle, self._steps, math.inf)
        flight = self._start_flight(launch_mjd)
        cos, sin = flight.state[:2] / self._rules.parking_radius_km
        turn = np.array([[cos, sin, 0.0], [-sin, cos, 0.0], [0.0, 0.0, 1.0]])
        flight.thrust(thrusts @ turn, launch_mjd + seconds[1:] / DAY_S).coast(arrival_mjd)
        return Launch(flight.trajectory(), throttle)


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
    if len(passages_mjd):
        range_km = float(np.linalg.norm(world.moon_states(rules, passages_mjd[0])[:2]))
        spiral = Spiral(rules, choice, range_km, step_deg, follow)
        for arrival_mjd in passages_mjd[passages_mjd > rules.epoch_mjd + spiral.days][:2]:
            launch = spiral.aim(arrival_mjd)
            if 0 <= launch.launch_mjd - rules.epoch_mjd <= rules.launch_window_days:
                return launch
    raise InfeasibleError(
        f"no launch within launch_window_days = {rules.launch_window_days:g} meets the Moon there "
        f"within duration_days = {rules.duration_days:g}; try the other node or another throttle"
    )
