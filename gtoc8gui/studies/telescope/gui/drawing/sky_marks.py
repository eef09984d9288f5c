"""What the sky view paints on its map: track, visits, pointing, and the scenario's wishes."""

import numpy as np

from gtoc8gui.astro import triangle
from gtoc8gui.astro.sky import directions_from_angles
from gtoc8gui.gui.kit.canvas import CENTRE, Brush
from gtoc8gui.gui.kit.theme import faded
from gtoc8gui.studies.telescope.gui.drawing import hammer
from gtoc8gui.studies.telescope.gui.drawing.sky_map import SkyMap
from gtoc8gui.studies.telescope.gui.state.picture import Picture
from gtoc8gui.studies.telescope.gui.state.stage import Stage
from gtoc8gui.studies.telescope.model.edits import Reach
from gtoc8gui.studies.telescope.model.scenario import Patch, SkyChoice

REACH_OPACITY = 0.4
_RECENT_DAYS = 30.0
_MOST_MARKS = 2000


def paint_track(
    sky: SkyMap, brush: Brush, picture: Picture, until_mjd: float | None = None
) -> None:
    """Where the triangle is large enough to observe: all of it, or brightly its last weeks."""
    if (track := picture.track) is None:
        return
    span, colour, width = (
        slice(None),
        faded(sky.theme.accent, 0.9 if picture.caption else 0.22),
        0.0,
    )
    if until_mjd is not None:
        first, last = np.searchsorted(track.mjd, [until_mjd - _RECENT_DAYS, until_mjd + 1e-9])
        span, colour, width = slice(first, last), sky.theme.accent, 1.6
    usable = track.heights_km[span] >= 0.99 * picture.rules.min_height_km
    sky.trace(brush, track.normals[span], colour, width, usable[:-1] & usable[1:])


def paint_pointing(sky: SkyMap, brush: Brush, picture: Picture, mjd: float) -> None:
    """Both normals now, each in the circle of the pointing tolerance."""
    corners_km = picture.positions_km(mjd)
    if len(corners_km) < 3 or triangle.heights_km(corners_km) < 1:
        return
    normal = triangle.normals(corners_km)
    tolerance_deg = picture.rules.pointing_tolerance_deg
    resolved = tolerance_deg * sky.zoom > 0.5
    if resolved:
        circle = hammer.circle_around(normal, tolerance_deg)
        sky.trace(brush, circle, sky.theme.text, 1.3)
        for branch in (circle, -circle):
            points = sky.to_pixels(hammer.from_directions(branch))
            if np.ptp(points[:, 1]) > 30:
                x, y = points[points[:, 1].argmin()]
                brush.text(x, y - 9, f"{tolerance_deg:g}°", sky.theme.muted, CENTRE)
    for centre in sky.to_pixels(hammer.from_directions(np.array([normal, -normal]))):
        brush.dot(centre, 0 if resolved else 1, sky.theme.text)
        for arm in np.array([[1, 0], [-1, 0], [0, 1], [0, -1]]):
            brush.line([centre + 5 * arm, centre + 12 * arm], sky.theme.text, 1.4)


def paint_visits(sky: SkyMap, brush: Brush, stage: Stage) -> None:
    """A disc for the first visit and a ring for each later one, in the colour of its P.

    The colour of P = 1 is near that of any source, so the disc has an edge.
    """
    for item in stage.scored if stage.shows_mission_sky else ():
        if item.source_id in stage.catalogue and item.visit <= 3:
            point = sky.source_pixels(stage.catalogue.row(item.source_id))
            colour = sky.theme.factor(item.factor)
            if item.visit == 1:
                brush.dot(point, 3.2 * sky.marker_px, sky.theme.text)
                brush.dot(point, 2.0 * sky.marker_px, colour)
            else:
                brush.ring(
                    point, (1.1 + 1.7 * item.visit) * sky.marker_px, colour, 1.3 * sky.marker_px
                )


def paint_reachable(sky: SkyMap, brush: Brush, picture: Picture) -> None:
    radius = 2.6 * sky.marker_px if len(picture.reachable_rows) < _MOST_MARKS else 0
    brush.dots(sky.source_pixels(picture.reachable_rows), radius, sky.theme.factors[2])


def paint_swaps(sky: SkyMap, brush: Brush, reach: Reach) -> None:
    """A halo behind each source that the selected observation can be swapped to."""
    assert sky.catalogue is not None
    rows = np.flatnonzero(np.isin(sky.catalogue.ids, reach.source_ids[:_MOST_MARKS]))
    brush.dots(sky.source_pixels(rows), 8 * sky.marker_px, faded(sky.theme.good, REACH_OPACITY))


def paint_patch(sky: SkyMap, brush: Brush, patch: Patch) -> None:
    centre = directions_from_angles(patch.ra_deg, patch.dec_deg)
    sky.trace(brush, hammer.circle_around(centre, patch.radius_deg), sky.theme.warning, 1.5)


def paint_wishes(sky: SkyMap, brush: Brush, wishes: SkyChoice) -> None:
    """A square around each required source, and a cross through each forbidden one."""
    assert sky.catalogue is not None
    square = 5.5 * sky.marker_px * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    for point in sky.source_pixels(np.flatnonzero(np.isin(sky.catalogue.ids, wishes.required))):
        brush.shape(point + square, sky.theme.text, None, 1.4)
    forbidden = np.flatnonzero(np.isin(sky.catalogue.ids, wishes.forbidden))
    for point in sky.source_pixels(forbidden[:_MOST_MARKS]):
        brush.line(point + 0.7 * square[::2], sky.theme.bad, 1.7)
        brush.line(point + 0.7 * square[1::2], sky.theme.bad, 1.7)
