"""The targeting techniques of ACT-ISAS, each against SciPy's integrator or optimiser."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import minimize

from gtoc8gui.astro import arcs, triangle
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model import formation, world
from gtoc8gui.studies.telescope.model.catalogue import practice_sky
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.model.scoring import visit_factors
from gtoc8gui.studies.telescope.model.trajectory import Flight
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.act_isas import distributed_targeting, k_targeting
from gtoc8gui.studies.telescope.search.strategies.act_isas.design import spirals
from gtoc8gui.studies.telescope.search.strategies.act_isas.encounters import Encounters
from gtoc8gui.studies.telescope.search.strategies.act_isas.formation_flying import corner_offsets_km
from gtoc8gui.studies.telescope.search.strategies.act_isas.k_targeting import (
    MANOEUVRE,
)
from gtoc8gui.studies.telescope.search.strategies.act_isas.outer_search import (
    OuterNodes,
    OuterSearch,
)
from gtoc8gui.studies.telescope.search.strategies.act_isas.path_constraints import (
    Forcing,
    without_observations,
)
from gtoc8gui.studies.telescope.search.strategies.act_isas.prices import Prices
from gtoc8gui.studies.telescope.search.strategies.act_isas.resonant_legs import (
    ResonantLeg,
    fly_leg,
    usable_resonances,
)
from gtoc8gui.studies.telescope.search.strategies.act_isas.settings import ActIsasSettings
from gtoc8gui.studies.telescope.search.strategies.act_isas.transfers import minimum_time_transfers
from gtoc8gui.studies.telescope.search.strategies.act_isas.virtual_planets import virtual_planets
from gtoc8gui.studies.telescope.search.strategies.act_isas.visits import WantedVisits

SETTINGS = ActIsasSettings(transfer_observations=1)
RADIUS_KM = 990_000.0
SOURCES = practice_sky().directions[180:240:2]


def propagate(rules, state, days, thrust_n=(0.0, 0.0, 0.0)):
    push = np.array(thrust_n) / 1000
    flow = np.linalg.norm(push) / rules.exhaust_km_s

    def rate(_, y):
        gravity = -rules.earth_mu_km3_s2 * y[:3] / np.linalg.norm(y[:3]) ** 3
        return [*y[3:6], *(gravity + push / y[6]), -flow]

    return solve_ivp(rate, (0, days * DAY_S), state, "DOP853", rtol=1e-12, atol=1e-10).y[:, -1]


def replay(trajectory, mjd):
    state, ends = trajectory.start_state, np.minimum(trajectory.epochs_mjd, mjd)
    for thrust, days in zip(trajectory.thrusts_n, np.diff(ends), strict=True):
        state = propagate(trajectory.rules, state, days, thrust) if days else state
    return state


def miss_deg(states, source):
    return np.degrees(triangle.pointing_errors_rad(np.array(states)[:, :3], source))


@pytest.fixture(scope="module")
def run():
    return TelescopeRun(Scenario(search={"effort": "quick"}), practice_sky())


@pytest.fixture(scope="module")
def launches(run):
    return spirals(run, SETTINGS)


def test_the_spirals_have_the_papers_encounter_speeds(launches):
    speeds_m_s = [1000 * np.linalg.norm(launch.v_infinity_km_s) for launch in launches]
    assert speeds_m_s == pytest.approx([866, 866, 555], abs=3)


@pytest.fixture(scope="module")
def encounters(rules, launches):
    resonances = usable_resonances(rules, SETTINGS, launches)
    return Encounters(launches, resonances, (), launches[0].arrival_mjd + 200)


def search_state(encounters, movers):
    """Everyone on a 1:1 leg, with the movers' legs starting one passage after the others'."""
    starts = encounters.first[0] + np.array([8, 8, 9 if movers == (2,) else 7])
    chosen = np.zeros(1, MANOEUVRE)
    chosen["resonances"] = [str(item) for item in encounters.resonances].index("1:1")
    chosen["cranks_rad"] = 1.0, 5.0, 2.0
    valid, legs = encounters.patch(starts[None] + 2, encounters.last_legs[None], chosen)
    assert valid.all()
    return starts[None], legs


def manoeuvres(encounters, starts, legs):
    frontier = k_targeting.Frontier(
        encounters.movers(starts),
        legs,
        encounters.allowed(starts, legs),
        encounters.windows_mjd(starts, np.array([np.inf])),
        SOURCES,
        np.tile([1e4, np.inf], (1, len(SOURCES), 1)),
    )
    found = k_targeting.manoeuvres(encounters.constants, frontier)
    everything = np.arange(len(found))
    corners = k_targeting.refine(encounters.constants, legs, SOURCES, found, everything)
    sources = SOURCES[found["source"]]
    exact = triangle.pointing_errors_rad(corners, sources) < 1e-7
    assert exact.mean() > 0.9
    return found[exact]


@pytest.mark.parametrize("movers", [(2,), (0, 1)], ids=["1-k", "2-k"])
def test_roots_point_at_their_sources_when_propagated(rules, encounters, movers):
    starts, legs = search_state(encounters, movers)
    found = manoeuvres(encounters, starts, legs)
    assert len(found) >= 8
    for row in found[:: len(found) // 8]:
        assert tuple(np.flatnonzero(row["resonances"] >= 0)) == movers
        flown = encounters.patch(starts, legs, np.array([row]))[1][0]
        states = [propagate(rules, [*leg[:6], 2000.0], row["mjd"] - leg[6]) for leg in flown]
        assert miss_deg(states, SOURCES[row["source"]]) < 1e-4
        height_km = triangle.heights_km(np.array(states)[:, :3])
        assert row["height_km"] == pytest.approx(height_km, rel=0.1)


def test_no_manoeuvre_is_lost_for_want_of_room(encounters, monkeypatch):
    state = search_state(encounters, (0, 1))
    roomy = manoeuvres(encounters, *state)
    monkeypatch.setattr(k_targeting, "_USUAL_PER_SOURCE", 0)
    monkeypatch.setattr(k_targeting, "_SPARE_ROOM", 3)
    assert len(roomy) > 3
    assert np.array_equal(manoeuvres(encounters, *state), roomy)


def test_1_k_finds_every_source_that_a_dense_grid_can_reach(rules, encounters):
    starts, legs = search_state(encounters, (2,))
    found = set(manoeuvres(encounters, starts, legs)["source"].tolist())
    mjd = np.linspace(*encounters.windows_mjd(starts, np.array([np.inf]))[0], 200)
    trials = np.zeros(90, MANOEUVRE)
    trials["resonances"] = -1, -1, 1
    trials["cranks_rad"][:, 2] = np.linspace(0, math.tau, 90)
    valid, flown = encounters.patch(starts.repeat(90, 0), legs.repeat(90, 0), trials)
    corners = np.array(
        [
            [Flight(rules, leg[6], [*leg[:6], 2e3]).trajectory().states_at(mjd) for leg in own]
            for own in flown[valid]
        ]
    ).swapaxes(1, 2)[..., :3]
    normals = triangle.normals(corners)[triangle.heights_km(corners) > 5e4]
    near = np.abs(normals @ SOURCES.T).max(axis=0) > math.cos(math.radians(0.5))
    assert near.any()
    assert set(np.flatnonzero(near).tolist()) <= found


def test_a_flyby_past_the_turn_limit_does_not_patch(rules, encounters):
    starts, legs = search_state(encounters, (0, 1))
    trials = np.zeros(72, MANOEUVRE)
    trials["resonances"] = 1, -1, -1
    trials["cranks_rad"][:, 0] = np.linspace(0, math.tau, 72)
    valid, flown = encounters.patch(starts.repeat(72, 0), legs.repeat(72, 0), trials)
    moon_km_s = world.moon_states(rules, legs[0, 0, 6])[3:]
    before, after = flown[:, 0, 3:6] - moon_km_s, legs[0, 0, 3:6] - moon_km_s
    turns_rad = np.arccos(np.clip(before @ after / (after @ after), -1, 1))
    # The paper's own form of the limit.
    energy, mu = rules.closest_flyby_km * (after @ after), rules.moon_mu_km3_s2
    limit_rad = 2 * math.asin(1 / math.sqrt(energy * (energy + 2 * mu) / mu**2 + 1))
    assert limit_rad - 0.1 < turns_rad[valid].max() <= limit_rad < turns_rad.max()


def test_errors_do_not_grow_along_forty_resonant_flybys(rules, launches):
    launch, random = launches[0], np.random.default_rng(1)
    resonances = usable_resonances(rules, SETTINGS, launches)
    flight = Flight.after(launch.trajectory)
    for _ in range(40):
        leg = ResonantLeg(resonances[random.integers(3)], random.uniform(0.5, 2.5))
        fly_leg(flight, np.linalg.norm(launch.v_infinity_km_s), leg)
    end = flight.trajectory().arriving_states[-1]
    assert np.linalg.norm(end[:3] - world.moon_states(rules, flight.mjd)[:3]) < 0.01


def test_gains_and_bounds_agree_with_the_scoring_rule(rules):
    wanted = WantedVisits(rules, np.arange(1), np.zeros(1), 0.0, np.array([1.1]), np.zeros(1), 0.25)
    random = np.random.default_rng(2)
    for _ in range(20):
        heights_km, gained_km = np.zeros((1, 1, 3)), 0.0
        for visit in range(3):
            low_km, high_km = wanted.bounds_km(heights_km, np.array([visit == 0]))[0, 0]
            height_km = random.uniform(2e5, 15e5) if visit == 0 else random.uniform(low_km, high_km)
            gained_km += wanted.gains_km(heights_km[0], np.zeros(1, int), height_km)[0][0]
            heights_km[0, 0, visit] = height_km
        in_time = heights_km[0, 0, ::-1]
        assert visit_factors([0] * 3, in_time, rules.repeat_ratio) == [1, 3, 6]
        assert gained_km == pytest.approx(1.1 * in_time @ [1, 3, 6])
        assert in_time[1] > 0.7499 * in_time[2] / 3


@pytest.fixture(scope="module")
def root(rules):
    orbits, mjd = formation.zero_sixty_sixty(rules), np.array([rules.epoch_mjd])
    fleet = [[*formation.orbit_states(rules, orbit, mjd)[0], 1985.0] for orbit in orbits]
    seen, legs = np.zeros((1, 0), int), np.zeros((1, 0, 10))
    parts = np.array([fleet]), mjd, np.array([15.0]), seen, np.zeros(1), legs, np.zeros((1, 0))
    return OuterNodes(np.zeros(1, int), *parts)


@pytest.fixture(scope="module")
def search(run):
    return OuterSearch(run, SETTINGS, Prices.under(run.rules, RADIUS_KM))


def test_targeting_takes_about_the_least_thrust(run, rules, root, search):
    _, rows, days = search.potential_targets(root)
    fleet, source = root.fleet[0], run.catalogue.directions[rows[0]]
    roomy = rules.model_copy(update={"max_range_km": 2e6})
    engine = distributed_targeting.constants_of(roomy, RADIUS_KM, 0.0)
    solution = distributed_targeting.target(
        engine, fleet[None], source[None], days[:1], root.wait_days, 20
    )[0][0]

    def leanings(x):
        thrusts_n, seconds = rules.max_thrust_n * x[:9].reshape(3, 3), np.full(3, x[9] * DAY_S)
        ends = arcs.fly_each(fleet, thrusts_n, seconds, engine.mu, engine.exhaust_km_s)
        return (ends[:2, :3] - ends[2, :3]) @ source / 1e5

    best = minimize(
        lambda x: x[:9] @ x[:9],
        np.append(np.zeros(9), days[0]),
        bounds=[(-1, 1)] * 9 + [(15, 60)],
        constraints={"type": "eq", "fun": leanings},
        options={"ftol": 1e-10},
    )
    assert best.success
    assert np.abs(leanings(solution)).max() < 1e-6
    assert solution[:9] @ solution[:9] == pytest.approx(best.fun, rel=0.05)


def test_the_deepest_branch_flies_as_planned(run, rules, root, search):
    best = search.grow(root, rules.epoch_mjd + 115, 12)[-1]
    rows, states = best.seen[0], root.fleet[0]
    assert len(set(rows)) == len(rows) >= 4
    assert np.abs(run.catalogue.dec_deg[rows]).max() <= SETTINGS.max_declination_deg
    for row, solution in zip(rows, best.solutions[0], strict=True):
        thrusts_n = rules.max_thrust_n * solution[:9].reshape(3, 3)
        assert solution[9] >= rules.min_spacing_days
        assert np.linalg.norm(thrusts_n, axis=1).max() <= rules.max_thrust_n
        for _ in range(5):
            pairs = zip(states, thrusts_n, strict=True)
            states = np.array([propagate(rules, y, solution[9] / 5, u) for y, u in pairs])
            assert np.linalg.norm(states[:, :3], axis=1).max() < rules.max_range_km
        assert miss_deg(states, run.catalogue.directions[row]) < 1e-3


def test_transfers_observe_on_the_way_to_the_ideal_formation(run, rules, launches):
    planets = virtual_planets(rules, SETTINGS, launches[0].moon_state)
    tracks = minimum_time_transfers(run, SETTINGS, launches, planets, [launches[2].arrival_mjd])
    for track in tracks:  # a minimum-time transfer never coasts
        assert np.median(np.linalg.norm(track.legs[0].throttles, axis=1)) > 0.99
    forcing = Forcing(run, SETTINGS, Prices.under(rules, RADIUS_KM), planets)
    _, forced = forcing.search(without_observations(rules, tracks), 1, 1)
    states = [replay(departure, forced.mjd[0]) for departure in forced.departures]
    assert miss_deg(states, run.catalogue.directions[forced.rows[0]]) < 1e-3

    ends = np.array([replay(departure, forced.formed_mjd) for departure in forced.departures])
    poles = np.cross(ends[:, :3], ends[:, 3:6])
    inclinations_deg = np.degrees(np.arctan2(np.hypot(*poles.T[:2]), poles[:, 2]))
    assert inclinations_deg == pytest.approx([60, 60, 0], abs=1e-3)
    days = np.linspace(0, 57, 400)[None]
    corners = distributed_targeting.coasting_corners_km(ends[None], days, rules.earth_mu_km3_s2)
    assert np.linalg.norm(corners, axis=-1) == pytest.approx(RADIUS_KM, abs=10)
    assert triangle.heights_km(corners).max() == pytest.approx(1.5 * RADIUS_KM, rel=1e-3)


def test_formation_flying_triangles_face_their_sources():
    sources, heights_km = practice_sky().directions[::20], np.linspace(1e4, 3e4, 21)
    corners = corner_offsets_km(sources, heights_km)
    assert triangle.pointing_errors_rad(corners, sources).max() < 1e-12
    assert triangle.altitudes_km(corners) == pytest.approx(np.tile(heights_km[:, None], 3))
