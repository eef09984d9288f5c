import csv
import json
import shutil
from dataclasses import replace

import numpy as np
import pytest
import pyvista as pv

from gtoc8gui import api
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.result import BestSoFar
from gtoc8gui.studies.mapping.model.scenario import MappingScenario
from gtoc8gui.studies.mapping.search import editing
from gtoc8gui.studies.mapping.search.cruise import cruise_on
from gtoc8gui.studies.mapping.search.design import design_mission
from gtoc8gui.studies.mapping.study import STUDY
from tests.cli.commands import gtoc8
from tests.studies.mapping.cases import obj_text, small_phobos


def quick(goal=70, most=3, strategy="set-cover", listener=None, **tables):
    limits = {"max_spacecraft": most, **tables.pop("limits", {})}
    search = {"effort": "quick", "strategy": strategy}
    scenario = MappingScenario(
        target={"coverage_percent": goal}, limits=limits, search=search, **tables
    )
    return design_mission(scenario, small_phobos(), 1, listener)


@pytest.fixture(scope="module")
def mission():
    return quick().mission


def test_the_smallest_swarm_that_meets_the_goal_wins_and_every_size_is_sound(mission):
    front = mission.prospects.front
    assert [len(swarm.passes) for swarm in front] == [1, 2, 3] and mission.swarm == front[1]
    assert front[0].coverage_percent < 70 < front[1].coverage_percent < front[2].coverage_percent
    rules = [[x.rule for x in STUDY.verify(replace(mission, swarm=s)).breaches] for s in front]
    assert rules == [["coverage"], [], []]


def test_the_real_phobos_needs_at_most_three_which_reach_95_percent(outside_file):
    target = {"shape": str(outside_file("shapes/phobos_cosmographia.obj"))}
    result = STUDY.design(MappingScenario(target=target, limits={"max_spacecraft": 3}))
    assert result.mission.coverage_percent >= 85
    assert result.mission.prospects.front[2].coverage_percent >= 95


def test_tight_limits_are_kept():
    limits = {"min_separation_km": 4000.0, "keep_out_km": 80.0, "min_periapsis_altitude_km": 3000}
    found = quick(40, limits=limits, camera={"max_slew_deg_s": 2.0}).mission
    assert len(found.prospects.front) == 3
    for swarm in found.prospects.front:
        assert {x.rule for x in STUDY.verify(replace(found, swarm=swarm)).breaches} <= {"coverage"}


def test_the_genetic_algorithm_flies_the_papers_gene():
    result = quick(55, 12, "genetic")
    assert result.mission.coverage_percent >= 55 and len(result.charts) == 2
    geometry = editing.geometry_of(result.mission.case)
    for flown in result.mission.passes:
        aim = geometry.aim_of(flown)
        assert np.linalg.norm(aim[1:4]) == pytest.approx(120.386, abs=1e-3) and not aim.long_way


def test_a_goal_out_of_reach_says_what_can_be_done_and_keeps_that():
    events = []
    with pytest.raises(
        InfeasibleError, match=r"most found is .* with 2 .* never lit .* raise limits"
    ):
        quick(100, 2, listener=events.append, coverage={"min_sun_elevation_deg": 30})
    kept = [event.mission for event in events if isinstance(event, BestSoFar)][-1]
    assert len(kept.passes) == 2 and STUDY.verify(kept).valid
    lost = kept.prospects.never_lit_percent + kept.prospects.never_seen_percent
    assert 10 < kept.prospects.never_lit_percent <= lost < 100 - kept.coverage_percent


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"camera": {"resolution_m": 0.1}}, "does not reach the surface"),
        ({"limits": {"min_periapsis_altitude_km": 9000}}, "breaks limits.min_periapsis"),
    ],
)
def test_no_pass_at_all_names_the_limit(tables, words):
    with pytest.raises(InfeasibleError, match=words):
        quick(**tables)


def test_an_added_spacecraft_helps_and_a_moved_swarm_still_maps(mission):
    more = editing.with_passes(
        mission, [*mission.passes, editing.added_pass(mission.case, mission.passes)]
    )
    assert STUDY.verify(more).valid and more.coverage_percent > (mission.coverage_percent + 100) / 2
    case = replace(
        mission.case, cruise=cruise_on(mission.scenario, mission.case.cruise.launch_mjd - 3, 199.0)
    )
    assert editing.moved_to(mission, case).coverage_percent > mission.coverage_percent - 5


