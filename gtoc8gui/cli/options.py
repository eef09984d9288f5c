"""Options and inputs that several commands share."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

import click

from gtoc8gui.cli.presets import no_such_preset, preset_named
from gtoc8gui.cli.statuses import NOT_VALID
from gtoc8gui.core.errors import InputError

if TYPE_CHECKING:
    from gtoc8gui.studies.registry import AnyStudy


class _LateChoice(click.Choice):
    """Its choices are imported when they are first needed, so that `gtoc8 --help` loads nothing."""

    def __init__(self, load: Callable[[], Iterable[str]]) -> None:
        self._load, self.case_sensitive = load, True

    @functools.cached_property
    def choices(self) -> tuple[str, ...]:  # type: ignore[override]
        return tuple(dict.fromkeys(self._load()))


class QuietRange(click.ParamType):
    """A range of numbers whose bounds are told when they are passed, and not in the help."""

    def __init__(self, bounded: click.ParamType) -> None:
        self._bounded, self.name = bounded, bounded.name

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return self._bounded.convert(value, param, ctx)


def _strategies_of(study: AnyStudy) -> tuple[str, ...]:
    from gtoc8gui.core.settings import choices_of

    return choices_of(study.scenario_model().search, "strategy")


def _strategies() -> Iterable[str]:
    from gtoc8gui.studies.registry import STUDIES

    return (name for study in STUDIES.values() for name in _strategies_of(study))


def _efforts() -> Iterable[str]:
    from gtoc8gui.core.settings import Effort

    return get_args(Effort)


def _formats() -> Iterable[str]:
    from gtoc8gui.files.exporting import formats_of
    from gtoc8gui.studies.registry import STUDIES

    return (name for study in STUDIES.values() for name in formats_of(study))


STRATEGIES, EFFORTS, FORMATS = map(_LateChoice, (_strategies, _efforts, _formats))
PATH = click.Path(path_type=Path, readable=False)

catalogue = click.option(
    "--catalogue", metavar="FILE", help="The telescope's sources: a file, official or practice."
)
out = click.option("--out", type=PATH, required=True, metavar="DIR", help="The folder to write.")
scenario = click.argument("scenario_path", metavar="[SCENARIO]", type=PATH, required=False)
effort = click.option(
    "--effort", type=EFFORTS, help="More takes longer and finds more.  [default: standard]"
)
seed = click.option(
    "--seed",
    type=QuietRange(click.IntRange(0, 2**31 - 1)),
    metavar="N",
    help="The same seed gives the same mission.  [default: 0]",
)
workers = click.option(
    "--workers",
    type=QuietRange(click.IntRange(1, 256)),
    metavar="N",
    help="Cores to use.  [default: up to 8]",
)
rules_scenario = click.option(
    "--scenario",
    "scenario_path",
    type=PATH,
    metavar="FILE.toml",
    help="Take the rules for the telescope's solution files from this scenario.",
)


def load_scenario(path: Path | None, **search: object) -> Any:
    """A file or a preset's name, with any of strategy, effort and seed that were given."""
    from gtoc8gui.core.study import MAIN_STUDY
    from gtoc8gui.files.scenario_file import read_scenario
    from gtoc8gui.studies.registry import STUDIES, study_of

    if path and not os.path.isfile(path):  # noqa: PTH113 - it never raises
        path = preset_named(str(path)) or path
        if not path.suffix and len(path.parts) == 1 and not os.path.exists(path):  # noqa: PTH110
            raise no_such_preset(path, "file or preset")
    if path and path.suffix == ".gtoc8":
        raise InputError("is a mission, where a scenario is needed; `gtoc8 verify` judges it", path)
    loaded = read_scenario(path, STUDIES) if path else STUDIES[MAIN_STUDY].scenario_model()
    check_strategy(study_of(loaded), search.get("strategy"))
    given = {key: value for key, value in search.items() if value is not None}
    return loaded.model_copy(update={"search": loaded.search.model_copy(update=given)})


def check_strategy(study: AnyStudy, name: object) -> None:
    if name is not None and name not in (own := _strategies_of(study)):
        choices = f"has {', '.join(own)}" if own else "has no choice of strategy"
        raise InputError(f"--strategy {name}: the {study.name} study {choices}")


def mission_of_another_study(
    path: Path, **telescope_options: object
) -> tuple[AnyStudy, Any] | None:
    """None for the telescope, which takes whatever no other study claims."""
    from gtoc8gui.core.study import MAIN_STUDY
    from gtoc8gui.files.opening import read_mission_file, study_of_mission_file
    from gtoc8gui.studies.registry import STUDIES

    if path.suffix.lower() == ".toml" and not path.is_dir():
        raise InputError("is a scenario, where a mission is needed; `gtoc8 design` finds one", path)
    study = study_of_mission_file(path, STUDIES.values())
    if study is None or study.name == MAIN_STUDY:
        return None
    refuse_for(study, **telescope_options)
    return study, read_mission_file(study, path)


def refuse_for(study: AnyStudy, **telescope_options: object) -> None:
    for name, value in telescope_options.items():
        if value is not None:
            raise InputError(f"--{name} is for the telescope, and this is the {study.name} study")


def exit_unless(valid: bool) -> None:
    if not valid:
        raise SystemExit(NOT_VALID)
