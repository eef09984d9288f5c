"""The grid's routes through every short sequence of some planets, for a search to go on from."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import cache
from typing import Any

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.bodies import BodySystem
from gtoc8gui.core.settings import Effort, with_keys
from gtoc8gui.search.run import Run
from gtoc8gui.studies.transfer.model.scenario import TargetSettings, TransferScenario
from gtoc8gui.studies.transfer.search.grid.layers import (
    Choice,
    GridTooLargeError,
    Layer,
    LayerGrower,
    LegRules,
)
from gtoc8gui.studies.transfer.search.grid.plans import LegOptions, RoutePlanner
from gtoc8gui.studies.transfer.search.grid.sizing import outgrown

GRID_STAGE = "Searching the flybys"
_SLOWEST_FLYBY_KM_S = 1.5
"""Any slower, and the spacecraft has only kept the planet company."""


def towards(
    scenario: TransferScenario,
    target: TargetSettings,
    most_days: float,
    dates: tuple[date, date],
    effort: Effort,
) -> TransferScenario:
    """An ordinary scenario with the same launch and limits, whose grids suit that way."""
    scenario = with_keys(scenario, "launch", dates=dates)
    scenario = with_keys(scenario, "limits", max_duration_days=most_days)
    scenario = with_keys(scenario, "search", effort=effort, best=1)
    return scenario.model_copy(update={"target": target, "asteroids": None, "comet": None})


class FlybyLayers:
    """`scenario.target` gives the planets and the most flybys.

    `adapt` may change each leg's options. `spent_km_s` gives, for launch dates, a cost that has
    been run up before; routes then carry it.
    """

    def __init__(
        self,
        scenario: TransferScenario,
        system: BodySystem,
        run: Run[Any],
        adapt: Callable[[LegOptions], LegOptions],
        spent_km_s: Callable[[Array], Array] = np.zeros_like,
    ) -> None:
        assert scenario.target
        self._via: Sequence[str] = list(dict.fromkeys(scenario.target.via or ()))
        self._more = scenario.target.max_flybys - len(scenario.legs)
        self._planner, self._run = RoutePlanner(scenario, system), run
        self._grower = LayerGrower(self._planner, run, shares=True)
        self._adapt, self._spent_km_s = cache(adapt), spent_km_s
        self._cheapest_km_s = 0.0

    @property
    def launch_mjd(self) -> Array:
        return self._planner.launches.values

    def __iter__(self) -> Iterator[tuple[tuple[str, ...], Layer | None]]:
        """Each sequence that has routes. With no flyby there is no layer. It fills the stage."""
        given, layer = self._planner.scenario.given_bodies, None
        for stop in range(2, len(given) + 1):
            if not (layer := self._to_flyby(layer, given[:stop])):
                return
        yield from self._branch(layer, given, self._more, 0.0, 1.0)

    def _branch(
        self, layer: Layer | None, bodies: tuple[str, ...], more: int, done: float, share: float
    ) -> Iterator[tuple[tuple[str, ...], Layer | None]]:
        yield bodies, layer
        for place, name in enumerate(self._via if more else ()):
            part = share / len(self._via)
            if after := self._to_flyby(layer, (*bodies, name)):
                yield from self._branch(after, (*bodies, name), more - 1, done + place * part, part)
        self._run.advance(done + share)

    def _to_flyby(self, layer: Layer | None, bodies: tuple[str, ...]) -> Layer | None:
        planner = self._planner
        speeds_km_s = _SLOWEST_FLYBY_KM_S, planner.fastest_km_s
        if layer:
            most_km_s = self._cheapest_km_s + planner.allowance_km_s(len(bodies) - 2)
            return self.onward(layer, bodies, speeds_km_s, most_km_s=most_km_s)
        if not (first := self.onward(None, bodies, speeds_km_s)):
            return None
        costs_km_s = first.labels["cost_km_s"]
        self._cheapest_km_s = float(costs_km_s.min())
        affordable = costs_km_s <= self._cheapest_km_s + planner.allowance_km_s(0)
        return first.only(np.flatnonzero(affordable))

    def onward(
        self,
        layer: Layer | None,
        bodies: tuple[str, ...],
        arrival_km_s: tuple[float, float],
        choice: Choice | None = None,
        most_km_s: float = math.inf,
    ) -> Layer | None:
        """By one more leg, to the last of `bodies`. None if no route gets there."""
        planner = self._planner
        limits = planner.most_defect_km_s, planner.most_days, most_km_s
        rules = LegRules(planner.scenario.launch_range_km_s, arrival_km_s, *limits)
        leg = self._adapt(planner.legs(bodies)[-1])
        try:
            with self._run.stage(GRID_STAGE, 0.0):
                after = self._grower.grown(layer, leg, rules, choice if layer else None)
        except GridTooLargeError:
            raise outgrown(planner) from None
        if not layer:
            labels = after.labels.copy()
            labels["cost_km_s"] += self._spent_km_s(after.launch_mjd)[labels["launch"]]
            after = replace(after, labels=labels).only(np.flatnonzero(labels["cost_km_s"] < np.inf))
            after = after.only(choice(after)) if choice and len(after.labels) else after
        return after if len(after.labels) else None
