"""Dragging the sandbox's orbits: their apsides and pole, and each spacecraft along its own."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.gui.kit.annotations import bounds
from gtoc8gui.gui.kit.canvas import DASHED, Brush
from gtoc8gui.gui.space.overlay import Handle
from gtoc8gui.gui.space.sight import Sight
from gtoc8gui.studies.telescope.gui.state.sandbox import SANDBOX_CAPTION
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import Orbit

_POLE_SHARE = 0.7
"""Of the range limit: how far from the Earth the pole's handle stands."""
_INSIDE = 0.999
"""Dragged apsides stay this far inside the allowed range, so that rounding never leaves it."""
_LEAST_AXIS_KM, _MOST_AXIS_KM = bounds(Orbit.model_fields["axis_km"])
_MOST_ECCENTRIC = bounds(Orbit.model_fields["eccentricity"])[1]


def _axes(orbit: Orbit) -> Array:
    """Rows: to the perigee, a quarter turn on, and to the pole."""
    tilt, node, turn = np.radians([orbit.inclination_deg, orbit.node_deg, orbit.perigee_deg])
    to_node = np.array([math.cos(node), math.sin(node), 0.0])
    pole = np.array([math.sin(tilt) * to_node[1], -math.sin(tilt) * to_node[0], math.cos(tilt)])
    to_perigee = math.cos(turn) * to_node + math.sin(turn) * np.cross(pole, to_node)
    return np.array([to_perigee, np.cross(pole, to_perigee), pole])


def _with(orbit: Orbit, **values: float) -> Orbit:
    """Rounded as one would type them."""
    digits = {"axis_km": -1, "eccentricity": 4}
    rounded = {
        key: round(value, digits[key]) if key in digits else round(value % 360, 1)
        for key, value in values.items()
    }
    return Orbit(**{**dict(orbit), **rounded})


def _true_anomaly_rad(orbit: Orbit, point_km: Array) -> float:
    along_km, across_km, _ = _axes(orbit) @ point_km
    return math.atan2(across_km, along_km)


def _with_apsis(rules: Rules, orbit: Orbit, side: int, point_km: Array) -> Orbit:
    """`side` is 1 for the apogee and -1 for the perigee. The other keeps its distance."""
    lowest_km = max(rules.min_range_km / _INSIDE**2, _LEAST_AXIS_KM)
    highest_km = min(_INSIDE * rules.max_range_km, _MOST_AXIS_KM)
    wanted_km = [math.hypot(*point_km), orbit.axis_km * (1 - side * orbit.eccentricity)]
    moved_km, kept_km = np.clip(wanted_km, lowest_km, highest_km).tolist()
    eccentricity = math.floor(1e4 * abs(moved_km - kept_km) / (moved_km + kept_km)) / 1e4
    perigee_deg = orbit.perigee_deg + math.degrees(_true_anomaly_rad(orbit, point_km))
    perigee_deg += 180 * (moved_km > kept_km)
    return _with(
        orbit,
        axis_km=(moved_km + kept_km) / 2,
        eccentricity=min(eccentricity, _MOST_ECCENTRIC),
        perigee_deg=perigee_deg,
        mean_anomaly_deg=orbit.mean_anomaly_deg + orbit.perigee_deg - perigee_deg,
    )


def _with_pole(orbit: Orbit, axes: Array, radius_km: float, point_km: Array) -> Orbit:
    """As a trackball, seen along the camera's `axes`. The spacecraft turns with its plane."""
    right, up, _ = axes @ point_km / radius_km
    depth = math.copysign(math.sqrt(max(1 - right**2 - up**2, 0)), _axes(orbit)[2] @ axes[2])
    x, y, z = np.array([right, up, depth]) @ axes
    plane = _with(
        orbit,
        inclination_deg=math.degrees(math.atan2(math.hypot(x, y), z)),
        node_deg=math.degrees(math.atan2(x, -y)),
        perigee_deg=0,
    )
    return _with(plane, perigee_deg=math.degrees(_true_anomaly_rad(plane, _axes(orbit)[0])))


def _with_place(rules: Rules, orbit: Orbit, mjd: float, point_km: Array) -> Orbit:
    """So that at this date the spacecraft lies towards the point."""
    true_rad, e = _true_anomaly_rad(orbit, point_km), orbit.eccentricity
    eccentric_rad = math.atan2(math.sqrt(1 - e**2) * math.sin(true_rad), e + math.cos(true_rad))
    flown_rad = (
        math.sqrt(rules.earth_mu_km3_s2 / orbit.axis_km**3) * (mjd - rules.epoch_mjd) * DAY_S
    )
    mean_rad = eccentric_rad - e * math.sin(eccentric_rad) - flown_rad
    return _with(orbit, mean_anomaly_deg=math.degrees(mean_rad))


class OrbitHandles:
    def __init__(self, session: TelescopeSession) -> None:
        self._session = session

    def handles(self, sight: Sight) -> list[Handle]:
        """The chosen spacecraft's pole, apogee and perigee, then the three spacecraft."""
        session, picture = self._session, self._session.stage.picture
        if picture is None or picture.caption != SANDBOX_CAPTION:
            return []
        rules, orbits, chosen = picture.rules, session.document.draft.sandbox, session.sandbox.craft
        orbit, radius_km = orbits[chosen], _POLE_SHARE * rules.max_range_km
        to_perigee, _, pole = _axes(orbit)
        tilt = partial(_with_pole, orbit, sight.camera.axes, radius_km)
        found = [self._handle("pole", chosen, radius_km * pole, tilt, None)]
        for name, side in (("apogee", 1), ("perigee", -1)):
            at_km = -side * orbit.axis_km * (1 + side * orbit.eccentricity) * to_perigee
            found.append(
                self._handle(name, chosen, at_km, partial(_with_apsis, rules, orbit, side), pole)
            )
        for craft, (each, at_km) in enumerate(
            zip(orbits, picture.positions_km(sight.mjd), strict=True)
        ):
            slide = partial(_with_place, rules, each, sight.mjd)
            found.append(self._handle("spacecraft", craft, at_km, slide, _axes(each)[2]))
        return found

    def paint(self, brush: Brush, sight: Sight) -> None:
        if handles := self.handles(sight)[:3]:
            colour = brush.theme.spacecraft[self._session.sandbox.craft]
            brush.line(
                sight.flat(np.array([np.zeros(3), handles[0].position_km])), colour, 1, DASHED
            )
            for handle, name in zip(handles, ("pole", "apogee", "perigee"), strict=True):
                brush.tag(sight.flat(handle.position_km), name, colour, 12)

    def _handle(
        self,
        name: str,
        craft: int,
        at_km: Array,
        moved: Callable[[Array], Orbit],
        normal: Array | None,
    ) -> Handle:
        before = self._session.document.draft.sandbox[craft]

        def drag(point_km: Array, gesture: object) -> None:
            orbit = before if point_km is at_km else moved(point_km)
            self._session.sandbox.change_orbit(f"Drag the {name}", gesture, craft, orbit)

        return Handle(f"Drag the {name} of orbit {craft + 1}", at_km, drag, normal, craft)
