"""Thrust arcs with sensitivities: our kernel against heyoka's variational integrator.

Both fly every thrusting segment of the bundled record. Errors are against heyoka in extended
precision, and heyoka is timed at several tolerances so that one matches our accuracy.
"""

import sys
import time
from pathlib import Path

import heyoka as hy
import numpy as np

from gtoc8gui import api
from gtoc8gui.astro.stm import fly_each_with_stm
from gtoc8gui.core.bundled import resource_path

sys.path.insert(0, str(Path(__file__).parents[2]))
from tests.astro.heyoka_peer import thrust_equations


def segments(mission):
    paths = mission.trajectories
    states = np.vstack([path.leaving_states[:-1] for path in paths])
    thrusts_n = np.vstack([path.thrusts_n for path in paths])
    seconds = np.concatenate([np.diff(path.epochs_mjd) * 86400 for path in paths])
    powered = thrusts_n.any(axis=1)
    return states[powered], thrusts_n[powered], seconds[powered]


def variational_system(rules):
    return hy.var_ode_sys(thrust_equations(rules), hy.var_args.vars | hy.var_args.params)


def heyoka_flyer(rules, states, thrusts_n, seconds, number=float, **options):
    start = np.array(states[0], dtype=number)
    flight = hy.taylor_adaptive(variational_system(rules), start, fp_type=number, **options)
    starts = np.hstack([states, np.tile(flight.state[7:], (len(states), 1))])

    def fly():
        ends = np.empty_like(starts)
        for row, duration in enumerate(seconds):
            flight.state[:], flight.pars[:] = starts[row], thrusts_n[row]
            flight.propagate_for(number(duration))
            ends[row] = flight.state
        return ends[:, :7], ends[:, 7:].reshape(-1, 7, 10)[:, :6]

    return fly


def heyoka_batch_flyer(rules, states, thrusts_n, seconds, **options):
    lanes = hy.recommended_simd_size()
    flight = hy.taylor_adaptive_batch(variational_system(rules), states[:lanes].T, **options)
    starts = np.hstack([states, np.tile(flight.state[7:, 0], (len(states), 1))])
    batches = np.resize(np.arange(len(states)), (-(-len(states) // lanes), lanes))

    def fly():
        ends = np.empty_like(starts)
        for rows in batches:
            flight.state[:], flight.pars[:] = starts[rows].T, thrusts_n[rows].T
            flight.propagate_for(seconds[rows])
            ends[rows] = flight.state.T
        return ends[:, :7], ends[:, 7:].reshape(-1, 7, 10)[:, :6]

    return fly


def report(name, fly, truth):
    times_s = []
    for _ in range(8):
        start = time.perf_counter()
        ends, sensitivities = fly()
        times_s.append(time.perf_counter() - start)
    position_km = np.abs(ends[:, :3] - truth[0][:, :3]).max()
    slopes = (np.abs(sensitivities - truth[1]).max(axis=1) / np.abs(truth[1]).max(axis=1)).max()
    each_us = 1e6 * min(times_s) / len(ends)
    print(f"{name:28} {each_us:6.1f} us a segment, error {position_km:.0e} km, slopes {slopes:.0e}")


def main():
    mission = api.load_mission(resource_path("examples", "telescope", "record.gtoc8"))
    rules, inputs = mission.rules, segments(mission)
    truth = heyoka_flyer(rules, *inputs, number=np.longdouble, compact_mode=True)()
    print(f"{len(inputs[0])} segments")
    constants = rules.earth_mu_km3_s2, rules.exhaust_km_s
    report("gtoc8", lambda: fly_each_with_stm(*inputs, *constants, 1.0), truth)
    report("gtoc8, as the optimiser", lambda: fly_each_with_stm(*inputs, *constants, 0.4), truth)
    for tolerance in (1e-16, 1e-13):
        report(f"heyoka, {tolerance:g}", heyoka_flyer(rules, *inputs, tol=tolerance), truth)
        report(
            f"heyoka batch, {tolerance:g}", heyoka_batch_flyer(rules, *inputs, tol=tolerance), truth
        )


if __name__ == "__main__":
    main()
