"""From a file's triangles to a closed surface in km, about its centre and facing outwards."""

from pathlib import Path

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.core.errors import InputError
from gtoc8gui.studies.mapping.files.shapes.soup import TriangleSoup, check_facet_count
from gtoc8gui.studies.mapping.model.moons import expected_radius_km, moon_of
from gtoc8gui.studies.mapping.model.optics import is_similar_size
from gtoc8gui.studies.mapping.model.scenario import MappingScenario
from gtoc8gui.studies.mapping.model.shape import (
    RADII_KM,
    MoonShape,
    area_vectors,
    centre_of_volume,
    cone_volumes,
    sphere_radius,
)

_WELD_STEPS = 2**20
"""Vertices in one cell of a grid this fine are one: 2.5 cm for Phobos."""
_MOST_PATCHED = 0.05
_MOST_OFF_CENTRE = 0.1
"""Of the mean radius. Real models, centred on the mass and not the figure, are off by less."""
_FLATTEST = 1e-3
"""A mean radius below this share of the extent is that of no solid."""
# No moon is larger than the first, and none larger than the second is as lumpy as the third.
_LARGEST_MOON_KM, _LARGEST_LUMPY_KM, _LUMPY_RATIO = 3000.0, 300.0, 1.3


def mended_shape(soup: TriangleSoup, path: Path, scenario: MappingScenario) -> MoonShape:
    """Each mend adds a note; what cannot be mended raises `InputError`."""
    notes = list(soup.notes)
    vertices, faces = _welded(soup, path)
    faces, turned = _wound_alike(faces, len(vertices))
    vertices, faces = _closed(vertices, faces, notes, path)
    check_facet_count(len(faces), path)
    volumes = cone_volumes(vertices - vertices.mean(axis=0), faces)
    shells = _groups(faces[:, :2], faces[:, 1:], len(vertices))[faces[:, 0]]
    inward = np.bincount(shells, volumes)[shells] < 0
    faces[inward], volumes[inward] = faces[inward][:, ::-1], -volumes[inward]
    if count := np.count_nonzero(turned != inward[: len(turned)]):
        notes.append(f"Facets that faced inwards were turned round: {count:,}.")
    radius = sphere_radius(volumes.sum())
    if radius < _FLATTEST * np.ptp(vertices, axis=0).max():
        raise InputError("encloses no volume, so it is not the surface of a body", path)
    centre = centre_of_volume(vertices, faces)
    unit_km = _unit_km(vertices - centre, radius, scenario, notes)
    if not RADII_KM[0] <= radius * unit_km <= RADII_KM[1]:
        cause = f"its mean radius is {radius * unit_km:,.4g} km, which no moon has"
        raise InputError(f"{cause}; lengths must be in kilometres or metres", path)
    if (offset := np.linalg.norm(centre)) > _MOST_OFF_CENTRE * radius:
        vertices = vertices - centre
        notes.append(f"It was {offset * unit_km:,.3g} km off centre, and was moved to the origin.")
    shape, moon = MoonShape(vertices * unit_km, faces, path.name, tuple(notes)), moon_of(scenario)
    if (expected_km := expected_radius_km(moon)) and not is_similar_size(shape, expected_km):
        notes.append(
            f"Its mean radius is {shape.mean_radius_km:,.3g} km, but that of {moon.name} is "
            f"{expected_km:,.3g} km. It is used as it is, on the orbit of {moon.name}."
        )
        return MoonShape(shape.vertices_km, faces, path.name, tuple(notes))
    return shape


def _welded(soup: TriangleSoup, path: Path) -> tuple[Array, Indices]:
    """Without doubled or unused vertices, or facets that are doubled or have collapsed."""
    used = np.flatnonzero(np.bincount(soup.faces.ravel(), minlength=len(soup.vertices)))
    points = soup.vertices[used]
    if not (np.abs(points) < np.finfo(np.float32).max).all():
        raise InputError("a vertex is not three finite numbers", path)
    scale = _WELD_STEPS / (np.ptp(points, axis=0).max() or 1)
    cells = np.rint((points - points.min(axis=0)) * scale + 1 / np.pi).astype(np.int64)
    keys = np.ravel_multi_index(tuple(cells.T), (_WELD_STEPS + 2,) * 3)
    _, firsts, merged = np.unique(keys, return_index=True, return_inverse=True)
    kept, renamed = np.sort(firsts), np.zeros(len(soup.vertices), np.int64)
    renamed[used] = np.searchsorted(kept, firsts)[merged]
    faces = renamed[soup.faces]
    faces = faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)]
    if len(faces) < 4:
        raise InputError("has too few facets to enclose a body", path)
    corners = np.sort(faces, axis=1)
    order = np.lexsort((corners[:, 2], corners[:, 0] * len(kept) + corners[:, 1]))
    doubled = order[1:][(corners[order[1:]] == corners[order[:-1]]).all(axis=1)]
    return points[kept], np.delete(faces, doubled, axis=0)


