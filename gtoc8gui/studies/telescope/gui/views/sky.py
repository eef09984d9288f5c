"""The celestial track, on which sources are also picked, required and forbidden."""

import math
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QMenu, QWidget

from gtoc8gui.astro import triangle
from gtoc8gui.astro.sky import directions_from_angles
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.canvas import Brush, KeyEntry
from gtoc8gui.gui.kit.gestures import ARROWS, SHOW_ALL_KEY, ZOOM_KEYS
from gtoc8gui.gui.kit.keyboard import ENTER_KEYS, TAB_REASONS
from gtoc8gui.gui.kit.theme import faded
from gtoc8gui.gui.kit.widgets import STRETCH, column, row, tool
from gtoc8gui.studies.telescope.gui.drawing import hammer, sky_marks, tour_marks
from gtoc8gui.studies.telescope.gui.drawing.sky_map import SkyMap
from gtoc8gui.studies.telescope.gui.state.picture import Picture
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.model.edits import AddObservation, Reach, SwapSource
from gtoc8gui.studies.telescope.model.scenario import Patch

_TOOLS = {
    "Require": "Click sources that the next search must observe",
    "Forbid": "Click sources that the next search must not observe",
    "Patch": "Drag from the centre of the patch of sky to its edge",
}
_LAYING = "Click the tour's sources in order; click one again to take it out"
_PREVIEW_TURNS = 5
"""A search has the cores, so each view draws its preview well apart from the others."""