def test_result_json_is_enough_to_score_the_swarm_again_with_embree(mission, tmp_path):
    pytest.importorskip("embreex")
    from scipy.integrate import solve_ivp
    from scipy.spatial.transform import Rotation
    from trimesh import Trimesh

    api.export(mission, tmp_path)
    result = json.loads((tmp_path / "result.json").read_text())
    mesh, mu = (
        Trimesh(small_phobos().vertices_km, small_phobos().faces, process=False),
        result["mu_km3_s2"],
    )
    points, normals, mapped = (
        mesh.triangles_center,
        mesh.face_normals,
        np.zeros(len(mesh.faces), bool),
    )

    def coast(position, velocity, times):
        def rates(_, y):
            return np.r_[y[3:], -mu * y[:3] / np.linalg.norm(y[:3]) ** 3]

        return solve_ivp(rates, (0, times[-1]), position + velocity, t_eval=times, rtol=1e-11).y.T[
            :, :3
        ]

    for each in result["passes"]:
        for times in (np.arange(200.0), -np.arange(1.0, 200)):
            moons = coast(each["moon_position_km"], each["moon_velocity_km_s"], times)
            crafts = coast(each["position_km"], each["velocity_km_s"], times) - moons
            for time, craft, moon in zip(times, crafts, moons, strict=True):
                axes = (
                    Rotation.from_euler("z", -time * (mu / 9376**3) ** 0.5).as_matrix()
                    @ each["moon_axes"]
                )
                craft, sun = axes @ craft, axes @ each["sun_direction"]
                ranges = np.linalg.norm(sights := craft - points, axis=1)
                off_axis = np.degrees(np.arccos(sights @ craft / ranges / np.linalg.norm(craft)))
                fit = (ranges <= result["range_km"]) & (off_axis <= result["field_of_view_deg"] / 2)
                fit &= (np.sum(sights * normals, 1) >= ranges * np.sin(np.radians(5))) & (
                    normals @ sun > 0
                )
                beside = np.linalg.norm(np.cross(moon, each["sun_direction"]))
                rows = np.flatnonzero(fit & ~mapped)
                if len(rows) and (moon @ each["sun_direction"] > 0 or beside > 3422):
                    starts = points[rows] + 1e-4 * normals[rows]
                    ways = sights[rows], np.tile(sun, (len(rows), 1))
                    mapped[rows] = ~np.any(
                        [mesh.ray.intersects_any(starts, way) for way in ways], axis=0
                    )
    assert 100 * mesh.area_faces[mapped].sum() / mesh.area == pytest.approx(
        result["coverage_percent"], abs=0.1
    )


def test_the_tables_and_the_mesh_hold_the_coverage(mission, tmp_path):
    mesh = pv.read(api.export(mission, tmp_path, "mesh")[0])
    areas, seen = mesh.compute_cell_sizes()["Area"], mesh["spacecraft_count"] > 0
    assert 100 * areas[seen].sum() / areas.sum() == pytest.approx(mission.coverage_percent)
    assert (np.isfinite(mesh["resolution_m"]) == seen).all() and np.nanmax(
        mesh["resolution_m"]
    ) <= 1
    api.export(mission, tmp_path, "csv")
    one, other = csv.DictReader((tmp_path / "passes.csv").read_text("utf-8-sig").splitlines())
    total = float(one["coverage_percent"]) + float(other["own_percent"])
    assert total == pytest.approx(mission.coverage_percent)


def test_a_mission_holds_the_users_mesh(tmp_path):
    (here := tmp_path / "here").mkdir()
    (here / "rock.obj").write_text(
        obj_text(1000 * small_phobos().vertices_km, small_phobos().faces)
    )
    (here / "s.toml").write_text(
        'study = "mapping"\ntarget = {shape = "rock.obj", coverage_percent = 30}\n'
        "limits.max_spacecraft = 1"
    )
    designed = gtoc8("design", here / "s.toml", "--effort", "quick", "--out", tmp_path / "out")
    assert "taken to be in metres" in " ".join(designed.stdout.split())
    shutil.rmtree(here)
    assert gtoc8("verify", tmp_path / "out").exit_code == 0


def test_the_examples_hold_only_the_practice_shape():
    for path in STUDY.example_paths():
        example = api.load_mission(path)
        assert example.case.shape.name == "" and "not the real" in STUDY.describe(example)["Shape"]
