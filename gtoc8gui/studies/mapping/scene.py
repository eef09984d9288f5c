"""A swarm in 3D: about the planet with its hyperbolas, and about the moon with its passes.

Both scenes have z along the pole of the moon's orbit, and the Sun on the side of +x.
"""

import functools
from dataclasses import replace

import numpy as np

from gtoc8gui.astro import imaging
from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.rays import NO_HIT
from gtoc8gui.astro.vectors import unit
from gtoc8gui.core.frames import rotate
from gtoc8gui.core.palette import PLANET_INKS, Palette
from gtoc8gui.core.sampling import sample_motion
from gtoc8gui.core.scene import FaceValues, Marker, Motion, Scene, SceneBody, ScenePath, Surface
from gtoc8gui.rendering.faces import Colours, face_colours
from gtoc8gui.studies.mapping.model.coverage import lit_facets, surface_map
from gtoc8gui.studies.mapping.model.flight import hyperbola_motion, seconds_at
from gtoc8gui.studies.mapping.model.geometry import geometry_of
from gtoc8gui.studies.mapping.model.mission import MappingCase, MappingMission, MoonPass
from gtoc8gui.studies.mapping.model.moons import moon_of, planet_of
from gtoc8gui.studies.mapping.model.pictures import FlatMap
from gtoc8gui.studies.mapping.model.summary import REASONS

BY_SPACECRAFT, BY_COVERAGE, BY_RESOLUTION, BY_REASON = COLOURINGS = (
    "Spacecraft",
    "Coverage",
    "Best resolution",
    "Why not mapped",
)
MOON_INK = "#97918b"
_REASON_INKS = {
    imaging.ECLIPSED: "#7a4f9e",
    imaging.NIGHT: "#4a66c9",
    imaging.TOO_FAR: "#56b4e9",
    imaging.OUT_OF_FIELD: "#2fb89b",
    imaging.TOO_LOW: "#f2e266",
    imaging.TOO_SLANTED: "#9bc53d",
    imaging.SMEARED: "#d985b5",
    imaging.SHADOWED: "#e69f00",
    imaging.HIDDEN: "#d5452a",
}
_NEVER_LIT_INK = "#2a2f52"
_FRAME = "z is the pole of the moon's orbit, and the Sun is towards x"
_TRACK_REACHES, _TRACK_POINTS = 1.7, 41
_LEAD_ORBITS = 0.05
"""The clock starts this long before the first pass, and ends as long after the last."""


@functools.lru_cache(maxsize=4)
def scene_axes(case: MappingCase) -> Array:
    """Rows, in the ICRF."""
    geometry = geometry_of(case)
    y = unit(np.cross(geometry.pole, geometry.system.sun_direction))
    return np.array([np.cross(y, geometry.pole), y, geometry.pole])


@functools.lru_cache(maxsize=2)
def never_lit(case: MappingCase) -> np.ndarray:
    return ~lit_facets(case, np.arange(len(case.shape.faces)))


def _colouring(mission: MappingMission, name: str) -> FaceValues:
    mapped = surface_map(mission)
    dated = functools.partial(FaceValues, shown_from_mjd=mapped.first_mjd)
    if name == BY_SPACECRAFT:
        crafts = tuple((f"Spacecraft {k + 1}", k) for k in range(len(mission.passes)))
        return dated("First mapped by", mapped.first_craft, crafts)  # type: ignore[arg-type]
    if name == BY_COVERAGE:
        folds = ("one spacecraft", "#3fc9a5"), ("two", "#3d8fd9"), ("three or more", "#8a63d2")
        return dated("Mapped by", np.minimum(mapped.craft_counts, 3) - 1, folds)
    if name == BY_RESOLUTION:
        limit_m = mission.scenario.camera.resolution_m
        best_m = np.fmin.reduce(mapped.resolution_m, initial=0.95 * limit_m)
        ends = float(f"{best_m:.2g}"), limit_m
        return dated("Best resolution, m", mapped.resolution_m, (), "viridis_r", ends)  # type: ignore[arg-type]
    unmapped = mapped.craft_counts == 0
    dark = unmapped & never_lit(mission.case)
    present = np.unique(mapped.outcomes[unmapped & ~dark])
    values = np.select([dark, unmapped], [0, np.searchsorted(present, mapped.outcomes) + 1], -1)
    values = values.astype(np.int8)
    reasons = [(REASONS[outcome], _REASON_INKS[outcome]) for outcome in present.tolist()]
    return FaceValues(
        "Not mapped", values, (("never lit in this season", _NEVER_LIT_INK), *reasons)
    )


