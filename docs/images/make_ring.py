"""Draws ring.png, on how the polar ring works, from the bundled mission on the practice sky.

python docs/images/make_ring.py
"""

from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from gtoc8gui import api
from gtoc8gui.astro import triangle
from gtoc8gui.core.bundled import resource_path
from gtoc8gui.core.palette import LIGHT
from gtoc8gui.studies.telescope.model.mission import corners_km

UP = np.array([0.0, 0.0, 1.0])
ASIDE_RAD, ABOVE_RAD = np.radians([32, 16])
"""Of the viewer from the ring's normal, so that both the triangle's face and its normal show."""
TRAIL_DAYS = 45
CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 181))
STEPS = (
    (
        "1. Small triangles first",
        "After the Moon the three fly close\ntogether, and face each source.",
    ),
    ("2. The spread", "They drift apart, and face each again\nwith three times the h or more."),
    ("3. The ring", "120° apart at the range limit, they\nface each a third time."),
)


def unit(vector):
    return vector / np.linalg.norm(vector)


def axes_facing(direction):
    """Rows: to the right, upwards, and to the viewer."""
    right = unit(np.cross(UP, direction))
    return np.array([right, np.cross(direction, right), direction])


def on_side_of(pole, directions):
    """A triangle faces both ways."""
    return directions * np.sign(directions @ pole)[..., None]


def typical_visits(mission):
    """The three to one source: that whose first triangle after the flyby is the largest."""
    visits = {}
    for item in mission.scored:
        visits.setdefault(item.source_id, []).append(item)
    flyby_mjd = max(max(each.jump_epochs_mjd("flyby")) for each in mission.trajectories)
    whole = [x for x in visits.values() if [item.factor for item in x] == [1, 3, 6]]
    return max((x for x in whole if x[0].mjd > flyby_mjd), key=lambda x: x[0].height_km)


def entitle(plot, title, words):
    plot.set_title(title, loc="left", weight="bold", pad=36)
    plot.text(0, 1.02, words, transform=plot.transAxes, va="bottom")


def draw_visit(plot, mission, item, pole):
    limit_km, moon_km = mission.rules.max_range_km, mission.rules.moon_axis_km
    sideways = np.cos(ASIDE_RAD) * pole + np.sin(ASIDE_RAD) * unit(np.cross(UP, pole))
    flat = axes_facing(unit(sideways + np.tan(ABOVE_RAD) * UP))[:2].T / limit_km
    plot.plot(CIRCLE.real, CIRCLE.imag, "--", color=LIGHT.muted, lw=0.8)
    plot.text(0.62, 0.86, "range limit", color=LIGHT.muted, size=9)
    orbit_km = moon_km * np.column_stack([CIRCLE.real, CIRCLE.imag, 0 * CIRCLE.real])
    plot.plot(*(orbit_km @ flat).T, color=LIGHT.line, lw=1)
    plot.plot(0, 0, "o", color=LIGHT.accent, ms=5)
    plot.text(0.04, 0.04, "Earth", color=LIGHT.muted, size=9)
    corners = item.corners_km @ flat
    colour = LIGHT.factor(item.factor)
    plot.fill(*corners.T, fc=f"{colour}38", ec=colour, lw=1.5, zorder=3)
    dates = item.mjd - np.linspace(0, TRAIL_DAYS, 200)
    for trajectory, corner, ink in zip(
        mission.trajectories, corners, LIGHT.spacecraft, strict=True
    ):
        plot.plot(*(trajectory.states_at(dates)[:, :3] @ flat).T, color=ink, lw=1.1, alpha=0.7)
        plot.plot(*corner, "o", color=ink, ms=6, zorder=4)
    centre = corners.mean(axis=0)
    tip = centre + 0.95 * limit_km * on_side_of(pole, item.direction) @ flat
    plot.annotate("", tip, centre, arrowprops={"arrowstyle": "-|>", "color": LIGHT.text})
    figures = f"h = {round(item.height_km, -3):,.0f} km, P = {item.factor}"
    plot.text(0, -1.13, figures, ha="center", va="center", weight="bold")
    plot.set(xlim=(-1.03, 1.15), ylim=(-1.2, 1.08), aspect="equal", anchor="NW")
    plot.set_axis_off()


