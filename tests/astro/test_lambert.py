"""Lambert arcs against Gooding's method, and against where they then fly."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import minimize_scalar
from scipy.spatial.transform import Rotation
from spiceypy import prop2b

from gtoc8gui.astro import lambert
from gtoc8gui.astro.lambert import DEGENERATE, NO_SOLUTION, SOLVED, ArcKind

X, Z = np.array([1.0, 0, 0]), np.array([0, 0, 1.0])
DIRECT = ArcKind()
TILT = Rotation.from_rotvec([0.3, -0.5, 0.8]).as_matrix()


def solve(start, end, time, kind=DIRECT, pole=Z):
    start, end, pole = (tuple(map(float, vector)) for vector in (start, end, pole))
    return lambert.solve_lambert(start, end, float(time), 1.0, kind, pole)


def at(angle, radius=1.0):
    return radius * np.array([np.cos(angle), np.sin(angle), 0.0])


def gravity(time, state):
    return [*state[3:], *(-state[:3] / np.linalg.norm(state[:3]) ** 3)]


def inverse_axis(start, arc):
    return 2 / np.linalg.norm(start) - np.dot(arc.departure_km_s, arc.departure_km_s)


def assert_flies(start, end, time, kind=DIRECT, pole=Z, tolerance=1e-9):
    arc = solve(start, end, time, kind, pole)
    assert arc.status == SOLVED
    flown = prop2b(1.0, [*start, *arc.departure_km_s], time)
    assert np.linalg.norm(flown[:3] - end) < tolerance * np.linalg.norm(end)
    assert np.linalg.norm(flown[3:] - arc.arrival_km_s) < tolerance * max(
        np.abs(flown[3:]).max(), 1
    )
    assert (np.cross(start, arc.departure_km_s) @ pole < 0) == kind.retrograde
    assert time * max(inverse_axis(start, arc), 0) ** 1.5 // (2 * np.pi) == kind.revolutions
    return arc


def random_cases(count, seed):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        start, end = Rotation.random(2, rng).apply(X) * rng.uniform(0.4, 3, (2, 1))
        kind = ArcKind(int(rng.choice([0, 0, 1, 2, 7])), *(rng.random(2) < 0.5).tolist())
        yield start, end, 10 ** rng.uniform(-0.3, 1.5) * (1 + 2 * kind.revolutions), kind


def test_random_arcs_fly_to_their_ends():
    solved = [case for case in random_cases(1500, 1) if solve(*case).status != NO_SOLUTION]
    assert len(solved) > 700
    for case in solved:
        assert_flies(*case, tolerance=1e-8)


def test_gooding_finds_the_same_arcs_and_the_same_lack_of_them():
    from lamberthub import gooding1990

    for start, end, time, kind in random_cases(300, 2):
        arcs = [solve(start, end, time, kind._replace(long_period=x)) for x in (False, True)]
        options = {"M": kind.revolutions, "prograde": not kind.retrograde, "atol": 1e-12}
        if arcs[0].status == NO_SOLUTION:
            with pytest.raises(ValueError, match="No feasible solution"):
                gooding1990(1.0, start, end, time, **options)
            continue
        peers = [gooding1990(1.0, start, end, time, low_path=x, **options) for x in (False, True)]
        peers.sort(key=lambda velocities: velocities[0] @ velocities[0])
        for arc, peer in zip(arcs, peers, strict=True):
            assert np.array(arc[1:]) == pytest.approx(np.array(peer), abs=1e-9)


@pytest.mark.parametrize("offset", [1e-2, 1e-5, 1e-8, 1e-11, 1e-13, 0.0])
def test_near_and_at_half_a_turn(offset):
    for angle in (np.pi - offset, np.pi + offset):
        for kind in (*lambert.arc_kinds(2), ArcKind(retrograde=True)):
            assert_flies(TILT @ X, TILT @ at(angle, 1.5), 30.0, kind, TILT @ Z)


def test_opposite_points_take_the_plane_of_the_hint():
    arc = solve(X, -2 * X, np.pi * 1.5**1.5, pole=[5.0, -3.0, 4.0])
    assert arc.departure_km_s == pytest.approx(np.sqrt(4 / 3) * np.array([0, 0.8, 0.6]), abs=1e-13)


@pytest.mark.parametrize("offset", [1e-2, 1e-4, 1e-6, 1e-8, 1e-10])
def test_near_no_turn_and_a_whole_one(offset):
    for revolutions in (0, 1, 3):
        for angle in (offset, 2 * np.pi - offset):
            time = angle + 2 * np.pi * revolutions  # of the unit circle, which is one of the arcs
            arcs = [solve(X, at(angle), time, ArcKind(revolutions, x)) for x in (False, True)]
            assert [arc.status for arc in arcs] == [SOLVED, SOLVED]
            nearest = min(np.linalg.norm(arc.departure_km_s - at(np.pi / 2)) for arc in arcs)
            assert nearest < 1e-12 + 1e-14 / offset
    for time in (0.01, 1.0, 20.0):
        # Integrated, because SPICE's propagator loses its digits on nearly straight orbits.
        arc = solve(X, at(offset, 1.3), time)
        start = [*X, *arc.departure_km_s]
        flown = solve_ivp(gravity, (0, time), start, "DOP853", rtol=1e-13, atol=1e-14).y[:, -1]
        assert flown == pytest.approx([*at(offset, 1.3), *arc.arrival_km_s], abs=1e-9)


def test_points_on_one_ray_are_joined_by_a_straight_rise():
    arc = solve(X, 4 * X, np.sqrt(2) / 3 * (8 - 1))
    assert np.array(arc[1:]) == pytest.approx(np.outer(np.sqrt([2, 0.5]), X), abs=1e-12)


@pytest.mark.parametrize("angle", [0.01, 1.0, 3.0, 4.0, 6.0])
def test_through_the_parabola(angle):
    end = at(angle, 2.0)
    chord = np.linalg.norm(end - X)
    s = (3 + chord) / 2
    euler = np.sqrt(2) / 3 * (s**1.5 - np.sign(np.pi - angle) * (s - chord) ** 1.5)
    assert abs(inverse_axis(X, assert_flies(X, end, euler))) < 1e-13
    for excess in np.outer([-1, 1], np.geomspace(1e-12, 0.1, 34)).ravel():
        arc = assert_flies(X, end, euler * (1 + excess), tolerance=1e-10)
        assert np.sign(inverse_axis(X, arc)) == np.sign(excess)


@pytest.mark.parametrize("revolutions", [1, 2, 20])
@pytest.mark.parametrize("angle", [0.2, 2.0, np.pi, 6.0])
def test_at_the_least_time_of_a_revolution_count(angle, revolutions):
    end = at(angle, 1.2)
    chord = np.linalg.norm(end - X)
    s = (2.2 + chord) / 2

    def lagrange_time(alpha):
        axis = s / (2 * np.sin(alpha / 2) ** 2)
        beta = np.sign(np.pi - angle) * 2 * np.arcsin(np.sqrt(max(s - chord, 0) / (2 * axis)))
        return axis**1.5 * (2 * np.pi * revolutions + alpha - np.sin(alpha) - beta + np.sin(beta))

    least = minimize_scalar(lagrange_time, bounds=(1, 4), options={"xatol": 1e-10}).fun
    for margin in (1e-3, 1e-6, 1e-9, 1e-12):
        kinds = ArcKind(revolutions, False), ArcKind(revolutions, True)
        short, long = (assert_flies(X, end, least * (1 + margin), kind) for kind in kinds)
        assert inverse_axis(X, long) < inverse_axis(X, short)
        assert solve(X, end, least * (1 - margin), kinds[0]).status == NO_SOLUTION


def test_every_extreme_case_converges():
    rng, count = np.random.default_rng(3), 100_000
    offsets = rng.choice([-1, 1], (2, count)) * 10 ** rng.uniform(-11, 0, (2, count))
    angles = rng.choice([0, np.pi], count) + offsets[0]
    ends = np.exp(5 * offsets[1])[:, None] * np.c_[np.cos(angles), np.sin(angles), 0 * angles]
    starts = np.tile([1.0, 0, 0, 0, 1, 0], (count, 1))
    times = 10 ** rng.uniform(-4, 5, count)
    for kind in (*lambert.arc_kinds(1), ArcKind(50, True)):
        statuses, leaving, _ = lambert.arcs_between(starts, ends, times, 1.0, kind)
        assert set(statuses) == ({SOLVED, NO_SOLUTION} if kind.revolutions else {SOLVED})
        assert np.array_equal(np.isfinite(leaving).all(axis=1), statuses == SOLVED)


@pytest.mark.parametrize(
    "case",
    [
        (X, X, 7.0),
        (X, 2 * X, 70.0, ArcKind(1)),
        (X, -X, 3.0, ArcKind(), X),
        (X, -X, 3.0, ArcKind(), 0 * X),
        (X, at(1), 3.0, ArcKind(), np.nan * X),
        (0 * X, X, 1.0),
        (X, at(1), 0.0),
        (X, at(1), -1.0),
        (X, at(1), np.inf),
        (X, at(np.nan), 1.0),
        (X, at(1), 1.0, ArcKind(-1)),
    ],
)
def test_what_fixes_no_orbit_gives_a_status_and_no_velocity(case):
    arc = solve(*case)
    assert arc.status == DEGENERATE
    assert np.isnan(arc[1:]).all()


def test_a_time_too_long_for_the_arithmetic_is_reported():
    assert solve(X, at(1), 1e40).status == lambert.NOT_CONVERGED
