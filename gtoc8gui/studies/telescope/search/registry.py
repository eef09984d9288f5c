"""The strategies by name. Listing them loads only their settings, so the window starts quickly."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from types import ModuleType
from typing import Any, get_args

from pydantic import ValidationError

from gtoc8gui.core.errors import InputError
from gtoc8gui.core.settings import Settings
from gtoc8gui.studies.telescope.model.scenario import Scenario, StrategyName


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
        return _module(self.name, "design").design


def _module(name: StrategyName, module: str) -> ModuleType:
    folder = name.replace("-", "_")
    return importlib.import_module(f"{__package__}.strategies.{folder}.{module}")


def _strategy(name: StrategyName) -> Strategy:
    settings = _module(name, "settings")
    return Strategy(name, settings.TITLE, settings.SUMMARY, settings.SETTINGS)


STRATEGIES: dict[StrategyName, Strategy] = {
    name: _strategy(name) for name in get_args(StrategyName)
}
