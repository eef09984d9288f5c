"""Joins the three phases into a mission."""

from collections.abc import Sequence

import numpy as np

from gtoc8gui.astro.states import MASS
from gtoc8gui.studies.telescope.model.mission import Mission, Phase
from gtoc8gui.studies.telescope.model.observation import Observation
from gtoc8gui.studies.telescope.model.trajectory import Flight, Trajectory
from gtoc8gui.studies.telescope.search.moon.launch import Launch
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.act_isas.candidates import OuterCandidate
from gtoc8gui.studies.telescope.search.strategies.act_isas.inner_tour import ResonantTour
from gtoc8gui.studies.telescope.search.strategies.act_isas.resonant_legs import fly_leg

_GET_TO_THE_MOON = (
    "Designed by the method of ACT-ISAS. Each spacecraft spirals out to a node of the Moon, at a "
    "throttle found by root-finding. "
)
_PLAY_THE_MOON = (
    "Resonant flybys follow, with crank angles that point the triangle at a source; a beam search "
    "chose them backwards in time. "
)
_FORMATION_FLYING = (
    "After one flyby the three keep a close formation by thrust, and observe at each apogee. "
)
_GET_OUT = (
    "From their last flybys they transfer to three large circles, two of them inclined and "
    "mirrored. There, constant thrusts chosen by a tree search turn the triangle from source to "
    "source, for the third and largest visit to each."
)


def fly_tour(launches: Sequence[Launch], tour: ResonantTour) -> list[Trajectory]:
    """From launch to just before the flyby that ends Phase 2."""
    trajectories = []
    for launch, legs in zip(launches, tour.legs, strict=True):
        flight = Flight.after(launch.trajectory)
        for leg in legs:
            fly_leg(flight, float(np.linalg.norm(launch.v_infinity_km_s)), leg)
        trajectories.append(flight.trajectory())
    return trajectories


def _timeline(launches: Sequence[Launch], later: Sequence[tuple[str, float]]) -> list[Phase]:
    """`later` names each phase after the first, with its end."""
    start_mjd = min(launch.launch_mjd for launch in launches)
    first = "Phase 1: get to the Moon", min(launch.arrival_mjd for launch in launches)
    phases = []
    for name, end_mjd in (first, *later):
        if end_mjd > start_mjd:
            phases.append(Phase(name, start_mjd, start_mjd := end_mjd))
    return phases


def resonant_mission(run: TelescopeRun, launches: Sequence[Launch], tour: ResonantTour) -> Mission:
    """A mission with no Phase 3."""
    end_mjd = tour.observations[-1].mjd
    # A spacecraft that is still on its spiral keeps all of it, as a cut could leave a sliver.
    trajectories = [
        trajectory.until(max(end_mjd, launch.arrival_mjd))
        for trajectory, launch in zip(fly_tour(launches, tour), launches, strict=True)
    ]
    phases = _timeline(launches, [("Pure Moon resonance", end_mjd)])
    method = (_GET_TO_THE_MOON + _PLAY_THE_MOON).strip()
    return run.mission(trajectories, tour.observations, phases, method)


def _join(inner: Trajectory, departure: Trajectory) -> Trajectory:
    """If Phase 2 used propellant, thrust scaled with the mass flies the very same Phase 3."""
    flight = Flight.after(inner).flyby(departure.start_state[3:6])
    lighter = min(flight.state[MASS] / departure.start_state[MASS], 1.0)
    return flight.thrust(lighter * departure.thrusts_n, departure.epochs_mjd[1:]).trajectory()


def whole_mission(
    run: TelescopeRun,
    launches: Sequence[Launch],
    inner: Sequence[Trajectory],
    observations: Sequence[Observation],
    candidate: OuterCandidate,
    *,
    by_thrust: bool = False,
) -> Mission:
    """`inner` and `observations` are those of Phases 1 and 2."""
    trajectories = map(_join, inner, candidate.departures)
    ids = run.catalogue.ids[candidate.rows].tolist()
    outer = map(Observation, candidate.mjd.tolist(), ids)
    phases = [
        (f"Phase 2: {'formation flying' if by_thrust else 'play the Moon'}", candidate.start_mjd),
        ("Phase 3a: get out", candidate.formed_mjd),
        ("Phase 3b: the million kilometre game", float(candidate.mjd[-1])),
    ]
    method = _GET_TO_THE_MOON + (_FORMATION_FLYING if by_thrust else _PLAY_THE_MOON) + _GET_OUT
    return run.mission(trajectories, [*observations, *outer], _timeline(launches, phases), method)
