"""What the transfer's workspace hands to a `Worker`."""

from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.result import Alternative, DesignResult, Listener
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.verify.judge import verify_mission


def refine(mission: TransferMission, listener: Listener) -> DesignResult[TransferMission]:
    from gtoc8gui.studies.transfer.search.refining.missions import refine_mission

    refined = refine_mission(mission, None, listener)
    if breaches := verify_mission(refined).breaches:
        raise InfeasibleError(f"no valid route lies near this one. {breaches[0]}")
    notes = ("Refining found nothing cheaper, so the route is as it was.",) * (refined is mission)
    return DesignResult(refined, (Alternative("Refined", refined),), notes=notes)
