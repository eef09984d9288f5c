"""Changes a user can ask for in a finished mission. `index` counts observations from 0."""

from dataclasses import dataclass, field, replace

from gtoc8gui.studies.telescope.model.mission import Mission

_EDIT_MARK = "\nEdited by hand: "
"""Starts each line of a mission's `method` that records an edit."""
_MOST_RECORDED = 150
"""So many lines fit in the `method` of a mission file. Older ones are only counted."""
_UNLISTED = " earlier edits"


@dataclass(frozen=True)
class MoveObservation:
    """Make an observation at another date. Neighbours give way as far as the spacing demands."""

    index: int
    mjd: float

    def __str__(self) -> str:
        return f"Move observation {self.index + 1} to MJD {self.mjd:.2f}"


@dataclass(frozen=True)
class SwapSource:
    """Observe another source, at about the same date."""

    index: int
    source_id: int

    def __str__(self) -> str:
        return f"Swap observation {self.index + 1} to source {self.source_id}"


@dataclass(frozen=True)
class RemoveObservation:
    """Leave an observation out. The trajectories stay as they are."""

    index: int

    def __str__(self) -> str:
        return f"Remove observation {self.index + 1}"


@dataclass(frozen=True)
class AddObservation:
    """Observe a source at about a date. Neighbours give way as far as the spacing demands."""

    mjd: float
    source_id: int

    def __str__(self) -> str:
        return f"Add source {self.source_id} at MJD {self.mjd:.2f}"


Edit = MoveObservation | SwapSource | RemoveObservation | AddObservation


@dataclass(frozen=True)
class Suggestion:
    """An edit that has been flown and verified, and what it added to J."""

    edit: Edit
    gain_km: float
    mission: Mission = field(repr=False, compare=False)


@dataclass(frozen=True)
class Forecast:
    """What flying an edit is expected to give. `height_km` and `factor` are its observation's."""

    height_km: float
    factor: int
    gain_km: float
    thrust_margin: float
    """The share of full thrust that the spacecraft leave unused in the weeks around it."""
    lowered: int = 0
    """How many other observations the rules would give a lower P."""


@dataclass(frozen=True)
class Reach:
    """The dates and sources that one observation is expected to be able to change to."""

    index: int
    earliest_mjd: float
    latest_mjd: float
    source_ids: tuple[int, ...] = ()


def design_method(mission: Mission) -> str:
    """How the mission was designed, without its edits; empty for an imported one."""
    return mission.method.partition(_EDIT_MARK)[0]


def hand_edits(mission: Mission) -> list[str]:
    """A sentence for each edit, oldest first."""
    return mission.method.split(_EDIT_MARK)[1:]


def with_record(edited: Mission, edit: Edit, gain_km: float) -> Mission:
    lines = [*hand_edits(edited), f"{edit}; J changed by {round(gain_km):+,} km."]
    if len(lines) > _MOST_RECORDED:
        count = lines[0].partition(_UNLISTED)[0]
        lines[:2] = [f"{int(count) + 1 if count.isdecimal() else 2}{_UNLISTED}."]
    return replace(edited, method=_EDIT_MARK.join([design_method(edited), *lines]))
