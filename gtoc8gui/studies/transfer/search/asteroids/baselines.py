"""Baselines: ways by the planets into the belt, ranked by what a tour along each should cost."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from gtoc8gui.astro.elements import batch_apsides
from gtoc8gui.astro.jit import Array, Indices, kernel
from gtoc8gui.astro.kepler import propagate_into
from gtoc8gui.core.bodies import AU_KM, BodySystem
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.search.beam import kinds_of, select_beam
from gtoc8gui.search.run import Run
from gtoc8gui.studies.transfer.model.costs import SpeedCost, sharpest_turn_rad
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.search.asteroids.field import Course, TourField, states_of
from gtoc8gui.studies.transfer.search.flyby_layers import FlybyLayers
from gtoc8gui.studies.transfer.search.grid.arcs import v_infinities
from gtoc8gui.studies.transfer.search.grid.layers import Layer

_PULLS_RAD = np.radians([0, 30, 45, 60, 75])
"""The angles from the last planet's velocity at which to try to leave it."""
_DIRECT_KM_S = np.arange(1.0, 9.1, 0.5)
# Routes that agree within these are as good as the same.
_SAME_KM_S, _SAME_DAYS, _SAME_DIRECTION = 0.25, 8.0, 0.25
_SEQUENCE_SHARE = 0.4
"""Of the baselines, the most that one sequence of planets gets: the ranking is only a guess."""
_CELL_KM, _CELLS = 0.1 * AU_KM, 80
_SAMPLES = 16
# Passing n asteroids that come at a flux f costs about 0.55 n^2.5 / (integral of f^(1/3) dt)^1.5.
# A leg of time t finds one within 1 / sqrt(f t), and the factor fits the thesis's Table 6.4.
_BURN_FACTOR, _USUAL_PASS_KM_S = 0.55, 7.0


class _Arrivals(NamedTuple):
    """At the last planet of a sequence, or at the launch."""

    mjd: Array
    launch_mjd: Array
    cost_km_s: Array
    v_infinity: Array


def _flux_roots(field: TourField) -> Array:
    """The cube root of the flux in each km² and second, by distance from the pole and height."""
    from scipy.ndimage import gaussian_filter

    x, y, z = field.states[:, :3].T
    edges = np.arange(_CELLS + 1) * _CELL_KM
    counts = gaussian_filter(np.histogram2d(np.hypot(x, y), np.abs(z), [edges, edges])[0], 1.0)
    volumes_km3 = 2 * math.pi * np.diff(edges**2)[:, None] * _CELL_KM
    return np.cbrt(_USUAL_PASS_KM_S * counts / volumes_km3)


@kernel
def _exposures(states: Array, days: Array, mu: float, flux_roots: Array) -> Array:
    exposures, there = np.zeros(len(states)), np.empty(6)
    for row in range(len(states)):
        step_s = days[row] * DAY_S / _SAMPLES
        for sample in range(_SAMPLES):
            propagate_into(states[row], (sample + 0.5) * step_s, mu, there)
            out, up = math.hypot(there[0], there[1]) / _CELL_KM, abs(there[2]) / _CELL_KM
            if out < _CELLS and up < _CELLS:
                exposures[row] += flux_roots[int(out), int(up)] * step_s
    return exposures


