"""The ideal formation as three virtual planets, in the units of the convex optimiser."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.search.convex import units
from gtoc8gui.studies.telescope.search.convex.units import DAY
from gtoc8gui.studies.telescope.search.strategies.act_isas.settings import ActIsasSettings

_LENGTH_PER_DAY = 0.1
"""What a day between arrivals counts as. Chosen by trial on the official rules."""


@dataclass(frozen=True, eq=False)
class VirtualPlanet:
    """A point that runs round a circle. The optimiser's nodes are measured against it."""

    mu: float
    radius: float
    to_node: Array
    to_top: Array
    node_day: float = 0.0
    """When it passes `to_node`."""

    @property
    def rate_rad_day(self) -> float:
        return math.sqrt(self.mu / self.radius**3)

    @property
    def pole(self) -> Array:
        return np.cross(self.to_node, self.to_top)

    def angle_rad(self, nodes: Array) -> Array:
        return np.arctan2(nodes[..., :3] @ self.to_top, nodes[..., :3] @ self.to_node)

    def off_orbit(self, nodes: Array) -> Array:
        """Zero anywhere on the circle (Eq. 7). Speeds count as the distance they would cause."""
        position, velocity = nodes[..., :3], nodes[..., 3:6] / self.rate_rad_day
        distance = np.linalg.norm(position, axis=-1)
        radial = np.sum(position * velocity, axis=-1) / distance
        forward = np.cross(position, velocity) @ self.pole / distance
        misses = [distance - self.radius, forward - self.radius, radial]
        return np.stack([*misses, position @ self.pole, velocity @ self.pole], axis=-1)

    def off_planet(self, nodes: Array) -> Array:
        """Zero only at the planet itself (Eq. 8)."""
        lead = self.angle_rad(nodes) - self.rate_rad_day * (nodes[..., DAY] - self.node_day)
        return np.concatenate([self.off_orbit(nodes), self.along(lead)], axis=-1)

    def along(self, lead_rad: Array) -> Array:
        """The shorter arc of an angle, on a new last axis."""
        return self.radius * ((lead_rad[..., None] + math.pi) % math.tau - math.pi)

    def through(self, node: Array) -> Self:
        return replace(self, node_day=node[DAY] - float(self.angle_rad(node)) / self.rate_rad_day)


def virtual_planets(
    rules: Rules, settings: ActIsasSettings, moon_state: Array
) -> list[VirtualPlanet]:
    """Two mirrored circles through the Moon's node, and one in the ecliptic opposite them."""
    to_node = np.append(moon_state[:2], 0.0) / np.linalg.norm(moon_state[:2])
    ahead, up = np.array([-to_node[1], to_node[0], 0.0]), np.array([0.0, 0.0, 1.0])
    tilt = math.radians(settings.inclination_deg)
    circle = units.earth_mu(rules), settings.radius_share * rules.max_range_km / units.LENGTH_KM
    return [
        VirtualPlanet(*circle, to_node, math.cos(tilt) * ahead + math.sin(tilt) * up),
        VirtualPlanet(*circle, to_node, math.cos(tilt) * ahead - math.sin(tilt) * up),
        VirtualPlanet(*circle, -to_node, -ahead),
    ]


def off_formation(planets: list[VirtualPlanet], nodes: Array) -> Array:
    """Zero if three nodes, side by side, are on one day and in formation, at whatever phase."""
    parts = np.split(nodes, 3, axis=-1)
    misses = [planet.off_orbit(part) for planet, part in zip(planets, parts, strict=True)]
    for planet, part in zip(planets[1:], parts[1:], strict=True):
        lead = planet.angle_rad(part) - planets[0].angle_rad(parts[0])
        misses += [planet.along(lead), _LENGTH_PER_DAY * (part[..., DAY:] - parts[0][..., DAY:])]
    return np.concatenate(misses, axis=-1)
