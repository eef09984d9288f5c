"""Refusing a grid that is too large, before the time or the memory is spent."""

import math
from collections.abc import Callable, Iterator

from gtoc8gui.core.errors import InputError
from gtoc8gui.core.settings import with_keys
from gtoc8gui.studies.transfer.search.grid.layers import MOST_BYTES, Tally
from gtoc8gui.studies.transfer.search.grid.plans import DATE_DECIMALS, RoutePlanner

MOST_CORE_S = 1200
_MOST_LAUNCHES_WITH_TARGET, _MOST_STEPS = 2000, 2_000_000
# Below so many arcs a search is safe. Above, one of a few tenths of a second forecasts it.
_SAFE_ARCS, _PILOT_ARCS = 4_000_000, 400_000
# Rough times on one core of a desktop computer.
_ARC_S, _DEFECT_S, _LABEL_S = 6e-7, 3e-9, 4e-8


def _round_steps() -> Iterator[float]:
    return (float(f"{digit}e{power}") for power in range(-3, 6) for digit in (1, 2, 3, 5))


def with_step(planner: RoutePlanner, step_days: float) -> RoutePlanner:
    """For the launch and every leg."""
    scenario = with_keys(planner.scenario, "launch", step_days=step_days)
    legs = tuple(leg.model_copy(update={"step_days": step_days}) for leg in scenario.legs)
    return RoutePlanner(scenario.model_copy(update={"legs": legs}), planner.system)


def most_arcs(planner: RoutePlanner) -> float:
    """Of the legs that are given, if every date were reached."""
    launches, ticks_a_day = planner.launches, 10**DATE_DECIMALS
    dates, arcs = float(launches.count), 0.0
    span_days, measure = launches.last - launches.first, round(launches.step * ticks_a_day)
    for leg in planner.legs(planner.scenario.given_bodies):
        grid, step = leg.durations, round(leg.durations.step * ticks_a_day)
        arcs += dates * (grid.count * len(leg.kinds) + len(leg.returns))
        if leg.kinds:
            span_days = span_days + min(grid.last - grid.first, planner.most_days)
            measure = step if leg.lattice_mjd is not None else math.gcd(measure, step)
            dates = min(dates * grid.count, span_days * ticks_a_day / max(measure, 1) + 1)
        dates *= max(len({each.days for each in leg.returns}) + bool(leg.kinds), 1)
    return arcs


def _steps_fit(planner: RoutePlanner) -> bool:
    most_launches = _MOST_LAUNCHES_WITH_TARGET if planner.scenario.target else _MOST_STEPS
    legs = planner.legs(planner.scenario.given_bodies)
    few = all(leg.durations.count * len(leg.kinds) <= _MOST_STEPS for leg in legs)
    return few and planner.launches.count <= most_launches


def check_grid_size(planner: RoutePlanner, pilot: Callable[[RoutePlanner], Tally]) -> None:
    """Raises `InputError`. `pilot` searches the legs that are given, on a coarser grid."""
    if most_arcs(planner) <= _SAFE_ARCS and _steps_fit(planner):
        return
    steps = [step for step in _round_steps() if step >= _finest_days(planner)]
    coarse = next(
        (x for step in steps if most_arcs(x := with_step(planner, step)) <= _PILOT_ARCS), None
    )
    tally = pilot(coarse) if coarse and planner.scenario.legs else Tally()

    def excess(grid: RoutePlanner) -> str:
        """Nodes grow as the arcs do. Defects and labels have one more dimension of dates."""
        ratio = most_arcs(grid) / max(most_arcs(coarse or grid), 1)
        power = 1.5 if len(planner.scenario.legs) > 1 else 1
        seconds = _ARC_S * tally.arcs * ratio
        seconds += (_DEFECT_S * tally.defects + _LABEL_S * tally.labels) * ratio**power
        size = tally.node_bytes * ratio + tally.label_bytes * ratio**power
        if size > MOST_BYTES:
            return f"would need about {size / 1e9:,.1f} GB, and the limit is {MOST_BYTES / 1e9:g}"
        if seconds > MOST_CORE_S:
            minutes, most = seconds / 60, MOST_CORE_S / 60
            return f"would take a core about {minutes:,.0f} minutes, and the limit is {most:g}"
        return "" if _steps_fit(grid) else "has too many dates"

    if cause := excess(planner):
        step = next((step for step in steps if not excess(with_step(planner, step))), steps[-1])
        raise InputError(f"the grid {cause}; {_advice(step)} would do")


def outgrown(planner: RoutePlanner) -> InputError:
    """For a grid that the forecast let through."""
    step = next(x for x in _round_steps() if x >= 2 * _finest_days(planner))
    advice = "a lower search.effort or search.best" if planner.scenario.target else _advice(step)
    return InputError(f"the grid outgrew the limit of {MOST_BYTES / 1e9:g} GB; try {advice}")


def _finest_days(planner: RoutePlanner) -> float:
    legs = planner.legs(planner.scenario.given_bodies)
    return min([planner.launches.step, *(leg.durations.step for leg in legs)])


def _advice(step_days: float) -> str:
    return f"a step of {step_days:g} days for the launch and every leg"