def _unit(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


def _exits(planet: Array, v_infinity: Array, turn_rad: Array) -> Array:
    """By pull angle and row: the states that come nearest to that angle, in the planet's plane."""
    along, speeds = _unit(planet[:, 3:]), np.linalg.norm(v_infinity, axis=1, keepdims=True)
    outward = _unit(np.cross(along, np.cross(planet[:, :3], along)))
    outward *= np.copysign(1, np.sum(outward * v_infinity, 1, keepdims=True))
    wanted = np.multiply.outer(np.cos(_PULLS_RAD), along)
    wanted += np.multiply.outer(np.sin(_PULLS_RAD), outward)
    heading = v_infinity / speeds
    cosines = np.sum(wanted * heading, 2, keepdims=True).clip(-1, 1)
    turned = np.minimum(np.arccos(cosines), turn_rad[:, None])
    exits = np.cos(turned) * heading + np.sin(turned) * _unit(wanted - cosines * heading)
    return planet + np.concatenate([np.zeros_like(exits), speeds * exits], 2)


def _bins(values: Array, width: float) -> Indices:
    return np.floor(values / width).astype(np.int64)


class BaselineFinder:
    """`scenario` is the one for the grid. `planets` are the field's, in its order."""

    def __init__(
        self,
        scenario: TransferScenario,
        system: BodySystem,
        planets: Sequence[str],
        field: TourField,
        count: int,
    ) -> None:
        self._scenario, self._system, self._planets = scenario, system, planets
        self._field, self._count, self._flux_roots = field, count, _flux_roots(field)
        reached = np.flatnonzero(self._flux_roots.any(axis=1))
        self._inner_edge_km = reached[0] * _CELL_KM if len(reached) else 0.0

    def best(self, run: Run[Any], most: int) -> list[Course]:
        """The most promising first. This takes the run's present stage."""
        layers = FlybyLayers(self._scenario, self._system, run, lambda x: replace(x, returns=()))
        found: list[tuple[float, int, Course]] = []
        for bodies, layer in layers:
            ranked = self._ranked(bodies, layer, layers.launch_mjd, most)
            found += [
                (rank_km_s, place, course) for place, (rank_km_s, course) in enumerate(ranked)
            ]
        found.sort(key=lambda each: (each[1] > _SEQUENCE_SHARE * most, each[0]))
        return [course for *_, course in found[:most]]

    def _launches(self, mjd: Array) -> _Arrivals:
        limits, origin = self._field.limits, self._system[self._scenario.launch.origin]
        speeds = np.unique(_DIRECT_KM_S.clip(limits.least_launch_km_s, limits.most_launch_km_s))
        mjd, speeds = (x.ravel() for x in np.meshgrid(mjd, speeds[speeds > 0]))
        price = SpeedCost(limits.launch_escape_km_s, limits.launch_free_km_s)
        return _Arrivals(
            mjd, mjd, price.of(speeds), speeds[:, None] * _unit(origin.state(mjd)[:, 3:])
        )

    def _ranked(
        self, bodies: tuple[str, ...], layer: Layer | None, launch_mjd: Array, most: int
    ) -> Iterator[tuple[float, Course]]:
        field, last = self._field, self._system[bodies[-1]]
        if layer:
            labels = _distinct_labels(layer)
            arcs, chosen = layer.arcs_of(labels), layer.labels[labels]
            launches = layer.launch_mjd[chosen["launch"]]
            arrivals = _Arrivals(
                arcs["mjd"], launches, chosen["cost_km_s"], v_infinities(arcs, "in")
            )
            turn_rad = sharpest_turn_rad(last, arcs["in_km_s"])
        else:
            arrivals = self._launches(launch_mjd)
            turn_rad = np.full(len(arrivals.mjd), math.pi)
        codes = ~np.array([self._planets.index(name) for name in bodies])
        planet = states_of(field, np.full(len(turn_rad), codes[-1]), arrivals.mjd.copy())
        exits = _exits(planet, arrivals.v_infinity, turn_rad).reshape(-1, 6)
        near_km, far_km = batch_apsides(exits, field.mu)
        least_km, most_km = self._scenario.limits.distance_range_km
        kept = np.flatnonzero(
            (far_km > self._inner_edge_km) & (far_km <= most_km) & (near_km >= least_km)
        )
        exits, rows = exits[kept], kept % max(len(planet), 1)
        days = arrivals.launch_mjd[rows] + field.limits.most_days - arrivals.mjd[rows]
        exposures = _exposures(exits, days.clip(0), field.mu, self._flux_roots) + 1e-9
        ranks = arrivals.cost_km_s[rows] + _BURN_FACTOR * self._count**2.5 / exposures**1.5
        traits = _bins(arrivals.mjd[rows], _SAME_DAYS), *_bins(exits[:, 3:], _SAME_KM_S).T
        best = select_beam(-ranks, most, kinds_of(*traits))
        mjd, leaving = [arrivals.mjd[rows[best]]], [exits[best]]
        if layer:
            for code, (dates, v_infinity) in zip(
                codes[-2::-1], _departures(layer, labels[rows[best]]), strict=True
            ):
                states = states_of(field, np.full(len(best), code), dates)
                states[:, 3:] += v_infinity
                mjd, leaving = [dates, *mjd], [states, *leaving]
        figures = np.stack(mjd, 1), np.stack(leaving, 1), arrivals.cost_km_s[rows[best]].tolist()
        for rank_km_s, *each in zip(ranks[best].tolist(), *figures, strict=True):
            yield rank_km_s, Course(codes, *each)


def _distinct_labels(layer: Layer) -> Indices:
    """The cheapest of those that arrive alike."""
    arcs = layer.arcs
    traits = [_bins(arcs["mjd"], _SAME_DAYS), _bins(arcs["in_km_s"], _SAME_KM_S)]
    traits += [_bins(arcs[f"in_{axis}"], _SAME_DIRECTION) for axis in "xyz"]
    kinds = np.repeat(kinds_of(*traits), np.diff(layer.first_label))
    return select_beam(-layer.labels["cost_km_s"], len(kinds), kinds)


def _departures(layer: Layer, labels: Indices) -> Iterator[tuple[Array, Array]]:
    """The dates and v-infinities at which routes start each leg, from the last leg back."""
    v_infinity, parents = v_infinities(layer.arcs_of(labels), "out"), layer.labels["parent"][labels]
    if layer.before:
        yield layer.before.arcs_of(parents)["mjd"].copy(), v_infinity
        yield from _departures(layer.before, parents)
    else:
        yield layer.launch_mjd[layer.labels["launch"][labels]], v_infinity
