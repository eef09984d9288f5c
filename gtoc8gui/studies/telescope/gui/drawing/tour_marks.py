"""The hand-laid tour on the sky, and the sources that a running search has chosen."""

from collections.abc import Collection, Sequence

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.gui.kit.canvas import Brush
from gtoc8gui.studies.telescope.gui.drawing import hammer
from gtoc8gui.studies.telescope.gui.drawing.sky_map import SkyMap

_LINE_SAMPLES = 12
_ROOM, _CLOSEST_ZOOM = 0.6, 3.5
"""Around a tour that is zoomed to, so that the next sources are in view."""


def _one_sided(sky: SkyMap, source_ids: Sequence[int]) -> Array:
    """A triangle faces both ways, so each direction is turned to the side of the first."""
    assert sky.catalogue is not None
    directions = np.array([sky.catalogue.direction(each) for each in source_ids])
    return np.where(directions @ directions[0] < 0, -1, 1)[:, None] * directions


def paint_tour(
    sky: SkyMap, brush: Brush, source_ids: Sequence[int], given_up: Collection[int]
) -> None:
    """The way is drawn on both sides of the sky. A disc is a source, and a ring its opposite."""
    assert sky.catalogue is not None
    theme, catalogue = sky.theme, sky.catalogue
    numbers = {each: number for number, each in enumerate(source_ids, 1) if each in catalogue}
    if len(kept := [each for each in numbers if each not in given_up]) > 1:
        stops = _one_sided(sky, kept)
        way = np.linspace(stops[:-1], stops[1:], _LINE_SAMPLES, axis=1).reshape(-1, 3)
        sky.trace(brush, way / np.linalg.norm(way, axis=1, keepdims=True), theme.warning, 1.4)
    labels, radius = [], 2.8 * sky.marker_px
    for source_id, number in numbers.items():
        colour = theme.bad if source_id in given_up else theme.warning
        direction = catalogue.direction(source_id)
        own, opposite = sky.to_pixels(hammer.from_directions(np.array([direction, -direction])))
        brush.dot(own, radius, colour)
        brush.ring(opposite, radius, colour)
        for point in (own, opposite):
            brush.reserve(point, radius)
        text = f"{number}" + " \N{MULTIPLICATION SIGN}" * (source_id in given_up)
        labels += [(point, text, colour) for point in (own, opposite)[: 1 + (sky.zoom > 1)]]
    for point, text, colour in labels:
        brush.tag(point, text, colour, radius + 1)


def zoom_to_tour(sky: SkyMap, source_ids: Sequence[int]) -> None:
    """On the side of the sky that is nearer to the middle of the map."""
    stops = _one_sided(sky, source_ids)
    sides = hammer.from_directions(stops), hammer.from_directions(-stops)
    points = min(sides, key=lambda side: np.abs(side[:, 0]).max())
    zoom = _ROOM / max(float((np.ptp(points, axis=0) / (4, 2)).max()), _ROOM / _CLOSEST_ZOOM)
    sky.look_at((points.min(axis=0) + points.max(axis=0)) / 2, zoom)


def paint_chosen(sky: SkyMap, brush: Brush, source_ids: Sequence[int]) -> None:
    assert sky.catalogue is not None
    for point in sky.source_pixels(np.flatnonzero(np.isin(sky.catalogue.ids, source_ids))):
        brush.mark("diamond", point, 5 * sky.marker_px, sky.theme.accent)
