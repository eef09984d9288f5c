"""Best verified J against time for each effort: python efforts.py CATALOGUE OUT_FOLDER.

Writes each effort's solution files, and efforts.png, to the folder.
"""

import resource
import sys
import time
from pathlib import Path

from matplotlib.figure import Figure

from gtoc8gui import api
from gtoc8gui.core.result import BestSoFar
from gtoc8gui.studies.telescope.model.scoring import PUBLISHED_SCORES_KM
from gtoc8gui.studies.telescope.search.design import design_mission


def measure(effort, catalogue, folder):
    """Seconds and J, in millions of km, at each improvement and at the end."""
    points, start = [], time.perf_counter()

    def listen(event):
        if isinstance(event, BestSoFar):
            points.append((time.perf_counter() - start, event.mission.score_km / 1e6))

    mission = design_mission(
        api.Scenario(search={"effort": effort}), catalogue, None, listen
    ).mission
    listen(BestSoFar(mission))
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        f"{effort}: {points[-1][0]:.1f} s, {peak_mb:.0f} MB, J {mission.score_km:,.0f} km, "
        f"{mission.source_count} sources",
        flush=True,
    )
    api.export(mission, folder / effort)
    return points


def main(catalogue_path, folder):
    catalogue = api.load_catalogue(catalogue_path)
    figure = Figure(figsize=(7, 3.6), dpi=110, layout="constrained")
    axes = figure.subplots()
    for effort, colour in (("quick", "#E69F00"), ("standard", "#009E73"), ("thorough", "#0072B2")):
        seconds, scores = zip(*measure(effort, catalogue, folder), strict=True)
        axes.step(seconds, scores, "o-", where="post", color=colour, label=effort, markersize=4)
    axes.axhline(
        PUBLISHED_SCORES_KM["Best in print"] / 1e6, color="grey", ls="--", label="best in print"
    )
    axes.set(
        xscale="log",
        xlabel="Time (s)",
        ylabel="Best verified J (million km)",
        ylim=(140, 313),
        xlim=(2, 500),
    )
    axes.set_xticks([2, 5, 10, 20, 50, 100, 200, 500], labels=[2, 5, 10, 20, 50, 100, 200, 500])
    axes.minorticks_off()
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 0.12))
    figure.savefig(folder / "efforts.png")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
