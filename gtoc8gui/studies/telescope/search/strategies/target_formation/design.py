"""Fly to the user's formation, schedule what it passes near, and optimise."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from gtoc8gui.astro import triangle
from gtoc8gui.astro.sky import angles_from_directions
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model.formation import Formation, orbit_states, polar_ring
from gtoc8gui.studies.telescope.model.mission import Mission, Phase, corners_km
from gtoc8gui.studies.telescope.model.observation import Observation
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import LaunchChoice, Orbit
from gtoc8gui.studies.telescope.model.trajectory import Trajectory
from gtoc8gui.studies.telescope.search import margins
from gtoc8gui.studies.telescope.search.convex.missions import mission_of, plan_of, timetable_of
from gtoc8gui.studies.telescope.search.convex.optimiser import SolverOptions
from gtoc8gui.studies.telescope.search.flyable import flyable_rules, under
from gtoc8gui.studies.telescope.search.improving.finishing import make_feasible
from gtoc8gui.studies.telescope.search.limits import named
from gtoc8gui.studies.telescope.search.moon.launch import aim_at_moon
from gtoc8gui.studies.telescope.search.moon.resonances import fly_resonances
from gtoc8gui.studies.telescope.search.observing import schedule
from gtoc8gui.studies.telescope.search.observing.opportunities import Opportunities
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.target_formation.arrival import (
    Transfer,
    check_orbit,
    on_orbit,
    transfer,
)
from gtoc8gui.studies.telescope.search.strategies.target_formation.settings import (
    TargetFormationSettings,
)

_METHOD = (
    "From the Moon each spacecraft flies to its place in a formation of three given orbits. "
    "Dynamic programming scheduled the sources that the triangle passes near, and sequential "
    "convex programming optimised thrust and times for exact pointing, holding the spacecraft to "
    "their orbits at the end."
)
_SHORT_OF_IT = " With {} the formation is out of reach, so they only fly as near to it as they can."

# Chosen by trial on the official rules.
_NEAREST, _DATES_PER_SPACING = 3, 6
_LOWEST_HEIGHT = 2
"""In least heights, since a detour changes h."""
_BOLDNESSES = (0.4,), (0.4, 0.7), (0.3, 0.5, 0.7, 1.0)
"""By effort; see `_schedule`."""
_LONGER_SHARES = 0.7, 0.9
"""Of the time after the flyby, for a transfer that does not arrive in the time that is set."""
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
    plan = replace(plan, rules=run.rules, goals=tuple(replace(end, binding=False) for end in ends))
    iterate = make_feasible(
        plan,
        SolverOptions(run.by_effort(6, 10, 20), damping=0.03, ramp=3),
        run.advance,
        run.watching(),
    )
    return mission_of(replace(iterate.plan, goals=()), nominal) if iterate else None


def _own_formation(run: TelescopeRun, settings: TargetFormationSettings) -> Formation:
    """The polar ring, turned to the nearest allowed source if a detour would face none."""
    first, second, third = ring = polar_ring(run.rules)
    state = orbit_states(run.rules, first, np.array([run.rules.epoch_mjd]))[0]
    pole = np.cross(state[:3], state[3:6])
    directions = run.catalogue.directions[run.wishes.allowed]
    cosines = directions @ pole / np.linalg.norm(pole)
    if np.abs(cosines).max() > np.cos(settings.max_deviation_km / first.axis_km):
        return ring
    nearest = directions[np.abs(cosines).argmax()]
    ra_deg, dec_deg = angles_from_directions(nearest if nearest[2] > 0 else -nearest)
    plane = {"inclination_deg": 90 - float(dec_deg), "node_deg": float(ra_deg + 90) % 360}
    return (
        first.model_copy(update=plane),
        second.model_copy(update=plane),
        third.model_copy(update=plane),
    )


def _transfer(
    run: TelescopeRun, arrival: Trajectory, dates_mjd: list[float], orbit: Orbit
) -> Transfer:
    """By the first of the dates on which it arrives, or else the last that can be flown."""
    best = None
    for until_mjd in dates_mjd:
        best = transfer(arrival, orbit, until_mjd, run.scenario.flyby, run.advance) or best
        if best and best.arrives:
            break
    if not best:
        limits = named(run.scenario.rules, "max_thrust_n", "min_mass_kg", "duration_days")
        raise InfeasibleError(f"with {limits} no flight from the Moon nears the formation")
    return best


def _flyable(run: TelescopeRun) -> Rules:
    """The user's own orbits may use the whole range."""
    rules = flyable_rules(run.scenario)
    if run.scenario.formation:
        return rules.model_copy(update={"max_range_km": run.scenario.rules.max_range_km})
    return rules


