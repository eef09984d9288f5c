"""Formations after one flyby each: drawn at random in great numbers, and filtered."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from gtoc8gui.astro import arcs, flyby
from gtoc8gui.astro.elements import batch_apsides
from gtoc8gui.astro.jit import Array, Indices, Mask
from gtoc8gui.astro.states import KN_PER_N, MASS
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.search.beam import select_beam
from gtoc8gui.search.rows import Rows
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.search import margins
from gtoc8gui.studies.telescope.search.limits import named
from gtoc8gui.studies.telescope.search.moon.launch import Launch
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.settings import GlasgowJenaSettings
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.sky import SkyTable

_BATCH = 200_000

# Chosen by trial on the official rules.
_FLYBYS_PER_LAUNCH = 20_000
_LONGEST_WAIT_MONTHS = 0.75
"""From a formation's first flyby to its last."""
_FEWEST_PASSED = 0.1
"""Of those wanted. Under other rules the threshold may pass none, so these pass whatever it is."""


@dataclass(frozen=True, eq=False)
class Formations(Rows):
    launches: Indices
    """Shape (n, 3): each spacecraft's place in the stock of launches."""
    states: Array
    """Shape (n, 3, 7): each spacecraft just after its own flyby."""


def propagate_states(rules: Rules, states: Array, days: Array) -> Array:
    """States of any leading shape, each after its own coast."""
    flat = np.array(states, order="C").reshape(-1, 7)
    seconds = np.broadcast_to(days * DAY_S, states.shape[:-1]).flatten()
    ends = arcs.fly_each(flat, np.zeros((len(flat), 3)), seconds, rules.earth_mu_km3_s2, 1.0)
    return ends.reshape(states.shape)


class Flybys:
    """Every orbit that follows one launch, by two numbers in [0, 1].

    They give the angle of the flyby's plane about the incoming v-infinity, and its closest approach
    on a logarithmic scale, because close flybys are the sensitive ones.
    """

    def __init__(self, launch: Launch, settings: GlasgowJenaSettings) -> None:
        self._launch, self._rules = launch, launch.trajectory.rules
        self._lowest_km = max(settings.lowest_perigee_km, self._rules.min_range_km)
        self._closest_km = self._rules.closest_flyby_km * margins.DRAWN_FLYBY_RADIUS
        self._farthest_km = self._closest_km + settings.highest_flyby_km

    def states(self, numbers: Array) -> Array:
        launch, incoming = self._launch, self._launch.v_infinity_km_s
        speed = float(np.linalg.norm(incoming))
        level = np.cross(incoming, [0.0, 0.0, 1.0])
        level *= speed / np.linalg.norm(level)
        plane_rad = math.tau * numbers[:, :1]
        aside = np.cos(plane_rad) * level + np.sin(plane_rad) * np.cross(incoming / speed, level)
        radius_km = self._closest_km * (self._farthest_km / self._closest_km) ** numbers[:, 1:]
        turn_rad = flyby.max_turn_rad(speed, self._rules.moon_mu_km3_s2, radius_km)
        states = np.tile(launch.arrival_state, (len(numbers), 1))
        states[:, 3:6] += (np.cos(turn_rad) - 1) * incoming + np.sin(turn_rad) * aside
        return states

    def usable(self, numbers: Array) -> Mask:
        """Whether the whole orbit lies between the lowest perigee and the range limit."""
        perigee_km, apogee_km = batch_apsides(self.states(numbers), self._rules.earth_mu_km3_s2)
        fast = np.linalg.norm(self._launch.v_infinity_km_s) >= self._rules.min_v_infinity_km_s
        return fast & (perigee_km >= self._lowest_km) & (apogee_km <= self._rules.max_range_km)

    def draw(self, random: np.random.Generator) -> Array:
        """The numbers of many usable flybys."""
        numbers = random.random((_FLYBYS_PER_LAUNCH, 2))
        return numbers[self.usable(numbers)]


def sample_formations(
    run: TelescopeRun,
    settings: GlasgowJenaSettings,
    launches: list[Launch],
    sky: SkyTable,
    wanted: int,
) -> Formations:
    """The best that pass the first filter, shared out among the dates of the last flyby."""
    flybys = [Flybys(launch, settings) for launch in launches]
    drawn = [item.states(item.draw(run.random(0, place))) for place, item in enumerate(flybys)]
    origins = np.repeat(np.arange(len(launches)), [len(states) for states in drawn])
    if not len(origins):
        raise InfeasibleError(
            f"no flyby within {named(run.rules, 'min_flyby_altitude_km')} gives an orbit between "
            f"{named(settings, 'lowest_perigee_km')} and {named(run.rules, 'max_range_km')}"
        )
    arrivals_mjd = np.array([launch.arrival_mjd for launch in launches])[origins]
    dates_mjd = np.unique(arrivals_mjd)
    count = settings.formations or run.by_effort(5_000_000, 20_000_000, 60_000_000)
    sieve = partial(
        _sieve,
        run,
        settings,
        sky,
        np.concatenate(drawn),
        arrivals_mjd,
        math.ceil(count / len(dates_mjd)),
        math.ceil(wanted / len(dates_mjd)),
    )
    triples = np.concatenate(run.map(sieve, dates_mjd))
    return Formations(origins[triples], np.concatenate(drawn)[triples])


def _sieve(
    run: TelescopeRun,
    settings: GlasgowJenaSettings,
    sky: SkyTable,
    states: Array,
    arrivals_mjd: Array,
    count: int,
    wanted: int,
    last_mjd: float,
) -> Indices:
    """Triples of flybys, the last at `last_mjd`, by the source nearest their first normal."""
    rules, random = run.rules, run.random(1, round(last_mjd))
    waits_days = last_mjd - arrivals_mjd
    pool = np.flatnonzero(
        (waits_days >= 0) & (waits_days < _LONGEST_WAIT_MONTHS * world.moon_period_days(rules))
    )
    pool = pool[np.argsort(waits_days[pool], kind="stable")]
    positions_km = propagate_states(rules, states[pool], waits_days[pool] + rules.min_spacing_days)[
        :, :3
    ]
    positions_km = np.ascontiguousarray(positions_km)
    choices = np.array([np.count_nonzero(waits_days == 0), len(pool), len(pool)])
    best, scores_km = np.empty((0, 3), np.int64), np.empty(0)
    # Two spacecraft that thrust opposite ways close a gap of this much in time.
    reach_km = (
        KN_PER_N * rules.max_thrust_n / states[0, MASS] * (rules.min_spacing_days * DAY_S) ** 2
    )
    bar_km = -1.0
    for done in range(0, count, _BATCH):
        run.advance(done / count)
        triples = (random.random((min(_BATCH, count - done), 3)) * choices).astype(np.int64)
        rows, cosines, heights_km = sky.nearest(np.take(positions_km, triples, axis=0))
        gaps_squared = heights_km**2 * (1 - cosines**2)
        within_reach = reach_km**2 / np.maximum(gaps_squared, reach_km**2)
        values_km = heights_km * sky.weights[rows] * within_reach
        best = np.vstack([best, triples[values_km > bar_km]])
        scores_km = np.append(scores_km, values_km[values_km > bar_km])
        kept = select_beam(scores_km, wanted)
        best, scores_km = best[kept], scores_km[kept]
        bar_km = scores_km[-1] if len(kept) == wanted else -1.0
    passed = int(np.count_nonzero(scores_km >= settings.first_score_km))
    return pool[best[: max(passed, math.ceil(_FEWEST_PASSED * wanted))]]
