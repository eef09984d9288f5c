"""What the window hands to a `Worker`.

Each task imports what it needs only when it runs, so the window starts without the
optimisers.
"""

from collections.abc import Callable
from pathlib import Path

from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.result import Alternative, BestSoFar, DesignResult, Listener, Progress, Watcher
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.edits import Edit, Suggestion
from gtoc8gui.studies.telescope.model.formation import FormationForecast
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.scenario import Patch, Scenario, StrategyName
from gtoc8gui.studies.telescope.verify.judge import verify_mission
from gtoc8gui.studies.telescope.verify.verdict import Verdict

_RANKED_KEPT = 30


def design(
    scenario: Scenario, catalogue: Catalogue, listener: Callable[[object], None]
) -> DesignResult[Mission]:
    """The window is sent previews too."""
    from gtoc8gui.studies.telescope.search.design import design_mission

    return design_mission(scenario, catalogue, listener=Watcher(listener, listener))


def forecast_formation(
    scenario: Scenario, catalogue: Catalogue, listener: Listener
) -> FormationForecast:
    from gtoc8gui.studies.telescope.search.strategies.target_formation.forecast import forecast

    return forecast(scenario, catalogue, listener)


def refly(mission: Mission, edit: Edit, listener: Listener) -> tuple[Mission, Verdict]:
    from gtoc8gui.studies.telescope.search.editing.reflying import refly_with_verdict

    return refly_with_verdict(mission, edit, listener)


def rehearse_edit(mission: Mission, listener: Listener) -> None:
    """Load all that an edit needs, before anybody waits for one."""
    from gtoc8gui.studies.telescope.search.editing.forecasting import rehearse

    rehearse(mission)
    verify_mission(mission)


def suggest(mission: Mission, listener: Listener) -> list[Suggestion]:
    from gtoc8gui.studies.telescope.search.editing.suggestions import suggest_edits

    return suggest_edits(mission, listener)


def campaign(
    scenario: Scenario,
    variations: tuple[int, list[StrategyName], list[Patch]],
    catalogue: Catalogue,
    folder: Path,
    scheduler: str,
    listener: Listener,
) -> DesignResult[Mission]:
    """`variations` are the number of seeds, the strategies and the patches.

    The head of the ranking comes back as the result's alternatives.
    """
    from gtoc8gui.jobs.campaign import Standings, run_campaign
    from gtoc8gui.studies.telescope.jobs.campaign import campaign_of, plan_runs, read_run

    best_km = 0.0

    def hear(standings: Standings) -> None:
        nonlocal best_km
        progress = standings.progress
        listener(Progress(". ".join([progress.stage, *standings.notes]), progress.fraction))
        if (best := standings.best) and best.path and best.figures[0] > best_km:
            best_km = best.figures[0]
            listener(BestSoFar(read_run(best.path, catalogue)))

    runs = plan_runs(scenario, *variations)
    standings = run_campaign(campaign_of(runs, catalogue), folder, None, scheduler or None, hear)
    ranked = tuple(
        Alternative(record.label, read_run(record.path, catalogue))
        for record in standings.ranking[:_RANKED_KEPT]
        if record.path
    )
    if ranked:
        best, notes = ranked[0].mission, standings.notes
        return DesignResult(best, ranked, interrupted=not standings.complete, notes=notes)
    if not standings.complete:
        raise KeyboardInterrupt
    raise InfeasibleError(f"no run gave a valid mission; the first: {standings.ranking[0].failure}")
