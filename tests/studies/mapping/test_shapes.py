import hashlib
import random

import numpy as np
import pytest
import pyvista as pv
from scipy.spatial import KDTree

from gtoc8gui.astro.sky import directions_from_angles
from gtoc8gui.core.errors import InputError
from gtoc8gui.studies.mapping.files.shapes import reading, soup
from gtoc8gui.studies.mapping.model.moons import BUILT_IN
from gtoc8gui.studies.mapping.model.practice import practice_shape
from gtoc8gui.studies.mapping.model.scenario import MappingScenario
from tests.cli.commands import gtoc8
from tests.studies.mapping.cases import obj_text

ROCK = practice_shape(BUILT_IN["phobos"], 400)
VERTICES, FACES = ROCK.vertices_km, ROCK.faces
OBJ = obj_text(VERTICES, FACES)


@pytest.fixture
def read(tmp_path):
    def read(content, name="rock.obj", **tables):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return reading.read_shape(tmp_path / name, MappingScenario(**tables))

    return read


def saved(folder, suffix, binary):
    pv.PolyData.from_regular_faces(VERTICES, FACES).save(
        path := folder / f"saved.{suffix}", binary=binary
    )
    return path.read_bytes()


def rows(table, numbered=False):
    return "".join(
        f"{f'{k} ' * numbered}{' '.join(map(str, row))}\n"
        for k, row in enumerate(table.tolist(), 1)
    )


def grid(step=15):
    """A bump at 90° west, as latitude, longitude and radius."""
    places = np.array([(a, b) for a in range(-90, 91, step) for b in range(0, 361, step)], float)
    bump = np.maximum(directions_from_angles(places[:, 1], places[:, 0])[:, 1], 0) ** 8
    return np.column_stack([places, (11 + 2 * bump).round(4)])


def is_the_rock(shape):
    return len(shape.faces) == len(FACES) and shape.volume_km3 == pytest.approx(
        ROCK.volume_km3, rel=1e-5
    )


@pytest.mark.parametrize(
    ("name", "facets", "volume_km3"),
    [
        ("m1phobos.tab", 32_040, 5748.7),
        ("phobos_cosmographia.obj", 32_040, 5748.7),
        ("deimos_cosmographia.obj", 5040, 1013.5),
        ("phobos_lores.bds", 840, 5650),
        ("4769castalia.tab", 4092, 0.668),
        ("67P_lowres.obj", 574, 17.9),
    ],
)
def test_published_models(name, facets, volume_km3, outside_file):
    scenario = MappingScenario(moon={})
    shape = reading.read_shape(outside_file(f"shapes/{name}"), scenario)
    assert len(shape.faces) == facets and len(shape.notes) == (name == "m1phobos.tab")
    assert shape.volume_km3 == pytest.approx(volume_km3, rel=0.02 if "lores" in name else 0.003)


def test_the_phobos_grid_runs_west_as_the_same_model_in_triangles_shows(outside_file):
    names = "m1phobos.tab", "phobos_cosmographia.obj"
    one, other = (reading.read_shape(outside_file(f"shapes/{x}"), MappingScenario()) for x in names)
    assert KDTree(other.vertices_km).query(one.vertices_km)[0].max() < 1e-3


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("suffix", ["ply", "stl"])
def test_ply_and_stl_whole_and_cut_short(suffix, binary, read, tmp_path):
    content = saved(tmp_path, suffix, binary)
    assert is_the_rock(shape := read(content, "no-suffix")) and not shape.notes
    assert is_the_rock(read(content + bytes(2) if binary else content.replace(b"\n", b" \r")))
    with pytest.raises(InputError, match="cut short"):
        read(content[:-200], f"rock.{suffix}")


@pytest.mark.parametrize(
    "content",
    [
        OBJ.replace("\n", "\r\n").encode("utf-16"),
        "# é\nmtllib lost.mtl\n" + OBJ.replace(" ", "\t"),
        f"{len(VERTICES)} {len(FACES)}\n{rows(VERTICES)}{rows(FACES)}",
        f"{len(VERTICES)} {len(FACES)}\n{rows(VERTICES, True)}{rows(FACES + 1, True)}",
        f"{len(VERTICES)}\n{rows(VERTICES, True)}\n{len(FACES)}\n{rows(FACES + 1, True)}",
    ],
    ids=["utf-16", "tabs", "plates from 0", "numbered plates", "two counts"],
)
def test_kinds_of_text(content, read):
    assert is_the_rock(shape := read(content, "rock.tab")) and not shape.notes


def test_squares_become_triangles(read):
    cube = pv.Cube(x_length=18, y_length=18, z_length=18)
    text = obj_text(cube.points, FACES[:0]) + "".join(
        f"f {line}\n" for line in rows(cube.regular_faces + 1).splitlines()
    )
    assert read(text).volume_km3 == pytest.approx(18**3)


@pytest.mark.parametrize(
    "content",
    [
        rows(grid()),
        rows(grid()[::-1, [1, 0, 2]]),
        "lat;lon;r\n" + rows(grid()).replace(" ", ";").replace(".", ","),
        "lat,lon,r\n" + rows(grid()).replace(" ", ","),
    ],
    ids=["plain", "longitude first", "decimal commas", "csv"],
)
def test_radius_grids_run_west_unless_told(content, read):
    for longitudes, side in (("west", -1), ("east", 1)):
        shape = read(content, "grid.tab", target={"longitudes": longitudes})
        assert (side * shape.vertices_km[:, 1]).max() == 13 and len(shape.notes) == 1


