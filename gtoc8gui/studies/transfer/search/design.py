"""Which search a scenario gets."""

from functools import partial

from gtoc8gui.core.dates import date_text
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.pareto import pareto_front
from gtoc8gui.core.result import DesignResult, Listener
from gtoc8gui.search.run import Run
from gtoc8gui.studies.transfer.model.itinerary import Itinerary
from gtoc8gui.studies.transfer.model.mission import MEASURES, TransferMission
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.search.polishing import refine, valleys
from gtoc8gui.studies.transfer.search.survey import Survey, kind_title, survey_of
from gtoc8gui.studies.transfer.verify.judge import verify_mission


def design_mission(
    scenario: TransferScenario, workers: int | None = None, listener: Listener | None = None
) -> DesignResult[TransferMission]:
    run = Run(scenario.search, MEASURES, verify_mission, workers, listener)
    return run.perform(partial(_SEARCHES[scenario.goal], scenario, run))


def _routes(scenario: TransferScenario, run: Run[TransferMission]) -> None:
    def offer(route: Itinerary) -> None:
        run.offer(survey.mission(route, front), f"{date_text(route.launch_mjd)}, {titles[route]}")

    with run.stage("Solving Lambert arcs", 0.5):
        survey = survey_of(scenario, run.map)
    titles, front = survey.front, list(survey.front)
    if not front:
        raise InfeasibleError(survey.why_none())
    offer(on_grid := front[-1])
    if scenario.search.refine:
        with run.stage("Refining the dates", 0.3):
            titles = _refined(survey, run) | titles
        front = pareto_front(titles, lambda route: (route.duration_days, route.cost_km_s))
    with run.stage("Verifying the front"):
        for route in reversed(front):
            run.check_stop()
            if route != on_grid:
                offer(route)


def _refined(survey: Survey, run: Run[TransferMission]) -> dict[Itinerary, str]:
    """Several valleys are tried, because a coarse grid may rank them wrongly."""
    cells = valleys(survey, run.by_effort(3, 8, 24))
    return {
        route: f"{kind_title(survey.grid.kinds[cell.kind])}, refined"
        for cell, route in zip(cells, run.map(partial(refine, survey), cells), strict=True)
        if not run.objection(survey.mission(route))
    }


_SEARCHES = {"legs": _routes, "target": _routes}
"""By `TransferScenario.goal`. Each offers missions to the run."""
