"""Where a ring does not suit the rules or the sky, the other strategies get their turn."""

from contextlib import suppress

import numpy as np

from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.scenario import StrategyName
from gtoc8gui.studies.telescope.search.design import design_mission
from gtoc8gui.studies.telescope.search.flyable import days_after_moon
from gtoc8gui.studies.telescope.search.limits import LARGEST_HEIGHT
from gtoc8gui.studies.telescope.search.registry import STRATEGIES
from gtoc8gui.studies.telescope.search.run import TelescopeRun

_REACHES: dict[StrategyName, float] = {"act-isas": 0.7, "tsinghua": 0.6, "glasgow-jena": 0.3}
"""Each is tried while the best J is under this share of `yardstick_km`, which is about the most
that it reaches on the scenarios of tests/benchmarks/scenarios.py."""


def yardstick_km(run: TelescopeRun) -> float:
    """J if the best sources got three visits each at the largest h, at every node of the Moon."""
    rules = run.rules
    spacing_days = max(rules.min_spacing_days, world.moon_period_days(rules) / 2)
    count = (days_after_moon(run.scenario) / spacing_days + 1) / 3
    weights = np.sort(run.catalogue.weights[run.wishes.allowed])[::-1]
    ladder = 6 + 3 / rules.repeat_ratio + 1 / rules.repeat_ratio**2
    shares = np.clip(count - np.arange(len(weights)), 0, 1)
    return float(LARGEST_HEIGHT * rules.max_range_km * ladder * weights @ shares)


def could_beat(run: TelescopeRun, score_km: float) -> list[StrategyName]:
    return [name for name, reach in _REACHES.items() if score_km < reach * yardstick_km(run)]


def try_other_strategies(run: TelescopeRun) -> None:
    """Each runs just as it would if the scenario named it."""
    names = could_beat(run, run.best_km)
    for name in names:
        if name not in could_beat(run, run.best_km):
            return
        search = run.scenario.search.model_copy(update={"strategy": name})
        scenario, title = run.scenario.model_copy(update={"search": search}), STRATEGIES[name].title
        with run.stage(f"Trying {title}", 1 / len(names)), suppress(InfeasibleError):
            listener = run.relay(f"{title}, in place of a ring")
            if design_mission(scenario, run.catalogue, run.workers, listener).interrupted:
                raise KeyboardInterrupt
