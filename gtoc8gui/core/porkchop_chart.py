"""What a porkchop plot shows: one arc for each launch date and duration."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gtoc8gui.astro.jit import Array, Mask
from gtoc8gui.core.heat_grid import GridAxis, GridValues, HeatGrid

TOTAL, C3, ARRIVAL, DURATION = "Total v∞", "C3", "Arrival v∞", "Duration"
QUANTITIES = TOTAL, C3, ARRIVAL, DURATION

# Speeds rise without bound away from a launch window. Colours and contours stop at this many times
# the least, but take in at least this percentage of the cells.
_REACH, _LEAST_PERCENT = 2.2, 10
# A launch window this many times as long as the range of durations leaves only a thin band when
# it is drawn against the arrival date.
_THIN_BAND = 3


@dataclass(frozen=True, eq=False)
class PorkchopChart:
    """The speeds are v-infinities, by launch date and duration, with NaN where there is no arc."""

    launch_mjd: Array
    durations_days: Array
    departure_km_s: Array
    arrival_km_s: Array
    allowed: Mask
    """Within the scenario's limits."""

    @cached_property
    def quantities(self) -> dict[str, GridValues]:
        leaving, arriving = self.departure_km_s, self.arrival_km_s
        total, c3 = leaving + arriving, leaving**2
        days = np.where(np.isnan(total), np.nan, self.durations_days)
        return {
            TOTAL: GridValues(TOTAL, "km/s", total, _ends(total, _REACH)),
            C3: GridValues(C3, "km²/s²", c3, _ends(c3, _REACH**2)),
            ARRIVAL: GridValues(ARRIVAL, "km/s", arriving, _ends(arriving, _REACH), "bad"),
            DURATION: GridValues(DURATION, "days", days, _ends(days, np.inf), "muted", True),
        }

    @property
    def suits_arrival_dates(self) -> bool:
        return bool(np.ptp(self.launch_mjd) <= _THIN_BAND * np.ptp(self.durations_days))

    def heat_grid(self, colouring: str, by_arrival: bool) -> HeatGrid:
        """Launch dates run across, and arrival dates or else durations up."""
        return HeatGrid(
            GridAxis("Launch date", self.launch_mjd, calendar=True),
            GridAxis(
                "Arrival date" if by_arrival else "Duration, days", self.durations_days, by_arrival
            ),
            self.quantities[colouring],
            tuple(self.quantities[name] for name in (C3, ARRIVAL, DURATION)),
            self.allowed,
            shear=float(by_arrival),
        )


def _ends(values: Array, reach: float) -> tuple[float, float]:
    known = values[np.isfinite(values)]
    if not known.size:
        return 0.0, 1.0
    low = float(known.min())
    high = float(min(known.max(), max(reach * low, np.percentile(known, _LEAST_PERCENT))))
    return low, high if high > low else low + 1
