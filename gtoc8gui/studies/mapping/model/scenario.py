"""The keys of a mapping's scenario. The defaults are the IDEAS paper's."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from gtoc8gui.core.settings import ANY_CASE, IN_ORDER, SearchSettings, Settings, setting

PRACTICE, DOWNLOADED = "practice", "downloaded"
MOST_SPACECRAFT, MOST_DAYS = 25, 36_525

_Planet = Annotated[Literal["mars", "jupiter", "saturn", "uranus", "neptune", "pluto"], ANY_CASE]
_Days = Annotated[int, Field(ge=1, le=MOST_DAYS, strict=True)]
_Radius = Annotated[float, Field(ge=0.01, le=5000, strict=True)]
_Positive = Annotated[float, Field(ge=1e-6, le=1e6, strict=True)]
_Angle = Annotated[float, Field(ge=-360, le=360, strict=True)]
_Latitude = Annotated[float, Field(ge=-90, le=90, strict=True)]
_Field = Annotated[float, Field(ge=0.001, le=170, strict=True)]


def _angle(title: str, description: str) -> float:
    return setting(0.0, title, description, unit="deg", ge=-360, le=360)


class MappingTarget(Settings):
    body: Annotated[Literal["phobos", "deimos"], ANY_CASE] = setting(
        "phobos", "Moon", "A moon of your own, below, takes its place."
    )
    coverage_percent: float = setting(
        85.0, "Goal", "The share of the area to be mapped.", unit="%", gt=0, le=100
    )
    shape: str = setting(
        PRACTICE,
        "Shape",
        "An OBJ, PLY, STL, PDS or DSK file; the practice shape; or the downloaded Phobos.",
        file=True,
        words=(PRACTICE, DOWNLOADED),
    )
    shape_unit: Literal["kilometres", "metres"] | None = setting(
        None, "File's unit", "Of the lengths in the shape's file. Automatic: by the moon's size."
    )
    longitudes: Literal["west", "east"] = setting(
        "west", "Longitudes", "The way in which those of a radius grid run."
    )


class MoonElements(Settings):
    name: str = setting("Moon", "Name", "Of the moon.", min_length=1, max_length=60)
    planet: _Planet = setting("mars", "Planet", "The one that it orbits.")
    axis_km: float = setting(
        15_000.0, "Semi-major axis", "Of its orbit.", unit="km", ge=1000, le=1e8
    )
    eccentricity: float = setting(0.0, "Eccentricity", "Of its orbit.", ge=0, le=0.9)
    inclination_deg: float = setting(
        0.0, "Inclination", "To the reference plane.", unit="deg", ge=0, le=180
    )
    node_deg: float = _angle("Node", "From the reference plane's node on the ICRF equator.")
    argument_deg: float = _angle("Periapsis", "The argument of periapsis.")
    mean_anomaly_deg: float = _angle("Mean anomaly", "At the epoch.")
    epoch: date = setting(date(2000, 1, 1), "Epoch", "Of the elements, at 00:00 TDB.")
    pole_ra_deg: _Angle | None = setting(
        None, "Pole RA", "Of the reference plane. Automatic: the planet's equator.", unit="deg"
    )
    pole_dec_deg: _Latitude | None = setting(
        None, "Pole Dec", "Of the reference plane. Automatic: the planet's equator.", unit="deg"
    )
    mean_motion_deg_day: _Positive | None = setting(
        None, "Mean motion", "Of node + periapsis + anomaly. Automatic: Kepler's.", unit="deg/day"
    )
    argument_period_years: _Positive | None = setting(
        None,
        "Periapsis period",
        "In which the argument advances by a turn.",
        unit="yr",
        blank="never",
    )
    node_period_years: _Positive | None = setting(
        None, "Node period", "In which the node goes back by a turn.", unit="yr", blank="never"
    )
    mean_radius_km: _Radius | None = setting(
        None, "Mean radius", "It sets the field of view. Automatic: the shape's.", unit="km"
    )
    radii_km: tuple[_Radius, _Radius, _Radius] | None = setting(
        None, "Radii", "Along x, y and z, for the practice shape.", unit="km"
    )


class CameraSettings(Settings):
    resolution_m: float = setting(
        1.0, "Resolution", "The coarsest that counts as mapped.", unit="m", ge=0.001, le=10_000
    )
    aperture_cm: float = setting(8.0, "Aperture", "Its diameter.", unit="cm", ge=0.1, le=1000)
    wavelength_nm: float = setting(
        700.0, "Wavelength", "The longest that is imaged.", unit="nm", ge=10, le=100_000
    )
    field_of_view_deg: _Field | None = setting(
        None, "Field of view", "Edge to edge. Automatic: the moon, from the range.", unit="deg"
    )
    frame_interval_s: float = setting(
        1.0, "Frame interval", "Between pictures.", unit="s", ge=0.001, le=3600
    )
    max_slew_deg_s: _Positive | None = setting(
        None, "Slew rate", "The fastest that a spacecraft can turn.", unit="deg/s", blank="no limit"
    )
    exposure_ms: float = setting(
        1.0, "Exposure", "Of a picture; only smear depends on it.", unit="ms", ge=1e-4, le=100_000
    )
    max_smear_px: _Positive | None = setting(
        None, "Smear", "The most that a facet may move in an exposure.", unit="px", blank="no limit"
    )


class CoverageRule(Settings):
    min_elevation_deg: float = setting(
        5.0, "Elevation", "The least, of the spacecraft above a facet.", unit="deg", ge=0, le=85
    )
    min_sun_elevation_deg: float = setting(
        0.0, "Sun elevation", "The least, of the Sun above a facet.", unit="deg", ge=0, le=85
    )
    resolution_on_slope: bool = setting(
        False, "On the slope", "Hold the resolution along a slanted facet, not across the sight."
    )


class CruiseSettings(Settings):
    dates: Annotated[tuple[date, date], IN_ORDER] = setting(
        (date(2020, 1, 1), date(2020, 12, 31)), "Dates", "The first and last launch date."
    )
    days: Annotated[tuple[_Days, _Days], IN_ORDER] | None = setting(
        None, "Duration", "The shortest and longest cruise. To Mars: 60 to 200.", unit="days"
    )
    chosen_date: date | None = setting(
        None, "Chosen date", "Launch on this day. Automatic: for the slowest arrival."
    )
    chosen_days: _Days | None = setting(
        None,
        "Chosen duration",
        "Cruise this long. Automatic: for the slowest arrival.",
        unit="days",
    )


class SwarmLimits(Settings):
    max_spacecraft: int = setting(
        12, "Spacecraft", "The most in the swarm.", ge=1, le=MOST_SPACECRAFT
    )
    max_c3_km2_s2: _Positive | None = setting(
        None, "C3", "The most at launch. To Mars: 20.", unit="km²/s²"
    )
    min_periapsis_altitude_km: float = setting(
        300.0, "Periapsis", "The least height above the planet.", unit="km", ge=0, le=1e8
    )
    keep_out_km: _Positive | None = setting(
        None,
        "Keep-out",
        "The least distance from the moon's centre. Automatic: 30 km, or 10 above a larger moon.",
        unit="km",
    )
    min_separation_km: float = setting(
        1.0, "Separation", "The least distance between two spacecraft.", unit="km", gt=0, le=1e6
    )


class SwarmSearch(SearchSettings):
    strategy: Literal["set-cover", "genetic"] = setting(
        "set-cover", "Strategy", "Our set cover with polishing, or the paper's genetic algorithm."
    )


class MappingScenario(Settings):
    name: str = setting("", "Name", "Of the mission.", max_length=200)
    target: MappingTarget = MappingTarget()
    moon: MoonElements | None = setting(
        None,
        "A moon of your own",
        "Its orbit and size, in place of Phobos or Deimos.",
        group="Target",
    )
    camera: CameraSettings = CameraSettings()
    coverage: CoverageRule = CoverageRule()
    launch: CruiseSettings = CruiseSettings()
    limits: SwarmLimits = SwarmLimits()
    search: SwarmSearch = SwarmSearch()
