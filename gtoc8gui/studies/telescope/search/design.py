"""From a scenario to a verified mission, by whichever strategy it names."""

import os
from dataclasses import replace

from gtoc8gui.core.errors import InputError
from gtoc8gui.search.conditions import repeatable_and_interruptible
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.result import DesignResult
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.search.improving.polish import polish_best
from gtoc8gui.studies.telescope.search.limits import check_limits
from gtoc8gui.studies.telescope.search.registry import STRATEGIES
from gtoc8gui.studies.telescope.search.run import Listener, Run
from gtoc8gui.studies.telescope.search.strategies.paper import PaperSettings


def default_workers() -> int:
    return min(os.cpu_count() or 1, 8)


def design_mission(
    scenario: Scenario,
    catalogue: Catalogue,
    workers: int | None = None,
    listener: Listener | None = None,
) -> DesignResult:
    """Search, or raise `InfeasibleError` with the reason.

    After Ctrl-C the best mission so far is returned, marked as interrupted; if there is none yet,
    the KeyboardInterrupt goes on.
    """
    if catalogue.kind == "stand-in":
        raise InputError("designing needs the whole catalogue; import it, or use the practice sky")
    strategy = STRATEGIES[scenario.search.strategy]
    settings = strategy.settings(scenario)
    run = Run(scenario, catalogue, workers or default_workers(), listener)
    check_limits(scenario.rules)
    design = strategy.load()
    polishing = isinstance(settings, PaperSettings) and settings.polish
    unpolished_score_km = None
    try:
        with repeatable_and_interruptible():
            run.progress_span = (0.0, 0.8 if polishing else 1.0)
            design(run, settings)
            if polishing and run.best:
                unpolished_score_km = run.best.score_km
                run.progress_span = (0.8, 1.0)
                polish_best(run)
    except KeyboardInterrupt:
        if run.best is None:
            raise
        return replace(run.result(), unpolished_score_km=unpolished_score_km, interrupted=True)
    return replace(run.result(), unpolished_score_km=unpolished_score_km)
