"""From a scenario to a verified mission, by whichever strategy it names."""

from dataclasses import replace

from gtoc8gui.core.errors import InfeasibleError, InputError
from gtoc8gui.core.result import DesignResult, Listener
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.scenario import FLYBY_STRATEGIES, Scenario
from gtoc8gui.studies.telescope.search.improving.polish import polish_best
from gtoc8gui.studies.telescope.search.limits import check_limits
from gtoc8gui.studies.telescope.search.registry import STRATEGIES
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.paper import PaperSettings

_POLISHING_SHARE = 0.2
"""Of a search's time."""


def design_mission(
    scenario: Scenario,
    catalogue: Catalogue,
    workers: int | None = None,
    listener: Listener | None = None,
) -> DesignResult[Mission]:
    """As `Study.design`, on a catalogue that is already read."""
    if catalogue.kind == "stand-in":
        raise InputError("designing needs the whole catalogue; import it, or use the practice sky")
    strategy = STRATEGIES[scenario.search.strategy]
    if scenario.flyby and scenario.flyby.resonances and strategy.name not in FLYBY_STRATEGIES:
        raise InfeasibleError(
            f"{strategy.title} chooses its own flybys; clear the flyby's resonances, or take the "
            f"strategy {' or '.join(FLYBY_STRATEGIES)}"
        )
    settings = strategy.settings(scenario)
    run = TelescopeRun(scenario, catalogue, workers, listener)
    check_limits(scenario.rules)
    design = strategy.load()
    polishing = isinstance(settings, PaperSettings) and settings.polish
    unpolished = None

    def search() -> None:
        nonlocal unpolished
        with run.stage(strategy.title, 1 - _POLISHING_SHARE * polishing):
            design(run, settings)
        if polishing and run.best:
            unpolished = run.best
            with run.stage("Polishing", _POLISHING_SHARE):
                polish_best(run)

    result = run.perform(search)
    return replace(result, unpolished=unpolished)
