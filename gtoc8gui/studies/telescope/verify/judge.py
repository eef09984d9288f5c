"""The verdict on a solution's lines, or on the lines that a mission would export."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.solution import Listing, Solution, solution_of
from gtoc8gui.studies.telescope.verify.dynamics import HELD, LINEAR, TURNING
from gtoc8gui.studies.telescope.verify.flight_rules import Steps, check_flight, count_misses
from gtoc8gui.studies.telescope.verify.ledger import Ledger, Page
from gtoc8gui.studies.telescope.verify.observation_rules import check_observations
from gtoc8gui.studies.telescope.verify.size import MAX_LINES, estimated_lines
from gtoc8gui.studies.telescope.verify.verdict import Breach, Verdict

_NO_CATALOGUE = (
    "Pointing at the real sources was not checked, because their catalogue is not at hand."
)
_VERDICTS: WeakKeyDictionary[Mission, Verdict] = WeakKeyDictionary()
"""A mission cannot change, and both its search and its report ask."""


def verify_mission(mission: Mission) -> Verdict:
    """Judge the lines that exporting the mission would write."""
    if mission not in _VERDICTS:
        _VERDICTS[mission] = _judge_mission(mission)
    return _VERDICTS[mission]


def _judge_mission(mission: Mission) -> Verdict:
    for number, trajectory in enumerate(mission.trajectories, 1):
        if (lines := estimated_lines(trajectory)) > MAX_LINES:
            breach = Breach("size", number, 1, trajectory.start_mjd, lines, MAX_LINES, "lines")
            return Verdict(False, 0.0, (breach,), ())
    with np.errstate(all="ignore"):
        solution = solution_of(mission)
        for table in (*solution.trajectories, solution.observations):
            # To 16 digits, as written: two dates exactly 15 days apart may not stay so.
            table.rows[:, 0] = table.rows[:, 0].round(11)
        return _judge(solution, mission.rules, mission.catalogue, (HELD,))


def verify_solution(solution: Solution, rules: Rules, catalogue: Catalogue) -> Verdict:
    """Judge listed lines, with thrust held between them or, if that fits better, interpolated."""
    with np.errstate(all="ignore"):
        return _judge(solution, rules, catalogue, (HELD, TURNING, LINEAR))


def _judge(
    solution: Solution, rules: Rules, catalogue: Catalogue, models: tuple[int, ...]
) -> Verdict:
    ledger = Ledger()
    pages = [
        Page(ledger, _contiguous(table), number)
        for number, table in enumerate(solution.trajectories, 1)
    ]
    log = Page(ledger, _contiguous(solution.observations), None)
    for page in (*pages, log):
        finite = np.isfinite(page.table.rows).all(axis=1)
        page.require("finite numbers", np.flatnonzero(~finite)[:1], finite.all())
    if ledger.breaches:
        return ledger.verdict(0.0)

    fleet = [Steps(page.table.rows) for page in pages]
    model, replays = _best_replay(fleet, rules, models)
    for page, steps, replayed in zip(pages, fleet, replays, strict=True):
        check_flight(page, steps, replayed, rules)
    _check_dates(pages, fleet, log, rules)
    score_km = check_observations(log, [steps.rows for steps in fleet], model, rules, catalogue)
    unchecked = _NO_CATALOGUE if catalogue.stands_for else ""
    return ledger.verdict(score_km, "held" if model == HELD else "interpolated", unchecked)


def _contiguous(table: Listing) -> Listing:
    return replace(table, rows=np.require(table.rows, float, ["C", "W"]))


def _best_replay(
    fleet: list[Steps], rules: Rules, models: tuple[int, ...]
) -> tuple[int, list[Array]]:
    """The first reading of the thrust that fits, or else the one that misses fewest lines."""
    tried = []
    for model in models:
        replays = [steps.replay(rules, model) for steps in fleet]
        misses = sum(map(count_misses, replays))
        tried.append((misses, model, replays))
        if misses == 0:
            break
    return min(tried, key=lambda item: item[0])[1:]


def _check_dates(pages: list[Page], fleet: list[Steps], log: Page, rules: Rules) -> None:
    starts_mjd = [steps.rows[steps.propelled, 0].min(initial=np.inf) for steps in fleet]
    first = int(np.argmin(starts_mjd))
    start_mjd = np.array([starts_mjd[first]])
    at = np.append(fleet[first].propelled, 0)[:1]
    pages[first].at_least("earliest start", at, start_mjd, rules.epoch_mjd)
    pages[first].at_most("latest start", at, start_mjd, rules.epoch_mjd + rules.launch_window_days)
    for page in pages:
        listed_mjd = page.table.rows[:1, 0]
        page.require("first line", np.array([0]), listed_mjd == start_mjd, listed_mjd, start_mjd)
    days = log.table.rows[:, 0] - start_mjd
    log.at_most("duration", np.arange(len(days)), days, rules.duration_days)
