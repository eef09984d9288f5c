"""Which search a scenario gets."""

from functools import partial

from gtoc8gui.core.bodies import BodySystem
from gtoc8gui.core.result import DesignResult, Listener
from gtoc8gui.search.run import Run
from gtoc8gui.studies.transfer.model.mission import MEASURES, TransferMission
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.model.small_bodies.catalogue import SmallBodyCatalogue
from gtoc8gui.studies.transfer.model.small_bodies.facts import ranking_measure
from gtoc8gui.studies.transfer.search.asteroids.design import search_tours
from gtoc8gui.studies.transfer.search.moons.design import search_moon_tours
from gtoc8gui.studies.transfer.search.routes import search_routes
from gtoc8gui.studies.transfer.search.sample_return import search_sample_return
from gtoc8gui.studies.transfer.verify.judge import verify_mission


def design_mission(
    scenario: TransferScenario,
    system: BodySystem,
    belt: SmallBodyCatalogue | None,
    workers: int | None = None,
    listener: Listener | None = None,
) -> DesignResult[TransferMission]:
    """`belt` is what an asteroid tour chooses from. The other goals have their bodies named."""
    measures = ranking_measure(scenario), *MEASURES[1:]
    run = Run(scenario.search, measures, verify_mission, workers, listener)
    if belt:
        return run.perform(partial(search_tours, scenario, system, belt, run))
    search = {"comet": search_sample_return, "moons": search_moon_tours}.get(
        scenario.goal, search_routes
    )
    return run.perform(partial(search, scenario, system, run))
