"""The drawings of a mission that the report and the animation share."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.sky import angles_from_directions
from gtoc8gui.core.palette import LIGHT
from gtoc8gui.files.report import FAINT, GREY
from gtoc8gui.studies.telescope.files.exports.sampling import sample_legs
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.mission import Mission

MILLION = 1e6

Path3D = tuple[Array, Array]
"""Dates, and positions in millions of km."""


def flight_paths(mission: Mission) -> list[Path3D]:
    paths = []
    for trajectory in mission.trajectories:
        legs = sample_legs(mission, trajectory) or [(np.empty(0), np.empty((0, 7)))]
        mjd, states = (np.concatenate(part) for part in zip(*legs, strict=True))
        paths.append((mjd, states[:, :3] / MILLION))
    return paths


def view_plane(azimuth_deg: float, elevation_deg: float) -> Array:
    """The 3 x 2 matrix that takes positions to a picture seen from that direction."""
    azimuth, elevation = np.radians([azimuth_deg, elevation_deg])
    right = np.array([-np.sin(azimuth), np.cos(azimuth), 0])
    back = np.array([np.cos(azimuth), np.sin(azimuth), np.tan(elevation)])
    return np.column_stack([right, np.cross(back / np.linalg.norm(back), right)])


def draw_backdrop(axes: Axes, mission: Mission, plane: Array) -> None:
    """Earth, the Moon's orbit and the range limit."""
    rules = mission.rules
    turn = np.linspace(0, 1, 200)
    moon = world.moon_states(rules, rules.epoch_mjd + turn * world.moon_period_days(rules))
    axes.plot(*(moon[:, :3] / MILLION @ plane).T, color=GREY, linewidth=0.6)
    limit = rules.max_range_km / MILLION
    circle = limit * np.exp(2j * np.pi * turn)
    axes.plot(circle.real, circle.imag, color=FAINT, linewidth=0.8, linestyle="--")
    axes.plot(0, 0, "o", color=LIGHT.text, markersize=3, zorder=5)
    axes.set(xlim=(-1.05 * limit, 1.05 * limit), ylim=(-1.05 * limit, 1.05 * limit), aspect="equal")


def draw_flights(axes: Axes, mission: Mission, paths: list[Path3D], plane: Array) -> None:
    draw_backdrop(axes, mission, plane)
    for trajectory, (_, path), colour in zip(
        mission.trajectories, paths, LIGHT.spacecraft, strict=True
    ):
        axes.plot(*(path @ plane).T, color=colour, linewidth=0.4, alpha=0.8)
        flybys = trajectory.states_at(np.array(trajectory.jump_epochs_mjd("flyby")))
        axes.plot(*(flybys[:, :3] / MILLION @ plane).T, "k*", markersize=5, zorder=6)


def draw_sky(axes: Axes, mission: Mission) -> None:
    """The catalogue's sources on a plain grid of right ascension and declination."""
    catalogue, many = mission.catalogue, len(mission.catalogue) > 5000
    size = 0.3 if many else 3
    axes.scatter(catalogue.ra_deg % 360, catalogue.dec_deg, size, FAINT, lw=0, rasterized=many)
    axes.set(xlim=(0, 360), ylim=(-90, 90), aspect="equal")
    axes.set(xticks=range(0, 361, 60), yticks=range(-90, 91, 30))


def visit_angles_deg(mission: Mission, factor: int, until_mjd: float = np.inf) -> Array:
    """Right ascensions and declinations of the observations that earned this P."""
    seen = [x.direction for x in mission.scored if x.factor == factor and x.mjd <= until_mjd]
    return np.array(angles_from_directions(np.reshape(seen, (-1, 3))))


def draw_visits(axes: Axes, mission: Mission) -> dict[int, Line2D]:
    """Rings that widen with P, so that a source's three visits all show."""
    return {
        factor: axes.plot(
            *visit_angles_deg(mission, factor),
            "o",
            color=LIGHT.factor(factor),
            markersize=size,
            markerfacecolor=LIGHT.factor(factor) if factor == 1 else "none",
            label=f"P = {factor}",
        )[0]
        for factor, size in ((1, 3), (3, 6), (6, 9))
    }


def draw_schedule(axes: Axes, mission: Mission) -> None:
    """Bars as wide as the spacing rule and as high as h, over the phases and flybys."""
    scored, start_mjd = mission.scored, mission.start_mjd
    axes.bar(
        [item.mjd - start_mjd for item in scored],
        [item.height_km / MILLION for item in scored],
        0.9 * mission.rules.min_spacing_days,
        color=[LIGHT.factor(item.factor) for item in scored] or None,
    )
    span_days = max(mission.duration_days, 1) + mission.rules.min_spacing_days
    for index, phase in enumerate(mission.phases):
        start, end = phase.start_mjd - start_mjd, phase.end_mjd - start_mjd
        axes.axvspan(start, end, color=FAINT, alpha=0.3 if index % 2 else 0.1, lw=0, zorder=0)
        axes.text(
            start + 0.004 * span_days,
            0.97 - 0.07 * (index % 3),
            phase.name[:40],
            transform=axes.get_xaxis_transform(),
            fontsize=6.5,
            va="top",
            color=GREY,
            parse_math=False,
            clip_on=True,
        )
    for trajectory in mission.trajectories:
        days = np.array(trajectory.jump_epochs_mjd("flyby")) - start_mjd
        axes.plot(days, 0 * days, "k*", markersize=6, clip_on=False, zorder=5)
    highest = max((item.height_km for item in scored if item.height_km > 0), default=MILLION)
    axes.set(xlim=(0, span_days), ylim=(0, 1.3 * highest / MILLION))
