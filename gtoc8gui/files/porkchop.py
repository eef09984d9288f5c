"""A porkchop plot for a report. matplotlib is slow to load, so import this only to write one."""

from typing import Literal

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from gtoc8gui.core.dates import calendar_date
from gtoc8gui.core.heat_grid import GridValues, HeatGrid, ramp
from gtoc8gui.core.palette import LIGHT
from gtoc8gui.core.porkchop_chart import TOTAL, PorkchopChart
from gtoc8gui.files.report import tidy

_MOST_CELLS = 600  # along a side; a page shows no more
_CONTOURS = 8


def draw_porkchop(
    axes: Axes, chart: PorkchopChart, launch_mjd: float, days: float, colouring: str = TOTAL
) -> None:
    """The chosen transfer gets a star."""
    whole = chart.heat_grid(colouring, chart.suits_arrival_dates)
    grid = whole.part(whole.extent, _MOST_CELLS, _MOST_CELLS)
    corners = (np.linspace(*axis.edges, len(axis.values) + 1) for axis in (grid.x, grid.y))
    axes.pcolormesh(*_on_page(grid, *np.meshgrid(*corners)), grid.image(LIGHT), rasterized=True)
    keys = [_draw_contours(axes, grid, each) for each in grid.contours]
    place = _on_page(grid, np.array([launch_mjd]), np.array([days]))
    keys += axes.plot(*place, "*", color=LIGHT.text, mec="white", ms=12, label="This mission")
    axes.legend(
        handles=keys, ncols=4, fontsize=7, frameon=False, loc="lower left", bbox_to_anchor=(0, 1)
    )
    for axis, described in ((axes.xaxis, grid.x), (axes.yaxis, grid.y)):
        if described.calendar:
            axis.set_major_locator(dates.AutoDateLocator(minticks=3, maxticks=7))
            axis.set_major_formatter(dates.DateFormatter("%Y-%m-%d"))
    tidy(axes, "", grid.x.title, grid.y.title)
    scale = ScalarMappable(Normalize(*grid.colouring.ends), ListedColormap(ramp(LIGHT) / 255))
    bar = axes.figure.colorbar(scale, ax=axes, extend="max", fraction=0.04, pad=0.02)
    tidy(bar.ax, y_label=grid.colouring.heading)


def _on_page(grid: HeatGrid, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """matplotlib counts dates from a day of its own."""
    shift, places = dates.date2num(calendar_date(0)), grid.drawn_at(x, y)
    return places[..., 0] + shift * grid.x.calendar, places[..., 1] + shift * grid.y.calendar


def _draw_contours(axes: Axes, grid: HeatGrid, quantity: GridValues) -> Line2D:
    """Returns their entry for the legend."""
    colour = LIGHT.colour(quantity.ink)
    style: Literal["--", "-"] = "--" if quantity.dashed else "-"
    low, high = quantity.ends
    levels = [x for x in MaxNLocator(_CONTOURS).tick_values(low, high) if low < x <= high]
    if levels and min(quantity.values.shape) > 1 and np.isfinite(quantity.values).any():
        x, y = _on_page(grid, *np.meshgrid(grid.x.values, grid.y.values))
        lines = axes.contour(
            x, y, quantity.values.T, levels, colors=colour, linewidths=0.6, linestyles=style
        )
        axes.clabel(lines, fontsize=6, fmt="%g")
    return Line2D([], [], color=colour, linewidth=0.8, linestyle=style, label=quantity.heading)
