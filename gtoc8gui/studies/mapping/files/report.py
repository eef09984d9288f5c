"""report.pdf: the facts, the passes, the map, the choices behind them, and the checks."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Patch
from matplotlib.ticker import MaxNLocator

from gtoc8gui.core.dates import moment_text
from gtoc8gui.core.palette import LIGHT
from gtoc8gui.core.porkchop_chart import ARRIVAL, PorkchopChart
from gtoc8gui.files.porkchop import draw_porkchop
from gtoc8gui.files.report import GREY, LEFT, RIGHT, ReportPage, checklist_page, pdf_bytes, tidy
from gtoc8gui.studies.mapping.model.mission import MappingMission
from gtoc8gui.studies.mapping.model.moons import moon_of
from gtoc8gui.studies.mapping.model.pictures import flat_map
from gtoc8gui.studies.mapping.model.summary import pass_summaries
from gtoc8gui.studies.mapping.scene import (
    BY_REASON,
    BY_SPACECRAFT,
    map_image,
    moon_body,
    moon_scene,
    planet_scene,
)
from gtoc8gui.studies.mapping.verify.judge import METHOD, verify_mission

_COLUMNS = {
    "Craft": LEFT,
    "Closest approach, TDB": 0.15,
    "Distance, km": -0.44,
    "Speed, km/s": -0.55,
    "Slew, °/s": -0.64,
    "Periapsis, km": -0.76,
    "Maps, %": -0.845,
    "Alone, %": -RIGHT,
}
_RULE = (
    "A facet is mapped if, in one frame, it is within range and the field of view, faces the "
    "camera and the Sun steeply enough, and is neither hidden, shadowed nor eclipsed. Shares are "
    "of the area. This rule is gtoc8's own, so figures from elsewhere are not like for like."
)
_AXES_LEFT = LEFT + 0.04
_AXES_WIDTH = RIGHT - _AXES_LEFT


def report_bytes(mission: MappingMission, facts: Mapping[str, str], chart: PorkchopChart) -> bytes:
    title = " ".join(mission.scenario.name.split()) or f"Mapping {moon_of(mission.scenario).name}"
    verdict, page = verify_mission(mission), ReportPage(title)
    page.facts({**facts, "Verdict": verdict.headline})
    page.heading("Passes")
    page.paragraph(_RULE)
    rows = [
        [
            *(str(number), moment_text(each.mjd, "s"), f"{each.distance_km:,.1f}"),
            *(f"{each.speed_km_s:.2f}", f"{each.slew_deg_s:.2f}"),
            f"{each.periapsis_altitude_km:,.0f}",
            *(f"{each.coverage_percent:.1f}", f"{each.own_percent:.1f}"),
        ]
        for number, each in enumerate(pass_summaries(mission), 1)
    ]
    page.table(_COLUMNS, rows)
    height = min(page.top - 0.12, 0.4)
    _draw_hyperbolas(
        page.figure.add_axes((_AXES_LEFT, page.top - 0.04 - height, _AXES_WIDTH, height)), mission
    )
    pages = [
        page,
        _maps_page(mission),
        _choices_page(mission, chart),
        checklist_page(verdict, METHOD),
    ]
    return pdf_bytes(title, pages)


def _draw_hyperbolas(axes: Axes, mission: MappingMission) -> None:
    scene = planet_scene(mission, moon_scene(mission))
    planet, moon = scene.bodies
    axes.add_patch(Circle((0, 0), planet.radius_km, color=LIGHT.colour(planet.ink)))
    axes.plot(*moon.motion.position_km.T[:2], color=GREY, linewidth=0.6)
    for path, marker in zip(scene.paths, scene.markers, strict=True):
        axes.plot(*path.motion.position_km.T[:2], color=LIGHT.colour(path.ink), linewidth=1.1)
        axes.plot(*marker.position_km[:2], "D", color=LIGHT.colour(path.ink), markersize=4)
        axes.text(marker.position_km[0], marker.position_km[1], f"  {path.craft}", fontsize=8)
    axes.set(xlim=np.array([-1.5, 1.5]) * scene.radius_km, ylim=np.array([-1, 1]) * scene.radius_km)
    axes.set_aspect("equal")
    tidy(axes, "The hyperbolas, from above the moon's orbit", "Towards the Sun (km)", "km")


def _maps_page(mission: MappingMission) -> ReportPage:
    page = ReportPage("The surface")
    for colouring, bottom in ((BY_SPACECRAFT, 0.6), (BY_REASON, 0.16)):
        body = moon_body(mission, colouring)
        assert body.surface and body.surface.colouring
        values = body.surface.colouring
        axes = page.figure.add_axes((_AXES_LEFT, bottom, _AXES_WIDTH, 0.29))
        axes.imshow(
            map_image(flat_map(mission.case.shape), body, LIGHT, np.inf),
            extent=(-180, 180, -90, 90),
        )
        keys = [Patch(color=LIGHT.colour(ink), label=name) for name, ink in values.categories]
        across = 3 if colouring == BY_REASON else 5
        axes.legend(
            handles=keys,
            ncols=across,
            fontsize=7,
            frameon=False,
            loc="upper left",
            bbox_to_anchor=(0, -0.14),
        )
        tidy(
            axes,
            values.title,
            "Longitude east, from the point under the planet (°)",
            "Latitude (°)",
        )
    return page


def _choices_page(mission: MappingMission, chart: PorkchopChart) -> ReportPage:
    page, cruise = ReportPage("Launch window and swarm size"), mission.case.cruise
    page.paragraph("The cruise for each pair of dates. Grey cells are past the limit on C3.")
    axes = page.figure.add_axes((_AXES_LEFT, 0.4, _AXES_WIDTH - 0.02, 0.46))
    draw_porkchop(axes, chart, cruise.launch_mjd, cruise.days, ARRIVAL)
    axes = page.figure.add_axes((_AXES_LEFT, 0.09, _AXES_WIDTH, 0.22))
    front = mission.prospects.front if mission.prospects else ()
    axes.plot([len(x.passes) for x in front], [x.coverage_percent for x in front], ".-", color=GREY)
    axes.plot(len(mission.passes), mission.coverage_percent, "*", color=LIGHT.text, markersize=10)
    axes.axhline(mission.scenario.target.coverage_percent, color=LIGHT.good, ls="--", linewidth=0.8)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    tidy(axes, "The best swarm found of each size, and the goal", "Spacecraft", "Coverage (%)")
    return page
