"""The polar-ring search: a plain mission first, then ones that observe on the way to the Moon."""

import math
from dataclasses import replace

import numpy as np

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.model.errors import InfeasibleError
from gtoc8gui.model.mission import Mission, Phase
from gtoc8gui.model.result import Chart, Series
from gtoc8gui.search import moves
from gtoc8gui.search.convex.missions import mission_of, plan_of, timetable_of
from gtoc8gui.search.convex.optimiser import Pace, Plan, Standing, optimise
from gtoc8gui.search.finishing import made_feasible
from gtoc8gui.search.polish import polished
from gtoc8gui.search.run import Run
from gtoc8gui.search.strategies.polar_ring.ascent import (
    SPIRAL_STEP_DEG,
    Ascent,
    observing_ascent,
    plain_ascent,
)
from gtoc8gui.search.strategies.polar_ring.candidate import Candidate, first_plan
from gtoc8gui.search.strategies.polar_ring.programme import (
    Menu,
    SmallSlots,
    fitting_tours,
    last_day,
    tour_menu,
)
from gtoc8gui.search.strategies.polar_ring.settings import PolarRingSettings
from gtoc8gui.search.strategies.polar_ring.site import ranked_poles, site_for

_METHOD = (
    "After the launch impulse each spacecraft spirals out to one Moon flyby. The three then turn "
    "polar as a small triangle, which gives each source of one patch of sky its first two visits, "
    "and spread 120 degrees apart on a circle at the range limit for the third. A beam search of "
    "Kalman filters chose the sources and the order of the third visits, and annealing on control "
    "energy the order of the others. Sequential convex programming then optimised thrust, flybys "
    "and observation times together, with exact pointing."
)
_ROUGH_PACE = Pace(8, damping=0.005, defect=5e-3, ramp=4, settling=0)
_OBSERVING_THROTTLE = 0.88
"""A spiral that observes needs thrust to spare."""


def _named_phases(mission: Mission) -> Mission:
    flyby_mjd = min(path.jump_epochs_mjd("flyby")[0] for path in mission.trajectories)
    starts = {"Spiral": mission.start_mjd, "First visits": flyby_mjd}
    for visit, name in ((2, "Second visits"), (3, "Ring")):
        if dates := [item.mjd for item in mission.scored if item.visit == visit]:
            starts[name] = max(dates[0] - mission.rules.min_spacing_days / 2, *starts.values())
    ends = [*list(starts.values())[1:], mission.end_mjd]
    phases = (
        Phase(name, start, end) for (name, start), end in zip(starts.items(), ends, strict=True)
    )
    return replace(
        mission, phases=tuple(phase for phase in phases if phase.start_mjd < phase.end_mjd)
    )


def _finished(run: Run, plan: Plan, steps: int, start: float, end: float) -> Mission | None:
    watch = run.watcher("Optimising thrust and times", start, end)
    standing = made_feasible(plan, Pace(steps, damping=0.004), watch)
    return mission_of(standing.plan, run.mission((), (), method=_METHOD)) if standing else None


def _offer(run: Run, mission: Mission | None, how: str) -> bool:
    return bool(
        mission and run.offer(_named_phases(mission), f"{mission.source_count} sources, {how}")
    )


def _roughed_out(run: Run, candidate: Candidate, start: float, end: float) -> Standing:
    run.report("Turning polar and spreading", start)
    plan = first_plan(run, candidate)
    return optimise(plan, _ROUGH_PACE, run.watcher("Pointing at the sources", start, end))


def _design_plain(run: Run, ascent: Ascent, menu: Menu, end: float) -> None:
    """Offer one mission with no visits before the flyby, with fewer sources each time one fails."""
    most = math.inf
    for tour in fitting_tours(run, menu, ascent.slots(), ascent.end_day(run)):
        if len(tour.sources) <= most:
            plan = _roughed_out(
                run, Candidate(ascent, tour, menu.strays), 0.15 * end, 0.65 * end
            ).plan
            if _offer(run, _finished(run, plan, 1, 0.65 * end, end), "plain spiral"):
                return
            most = min(len(tour.sources) - 1, math.ceil(0.75 * len(tour.sources)))


def _surest_sources(run: Run, menu: Menu, launch_mjd: float, lead_days: float) -> Indices:
    """Those that the good tours agree on, so that visits on the spiral suit any of them."""
    slots = SmallSlots(np.empty(0, dtype=np.int64), launch_mjd - run.rules.epoch_mjd + lead_days)
    tours = fitting_tours(run, menu, slots, last_day(run, launch_mjd))[:8]
    votes = np.bincount(np.concatenate([tour.sources for tour in tours]))[tours[0].sources]
    return tours[0].sources[np.argsort(-votes, kind="stable")[: math.ceil(0.75 * len(votes))]]