def _groups(one: Indices, other: Indices, count: int) -> Indices:
    """A label for each of `count` things, the same for those that pairs join."""
    links = coo_array((np.ones(one.size, bool), (one.ravel(), other.ravel())), (count, count))
    return connected_components(links, directed=False)[1]


def _edges(faces: Indices, vertex_count: int) -> tuple[Indices, Indices, Indices]:
    """The starts and ends of all edges, three to a face, and a key that ignores their direction."""
    starts, ends = faces.ravel(), np.roll(faces, -1, axis=1).ravel()
    return starts, ends, np.minimum(starts, ends) * vertex_count + np.maximum(starts, ends)


def _wound_alike(faces: Indices, vertex_count: int) -> tuple[Indices, np.ndarray]:
    """Neighbours then run along their shared edge in opposite ways. Also says which were turned."""
    starts, _, keys = _edges(faces, vertex_count)
    order, count = np.argsort(keys), len(faces)
    same = np.r_[False, keys[order[1:]] == keys[order[:-1]], False]
    pairs = np.flatnonzero(same[1:-1] & ~same[:-2] & ~same[2:])
    one, other = order[pairs], order[pairs + 1]
    clash = starts[one] == starts[other]
    if not clash.any():
        return faces, np.zeros(count, bool)
    # Each face stands twice, as it is and turned; those that agree fall into one group.
    mine, theirs = one // 3, other // 3 + count * clash
    groups = _groups(
        np.r_[mine, mine + count], np.r_[theirs, (theirs + count) % (2 * count)], 2 * count
    )
    turned = groups[:count] > groups[count:]
    return np.where(turned[:, None], faces[:, ::-1], faces), turned


def _closed(vertices: Array, faces: Indices, notes: list[str], path: Path) -> tuple[Array, Indices]:
    """Each hole gets a fan of triangles about its middle."""
    starts, ends, keys = _edges(faces, len(vertices))
    _, firsts, uses = np.unique(keys, return_index=True, return_counts=True)
    if crowded := np.count_nonzero(uses > 2):
        notes.append(f"Edges that join more than two facets were left so: {crowded:,}.")
    starts, ends = starts[firsts[uses == 1]], ends[firsts[uses == 1]]
    if not len(starts):
        return vertices, faces
    _, holes = np.unique(_groups(starts, ends, len(vertices))[starts], return_inverse=True)
    sums = np.column_stack([np.bincount(holes, axis) for axis in vertices[starts].T])
    patches = np.column_stack([ends, starts, len(vertices) + holes])
    vertices = np.vstack([vertices, sums / np.bincount(holes)[:, None]])
    patched, rest = (
        np.linalg.norm(area_vectors(vertices, x), axis=1).sum() for x in (patches, faces)
    )
    share = patched / (patched + rest or 1)
    if share > _MOST_PATCHED:
        raise InputError(
            f"is not a closed surface: its holes are {share:.0%} of the area, and at most "
            f"{_MOST_PATCHED:.0%} can be patched; is it cut short, or only a region?",
            path,
        )
    notes.append(f"Holes were patched: {len(sums):,}, with {100 * share:.2g}% of the area.")
    return vertices, np.vstack([faces, patches])


def _unit_km(centred: Array, radius: float, scenario: MappingScenario, notes: list[str]) -> float:
    if scenario.target.shape_unit:
        return 1e-3 if scenario.target.shape_unit == "metres" else 1.0
    if expected_km := expected_radius_km(moon_of(scenario)):
        in_metres = radius > 1000**0.5 * expected_km
    else:
        lumpy = np.linalg.norm(centred, axis=1).max() > _LUMPY_RATIO * radius
        in_metres = radius > (_LARGEST_LUMPY_KM if lumpy else _LARGEST_MOON_KM)
    if in_metres:
        notes.append(
            f"Its mean radius of {radius:,.0f} was taken to be in metres; "
            'if not, set target.shape_unit = "kilometres".'
        )
    return 1e-3 if in_metres else 1.0
