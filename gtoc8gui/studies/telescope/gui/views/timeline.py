"""The timeline: scrub the clock, pick an observation, or drag one to another date."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QWheelEvent

from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.canvas import DASHED, Brush, Canvas
from gtoc8gui.gui.kit.gestures import Drag, zoom_factor
from gtoc8gui.gui.kit.theme import faded
from gtoc8gui.studies.telescope.gui.drawing.schedule import Schedule
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.model.edits import AddObservation, MoveObservation

_GRIP_PX = 14
"""Even the lowest bar can be gripped over this height."""


class TimelineCanvas(Canvas):
    def __init__(self, session: TelescopeSession) -> None:
        super().__init__(session.preferences)
        self.setMinimumSize(300, 124)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self._session = session
        self._zoomed_mjd: tuple[float, float] | None = None
        self._drag: Drag | None = None
        self._gripped: int | None = None
        self._move: MoveObservation | None = None
        self._hover: QPointF | None = None
        session.stage.changed.connect(self._restage)
        session.stage.changed.connect(self.let_others_go_first)
        for signal in (session.clock.changed, session.selection.changed, session.editor.changed):
            signal.connect(self.update)

    def _restage(self) -> None:
        self._zoomed_mjd = self._drag = self._gripped = self._move = None
        self.invalidate()

    def _whole_mjd(self) -> tuple[float, float]:
        picture = self._session.stage.picture
        assert picture is not None
        return picture.start_mjd, picture.end_mjd + 0.6 * picture.rules.min_spacing_days

    @property
    def schedule(self) -> Schedule | None:
        picture, area = self._session.stage.picture, QRectF(self.rect())
        return Schedule(area, self._zoomed_mjd or self._whole_mjd(), picture) if picture else None

    def paint_backdrop(self, brush: Brush) -> None:
        if schedule := self.schedule:
            schedule.paint(brush, self._session.stage.mission)

    def paint_live(self, brush: Brush) -> None:
        if (schedule := self.schedule) is None:
            return
        plot, selection = schedule.plot, self._session.selection
        brush.painter.setClipRect(plot.adjusted(-5, -20, 5, 23))
        for item in self._session.stage.scored:
            if item.source_id == selection.source_id:
                bar = schedule.bar(item.mjd, item.height_km)
                brush.dot((bar.center().x(), bar.top() - 6), 2.5, self.theme.text)
                if item is selection.observation:
                    brush.use(self.theme.canvas, 1.5).drawRect(bar)
                    brush.use(self.theme.text, 1.2).drawRect(bar.adjusted(-1.5, -1.5, 1.5, 1.5))
        x = float(schedule.x(self._session.clock.mjd))
        brush.line([(x, plot.top() - 2), (x, plot.bottom() + 23)], self.theme.accent, 1.5)
        brush.diamond((x, plot.top() - 2), 5, self.theme.accent)
        brush.painter.setClipping(False)
        self._paint_edit(brush, schedule)
        if self._hover and (text := self._details(self._hover)):
            brush.tag((self._hover.x(), self._hover.y()), text, self.theme.text, 14)

    def _paint_edit(self, brush: Brush, schedule: Schedule) -> None:
        """The outline of a bar where it is being dragged to, or being flown to."""
        edit, scored = self._move or self._session.editor.pending, self._session.stage.scored
        if not (scored and isinstance(edit, MoveObservation | AddObservation)):
            return
        near = min(scored, key=lambda item: abs(item.mjd - edit.mjd))
        item = scored[edit.index] if isinstance(edit, MoveObservation) else near
        bar = schedule.bar(edit.mjd, item.height_km)
        colour = self.theme.warning
        brush.use(colour, 1.5, faded(colour, 0.3), DASHED).drawRect(bar)
        if self._move:
            text = f"{edit.mjd - item.mjd:+.2f} days\n{wording.moment(edit.mjd)}"
            brush.tag((bar.center().x(), schedule.plot.top() + 16), text, self.theme.text, 14)

    def _details(self, place: QPointF) -> str:
        stage, schedule = self._session.stage, self.schedule
        if (index := self._bar_at(place)) is not None:
            item = stage.scored[index]
            return (
                f"Observation {index + 1}: source {item.source_id}, P = {item.factor}\n"
                f"h = {wording.km(item.height_km)}\n{wording.moment(item.mjd)}"
            )
        if schedule and stage.mission and place.y() < schedule.plot.top():
            for phase in stage.mission.phases:
                if phase.start_mjd <= schedule.mjd_at(place) <= phase.end_mjd:
                    return f"{phase.name}\n{phase.end_mjd - phase.start_mjd:.0f} days"
        return ""

    def _bar_at(self, place: QPointF) -> int | None:
        if schedule := self.schedule:
            for index, item in enumerate(self._session.stage.scored):
                bar = schedule.bar(item.mjd, item.height_km)
                bar.setTop(min(bar.top(), bar.bottom() - _GRIP_PX))
                if bar.adjusted(-0.5, 0, 0.5, 1).contains(place):
                    return index
        return None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (schedule := self.schedule) is None:
            return
        self._drag, self._hover = Drag(event), None
        self._gripped = self._bar_at(event.position()) if self._drag.plain else None
        if self._gripped is not None:
            self._session.selection.pick_observation(self._gripped)
        elif self._drag.plain:
            self._session.clock.set(schedule.mjd_at(event.position()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        place, drag, schedule = event.position(), self._drag, self.schedule
        if drag is None or schedule is None:
            self._hover = place
            shapes, on_bar = Qt.CursorShape, self._bar_at(place) is not None
            self.setCursor(shapes.SizeHorCursor if on_bar else shapes.ArrowCursor)
        elif (step := drag.step(event)) and self._gripped is not None:
            days = schedule.mjd_at(place) - schedule.mjd_at(drag.start)
            mjd = self._session.stage.scored[self._gripped].mjd + days
            self._move = MoveObservation(self._gripped, mjd)
        elif step and drag.plain:
            self._session.clock.set(schedule.mjd_at(place))
        elif step:
            days = schedule.last_mjd - schedule.first_mjd
            self._show_dates(schedule.first_mjd - step[0] / schedule.px_per_day, days)
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        move, self._move, self._drag = self._move, None, None
        if move:
            self._session.editor.request(move)
        self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self._move:
            self._move = self._drag = None
            self.update()
        else:
            event.ignore()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if schedule := self.schedule:
            held, before = schedule.mjd_at(event.position()), schedule.last_mjd - schedule.first_mjd
            days = max(before / zoom_factor(event), 5.0)
            self._show_dates(held + (schedule.first_mjd - held) * days / before, days)

    def _show_dates(self, first_mjd: float, days: float) -> None:
        start_mjd, end_mjd = self._whole_mjd()
        days = min(days, end_mjd - start_mjd)
        first_mjd = min(max(first_mjd, start_mjd), end_mjd - days)
        self._zoomed_mjd = first_mjd, first_mjd + days
        self.invalidate()

    def leaveEvent(self, event: object) -> None:
        self._hover = None
        self.update()
