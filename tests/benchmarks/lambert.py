"""Lambert arcs a second on one core, beside pykep-rust; and the time of a porkchop on all cores.

The arcs are the first leg of Cassini's grid, on the real planets: launches in 1997 and 30 to 400
days to Venus, both in steps of 3 days. Each time is the least of several.
"""

import timeit
from datetime import date
from functools import partial

import numpy as np
import pykep_rust

from gtoc8gui.astro.lambert import SOLVED, ArcKind, arcs_between
from gtoc8gui.core.dates import DAY_S, mjd_of
from gtoc8gui.core.planets import SUN, solar_system
from gtoc8gui.search.porkchop import DayGrid, porkchop

MU, PLANETS = SUN.mu_km3_s2, solar_system()


def least_s(task, repeat=25):
    return min(timeit.repeat(task, number=1, repeat=repeat))


def earth_to_venus(durations):
    first = mjd_of(date(1997, 1, 1))
    grids = np.meshgrid(DayGrid(first, first + 365, 3).values, durations.values, indexing="ij")
    launch, days = (grid.ravel() for grid in grids)
    return PLANETS["earth"].state(launch), PLANETS["venus"].state(launch + days), days * DAY_S


def main():
    starts, ends, seconds = earth_to_venus(DayGrid(30, 400, 3))
    ours = partial(arcs_between, starts, ends, seconds, MU, ArcKind())
    points = starts[:, :3].copy(), ends[:, :3].copy()
    peer = partial(pykep_rust.lambert_problem_batch, *points, seconds, MU, False, 0, 1)
    expected = [problem.solutions[0].departure_velocity for problem in peer()]
    print(f"{len(seconds):,} arcs, which differ by {np.abs(ours()[1] - expected).max():.0e} km/s")
    for name, task in [("gtoc8", ours), ("pykep-rust", peer)]:
        print(f"{name}: {len(seconds) / least_s(task) / 1e6:.2f} million a second")

    turning = partial(arcs_between, *earth_to_venus(DayGrid(400, 770, 3)), MU, ArcKind(1))
    rate, share = len(seconds) / least_s(turning) / 1e6, np.mean(turning()[0] == SOLVED)
    print(f"one revolution, 400 to 770 days ({share:.0%} exist): {rate:.2f} million a second")

    for name, step in [("shared arrival dates", 1.0), ("every arrival date its own", 0.5**0.5)]:
        axes = DayGrid(59000, 59000 + 499 * step, step), DayGrid(100, 599, 1)
        task = partial(porkchop, PLANETS["earth"], PLANETS["mars"], MU, *axes)
        print(f"porkchop of 500 x 500, {name}: {1000 * least_s(task, 5):.0f} ms")


if __name__ == "__main__":
    main()
