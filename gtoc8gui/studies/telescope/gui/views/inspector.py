"""The selected observation's triangle and what it scores; with none selected, the present one."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QFrame, QWidget

from gtoc8gui.astro import triangle
from gtoc8gui.astro.jit import Array
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.facts import Facts
from gtoc8gui.gui.kit.keyboard import ENTER_KEYS
from gtoc8gui.gui.kit.refreshing import Unhurried, keep_fresh
from gtoc8gui.gui.kit.widgets import STRETCH, ElidedLabel, card, column, label, row, set_role
from gtoc8gui.studies.telescope.gui import phrases
from gtoc8gui.studies.telescope.gui.drawing.triangle_drawing import TriangleDrawing
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.observation import ScoredObservation

_ALTITUDES = tuple(f"Altitude {number}" for number in (1, 2, 3))


class VisitCard(QFrame):
    """One visit to the source, at one scale with the others. A click selects it."""

    def __init__(self, session: TelescopeSession, title: str) -> None:
        super().__init__()
        self.setObjectName("card")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._session, self._title = session, title
        self._visit: ScoredObservation | None = None
        self._drawing = TriangleDrawing(session.preferences, labelled=False)
        self._drawing.setMinimumHeight(36)
        self.heading, self.height_km, self._date = label(), label(), label(role="muted")
        parts = self.heading, self._drawing, self.height_km, self._date
        for each in (self.heading, self.height_km, self._date):
            each.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        self.setLayout(column(*parts, margin=6, spacing=1))

    def show_visit(self, visit: ScoredObservation | None, all_corners: list[Array]) -> None:
        self._visit, theme = visit, self._session.preferences.theme
        colour = theme.factor(visit.factor if visit else 0)
        self._drawing.show_triangle(visit.corners_km if visit else None, colour, all_corners)
        self.heading.setText(f"{self._title} · P = {visit.factor}" if visit else self._title)
        self.height_km.setText(wording.km(visit.height_km) if visit else "no visit")
        self._date.setText(wording.date(visit.mjd) if visit else " ")
        set_role(self, "chosen" if visit and visit is self._session.selection.observation else "")
        self.setEnabled(visit is not None)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._select()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self._select() if event.key() in ENTER_KEYS else event.ignore()

    def _select(self) -> None:
        if self._visit and (mission := self._session.document.mission):
            self._session.selection.pick_observation(mission.scored.index(self._visit))


class Inspector(QWidget):
    def __init__(self, session: TelescopeSession) -> None:
        super().__init__()
        self._session = session
        self.heading, self.reason = ElidedLabel("heading"), label(wrap=True)
        self._drawing = TriangleDrawing(session.preferences, labelled=True)
        self._drawing.setMinimumSize(190, 130)
        self.facts = Facts(("h", *_ALTITUDES, "Pointing error", "Weight", "Score", "Share of J"))
        self.visits = [VisitCard(session, title) for title in ("First", "Second", "Third")]
        top, bottom = (
            row(card(self._drawing), column(self.facts, STRETCH), spacing=12),
            row(*self.visits),
        )
        top.setStretch(0, 1)
        layout = column(self.heading, top, self.reason, bottom, margin=10)
        layout.setStretchFactor(top, 3)
        layout.setStretchFactor(bottom, 2)
        self.setLayout(layout)
        self._unhurried = Unhurried(self, self._refresh, lambda: session.clock.playing)
        keep_fresh(
            self,
            self._unhurried.request,
            session.selection.changed,
            session.preferences.theme_changed,
        )
        keep_fresh(self, self._follow_clock, session.clock.changed)

    def _follow_clock(self) -> None:
        if self._session.selection.observation is None:
            self._unhurried.request()

    def _refresh(self) -> None:
        session, mission = self._session, self._session.document.mission
        item = session.selection.observation
        scored = mission.scored if mission and item else ()
        visits = [each for each in scored if each.source_id == session.selection.source_id][:3]
        for index, visit_card in enumerate(self.visits):
            visit = visits[index] if index < len(visits) else None
            visit_card.show_visit(visit, [each.corners_km for each in visits])
        if mission and item:
            self._show_observation(mission, item)
        else:
            self._show_present()

    def _show_observation(self, mission: Mission, item: ScoredObservation) -> None:
        self.heading.show_text(
            f"Observation {mission.scored.index(item) + 1} · "
            f"source {phrases.source(mission.catalogue, item.source_id)} · MJD {item.mjd:.2f}"
        )
        self.reason.setText(f"P = {item.factor}: {item.reason}.")
        self._show_triangle(
            item.corners_km,
            self._session.preferences.theme.factor(item.factor),
            {
                "Pointing error": wording.degrees(item.pointing_error_deg),
                "Weight": f"{item.weight:.3f}",
                "Score": wording.km(item.score_km),
                "Share of J": f"{item.score_km / (mission.score_km or 1):.3%}",
            },
        )

    def _show_present(self) -> None:
        session, picture = self._session, self._session.stage.picture
        self.heading.show_text(f"The triangle at MJD {session.clock.mjd:.2f}")
        source_id, mission = session.selection.source_id, session.document.mission
        own_id = session.selection.source_in(mission.catalogue) if mission else None
        seen = mission and any(each.source_id == own_id for each in mission.observations)
        unseen = "" if source_id is None or seen else f"Source {source_id} is not observed. "
        self.reason.setText(f"{unseen}Pick an observation to see what it scores, and why.")
        corners_km = picture.positions_km(session.clock.mjd) if picture and picture.track else None
        self._show_triangle(corners_km, session.preferences.theme.accent, {})

    def _show_triangle(self, corners_km: Array | None, colour: str, facts: dict[str, str]) -> None:
        self._drawing.show_triangle(corners_km, colour, [] if corners_km is None else [corners_km])
        if corners_km is not None:
            altitudes_km = triangle.altitudes_km(corners_km)
            facts |= dict(zip(_ALTITUDES, map(wording.km, altitudes_km), strict=True))
            facts["h"] = wording.km(altitudes_km.min())
        self.facts.show_values(facts)
