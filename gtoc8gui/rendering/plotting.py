"""A scene in a plotter of its own, as it stands at its last date."""

import numpy as np
import pyvista as pv

from gtoc8gui.astro.sky import directions_from_angles
from gtoc8gui.core.palette import LIGHT
from gtoc8gui.core.scene import FaceValues, Scene
from gtoc8gui.rendering import lines
from gtoc8gui.rendering.actors import BodyActor, LineActor, Sunlight

_MARGIN = 1.15
_MARKER_PX, _CRAFT_PX, _CLOUD_PX, _FONT_PX = 9, 14, 2, 13


def plot_scene(scene: Scene) -> pv.Plotter:
    plotter = pv.Plotter(lighting="none")
    plotter.background_color = LIGHT.canvas  # type: ignore[assignment]
    focus = next((body for body in scene.bodies if body.name == scene.focus), None)
    centre_km = focus.motion.at(scene.end_mjd) if focus else np.zeros(3)
    span_km = _MARGIN * (focus or scene).radius_km
    _add_lines(plotter, scene)
    _add_bodies(plotter, scene, km_per_px=2 * span_km / min(plotter.window_size))
    _add_points(plotter, scene)
    Sunlight(plotter).shine_from(scene.light_at(centre_km, scene.end_mjd))
    plotter.renderer.add_axes(color=LIGHT.muted)
    eye_km = centre_km + 4 * span_km * directions_from_angles(*scene.view_deg)
    plotter.camera_position = [tuple(eye_km), tuple(centre_km), (0, 0, 1)]
    plotter.camera.parallel_projection, plotter.camera.parallel_scale = True, span_km
    return plotter


def _add_lines(plotter: pv.Plotter, scene: Scene) -> None:
    LineActor(plotter, lines.grid(scene.radius_km), "Grid").use(lines.GRID_PEN, LIGHT)
    for pen, paths in lines.paths_by_pen(scene).items():
        name = "Orbits" if pen == lines.ORBIT_PEN else ", ".join(path.name for path in paths)
        # No trail stands out here, so nothing needs to be faint.
        drawn = pen._replace(weight="hairline") if pen.weight == "faint" else pen
        LineActor(plotter, lines.whole_paths(paths), name).use(drawn, LIGHT)
    for each in scene.triangles:
        sides = np.stack([each.corners_km, np.roll(each.corners_km, 1, axis=1)], axis=2)
        pen = lines.Pen(each.ink, "hairline")
        LineActor(plotter, sides.reshape(-1, 2, 3), each.name).use(pen, LIGHT)


def _add_bodies(plotter: pv.Plotter, scene: Scene, km_per_px: float) -> None:
    for body in scene.bodies:
        position_km = body.motion.at(scene.end_mjd)
        radius_km = max(body.radius_km, body.least_px * km_per_px)
        BodyActor(plotter, body, body.name).show(body, LIGHT, scene.end_mjd, position_km, radius_km)
        if body.surface and body.surface.colouring:
            _add_legend(plotter, body.surface.colouring)
    labels = [(each.name, each.motion.at(scene.end_mjd)) for each in scene.bodies if each.labelled]
    labels += [(each.name, each.position_km) for each in scene.markers if each.labelled]
    for name, position_km in labels:
        label = pv.Label(f"  {name}", position_km, size=_FONT_PX)
        label.prop.color = LIGHT.text
        plotter.renderer.add_actor(label, name=f"Label of {name}", remove_existing_actor=False)


def _add_legend(plotter: pv.Plotter, colouring: FaceValues) -> None:
    if colouring.categories:
        entries = [(name, LIGHT.colour(ink)) for name, ink in colouring.categories]
        plotter.renderer.add_legend(entries, size=(0.2, 0.04 * len(entries)), face="rectangle")
    else:
        mapper = pv.DataSetMapper()
        mapper.lookup_table = pv.LookupTable(colouring.colour_map, scalar_range=colouring.ends)
        plotter.scalar_bars.add_scalar_bar(
            colouring.title, mapper=mapper, n_labels=2, color=LIGHT.text
        )


def _add_points(plotter: pv.Plotter, scene: Scene) -> None:
    groups = [(each.name, each.at(scene.end_mjd), each.ink, _CLOUD_PX) for each in scene.clouds]
    for ink in dict.fromkeys(marker.ink for marker in scene.markers):
        points_km = np.array([marker.position_km for marker in scene.markers if marker.ink == ink])
        groups.append((f"Markers {ink}", points_km, ink, _MARKER_PX))
    for path in scene.paths:
        if path.craft is not None:
            groups.append(
                (f"End of {path.name}", path.motion.position_km[-1:], path.ink, _CRAFT_PX)
            )
    for name, points_km, ink, size_px in groups:
        if len(points_km):
            plotter.add_mesh(
                pv.PolyData(np.array(points_km)),
                name=name,
                color=LIGHT.colour(ink),
                point_size=size_px,
                lighting=False,
                point_shape="circle",
            )
