"""The swarm by hand: its passes, and where and when the selected one goes by."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QCheckBox, QSlider, QWidget

from gtoc8gui.astro.jit import Array
from gtoc8gui.gui.kit.canvas import CENTRE, DASHED, Brush, Canvas
from gtoc8gui.gui.kit.gestures import ARROWS
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.table import Cell, Table, number_cell
from gtoc8gui.gui.kit.theme import faded
from gtoc8gui.gui.kit.widgets import STRETCH, button, column, label, row, say
from gtoc8gui.studies.mapping.gui.state.phrases import time_text
from gtoc8gui.studies.mapping.gui.state.session import MappingSession
from gtoc8gui.studies.mapping.model.geometry import geometry_of
from gtoc8gui.studies.mapping.scene import MOON_INK
from gtoc8gui.studies.mapping.search.editing import FARTHEST_AIM

_HEADINGS = ("Craft", "Time", "Closest, km", "km/s", "Slew, deg/s", "Maps, %", "Alone, %")
_ORBIT_STEPS = 720
_KEY_PX = 2.0


class AimPlane(Canvas):
    """The moon as the selected spacecraft sees it from afar, with the point that it aims at."""

    def __init__(self, session: MappingSession) -> None:
        super().__init__(session.preferences)
        self.setMinimumSize(190, 170)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setAccessibleName("Aim point")
        self.setToolTip("Seen along the spacecraft's way. Drag, or use the arrow keys, to aim it")
        self._session, self._gesture = session, object()
        session.passes_changed.connect(self.invalidate)

    @property
    def _px_per_km(self) -> float:
        assert self._session.shown is not None
        reach_km = self._session.shown.mission.case.optics.reach_km
        return min(self.width(), self.height()) / (2 * FARTHEST_AIM * reach_km)

    def to_px(self, right_km: float, up_km: float) -> Array:
        return np.array([self.width(), self.height()]) / 2 + self._px_per_km * np.array(
            [right_km, -up_km]
        )

    def paint_backdrop(self, brush: Brush) -> None:
        session, theme = self._session, self.theme
        if not (session.shown and session.passes):
            return
        case, aim, scale = (
            session.shown.mission.case,
            session.aim_of(session.craft),
            self._px_per_km,
        )
        geometry, optics, (x, y) = geometry_of(case), case.optics, self.to_px(0, 0)
        for radius_km, colour in ((optics.reach_km, theme.good), (optics.keep_out_km, theme.bad)):
            radius = radius_km * scale
            brush.use(colour, 1, faded(colour, 0.1), DASHED).drawEllipse(
                QPointF(x, y), radius, radius
            )
        brush.text(x, y + optics.reach_km * scale - 12, "in range", theme.good, CENTRE)
        brush.text(x, y + optics.keep_out_km * scale + 9, "keep out", theme.bad, CENTRE)
        right, up, _ = (
            geometry.aim_plane(aim.time_s, aim.long_way)[1] @ geometry.system.sun_direction
        )
        radius = max(optics.moon_radius_km * scale, 3)
        brush.dot((x, y), radius, faded(MOON_INK, 0.45))
        day = round(16 * (math.degrees(math.atan2(up, right)) - 90)), 16 * 180
        brush.use(None, fill=MOON_INK).drawPie(
            QRectF(x - radius, y - radius, 2 * radius, 2 * radius), *day
        )
        sun = self.to_px(
            *(1.07 * optics.reach_km / (math.hypot(right, up) or 1) * np.array([right, up]))
        )
        point, colour = self.to_px(aim.right_km, aim.up_km), theme.colour(session.craft)
        brush.reserve(point, 10)
        brush.dot(sun, 4, theme.warning)
        brush.tag(sun, "Sun", theme.warning, 6)
        brush.line([(x, y), point], faded(colour, 0.6))
        brush.badge(point, 9, colour, str(session.craft + 1))

    def _move_by(self, right_px: float, down_px: float) -> None:
        session = self._session
        aim, scale = session.aim_of(session.craft), self._px_per_km
        moved = aim._replace(
            right_km=aim.right_km + right_px / scale, up_km=aim.up_km - down_px / scale
        )
        session.aim(session.craft, moved, self._gesture)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._gesture = object()
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._session.passes and event.buttons() & Qt.MouseButton.LeftButton:
            aim = self._session.aim_of(self._session.craft)
            self._move_by(
                *(event.position().toTuple() - self.to_px(aim.right_km, aim.up_km)).tolist()
            )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self._session.passes and event.key() in ARROWS:
            self._gesture = self._gesture if event.isAutoRepeat() else object()
            right, down = ARROWS[event.key()]
            self._move_by(_KEY_PX * right, _KEY_PX * down)
        else:
            super().keyPressEvent(event)


class SwarmPanel(QWidget):
    def __init__(self, session: MappingSession) -> None:
        super().__init__()
        self._session, self._gesture = session, object()
        self.table = Table(_HEADINGS)
        self.table.setMinimumHeight(84)
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.setToolTip("At the closest approach. Alone: what no other spacecraft maps")
        self.table.picked.connect(session.select)
        self.plane = AimPlane(session)
        self.when = QSlider(Qt.Orientation.Horizontal)
        self.when.setRange(-_ORBIT_STEPS // 2, _ORBIT_STEPS // 2)
        self.when.setPageStep(_ORBIT_STEPS // 24)
        self.when.setAccessibleName("When, in the moon's orbit")
        self.when.sliderPressed.connect(lambda: setattr(self, "_gesture", object()))
        self.when.valueChanged.connect(self._move_in_time)
        self.long_way = QCheckBox("The long way round the planet")
        self.long_way.clicked.connect(self._take_branch)
        self.adding = button("Add", session.add_spacecraft, "A spacecraft for what is missing")
        self.removing = button("Remove", session.remove_spacecraft, "The selected spacecraft")
        self.watching = button("Watch", session.watch, "Play the selected pass")
        self.status = label(wrap=True)
        controls = column(
            row(self.adding, self.removing, self.watching),
            label("When, in the moon's orbit", "muted"),
            self.when,
            self.long_way,
            self.status,
            STRETCH,
            spacing=6,
        )
        lower = row(self.plane, controls, spacing=10)
        lower.setStretchFactor(self.plane, 1)
        lower.setStretchFactor(controls, 1)
        layout = column(self.table, lower, margin=10)
        layout.setStretchFactor(self.table, 1)
        layout.setStretchFactor(lower, 2)
        self.setLayout(layout)
        keep_fresh(
            self, self._fill, session.document.shown_changed, session.preferences.theme_changed
        )
        keep_fresh(self, self._show_selected, session.passes_changed)

    def _fill(self) -> None:
        shown, theme, rows = self._session.shown, self._session.preferences.theme, []
        for craft, each in enumerate(shown.summaries if shown else ()):
            figures = (
                each.distance_km,
                each.speed_km_s,
                each.slew_deg_s,
                each.coverage_percent,
                each.own_percent,
            )
            number = Cell(str(craft + 1), craft + 1, theme.colour(craft))
            rows.append([number, Cell(time_text(each.mjd)), *(number_cell(x, 1) for x in figures)])
        self.table.set_rows(rows)
        breaches = shown.verdict.breaches if shown else ()
        say(
            self.status,
            str(breaches[0]) if breaches else "Drag the aim point to change the pass.",
            "bad" if breaches else "muted",
        )
        self._show_selected()

    def _show_selected(self) -> None:
        session = self._session
        self.setEnabled(bool(session.passes))
        if not (session.shown and session.passes):
            return
        self.adding.setEnabled(session.may_add)
        self.removing.setEnabled(len(session.passes) > 1)
        self.table.show_row(session.craft)
        aim = session.aim_of(session.craft)
        self.long_way.setChecked(aim.long_way)
        self.when.blockSignals(True)
        self.when.setValue(round(aim.time_s / self._step_s))
        self.when.blockSignals(False)

    @property
    def _step_s(self) -> float:
        assert self._session.shown is not None
        return geometry_of(self._session.shown.mission.case).period_s / _ORBIT_STEPS

    def _move_in_time(self, step: int) -> None:
        craft = self._session.craft
        aim = self._session.aim_of(craft)._replace(time_s=step * self._step_s)
        self._session.aim(craft, aim, self._gesture if self.when.isSliderDown() else None)

    def _take_branch(self, long_way: bool) -> None:
        craft = self._session.craft
        self._session.aim(craft, self._session.aim_of(craft)._replace(long_way=long_way))
