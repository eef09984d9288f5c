"""The bundled missions are valid, score what the README says, and fly the same in heyoka."""

import re
from pathlib import Path

import numpy as np
import pytest

from gtoc8gui import api
from gtoc8gui.astro import triangle
from gtoc8gui.core.bundled import resource_path
from gtoc8gui.studies.telescope.model import world

README = (Path(__file__).parents[3] / "README.md").read_text(encoding="utf-8")
RECORD = resource_path("examples", "telescope", "record.gtoc8")


def heyoka_positions_km(trajectory, dates_mjd):
    """One pass from launch: positions at the observations, and the misses at the flybys."""
    hy = pytest.importorskip("heyoka")
    from tests.astro.heyoka_peer import thrust_equations

    rules = trajectory.rules
    flight = hy.taylor_adaptive(thrust_equations(rules), trajectory.start_state, compact_mode=True)
    jumps = {trajectory.epochs_mjd[jump.node]: jump for jump in trajectory.jumps}
    stops_mjd = np.union1d(trajectory.epochs_mjd, dates_mjd)
    positions_km, misses_km = [], []
    for mjd, days in zip(stops_mjd, np.diff(stops_mjd, append=stops_mjd[-1]), strict=True):
        if jump := jumps.get(mjd):
            flight.state[:] = jump.applied_to(flight.state.copy(), rules)
            if jump.kind == "flyby":
                misses_km.append(flight.state[:3] - world.moon_states(rules, mjd)[:3])
        if mjd in dates_mjd:
            positions_km.append(flight.state[:3].copy())
        flight.pars[:] = trajectory.thrusts_at(np.array([mjd]))[0]
        flight.propagate_for(days * 86400)
    return positions_km, misses_km


def test_the_practice_example_is_valid():
    verdict = api.verify(resource_path("examples", "telescope", "practice-ring.gtoc8"))
    assert verdict.valid
    assert verdict.score_km > 250e6


def test_the_record_is_valid_and_is_the_one_in_the_readme(official_path):
    verdict = api.verify(RECORD, official_path)
    assert verdict.valid and verdict.score_km > 295e6
    assert api.load_mission(RECORD, official_path).comparable
    assert re.search(rf"\b{verdict.score_km / 1e6:.1f} million km", README)


def test_the_record_flies_the_same_in_heyoka():
    mission = api.load_mission(RECORD)
    dates_mjd = np.array([item.mjd for item in mission.observations])
    positions_km, misses_km = zip(
        *(heyoka_positions_km(path, dates_mjd) for path in mission.trajectories), strict=True
    )
    corners_km = np.stack(positions_km, axis=1)
    directions = triangle.normals(mission.corners_km(dates_mjd))
    assert np.linalg.norm(np.concatenate(misses_km), axis=1).max() < 0.01
    assert np.abs(corners_km - mission.corners_km(dates_mjd)).max() < 1
    assert np.degrees(triangle.pointing_errors_rad(corners_km, directions)).max() < 1e-3
