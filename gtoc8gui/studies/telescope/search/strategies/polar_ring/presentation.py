"""How a polar-ring mission is described to the user."""

from dataclasses import replace

from gtoc8gui.studies.telescope.model.mission import Mission, Phase
from gtoc8gui.studies.telescope.search.run import TelescopeRun

_METHOD = (
    "After the launch impulse each spacecraft spirals out to the Moon. The three then turn "
    "polar as a small triangle, which gives each source of one patch of sky its first two visits, "
    "and spread 120 degrees apart on a circle at the range limit for the third. {chooser} "
    "chose the sources and the order of the third visits, and annealing on control "
    "energy the order of the others. Sequential convex programming then optimised thrust, flybys "
    "and observation times together."
)


def _flyby_mjd(mission: Mission) -> float:
    return min(path.jump_epochs_mjd("flyby")[0] for path in mission.trajectories)


def with_description(mission: Mission, by_hand: bool = False) -> Mission:
    """With its method, and its phases named."""
    starts_mjd = {"Spiral": mission.start_mjd, "First visits": _flyby_mjd(mission)}
    for visit, name in ((2, "Second visits"), (3, "Ring")):
        if dates := [item.mjd for item in mission.scored if item.visit == visit]:
            just_before_mjd = dates[0] - mission.rules.min_spacing_days / 2
            starts_mjd[name] = max(just_before_mjd, *starts_mjd.values())
    ends_mjd = [*list(starts_mjd.values())[1:], mission.end_mjd]
    phases = map(Phase, starts_mjd, starts_mjd.values(), ends_mjd)
    lasting = tuple(phase for phase in phases if phase.start_mjd < phase.end_mjd)
    chooser = "The user" if by_hand else "A beam search of Kalman filters"
    return replace(mission, phases=lasting, method=_METHOD.format(chooser=chooser))


def spiral_visits(mission: Mission) -> int:
    return sum(item.mjd < _flyby_mjd(mission) for item in mission.observations)


def label(mission: Mission) -> str:
    return f"{mission.source_count} sources, {spiral_visits(mission) or 'no'} visits on the spiral"


def offer_ring(run: TelescopeRun, mission: Mission, how: str = "") -> bool:
    return run.offer(mission, label(mission) + how)
