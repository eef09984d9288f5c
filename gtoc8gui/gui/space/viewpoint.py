"""How the 3D view is looked at: the camera, what steers it, and which layers are on."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from gtoc8gui.gui.space.camera import Camera, along_node_line, from_top, overview
from gtoc8gui.gui.state.session import Session
from gtoc8gui.studies.telescope.model.rules import Rules

OVERVIEW, TOP, NODE_LINE = "Overview", "Top", "Node line"
NORMAL, FOLLOW = "Along the normal", "Follow the formation"
CAMERAS = (OVERVIEW, TOP, NODE_LINE, NORMAL, FOLLOW)


class Viewpoint(QObject):
    camera_changed = Signal()
    layers_changed = Signal()

    def __init__(self, parent: QObject, session: Session) -> None:
        super().__init__(parent)
        self._session = session
        self.camera = Camera()
        self.mode: str | None = OVERVIEW
        """None once the user has moved the camera away from a named one."""
        self.trails_only = False
        self.past_triangles = False
        self._follow_zoom = 1.0
        self._subject: object = None
        session.clock.changed.connect(self._track)
        session.stage.changed.connect(self._reframe)

    def choose(self, mode: str) -> None:
        stage = self._session.stage
        rules = stage.picture.rules if stage.picture else Rules()
        camera = {TOP: from_top, NODE_LINE: along_node_line}.get(mode, overview)(rules)
        if mode == OVERVIEW and stage.scored:
            best = max(stage.scored, key=lambda item: item.score_km)
            camera = camera.facing(best.corners_km, aside=True)
        elif mode == OVERVIEW and stage.picture and not stage.picture.track:
            camera = replace(camera, azimuth_deg=rules.moon_node_deg - 110, elevation_deg=30.0)
        elif mode == FOLLOW and stage.picture:
            camera = camera.facing(stage.picture.positions_km(self._session.clock.mjd), aside=True)
        self.mode, self._follow_zoom = mode, 1.0
        self._set(camera)

    def set_layers(self, trails_only: bool, past_triangles: bool) -> None:
        self.trails_only, self.past_triangles = trails_only, past_triangles
        self.layers_changed.emit()

    def turn(self, right_px: float, down_px: float) -> None:
        self.mode = FOLLOW if self.mode == FOLLOW else None
        self._set(self.camera.turned(right_px, down_px))

    def pan(self, right_px: float, down_px: float, size: tuple[int, int]) -> None:
        self.mode = None
        self._set(self.camera.panned(right_px, down_px, size))

    def zoom(self, factor: float) -> None:
        self._follow_zoom = min(max(self._follow_zoom * factor, 1e-3), 1e3)
        self._set(self.camera.zoomed(factor))

    def _set(self, camera: Camera) -> None:
        picture = self._session.stage.picture
        if picture and self.mode in (NORMAL, FOLLOW):
            corners_km = picture.positions_km(self._session.clock.mjd)
            if self.mode == NORMAL:
                camera = camera.facing(corners_km)
            if len(corners_km) == 3:
                camera = camera.framing(corners_km).zoomed(self._follow_zoom)
            else:
                camera = replace(camera, centre_km=corners_km[0])
        self.camera = camera
        self.camera_changed.emit()

    def _track(self) -> None:
        if self.mode in (NORMAL, FOLLOW):
            self._set(self.camera)

    def _reframe(self) -> None:
        """A sketch that changes under a slider must not move the camera."""
        stage = self._session.stage
        subject = stage.mission or (stage.picture and stage.picture.caption)
        if subject != self._subject and self.mode:
            self.choose(self.mode)
        self._subject = subject
