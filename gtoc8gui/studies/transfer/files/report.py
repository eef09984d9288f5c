"""report.pdf: the facts, the itinerary, the trajectory, the porkchop, the front and the checks."""

import math
from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from gtoc8gui.core.bodies import AU_KM
from gtoc8gui.core.dates import date_text
from gtoc8gui.core.palette import LIGHT
from gtoc8gui.core.porkchop_chart import PorkchopChart
from gtoc8gui.files.porkchop import draw_porkchop
from gtoc8gui.files.report import GREY, LEFT, RIGHT, ReportPage, checklist_page, pdf_bytes, tidy
from gtoc8gui.studies.transfer.files.moon_page import moon_page
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.summary import (
    ITINERARY_HEADINGS,
    defects_text,
    itinerary_rows,
    route_title,
    sequence_title,
)
from gtoc8gui.studies.transfer.scene.mission import mission_scene
from gtoc8gui.studies.transfer.verify.judge import METHOD, verify_mission
from gtoc8gui.studies.transfer.verify.moons import MOON_METHOD

_COLUMNS = dict(
    zip(ITINERARY_HEADINGS, (LEFT, 0.31, -0.53, -0.605, -0.68, -0.775, -0.85, -RIGHT), strict=True)
)
_ROWS_ON_FIRST_PAGE, _TOUR_ROWS_ON_FIRST_PAGE, _ROWS_ON_A_PAGE = 12, 6, 55
_MODEL = (
    "Conics about the centre join the centres of the bodies. A flyby's defect is the burn that "
    "would have to make up what its pull cannot give, and is part of the cost. Speeds are in km/s "
    "and altitudes in km."
)
_ROUTE_COLUMNS = {"Sequence": LEFT, "Launch": 0.45, "Days": -0.68, "Defects": -0.8, "Cost": -RIGHT}
# Of the path's reach. An event this near to one that is named gets no name of its own.
_CROWDED_SHARE = 0.2
_ROUTES_LISTED, _SEQUENCES_COLOURED = 28, 10


def report_bytes(
    mission: TransferMission, facts: Mapping[str, str], chart: PorkchopChart | str | None
) -> bytes:
    """`chart` is the scenario's porkchop, or why there is none; None for several legs."""
    title = " ".join(mission.scenario.name.split()) or route_title(mission.itinerary)
    verdict = verify_mission(mission)
    rows = [[text for text, _ in row] for row in itinerary_rows(mission)]
    pages = [page := ReportPage(title)]
    page.facts({**facts, "Verdict": verdict.headline})
    page.heading("Itinerary")
    page.paragraph(_MODEL)
    on_first_page = _TOUR_ROWS_ON_FIRST_PAGE if mission.scenario.moons else _ROWS_ON_FIRST_PAGE
    page.table(_COLUMNS, rows[:on_first_page])
    page.heading("Trajectory")
    _draw_trajectory(page.figure.add_axes((LEFT, 0.08, RIGHT - LEFT, page.top - 0.1)), mission)
    for first in range(on_first_page, len(rows), _ROWS_ON_A_PAGE):
        pages.append(ReportPage("Itinerary, continued"))
        pages[-1].table(_COLUMNS, rows[first : first + _ROWS_ON_A_PAGE])
    if mission.scenario.moons:
        return pdf_bytes(title, [*pages, moon_page(mission), checklist_page(verdict, MOON_METHOD)])
    return pdf_bytes(
        title, [*pages, _choices_page(mission, chart), checklist_page(verdict, METHOD)]
    )


