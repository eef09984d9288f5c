"""First visits made on the way to the Moon, where each three buy the mission one more source.

The spiral's long axis is square to the patch. Two spacecraft launched hours apart make a baseline
along it, and a tilt of a few degrees lifts the third out of the ecliptic.
"""

from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

from gtoc8gui.astro import triangle
from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.search.convex import units
from gtoc8gui.studies.telescope.search.convex.goals import EndAtMoon, EndCost, Goal
from gtoc8gui.studies.telescope.search.convex.optimiser import Iterate, Plan
from gtoc8gui.studies.telescope.search.convex.timetable import Timetable
from gtoc8gui.studies.telescope.search.convex.track import Track
from gtoc8gui.studies.telescope.search.convex.transcription import transcribe
from gtoc8gui.studies.telescope.search.convex.units import DAY
from gtoc8gui.studies.telescope.search.moon.launch import Launch

# Chosen by trial on the official rules.
_DAY_PRICE, _V_INFINITY_PRICE, _HASTE = 0.03, 7.0, 0.6
"""The worth, in the optimiser's units, of a day's thrust, of arriving fast and of a day saved."""
_LIFT, _LOWEST_HEIGHT = 1.4, 0.8
"""In least heights: how far the guess parts the orbits, and the lowest h worth optimising."""
_DELAY_DAYS_PER_LIFT, _STEP_DEG = 3.0, 36.0
_SCAN_STEP_DAYS, _CLEAR_OF_THE_MOON_DAYS = 0.05, 1.0
_STIFF_SLOTS = 6
"""The first visits can be shifted less, as little coasting comes before them."""
_MISS_PRICE_DAYS = 5.0
"""The delay worth accepting to spare a turn of one radian."""


def _displace(track: Track, delay_days: float, lift: float, first_day: float) -> Track:
    """A track flown later, and tilted so that from a day on its apogee is `lift` higher."""
    leg = track.legs[0]
    nodes, days = leg.nodes.copy(), leg.nodes[:, DAY]
    distances = np.linalg.norm(nodes[:, :3], axis=1)
    reach = np.maximum.accumulate(distances).clip(min=distances[days < first_day].max())
    axis = np.cross(nodes[distances.argmax(), :3] / distances.max(), [0.0, 0.0, 1.0])
    angles = lift / reach * np.interp(days, [days[0], first_day], [0, 1])
    tilt = Rotation.from_rotvec(angles[:, None] * axis)
    nodes[:, :3], nodes[:, 3:6] = tilt.apply(nodes[:, :3]), tilt.apply(nodes[:, 3:6])
    nodes[:, DAY] += delay_days
    return replace(track, legs=(replace(leg, nodes=nodes),), day_price=_DAY_PRICE)


def _choose_visits(
    plan: Plan, catalogue: Catalogue, sources: Indices, first_day: float, shift_days: float
) -> Timetable:
    """Slot by slot, the source and day that cost least in delay and turning.

    A visit may be `shift_days` off its slot, which the optimiser mends by coasting more or less.
    """
    rules = plan.rules
    arrival_day = min(track.last_node[DAY] for track in plan.tracks)
    days = np.arange(first_day, arrival_day - _CLEAR_OF_THE_MOON_DAYS, _SCAN_STEP_DAYS)
    corners = np.stack([track.positions_at(days)[0] for track in Iterate(plan).tracks], axis=1)
    turns = triangle.pointing_errors_rad(corners[:, None], catalogue.directions[sources])
    usable = triangle.heights_km(corners) * units.LENGTH_KM > _LOWEST_HEIGHT * rules.min_height_km
    costs = np.where(usable[:, None], _MISS_PRICE_DAYS * turns, np.inf)
    chosen_days, chosen, due_day = [], [], first_day
    while np.isfinite(costs).any():
        delays = np.abs(days - due_day)[:, None]
        slot, source = np.unravel_index((costs + delays).argmin(), costs.shape)
        chosen_days.append(days[slot])
        chosen.append(sources[source])
        slots = np.array([len(chosen) - 1, len(chosen)])
        late_days, early_days = shift_days * np.minimum(slots / _STIFF_SLOTS, 1)
        due_day = max(due_day, days[slot] - late_days) + rules.min_spacing_days
        costs[:, source] = costs[days < due_day - early_days] = np.inf
    if not chosen:
        raise InfeasibleError("the spiral is too short to observe on")
    rungs = np.zeros(len(chosen))
    return Timetable(catalogue, np.array(chosen_days), np.array(chosen), rungs, haste=_HASTE)


def _arrival_goals(launch: Launch, count: int) -> tuple[Goal, ...]:
    moon_velocity = launch.moon_state[3:] / units.SPEED_KM_S

    def slowness(node: Array) -> Array:
        return -_V_INFINITY_PRICE * np.linalg.norm(
            node[..., 3:6] - moon_velocity, axis=-1, keepdims=True
        )

    return tuple(
        goal for craft in range(count) for goal in (EndAtMoon(craft), EndCost(craft, slowness))
    )


def lone_plan(launch: Launch, step_deg: float) -> Plan:
    """One track from launch to the Moon, wherever the Moon is, with no visits."""
    track = transcribe(launch.trajectory, None, launch.arrival_mjd, step_deg, elastic=True)
    lifted = _displace(track, 0.0, launch.moon_state[2] / units.LENGTH_KM, track.last_node[DAY])
    return Plan(launch.trajectory.rules, (lifted,), goals=_arrival_goals(launch, 1))


def spiral_plan(
    launch: Launch, catalogue: Catalogue, sources: Indices, lead_days: float, shift_days: float
) -> Plan:
    """Three tracks from launch to the Moon that visit as many of the sources as time allows.

    The first visit comes `lead_days` after launch, which is the time there is to tilt the orbits.
    """
    rules, (track,) = launch.trajectory.rules, lone_plan(launch, _STEP_DEG).tracks
    first_day = launch.launch_mjd - rules.epoch_mjd + lead_days
    lift = _LIFT * rules.min_height_km / units.LENGTH_KM
    # Whole parking orbits, so that all three leave from one place.
    parking_days = 2 * np.pi / world.parking_rate_rad_day(rules)
    delay_days = parking_days * max(round(_DELAY_DAYS_PER_LIFT * lift / parking_days), 1)
    tracks = tuple(
        _displace(track, order * delay_days, share * lift, first_day)
        for order, share in ((0, -0.5), (1, 0.5), (2, -0.5))
    )
    timetable = _choose_visits(Plan(rules, tracks), catalogue, sources, first_day, shift_days)
    return Plan(rules, tracks, timetable, _arrival_goals(launch, 3))
