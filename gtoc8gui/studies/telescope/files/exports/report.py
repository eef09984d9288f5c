"""report.pdf: the brief description that goes with a submission."""

from collections.abc import Iterator

import numpy as np
from matplotlib.lines import Line2D

from gtoc8gui.core.dates import iso_dates
from gtoc8gui.core.palette import LIGHT
from gtoc8gui.files.report import LEFT, LINE, RIGHT, ReportPage, pdf_bytes, tidy, verification_page
from gtoc8gui.studies.telescope.files.catalogue.store import describe_catalogue
from gtoc8gui.studies.telescope.files.exports import pictures
from gtoc8gui.studies.telescope.files.exports.pictures import MILLION
from gtoc8gui.studies.telescope.files.exports.spreadsheets import source_name
from gtoc8gui.studies.telescope.files.summary import THRUST_READINGS, describe_rules, margin_rows
from gtoc8gui.studies.telescope.model.edits import design_method, hand_edits
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.verify.verdict import Verdict

_TABLE_ROWS, _EDIT_ROWS, _METHOD_LINES = 74, 50, 12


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
    grid = page.figure.subplots(
        2, 2, gridspec_kw={"left": LEFT, "right": RIGHT, "top": page.top - 0.02, "bottom": 0.08}
    )
    for axes, (title, angles_deg) in zip(grid.flat, views.items(), strict=True):
        pictures.draw_flights(axes, mission, paths, pictures.view_plane(*angles_deg))
        tidy(axes, title)
    keys = [Line2D([], [], color=colour) for colour in LIGHT.spacecraft]
    names = [f"Spacecraft {number}" for number in (1, 2, 3)]
    page.figure.legend(keys, names, loc=(LEFT, 0.03), ncols=3, fontsize=8, frameon=False)


def _observing_page(mission: Mission) -> ReportPage:
    page = ReportPage("What it observes")
    layout = {"left": LEFT + 0.02, "right": RIGHT, "top": 0.9, "bottom": 0.09, "hspace": 0.3}
    sky, schedule, score = page.figure.subplots(3, height_ratios=(3, 2, 2), gridspec_kw=layout)
    pictures.draw_sky(sky, mission)
    pictures.draw_visits(sky, mission)
    sky.legend(ncols=3, fontsize=8, frameon=False, loc="lower right", bbox_to_anchor=(1, 0.99))
    tidy(sky, "Sky map, in the ecliptic frame", "Right ascension (deg)", "Declination (deg)")
    pictures.draw_schedule(schedule, mission)
    tidy(schedule, "Schedule, coloured by P; stars are flybys", "Mission day", "h (million km)")
    days = [0, *(item.mjd - mission.start_mjd for item in mission.scored)]
    totals = np.cumsum([0, *(item.score_km / MILLION for item in mission.scored)])
    score.step(days, totals, where="post", color=LIGHT.accent)
    score.set(xlim=schedule.get_xlim(), ylim=(0, None))
    tidy(score, "Score so far", "Mission day", "J (million km)")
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
