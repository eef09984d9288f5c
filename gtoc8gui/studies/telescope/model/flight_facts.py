"""What an engineer reads off a mission: its phases, flybys and propellant."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.states import MASS
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.mission import Mission, Phase
from gtoc8gui.studies.telescope.model.trajectory import Trajectory

_LONGEST_STRETCH_DAYS, _MOST_STRETCHES = 300, 12
"""Of the phases that are made up for a mission that names none."""


def spiral_end_mjd(trajectories: tuple[Trajectory, ...]) -> float:
    """When the last spacecraft first meets the Moon; minus infinity if none does."""
    firsts = (mjd for each in trajectories for mjd in each.jump_epochs_mjd("flyby")[:1])
    return max(firsts, default=-math.inf)


def phases_of(mission: Mission) -> tuple[Phase, ...]:
    """Its own, or for an imported one the spiral and equal stretches after it."""
    if mission.phases:
        return mission.phases
    start_mjd, end_mjd = mission.start_mjd, max(mission.end_mjd, mission.start_mjd)
    moon_mjd = min(max(spiral_end_mjd(mission.trajectories), start_mjd), end_mjd)
    count = math.ceil(min((end_mjd - moon_mjd) / _LONGEST_STRETCH_DAYS, _MOST_STRETCHES))
    phases = [Phase("Spiral", start_mjd, moon_mjd)] * (moon_mjd > start_mjd) + [
        Phase(f"Days {first - start_mjd:.0f} to {last - start_mjd:.0f}", first, last)
        for first, last in pairwise(np.linspace(moon_mjd, end_mjd, count + 1).tolist())
    ]
    return tuple(phases)


@dataclass(frozen=True)
class FlybyFacts:
    mjd: float
    v_infinity_km_s: float
    turn_deg: float
    max_turn_deg: float
    altitude_km: float
    """Above the Moon's surface, of the hyperbola that gives this turn. Infinite for no turn."""


def flybys_of(trajectory: Trajectory) -> list[FlybyFacts]:
    rules, found = trajectory.rules, []
    for jump in trajectory.jumps:
        if jump.kind != "flyby":
            continue
        mjd = float(trajectory.epochs_mjd[jump.node])
        moon_km_s = world.moon_states(rules, mjd)[3:]
        incoming, outgoing = trajectory.arriving_states[jump.node, 3:6], jump.vector
        incoming, outgoing = incoming - moon_km_s, outgoing - moon_km_s
        speed = float(np.linalg.norm(incoming))
        turn_rad = math.atan2(np.linalg.norm(np.cross(incoming, outgoing)), incoming @ outgoing)
        closest_km = math.inf
        if turn_rad > 0:
            closest_km = rules.moon_mu_km3_s2 / speed**2 * (1 / math.sin(turn_rad / 2) - 1)
        angles_deg = math.degrees(turn_rad), math.degrees(world.max_turn_rad(rules, speed))
        found.append(FlybyFacts(mjd, speed, *angles_deg, closest_km - rules.moon_radius_km))
    return found


def propellant_budget_kg(mission: Mission) -> list[tuple[str, Array]]:
    """What each spacecraft uses for its impulse and in each phase. It sums to all that they use."""
    phases = phases_of(mission)
    starts_mjd = np.array([phase.start_mjd for phase in phases[1:]])
    used_kg = np.zeros((1 + max(len(phases), 1), len(mission.trajectories)))
    for craft, trajectory in enumerate(mission.trajectories):
        arriving, leaving = trajectory.arriving_states[:, MASS], trajectory.leaving_states[:, MASS]
        impulses_kg = np.zeros(len(leaving))
        nodes = [jump.node for jump in trajectory.jumps if jump.kind == "impulse"]
        impulses_kg[nodes] = (arriving - leaving)[nodes]
        thrusted_kg = mission.rules.initial_mass_kg - leaving - np.cumsum(impulses_kg)
        so_far_kg = np.interp(starts_mjd, trajectory.epochs_mjd, thrusted_kg)
        used_kg[:, craft] = impulses_kg.sum(), *np.diff([0, *so_far_kg, thrusted_kg[-1]])
    names = ["Launch impulse", *([phase.name for phase in phases] or ["Thrust"])]
    return list(zip(names, used_kg, strict=True))