def some_turned():
    faces = FACES.copy()
    faces[::3] = faces[::3, ::-1]
    return faces


@pytest.mark.parametrize(
    ("vertices", "faces", "note"),
    [
        (1000 * VERTICES, FACES, "taken to be in metres"),
        (VERTICES, FACES[:, ::-1], "turned round: 400"),
        (VERTICES, some_turned(), "turned round: 134"),
        (VERTICES + np.array([30, 0, 40]), FACES, "km off centre"),
    ],
)
def test_faults_are_mended_with_a_note(vertices, faces, note, read):
    shape = read(obj_text(vertices, faces))
    assert is_the_rock(shape) and [note in each for each in shape.notes] == [True]
    assert np.abs(shape.vertices_km - VERTICES).max() < 1e-4


def test_holes_are_patched_and_doubles_dropped(read):
    shape = read(obj_text(VERTICES, np.vstack([np.delete(FACES, [5, 200], axis=0), FACES[:2]])))
    assert shape.volume_km3 == pytest.approx(ROCK.volume_km3) and "patched: 2" in shape.notes[0]


def test_the_unit_can_be_given_or_told_from_the_lumps(read):
    metres = obj_text(50 * VERTICES * [1.6, 1, 1], FACES)
    assert read(metres, moon={}).mean_radius_km < 1
    assert read(metres, moon={}, target={"shape_unit": "kilometres"}).mean_radius_km > 500
    assert "but that of Phobos is 11.1 km" in read(obj_text(VERTICES / 4, FACES)).notes[0]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "is no shape model"),
        ("Dear colleague,\nthe model follows.", "is no shape model"),
        ("PDS_VERSION_ID = PDS3", "is a PDS label"),
        (OBJ.replace("\n", "\nv 1,5 2,5 3,5\n", 1), "line 2: .* three numbers"),
        (OBJ.replace("\n", "\nv nan 0 0\n", 1), "line 2: .* three numbers"),
        (OBJ + "f 1 2", "line 603: .* three vertices"),
        (OBJ + "f 1 2 999", "line 603: names vertex 999"),
        (obj_text(VERTICES, FACES[:0]), "holds no facets"),
        (obj_text(VERTICES, FACES[:250]), "is not a closed surface"),
        (obj_text(VERTICES * [1, 1, 0], FACES), "encloses no volume"),
        (obj_text(VERTICES * 1e8, FACES), "which no moon has"),
        (rows(np.delete(grid(), 60, axis=0)), "has no radius at latitude -60, longitude 150"),
        (rows(grid()[:175]), "is not a closed surface"),
        (rows(grid()).replace("-60.0 30.0 ", "-60.0 "), "line 53: .* should be 3 numbers"),
        (f"{len(VERTICES)} 999\n{rows(VERTICES)}{rows(FACES)}", "is cut short"),
        ("5 3000000\n", "has 3,000,000 facets, and the limit is 2,000,000"),
        ("ply\nelement vertex 9\nelement face 3000000\nend_header\n", "the limit is 2,000,000"),
        (b"DAS/DSK " + bytes(2000), "cannot be read as a DSK"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_what_cannot_be_mended_is_named(content, words, read):
    with pytest.raises(InputError, match=f"rock.obj.*{words}"):
        read(content)


def test_every_reader_counts_before_it_parses(read, tmp_path, monkeypatch):
    contents = OBJ, saved(tmp_path, "stl", True), saved(tmp_path, "stl", False), rows(grid())
    monkeypatch.setattr(soup, "MOST_FACETS", 399)
    monkeypatch.delattr(pv, "get_reader")
    for content in contents:
        with pytest.raises(InputError, match="the limit is 399"):
            read(content, "rock")


def test_damage_gives_a_shape_or_an_input_error(read, tmp_path):
    dice = random.Random(1)
    kinds = [
        saved(tmp_path, suffix, binary) for suffix in ("ply", "stl") for binary in (False, True)
    ]
    for content in (OBJ.encode(), rows(grid()).encode(), *kinds):
        for _ in range(15):
            at = dice.randrange(len(content))
            try:
                shape = read(content[:at] + dice.randbytes(2) + content[at + 2 :], "rock")
            except InputError:
                continue
            assert shape.volume_km3 > 0


def test_the_download_is_checked_and_then_kept(tmp_path, served, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    monkeypatch.setattr(reading, "PHOBOS_URL", f"{served}/rock.obj")
    scenario = MappingScenario(target={"shape": "downloaded"})
    assert "could not be downloaded" in gtoc8("shape", "download").output
    (tmp_path / "rock.obj").write_bytes(OBJ.encode())
    assert "SHA-256 differs" in gtoc8("shape", "download").output
    with pytest.raises(InputError, match="has not been downloaded"):
        reading.shape_of(scenario)
    monkeypatch.setattr(reading, "PHOBOS_SHA256", hashlib.sha256(OBJ.encode()).hexdigest())
    assert "400 facets" in gtoc8("shape", "download").stdout
    assert is_the_rock(reading.shape_of(scenario))


def test_the_hash_is_that_of_the_real_phobos(outside_file):
    content = outside_file("shapes/phobos_cosmographia.obj").read_bytes()
    assert hashlib.sha256(content).hexdigest() == reading.PHOBOS_SHA256
