"""The report's page on a moon tour: its Tisserand graph and its front."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter

from gtoc8gui.core.palette import LIGHT
from gtoc8gui.files.report import GREY, LEFT, RIGHT, ReportPage, tidy
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.moons.facts import PHASING
from gtoc8gui.studies.transfer.model.summary import body_title
from gtoc8gui.studies.transfer.scene.moons import moon_inks, tour_map

_MARGIN = 1.1


def _draw_graph(axes: Axes, mission: TransferMission) -> None:
    graph, inks = tour_map(mission), moon_inks(mission)
    for moon, contours in graph.contours.items():
        axes.plot([], [], color=inks[moon], label=body_title(moon))
        for contour in contours:
            axes.plot(*contour.T, color=inks[moon], linewidth=0.4)
    axes.loglog(*graph.orbits.T, "o-", color=LIGHT.text, linewidth=0.8, markersize=2, label="Tour")
    if len(closed := graph.orbits[np.isfinite(graph.orbits).all(axis=1)]):
        low, high = closed.min(axis=0) / _MARGIN, closed.max(axis=0) * _MARGIN
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 1.5, 2, 3, 5, 7)))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(NullFormatter())
    axes.legend(fontsize=7, frameon=False, loc="lower right")
    tidy(axes, "The Tisserand graph", "Apoapsis (planet's radii)", "Periapsis (planet's radii)")


def moon_page(mission: TransferMission) -> ReportPage:
    page, left = ReportPage("The tour and its front"), LEFT + 0.04
    page.paragraph(
        "A flyby moves the orbit along a contour of its moon's v-infinity, and a burn moves it to "
        f"another contour. Phasing: {PHASING}"
    )
    _draw_graph(page.figure.add_axes((left, 0.4, RIGHT - left, 0.44)), mission)
    axes = page.figure.add_axes((left, 0.09, RIGHT - left, 0.22))
    days, costs = [x.duration_days for x in mission.front], [x.cost_km_s for x in mission.front]
    axes.plot(days, costs, "o", color=GREY, markersize=3)
    axes.plot(mission.duration_days, mission.cost_km_s, "*", color=LIGHT.text, markersize=10)
    tidy(axes, "The front: what a shorter tour costs", "Duration (days)", "Burns (km/s)")
    return page
