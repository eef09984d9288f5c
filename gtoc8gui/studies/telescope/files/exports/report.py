"""report.pdf: the brief description that goes with a submission."""

from collections.abc import Iterator

import numpy as np

from gtoc8gui.core.dates import iso_dates
from gtoc8gui.core.palette import LIGHT
from gtoc8gui.files.paper.marks import PaperLine, PaperText
from gtoc8gui.files.report import (
    HEIGHT_PT,
    LEFT,
    LINE,
    RIGHT,
    WIDTH_PT,
    ReportPage,
    pdf_bytes,
    verification_page,
)
from gtoc8gui.studies.telescope.files.catalogue.store import describe_catalogue
from gtoc8gui.studies.telescope.files.exports import pictures
from gtoc8gui.studies.telescope.files.exports.pictures import MILLION
from gtoc8gui.studies.telescope.files.exports.spreadsheets import source_name
from gtoc8gui.studies.telescope.files.summary import THRUST_READINGS, describe_rules, margin_rows
from gtoc8gui.studies.telescope.model.edits import design_method, hand_edits
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.verify.verdict import Verdict

_TABLE_ROWS, _EDIT_ROWS, _METHOD_LINES = 74, 50, 12
_LEFT_PT, _RIGHT_PT = (LEFT + 0.04) * WIDTH_PT, RIGHT * WIDTH_PT
_VIEW_GAP_PT, _VIEWS_FOOT_PT, _KEY_PT = 42, 66, 36


def report_bytes(mission: Mission, verdict: Verdict) -> bytes:
    pages = [
        _summary_page(mission, verdict),
        _observing_page(mission),
        _verification_page(verdict),
        *_table_pages(mission),
        *_edit_pages(mission),
    ]
    return pdf_bytes(_title(mission), pages)


def _title(mission: Mission) -> str:
    return " ".join(mission.scenario.name.split()) or "A space radio-telescope mission"


def _summary_page(mission: Mission, verdict: Verdict) -> ReportPage:
    page = ReportPage(_title(mission))
    start, end = iso_dates(np.array([mission.start_mjd, mission.end_mjd]), "D")
    masses_kg, search = mission.final_masses_kg, mission.scenario.search
    page.facts(
        {
            "Score": f"J = {verdict.score_km:,.0f} km from {len(mission.scored)} observations",
            "Verdict": verdict.headline,
            "First tie-breaker": f"{mission.source_count} distinct sources",
            "Second tie-breaker": f"{sum(masses_kg):,.2f} kg of final mass "
            f"({' + '.join(f'{mass:,.2f}' for mass in masses_kg)})",
            "Dates": f"{start} to {end}, {mission.duration_days:,.2f} days "
            f"from MJD {mission.start_mjd:.4f}",
            "Sky": describe_catalogue(mission.catalogue),
            "Rules": describe_rules(mission.rules),
        }
    )
    page.heading("Method")
    method, edits = design_method(mission), hand_edits(mission)
    page.paragraph(method or "Imported from files that do not say.", _METHOD_LINES)
    if method:
        page.paragraph(f"Strategy {search.strategy}, {search.effort} effort, seed {search.seed}.")
    if edits:
        page.paragraph(
            f"It was then edited by hand; the list of edits ({len(edits)}) is at the end."
        )
    page.heading("Trajectories")
    page.paragraph("In millions of km, with the Moon's orbit, the range limit and flybys (stars).")
    _draw_views(page, mission)
    return page


def _draw_views(page: ReportPage, mission: Mission) -> None:
    node_deg, paths = mission.rules.moon_node_deg, pictures.flight_paths(mission)
    views = {
        "From ecliptic north": (-90, 90),
        "Oblique": (node_deg + 50, 25),
        "Along the Moon's node line": (node_deg, 0),
        "Across the node line": (node_deg + 90, 0),
    }
    top_pt = (page.top - 0.015) * HEIGHT_PT
    side_pt = (min(_RIGHT_PT - _LEFT_PT, top_pt - _VIEWS_FOOT_PT) - _VIEW_GAP_PT) / 2
    for index, (title, angles_deg) in enumerate(views.items()):
        down_pt, across_pt = (n * (side_pt + _VIEW_GAP_PT) for n in divmod(index, 2))
        chart = pictures.space_chart(
            mission, _LEFT_PT + across_pt, top_pt - side_pt - down_pt, side_pt
        )
        plane = pictures.view_plane(*angles_deg)
        strokes = [*pictures.flights(paths, plane), *pictures.backdrop(mission, plane)]
        page.marks += [chart.plot(strokes), *chart.frame(title)]
    for index, colour in enumerate(LIGHT.spacecraft):
        x = _LEFT_PT + 90 * index
        page.marks.append(PaperLine([(x, _KEY_PT + 3), (x + 16, _KEY_PT + 3)], colour, 1.5))
        page.marks.append(PaperText((x + 22, _KEY_PT), f"Spacecraft {index + 1}", 8))