def _observing_candidates(
    run: Run,
    pole: Array,
    settings: PolarRingSettings,
    menu: Menu | None,
    lead_slots: float,
    end: float,
) -> list[Candidate]:
    """Empty if no visits can be made on the spiral; the plain mission then stands."""
    # Tilting the orbits takes a time that grows with the height wanted and shrinks with thrust.
    rules = run.rules
    lead_days = 15 * lead_slots * (rules.min_height_km / 1e4) * (0.1 / rules.max_thrust_n)
    try:
        site = site_for(run, pole, _OBSERVING_THROTTLE, SPIRAL_STEP_DEG)
        menu = menu or tour_menu(run, site, settings)
        sources = _surest_sources(run, menu, site.launch.launch_mjd, lead_days)
        watch = run.watcher("Observing on the spiral", 0.15 * end, end)
        ascent = observing_ascent(run, site, sources, lead_days, run.by_effort(5, 5, 12), watch)
        tours = fitting_tours(run, menu, ascent.slots(), ascent.end_day(run))
    except InfeasibleError:
        return []
    longest = max(tours, key=lambda tour: len(tour.sources))
    chosen = dict.fromkeys([tours[0], longest, *tours])
    return [Candidate(ascent, tour, menu.strays) for tour in chosen][: run.by_effort(1, 2, 3)]


def _chart(menu: Menu) -> Chart:
    lengths = sorted({len(tour.sources) for tour in menu.tours})[-6:]
    groups = [[tour for tour in menu.tours if len(tour.sources) == length] for length in lengths]
    series = (
        Series(
            f"{length} sources",
            np.array([t.days[-1] for t in tours]),
            np.array([t.energy for t in tours]),
            "points",
        )
        for length, tours in zip(lengths, groups, strict=True)
    )
    return Chart(
        "Tours of the ring",
        "Duration (days)",
        "Control energy (days of full thrust)",
        tuple(series),
    )


def _refine(run: Run, mission: Mission, start: float) -> None:
    """Thorough effort: moves around the best plan, then a finer grid."""
    rounds: list[list[moves.Move]] = [[moves.insert, moves.swap, moves.drop]]
    rounds += [[moves.shuffle, moves.swap, moves.insert]] * 3
    plan = moves.improved_by_moves(run, plan_of(mission, timetable_of(mission)), rounds, start, 0.8)
    _offer(run, _finished(run, plan, 20, 0.8, 0.85), "after moves")
    if run.best:
        watch = run.watcher("Refining the grid", 0.85, 1.0)
        _offer(run, polished(run.best, 40, step_deg=12.0, watch=watch), "on a fine grid")


def design(run: Run, settings: PolarRingSettings) -> None:
    effort = run.scenario.search.effort
    observing = settings.spiral_visits == "always" or (
        settings.spiral_visits == "by effort" and effort != "quick"
    )
    first_end = run.by_effort(0.5 if observing else 1.0, 0.45, 0.25)
    run.report("Aiming at the Moon")
    poles = ranked_poles(run)
    site = site_for(run, poles[0], 1.0, SPIRAL_STEP_DEG / 2)
    run.report("Choosing the sources", 0.02)
    menu = tour_menu(run, site, settings)
    run.chart(_chart(menu))
    ascent = plain_ascent(site, run.watcher("Bending the spiral", 0.04, 0.1 * first_end))

    def prepare(task: tuple[Array, Menu | None, float] | None) -> list[Candidate]:
        if task:
            return _observing_candidates(run, task[0], settings, *task[1:], first_end)
        _design_plain(run, ascent, menu, first_end)
        return []

    tasks: list[tuple[Array, Menu | None, float] | None] = [None]
    if observing:
        tasks.append((poles[0], menu, 1.6))
    if observing and effort == "thorough":
        tasks += [(poles[0], menu, 1.05), *((pole, None, 1.6) for pole in poles[1:2])]
    candidates = [candidate for found in run.map(prepare, tasks) for candidate in found]
    if not candidates and effort != "quick":
        tours = fitting_tours(run, menu, ascent.slots(), ascent.end_day(run))
        candidates = [
            Candidate(ascent, tour, menu.strays) for tour in tours[: run.by_effort(1, 2, 4)]
        ]

    end = run.by_effort(1.0, 1.0, 0.55)

    def flown(numbered: tuple[int, Candidate]) -> Mission | None:
        middle = first_end + (end - first_end) * 0.3
        plan = _roughed_out(run, replace(numbered[1], stream=numbered[0]), first_end, middle).plan
        return _finished(run, plan, run.by_effort(1, 14, 14), middle, end)

    outcomes = run.map(flown, enumerate(candidates))
    for mission, candidate in zip(outcomes, candidates, strict=True):
        made = len(candidate.ascent.slots().visited)
        _offer(run, mission, f"{made} visits on the spiral" if made else "plain spiral")
    if effort == "thorough" and run.best:
        _refine(run, run.best, end)
