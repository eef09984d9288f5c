"""The mission as a GIF: the formation in space beside the sources that it has observed."""

import io

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from gtoc8gui.core.dates import iso_dates
from gtoc8gui.core.palette import LIGHT
from gtoc8gui.files.paper.marks import (
    BLACK,
    GREY,
    PaperDots,
    PaperLine,
    PaperMark,
    PaperPatch,
    PaperText,
    Stroke,
)
from gtoc8gui.files.paper.with_matplotlib import add_marks, missing_letters_as_boxes
from gtoc8gui.studies.telescope.files.catalogue.store import describe_catalogue
from gtoc8gui.studies.telescope.files.exports import pictures
from gtoc8gui.studies.telescope.files.exports.pictures import MILLION
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.mission import Mission

_DAYS_A_FRAME, _MIN_FRAMES, _MAX_FRAMES = 4, 30, 300
_FRAME_MS, _LAST_FRAME_MS = 70, 2500
_TRAIL_DAYS = 45
_INCHES, _SPACE_PT, _CHARTS_PT = (9.6, 4.8), 345, (387, 677)


def animation_bytes(mission: Mission) -> bytes:
    count = int(np.clip(mission.duration_days / _DAYS_A_FRAME, _MIN_FRAMES, _MAX_FRAMES))
    with missing_letters_as_boxes():
        frames = _Frames(mission)
        # The last frame holds every colour, and one palette for all keeps the file small.
        palette = frames.frame(mission.end_mjd).quantize(128, Image.Quantize.FASTOCTREE)
        first, *others = (
            frames.frame(mjd).quantize(palette=palette, dither=Image.Dither.NONE)
            for mjd in np.linspace(mission.start_mjd, mission.end_mjd, count).tolist()
        )
    buffer = io.BytesIO()
    durations = [_FRAME_MS] * len(others) + [_LAST_FRAME_MS]
    first.save(
        buffer,
        "GIF",
        save_all=True,
        append_images=others,
        duration=durations,
        loop=0,
        optimize=False,
    )
    return buffer.getvalue()


class _Frames:
    """What stands still is drawn once; each frame draws only what moves."""

    def __init__(self, mission: Mission) -> None:
        self._mission, self._paths = mission, pictures.flight_paths(mission)
        self._plane = pictures.view_plane(mission.rules.moon_node_deg + 50, 25)
        self._space = pictures.space_chart(mission, 0, 0, _SPACE_PT)
        self._sky = sky = pictures.sky_chart(_CHARTS_PT, 297)
        self._schedule = schedule = pictures.schedule_chart(mission, _CHARTS_PT, (35, 121))
        figure = Figure(_INCHES, dpi=100)
        still: list[PaperMark] = [
            self._space.plot(pictures.backdrop(mission, self._plane)),
            sky.plot([pictures.sources(mission)]),
            schedule.plot(pictures.schedule(mission, schedule)),
            PaperText((_CHARTS_PT[0], 306), f"On {describe_catalogue(mission.catalogue)}", 7, GREY),
        ]
        add_marks(figure, [*still, *sky.frame(), *schedule.frame()])
        self._canvas = FigureCanvasAgg(figure)
        self._canvas.draw()
        self._background = self._canvas.copy_from_bbox(figure.bbox)

    def frame(self, mjd: float) -> Image.Image:
        self._canvas.restore_region(self._background)
        for artist in add_marks(self._canvas.figure, self._moving(mjd)):
            self._canvas.figure.draw_artist(artist)
            artist.remove()
        return Image.fromarray(np.asarray(self._canvas.buffer_rgba())).convert("RGB")

    def _moving(self, mjd: float) -> list[PaperMark]:
        mission = self._mission
        cursor = [(mjd - mission.start_mjd, y) for y in self._schedule.y.values]
        score_km = sum(item.score_km for item in mission.scored if item.mjd <= mjd)
        (date,) = iso_dates(np.array([mjd]), "D")
        caption = f"{date}     J = {score_km / MILLION:.1f} million km"
        return [
            self._space.plot(self._formation(mjd)),
            self._sky.plot(pictures.visits(mission, mjd)),
            self._schedule.plot([PaperLine(cursor, BLACK, 1)]),
            PaperText((_CHARTS_PT[0], 321), caption, 12),
        ]

    def _formation(self, mjd: float) -> list[Stroke]:
        corners = np.nan_to_num(self._mission.corners_km(mjd)) @ self._plane
        strokes: list[Stroke] = [
            PaperPatch(corners, LIGHT.accent, 0.15),
            PaperLine(corners[[0, 1, 2, 0]], GREY, 0.7),
            PaperDots(world.moon_states(self._mission.rules, mjd)[:3] @ self._plane, GREY, 5),
        ]
        for path, corner, colour in zip(self._paths, corners, LIGHT.spacecraft, strict=True):
            recent = path.position_km[slice(*np.searchsorted(path.mjd, [mjd - _TRAIL_DAYS, mjd]))]
            strokes.append(PaperLine(np.vstack([recent @ self._plane, corner]), colour, 1.2))
            strokes.append(PaperDots(corner, colour, 6))
        return strokes
