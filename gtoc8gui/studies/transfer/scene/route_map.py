"""A route on the Tisserand graph: its orbits, and the contours along which its flybys move it."""

from dataclasses import dataclass

import numpy as np

from gtoc8gui.astro import flyby
from gtoc8gui.astro.elements import batch_apsides
from gtoc8gui.astro.jit import Array
from gtoc8gui.studies.transfer.model.itinerary import Event
from gtoc8gui.studies.transfer.model.mission import TransferMission

_PULLS_RAD = np.linspace(0, np.pi, 721)


@dataclass(frozen=True, eq=False)
class RouteMap:
    """Each row is an apoapsis and a periapsis, in the map's unit. An open orbit has NaN."""

    orbits: Array
    """The one that leads to each event."""
    contours: dict[str, list[Array]]
    """Of constant v-infinity, by body."""


def route_map(mission: TransferMission, unit_km: float) -> RouteMap:
    """A contour keeps its flyby's own crank, so the orbit that leaves the body lies on it."""

    def places(states: Array) -> Array:
        rows_km = np.column_stack(batch_apsides(states, mission.mu_km3_s2)[::-1])
        return np.where(np.isfinite(rows_km), rows_km / unit_km, np.nan)

    contours: dict[str, list[Array]] = {}
    for event in mission.events:
        if event.body and event.kind != "encounter":
            contours.setdefault(event.body, []).append(places(_states_of_any_pull(event)))
    arriving = np.array([(*x.position_km, *x.velocity_in_km_s) for x in mission.events])
    return RouteMap(places(arriving), contours)


def _states_of_any_pull(event: Event) -> Array:
    body = event.body_state
    velocity = event.velocity_in_km_s if event.kind == "arrival" else event.velocity_out_km_s
    v_infinity = velocity - body[3:]
    _, crank_rad = flyby.pull_and_crank_rad(body, v_infinity)
    directions = flyby.directions_in_frame(_PULLS_RAD, crank_rad) @ np.array(flyby.frame(body))
    return body + np.hstack([0 * directions, np.linalg.norm(v_infinity) * directions])
