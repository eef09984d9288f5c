"""The timeline: scrub the clock, pick an observation, or drag one to another date."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent

from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.canvas import DASHED, Brush
from gtoc8gui.gui.kit.gestures import ARROWS, Drag, shifted
from gtoc8gui.gui.kit.keyboard import ENTER_KEYS
from gtoc8gui.gui.kit.theme import faded
from gtoc8gui.gui.panels.timeline import TimeCanvas
from gtoc8gui.studies.telescope.gui import phrases
from gtoc8gui.studies.telescope.gui.drawing.schedule import MARGINS_PX, Schedule
from gtoc8gui.studies.telescope.gui.state.comparison import Comparison
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.model.edits import AddObservation, MoveObservation
from gtoc8gui.studies.telescope.model.observation import ScoredObservation

_GRIP_PX = 14
"""Even the lowest bar can be gripped over this height."""
_NUDGE_DAYS = 0.25
_PREVIEW_TURNS = 8
"""After the 3D view and the sky."""


def _formerly(comparison: Comparison, item: ScoredObservation) -> str:
    """A line on the ghost's form of an observation, if that differs."""
    difference = next((each for each in comparison.differences if each.after is item), None)
    if difference is None:
        return ""
    name = wording.capitalised(comparison.names[0])
    if (old := difference.before) is None:
        return f"\n{name}: none"
    return (
        f"\n{name}: source {old.source_id}, P = {old.factor}, "
        f"h = {wording.km(old.height_km)}, MJD {old.mjd:.2f}"
    )