def _observing_page(mission: Mission) -> ReportPage:
    page, across_pt = ReportPage("What it observes"), (_LEFT_PT, _RIGHT_PT)
    sky = pictures.sky_chart(across_pt, 757, "Right ascension (deg)")
    page.marks.append(sky.plot([pictures.sources(mission), *pictures.visits(mission)]))
    page.marks += sky.frame("Sky map, in the ecliptic frame")
    for index, factor in enumerate(pictures.FACTORS):
        x, y = _RIGHT_PT - 135 + 50 * index, sky.y.span_pt[1] + 6
        page.marks.append(pictures.visit_dots((x, y + 3), factor))
        page.marks.append(PaperText((x + 10, y), f"P = {factor}", 8))

    schedule = pictures.schedule_chart(mission, across_pt, (300, 462))
    page.marks.append(schedule.plot(pictures.schedule(mission, schedule)))
    page.marks += schedule.frame("Schedule, coloured by P; stars are flybys")

    days = [0, *(item.mjd - mission.start_mjd for item in mission.scored)]
    totals_km = np.cumsum([0, *(item.score_km for item in mission.scored)])
    stairs = np.column_stack([np.repeat(days, 2)[1:], np.repeat(totals_km / MILLION, 2)[:-1]])
    score = pictures.chart_by_day(mission, across_pt, (80, 242), "J", totals_km.tolist())
    page.marks += [score.plot([PaperLine(stairs, LIGHT.accent, 1.5)]), *score.frame("Score so far")]
    return page


def _verification_page(verdict: Verdict) -> ReportPage:
    page = verification_page(
        verdict,
        "The listed lines were flown again by an integrator that the search does not use, and "
        f"range was checked all the way. {THRUST_READINGS[verdict.thrust_model]}",
    )
    columns = {"Rule": LEFT, "Nearest": -0.43, "Limit": -0.59, "Margin": -0.75}
    page.table(columns | {"Craft": -0.82, "MJD": -RIGHT}, margin_rows(verdict))
    return page


def _table_pages(mission: Mission) -> Iterator[ReportPage]:
    columns = {"No.": -0.12, "Date": 0.14, "MJD": -0.34, "Source": -0.42, "Name": 0.44}
    columns |= {"P": -0.67, "h (km)": -0.79, "Adds to J (km)": -RIGHT}
    if not mission.catalogue.names:
        columns = {"" if key == "Name" else key: edge for key, edge in columns.items()}
    dates = iso_dates(np.array([item.mjd for item in mission.scored]), "D")
    rows = [
        [
            *(str(number), date, f"{item.mjd:.4f}", str(item.source_id)),
            " ".join(source_name(mission, item.source_id).split())[:24],
            *(str(item.factor), f"{item.height_km:,.0f}", f"{item.score_km:,.0f}"),
        ]
        for number, (item, date) in enumerate(zip(mission.scored, dates, strict=True), 1)
    ]
    for first in range(0, len(rows), _TABLE_ROWS):
        page = ReportPage("Observations, continued" if first else "Observations")
        page.table(columns, rows[first : first + _TABLE_ROWS], 0.78 * LINE)
        yield page


def _edit_pages(mission: Mission) -> Iterator[ReportPage]:
    edits = hand_edits(mission)
    for first in range(0, len(edits), _EDIT_ROWS):
        page = ReportPage("Edits by hand, continued" if first else "Edits by hand")
        for sentence in edits[first : first + _EDIT_ROWS]:
            page.paragraph(sentence, 1)
        yield page
