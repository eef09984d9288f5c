"""Range, mass, thrust, h and cumulative J through the mission."""

from collections.abc import Callable
from itertools import cycle

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QTabBar, QWidget

from gtoc8gui.astro.jit import Array
from gtoc8gui.gui.kit.plot import Plot
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.theme import Theme
from gtoc8gui.gui.kit.widgets import column
from gtoc8gui.studies.telescope.gui.drawing.score import cumulative_score
from gtoc8gui.studies.telescope.gui.state.draft import TelescopeShown
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.model.scoring import PUBLISHED_SCORES_KM


def _each_spacecraft(plot: Plot, theme: Theme, shown: TelescopeShown, values: list[Array]) -> None:
    for index, (path, y) in enumerate(zip(shown.picture.paths, values, strict=True)):
        plot.curve(path.mjd, y, theme.spacecraft[index], f"Spacecraft {index + 1}")


def _range(plot: Plot, theme: Theme, shown: TelescopeShown) -> None:
    ranges = [np.linalg.norm(path.position_km, axis=1) / 1e3 for path in shown.picture.paths]
    _each_spacecraft(plot, theme, shown, ranges)
    plot.level(shown.mission.rules.max_range_km / 1e3, theme.muted, "limit", at=0.98)


def _mass(plot: Plot, theme: Theme, shown: TelescopeShown) -> None:
    """Without the mass before the launch impulse, which would flatten all that follows."""
    full_kg, paths = shown.mission.rules.initial_mass_kg, shown.picture.paths
    masses_kg = [
        np.where(np.isclose(path.mass_kg, full_kg), np.nan, path.mass_kg) for path in paths
    ]
    _each_spacecraft(plot, theme, shown, masses_kg)
    plot.level(shown.mission.rules.min_mass_kg, theme.muted, "limit")


def _thrust(plot: Plot, theme: Theme, shown: TelescopeShown) -> None:
    """A lane each, because thrust switches too often for three curves to share one."""
    limit_n, floors = shown.mission.rules.max_thrust_n, (2.6, 1.3, 0.0)
    for index, (path, floor) in enumerate(zip(shown.picture.paths, floors, strict=True)):
        lane, name = path.thrust_n / limit_n + floor, f"Spacecraft {index + 1}"
        plot.curve(path.mjd, lane, theme.spacecraft[index], name, values=path.thrust_n)
    ticks = [(floor + share, f"{share * limit_n:g}") for floor in floors for share in (0, 0.5, 1)]
    plot.getAxis("left").setTicks([ticks])


def _height(plot: Plot, theme: Theme, shown: TelescopeShown) -> None:
    assert shown.picture.track is not None
    plot.curve(shown.picture.track.mjd, shown.picture.track.heights_km / 1e3, theme.accent)
    for factor in (1, 3, 6):
        items = [item for item in shown.mission.scored if item.factor == factor]
        heights = [item.height_km / 1e3 for item in items]
        plot.points([item.mjd for item in items], heights, theme.factor(factor), f"P = {factor}")


def _score(plot: Plot, theme: Theme, shown: TelescopeShown) -> None:
    plot.curve(*cumulative_score(shown.mission), theme.accent, width=2)
    if shown.mission.comparable:
        # The scores lie too close together for their labels to share one place.
        for (name, score_km), at in zip(PUBLISHED_SCORES_KM.items(), cycle((0.02, 0.43))):
            plot.level(score_km / 1e6, theme.muted, f"{name} {score_km / 1e6:.1f}", at)


_PLOTS: dict[str, tuple[str, Callable[[Plot, Theme, TelescopeShown], None]]] = {
    "Cumulative J": ("J, million km", _score),
    "h": ("h, thousand km", _height),
    "Range": ("Range, thousand km", _range),
    "Mass": ("Mass, kg", _mass),
    "Thrust": ("Thrust, N", _thrust),
}


class PlotsPanel(QWidget):
    """A click sets the clock."""

    def __init__(self, session: TelescopeSession) -> None:
        super().__init__()
        self._session = session
        self.tabs = QTabBar(expanding=False, drawBase=False)
        for title in _PLOTS:
            self.tabs.addTab(title)
        self.plot = Plot(200)
        self._move_cursor: Callable[[float], None] = lambda mjd: None
        self.setLayout(column(self.tabs, self.plot, spacing=0))
        self.plot.clicked.connect(self._go_to)
        self.tabs.currentChanged.connect(self._draw)
        keep_fresh(
            self, self._draw, session.document.shown_changed, session.preferences.theme_changed
        )
        keep_fresh(self, self._follow_clock, session.clock.changed)

    def _draw(self) -> None:
        theme, shown = self._session.preferences.theme, self._session.document.shown
        y_label, draw = _PLOTS[self.tabs.tabText(self.tabs.currentIndex())]
        self.plot.reset(theme, "MJD", y_label)
        if shown:
            draw(self.plot, theme, shown)
        self._move_cursor = self.plot.cursor_line(theme.accent)
        self.plot.enableAutoRange()
        self._follow_clock()

    def _follow_clock(self) -> None:
        self._move_cursor(self._session.clock.mjd)

    def _go_to(self, place: QPointF) -> None:
        mission = self._session.document.mission
        scored = mission.scored if mission else ()
        if self.tabs.tabText(self.tabs.currentIndex()) == "h" and scored:
            dates, heights = zip(
                *((item.mjd, item.height_km / 1e3) for item in scored), strict=True
            )
            if (index := self.plot.point_near(dates, heights, place)) is not None:
                self._session.selection.pick_observation(index)
                return
        self._session.clock.set(place.x())
