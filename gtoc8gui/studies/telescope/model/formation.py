"""Three coasting orbits: where they are at given dates, and the well-known choices."""

from dataclasses import dataclass

import numpy as np

from gtoc8gui.astro import flyby, kepler
from gtoc8gui.astro.elements import elements_from_state, state_from_elements
from gtoc8gui.astro.jit import Array
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import Orbit

_RADIUS_SHARE = 0.99
"""Of the range limit, for the presets' circles."""
_RESONANT_V_INFINITY = 0.8
"""Of the Moon's speed: about what a spiral arrives with under the official rules."""
Formation = tuple[Orbit, Orbit, Orbit]


@dataclass(frozen=True)
class FormationForecast:
    """What a search can expect of a formation, from flying to it and scheduling, unpointed."""

    score_km: float
    observations: int
    formed_day: float
    """From the launch."""
    reached: bool
    """If not, the spacecraft only come as near to their places as they can."""


def orbit_states(rules: Rules, orbit: Orbit, mjd: Array) -> Array:
    """Position and velocity at each date."""
    angles_deg = [orbit.inclination_deg, orbit.node_deg, orbit.perigee_deg, orbit.mean_anomaly_deg]
    elements = np.array([orbit.axis_km, orbit.eccentricity, *np.radians(angles_deg)])
    at_epoch = state_from_elements(elements, rules.earth_mu_km3_s2)
    return kepler.propagate_samples(
        at_epoch, (mjd - rules.epoch_mjd) * DAY_S, rules.earth_mu_km3_s2
    )


def orbit_through(rules: Rules, state: Array, mjd: float) -> Orbit:
    """The closed orbit that has this position and velocity at this date."""
    at_epoch = kepler.propagate(state, (rules.epoch_mjd - mjd) * DAY_S, rules.earth_mu_km3_s2)
    elements = elements_from_state(at_epoch, rules.earth_mu_km3_s2)
    values = [*elements[:2].tolist(), *np.degrees(elements[2:]).tolist()]
    return Orbit(**dict(zip(Orbit.model_fields, values, strict=True)))


def _circle(
    rules: Rules, inclination_deg: float, from_moon_node_deg: float, at_deg: float
) -> Orbit:
    return Orbit(
        axis_km=_RADIUS_SHARE * rules.max_range_km,
        inclination_deg=inclination_deg,
        node_deg=(rules.moon_node_deg + from_moon_node_deg) % 360,
        mean_anomaly_deg=at_deg,
    )


def polar_ring(rules: Rules) -> Formation:
    """120 degrees apart on one polar circle through the Moon's nodes."""
    return _circle(rules, 90, 0, 0), _circle(rules, 90, 0, 120), _circle(rules, 90, 0, 240)


def zero_sixty_sixty(rules: Rules) -> Formation:
    """Two mirrored circles at 60 degrees and one in the ecliptic, opposite them."""
    return _circle(rules, 60, 0, 0), _circle(rules, 60, 180, 180), _circle(rules, 0, 0, 180)


def _resonant(rules: Rules, node: world.Node, moon_periods: int, crank_deg: float) -> Orbit:
    # A mission shorter than a month would have no node passage of its own.
    mjd = float(world.node_passages_mjd(rules.model_copy(update={"duration_days": 3653}), node)[0])
    moon = world.moon_states(rules, mjd)
    axis_km = rules.moon_axis_km * moon_periods ** (2 / 3)
    v_infinity_km_s = _RESONANT_V_INFINITY * float(np.linalg.norm(moon[3:]))
    pull = flyby.pull_for_axis_rad(moon, v_infinity_km_s, axis_km, rules.earth_mu_km3_s2)
    state = flyby.outgoing_state(moon, v_infinity_km_s, pull, np.radians(crank_deg))
    return orbit_through(rules, state, mjd)


def moon_resonant(rules: Rules) -> Formation:
    """Two orbits of twice the Moon's period from one node, and one of its period from the other."""
    return (
        _resonant(rules, "ascending", 2, 60),
        _resonant(rules, "ascending", 2, 300),
        _resonant(rules, "descending", 1, 90),
    )


PRESETS = {"Polar ring": polar_ring, "0/60/60": zero_sixty_sixty, "Moon-resonant": moon_resonant}