class ScheduleStrip(TimeCanvas):
    def __init__(self, session: TelescopeSession) -> None:
        super().__init__(session, MARGINS_PX)
        self.setMinimumSize(300, 124)
        self._session = session
        self._start_mjd: float | None = None
        self._gripped: int | None = None
        self._move: MoveObservation | None = None
        self._hover: QPointF | None = None
        session.stage.changed.connect(self._restage)
        session.stage.changed.connect(
            lambda: self.let_others_go_first(_PREVIEW_TURNS if session.stage.preview else 1)
        )
        for model in (session.selection, session.editor, session.forecaster):
            model.changed.connect(self.update)

    def _restage(self) -> None:
        """The zoom stays for an edited mission, which starts when the old one did."""
        picture = self._session.stage.picture
        if not (picture and picture.start_mjd == self._start_mjd):
            self.show_all()
        self._start_mjd = picture.start_mjd if picture else None
        self._gripped = None
        if not self._session.stage.preview:  # or each would end the scrubbing
            self._drag = None
        self._hold(None)
        self.invalidate()

    def _hold(self, move: MoveObservation | None) -> None:
        """Have a bar in hand, at a new date."""
        if move != self._move:
            self._move = move
            self._session.forecaster.ask(move)
            self.update()

    def _let_go(self) -> None:
        move = self._move
        self._hold(None)
        if move:
            self._session.editor.request(move)

    @property
    def _movable(self) -> bool:
        return self._session.stage.editable and not self._session.editor.pending

    @property
    def whole_mjd(self) -> tuple[float, float]:
        picture, comparison = self._session.stage.picture, self._session.stage.comparison
        if picture is None:
            return super().whole_mjd
        ghost = comparison.ghost_picture if comparison else picture
        end_mjd = max(picture.end_mjd, ghost.end_mjd) + 0.6 * picture.rules.min_spacing_days
        return min(picture.start_mjd, ghost.start_mjd), end_mjd

    @property
    def schedule(self) -> Schedule | None:
        picture, comparison = self._session.stage.picture, self._session.stage.comparison
        if picture is None:
            return None
        ghosts = comparison.ghost.scored if comparison else ()
        top_km = max((item.height_km for item in ghosts), default=0.0)
        return Schedule(QRectF(self.rect()), self.span_mjd, picture, top_km)

    def paint_backdrop(self, brush: Brush) -> None:
        if schedule := self.schedule:
            schedule.paint(brush, self._session.stage.mission)
            if comparison := self._session.stage.comparison:
                schedule.paint_ghost(brush, comparison)

    def paint_live(self, brush: Brush) -> None:
        if (schedule := self.schedule) is None:
            return
        plot, selection = schedule.plot, self._session.selection
        brush.painter.setClipRect(plot.adjusted(-5, -20, 5, 23))
        stage = self._session.stage
        if stage.editable and (reach := self._session.forecaster.reach):
            schedule.paint_reach(brush, reach)
        source_id = selection.source_in(stage.mission.catalogue) if stage.mission else None
        for item in stage.scored:
            if item.source_id == source_id:
                bar = schedule.bar(item.mjd, item.height_km)
                brush.dot((bar.center().x(), bar.top() - 6), 2.5, self.theme.text)
                if item is selection.observation:
                    brush.use(self.theme.canvas, 1.5).drawRect(bar)
                    brush.use(self.theme.text, 1.2).drawRect(bar.adjusted(-1.5, -1.5, 1.5, 1.5))
        x = float(schedule.x(self._session.clock.mjd))
        brush.line([(x, plot.top() - 2), (x, plot.bottom() + 23)], self.theme.accent, 1.5)
        brush.mark("diamond", (x, plot.top() - 2), 5, self.theme.accent)
        brush.painter.setClipping(False)
        self._paint_edit(brush, schedule)
        if self._hover and (text := self._details(self._hover)):
            brush.tag((self._hover.x(), self._hover.y()), text, self.theme.text, 14)

    def _paint_edit(self, brush: Brush, schedule: Schedule) -> None:
        """The outline of a bar where it is being dragged to, or being flown to."""
        edit, scored = self._move or self._session.editor.pending, self._session.stage.scored
        if not (
            scored
            and self._session.stage.editable
            and isinstance(edit, MoveObservation | AddObservation)
        ):
            return
        outlook = self._session.forecaster.outlook if self._move else None
        if isinstance(edit, MoveObservation):
            height_km = scored[edit.index].height_km
        else:
            height_km = min(scored, key=lambda item: abs(item.mjd - edit.mjd)).height_km
        bar = schedule.bar(
            edit.mjd, outlook.forecast.height_km if outlook and outlook.forecast else height_km
        )
        colour = self.theme.bad if outlook and outlook.obstacle else self.theme.warning
        brush.use(colour, 1.5, faded(colour, 0.3), DASHED).drawRect(bar)
        if self._move and outlook:
            days = phrases.minus(f"{edit.mjd - scored[self._move.index].mjd:+.2f}")
            text = "\n".join([f"{days} days · {wording.moment(edit.mjd)}", *outlook.lines])
            place = bar.center().x(), brush.area.center().y()
            brush.tag(place, text, self.theme.colour(outlook.tone), bar.width() / 2 + 30)

    def _details(self, place: QPointF) -> str:
        stage, schedule = self._session.stage, self.schedule
        if (index := self._bar_at(place)) is not None:
            item = stage.scored[index]
            return (
                f"Observation {index + 1}: source {item.source_id}, P = {item.factor}\n"
                f"h = {wording.km(item.height_km)}\n{wording.moment(item.mjd)}"
                + (_formerly(stage.comparison, item) if stage.comparison else "")
            )
        if schedule and stage.mission and place.y() < schedule.plot.top():
            for phase in stage.mission.phases:
                if phase.start_mjd <= self.mjd_at(place.x()) <= phase.end_mjd:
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
        self._drag, self._hover = Drag(event), None
        self._gripped = self._bar_at(event.position()) if self._drag.plain else None
        if self._gripped is not None:
            self._session.selection.pick_on_stage(self._gripped)
        elif self._drag.plain:
            self._session.clock.set(self.mjd_at(event.position().x()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        place, drag = event.position(), self._drag
        if drag is None:
            self._hover = place
            shapes, on_bar = Qt.CursorShape, self._movable and self._bar_at(place) is not None
            self.setCursor(shapes.SizeHorCursor if on_bar else shapes.ArrowCursor)
        elif (step := drag.step(event)) and self._gripped is not None and self._movable:
            days = self.mjd_at(place.x()) - self.mjd_at(drag.start.x())
            mjd = self._session.stage.scored[self._gripped].mjd + days
            self._hold(MoveObservation(self._gripped, mjd))
        elif step and drag.plain:
            self._session.clock.set(self.mjd_at(place.x()))
        elif step:
            self.pan(step[0])
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._drag and self._drag.moved:
            self._let_go()
        self._drag = None
        self._hold(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, index = Qt.Key(event.key()), self._session.selection.index
        right = ARROWS.get(key, (0, 0))[0]
        if key == Qt.Key.Key_Escape and self._move:
            self._drag = None
            self._hold(None)
        elif key in ENTER_KEYS and self._move:
            self._drag = None
            self._let_go()
        elif right and shifted(event) and index is not None and self._movable:
            mjd = (self._move or self._session.stage.scored[index]).mjd
            self._hold(MoveObservation(index, mjd + right * _NUDGE_DAYS))
        elif not self._drag:
            if right:
                self._hold(None)
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        if not self._drag:
            self._hold(None)
        super().focusOutEvent(event)

    def leaveEvent(self, event: object) -> None:
        self._hover = None
        self.update()
