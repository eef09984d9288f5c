"""The spacecraft designer: a camera's range and field of view, and the room that it leaves."""

import math
from dataclasses import dataclass

from gtoc8gui.core.errors import InputError
from gtoc8gui.studies.mapping.model.moons import expected_radius_km, moon_of, planet_of
from gtoc8gui.studies.mapping.model.scenario import MappingScenario
from gtoc8gui.studies.mapping.model.shape import MoonShape

MOST_FRAMES = 50_000
SIMILAR_SIZE = 1.25
"""A shape whose radius is off by a larger ratio is taken for another body's."""
_KEEP_OUT_KM, _CLEARANCE_KM = 30.0, 10.0


@dataclass(frozen=True)
class Optics:
    moon_radius_km: float
    range_km: float
    half_field_deg: float
    reach_km: float
    """No facet is in range from farther than this from the moon's centre."""
    keep_out_km: float


def is_similar_size(shape: MoonShape, radius_km: float) -> bool:
    return 1 / SIMILAR_SIZE < shape.mean_radius_km / radius_km < SIMILAR_SIZE


def optics_of(scenario: MappingScenario, shape: MoonShape) -> Optics:
    """Equations 1 and 2 of the IDEAS paper. Raises `InputError` past the model's limits."""
    camera, top_km = scenario.camera, shape.greatest_radius_km
    radius_km = expected_radius_km(moon_of(scenario))
    if not (radius_km and is_similar_size(shape, radius_km)):
        radius_km = shape.mean_radius_km
    range_km = 1e4 * camera.resolution_m * camera.aperture_cm / camera.wavelength_nm
    elevation_rad = math.radians(scenario.coverage.min_elevation_deg)
    half_deg = math.degrees(math.asin(radius_km / (radius_km + range_km) * math.cos(elevation_rad)))
    keep_out_km = scenario.limits.keep_out_km or max(_KEEP_OUT_KM, top_km + _CLEARANCE_KM)
    optics = Optics(
        radius_km,
        range_km,
        camera.field_of_view_deg / 2 if camera.field_of_view_deg else half_deg,
        range_km + top_km,
        max(keep_out_km, top_km),
    )
    _check_limits(scenario, optics)
    return optics


def _check_limits(scenario: MappingScenario, optics: Optics) -> None:
    moon, planet = moon_of(scenario), planet_of(scenario)
    periapsis_km = moon.axis_km * (1 - moon.eccentricity)
    height_km = periapsis_km - planet.radius_km
    if height_km <= 0:
        raise InputError(
            f"moon.axis_km: the orbit comes within {periapsis_km:,.0f} km of the centre "
            f"of {planet.name.title()}, whose radius is {planet.radius_km:,.0f} km"
        )
    if optics.reach_km >= height_km:
        raise InputError(
            f"the camera reaches {optics.reach_km:,.0f} km from the centre of {moon.name}, and the "
            f"limit is that moon's height above the planet, {height_km:,.0f} km; "
            "lower camera.resolution_m or camera.aperture_cm"
        )
    # No hyperbola is slower than escape.
    circular_km_s = math.sqrt(planet.mu_km3_s2 / periapsis_km)
    longest_s = 2 * optics.reach_km / circular_km_s / (2**0.5 - (1 + moon.eccentricity) ** 0.5)
    if (frames := longest_s / scenario.camera.frame_interval_s) > MOST_FRAMES:
        raise InputError(
            f"a slow pass could take {frames:,.0f} frames, and the limit is {MOST_FRAMES:,}; "
            f"a camera.frame_interval_s of {1.1 * longest_s / MOST_FRAMES:.2g} would do"
        )
