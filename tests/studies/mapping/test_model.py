import json
import math
from collections import Counter
from datetime import date

import numpy as np
import pytest

from gtoc8gui.astro import imaging
from gtoc8gui.core.dates import date_text, mjd_of
from gtoc8gui.core.errors import InfeasibleError, InputError
from gtoc8gui.studies.mapping.files.shapes.reading import read_shape
from gtoc8gui.studies.mapping.model.coverage import imager_of, lit_facets, sighting_of, terrain_of
from gtoc8gui.studies.mapping.model.geometry import Aim, geometry_of, moon_at
from gtoc8gui.studies.mapping.model.moons import BUILT_IN
from gtoc8gui.studies.mapping.model.pictures import facet_place_deg, flat_map, photograph
from gtoc8gui.studies.mapping.model.practice import even_sphere
from gtoc8gui.studies.mapping.model.scenario import MappingScenario
from gtoc8gui.studies.mapping.model.shape import MoonShape
from gtoc8gui.studies.mapping.search.cruise import best_cruise
from gtoc8gui.studies.mapping.search.genetic import encounter_pass
from gtoc8gui.studies.mapping.search.polishing import allowed_passes
from gtoc8gui.studies.mapping.verify.judge import verify_mission
from tests.studies.mapping.cases import mission_of, paper_case, pass_from_the_sun, small_phobos


@pytest.fixture(scope="module")
def sphere():
    unit = even_sphere(20_000)
    return MoonShape(11.1 * unit.vertices_km, unit.faces, "sphere")


def test_the_papers_camera():
    optics = paper_case().optics
    assert optics.range_km == pytest.approx(114.29, abs=0.005)
    assert 2 * optics.half_field_deg == pytest.approx(10.12, abs=0.005)
    assert optics.keep_out_km == 30


def test_the_papers_cruise_and_the_true_optimum():
    cruise = best_cruise(MappingScenario(launch={"chosen_date": date(2020, 8, 6)}))
    assert (cruise.days, round(cruise.c3_km2_s2, 2), round(cruise.arrival_km_s, 3)) == (
        200,
        16.28,
        2.511,
    )
    best = best_cruise(MappingScenario())
    assert (date_text(best.launch_mjd), best.days) == ("2020-08-14", 200)
    assert (best.c3_km2_s2, best.arrival_km_s) == pytest.approx((19.682, 2.4689), abs=5e-4)


@pytest.mark.parametrize(
    ("launch", "words"),
    [
        ({"dates": [date(2021, 3, 1), date(2021, 4, 1)]}, "the least for these dates"),
        ({"chosen_date": date(2022, 1, 1)}, "outside launch.dates"),
    ],
)
def test_no_cruise_names_the_limit(launch, words):
    with pytest.raises(InfeasibleError, match=words):
        best_cruise(MappingScenario(launch=launch))


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"camera": {"resolution_m": 100}}, "height above the planet"),
        ({"camera": {"frame_interval_s": 0.001}}, "would do"),
        ({"moon": {"axis_km": 3000}}, "whose radius is 3,396 km"),
    ],
)
def test_past_the_models_limits(tables, words):
    with pytest.raises(InputError, match=words):
        _ = paper_case(**tables).optics


@pytest.mark.parametrize(("name", "code"), [("phobos", "401"), ("deimos", "402")])
def test_the_moons_are_where_spice_has_them(name, code, outside_file):
    import spiceypy

    mjd = mjd_of(date(1972, 3, 1))
    with spiceypy.KernelPool([str(outside_file("planets/mar022-1.bsp"))]):
        true = spiceypy.spkezr(code, (mjd - 51_544.5) * 86_400, "J2000", "NONE", "499")[0]
    state, axes = moon_at(BUILT_IN[name], 42_828.37362, mjd)
    assert math.dist(state[:3], true[:3]) < 20
    assert axes[0] @ true[:3] / np.linalg.norm(true[:3]) < -0.999


@pytest.mark.parametrize(("size", "percent"), [("2", 85.67), ("3", 95.65)])
def test_the_reference_swarms(size, percent, outside_file):
    reference = json.loads(outside_file("shapes/reference_designs.json").read_text())
    case = paper_case(read_shape(outside_file("shapes/phobos_cosmographia.obj"), MappingScenario()))
    geometry = geometry_of(case)
    assert geometry.system.v_infinity_km_s == pytest.approx(reference["v_inf_icrf"], abs=1e-6)
    assert geometry.pole == pytest.approx(np.array(reference["perifocal_to_icrf"])[:, 2], abs=1e-6)
    given = reference["designs"][size]["passes"]
    passes = [
        encounter_pass(geometry, x["true_anomaly"], x["ra"], x["dec"], x["branch"] < 0)
        for x in given
    ]
    for flown, each in zip(passes, given, strict=True):
        assert geometry.figures(flown).distance_km == pytest.approx(each["closest_km"], abs=0.3)
    mission = mission_of(case, passes)
    assert mission.coverage_percent == pytest.approx(percent, abs=0.3)
    assert verify_mission(mission).valid


