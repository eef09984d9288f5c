"""Which search a scenario gets."""

from functools import partial

from gtoc8gui.core.result import DesignResult, Listener
from gtoc8gui.search.run import Run
from gtoc8gui.studies.transfer.model.mission import MEASURES, TransferMission
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.search.routes import search_routes
from gtoc8gui.studies.transfer.verify.judge import verify_mission


def design_mission(
    scenario: TransferScenario, workers: int | None = None, listener: Listener | None = None
) -> DesignResult[TransferMission]:
    run = Run(scenario.search, MEASURES, verify_mission, workers, listener)
    return run.perform(partial(_SEARCHES[scenario.goal], scenario, run))


_SEARCHES = {"legs": search_routes, "target": search_routes}
"""By `TransferScenario.goal`. Each offers missions to the run."""
