"""A swarm with all that its views need. Worker processes make it too: no Qt here."""

from dataclasses import dataclass

from gtoc8gui.astro.jit import Array, Mask
from gtoc8gui.core.scene import Scene, SceneBody
from gtoc8gui.gui.state.draft import Shown
from gtoc8gui.studies.mapping.model.coverage import SurfaceMap
from gtoc8gui.studies.mapping.model.mission import MappingMission
from gtoc8gui.studies.mapping.model.pictures import FlatMap
from gtoc8gui.studies.mapping.model.summary import PassSummary


@dataclass(frozen=True, eq=False, kw_only=True)
class MappingShown(Shown[MappingMission]):
    """Its `scene` is the one about the planet."""

    close_up: Scene
    moons: dict[str, SceneBody]
    """At the origin, by colouring."""
    surface: SurfaceMap
    never_lit: Mask
    flat: FlatMap
    summaries: list[PassSummary]
    frame_mjd: Array
    """Of all spacecraft, in order."""
    percents: Array
    """The coverage before the first of those frames, and after each."""