def _draw_trajectory(axes: Axes, mission: TransferMission) -> None:
    scene = mission_scene(mission)
    unit, unit_km = ("million km", 1e6) if mission.scenario.moons else ("AU", AU_KM)
    for body in scene.bodies:
        colour = LIGHT.colour(body.ink)
        if body.orbit:
            axes.plot(*body.orbit.position_km.T[:2] / unit_km, color=colour, linewidth=0.6)
        axes.plot(*body.motion.at(scene.end_mjd)[:2] / unit_km, "o", color=colour, label=body.name)
    for path in scene.paths:
        if path.weight == "bold" or (mission.scenario.moons and path.weight == "faint"):
            ink, width = (path.ink, 0.3) if path.weight == "faint" else ("text", 1.4)
            x, y = path.motion.position_km.T[:2] / unit_km
            axes.plot(x, y, color=LIGHT.colour(ink), linewidth=width)
    named: list[np.ndarray] = []
    crowded_km = _CROWDED_SHARE * scene.paths[0].motion.reach_km
    for marker in scene.markers:
        x, y = marker.position_km[:2] / unit_km
        axes.plot(x, y, "D", color=LIGHT.text, markersize=3)
        if all(math.dist(marker.position_km[:2], other) > crowded_km for other in named):
            named.append(marker.position_km[:2])
            axes.text(x, y, f"  {marker.name}", fontsize=7, va="bottom", parse_math=False)
    for text in axes.legend(fontsize=7, frameon=False, loc="upper left").get_texts():
        text.set_parse_math(False)
    axes.set_aspect("equal", "datalim")
    tidy(
        axes,
        "From the north, with the bodies where they are at the end",
        f"x ({unit})",
        f"y ({unit})",
    )


def _list_routes(page: ReportPage, mission: TransferMission) -> None:
    routes = mission.shortlist[:_ROUTES_LISTED]
    page.paragraph(
        f"The first {len(routes)} of the {len(mission.shortlist)} on the shortlist, which has the "
        "cheapest route of each sequence. Defects are part of the cost, in km/s."
    )
    rows = [
        [sequence_title(x.bodies), date_text(x.launch_mjd), f"{x.duration_days:,.0f}"]
        + [f"{km_s:.3f}" for km_s in (x.defects_km_s, x.cost_km_s)]
        for x in routes
    ]
    page.table(_ROUTE_COLUMNS, rows)


def _draw_front(axes: Axes, mission: TransferMission) -> None:
    """By sequence, the cheapest first. A route with defects is hollow."""
    titles = [sequence_title(route.bodies) for route in mission.front]
    named = list(dict.fromkeys(reversed(titles)))[:_SEQUENCES_COLOURED]
    inks = {title: f"C{k}" for k, title in enumerate(named)}
    edges = [inks.get(title, GREY) for title in titles]
    faces = [
        "none" if defects_text(x) else ink for x, ink in zip(mission.front, edges, strict=True)
    ]
    days, costs = [x.duration_days for x in mission.front], [x.cost_km_s for x in mission.front]
    axes.scatter(days, costs, s=10, facecolors=faces, edgecolors=edges, linewidths=0.6)
    for title, ink in inks.items():
        axes.plot([], [], "o", color=ink, markersize=3, label=title)
    if "none" in faces:
        axes.plot([], [], "o", color=GREY, fillstyle="none", markersize=3, label="With defects")
    for text in axes.legend(fontsize=7, frameon=False, ncols=2).get_texts() if inks else ():
        text.set_parse_math(False)


def _choices_page(mission: TransferMission, chart: PorkchopChart | str | None) -> ReportPage:
    page, left = ReportPage("Launch window" if chart else "Other routes"), LEFT + 0.04
    if chart is None:
        _list_routes(page, mission)
    elif isinstance(chart, str):
        page.paragraph(f"The porkchop plot cannot be drawn: {chart}")
    else:
        page.paragraph("The cheapest arc for each pair of dates. Grey cells are past a limit.")
        axes = page.figure.add_axes((left, 0.4, RIGHT - left - 0.02, 0.46))
        draw_porkchop(axes, chart, mission.itinerary.launch_mjd, mission.duration_days)
    axes = page.figure.add_axes((left, 0.09, RIGHT - left, 0.22))
    _draw_front(axes, mission)
    axes.plot(mission.duration_days, mission.cost_km_s, "*", color=LIGHT.text, markersize=10)
    tidy(axes, "The front: what a shorter flight costs", "Duration (days)", "Cost (km/s)")
    return page