class SkyCanvas(SkyMap):
    def __init__(self, session: TelescopeSession) -> None:
        super().__init__(session.preferences)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Sky map")
        self._session = session
        self._reach: Reach | None = None
        self.tool: str | None = None
        self._new_patch: Patch | None = None
        session.stage.changed.connect(self._restage)
        session.document.changed.connect(self.invalidate)
        session.tour.changed.connect(self.invalidate)
        session.stage.changed.connect(
            lambda: self.let_others_go_first(_PREVIEW_TURNS if session.stage.preview else 1)
        )
        session.clock.changed.connect(self.update)
        session.selection.changed.connect(self.update)
        session.forecaster.changed.connect(self._show_forecast)
        session.editor.changed.connect(self._show_forecast)
        self._restage()

    @property
    def _swappable(self) -> bool:
        stage = self._session.stage
        return stage.editable and stage.shows_mission_sky and not (self.tool or self._laying)

    @property
    def _laying(self) -> bool:
        return self._session.tour.laying and not self.tool

    @property
    def _picture(self) -> Picture | None:
        """None while a tour is being laid, which another mission's marks would hide."""
        stage = self._session.stage
        hidden = self._laying and stage.editable and not self._session.tour.flown
        return None if hidden else stage.picture

    def _swap_to(self, row: int | None) -> SwapSource | None:
        selection = self._session.selection
        if row is None or selection.index is None or not self._swappable:
            return None
        source_id = int(self._session.stage.catalogue.ids[row])
        return None if source_id == selection.source_id else SwapSource(selection.index, source_id)

    def hover(self, row: int | None) -> None:
        if row != self.hovered_row:
            self._session.forecaster.ask(self._swap_to(row))
        super().hover(row)

    def _show_forecast(self) -> None:
        reach = self._session.forecaster.reach
        if reach != self._reach:
            self._reach = reach
            self.invalidate()
        elif self.hovered_row is not None:
            self.update()

    def _restage(self) -> None:
        self.show_catalogue(self._session.stage.catalogue)

    def zoom_to_pointing(self) -> None:
        """Close enough to see the circle of the tolerance; or to the tour that is being laid."""
        catalogue, tour = self._session.stage.catalogue, self._session.tour.source_ids
        if self._laying and (known := [each for each in tour if each in catalogue]):
            tour_marks.zoom_to_tour(self, known)
            return
        stage, observation = self._session.stage, self._session.selection.observation
        if stage.picture and stage.picture.track:
            normal = triangle.normals(stage.picture.positions_km(self._session.clock.mjd))
            if observation and normal @ observation.direction < 0:
                normal = -normal
            zoom = 35 / stage.picture.rules.pointing_tolerance_deg
            self.look_at(hammer.from_directions(normal), zoom)

    def paint_backdrop(self, brush: Brush) -> None:
        stage = self._session.stage
        self.paint_grid(brush)
        if self._picture:
            sky_marks.paint_track(self, brush, self._picture)
        if self._reach and self._swappable:
            sky_marks.paint_swaps(self, brush, self._reach)
        self.paint_sources(brush)
        if stage.picture and stage.picture.reachable_rows.max(initial=0) < len(stage.catalogue):
            sky_marks.paint_reachable(self, brush, stage.picture)
        if stage.preview and stage.shows_mission_sky:
            tour_marks.paint_chosen(self, brush, stage.preview.chosen_ids)
        if self._picture:
            sky_marks.paint_visits(self, brush, stage)
        if stage.shows_search_sky:
            sky_marks.paint_wishes(self, brush, self._session.document.scenario.sky)
            if (tour := self._session.tour).laying or tour.in_use:
                tour_marks.paint_tour(self, brush, tour.source_ids, tour.obstacles)
        self._legend(brush)

    def paint_live(self, brush: Brush) -> None:
        session, stage, mjd = self._session, self._session.stage, self._session.clock.mjd
        if patch := self._new_patch or session.document.scenario.sky.patch:
            sky_marks.paint_patch(self, brush, patch)
        if self._picture:
            sky_marks.paint_track(self, brush, self._picture, mjd)
            sky_marks.paint_pointing(self, brush, self._picture, mjd)
        elsewhere = session.selection.observation and (stage.preview or self._laying)
        source_id = None if elsewhere else session.selection.source_in(stage.catalogue)
        if source_id is not None:
            point = self.source_pixels(stage.catalogue.row(source_id))
            brush.ring(point, 9 * self.marker_px, self.theme.text, 1.4)
            if self.hovered_row is None and self.zoom > 1:
                brush.tag(point, str(source_id), self.theme.text, 14 * self.marker_px)
        super().paint_live(brush)

    def _legend(self, brush: Brush) -> None:
        theme, stage = self.theme, self._session.stage
        strip = brush.area.adjusted(0, self.height() - 22, 0, 0)
        brush.box(strip, faded(theme.canvas, 0.8))
        if self.tool:
            brush.text(12, strip.center().y(), _TOOLS[self.tool], theme.warning)
            return
        if self._laying and not stage.preview:
            brush.text(12, strip.center().y(), _LAYING, theme.warning)
            return
        entries: list[KeyEntry] = [("solid", theme.accent, "track")]
        if stage.preview:
            brush.tag((4, 12), stage.preview.picture.unverified, theme.warning, 2)
            if stage.preview.chosen_ids:
                entries.append(("diamond", theme.accent, "chosen"))
        if stage.shows_mission_sky:
            entries += [("ring", theme.factor(factor), f"P = {factor}") for factor in (1, 3, 6)]
        if self._reach and self._swappable:
            entries.append(("dot", faded(theme.good, sky_marks.REACH_OPACITY), "within reach"))
        elif not stage.mission and stage.picture and len(stage.picture.reachable_rows):
            entries.append(("dot", theme.factors[2], "within reach"))
        brush.key(12, strip.center().y(), [*entries, ("dot", theme.muted, "size shows weight")])

    def details(self, row: int) -> str:
        stage, wishes = self._session.stage, self._session.document.scenario.sky
        source_id = int(stage.catalogue.ids[row])
        lines = [
            f"{wording.date(item.mjd)}: P = {item.factor}, h = {wording.km(item.height_km)}"
            for item in stage.scored
            if stage.shows_mission_sky and item.source_id == source_id
        ]
        for word, ids in (("Required", wishes.required), ("Forbidden", wishes.forbidden)):
            if stage.shows_search_sky and source_id in ids:
                lines.append(word)
        forecaster, swap = self._session.forecaster, self._swap_to(row)
        if swap and swap == forecaster.edit and forecaster.outlook:
            # The map is too low for both the visits and the forecast.
            lines = [f"In place of observation {swap.index + 1}:", *forecaster.outlook.lines]
        return "\n".join([super().details(row), *lines[:6]])

    def _source_at(self, place: QPointF) -> int | None:
        row = self.row_at(place)
        return None if row is None else int(self._session.stage.catalogue.ids[row])

    def clicked(self, place: QPointF) -> None:
        if (source_id := self._source_at(place)) is None:
            return
        if self.tool:
            self._toggle_wish(self.tool, source_id)
        elif self._laying:
            self._session.tour.toggle(source_id)
        else:
            self._session.selection.pick_source(source_id)

    def _toggle_wish(self, wish: str, source_id: int) -> None:
        sky = self._session.document.scenario.sky
        lists = {"Require": set(sky.required), "Forbid": set(sky.forbidden)}
        already = source_id in lists[wish]
        for name, ids in lists.items():
            ids.add(source_id) if name == wish and not already else ids.discard(source_id)
        required, forbidden = (tuple(sorted(ids)) for ids in lists.values())
        name = f"{'Release' if already else wish} source {source_id}"
        try:
            self._session.document.change_sky(name, required=required, forbidden=forbidden)
        except ValueError as refusal:
            self._session.notices.bad(wording.sentence(f"{name} failed: {refusal}"))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        session, place = self._session, QPointF(event.pos())
        if event.reason() == QContextMenuEvent.Reason.Keyboard and self.hovered_row is not None:
            place = QPointF(*self.source_pixels(self.hovered_row))
        source_id = self._source_at(place)
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if source_id is not None and session.stage.editable and session.stage.shows_mission_sky:
            request, index = session.editor.request, session.selection.index
            if index is not None:
                swap = partial(request, SwapSource(index, source_id))
                menu.addAction(f"Swap observation {index + 1} to source {source_id}", swap)
            add = partial(request, AddObservation(session.clock.mjd, source_id))
            menu.addAction(f"Observe source {source_id} at MJD {session.clock.mjd:.2f}", add)
        if source_id is not None and session.stage.shows_search_sky:
            for wish in ("Require", "Forbid"):
                toggle = partial(self._toggle_wish, wish, source_id)
                menu.addAction(f"{wish} or release source {source_id}", toggle)
        if session.document.scenario.sky.patch:
            clear = partial(session.document.change_sky, "Clear the patch", patch=None)
            menu.addAction("Clear the patch", clear)
        menu.addAction("Show the whole sky", self.show_all)
        menu.popup(self.mapToGlobal(place.toPoint()))

    def _start_row(self) -> int:
        """The selected source, or else the one nearest to the middle of the view."""
        catalogue = self._session.stage.catalogue
        if (source_id := self._session.selection.source_in(catalogue)) is not None:
            return catalogue.row(source_id)
        offsets = self.source_pixels(slice(None)) - (self.width() / 2, self.height() / 2)
        return int(np.hypot(*offsets.T).argmin())

    def _walk(self, direction: tuple[int, int]) -> None:
        """To the nearest source on one side, and pan if that is out of view."""
        row = self._start_row() if self.hovered_row is None else self.hovered_row
        offsets = self.source_pixels(slice(None)) - self.source_pixels(row)
        ahead, aside = offsets @ direction, np.abs(offsets @ direction[::-1])
        if (ahead > 0).any():
            row = int(np.where(ahead > 0, ahead + 2 * aside, np.inf).argmin())
        if not self.rect().contains((place := QPointF(*self.source_pixels(row))).toPoint()):
            self.look_at(self.to_map(place), self.zoom)
        self.hover(row)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        row = self._start_row() if self.hovered_row is None else self.hovered_row
        place = QPointF(*self.source_pixels(row))
        if key in ARROWS:
            self._walk(ARROWS[key])
        elif key in ZOOM_KEYS:
            self.look_at(self.to_map(place), self.zoom * 2.0 ** ZOOM_KEYS[key])
        elif key in ENTER_KEYS and self.tool == "Patch":
            catalogue = self._session.stage.catalogue
            patch = self._patch_at(float(catalogue.ra_deg[row]), float(catalogue.dec_deg[row]))
            self._session.document.change_sky("Choose the patch of sky", patch=patch)
        elif key in ENTER_KEYS:
            self.clicked(place)
        elif key == Qt.Key.Key_Backspace and self._laying:
            self._session.tour.take_back()
        elif key == SHOW_ALL_KEY:
            self.show_all()
        elif key == Qt.Key.Key_Escape and self.hovered_row is not None:
            self.hover(None)
        else:
            event.ignore()

    def focusInEvent(self, event: QFocusEvent) -> None:
        if event.reason() in TAB_REASONS:
            self.hover(self._start_row())
        super().focusInEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        if event.reason() in TAB_REASONS:
            self.hover(None)
        super().focusOutEvent(event)

    def _patch_at(self, ra_deg: float, dec_deg: float) -> Patch:
        patch = self._session.document.scenario.sky.patch or Patch()
        return patch.model_copy(update={"ra_deg": round(ra_deg, 1), "dec_deg": round(dec_deg, 1)})

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.tool != "Patch" or event.button() != Qt.MouseButton.LeftButton:
            super().mousePressEvent(event)
        elif angles := hammer.to_angles(self.to_map(event.position())):
            self._new_patch = self._patch_at(*angles)
            self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if (patch := self._new_patch) is None:
            super().mouseMoveEvent(event)
        elif angles := hammer.to_angles(self.to_map(event.position())):
            centre = directions_from_angles(patch.ra_deg, patch.dec_deg)
            cosine = np.clip(centre @ directions_from_angles(*angles), 0, 1)
            if (radius_deg := round(math.degrees(math.acos(cosine)), 1)) >= 1:
                self._new_patch = patch.model_copy(update={"radius_deg": radius_deg})
                self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        patch, self._new_patch = self._new_patch, None
        if patch:
            self._session.document.change_sky("Choose the patch of sky", patch=patch)
        super().mouseReleaseEvent(event)


class SkyView(QWidget):
    """The map, and `bar`, which goes beside the title of its dock."""

    def __init__(self, session: TelescopeSession) -> None:
        super().__init__()
        self._session = session
        self.canvas = SkyCanvas(session)
        self.tools = {
            name: tool(name, partial(self._take, name), tip, checkable=True)
            for name, tip in _TOOLS.items()
        }
        self.zoom = tool("Zoom", self._zoom, "Zoom to the pointing, or back out to the whole sky")
        self.bar = row(STRETCH, *self.tools.values(), self.zoom, spacing=0)
        self.setLayout(column(self.canvas))

    def _zoom(self) -> None:
        self.canvas.show_all() if self.canvas.zoom > 1 else self.canvas.zoom_to_pointing()

    def _take(self, taken: str) -> None:
        self.canvas.tool = None if taken == self.canvas.tool else taken
        for name, each in self.tools.items():
            each.setChecked(name == self.canvas.tool)
        shapes = Qt.CursorShape
        self.canvas.setCursor(shapes.CrossCursor if self.canvas.tool else shapes.ArrowCursor)
        self._session.stage.plan("sky tools", self.canvas.tool is not None)
        self.canvas.invalidate()
