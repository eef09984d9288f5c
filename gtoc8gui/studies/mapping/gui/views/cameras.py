"""What each spacecraft's camera sees: now, or else in its nearest frame to the moon."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QMouseEvent, QPainter

from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.palette import DARK
from gtoc8gui.gui.kit.canvas import CENTRE, Brush, Canvas
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.theme import faded
from gtoc8gui.gui.state.background import Lane
from gtoc8gui.studies.mapping.gui.state.phrases import time_text
from gtoc8gui.studies.mapping.gui.state.session import MappingSession
from gtoc8gui.studies.mapping.model.mission import MappingCase, MoonPass
from gtoc8gui.studies.mapping.model.pictures import Photograph, photograph

_PIXELS = 200
_CAPTION_PX, _HINT_PX, _GAP_PX = 38, 24, 8
_NIGHT_GREY, _DAY_GREY, _GAMMA, _TINT = 18, 240, 1.3, 0.35
_HINT = "Tinted: what the frame maps. Click a picture to watch its pass."


class _Exposure(NamedTuple):
    case: MappingCase
    flown: MoonPass
    mjd: float


def _taken(
    wanted: list[_Exposure], known: dict[_Exposure, Photograph]
) -> dict[_Exposure, Photograph]:
    return {
        each: known.get(each)
        or photograph(
            each.case, each.flown, (each.mjd - each.case.cruise.arrival_mjd) * DAY_S, _PIXELS
        )
        for each in wanted
    }


class CamerasPanel(Canvas):
    def __init__(self, session: MappingSession) -> None:
        super().__init__(session.preferences)
        self.setMinimumHeight(180)
        self.setAccessibleName("What each camera sees")
        self._session, self._lane = session, Lane(self)
        self._wanted: list[_Exposure] = []
        self.pictures: list[tuple[_Exposure, Photograph]] = []
        keep_fresh(self, self._follow, session.document.shown_changed, session.clock.changed)

    def _follow(self) -> None:
        shown, now_mjd, wanted = self._session.shown, self._session.clock.mjd, []
        for craft, flown in enumerate(shown.mission.passes if shown else ()):
            assert shown is not None
            dates, mjd = shown.surface.sightings[craft].frame_mjd, shown.summaries[craft].mjd
            if len(dates):
                under_way = dates[0] <= now_mjd <= dates[-1]
                mjd = float(dates[np.abs(dates - (now_mjd if under_way else mjd)).argmin()])
            wanted.append(_Exposure(shown.mission.case, flown, mjd))
        if wanted != self._wanted:
            self._wanted, work = wanted, partial(_taken, wanted, dict(self.pictures))
            self._lane.submit(work, partial(self._show, wanted), self._session.notices.bad)

    def _show(self, wanted: list[_Exposure], taken: dict[_Exposure, Photograph]) -> None:
        self.pictures = [(each, taken[each]) for each in wanted]
        self.invalidate()

    def squares(self) -> list[QRectF]:
        """As large as they can be, in rows."""
        count, width, height = len(self.pictures), self.width(), self.height() - _HINT_PX

        def side(across: int) -> float:
            return (
                min(width / across, height / math.ceil(count / across) - _CAPTION_PX) - 2 * _GAP_PX
            )

        across = max(range(1, count + 1), key=side, default=1)
        squares = []
        for k in range(count):
            size, down = max(side(across), 1), math.ceil(count / across)
            x, y = (k % across + 0.5) * width / across, (k // across + 0.5) * height / down
            squares.append(QRectF(x - size / 2, y - (size + _CAPTION_PX) / 2, size, size))
        return squares

    def paint_backdrop(self, brush: Brush) -> None:
        theme = self.theme
        brush.painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        for craft, ((exposure, picture), square) in enumerate(
            zip(self.pictures, self.squares(), strict=True)
        ):
            rgba, colour = _developed(picture, DARK.rgb(craft)), theme.colour(craft)
            brush.use(None, fill="#000000").drawEllipse(square)
            brush.painter.drawImage(
                square, QImage(rgba.data, _PIXELS, _PIXELS, QImage.Format.Format_RGBA8888)
            )
            brush.use(colour, 2).drawEllipse(square)
            x, y = square.center().x(), square.bottom()
            roomy = self.width() / max(len({each.x() for each in self.squares()}), 1) > 170
            state = "eclipse" if picture.eclipsed else f"{picture.range_km:,.0f} km"
            brush.text(
                x,
                y + 13,
                f"Spacecraft {craft + 1}" if square.width() > 60 else str(craft + 1),
                colour,
                CENTRE,
            )
            brush.text(
                x,
                y + 29,
                f"{time_text(exposure.mjd)} · {state}" if roomy else state,
                theme.muted,
                CENTRE,
            )
        if self.pictures:
            brush.text(10, self.height() - _HINT_PX / 2, _HINT, faded(theme.muted, 0.9))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for craft, square in enumerate(self.squares()):
            if square.contains(event.position()):
                self._session.select(craft)
                self._session.watch()


def _developed(picture: Photograph, tint: tuple[int, ...]) -> np.ndarray:
    """RGBA, clear in the sky and outside the round field."""
    light = np.nan_to_num(picture.brightness) ** _GAMMA
    grey = _NIGHT_GREY + (_DAY_GREY - _NIGHT_GREY) * light
    filters = np.where(picture.mapped[..., None], 1 - _TINT * (1 - np.array(tint) / 255), 1.0)
    steps = np.linspace(-1, 1, len(grey))
    shown = np.isfinite(picture.brightness) & (np.hypot(steps, steps[:, None]) <= 1)
    return np.dstack([grey[..., None] * filters, 255 * shown]).astype(np.uint8)
