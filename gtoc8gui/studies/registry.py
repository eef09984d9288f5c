"""The studies: every folder beside this file, whose `study.py` has the record `STUDY`."""

import functools
import importlib
import pkgutil
from collections.abc import Iterator, Mapping
from typing import Any

import gtoc8gui.studies
from gtoc8gui.core.study import MAIN_STUDY, Study

AnyStudy = Study[Any, Any]

_FIRST = (MAIN_STUDY, "transfer")
"""As the manual has them. Any others follow by name."""


class _Studies(Mapping[str, AnyStudy]):
    """By name. Each is imported when it is first asked for."""

    @functools.cached_property
    def _names(self) -> list[str]:
        folders = (x.name for x in pkgutil.iter_modules(gtoc8gui.studies.__path__) if x.ispkg)
        return list(dict.fromkeys([*_FIRST, *sorted(folders)]))

    def __getitem__(self, name: str) -> AnyStudy:
        if name not in self._names:
            raise KeyError(name)
        return importlib.import_module(f"gtoc8gui.studies.{name}.study").STUDY

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


STUDIES: Mapping[str, AnyStudy] = _Studies()


def study_of(thing: object) -> AnyStudy:
    """That of a scenario or a mission."""
    for study in STUDIES.values():
        if isinstance(thing, study.scenario_model | study.mission_type):
            return study
    raise TypeError(f"a scenario or a mission is needed, not {type(thing).__name__}")
