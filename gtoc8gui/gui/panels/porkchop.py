"""A porkchop plot with its choices and its read-out, for any study that leaves a planet."""

import numpy as np
from PySide6.QtWidgets import QWidget

from gtoc8gui.core.porkchop_chart import QUANTITIES, PorkchopChart
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.canvas import Themed
from gtoc8gui.gui.kit.heat_map import HeatMap
from gtoc8gui.gui.kit.widgets import STRETCH, Choice, ElidedLabel, column, row

PORKCHOP_HELP = (
    "Porkchop: click, drag the ring or use the arrow keys to choose a transfer. "
    "Drag to pan, scroll to zoom."
)


SOLVING = "Solving Lambert arcs…"


class PorkchopPlot(QWidget):
    """A subclass may add to `bar`. In `plot`, x is the launch date and y the duration."""

    def __init__(self, preferences: Themed) -> None:
        super().__init__()
        self.chart: PorkchopChart | None = None
        self.plot = HeatMap(preferences)
        self.plot.setAccessibleName("Porkchop plot")
        self.colouring = Choice(((name, name) for name in QUANTITIES), "What the colours show")
        self.upright = Choice((("By arrival", True), ("By duration", False)), "The upright axis")
        self.dates, self.speeds = ElidedLabel(), ElidedLabel("muted")
        self.bar = row(STRETCH, self.colouring, self.upright)
        self.bar.setContentsMargins(10, 2, 10, 4)
        read_out = column(self.dates, self.speeds, spacing=0)
        read_out.setContentsMargins(10, 2, 10, 2)
        self.setLayout(column(self.bar, self.plot, read_out, spacing=0))
        self._axis_chosen = False
        self.colouring.activated.connect(self._draw)
        self.upright.activated.connect(self._choose_axis)
        self.plot.pointed.connect(self._read_out)

    def show_chart(self, chart: PorkchopChart) -> None:
        self.chart = chart
        if not self._axis_chosen:
            self.upright.show_value(chart.suits_arrival_dates)
        self._draw()

    def show_message(self, text: str) -> None:
        """In place of a chart."""
        self.chart = None
        self.plot.show_grid(None, text)

    def show_failure(self, reason: str) -> None:
        self.show_message(wording.sentence(f"No porkchop: {reason}"))

    def _choose_axis(self) -> None:
        self._axis_chosen = True
        self._draw()

    def _draw(self) -> None:
        if self.chart:
            self.plot.show_grid(self.chart.heat_grid(self.colouring.value, self.upright.value))

    def _read_out(self) -> None:
        chart, index = self.chart, self.plot.hovered
        if not (chart and index):
            self.dates.show_text("Click a transfer to see it." if chart else "")
            self.speeds.show_text("Arrow keys move the ring; scroll to zoom." if chart else "")
            return
        mjd, days = chart.launch_mjd[index[0]], chart.durations_days[index[1]]
        leaving, arriving = chart.departure_km_s[index], chart.arrival_km_s[index]
        dates = f"{wording.date(mjd)} to {wording.date(mjd + days)} · {days:,g} days"
        speeds = f"C3 {leaving**2:,.2f} km²/s² · v∞ {leaving:,.3f} + {arriving:,.3f}"
        if np.isnan(leaving):
            self.dates.show_text(dates)
            self.speeds.show_text("No arc of this kind fits.")
        else:
            self.dates.show_text(dates if chart.allowed[index] else f"{dates} · past a limit")
            self.speeds.show_text(f"{speeds} = {leaving + arriving:,.3f} km/s")
