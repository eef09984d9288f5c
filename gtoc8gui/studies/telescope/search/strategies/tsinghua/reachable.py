"""The opportunities along the nominal trajectories, and which can be flown one after another."""

from dataclasses import dataclass, replace

import numpy as np

from gtoc8gui.astro import triangle
from gtoc8gui.astro.jit import Array, Mask
from gtoc8gui.astro.states import KN_PER_N, MASS
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.result import Chart, Series
from gtoc8gui.studies.telescope.search import margins
from gtoc8gui.studies.telescope.search.observing.opportunities import Opportunities, scan
from gtoc8gui.studies.telescope.search.observing.schedule import OpportunityTable, Schedule
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.tsinghua.nominal import Nominal
from gtoc8gui.studies.telescope.search.strategies.tsinghua.settings import TsinghuaSettings

_THIRD = 2
_GOLDEN_SECTION = 0.618034

# Chosen by trial on the official rules.
_MAX_MISS_DEG = 85.0
"""So wide that the deviation decides, which is small for a small triangle at any miss."""
_FIRST_WAIT_PARTS = 5
"""The scan starts this part of a spacing after the flyby."""
_NOMINAL_SHARE = 0.6
"""Of the nominal thrust, which stands in a correction's way on average over directions."""
_DRIFT_DAYS = 15.0
"""A deviation must be within this much thrusting; for longer, gravity could not be left out."""
_MAX_PASSES = 20
"""Of one source. Its possible triples grow with the cube of their number."""


@dataclass(frozen=True, eq=False)
class ReachableOpportunities:
    """`opportunities`, `deviations_km` (of the mirrored pair) and `table` share their places."""

    nominal: Nominal
    opportunities: Opportunities
    deviations_km: Array
    table: OpportunityTable

    def without(self, place: int) -> "ReachableOpportunities":
        kept = np.delete(np.arange(len(self.table)), place)
        return ReachableOpportunities(
            self.nominal, self.opportunities[kept], self.deviations_km[kept], self.table[kept]
        )

    def gentler(self, schedule: Schedule) -> "ReachableOpportunities":
        """Without the links that take more effort than is usual in a schedule."""
        efforts = self.table.efforts
        gentle = efforts <= self.table.effort(schedule) / len(schedule)
        return replace(self, table=replace(self.table, efforts=np.where(gentle, efforts, np.inf)))


def find_reachable(
    run: TelescopeRun, settings: TsinghuaSettings, nominal: Nominal, reach: float
) -> ReachableOpportunities:
    """`reach` is the greatest effort allowed between two observations; see `_efforts`."""
    rules = run.rules
    first_mjd = nominal.first.start_mjd + rules.min_spacing_days / _FIRST_WAIT_PARTS
    mjd = np.arange(first_mjd, nominal.end_mjd, settings.scan_step_hours / 24)
    found = scan(nominal.corners_km, mjd, run.catalogue, _MAX_MISS_DEG, _candidates(run, settings))
    deviations_km = found.deviations_km(anchor=_THIRD)
    heights_km = triangle.heights_km(found.corners_km + deviations_km)
    leeways = _leeways_km_day2(nominal, found.mjd)
    far_km = reach * leeways * min(rules.min_spacing_days, _DRIFT_DAYS) ** 2 / 2
    usable = np.linalg.norm(deviations_km[:, 0], axis=1) < far_km
    usable = _thin(found, usable & (heights_km > margins.CORRECTION_HEIGHT * rules.min_height_km))
    found, deviations_km = found[usable], deviations_km[usable, :_THIRD]
    efforts = _efforts(found.mjd, deviations_km[:, 0], leeways[usable], rules.min_spacing_days)
    table = OpportunityTable(
        found.mjd,
        found.rows,
        heights_km[usable],
        run.catalogue.weights[found.rows],
        run.wishes.required[found.rows],
        np.where(efforts <= reach, efforts, np.inf),
        margins.CORRECTION_RATIO * rules.repeat_ratio,
    )
    return ReachableOpportunities(nominal, found, deviations_km, table)


def _candidates(run: TelescopeRun, settings: TsinghuaSettings) -> Mask:
    """The normal stays in the ecliptic, so a source's declination is its miss at every pass."""
    allowed = np.flatnonzero(run.wishes.allowed)
    order = np.argsort(np.abs(run.catalogue.dec_deg[allowed]), kind="stable")
    candidates = run.wishes.required.copy()
    candidates[allowed[order[: settings.candidate_sources]]] = True
    return candidates


def _thin(found: Opportunities, usable: Mask) -> Mask:
    """Long missions keep some of each source's passes, spread evenly and not alike for all."""
    usable = usable.copy()
    for row in np.unique(found.rows):
        passes = np.flatnonzero(usable & (found.rows == row))
        golden_steps = (np.arange(len(passes)) + row) * _GOLDEN_SECTION % 1
        usable[passes[np.argsort(golden_steps)[_MAX_PASSES:]]] = False
    return usable


def _leeways_km_day2(nominal: Nominal, mjd: Array) -> Array:
    """The acceleration that the nominal thrust leaves, on average over directions."""
    rules, first = nominal.first.rules, nominal.first
    spare_n = rules.max_thrust_n - _NOMINAL_SHARE * np.linalg.norm(first.thrusts_at(mjd), axis=1)
    return KN_PER_N * spare_n / first.states_at(mjd)[:, MASS] * DAY_S**2


def _efforts(mjd: Array, deviations_km: Array, leeways: Array, spacing_days: float) -> Array:
    """The share of its leeway that takes a spacecraft from rest at one deviation to the next.

    Gravity is left out. A single leg can do about 1 and the multi-point problem more. Gaps of two
    spacings or more count as free.
    """
    gaps_days = mjd - mjd[:, None]
    efforts = np.where(gaps_days < 2 * spacing_days, np.inf, 0.0)
    spaced = gaps_days > spacing_days + margins.EXACT_DATE_DAYS
    before, after = np.nonzero(spaced & (gaps_days < 2 * spacing_days))
    moves_km = np.linalg.norm(deviations_km[after] - deviations_km[before], axis=1)
    reaches_km = (leeways[before] + leeways[after]) / 2 * gaps_days[before, after] ** 2 / 4
    efforts[before, after] = moves_km / reaches_km
    return efforts


def opportunity_chart(reachable: ReachableOpportunities, schedule: Schedule) -> Chart:
    """Figure 6, with the observations that were chosen."""
    nominal, table, chosen = reachable.nominal, reachable.table, list(schedule)
    start_mjd = nominal.departures.start_mjd
    mjd = np.linspace(nominal.first.start_mjd, nominal.end_mjd, 2000)
    days = table.mjd - start_mjd
    series = (
        Series("Nominal h", mjd - start_mjd, triangle.heights_km(nominal.corners_km(mjd))),
        Series("Opportunities", days, table.heights_km, "points"),
        Series("Chosen", days[chosen], table.heights_km[chosen], "points"),
    )
    return Chart("Observing opportunities", "Days since launch", "h (km)", series)
