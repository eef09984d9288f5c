"""Which search a scenario gets."""

from dataclasses import replace
from functools import partial

from gtoc8gui.core.result import DesignResult, Listener
from gtoc8gui.search.run import Run
from gtoc8gui.studies.transfer.model.mission import MEASURES, TransferMission
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.model.small_bodies.facts import catalogue_notes, ranking_measure
from gtoc8gui.studies.transfer.search.asteroids.design import search_tours
from gtoc8gui.studies.transfer.search.moons.design import search_moon_tours
from gtoc8gui.studies.transfer.search.routes import search_routes
from gtoc8gui.studies.transfer.search.sample_return import search_sample_return
from gtoc8gui.studies.transfer.verify.judge import verify_mission


def design_mission(
    scenario: TransferScenario, workers: int | None = None, listener: Listener | None = None
) -> DesignResult[TransferMission]:
    measures = ranking_measure(scenario), *MEASURES[1:]
    run = Run(scenario.search, measures, verify_mission, workers, listener)
    result = run.perform(partial(_SEARCHES[scenario.goal], scenario, run))
    return replace(result, notes=(*result.notes, *catalogue_notes(result.mission)))


_SEARCHES = {
    "legs": search_routes,
    "target": search_routes,
    "asteroids": search_tours,
    "comet": search_sample_return,
    "moons": search_moon_tours,
}
"""By `TransferScenario.goal`. Each offers missions to the run."""
