"""The IDEAS paper's strategy: a mixed-integer genetic algorithm on the gene of its Figure 6.

The paper gives the selection, the crossover and the count of designs. The rest is our choice.
"""

import math
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.elements import mean_anomaly_rad, orientation
from gtoc8gui.astro.jit import Array, Mask
from gtoc8gui.astro.sky import directions_from_angles
from gtoc8gui.core.result import Chart, Series
from gtoc8gui.studies.mapping.model.geometry import PassGeometry
from gtoc8gui.studies.mapping.model.mission import MoonPass
from gtoc8gui.studies.mapping.search.findings import Findings
from gtoc8gui.studies.mapping.search.scoring import FacetSample, broken_limit, keeps_clear

_VISITS, _PER_VISIT = 5, 5
_TOLERANCE_KM = 5.0
"""The encounter is this far within the camera's range, or a twentieth of a short range."""
_POPULATION, _ELITE, _CROSSOVER_SHARE = 100, 5, 0.8
_MUTATED_SHARE, _MUTATION_SIZE = 0.25, 0.2
_POINTS = 2048
_TASKS = 8

# Each gene lies from 0 to 1. After the count of visits come these.
_COUNTS = slice(1, 1 + _VISITS)
_ANOMALIES = slice(_COUNTS.stop, _COUNTS.stop + _VISITS)
_RIGHT_ASCENSIONS = slice(_ANOMALIES.stop, _ANOMALIES.stop + _VISITS * _PER_VISIT)
_DECLINATIONS = slice(_RIGHT_ASCENSIONS.stop, _RIGHT_ASCENSIONS.stop + _VISITS * _PER_VISIT)


class _Fitness(NamedTuple):
    """The least is the best."""

    violation: float
    """A whole one for each fault, and the coverage that is missing as a share of the surface."""
    size: int
    missed_percent: float


def encounter_pass(
    geometry: PassGeometry, true_anomaly_deg: float, ra_deg: float, dec_deg: float, long_way: bool
) -> MoonPass:
    """Equation 6: the spacecraft is in that direction from the moon, just within range."""
    optics, system = geometry.case.optics, geometry.system
    e, _, _, now_rad = orientation(system.moon_state, geometry.mu)
    turn_rad = mean_anomaly_rad(e, math.radians(true_anomaly_deg)) - mean_anomaly_rad(e, now_rad)
    time_s = geometry.near_arrival(turn_rad / system.spin_rad_s)
    height_km = optics.range_km - min(_TOLERANCE_KM, optics.range_km / 20)
    offset_km = (optics.moon_radius_km + height_km) * directions_from_angles(ra_deg, dec_deg)
    moon_km = geometry.moon_states(np.array([time_s]))[0, :3]
    return geometry.through(time_s, moon_km + offset_km, long_way)


def _encounters(gene: Array) -> list[tuple[float, float, float]]:
    visits = min(int(gene[0] * _VISITS) + 1, _VISITS)
    counts = np.minimum((gene[_COUNTS][:visits] * _PER_VISIT).astype(int) + 1, _PER_VISIT)
    anomalies = np.repeat(360 * gene[_ANOMALIES][:visits], counts).tolist()
    angles = (360 * gene[_RIGHT_ASCENSIONS]).tolist(), (180 * gene[_DECLINATIONS] - 90).tolist()
    return list(zip(anomalies, *angles, strict=False))


def _next_generation(ranked: Array, random: np.random.Generator) -> Array:
    """Stochastic uniform selection by rank, uniform crossover, and Gaussian mutation."""
    children = _POPULATION - _ELITE
    crossed = round(_CROSSOVER_SHARE * children)
    shares = np.cumsum(1 / np.sqrt(np.arange(1, _POPULATION + 1)))
    marks = (np.arange(children + crossed) + random.random()) * shares[-1] / (children + crossed)
    parents = ranked[random.permutation(np.searchsorted(shares, marks))]
    mothers, fathers, lone = np.split(parents, [crossed, 2 * crossed])
    mixed = np.where(random.random(mothers.shape) < 0.5, mothers, fathers)
    steps = random.normal(0, _MUTATION_SIZE, lone.shape) * (
        random.random(lone.shape) < _MUTATED_SHARE
    )
    mutated = 1 - np.abs((lone + steps) % 2 - 1)  # reflected at the bounds
    return np.vstack([ranked[:_ELITE], mixed, mutated])