def moon_body(mission: MappingMission, colouring: str) -> SceneBody:
    """At the origin."""
    case, shape = mission.case, mission.case.shape
    attitude = geometry_of(case).attitude
    return SceneBody(
        moon_of(case.scenario).name,
        shape.greatest_radius_km,
        ink=MOON_INK,
        attitude=replace(attitude, axes=attitude.axes @ scene_axes(case).T),
        surface=Surface(shape.vertices_km, shape.faces, _colouring(mission, colouring)),
    )


def _track(case: MappingCase, flown: MoonPass) -> Motion:
    """From the moon's centre."""
    geometry = geometry_of(case)
    reach_km = _TRACK_REACHES * max(case.optics.reach_km, geometry.figures(flown).distance_km)
    times_s = np.linspace(*geometry.span_s(flown, reach_km), _TRACK_POINTS)
    states = geometry.craft_states(flown, times_s) - geometry.moon_states(times_s)
    states = rotate(scene_axes(case), states)
    return Motion(np.array(list(map(case.mjd_at, times_s))), states[:, :3], states[:, 3:])


def _paths(motions: list[Motion]) -> tuple[ScenePath, ...]:
    return tuple(
        ScenePath(f"Spacecraft {k + 1}", motion, ink=k, craft=str(k + 1))
        for k, motion in enumerate(motions)
    )


def moon_scene(mission: MappingMission) -> Scene:
    case, geometry = mission.case, geometry_of(mission.case)
    tracks = [_track(case, flown) for flown in mission.passes]
    lead_days = case.mjd_at(_LEAD_ORBITS * geometry.period_s) - case.mjd_at(0)
    return Scene(
        min(track.mjd[0] for track in tracks) - lead_days,
        max(track.mjd[-1] for track in tracks) + lead_days,
        (moon_body(mission, BY_SPACECRAFT),),
        _paths(tracks),
        frame=_FRAME,
        reach_km=case.optics.reach_km,
        view_deg=(-30.0, 20.0),
        sun_direction=scene_axes(case) @ geometry.system.sun_direction,
        caption="" if case.shape.name else "Practice shape: generated, not the real moon",
    )


def planet_scene(mission: MappingMission, close_up: Scene) -> Scene:
    """`close_up` is the mission's `moon_scene`, whose dates and colours it takes."""
    case, geometry, axes = mission.case, geometry_of(mission.case), scene_axes(mission.case)
    orbit = sample_motion(
        lambda mjd: rotate(axes, geometry.moon_states(seconds_at(case, mjd))),
        case.mjd_at(0),
        case.mjd_at(geometry.period_s),
        repeats=True,
    )
    hyperbolas, markers = [], []
    for k, flown in enumerate(mission.passes):
        motion, mjd = hyperbola_motion(case, flown), case.mjd_at(geometry.figures(flown).time_s)
        assert motion.velocity_km_s is not None
        hyperbolas.append(
            Motion(motion.mjd, motion.position_km @ axes.T, motion.velocity_km_s @ axes.T)
        )
        markers.append(Marker(f"Pass {k + 1}", mjd, hyperbolas[-1].at(mjd), "pass of the moon", k))
    planet, moon = planet_of(case.scenario), replace(close_up.bodies[0], motion=orbit, orbit=orbit)
    # Two bodies of one name would be drawn as one.
    name = planet.name.title() + " (planet)" * (planet.name.title() == moon.name)
    return replace(
        close_up,
        bodies=(SceneBody(name, planet.radius_km, ink=PLANET_INKS.get(planet.name, "muted")), moon),
        paths=_paths(hyperbolas),
        markers=tuple(markers),
        reach_km=1.5 * orbit.reach_km,
        view_deg=(-40.0, 35.0),
    )


def map_image(flat: FlatMap, body: SceneBody, palette: Palette, mjd: float) -> Colours:
    """In the body's colours at a date: rows of pixels of red, green and blue."""
    colours = face_colours(body, palette, mjd, flat.facets)
    colours[flat.facets == NO_HIT] = palette.rgb("canvas")
    return np.minimum(colours[flat.places] * flat.brightness[..., None], 255).astype(np.uint8)
