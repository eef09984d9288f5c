"""The pre-search: a particle swarm looks for flybys whose normal meets sources with no thrust."""

import math
from collections.abc import Callable

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, kernel
from gtoc8gui.astro.kepler import propagate_samples
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.search.moon.launch import Launch
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.formations import Flybys, Formations
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.settings import GlasgowJenaSettings
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.sky import SkyTable

# Clerc's constriction coefficients.
_INERTIA, _PULL = 0.7298, 1.4962


def particle_swarm(
    value: Callable[[Array], float], start: Array, generations: int, random: np.random.Generator
) -> tuple[Array, Array]:
    """Maximise in the unit cube. Returns each particle's best place, and the value there."""
    places, speeds = start, np.zeros_like(start)
    bests, values = start.copy(), np.array([value(place) for place in start])
    for _ in range(generations):
        own, social = _PULL * random.random((2, *start.shape))
        leader = bests[values.argmax()]
        speeds = _INERTIA * speeds + own * (bests - places) + social * (leader - places)
        places = np.clip(places + speeds, 0, 1)
        found = np.array([value(place) for place in places])
        better = found > values
        bests[better], values[better] = places[better], found[better]
    return bests, values


def coasting_score_km(
    launches: list[Launch], states: Array, sky: SkyTable, settings: GlasgowJenaSettings
) -> float:
    """The paper's J': P = 1, loose pointing, no spacing, and only a source's first few hits."""
    mu = launches[0].trajectory.rules.earth_mu_km3_s2
    last_mjd = max(launch.arrival_mjd for launch in launches)
    dates_mjd = last_mjd + np.arange(0, settings.swarm_days, settings.swarm_step_days)
    paths = [
        propagate_samples(state, (dates_mjd - launch.arrival_mjd) * DAY_S, mu)[:, :3]
        for launch, state in zip(launches, states, strict=True)
    ]
    rows, cosines, heights_km = sky.nearest(np.stack(paths, axis=1))
    hit = cosines >= math.cos(math.radians(settings.swarm_pointing_deg))
    return _first_hits_km(rows[hit], heights_km[hit], sky.weights, settings.swarm_hits)


@kernel
def _first_hits_km(rows: Indices, heights_km: Array, weights: Array, most: int) -> float:
    hits = np.zeros(len(weights), np.int64)
    total_km = 0.0
    for place in range(len(rows)):
        hits[rows[place]] += 1
        if hits[rows[place]] <= most:
            total_km += heights_km[place] * weights[rows[place]]
    return total_km


def swarm_formations(
    run: TelescopeRun,
    settings: GlasgowJenaSettings,
    stock: list[Launch],
    sky: SkyTable,
    sampled: Formations,
) -> list[Formations]:
    """Each swarm's particles at their best. Its launches are those of a sampled formation."""
    particles, generations = run.by_effort((12, 10), (20, 15), (30, 20))

    def fly_swarm(number: int) -> Formations:
        random = run.random(2, number)
        chosen = sampled.launches[random.integers(len(sampled))]
        launches = [stock[place] for place in chosen]
        flybys = [Flybys(launch, settings) for launch in launches]

        def states(place: Array) -> Array:
            return np.vstack([flybys[craft].states(place[None, craft]) for craft in range(3)])

        def value(place: Array) -> float:
            run.check_stop()
            if not all(flybys[craft].usable(place[None, craft])[0] for craft in range(3)):
                return -math.inf
            return coasting_score_km(launches, states(place), sky, settings)

        # The very flybys that were drawn for sampling, so that each launch has a usable one.
        drawn = [flybys[craft].draw(run.random(0, chosen[craft])) for craft in range(3)]
        start = np.stack([random.choice(numbers, particles) for numbers in drawn], axis=1)
        bests, _ = particle_swarm(value, start, generations, random)
        return Formations(np.tile(chosen, (particles, 1)), np.array([states(x) for x in bests]))

    return run.map(fly_swarm, range(settings.swarms))
