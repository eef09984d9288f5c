import numpy as np
import pytest

from gtoc8gui.astro.rays import NO_HIT, box_tree, first_faces
from gtoc8gui.studies.mapping.files.shapes.reading import read_shape
from gtoc8gui.studies.mapping.model.scenario import MappingScenario
from gtoc8gui.studies.mapping.model.shape import area_vectors
from gtoc8gui.studies.mapping.verify.voxels import CLEAR, obstacle, voxel_grid
from tests.studies.mapping.cases import small_phobos


@pytest.mark.parametrize("name", ["", "67P_lowres.obj", "phobos_cosmographia.obj"])
def test_both_kinds_of_ray_agree_with_embree(name, request):
    pytest.importorskip("embreex")
    from trimesh import Trimesh
    from trimesh.ray.ray_pyembree import RayMeshIntersector

    shape = small_phobos()
    if name:
        shape = read_shape(
            request.getfixturevalue("outside_file")(f"shapes/{name}"), MappingScenario()
        )
    vertices, faces, random = shape.vertices_km, shape.faces, np.random.default_rng(1)
    rows = random.integers(len(faces), size=4000)
    normals = area_vectors(vertices, faces)[rows] / shape.areas_km2[rows, None]
    origins = vertices[faces[rows]].mean(axis=1) + 1e-3 * normals
    # Low over the ground, where terrain is most in the way, and a few along the axes.
    ways = np.cross(normals, random.normal(size=(len(rows), 3))) + 0.1 * normals
    ways[:30] = np.tile(np.vstack([np.eye(3), -np.eye(3)]), (5, 1))
    embree = RayMeshIntersector(Trimesh(vertices, faces, process=False))
    expected = embree.intersects_first(origins, ways)
    assert 100 < np.count_nonzero(expected >= 0) < 3000
    found = first_faces(box_tree(vertices, faces), origins, ways)
    assert ((found == NO_HIT) == (expected < 0)).all()
    assert np.count_nonzero(found != expected) <= 2  # Embree rounds to single precision
    grid = voxel_grid(vertices, faces)
    walked = [obstacle(grid, tuple(o), tuple(w), CLEAR) for o, w in zip(origins, ways, strict=True)]
    assert ((np.array(walked) == CLEAR) == (expected < 0)).all()


def test_triangles_in_one_place_still_make_a_tree():
    tree = box_tree(np.eye(3), np.tile([0, 1, 2], (50, 1)))
    faces = first_faces(tree, np.zeros((2, 3)), np.array([[1.0, 1, 1], [-1, -1, -1]]))
    assert faces[0] != NO_HIT == faces[1]
