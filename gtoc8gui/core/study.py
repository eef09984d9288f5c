"""All that the workbench knows of a study. docs/architecture.md tells how to add one."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, Generic, TypeVar

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.bundled import resource_path
from gtoc8gui.core.checks import Judgement
from gtoc8gui.core.result import DesignResult, Listener, Measure, MissionT
from gtoc8gui.core.scene import Scene
from gtoc8gui.core.settings import Settings

ScenarioT = TypeVar("ScenarioT", bound=Settings)

MAIN_STUDY = "telescope"
"""That of a scenario with no `study` key, and the one that the window opens on."""


@dataclass(frozen=True)
class Export(Generic[MissionT]):
    description: str
    contents: Callable[[MissionT], Mapping[str, bytes]]
    """The files, by name."""
    names: tuple[str, ...] = ()
    """Shell patterns for every name that it may write, by which an earlier export is known."""


@dataclass(frozen=True, eq=False)
class SampledFlight:
    """One spacecraft's states, close enough together to interpolate between."""

    centre: str
    """The body that they are measured from, in small letters."""
    segments: Sequence[tuple[Array, Array]]
    """Dates and ICRF states (km, km/s), from one jump in velocity to the next."""
    comments: tuple[str, ...] = ()
    """Lines on the model behind them."""
    own_frame: bool = False
    """The states are not in the ICRF, but on a user's own axes, whose place in it is unknown."""


class Study(ABC, Generic[ScenarioT, MissionT]):
    """A record with no state, so it can be sent to a worker. Its module must be quick to import.

    A scenario has a `name` and a `search` with `effort` and `seed`, and every key has a default.
    A mission is immutable and has its `scenario`; the rest of it is the study's own business.
    """

    name: ClassVar[str]
    """The value of a scenario's `study` key, and the name of the study's folder."""
    title: ClassVar[str]
    summary: ClassVar[str]
    scenario_model: type[ScenarioT]
    mission_type: type[MissionT]
    measures: tuple[Measure[MissionT], ...]
    """The first one ranks missions."""
    exports: Mapping[str, Export[MissionT]]
    """By format. `gtoc8` is what a design leaves in its folder, the mission file included."""

    @property
    def file_kind(self) -> str:
        """The second word of its mission files."""
        return self.name

    @abstractmethod
    def design(
        self, scenario: ScenarioT, workers: int | None = None, listener: Listener | None = None
    ) -> DesignResult[MissionT]:
        """Search, or raise `InfeasibleError`. After Ctrl-C it returns the best so far, if any."""

    @abstractmethod
    def verify(self, mission: MissionT) -> Judgement:
        """A `Checklist`, made with code that the search does not use."""

    @abstractmethod
    def store(self, mission: MissionT) -> bytes:
        """The mission file: the same bytes for the same mission."""

    @abstractmethod
    def load(self, content: bytes, path: Path | str) -> MissionT:
        """The inverse of `store`. `path` is for the message of an `InputError`."""

    @abstractmethod
    def flights(self, mission: MissionT) -> Sequence[SampledFlight]:
        """One for each spacecraft, for ephemeris files."""

    @abstractmethod
    def scene(self, mission: MissionT) -> Scene:
        """What the 3D view, `api.plot` and the VTK export show."""

    def describe(self, mission: MissionT) -> Mapping[str, str]:
        """The mission in a few named facts."""
        return {measure.name: measure.text(mission) for measure in self.measures}

    def inner_settings(self) -> Mapping[tuple[str, ...], type[Settings]]:
        """The models of those tables of a scenario that its own model holds as plain values."""
        return {}

    def example_paths(self) -> list[Path]:
        """Solved missions that come with the product. A new workspace shows the first."""
        return sorted(resource_path("examples", self.name).glob("*.gtoc8"))

    def preset_paths(self) -> list[Path]:
        """Scenarios that come with the product."""
        return sorted(resource_path("scenarios", self.name).glob("*.toml"))