@dataclass(frozen=True, eq=False)
class NominalMission:
    """Flown to the formation and scheduled, but not yet pointed."""

    mission: Mission
    reached: bool
    held_to: tuple[Orbit, ...]
    """The orbits on which it is to end; none if it ends on the way to them."""


def nominal_missions(run: TelescopeRun, settings: TargetFormationSettings) -> list[NominalMission]:
    """One for each boldness of the effort, under the flyable rules."""
    with run.within(_flyable(run)):
        return _nominal_missions(
            run, settings, run.scenario.formation or _own_formation(run, settings)
        )


def _nominal_missions(
    run: TelescopeRun, settings: TargetFormationSettings, formation: Formation
) -> list[NominalMission]:
    rules = run.rules
    for craft, orbit in enumerate(formation):
        check_orbit(rules, orbit, craft)
    with run.stage("Aiming at the Moon", 0.05):
        launch = aim_at_moon(run.launch_rules, run.scenario.launch or LaunchChoice())
    last_mjd = launch.launch_mjd + rules.duration_days - margins.FORMATION_END_DAYS
    shares = [settings.transfer_share, *(s for s in _LONGER_SHARES if s > settings.transfer_share)]
    arrival = fly_resonances(under(rules, launch.trajectory), run.scenario.flyby)
    due_mjd = [arrival.end_mjd + share * (last_mjd - arrival.end_mjd) for share in shares]
    with run.stage("Flying to the formation", 0.25):
        fly = partial(_transfer, run, arrival, due_mjd)
        transfers = run.map(fly, formation)
    paths = tuple(each.trajectory.until(last_mjd + 1) for each in transfers)
    formed = all(each.arrives for each in transfers)
    formed_mjd = max(each.until_mjd for each in transfers)
    with run.stage("Scheduling observations", 0.05):
        first_mjd = min(arrival.end_mjd + rules.min_spacing_days, formed_mjd)
        found = _nearby(run, paths, first_mjd, last_mjd, settings.max_deviation_km)
    if not len(found):
        raise InfeasibleError(
            "this formation faces no allowed source with h over "
            f"{named(run.scenario.rules, 'min_height_km')}; "
            f"widen {named(settings, 'max_deviation_km')}"
        )
    dates_mjd = launch.launch_mjd, launch.arrival_mjd, formed_mjd, last_mjd
    names = "Spiral", "Transfer", "Formation" if formed else "Short of the formation"
    phases = list(map(Phase, names, dates_mjd, dates_mjd[1:]))
    limits = named(run.scenario.rules, "max_thrust_n", "min_mass_kg", "duration_days")
    method = _METHOD if formed else _METHOD + _SHORT_OF_IT.format(limits)
    missions = [
        run.mission(paths, _schedule(run, found, boldness), phases, method)
        for boldness in run.by_effort(*_BOLDNESSES)
    ]
    return [
        NominalMission(each, formed, formation if formed and each.end_mjd > formed_mjd else ())
        for each in missions
    ]


def design(run: TelescopeRun, settings: TargetFormationSettings) -> None:
    nominals = nominal_missions(run, settings)
    for nominal in nominals:
        with run.within(_flyable(run)), run.stage("Pointing", 0.65 / len(nominals)):
            if mission := _point_exactly(run, nominal.mission, nominal.held_to):
                shortfall = "" if nominal.reached else ", short of the formation"
                run.offer(mission, f"{len(mission.observations)} observations{shortfall}")
