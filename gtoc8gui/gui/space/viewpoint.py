"""How the 3D view is looked at: the camera, and what steers it."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.scene import Motion, Scene
from gtoc8gui.gui.space.camera import Camera
from gtoc8gui.gui.space.overlay import Overlay, Shot
from gtoc8gui.gui.state.clock import Clock

OVERVIEW, TOP, SIDE = "Overview", "Top", "Side"
_MARGIN = 1.15
_SURFACE_RADII, _GLOBE_RADII, _CRAFT_SHARE = 1.5, 25.0, 0.15
"""The span at which following starts: a surface fills the view, and a globe leaves room to pass."""
_WIDEST_RADII = 20.0
_CLOSEST_OF_SURFACE, _CLOSEST_OF_GLOBE, _CLOSEST_OF_SCENE = 0.01, 0.25, 1e-3
"""The least span, as a share of a radius."""
_SIMILAR_RATIO = 2.0


def following(name: str) -> str:
    return f"Follow {name}"


class Viewpoint(QObject):
    camera_changed = Signal()
    cameras_changed = Signal()
    """The names on offer."""

    def __init__(self, parent: QObject, clock: Clock) -> None:
        super().__init__(parent)
        self._clock = clock
        self._scene = Scene(0.0, 1.0)
        self._zoom = 1.0
        self.camera = Camera()
        self.cameras = self._usual_cameras()
        self.mode: str | None = OVERVIEW
        """None once the user has moved the camera away from a named one."""
        clock.changed.connect(self._track)

    def show_scene(self, scene: Scene | None, overlay: Overlay) -> None:
        """A scene like the last, as during a drag elsewhere, leaves the camera alone."""
        before, names = self._scene, list(self.cameras)
        self._scene = scene or before
        self.cameras = overlay.cameras(self._usual_cameras())
        if list(self.cameras) != names:
            self.cameras_changed.emit()
        if _similar(before, self._scene):
            self.mode = self.mode if self.mode in self.cameras else None
            self._set(self.camera)
        else:
            kept = self.mode if self._scene.focus == before.focus else None
            wanted = kept, following(self._scene.focus), *self.cameras
            self.choose(next(name for name in wanted if name and name in self.cameras))

    def choose(self, mode: str) -> None:
        self.mode, self._zoom = mode, 1.0
        self._set(self.cameras[mode].start())

    def turn(self, right_px: float, down_px: float) -> None:
        if not (self._tracking and self._tracking.may_turn):
            self.mode = None
        self._set(self.camera.turned(right_px, down_px))

    def pan(self, right_px: float, down_px: float, size: tuple[int, int]) -> None:
        self.mode = None
        self._set(self.camera.panned(right_px, down_px, size))

    def zoom(self, factor: float, about_km: Array | None = None) -> None:
        """A camera that follows something keeps that in the centre."""
        camera = self.camera
        span_km = self._within_limits(camera.span_km / factor)
        self._zoom *= camera.span_km / span_km
        about_km = camera.centre_km if about_km is None or self._tracking else about_km
        self._set(camera.zoomed(span_km, about_km))

    @property
    def _tracking(self) -> Shot | None:
        shot = self.cameras.get(self.mode or "")
        return shot if shot and shot.track else None

    def _within_limits(self, span_km: float) -> float:
        scene = self._scene
        closest_km = [
            body.radius_km * (_CLOSEST_OF_SURFACE if body.surface else _CLOSEST_OF_GLOBE)
            for body in scene.bodies
            if body.radius_km > 0
        ]
        least_km = min([*closest_km, _CLOSEST_OF_SCENE * scene.radius_km])
        return min(max(span_km, least_km), _WIDEST_RADII * scene.radius_km)

    def _set(self, camera: Camera) -> None:
        if (shot := self._tracking) and shot.track:
            camera = shot.track(camera, self._zoom)
            camera = replace(camera, span_km=self._within_limits(camera.span_km))
        self.camera = camera
        self.camera_changed.emit()

    def _track(self) -> None:
        if self._tracking:
            self._set(self.camera)

    def _usual_cameras(self) -> dict[str, Shot]:
        scene = self._scene
        overview = Camera(*scene.view_deg, _MARGIN * scene.radius_km)

        def follow(motion: Motion, span_km: float) -> Shot:
            return Shot(
                lambda: replace(overview, span_km=min(span_km, overview.span_km)),
                lambda camera, _: replace(camera, centre_km=motion.at(self._clock.mjd)),
            )

        cameras = {
            OVERVIEW: Shot(lambda: overview),
            TOP: Shot(lambda: replace(overview, azimuth_deg=-90.0, elevation_deg=90.0)),
            SIDE: Shot(lambda: replace(overview, azimuth_deg=-90.0, elevation_deg=0.0)),
        }
        for path in scene.paths:
            if path.craft is not None:
                cameras[following(path.name)] = follow(path.motion, _CRAFT_SHARE * scene.radius_km)
        for body in scene.bodies:
            radii = _SURFACE_RADII if body.surface else _GLOBE_RADII
            cameras[following(body.name)] = follow(body.motion, radii * body.radius_km)
        return cameras


def _similar(one: Scene, other: Scene) -> bool:
    """Whether they have the same bodies and focus, and much the same size."""
    names = [(scene.focus, {body.name for body in scene.bodies}) for scene in (one, other)]
    ratio = one.radius_km / other.radius_km
    return names[0] == names[1] and 1 / _SIMILAR_RATIO < ratio < _SIMILAR_RATIO
