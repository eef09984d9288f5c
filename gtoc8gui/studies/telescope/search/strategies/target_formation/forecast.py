"""What a search will make of a formation, from all its steps but the pointing."""

from gtoc8gui.core.result import Listener
from gtoc8gui.search.conditions import repeatable_and_interruptible
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.formation import FormationForecast
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.search.limits import check_limits
from gtoc8gui.studies.telescope.search.registry import STRATEGIES
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.target_formation.design import nominal_missions
from gtoc8gui.studies.telescope.search.strategies.target_formation.settings import (
    TargetFormationSettings,
)

_POINTING_GAIN = 1.1
"""The optimiser raises h as it points: by 0 to 21% on the first four cases of the benchmark."""


def forecast(
    scenario: Scenario, catalogue: Catalogue, listener: Listener | None = None
) -> FormationForecast:
    """Raises the `InfeasibleError` that the search would."""
    settings = STRATEGIES["target-formation"].settings(scenario)
    assert isinstance(settings, TargetFormationSettings)
    check_limits(scenario.rules)
    with repeatable_and_interruptible():
        nominals = nominal_missions(TelescopeRun(scenario, catalogue, None, listener), settings)
    best = max(nominals, key=lambda nominal: nominal.mission.score_km)
    mission = best.mission
    formed_day = mission.phases[-1].start_mjd - mission.start_mjd
    return FormationForecast(
        _POINTING_GAIN * mission.score_km, len(mission.observations), formed_day, best.reached
    )
