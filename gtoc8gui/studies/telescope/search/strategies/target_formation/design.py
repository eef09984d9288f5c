"""Fly to the user's formation, schedule what it passes near, and optimise."""

from dataclasses import replace

import numpy as np

from gtoc8gui.astro import triangle
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model.formation import polar_ring
from gtoc8gui.studies.telescope.model.mission import Mission, Phase, corners_km
from gtoc8gui.studies.telescope.model.observation import Observation
from gtoc8gui.studies.telescope.model.scenario import LaunchChoice, Orbit
from gtoc8gui.studies.telescope.model.trajectory import Trajectory
from gtoc8gui.studies.telescope.search import margins
from gtoc8gui.studies.telescope.search.convex.missions import mission_of, plan_of, timetable_of
from gtoc8gui.studies.telescope.search.convex.optimiser import SolverOptions
from gtoc8gui.studies.telescope.search.improving.finishing import make_feasible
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

# Chosen by trial on the official rules.
_NEAREST, _DATES_PER_SPACING = 3, 6
_LOWEST_HEIGHT = 2
"""In least heights, since a detour changes h."""
_BOLDNESSES = (0.4,), (0.4, 0.7), (0.3, 0.5, 0.7, 1.0)
"""By effort; see `_schedule`."""
_ORBIT_PENALTY, _LENIENCY, _STEP_DEG = 30.0, 0.8, 24.0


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
    dates = np.arange(first_mjd, last_mjd, run.rules.min_spacing_days / _DATES_PER_SPACING)
    corners = corners_km(paths, dates)
    allowed = np.flatnonzero(run.wishes.allowed)
    closeness = np.abs(triangle.normals(corners) @ run.catalogue.directions[allowed].T)
    rows = allowed[np.argsort(-closeness, axis=1)[:, :_NEAREST]]
    steps = np.repeat(np.arange(len(dates)), rows.shape[1])
    found = Opportunities(
        dates[steps], rows.ravel(), run.catalogue.directions[rows.ravel()], corners[steps]
    )
    detours_km = np.linalg.norm(found.deviations_km(), axis=2).max(axis=1)
    return found[
        (detours_km < max_km) & (found.heights_km > _LOWEST_HEIGHT * run.rules.min_height_km)
    ]


def _schedule(run: TelescopeRun, found: Opportunities, boldness: float) -> list[Observation]:
    """`boldness` is the share of a free fall under full thrust by which detours may change."""
    rules, deviations = run.rules, found.deviations_km()
    waits_days = found.mjd - found.mjd[:, None]
    changes_km = np.max(
        [np.linalg.norm(d - d[:, None], axis=2) for d in np.moveaxis(deviations, 1, 0)], axis=0
    )
    reach_km = boldness * rules.max_thrust_kn / rules.min_mass_kg * (waits_days * DAY_S) ** 2 / 2
    possible = (waits_days > rules.min_spacing_days * margins.FORMATION_SPACING) & (
        changes_km <= reach_km
    )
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


def _point_exactly(
    run: TelescopeRun, nominal: Mission, orbits: tuple[Orbit, ...]
) -> Mission | None:
    """The nominal mission with exact pointing, ending as near to the orbits as that allows."""
    ends = (on_orbit(run.rules, orbit, craft, _ORBIT_PENALTY) for craft, orbit in enumerate(orbits))
    plan = plan_of(nominal, timetable_of(nominal, _LENIENCY), _STEP_DEG)
    plan = replace(plan, goals=tuple(replace(end, binding=False) for end in ends))
    iterate = make_feasible(
        plan, SolverOptions(run.by_effort(6, 10, 20), damping=0.03, ramp=3), run.advance
    )
    return mission_of(replace(iterate.plan, goals=()), nominal) if iterate else None


def design(run: TelescopeRun, settings: TargetFormationSettings) -> None:
    rules, formation = run.rules, run.scenario.formation or polar_ring(run.rules)
    for craft, orbit in enumerate(formation):
        check_orbit(rules, orbit, craft)
    with run.stage("Aiming at the Moon", 0.05):
        launch = aim_at_moon(rules, run.scenario.launch or LaunchChoice())
    last_mjd = launch.launch_mjd + rules.duration_days - margins.FORMATION_END_DAYS
    formed_mjd = launch.arrival_mjd + settings.transfer_share * (last_mjd - launch.arrival_mjd)

    def fly(craft: int) -> Trajectory:
        orbit, choice = formation[craft], run.scenario.flyby
        path = transfer(launch.trajectory, orbit, craft, formed_mjd, choice, run.advance)
        return path.until(last_mjd + 1)

    with run.stage("Flying to the formation", 0.25):
        paths = tuple(run.map(fly, range(3)))
    with run.stage("Scheduling observations", 0.05):
        first_mjd = launch.arrival_mjd + rules.min_spacing_days
        found = _nearby(run, paths, first_mjd, last_mjd, settings.max_deviation_km)
    if not len(found):
        raise InfeasibleError(
            "this formation faces no allowed source with h over min_height_km; "
            "widen max_deviation_km"
        )
    dates_mjd = launch.launch_mjd, launch.arrival_mjd, formed_mjd, last_mjd
    phases = list(map(Phase, ("Spiral", "Transfer", "Formation"), dates_mjd, dates_mjd[1:]))
    tries = run.by_effort(*_BOLDNESSES)
    for boldness in tries:
        with run.stage("Pointing", 0.65 / len(tries)):
            nominal = run.mission(paths, _schedule(run, found, boldness), phases, _METHOD)
            held_to = formation if nominal.end_mjd > formed_mjd else ()
            if mission := _point_exactly(run, nominal, held_to):
                run.offer(mission, f"{len(mission.observations)} observations")
