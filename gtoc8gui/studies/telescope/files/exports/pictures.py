"""The drawings of a mission that the report and the animation share."""

import math

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.sky import angles_from_directions
from gtoc8gui.core.palette import LIGHT
from gtoc8gui.files.paper.marks import (
    BLACK,
    FAINT,
    GREY,
    PaperAxis,
    PaperChart,
    PaperDots,
    PaperLine,
    PaperPatch,
    PaperText,
    Span,
    Stroke,
    rectangle,
)
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.scene import FlownMotion, drawn_dates, sample_flight

MILLION = 1e6
FACTORS = (1, 3, 6)
_DENSE_SKY = 5000


def flight_paths(mission: Mission) -> list[FlownMotion]:
    return [sample_flight(each, *drawn_dates(mission)) for each in mission.trajectories]


def view_plane(azimuth_deg: float, elevation_deg: float) -> Array:
    """The 3 x 2 matrix that takes km to millions of km in a picture seen from that direction."""
    azimuth, elevation = np.radians([azimuth_deg, elevation_deg])
    right = np.array([-np.sin(azimuth), np.cos(azimuth), 0])
    back = np.array([np.cos(azimuth), np.sin(azimuth), np.tan(elevation)])
    return np.column_stack([right, np.cross(back / np.linalg.norm(back), right)]) / MILLION


def space_chart(mission: Mission, left_pt: float, bottom_pt: float, side_pt: float) -> PaperChart:
    reach = 1.05 * mission.rules.max_range_km / MILLION
    x, y = (PaperAxis((at, at + side_pt), (-reach, reach)) for at in (left_pt, bottom_pt))
    return PaperChart(x, y)


def backdrop(mission: Mission, plane: Array) -> list[Stroke]:
    """The Moon's orbit, the range limit and Earth."""
    rules = mission.rules
    turn = np.linspace(0, 1, 200)
    moon = world.moon_states(rules, rules.epoch_mjd + turn * world.moon_period_days(rules))
    circle = rules.max_range_km / MILLION * np.exp(2j * np.pi * turn)
    return [
        PaperLine(moon[:, :3] @ plane, GREY, 0.6),
        PaperLine(np.column_stack([circle.real, circle.imag]), FAINT, 0.8, dashed=True),
        PaperDots((0, 0), LIGHT.text, 4),
    ]


def flights(paths: list[FlownMotion], plane: Array) -> list[Stroke]:
    lines = [
        PaperLine(path.position_km @ plane, colour, 0.4, opacity=0.8)
        for path, colour in zip(paths, LIGHT.spacecraft, strict=True)
    ]
    return [*lines, *(PaperDots(path.flybys_km @ plane, BLACK, 8, "star") for path in paths)]


def sky_chart(across_pt: Span, top_pt: float, x_label: str = "") -> PaperChart:
    """A plain grid of right ascension and declination."""
    up_pt = top_pt - (across_pt[1] - across_pt[0]) / 2, top_pt
    return PaperChart(
        PaperAxis(across_pt, (0, 360), x_label, 60),
        PaperAxis(up_pt, (-90, 90), "Declination (deg)", 30),
    )


def sources(mission: Mission) -> PaperDots:
    catalogue = mission.catalogue
    angles_deg = np.column_stack([catalogue.ra_deg % 360, catalogue.dec_deg])
    return PaperDots(angles_deg, FAINT, 0.6 if len(catalogue) > _DENSE_SKY else 1.8)


def visit_dots(points: Array | Span, factor: int) -> PaperDots:
    """Rings that widen with P, so that a source's three visits all show."""
    size_pt = 3 * (FACTORS.index(factor) + 1)
    return PaperDots(points, LIGHT.factor(factor), size_pt, "dot" if factor == 1 else "ring")


def visits(mission: Mission, until_mjd: float = np.inf) -> list[PaperDots]:
    def angles_deg(factor: int) -> Array:
        seen = [x.direction for x in mission.scored if x.factor == factor and x.mjd <= until_mjd]
        return np.column_stack(angles_from_directions(np.reshape(seen, (-1, 3))))

    return [visit_dots(angles_deg(factor), factor) for factor in FACTORS]


def chart_by_day(
    mission: Mission, across_pt: Span, up_pt: Span, label: str, values_km: list[float]
) -> PaperChart:
    """In millions of km, with room above the values."""
    span_days = max(mission.duration_days, 1) + mission.rules.min_spacing_days
    highest_km = max((km for km in values_km if 1 < km < math.inf), default=MILLION)
    return PaperChart(
        PaperAxis(across_pt, (0, span_days), "Mission day"),
        PaperAxis(up_pt, (0, 1.3 * highest_km / MILLION), f"{label} (million km)"),
    )


def schedule_chart(mission: Mission, across_pt: Span, up_pt: Span) -> PaperChart:
    return chart_by_day(mission, across_pt, up_pt, "h", [x.height_km for x in mission.scored])


def schedule(mission: Mission, chart: PaperChart) -> list[Stroke]:
    """Bars as wide as the spacing rule and as high as h, over the phases and flybys."""
    start_mjd, span_days, top = mission.start_mjd, chart.x.values[1], chart.y.values[1]
    shades: list[Stroke] = []
    names: list[Stroke] = []
    for index, phase in enumerate(mission.phases):
        days = phase.start_mjd - start_mjd, phase.end_mjd - start_mjd
        shades.append(PaperPatch(rectangle(days, (0, top)), FAINT, 0.3 if index % 2 else 0.1))
        place = days[0] + 0.004 * span_days, top * (0.93 - 0.07 * (index % 3))
        names.append(PaperText(place, phase.name[:40], 6.5, GREY))
    half_days = 0.45 * mission.rules.min_spacing_days
    bars = []
    for item in mission.scored:
        days = item.mjd - start_mjd - half_days, item.mjd - start_mjd + half_days
        outline = rectangle(days, (0, item.height_km / MILLION))
        bars.append(PaperPatch(outline, LIGHT.factor(item.factor)))
    flybys_mjd = [mjd for each in mission.trajectories for mjd in each.jump_epochs_mjd("flyby")]
    stars = PaperDots([(mjd - start_mjd, 0.04 * top) for mjd in flybys_mjd], BLACK, 8, "star")
    return [*shades, *bars, *names, stars]
