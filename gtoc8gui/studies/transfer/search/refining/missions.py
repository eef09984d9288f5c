"""Refining the route of one mission."""

from dataclasses import replace

from gtoc8gui.core.errors import InputError
from gtoc8gui.core.result import Listener
from gtoc8gui.search.conditions import repeatable_and_interruptible
from gtoc8gui.search.run import Run
from gtoc8gui.studies.transfer.model.mission import MEASURES, TransferMission
from gtoc8gui.studies.transfer.model.system import system_for
from gtoc8gui.studies.transfer.search.refining.routes import REFINING_STAGE, refine_routes
from gtoc8gui.studies.transfer.verify.judge import verify_mission


def refine_mission(
    mission: TransferMission, workers: int | None = None, listener: Listener | None = None
) -> TransferMission:
    """The very same mission if no route without defects was found that costs no more."""
    scenario = mission.scenario
    if scenario.moons:
        raise InputError("a moon tour cannot be refined; for a finer search, raise moons.levels")
    run = Run(scenario.search, MEASURES, verify_mission, workers, listener)
    with repeatable_and_interruptible(), run.stage(REFINING_STAGE):
        (route,) = refine_routes(scenario, system_for(mission), [mission.itinerary], run)
    return mission if route is mission.itinerary else replace(mission, itinerary=route)
