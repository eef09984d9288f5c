"""Phase 3a: minimum-time transfers from the last flybys to the ideal formation (Eq. 7 and 8).

They are designed at about the dates of the first flybys; Phase 2 moves them by whole months.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from gtoc8gui.astro import flyby, kepler
from gtoc8gui.astro.elements import period_s
from gtoc8gui.astro.jit import Array
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.trajectory import Flight, Trajectory
from gtoc8gui.studies.telescope.search.convex import units
from gtoc8gui.studies.telescope.search.convex.goals import EndCondition, EndCost
from gtoc8gui.studies.telescope.search.convex.optimiser import Plan, SolverOptions, optimise
from gtoc8gui.studies.telescope.search.convex.track import Track
from gtoc8gui.studies.telescope.search.convex.transcription import transcribe
from gtoc8gui.studies.telescope.search.convex.units import DAY
from gtoc8gui.studies.telescope.search.limits import named
from gtoc8gui.studies.telescope.search.moon.launch import Launch
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.act_isas.settings import ActIsasSettings
from gtoc8gui.studies.telescope.search.strategies.act_isas.virtual_planets import VirtualPlanet

# Chosen by trial on the official rules.
MISS_PENALTY = 2000.0
"""Dearer than thrust over the limit, so that a transfer which is too short grows longer."""
_DAY_COST, _MISS_STRIDE = 0.1, 2.0
_OPTIONS = SolverOptions(22, damping=0.02)
_GUESSED_APOGEE, _GUESSED_PERIGEE = 0.9, 0.8
"""As shares of the circle's radius and of the Moon's distance."""
_FALLBACK_PULL_RAD = 0.1
"""For when no flyby gives so large an orbit."""
_TURNS, _LONGER_TURNS = ((1.0,), (0.8, 1.0), (0.8, 1.0, 1.4)), ((1.3, 1.7), (2.4, 3.2))
"""Revolutions of the first guesses: by effort, and then in rounds of their own."""
_TURNS_PER_GRID = 1.6
"""A longer guess gets more segments."""

_TRANSFERS = 4
"""That `minimum_time_transfers` solves."""


def approach(launch: Launch, mjd: float) -> Trajectory:
    """The last hour of a spiral, as if it had met the Moon at the same node on another date."""
    rules, days = launch.trajectory.rules, 1 / 24
    state = kepler.propagate(launch.arrival_state, -days * DAY_S, rules.earth_mu_km3_s2)
    return Flight(rules, mjd - days, state).coast(mjd).trajectory()


def _first_guess(arrival: Trajectory, planet: VirtualPlanet, segments: int, turns: float) -> Track:
    """A coast towards an apogee near the circle, as close to its plane as the flyby allows."""
    rules, mjd = arrival.rules, arrival.end_mjd
    mu, moon = rules.earth_mu_km3_s2, world.moon_states(rules, mjd)
    speed_km_s = float(np.linalg.norm(arrival.arriving_states[-1, 3:6] - moon[3:]))
    axis_km = (
        _GUESSED_APOGEE * planet.radius * units.LENGTH_KM + _GUESSED_PERIGEE * rules.moon_axis_km
    ) / 2
    pull = np.nan_to_num(
        flyby.pull_for_axis_rad(moon, speed_km_s, axis_km, mu), nan=_FALLBACK_PULL_RAD
    )
    cranks = np.radians(np.arange(-90, 91, 5))
    states = np.array([flyby.outgoing_state(moon, speed_km_s, pull, crank) for crank in cranks])
    poles = np.cross(states[:, :3], states[:, 3:])
    best = np.argmax(poles @ planet.pole / np.linalg.norm(poles, axis=1))
    end_mjd = mjd + turns * period_s(axis_km, mu) / DAY_S
    flight = Flight.after(arrival).flyby(states[best, 3:]).coast(end_mjd)
    return transcribe(flight.trajectory(), mjd, end_mjd, 360 * turns / segments, elastic=True)


def _solve(run: TelescopeRun, miss: Callable[[Array], Array], guess: Track) -> Track | None:
    goals = (
        EndCondition((0,), miss, MISS_PENALTY, stride=_MISS_STRIDE),
        EndCost(0, lambda node: _DAY_COST * node[..., DAY:]),
    )
    iterate = optimise(Plan(run.rules, (guess,), goals=goals), _OPTIONS, run.advance)
    return iterate.plan.tracks[0] if iterate.feasible else None


def quickest_transfer(
    run: TelescopeRun,
    arrivals: Sequence[Trajectory],
    planet: VirtualPlanet,
    segments: int,
    *,
    phased: bool,
) -> Track:
    """From the best of some flybys to the planet itself, or unless `phased` to its circle.

    There is a local optimum for each half revolution, so several lengths are tried. Longer ones,
    which a weak engine needs, are tried only if the shorter fail.
    """
    miss = planet.off_planet if phased else planet.off_orbit
    for lengths in (run.by_effort(*_TURNS), *_LONGER_TURNS):
        guesses = [
            _first_guess(arrival, planet, round(segments * max(1, turns / _TURNS_PER_GRID)), turns)
            for arrival in arrivals
            for turns in lengths
        ]
        solved = run.map(partial(_solve, run, miss), guesses, 1 / _TRANSFERS)
        if tracks := [track for track in solved if track]:
            return min(tracks, key=lambda track: track.last_node[DAY])
    raise InfeasibleError(
        "no transfer from the Moon reaches the formation with "
        + named(run.rules, "max_thrust_n", "min_mass_kg")
    )


def minimum_time_transfers(
    run: TelescopeRun,
    settings: ActIsasSettings,
    launches: Sequence[Launch],
    planets: Sequence[VirtualPlanet],
    third_mjd: Sequence[float],
) -> list[Track]:
    """The pair leaves on the date of its first flyby, and the third on one of `third_mjd`.

    Whichever of the pair is slower to reach its circle sets the phase for the other two.
    """
    transfer = partial(quickest_transfer, run, segments=settings.transfer_segments)
    pair = [approach(launches[0], launches[0].arrival_mjd)]
    tracks = [transfer(pair, planet, phased=False) for planet in planets[:2]]
    leader = int(tracks[1].last_node[DAY] > tracks[0].last_node[DAY])
    node_day = planets[leader].through(tracks[leader].last_node).node_day
    phased = [replace(planet, node_day=node_day) for planet in planets]
    tracks[1 - leader] = transfer(pair, phased[1 - leader], phased=True)
    third = [approach(launches[2], mjd) for mjd in third_mjd]
    return [*tracks, transfer(third, phased[2], phased=True)]