@pytest.mark.parametrize("limit", ["elevation", "range", "sun", "field", "slope"])
def test_one_frame_of_a_sphere_maps_a_cap(limit, sphere):
    """The craft is straight under the Sun, at d from the centre; a cap has (1 - cos a) / 2."""
    radius, reach = 11.1, 114.2857142857
    d = {"range": 120.0, "slope": 100.0}.get(limit, 80.0)
    camera = {"frame_interval_s": 3600, "field_of_view_deg": 8.0 if limit == "field" else 90.0}
    rule = {
        "min_elevation_deg": 20,
        "min_sun_elevation_deg": 50 if limit == "sun" else 0,
        "resolution_on_slope": limit == "slope",
    }
    angles = np.linspace(0, np.pi / 2, 100_001)
    squares, heights = (
        d**2 + radius**2 - 2 * d * radius * np.cos(angles),
        d * np.cos(angles) - radius,
    )
    cap = {
        "elevation": math.acos(radius / d * math.cos(math.radians(20))) - math.radians(20),
        "range": angles[squares <= reach**2].max(),
        "sun": math.radians(40),
        "field": math.asin(d / radius * math.sin(math.radians(4))) - math.radians(4),
        "slope": angles[squares <= reach * heights].max(initial=0),
    }[limit]
    case = paper_case(sphere, camera=camera, coverage=rule)
    flown = pass_from_the_sun(case, geometry_of(case).noon_s, d)
    mission = mission_of(case, [flown])
    assert mission.coverage_percent == pytest.approx(50 * (1 - math.cos(cap)), abs=0.1)
    assert mission.coverage_percent > 5
    assert "error in coverage" not in [check.rule for check in verify_mission(mission).breaches]


def test_what_is_never_lit_of_a_sphere_is_its_polar_caps(sphere):
    case = paper_case(sphere, coverage={"min_sun_elevation_deg": 30})
    season_rad = math.asin(geometry_of(case).pole @ geometry_of(case).system.sun_direction)
    lit = sphere.percent_of(lit_facets(case, np.arange(len(sphere.faces))))
    assert lit == pytest.approx(100 * math.sin(math.radians(60)) * math.cos(season_rad), abs=0.4)


def test_nothing_is_mapped_in_the_eclipse(sphere):
    case = paper_case(sphere)
    geometry = geometry_of(case)
    flown = pass_from_the_sun(case, geometry.near_arrival(geometry.noon_s + geometry.period_s / 2))
    assert set(sighting_of(case, flown).looks.outcomes) == {imaging.ECLIPSED}


def test_smear_is_how_far_a_facet_moves_in_the_picture(sphere):
    """Against two pictures a moment apart, with the camera turned from one centre to the next."""
    from scipy.spatial.transform import Rotation

    case = paper_case(sphere, camera={"max_smear_px": 0.3, "field_of_view_deg": 90.0})
    geometry, terrain = geometry_of(case), terrain_of(sphere)
    flown = pass_from_the_sun(case, geometry.noon_s)
    frames = geometry.frames(flown, flown.time_s + np.array([0, 1e-3]))
    sights = terrain.centres_km - frames.craft_km[:, None]
    sights /= np.linalg.norm(sights, axis=2, keepdims=True)
    turn = Rotation.align_vectors(frames.craft_km[0], frames.craft_km[1])[0]
    pixels = np.linalg.norm(turn.apply(sights[1]) - sights[0], axis=1) / (700e-9 / 0.08)
    first = geometry.frames(flown, np.array([flown.time_s]))
    outcomes = imaging.look(terrain, np.arange(len(pixels)), first, imager_of(case), False).outcomes
    sharp, smeared = pixels[outcomes == imaging.MAPPED], pixels[outcomes == imaging.SMEARED]
    assert sharp.max() == pytest.approx(0.3, rel=0.01) == smeared.min()


def test_the_first_and_the_sharpest_frame_are_those_of_a_frame_by_frame_search():
    case = paper_case()
    geometry, terrain, rows = (
        geometry_of(case),
        terrain_of(case.shape),
        np.arange(len(case.shape.faces)),
    )
    for flown in allowed_passes(geometry, np.random.default_rng(4), 4, Counter()):
        singles = [
            imaging.look(
                terrain, rows, geometry.frames(flown, np.array([t])), imager_of(case), False
            )
            for t in geometry.frame_times_s(flown)
        ]
        looks, mapped = (
            sighting_of(case, flown).looks,
            np.array([x.first_frames == 0 for x in singles]),
        )
        assert (looks.ranges_km == np.min([x.ranges_km for x in singles], axis=0)).all()
        assert (looks.outcomes == np.max([x.outcomes for x in singles], axis=0)).all()
        assert (looks.first_frames == np.where(mapped.any(axis=0), mapped.argmax(axis=0), -1)).all()


@pytest.mark.parametrize("long_way", [False, True])
def test_an_aim_survives_its_pass(long_way):
    geometry, aim = geometry_of(paper_case()), Aim(-4000.0, 50.0, -30.0, 7.0, long_way)
    assert geometry.aim_of(geometry.aimed(aim)) == pytest.approx(aim)


def test_the_map_and_a_picture_show_the_right_places(sphere):
    flat = flat_map(small_phobos())
    row, column = len(flat.places) // 4, 3 * len(flat.places) // 2
    facet = flat.facets[flat.places[row, column]]
    assert facet_place_deg(small_phobos(), facet) == pytest.approx((90, 45), abs=5)
    case = paper_case(sphere, camera={"field_of_view_deg": 30.0})
    flown = pass_from_the_sun(case, geometry_of(case).noon_s)
    picture = photograph(case, flown, flown.time_s, 101)
    share = math.tan(math.asin(11.1 / 80)) / math.tan(math.radians(15))
    assert np.isfinite(picture.brightness).sum() == pytest.approx(
        math.pi * (50 * share) ** 2, rel=0.02
    )
    assert picture.brightness[50, 50] > 0.99 and picture.mapped[50, 50]
