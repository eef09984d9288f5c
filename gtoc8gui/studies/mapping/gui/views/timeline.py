"""The strip of time, over the coverage as it grows."""

import numpy as np

from gtoc8gui.gui.kit.canvas import DASHED, Brush
from gtoc8gui.gui.kit.theme import faded
from gtoc8gui.gui.panels.timeline import TimeStrip
from gtoc8gui.studies.mapping.gui.state.session import MappingSession

_TOP_PX, _FOOT_PX = 10, 64


class CoverageStrip(TimeStrip):
    def __init__(self, session: MappingSession) -> None:
        super().__init__(session)
        self.setMinimumHeight(118)
        self._session = session

    def paint_backdrop(self, brush: Brush) -> None:
        if shown := self._session.shown:
            scene, theme, foot = shown.scene, self.theme, self.height() - _FOOT_PX
            goal = shown.mission.scenario.target.coverage_percent
            dates = np.r_[scene.start_mjd, shown.frame_mjd, scene.end_mjd].repeat(2)[1:-1]
            x = np.array([self.x_at(mjd) for mjd in dates.tolist()])
            *y, goal_y = foot - np.r_[shown.percents.repeat(2), goal] * (foot - _TOP_PX) / 100
            steps = np.column_stack([x, y])
            brush.shape(np.vstack([steps, (x[-1], foot)]), None, faded(theme.good, 0.16))
            brush.line(steps, theme.good, 1.4)
            brush.line([(x[0], goal_y), (x[-1], goal_y)], faded(theme.muted, 0.7), style=DASHED)
            brush.tag((max(x[0] - 9, 0), max(goal_y, 12)), f"Goal: {goal:g}%", theme.muted)
        super().paint_backdrop(brush)
