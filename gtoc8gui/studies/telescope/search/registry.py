"""The strategies by name. Listing them loads only their settings, so the window starts quickly."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from gtoc8gui.core.errors import InputError
from gtoc8gui.core.settings import Settings
from gtoc8gui.studies.telescope.model.scenario import Scenario, StrategyName
from gtoc8gui.studies.telescope.search.strategies.act_isas.settings import ActIsasSettings
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.settings import GlasgowJenaSettings
from gtoc8gui.studies.telescope.search.strategies.polar_ring.settings import PolarRingSettings
from gtoc8gui.studies.telescope.search.strategies.target_formation.settings import (
    TargetFormationSettings,
)
from gtoc8gui.studies.telescope.search.strategies.tsinghua.settings import TsinghuaSettings


@dataclass(frozen=True)
class Strategy:
    name: StrategyName
    title: str
    summary: str
    settings_model: type[Settings]

    def settings(self, scenario: Scenario) -> Settings:
        try:
            return self.settings_model.model_validate(scenario.settings.get(self.name, {}))
        except ValidationError as error:
            first = error.errors()[0]
            key = ".".join(map(str, ("settings", self.name, *first["loc"])))
            raise InputError(f"{key}: {first['msg']}") from None

    def load(self) -> Callable[[Any, Any], None]:
        """The `design(run, settings)` of the strategy's folder, which offers missions to `run`."""
        folder = self.name.replace("-", "_")
        return importlib.import_module(
            f"gtoc8gui.studies.telescope.search.strategies.{folder}.design"
        ).design


STRATEGIES: dict[StrategyName, Strategy] = {
    strategy.name: strategy
    for strategy in (
        Strategy(
            "polar-ring",
            "Polar ring",
            "Small triangles first, then three spacecraft 120° apart on one polar circle.",
            PolarRingSettings,
        ),
        Strategy(
            "act-isas",
            "ACT-ISAS",
            "Resonant Moon flybys, then the 0/60/60 formation. The winner's method.",
            ActIsasSettings,
        ),
        Strategy(
            "tsinghua",
            "Tsinghua",
            "Mirrored orbits that rise in inclination by stages, corrected for each source.",
            TsinghuaSettings,
        ),
        Strategy(
            "glasgow-jena",
            "GlasgowJena+",
            "One flyby each, then a beam search from the best of many random formations.",
            GlasgowJenaSettings,
        ),
        Strategy(
            "target-formation",
            "Target formation",
            "Flies to the three orbits of the formation sandbox and observes from them.",
            TargetFormationSettings,
        ),
    )
}