def draw_walk(plot, mission, ring, pole, chosen):
    def degrees(directions):
        x, y, z = (on_side_of(pole, directions) @ axes_facing(pole).T).T
        return np.degrees(np.arctan2(x, z)), np.degrees(np.arcsin(y))

    dates = np.linspace(ring[0].mjd, ring[-1].mjd, 3000)
    normals = triangle.normals(corners_km(mission.trajectories, dates))
    stops = np.array(degrees(np.array([item.direction for item in ring])))
    plot.plot(*degrees(mission.catalogue.directions), ".", color=LIGHT.factor(1), ms=5)
    plot.plot(*degrees(normals), color=LIGHT.accent, lw=1.1)
    for number, (item, stop) in enumerate(zip(ring, stops.T, strict=True), 1):
        edge = LIGHT.spacecraft[1] if item is chosen else "white"
        plot.plot(*stop, "o", color=LIGHT.factor(6), ms=13, mec=edge, mew=1.5)
        plot.text(*stop, number, color="white", size=7, ha="center", va="center_baseline")
    reach = np.abs(stops).max() + 3
    plot.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal", anchor="N")
    plot.set(xlabel="Along the ecliptic, deg", ylabel="Across it, deg")


def draw_schedule(plot, mission, visits):
    dates = np.linspace(mission.start_mjd, mission.end_mjd, 3000)
    heights_km = triangle.heights_km(corners_km(mission.trajectories, dates))
    plot.plot(dates - mission.start_mjd, heights_km / 1e6, color=LIGHT.accent, lw=0.8)
    width_days = 0.8 * mission.rules.min_spacing_days
    for factor, name in ((1, "First"), (3, "Second"), (6, "Third")):
        items = [item for item in mission.scored if item.factor == factor]
        days, heights = np.array([(x.mjd - mission.start_mjd, x.height_km / 1e6) for x in items]).T
        share = sum(item.score_km for item in items) / mission.score_km
        words = f"{name} visits, P = {factor}: {share:.1%} of J"
        plot.bar(days, heights, width_days, color=LIGHT.factor(factor), label=words)
    for number, item in enumerate(visits, 1):
        place = item.mjd - mission.start_mjd, item.height_km / 1e6
        arrow = {"arrowstyle": "-", "color": LIGHT.spacecraft[1], "lw": 1.5}
        style = {"textcoords": "offset points", "ha": "center", "weight": "bold"}
        plot.annotate(str(number), place, (0, 16), arrowprops=arrow, **style)
    plot.set(xlabel="Days from launch", ylabel="h, million km", ylim=(0, 1.3 * heights.max()))
    plot.margins(x=0.01)
    plot.legend(loc="upper left", frameon=False)
    plot.spines[["top", "right"]].set_visible(False)


def main():
    mission = api.load_mission(resource_path("examples", "telescope", "practice-ring.gtoc8"))
    assert mission.catalogue.kind == "practice"
    ring, visits = [item for item in mission.scored if item.visit == 3], typical_visits(mission)
    pole = unit(on_side_of(ring[0].direction, np.array([x.direction for x in ring])).mean(axis=0))
    matplotlib.rcParams.update({"font.size": 10.5, "text.color": LIGHT.text})
    figure = Figure((11, 9), dpi=100)
    top, bottom = figure.subfigures(2, height_ratios=(1.1, 1))
    top.subplots_adjust(0.065, 0.1, 0.99, 0.85, wspace=0.06)
    bottom.subplots_adjust(0.065, 0.12, 0.985, 0.8, wspace=0.16)
    for plot, item, words in zip(top.subplots(1, 3), visits, STEPS, strict=True):
        draw_visit(plot, mission, item, pole)
        entitle(plot, *words)
    caption = (
        f"The three visits to source {visits[0].source_id}, at one scale. The dots are the "
        f"spacecraft, with their last {TRAIL_DAYS} days.\nThe arrow is the triangle's normal, "
        "which points at the source. The grey ellipse is the Moon's orbit."
    )
    top.text(0.065, 0.01, caption, color=LIGHT.muted)
    sky, schedule = bottom.subplots(1, 2, width_ratios=(1, 2.15))
    draw_walk(sky, mission, ring, pole, visits[-1])
    entitle(sky, "4. The walk", "Thrust across the ring walks its\nnormal over one patch of sky.")
    draw_schedule(schedule, mission, visits)
    words = "A bar for each observation, which scores P h times its source's weight.\n"
    entitle(schedule, "The whole mission", words + "The three visits above are marked.")
    figure.savefig(Path(__file__).with_name("ring.png"))


if __name__ == "__main__":
    main()
