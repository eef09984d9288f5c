"""The sums behind the formation sandbox and the launch designer. They run on a `Lane`.

SciPy is imported where it is used, so that the window's thread never waits for it.
"""

import functools
import math
from dataclasses import dataclass, replace

import numpy as np

from gtoc8gui.astro import flyby
from gtoc8gui.astro.jit import Array
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.search import tisserand
from gtoc8gui.search.resonant_sequences import FlybySequence
from gtoc8gui.studies.telescope.gui.state.picture import Picture, picture_of
from gtoc8gui.studies.telescope.gui.state.sandbox import SANDBOX_CAPTION
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.flight_facts import flybys_of
from gtoc8gui.studies.telescope.model.formation import Formation, orbit_states
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import FlybyChoice, LaunchChoice
from gtoc8gui.studies.telescope.model.trajectory import Flight, Trajectory
from gtoc8gui.studies.telescope.search.moon.resonances import fly_resonances, sequences_from

SANDBOX_DAYS = 365.25
_ESCAPE_DAYS = 20.0


def sketch_formation(
    rules: Rules, formation: Formation, catalogue: Catalogue, reach_deg: float
) -> Picture:
    """A year of coasting, and the sources that a normal comes within `reach_deg` of."""
    from scipy.spatial import KDTree

    start_mjd, end_mjd = rules.epoch_mjd, rules.epoch_mjd + SANDBOX_DAYS
    trajectories = []
    for orbit in formation:
        state = np.append(orbit_states(rules, orbit, np.array([start_mjd])), rules.initial_mass_kg)
        trajectories.append(Flight(rules, start_mjd, state).coast(end_mjd).trajectory())
    picture = picture_of(tuple(trajectories), start_mjd, end_mjd)
    assert picture.track is not None
    normals = picture.track.normals[picture.track.heights_km >= rules.min_height_km]
    chords, _ = KDTree(np.vstack([normals, -normals])).query(
        catalogue.directions, distance_upper_bound=2 * math.sin(math.radians(reach_deg) / 2)
    )
    reachable_rows = np.flatnonzero(np.isfinite(chords))
    return replace(picture, caption=SANDBOX_CAPTION, reachable_rows=reachable_rows)


@dataclass(frozen=True, eq=False)
class LaunchSketch:
    picture: Picture
    launch_mjd: float
    arrival_mjd: float
    mass_kg: float
    v_infinity_km_s: float
    turn_deg: float
    max_turn_deg: float
    outgoing: tisserand.Orbits
    in_plane: tisserand.TisserandMap
    """The classical map, of flybys in the Moon's plane."""
    cranked: tisserand.TisserandMap
    """Only the encounter's own contour, at the wanted crank angle."""
    stops: tisserand.Orbits
    """The orbit after each flyby that is flown: one, unless a resonant sequence is."""
    choice: FlybyChoice
    moon_state: Array
    refusal: str
    """Why a search could not fly this, if it could not."""


@functools.lru_cache(maxsize=8)
def _arrival(rules: Rules, choice: LaunchChoice) -> tuple[Trajectory, Array, Array]:
    """The spiral, the Moon's state at its end, and v-infinity."""
    from gtoc8gui.studies.telescope.search.moon.launch import aim_at_moon

    launch = aim_at_moon(rules, choice)
    return launch.trajectory, launch.moon_state, launch.v_infinity_km_s


def find_sequences(rules: Rules, launch: LaunchChoice, wanted: FlybyChoice) -> list[FlybySequence]:
    """The quickest ways to the wanted pull and crank that keep the turn limit."""
    return sequences_from(_arrival(rules, launch)[0], wanted).n_best(8)


def sketch_launch(rules: Rules, launch: LaunchChoice, wanted: FlybyChoice) -> LaunchSketch:
    """The spiral and the orbit after the Moon, reached by one flyby or by a sequence."""
    spiral, moon, v_infinity = _arrival(rules, launch)
    system, speed = world.earth_moon(rules), float(np.linalg.norm(v_infinity))
    pull, crank = math.radians(wanted.pull_deg), math.radians(wanted.crank_deg)
    try:
        arrival, refusal = fly_resonances(spiral, wanted), ""
    except InfeasibleError as error:
        arrival, refusal = spiral, str(error)
    outgoing = tisserand.orbits_after_flyby(system, moon, speed, pull, crank)
    returns = outgoing.apoapsis_km < 1.5 * rules.max_range_km
    last_days = float(outgoing.period_days) if returns else _ESCAPE_DAYS
    flight = Flight.after(arrival).flyby(flyby.outgoing_state(moon, speed, pull, crank)[3:])
    trajectory = flight.coast(flight.mjd + last_days).trajectory()
    picture = picture_of((trajectory,), spiral.start_mjd, flight.mjd)
    leaving = (jump.vector - moon[3:] for jump in trajectory.jumps if jump.kind == "flyby")
    pulls, cranks = np.array([flyby.pull_and_crank_rad(moon, each) for each in leaving]).T
    last = flybys_of(trajectory)[-1]
    if last.turn_deg > last.max_turn_deg:
        refusal = refusal or (
            f"a turn of {last.turn_deg:.0f}° is over the limit of {last.max_turn_deg:.0f}°; "
            "move to the thick line, or choose a sequence"
        )
    if outgoing.apoapsis_km > rules.max_range_km or outgoing.periapsis_km < rules.min_range_km:
        refusal = refusal or "the orbit after the Moon leaves the allowed range"
    return LaunchSketch(
        picture=replace(picture, caption="Launch and flyby"),
        launch_mjd=spiral.start_mjd,
        arrival_mjd=spiral.end_mjd,
        mass_kg=float(flight.state[6]),
        v_infinity_km_s=speed,
        turn_deg=last.turn_deg,
        max_turn_deg=last.max_turn_deg,
        outgoing=outgoing,
        in_plane=tisserand.tisserand_map(
            system, moon, v_infinity, 0.0, (0.25, 0.5, 0.75, 1.0, 1.5)
        ),
        cranked=tisserand.tisserand_map(system, moon, v_infinity, crank, ()),
        stops=tisserand.orbits_after_flyby(system, moon, speed, pulls, cranks),
        choice=wanted,
        moon_state=moon,
        refusal=refusal,
    )
