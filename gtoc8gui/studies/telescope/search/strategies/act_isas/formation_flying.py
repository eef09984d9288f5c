"""The alternative Phase 2 (section VII.B): a close formation, reshaped by thrust at each apogee."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gtoc8gui.astro import elements, kepler
from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.search.tisserand import Resonance, orbits_after_flyby
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.observation import Observation
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.trajectory import Flight, Trajectory
from gtoc8gui.studies.telescope.search import margins
from gtoc8gui.studies.telescope.search.convex import units
from gtoc8gui.studies.telescope.search.convex.dynamics import LinearTrack
from gtoc8gui.studies.telescope.search.convex.goals import EndCondition, Goal
from gtoc8gui.studies.telescope.search.convex.optimiser import Plan, SolverOptions, close, optimise
from gtoc8gui.studies.telescope.search.convex.program import Program
from gtoc8gui.studies.telescope.search.convex.transcription import trajectory_of, transcribe
from gtoc8gui.studies.telescope.search.convex.units import DAY
from gtoc8gui.studies.telescope.search.moon.launch import Launch
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.act_isas.candidates import OuterCandidate
from gtoc8gui.studies.telescope.search.strategies.act_isas.resonant_legs import (
    LegChoices,
    ResonantLeg,
    fly_leg,
)
from gtoc8gui.studies.telescope.search.strategies.act_isas.transfers import MISS_PENALTY

_STEP_DEG = 30.0


@dataclass(frozen=True, eq=False)
class Waypoints:
    """A goal of the convex optimiser: its one track is at given places on given days."""

    days: Array
    positions: Array

    def add_to(self, program: Program, tracks: list[LinearTrack]) -> float:
        positions, _, variables, slopes = tracks[0].positions_at(self.days)
        misses = self.positions - positions
        program.equal(variables[:, None], slopes, misses, MISS_PENALTY)
        return float(np.abs(misses).max())


def corner_offsets_km(sources: Array, heights_km: Array) -> Array:
    """Equilateral triangles about the origin that face the sources, shape (n, 3, 3)."""
    right_ascensions = np.arctan2(sources[:, 1], sources[:, 0])
    east = np.c_[-np.sin(right_ascensions), np.cos(right_ascensions), np.zeros(len(sources))]
    angles = np.array([math.pi / 3, -math.pi / 3, math.pi])[:, None]
    shapes = np.cos(angles) * east[:, None] + np.sin(angles) * np.cross(sources, east)[:, None]
    return 2 / 3 * heights_km[:, None, None] * shapes


def _reference_leg(
    rules: Rules, launch: Launch, resonance: Resonance, departures: Sequence[Trajectory]
) -> ResonantLeg | None:
    """The roundest orbit that one flyby joins to the spiral, and one to each departure."""
    legs = LegChoices(rules, launch, [resonance])
    cranks = np.radians(np.arange(360.0))
    only = np.zeros(len(cranks), dtype=np.int64)
    others = [legs.arriving_km_s, *(part.start_state[3:6] - legs.moon[3:] for part in departures)]
    fits = legs.patches(legs.v_infinity_km_s(only, cranks) @ np.transpose(others)).all(axis=1)
    fits &= legs.in_range(only, cranks)
    orbits = orbits_after_flyby(
        world.earth_moon(rules), legs.moon, legs.speed_km_s, legs.pulls_rad, cranks
    )
    best = np.argmax(np.where(fits, orbits.periapsis_km, 0))
    return ResonantLeg(resonance, float(cranks[best])) if fits.any() else None


def _in_order(directions: Array) -> tuple[Indices, Array]:
    """Sources by right ascension, each on the side that spares the triangle from turning over."""
    axis = np.linalg.svd(directions[:, :2])[2][0]
    facing = directions * np.where(directions[:, :2] @ axis < 0, -1, 1)[:, None]
    order = np.argsort(facing[:, :2] @ [-axis[1], axis[0]], kind="stable")
    return order, facing[order]


def _apogees_mjd(reference: Trajectory, start_mjd: float, resonance: Resonance) -> Array:
    """All but the one that is nearest to a flyby."""
    mu, state = reference.rules.earth_mu_km3_s2, reference.states_at(start_mjd)
    period_days = (
        resonance.days(world.earth_moon(reference.rules)) / resonance.spacecraft_revolutions
    )
    to_go_rad = math.pi - elements.eccentric_anomaly_rad(state, mu)
    days = kepler.anomaly_step_s(state, to_go_rad, mu, math.inf) / DAY_S
    turns = np.arange(1, resonance.spacecraft_revolutions)
    return start_mjd + math.remainder(days, period_days) + period_days * turns


def _back_at_the_moon(rules: Rules, end: Array, departure: Trajectory) -> list[EndCondition]:
    """At the place and time of the node `end`, ready for one flyby to give the departure."""
    moon_km_s = world.moon_states(rules, departure.start_mjd)[3:]
    onward_km_s = departure.start_state[3:6] - moon_km_s
    speed_km_s = float(np.linalg.norm(onward_km_s))
    least_product = speed_km_s**2 * math.cos(
        world.max_turn_rad(rules, speed_km_s) / margins.FORMATION_FLYING
    )

    def miss(node: Array) -> Array:
        speed = np.linalg.norm(node[..., 3:6] * units.SPEED_KM_S - moon_km_s, axis=-1)
        return np.concatenate(
            [(node - end)[..., (0, 1, 2, DAY)], speed[..., None] - speed_km_s], -1
        )

    def too_sharp(node: Array) -> Array:
        incoming_km_s = node[..., 3:6] * units.SPEED_KM_S - moon_km_s
        return least_product - incoming_km_s @ onward_km_s[:, None]

    return [
        EndCondition((0,), miss, MISS_PENALTY),
        EndCondition((0,), too_sharp, MISS_PENALTY, at_most=True),
    ]


def _through(
    run: TelescopeRun, reference: Trajectory, waypoints: Waypoints, departure: Trajectory
) -> Trajectory | None:
    """The flight near the reference that passes the waypoints and joins the departure."""
    rules, (start_mjd,) = run.rules, reference.jump_epochs_mjd("flyby")
    track = transcribe(reference, start_mjd, reference.end_mjd, _STEP_DEG, elastic=True)
    goals: tuple[Goal, ...] = (waypoints, *_back_at_the_moon(rules, track.last_node, departure))
    iterate = optimise(Plan(rules, (track,), goals=goals), SolverOptions(5), run.advance)
    return trajectory_of(rules, close(iterate.plan).tracks[0]) if iterate.feasible else None


def fly_in_formation(
    run: TelescopeRun, launch: Launch, candidate: OuterCandidate
) -> tuple[list[Trajectory], list[Observation]] | None:
    """From launch to the last flyby, seeing as many sources twice as there are revolutions for."""
    rules, catalogue = run.rules, run.catalogue
    days = candidate.start_mjd - launch.arrival_mjd
    months = round(days / world.moon_period_days(rules))
    # Required sources that Phase 3 misses come first, and then the most valuable.
    missed = np.setdiff1d(np.flatnonzero(run.wishes.required), candidate.rows)
    by_score = np.argsort(-candidate.heights_km * catalogue.weights[candidate.rows], kind="stable")
    pairs = int(days / (margins.FORMATION_FLYING * rules.min_spacing_days) - 1) // 2
    rows = np.concatenate([missed, candidate.rows[by_score]])[: max(pairs, 0)]
    if not len(rows):
        return None
    resonance = Resonance(months, 2 * len(rows) + 1)
    if not (leg := _reference_leg(rules, launch, resonance, candidate.departures)):
        return None
    flight = Flight.after(launch.trajectory)
    fly_leg(flight, float(np.linalg.norm(launch.v_infinity_km_s)), leg)
    reference = flight.trajectory()
    mjd = _apogees_mjd(reference, launch.arrival_mjd, resonance)
    order, sources = _in_order(catalogue.directions[rows])
    heights_km = (
        margins.FORMATION_FLYING
        * rules.min_height_km
        * np.repeat([1, margins.FORMATION_FLYING * rules.repeat_ratio], len(rows))
    )
    offsets_km = corner_offsets_km(np.vstack([sources, sources[::-1]]), heights_km)
    positions_km = reference.states_at(mjd)[:, :3] + offsets_km.swapaxes(0, 1)
    waypoints = [Waypoints(mjd - rules.epoch_mjd, own / units.LENGTH_KM) for own in positions_km]
    jobs = zip(waypoints, candidate.departures, strict=True)
    flown = run.map(lambda job: _through(run, reference, *job), jobs)
    if not all(flown):
        return None
    ids = catalogue.ids[rows[np.concatenate([order, order[::-1]])]]
    return [item for item in flown if item], list(map(Observation, mjd.tolist(), ids.tolist()))
