"""The resonant orbits open to each spacecraft in Phase 2, and the patching conditions on them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gtoc8gui.astro import flyby
from gtoc8gui.astro.jit import Array, Indices, Mask
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.search.tisserand import Resonance, orbits_after_flyby, resonances
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.trajectory import Flight
from gtoc8gui.studies.telescope.search import margins
from gtoc8gui.studies.telescope.search.limits import named
from gtoc8gui.studies.telescope.search.moon.launch import Launch
from gtoc8gui.studies.telescope.search.strategies.act_isas.k_targeting import (
    CRANKS,
    crank_curves_km,
)
from gtoc8gui.studies.telescope.search.strategies.act_isas.settings import ActIsasSettings


@dataclass(frozen=True)
class ResonantLeg:
    resonance: Resonance
    crank_rad: float


def fly_leg(flight: Flight, speed_km_s: float, leg: ResonantLeg) -> None:
    """Swing past the Moon and coast to the next encounter.

    The speed is set for the resonant period from where the flight really is, so it returns to that
    very point, and errors do not grow along a chain of flybys.
    """
    rules, system = flight.rules, world.earth_moon(flight.rules)
    mu, axis_km = rules.earth_mu_km3_s2, leg.resonance.axis_km(system)
    moon = world.moon_states(rules, flight.mjd)
    pull = flyby.pull_for_axis_rad(moon, speed_km_s, axis_km, mu)
    velocity = flyby.outgoing_state(moon, speed_km_s, pull, leg.crank_rad)[3:]
    resonant_km_s = math.sqrt(mu * (2 / np.linalg.norm(flight.state[:3]) - 1 / axis_km))
    flight.flyby(velocity * resonant_km_s / np.linalg.norm(velocity))
    flight.coast(flight.mjd + leg.resonance.days(system))


class LegChoices:
    """One spacecraft's choices. A leg ends with the v-infinity with which it starts."""

    def __init__(self, rules: Rules, launch: Launch, choices: Sequence[Resonance]) -> None:
        self._rules, self._system = rules, world.earth_moon(rules)
        self.moon, self.arriving_km_s = launch.moon_state, launch.v_infinity_km_s
        self.speed_km_s = float(np.linalg.norm(self.arriving_km_s))
        self.pulls_rad = np.array(
            [item.pull_rad(self._system, self.moon, self.speed_km_s) for item in choices]
        )
        # `flyby.frame` times the speed, but with the rounding on which each seed's tour depends.
        corners = ((0.0, 0.0), (math.pi / 2, 0.0), (math.pi / 2, math.pi / 2))
        states = [flyby.outgoing_state(self.moon, self.speed_km_s, *pair) for pair in corners]
        self._frame = (np.array(states) - self.moon)[:, 3:]
        turn_rad = world.max_turn_rad(rules, self.speed_km_s) - margins.RESONANT_TURN_RAD
        self._least_product = self.speed_km_s**2 * math.cos(turn_rad)
        grid = np.arange(len(choices))[:, None], np.linspace(0, math.tau, CRANKS + 1)
        self.grid_km_s = self.v_infinity_km_s(*grid)
        self.grid_in_range = self.in_range(*grid)

    def v_infinity_km_s(self, resonance: Indices, crank_rad: Array) -> Array:
        return flyby.directions_in_frame(self.pulls_rad[resonance], crank_rad) @ self._frame

    def in_range(self, resonance: Indices, crank_rad: Array) -> Mask:
        rules, pulls = self._rules, self.pulls_rad[resonance]
        orbits = orbits_after_flyby(self._system, self.moon, self.speed_km_s, pulls, crank_rad)
        high_enough = orbits.periapsis_km > margins.RESONANT_RANGE * rules.min_range_km
        return high_enough & (margins.RESONANT_RANGE * orbits.apoapsis_km < rules.max_range_km)

    def patches(self, products: Array) -> Mask:
        """Whether one flyby joins v-infinities with these dot products; NaN means no flyby."""
        return ~(products < self._least_product)

    def curves_km(self) -> Array:
        constants = world.moon_period_days(self._rules), self._rules.earth_mu_km3_s2
        pulls = np.nan_to_num(self.pulls_rad)
        return np.array([crank_curves_km(self.moon, self.speed_km_s, p, *constants) for p in pulls])


def usable_resonances(
    rules: Rules, settings: ActIsasSettings, launches: Sequence[Launch]
) -> list[Resonance]:
    months, turns = settings.max_resonance_months, settings.max_resonance_revolutions
    choices = [
        item
        for item in resonances(max(months, turns))
        if item.body_revolutions <= months and item.spacecraft_revolutions <= turns
    ]
    in_range = [LegChoices(rules, launch, choices).grid_in_range for launch in launches]
    usable = np.any(in_range, axis=(0, 2))
    if not usable.any():
        raise InfeasibleError(
            "no orbit resonant with the Moon stays between "
            + named(rules, "min_range_km", "max_range_km")
        )
    return [item for item, kept in zip(choices, usable, strict=True) if kept]
