"""Changes to the route that a scenario asks for. Each raises `ValidationError` if it is refused."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import Any

from gtoc8gui.studies.transfer.model.scenario import GOALS, LegSettings, TransferScenario


def with_tables(scenario: TransferScenario, **tables: Any) -> TransferScenario:
    return TransferScenario.model_validate(dict(scenario) | tables)


def destination_of(scenario: TransferScenario) -> str:
    return scenario.target.body if scenario.target else scenario.given_bodies[-1]


def with_launch_year(scenario: TransferScenario, year: int) -> TransferScenario:
    dates = date(year, 1, 1), date(year, 12, 31)
    return with_tables(scenario, launch=dict(scenario.launch) | {"dates": dates})


def with_search_for(
    scenario: TransferScenario, origin: str, body: str, max_flybys: int
) -> TransferScenario:
    """The search chooses the flybys."""
    target = {"body": body, "max_flybys": max_flybys}
    if scenario.target and scenario.target.body == body:
        target = dict(scenario.target) | target
    return with_tables(scenario, **_aimed(scenario, origin, body) | {"target": target, "legs": ()})


def with_bodies(scenario: TransferScenario, bodies: Sequence[str]) -> TransferScenario:
    """Exactly this route. A leg between the same two bodies as before keeps its settings."""
    unused = list(zip(scenario.given_bodies, scenario.legs, strict=False))
    legs = []
    for start, end in pairwise(bodies):
        alike = next((x for x in unused if (x[0], x[1].to) == (start, end)), None)
        legs.append(unused.pop(unused.index(alike))[1] if alike else LegSettings(to=end))
    return with_tables(scenario, **_aimed(scenario, bodies[0], bodies[-1]), legs=legs)


def with_leg_keys(scenario: TransferScenario, place: int, **keys: Any) -> TransferScenario:
    legs = [dict(leg) | (keys if k == place else {}) for k, leg in enumerate(scenario.legs)]
    return with_tables(scenario, legs=legs)


def _aimed(scenario: TransferScenario, origin: str, body: str) -> dict[str, Any]:
    """A name and a limit on duration belong to the old ends."""
    tables: dict[str, Any] = dict.fromkeys(GOALS)
    tables["launch"] = dict(scenario.launch) | {"origin": origin}
    if (origin, body) != (scenario.launch.origin, destination_of(scenario)):
        tables |= {"name": "", "limits": dict(scenario.limits) | {"max_duration_days": None}}
    return tables
