"""An asteroid tour in the 3D view: where its candidates are passed, and clicks on asteroids."""

from functools import partial

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.scene import Cloud
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.canvas import Brush
from gtoc8gui.gui.kit.theme import faded
from gtoc8gui.gui.space.overlay import Hotspot, Overlay, Pick
from gtoc8gui.gui.space.picking import nearest_point
from gtoc8gui.gui.space.sight import Sight
from gtoc8gui.studies.transfer.gui.state.small_bodies import SmallBodyDesk
from gtoc8gui.studies.transfer.scene.small_bodies import CANDIDATES, PASSED

_RING_PX, _PASSED_PX, _PICK_PX = 2.5, 3.5, 5.0


def _cloud(sight: Sight, name: str) -> Cloud | None:
    return next((cloud for cloud in sight.scene.clouds if cloud.name == name), None)


class BeltOverlay(Overlay):
    """A cloud of candidates has its states on the dates of their passes, which are the rings."""

    def __init__(self, desk: SmallBodyDesk) -> None:
        super().__init__(desk)
        self._desk = desk

    def paint_still(self, brush: Brush, sight: Sight) -> None:
        if cloud := _cloud(sight, CANDIDATES):
            for point in sight.flat(cloud.states[:, :3]):
                brush.ring(point, _RING_PX, faded(brush.theme.accent, 0.7))

    def paint_moving(self, brush: Brush, sight: Sight) -> None:
        if cloud := _cloud(sight, PASSED):
            brush.dots(sight.flat(cloud.at(sight.mjd)), _PASSED_PX, brush.theme.good)

    def hotspot(self, sight: Sight, pixel: Array) -> Hotspot | None:
        for name in (PASSED, CANDIDATES):
            if cloud := _cloud(sight, name):
                points_km = cloud.at(sight.mjd) if name == PASSED else cloud.states[:, :3]
                if (row := nearest_point(sight, points_km, pixel, _PICK_PX)) is not None:
                    title, date = cloud.names[row], wording.date(np.ravel(cloud.epoch_mjd)[row])
                    text = f"{title}, {date}\n{self._offer(title)}"
                    return Hotspot(text, partial(self._desk.toggle, title))
        return None

    def _offer(self, title: str) -> str:
        return f"Click to {'forbid' if self._desk.is_in_tour(title) else 'require'} it"

    def describe(self, pick: Pick, usual: str) -> str:
        return f"{usual}\n{self._offer(usual)}" if isinstance(pick.item, Cloud) else usual

    def take(self, pick: Pick) -> None:
        """For the view's `picked`."""
        if isinstance(pick.item, Cloud) and pick.row is not None:
            self._desk.toggle(pick.item.names[pick.row])
