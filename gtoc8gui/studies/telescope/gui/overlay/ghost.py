"""Another mission in the 3D view, wherever it is not where the one on show is."""

import numpy as np

from gtoc8gui.gui.kit.canvas import DASHED, HAIRLINE, Brush, runs
from gtoc8gui.gui.kit.theme import faded
from gtoc8gui.gui.space.sight import Sight
from gtoc8gui.studies.telescope.gui.overlay.filters import Filters
from gtoc8gui.studies.telescope.gui.state.comparison import Comparison

_FAR_PX = 2e4
"""Qt takes seconds over dashes that run much farther out of view."""


def paint_ghost_paths(brush: Brush, sight: Sight, comparison: Comparison, filters: Filters) -> None:
    colour = faded(brush.theme.text, 0.38)
    for craft in filters.shown_craft:
        path, apart = comparison.ghost_picture.paths[craft], comparison.apart[craft]
        points = sight.flat(path.position_km)
        shown = apart & (np.abs(points) < _FAR_PX).all(axis=1) & sight.whole_paths
        shown[shown] = [filters.covers(mjd) for mjd in path.mjd[shown].tolist()]
        for run in runs(shown[:-1] & shown[1:]):
            brush.line(points[run], colour, HAIRLINE)
    ghost, mission = comparison.names
    brush.key(12, 14, [("solid", colour, ghost), ("solid", brush.theme.spacecraft[0], mission)])


def paint_ghost_triangle(brush: Brush, sight: Sight, comparison: Comparison) -> None:
    picture = comparison.ghost_picture
    corners = sight.flat(picture.positions_km(sight.mjd))
    if picture.start_mjd <= sight.mjd <= picture.end_mjd and np.abs(corners).max() < _FAR_PX:
        brush.line(corners[[0, 1, 2, 0]], brush.theme.text, 1.0, DASHED)
        for corner in corners:
            brush.ring(corner, 6, brush.theme.text)
