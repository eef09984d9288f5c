"""`api.plot` by its pixels, and the VTK export by reading it back."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import pyvista as pv
from PIL import Image

from gtoc8gui import api
from gtoc8gui.core.palette import LIGHT
from gtoc8gui.files.saving import save_files
from gtoc8gui.files.vtm import vtm_contents
from gtoc8gui.rendering.meshes import EARTH_MAP_PATH
from tests import scenes

PLOTS = """
import sys
from gtoc8gui import api
from gtoc8gui.rendering.plotting import plot_scene
from tests import scenes

halves = ("South", "#0000ff"), ("North", "#ff0000")
drawn = scenes.solar_system(5000), scenes.small_moon(), scenes.small_moon(categories=halves)
plotters = api.plot(api.load_mission(sys.argv[1])), *map(plot_scene, drawn)
for number, plotter in enumerate(plotters):
    plotter.off_screen = True
    plotter.screenshot(f"{sys.argv[2]}/{number}.png")
    plotter.close()
assert "PySide6" not in sys.modules
"""


def test_plots_show_each_kind_of_scene_without_qt(
    example_path, child_environment, tmp_path, pytestconfig
):
    command = [sys.executable, "-c", PLOTS, example_path, tmp_path]
    subprocess.run(command, env=child_environment, cwd=pytestconfig.rootpath, check=True)
    telescope, planets, heights, halves = (
        np.array(Image.open(tmp_path / f"{number}.png"), int)[..., :3] for number in range(4)
    )

    def count(picture, colour):
        return (np.abs(picture - colour).max(axis=-1) < 12).sum()

    assert all(count(telescope, LIGHT.rgb(ink)) > 100 for ink in range(3))
    assert count(telescope, LIGHT.rgb(LIGHT.factor(6), 0.8)) > 1000
    assert count(planets, LIGHT.rgb(1, 0.9)) > 100
    assert len(np.unique(heights[300:460, 430:590].reshape(-1, 3), axis=0)) > 200
    for channel in (0, 2):
        assert ((halves[..., channel] > 60) & (halves[..., 1] < 10)).mean() > 0.03


def test_the_earths_map_is_pyvistas_own():
    from pyvista import examples

    assert EARTH_MAP_PATH.samefile(examples.mapfile)


def test_a_mission_is_read_back_with_its_dates(sample, tmp_path):
    paths = api.export(sample, tmp_path, "vtk")
    assert paths[0].name == "mission.vtm" and sorted(paths) == sorted(tmp_path.iterdir())
    blocks = pv.read(paths[0])
    assert blocks.keys() == ["Bodies", "Orbits", "Paths", "Events", "Triangles"]
    first = blocks["Triangles"]["P = 1"]
    corners_km = sample.corners_km(first.point_data["mjd"][::3])
    assert first.points[first.regular_faces] == pytest.approx(corners_km)
    total_km = sum(group.cell_data["score_km"].sum() for group in blocks["Triangles"])
    assert total_km == pytest.approx(sample.score_km)
    for number, trajectory in enumerate(sample.trajectories, 1):
        line = blocks["Paths"][f"Spacecraft {number}"]
        wanted_km = trajectory.states_at(line.point_data["mjd"])[:, :3]
        assert np.abs(line.points - wanted_km).max() < 1e-6
        assert line.n_lines == len(line.cell_data["solid"]) == line.n_points - 1 > 900
    radii_km = np.linalg.norm(blocks["Bodies"]["Earth"].points, axis=1)
    assert np.abs(radii_km - sample.rules.earth_radius_km).max() < 1e-6
    flybys_mjd = [mjd for each in sample.trajectories for mjd in each.jump_epochs_mjd("flyby")]
    assert [event.point_data["mjd"][0] for event in blocks["Events"]] == flybys_mjd


def test_face_values_clouds_and_odd_names_are_read_back(tmp_path):
    scene = scenes.small_moon(dated=True)
    moon, name = scene.bodies[1], '<Šteins> & "co"'
    colouring = replace(moon.surface.colouring, title="Slope < 5°")
    moon = replace(moon, name=name, surface=replace(moon.surface, colouring=colouring))
    scene = replace(scene, bodies=(moon,), clouds=(scenes.belt(50),))
    blocks = pv.read(save_files(tmp_path, vtm_contents(scene))[0])
    mesh = blocks["Bodies"][name]
    assert np.array_equal(mesh.regular_faces, moon.surface.faces)
    assert (
        np.abs(mesh.points - moon.motion.at(scene.end_mjd) - moon.surface.vertices_km).max() < 1e-9
    )
    assert np.array_equal(mesh.active_scalars, colouring.values)
    assert np.array_equal(mesh.cell_data["shown_from_mjd"], colouring.shown_from_mjd)
    assert np.array_equal(blocks["Clouds"]["Belt"].points, scene.clouds[0].at(scene.end_mjd))


def test_if_one_part_cannot_be_written_none_is(sample, tmp_path):
    (tmp_path / "mission_3.vtp").mkdir()
    with pytest.raises(api.InputError, match="mission_3"):
        api.export(sample, tmp_path, "vtk")
    assert [path.name for path in tmp_path.iterdir()] == ["mission_3.vtp"]


QUICK_IMPORT = """
import sys
from gtoc8gui.rendering.quick_import import import_plotting
import_plotting()
assert "matplotlib.figure" not in sys.modules
import pyvista
assert len(pyvista.ChartMPL().figure.axes) == 1
"""


def test_the_quick_import_leaves_out_matplotlibs_figures_until_they_are_used(pytestconfig):
    subprocess.run([sys.executable, "-c", QUICK_IMPORT], cwd=pytestconfig.rootpath, check=True)
