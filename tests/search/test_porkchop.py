import re
from datetime import date, datetime
from itertools import pairwise

import numpy as np
import pytest

from gtoc8gui.astro.kepler import propagate
from gtoc8gui.astro.lambert import ArcKind, arc_kinds
from gtoc8gui.astro.sky import angles_from_directions
from gtoc8gui.core.bodies import Body
from gtoc8gui.core.dates import date_text, mjd_of
from gtoc8gui.core.errors import InfeasibleError, InputError
from gtoc8gui.core.frames import ecliptic_to_icrf
from gtoc8gui.core.planets import SUN, solar_system
from gtoc8gui.search.porkchop import DayGrid, check_grid, porkchop, transfer_arc

PLANETS, MU = solar_system(), SUN.mu_km3_s2
EARTH, MARS = PLANETS["earth"], PLANETS["mars"]


@pytest.fixture(scope="module")
def mars_2020():
    launches = DayGrid(mjd_of(date(2020, 5, 1)), mjd_of(date(2020, 10, 31)), 1)
    return porkchop(EARTH, MARS, MU, launches, DayGrid(100, 400, 1))


def dates_of(arc):
    return date_text(arc.launch_mjd), arc.arrival_mjd - arc.launch_mjd


def test_the_cheapest_way_to_mars_in_2020(mars_2020):
    cost = mars_2020.departure_km_s + mars_2020.arrival_km_s
    cell = mars_2020.cheapest(cost)
    assert cost[cell] == pytest.approx(6.310, abs=5e-4)
    assert dates_of(mars_2020.arc(cell)) == ("2020-07-24", 205)
    assert mars_2020.cheapest(cost * np.nan) is None


def test_the_cruise_of_the_phobos_swarm(mars_2020):
    cell = 0, (date(2020, 8, 6) - date(2020, 5, 1)).days, 100
    assert mars_2020.c3_km2_s2[cell] == pytest.approx(16.277, abs=5e-4)
    assert mars_2020.arrival_km_s[cell] == pytest.approx(2.5106, abs=5e-5)
    asymptote = ecliptic_to_icrf(mars_2020.arc(cell).arrival_v_infinity_km_s)
    assert angles_from_directions(asymptote) == pytest.approx((28.82, -14.87), abs=5e-3)
    allowed = (mars_2020.c3_km2_s2 <= 20) & (mars_2020.durations_days <= 200)
    best = mars_2020.cheapest(np.where(allowed, mars_2020.arrival_km_s, np.inf))
    assert dates_of(mars_2020.arc(best)) == ("2020-08-14", 200)


def test_voyager_2():
    visits = {
        "earth": datetime(1977, 8, 20, 14, 29),
        "jupiter": datetime(1979, 7, 9, 22, 29),
        "saturn": datetime(1981, 8, 26, 3, 24),
        "uranus": datetime(1986, 1, 24, 17, 59),
        "neptune": datetime(1989, 8, 25, 3, 56),
    }
    speeds = []
    for origin, target in pairwise(visits):
        start, end = mjd_of(visits[origin]), mjd_of(visits[target])
        arc = transfer_arc(PLANETS[origin], PLANETS[target], MU, start, end - start, ArcKind())
        speeds += map(np.linalg.norm, (arc.departure_v_infinity_km_s, arc.arrival_v_infinity_km_s))
    expected = [10.151, 7.889, 7.791, 10.824, 10.697, 14.764, 14.757, 16.741]
    assert speeds == pytest.approx(expected, abs=5e-4)


@pytest.mark.parametrize("steps", [(10, 10), (6, 4), (0.9, 9.3), (np.pi, 7), (1e9, 5)])
def test_each_cell_is_its_own_arc_which_reaches_the_target(steps):
    launches, durations = DayGrid(61000, 61400, steps[0]), DayGrid(200, 1300, steps[1])
    grid = porkchop(EARTH, MARS, MU, launches, durations, arc_kinds(1))
    for cell in map(
        tuple, np.random.default_rng(0).integers(grid.arrival_km_s.shape, size=(40, 3))
    ):
        if np.isnan(grid.departure_km_s[cell]):
            assert np.isnan(grid.arrival_km_s[cell])
            with pytest.raises(InfeasibleError, match="too short for that many revolutions"):
                grid.arc(cell)
            continue
        arc = grid.arc(cell)
        speeds = np.linalg.norm(
            [arc.departure_v_infinity_km_s, arc.arrival_v_infinity_km_s], axis=1
        )
        assert speeds == pytest.approx([grid.departure_km_s[cell], grid.arrival_km_s[cell]])
        start = EARTH.state(arc.launch_mjd) + np.r_[0, 0, 0, arc.departure_v_infinity_km_s]
        end = MARS.state(arc.arrival_mjd) + np.r_[0, 0, 0, arc.arrival_v_infinity_km_s]
        flown = propagate(start, grid.durations_days[cell[2]] * 86400, MU)
        assert flown[:3] == pytest.approx(end[:3], abs=0.1)
        assert flown[3:] == pytest.approx(end[3:], abs=1e-7)


def test_cells_share_their_arrival_dates():
    asked = []

    class Counting:
        def states(self, mjd):
            asked.extend(mjd)
            return MARS.state(mjd)

    target = Body("mars", ephemeris=Counting())
    porkchop(EARTH, target, MU, DayGrid(61000, 61019.9, 0.1), DayGrid(200, 259.7, 0.3))
    assert len(asked) == 2 + (199 + 3 * 199 + 1)  # the two ends are tried first


@pytest.mark.parametrize("step", [0.5, 1e-300])
def test_a_huge_grid_is_refused_with_a_step_that_would_do(step):
    def grids(step):
        return DayGrid(60000, 67000, step), DayGrid(100, 6000, step)

    with pytest.raises(InputError, match="the limit is 16,000,000") as refusal:
        porkchop(EARTH, MARS, MU, *grids(step), arc_kinds(1))
    offered = float(re.search(r"a step of (\S+) days", str(refusal.value))[1])
    check_grid(*grids(offered), 3)
    assert offered == 5


def test_senseless_ranges_are_refused():
    for numbers in [(2, 1, 1), (1, 2, 0), (1, np.nan, 1), (1, np.inf, 1)]:
        with pytest.raises(InputError):
            DayGrid(*numbers)
    with pytest.raises(InputError, match="more than 0 days"):
        check_grid(DayGrid(60000, 60001, 1), DayGrid(0, 9, 1))