class _Evolution:
    def __init__(self, findings: Findings) -> None:
        self._findings, self._run = findings, findings.run
        self._sample = FacetSample(findings.case, _POINTS, for_many=True)
        self._known: dict[tuple[float, float, float], tuple[MoonPass, Mask | None]] = {}
        self._best: dict[int, tuple[float, list[MoonPass]]] = {}

    def _fly(self, encounter: tuple[float, float, float]) -> tuple[MoonPass, Mask | None]:
        """The short way round, which the paper's solver mostly finds. None if it is not allowed."""
        flown = encounter_pass(self._sample.geometry, *encounter, long_way=False)
        return flown, None if broken_limit(self._sample.geometry, flown) else self._sample.mapped(
            flown
        )

    def _learn(self, population: Array, share: float) -> None:
        wanted = dict.fromkeys(each for gene in population for each in _encounters(gene))
        new = [each for each in wanted if each not in self._known]
        parts = [new[first::_TASKS] for first in range(_TASKS)]
        for found in self._run.map(lambda part: {x: self._fly(x) for x in part}, parts, share):
            self._known |= found

    def _fitness(self, gene: Array) -> _Fitness:
        flights = [self._known[each] for each in _encounters(gene)]
        passes, mapped = [x for x, _ in flights], [x for _, x in flights if x is not None]
        size, geometry = len(passes), self._sample.geometry
        missed = self._sample.percent(self._sample.missed_by(mapped))
        faults = size - len(mapped) + max(size - geometry.case.scenario.limits.max_spacecraft, 0)
        if not faults and missed < self._best.get(size, (math.inf,))[0]:
            # Collisions are rare and slow to find, so only a swarm that would be kept is tested.
            faults = sum(not keeps_clear(geometry, x, passes[:k]) for k, x in enumerate(passes))
            if not faults:
                self._best[size] = missed, passes
        short = max(self._findings.goal_percent - (100 - missed), 0)
        return _Fitness(faults + short / 100, size, missed)

    def search(self) -> None:
        run, findings, random = self._run, self._findings, self._run.random(0)
        generations, history = run.by_effort(8, 23, 80), []
        population = random.random((_POPULATION, _DECLINATIONS.stop))
        with run.stage("Evolving swarms", 0.85):
            for _ in range(generations):
                self._learn(population, 1 / generations)
                fitnesses = [self._fitness(gene) for gene in population]
                order = sorted(range(_POPULATION), key=fitnesses.__getitem__)
                first = fitnesses[order[0]]
                if not first.violation and not findings.goal_met_by(first.size):
                    findings.hand_in(self._best[first.size][1], "Genetic algorithm")
                mean_size = np.mean([each.size for each in fitnesses])
                history.append((np.nan if first.violation else first.size, mean_size))
                population = _next_generation(population[order], random)
        with run.stage("Scoring the best of each size", 0.12):
            for done, size in enumerate(sorted(self._best)):
                run.advance(done / len(self._best))
                findings.hand_in(self._best[size][1], "Genetic algorithm")
        mapped = [each for _, each in self._known.values() if each is not None]
        findings.conclude(self._sample, ~self._sample.missed_by(mapped))
        series = (
            Series(name, np.arange(generations, dtype=float), sizes, "both")
            for name, sizes in zip(
                ("Best that meets the goal", "Mean"), np.array(history).T, strict=True
            )
        )
        run.chart(Chart("Swarm size by generation", "Generation", "Spacecraft", tuple(series)))


def evolve(findings: Findings) -> None:
    _Evolution(findings).search()
