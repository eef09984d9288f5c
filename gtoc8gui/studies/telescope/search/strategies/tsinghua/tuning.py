"""The stages of the rise, which the paper set by trial and error."""

import math
from collections.abc import Callable

import numpy as np

from gtoc8gui.astro.elements import period_s
from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.states import KN_PER_N, MASS
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.tsinghua.circles import Circles
from gtoc8gui.studies.telescope.search.strategies.tsinghua.settings import TsinghuaSettings
from gtoc8gui.studies.telescope.search.strategies.tsinghua.used_range import used_range_km

# For each setting that is tuned: the first spread of its trials, its least and its greatest value.
_TUNED = {
    "first_coast_periods": (0.25, 0.0, 10.0),
    "middle_inclination_deg": (1.5, 1.0, 45.0),
    "second_coast_periods": (0.25, 0.0, 10.0),
    "final_inclination_deg": (5.0, 5.0, 80.0),
    "node_turn_deg": (15.0, -90.0, 90.0),
}
# The spreads above and the numbers below were chosen by trial on the official rules.
_TRIALS_PER_ROUND, _PARENTS = 6, 3
_LAST_SPREAD_SHARE = 0.3
_RISING_SHARES = 0.3, 0.45
"""Of the time left, for each first guess."""
_MIDDLE_HEIGHT_SHARE = 0.85
"""Of the greatest h that a second visit may have."""
_UNUSED_RISE_SHARE = 0.8
"""Of the time spent rising, which is taken to give no visits."""


def tune_stages(
    run: TelescopeRun,
    settings: TsinghuaSettings,
    circles: Circles,
    end_mjd: float,
    rounds: int,
    merit_km: Callable[[TsinghuaSettings], float],
) -> list[TsinghuaSettings]:
    """All that were tried, best first. Each round scatters trials around the best so far."""
    spreads, least, greatest = np.array(list(_TUNED.values())).T
    random = run.random(2)
    tried: list[tuple[float, Array]] = []

    def settings_at(point: Array) -> TsinghuaSettings:
        return settings.model_copy(update=dict(zip(_TUNED, point.tolist(), strict=True)))

    points = np.array([[getattr(settings, key) for key in _TUNED]])
    points = np.vstack([points, _balanced(run, settings, circles, end_mjd)])
    for done in range(rounds + 1):
        points = np.clip(points, least, greatest)
        merits_km = run.map(merit_km, map(settings_at, points), 1 / (rounds + 1))
        tried += zip(merits_km, points, strict=True)
        tried.sort(key=lambda trial: -trial[0])
        parents = [tried[k % min(_PARENTS, len(tried))][1] for k in range(_TRIALS_PER_ROUND)]
        scatter = random.normal(size=(_TRIALS_PER_ROUND, len(_TUNED)))
        points = parents + scatter * spreads * _LAST_SPREAD_SHARE ** (done / max(rounds, 1))
    return [settings_at(point) for _, point in tried]


def _balanced(
    run: TelescopeRun, settings: TsinghuaSettings, circles: Circles, end_mjd: float
) -> Array:
    """First guesses that give first, second and third visits equal time, under any rules."""
    rules, mass_kg = run.rules, circles.pair.arriving_states[-1, MASS]
    radius_km = settings.radius_share * used_range_km(rules)
    period_days = period_s(radius_km, rules.earth_mu_km3_s2) / DAY_S
    speed_km_s = math.sqrt(rules.earth_mu_km3_s2 / radius_km)
    gain_km_s_day = KN_PER_N * settings.nominal_throttle * rules.max_thrust_n / mass_kg * DAY_S
    rise_deg_day = math.degrees(2 / math.pi * gain_km_s_day / speed_km_s)
    circling_days = circles.pair.end_mjd - circles.pair.start_mjd
    left_days = end_mjd - circles.pair.start_mjd
    turn_deg = settings.node_turn_deg
    if patch := run.scenario.sky.patch:
        turn_deg = math.remainder(patch.ra_deg - rules.moon_node_deg, 180)

    points = []
    for rising_share in _RISING_SHARES:
        final_deg = min(settings.final_inclination_deg, rising_share * left_days * rise_deg_day)
        height = math.sin(math.radians(max(final_deg, 0.0)))
        middle_deg = math.degrees(math.asin(_MIDDLE_HEIGHT_SHARE * height / rules.repeat_ratio))
        region_days = (left_days - _UNUSED_RISE_SHARE * final_deg / rise_deg_day) / 3
        first_coast = (region_days - circling_days) / period_days
        second_coast = (region_days - middle_deg / rise_deg_day) / period_days
        points.append([first_coast, middle_deg, second_coast, final_deg, turn_deg])
    return np.array(points)
