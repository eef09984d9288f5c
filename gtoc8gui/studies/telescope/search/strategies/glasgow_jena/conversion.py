"""From two-impulse legs to continuous thrust, by way of Sims-Flanagan legs."""

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.states import MASS
from gtoc8gui.studies.telescope.model.observation import Observation
from gtoc8gui.studies.telescope.model.trajectory import Flight, Trajectory
from gtoc8gui.studies.telescope.search.moon.launch import Launch
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.branches import WAIT, Branches
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.formations import Formations
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.rendezvous import (
    Rendezvous,
    resample,
)
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.settings import GlasgowJenaSettings
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.two_impulse import ImpulsiveLegs

_PATIENCE = 200
"""Generations of CMA-ES after which a leg that breaks a limit is tried with more impulses."""


class Converter:
    """Flies branches from launch. Legs that branches share are converted once."""

    def __init__(
        self,
        run: TelescopeRun,
        settings: GlasgowJenaSettings,
        launches: list[Launch],
        formations: Formations,
    ) -> None:
        self._run, self._settings = run, settings
        self._launches, self._formations = launches, formations
        self._known: dict[bytes, Array | None] = {}

    def convert(
        self, branch: Branches, history: list[tuple[Branches, ImpulsiveLegs]], generations: int
    ) -> tuple[list[Trajectory], list[Observation], int]:
        """The flights, observations and number of legs, as far as the branch converts."""
        run, mjd = self._run, float(history[0][0].mjd[0])
        flights = [self._past_the_moon(branch, craft).coast(mjd) for craft in range(3)]
        observations = []
        flown = 0
        for (_, leg), row, days in zip(history, branch.rows[0], branch.days[0], strict=True):
            mjd += float(days)
            ends = leg.ends[0]
            goals = ends if row == WAIT else _level(ends, run.catalogue.directions[row])
            if not self._extend(flights, goals, mjd, leg.throttles[0], generations):
                break
            if row != WAIT:
                observations.append(Observation(mjd, int(run.catalogue.ids[row])))
            flown += 1
            run.advance(flown / len(history))
        return [flight.trajectory() for flight in flights], observations, flown

    def _extend(
        self, flights: list[Flight], goals: Array, mjd: float, throttles: Array, generations: int
    ) -> bool:
        """Fly each spacecraft to its goal, unless one cannot get there."""
        for flight, goal, guess in zip(flights, goals, throttles, strict=True):
            thrusts_n = self._thrusts_n(flight, goal, mjd, guess, generations)
            if thrusts_n is None:
                return False
            flight.thrust(thrusts_n, _epochs_mjd(flight, mjd, len(thrusts_n))[1:])
        return True

    def _past_the_moon(self, branch: Branches, craft: int) -> Flight:
        place = branch.formation[0], craft
        launch = self._launches[self._formations.launches[place]]
        return Flight.after(launch.trajectory).flyby(self._formations.states[place][3:6])

    def _thrusts_n(
        self, flight: Flight, goal: Array, mjd: float, throttles: Array, generations: int
    ) -> Array | None:
        if not throttles.any():
            return np.zeros((1, 3))
        key = flight.state.tobytes() + goal.tobytes()
        if key not in self._known:
            self._known[key] = self._solve(flight, goal, mjd, throttles, generations)
        return self._known[key]

    def _solve(
        self, flight: Flight, goal: Array, mjd: float, throttles: Array, generations: int
    ) -> Array | None:
        """n impulses, then n + 1 segments of thrust, for rising n until the limits hold."""
        rules, settings = self._run.rules, self._settings
        seed = int(self._run.random(3).integers(2**31))
        fewest, most = settings.fewest_impulses, settings.most_impulses
        for impulses in sorted({fewest, (fewest + most) // 2, most}):
            self._run.check_stop()
            solved = throttles
            for count, impulsive in ((impulses, True), (impulses + 1, False)):
                spans_days = np.diff(_epochs_mjd(flight, mjd, count))
                leg = Rendezvous(rules, flight.state, goal, spans_days, impulsive)
                patience = generations if impulsive else _PATIENCE
                solved, excess = leg.solve(resample(solved, count), generations, patience, seed)
            burnt_kg = rules.full_flow_kg_day * spans_days @ np.linalg.norm(solved, axis=1)
            if excess == 0 and flight.state[MASS] - burnt_kg > rules.min_mass_kg:
                return rules.max_thrust_n * solved
        return None


def _level(states: Array, direction: Array) -> Array:
    """The three moved along a direction until their triangle faces it exactly."""
    levels_km = states[:, :3] @ direction
    return states - np.outer(levels_km - levels_km.mean(), np.pad(direction, (0, 4)))


def _epochs_mjd(flight: Flight, until_mjd: float, segments: int) -> Array:
    return np.linspace(flight.mjd, until_mjd, segments + 1)
