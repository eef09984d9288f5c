"""Fly to the user's formation, schedule what it passes near, and optimise."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from gtoc8gui.astro import triangle
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model.formation import polar_ring
from gtoc8gui.studies.telescope.model.mission import Mission, Phase, corners_km
from gtoc8gui.studies.telescope.model.observation import Observation
from gtoc8gui.studies.telescope.model.scenario import LaunchChoice, Orbit
from gtoc8gui.studies.telescope.model.trajectory import Trajectory
from gtoc8gui.studies.telescope.search.convex.missions import mission_of, plan_of, timetable_of
from gtoc8gui.studies.telescope.search.convex.optimiser import Pace, Watcher
from gtoc8gui.studies.telescope.search.improving.finishing import made_feasible
from gtoc8gui.studies.telescope.search.moon.launch import aim_at_moon
from gtoc8gui.studies.telescope.search.observing import schedule
from gtoc8gui.studies.telescope.search.observing.opportunities import Opportunities
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.target_formation.arrival import (
    check_orbit,
    on_orbit,
    transfer,
)
from gtoc8gui.studies.telescope.search.strategies.target_formation.settings import (
    TargetFormationSettings,
)

_METHOD = (
    "After one Moon flyby each spacecraft flies to its place in a formation of three given orbits. "
    "Dynamic programming scheduled the sources that the triangle passes near, and sequential "
    "convex programming optimised thrust and times for exact pointing, holding the spacecraft to "
    "their orbits at the end."
)
_NEAREST = 3


def _nearby(
    run: TelescopeRun,
    paths: tuple[Trajectory, ...],
    first_mjd: float,
    last_mjd: float,
    max_km: float,
) -> Opportunities:
    """On each of many dates, the few sources that the least detour would face.

    A formation's normal may stand still, so closest approaches alone would miss most of them.
    """
    dates = np.arange(first_mjd, last_mjd, run.rules.min_spacing_days / 6)
    corners = corners_km(paths, dates)
    allowed = np.flatnonzero(run.wishes.allowed)
    closeness = np.abs(triangle.normals(corners) @ run.catalogue.directions[allowed].T)
    rows = allowed[np.argsort(-closeness, axis=1)[:, :_NEAREST]]
    steps = np.repeat(np.arange(len(dates)), rows.shape[1])
    found = Opportunities(
        dates[steps], rows.ravel(), run.catalogue.directions[rows.ravel()], corners[steps]
    )
    detours_km = np.linalg.norm(found.deviations_km(), axis=2).max(axis=1)
    return found[(detours_km < max_km) & (found.heights_km > 2 * run.rules.min_height_km)]


def _scheduled(run: TelescopeRun, found: Opportunities, boldness: float) -> list[Observation]:
    """`boldness` is the share of a free fall under full thrust by which detours may change."""
    rules, deviations = run.rules, found.deviations_km()
    waits_days = found.mjd - found.mjd[:, None]
    changes_km = np.max(
        [np.linalg.norm(d - d[:, None], axis=2) for d in np.moveaxis(deviations, 1, 0)], axis=0
    )
    reach_km = (
        boldness * rules.max_thrust_n / 1000 / rules.min_mass_kg * (waits_days * DAY_S) ** 2 / 2
    )
    possible = (waits_days > rules.min_spacing_days * 1.001) & (changes_km <= reach_km)
    table = schedule.OpportunityTable(
        found.mjd,
        found.rows,
        found.heights_km,
        run.catalogue.weights[found.rows],
        run.wishes.required[found.rows],
        np.where(possible, 0.0, np.inf),
        rules.repeat_ratio,
    )
    chosen = list(schedule.best_schedule(table))
    return list(
        map(Observation, found.mjd[chosen].tolist(), run.catalogue.ids[found.rows[chosen]].tolist())
    )


def _pointed(
    run: TelescopeRun, nominal: Mission, orbits: tuple[Orbit, ...], watch: Watcher
) -> Mission | None:
    """The nominal mission with exact pointing, ending as near to the orbits as that allows."""
    ends = (on_orbit(run.rules, orbit, craft, 30.0) for craft, orbit in enumerate(orbits))
    plan = plan_of(nominal, timetable_of(nominal, 0.8), 24.0)
    plan = replace(plan, goals=tuple(replace(end, binding=False) for end in ends))
    standing = made_feasible(plan, Pace(run.by_effort(6, 10, 20), damping=0.03, ramp=3), watch)
    return mission_of(replace(standing.plan, goals=()), nominal) if standing else None


def design(run: TelescopeRun, settings: TargetFormationSettings) -> None:
    rules, formation = run.rules, run.scenario.formation or polar_ring(run.rules)
    for craft, orbit in enumerate(formation):
        check_orbit(rules, orbit, craft)
    run.report("Aiming at the Moon")
    launch = aim_at_moon(rules, run.scenario.launch or LaunchChoice())
    last_mjd = launch.launch_mjd + rules.duration_days - 0.01
    formed_mjd = launch.arrival_mjd + settings.transfer_share * (last_mjd - launch.arrival_mjd)
    watch = run.watcher("Flying to the formation", 0.05, 0.3)

    def flown(craft: int) -> Trajectory:
        path = transfer(
            launch.trajectory, formation[craft], craft, formed_mjd, run.scenario.flyby, watch
        )
        return path.until(last_mjd + 1)

    paths = tuple(run.map(flown, range(3)))
    run.report("Scheduling observations", 0.3)
    found = _nearby(
        run, paths, launch.arrival_mjd + rules.min_spacing_days, last_mjd, settings.max_deviation_km
    )
    if not len(found):
        raise InfeasibleError(
            "this formation faces no allowed source with h over min_height_km; "
            "widen max_deviation_km"
        )
    dates_mjd = launch.launch_mjd, launch.arrival_mjd, formed_mjd, last_mjd
    phases = list(map(Phase, ("Spiral", "Transfer", "Formation"), dates_mjd, dates_mjd[1:]))
    tries = run.by_effort((0.4,), (0.4, 0.7), (0.3, 0.5, 0.7, 1.0))
    fractions = np.linspace(0.35, 1, len(tries) + 1)
    for boldness, span in zip(tries, pairwise(fractions), strict=True):
        nominal = run.mission(paths, _scheduled(run, found, boldness), phases, _METHOD)
        held_to = formation if nominal.end_mjd > formed_mjd else ()
        if mission := _pointed(run, nominal, held_to, run.watcher("Pointing", *span)):
            run.offer(mission, f"{len(mission.observations)} observations")
