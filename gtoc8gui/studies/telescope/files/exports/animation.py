"""The mission as a GIF: the formation in space beside the sources that it has observed."""

import io
import warnings

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from PIL import Image

from gtoc8gui.core.dates import iso_dates
from gtoc8gui.core.palette import LIGHT
from gtoc8gui.files.report import tidy
from gtoc8gui.studies.telescope.files.catalogue.store import describe_catalogue
from gtoc8gui.studies.telescope.files.exports import pictures
from gtoc8gui.studies.telescope.files.exports.pictures import (
    GREY,
    MILLION,
)
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.mission import Mission

_DAYS_A_FRAME, _MIN_FRAMES, _MAX_FRAMES = 4, 30, 300
_FRAME_MS, _LAST_FRAME_MS = 70, 2500
_TRAIL_DAYS = 45


def animation_bytes(mission: Mission) -> bytes:
    count = int(np.clip(mission.duration_days / _DAYS_A_FRAME, _MIN_FRAMES, _MAX_FRAMES))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # it is drawn as a box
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
        figure = Figure((9.6, 4.8), dpi=100)
        self._canvas = FigureCanvasAgg(figure)
        space, sky = figure.add_axes((0, 0, 0.5, 1)), figure.add_axes((0.56, 0.44, 0.42, 0.42))
        schedule = figure.add_axes((0.56, 0.1, 0.42, 0.25))
        space.set_axis_off()
        pictures.draw_backdrop(space, mission, self._plane)
        pictures.draw_sky(sky, mission)
        tidy(sky, y_label="Declination (deg)")
        pictures.draw_schedule(schedule, mission)
        tidy(schedule, x_label="Mission day", y_label="h (million km)")
        figure.text(0.56, 0.885, f"On {describe_catalogue(mission.catalogue)}", size=7, color=GREY)

        self._triangle = Polygon(
            np.zeros((3, 2)), facecolor=(LIGHT.accent, 0.15), edgecolor=GREY, lw=0.7
        )
        space.add_patch(self._triangle)
        self._trails = [
            space.plot([], [], "-o", color=colour, lw=1.2, markersize=5, markevery=[-1])[0]
            for colour in LIGHT.spacecraft
        ]
        (self._moon,) = space.plot([], [], "o", color=GREY, markersize=4)
        self._visits = pictures.draw_visits(sky, mission)
        self._cursor = schedule.axvline(0, color="black", linewidth=1)
        self._caption = figure.text(0.56, 0.93, "", size=12)
        self._moving: list[Artist] = [self._triangle, *self._trails, self._moon, self._cursor]
        self._moving += [*self._visits.values(), self._caption]
        for artist in self._moving:
            artist.set_animated(True)
        self._canvas.draw()
        self._background = self._canvas.copy_from_bbox(figure.bbox)

    def frame(self, mjd: float) -> Image.Image:
        self._move_to(mjd)
        self._canvas.restore_region(self._background)
        for artist in self._moving:
            self._canvas.figure.draw_artist(artist)
        return Image.fromarray(np.asarray(self._canvas.buffer_rgba())).convert("RGB")

    def _move_to(self, mjd: float) -> None:
        mission, plane = self._mission, self._plane
        corners = mission.corners_km(mjd) / MILLION
        self._triangle.set_xy(corners @ plane)
        for trail, (dates, path), corner in zip(self._trails, self._paths, corners, strict=True):
            recent = path[slice(*np.searchsorted(dates, [mjd - _TRAIL_DAYS, mjd]))]
            trail.set_data(*(np.vstack([recent, corner]) @ plane).T)
        self._moon.set_data(*(world.moon_states(mission.rules, mjd)[None, :3] / MILLION @ plane).T)
        for factor, marks in self._visits.items():
            marks.set_data(*pictures.visit_angles_deg(mission, factor, mjd))
        self._cursor.set_xdata([mjd - mission.start_mjd] * 2)
        score_km = sum(item.score_km for item in mission.scored if item.mjd <= mjd)
        (date,) = iso_dates(np.array([mjd]), "D")
        self._caption.set_text(f"{date}     J = {score_km / MILLION:.1f} million km")
