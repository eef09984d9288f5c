"""The search on a catalogue and on rotated copies of it, which nothing was tuned on.

    python -m tests.benchmarks.skies CATALOGUE FOLDER [EFFORT ...]

Each rotated catalogue and its solution files are written to the folder, for any judge.
"""

import sys
from pathlib import Path

from scipy.spatial.transform import Rotation

from gtoc8gui import api
from gtoc8gui.astro.sky import angles_from_directions

ROTATIONS = {"as it is": Rotation.identity()}
ROTATIONS |= {f"{deg} deg": Rotation.from_euler("z", deg, degrees=True) for deg in (37, 101, 143)}
ROTATIONS |= {f"at random, {seed}": Rotation.random(rng=seed) for seed in range(1, 9)}


def main(catalogue_path, folder, efforts):
    catalogue, unrotated_km = api.load_catalogue(catalogue_path), {}
    folder.mkdir(parents=True, exist_ok=True)
    for place, (name, rotation) in enumerate(ROTATIONS.items()):
        angles = angles_from_directions(rotation.apply(catalogue.directions))
        lines = (
            f"{i} {ra:.9f} {dec:.9f}\n" for i, ra, dec in zip(catalogue.ids, *angles, strict=True)
        )
        (path := folder / f"sky_{place}.txt").write_text("".join(lines), encoding="utf-8")
        cells = []
        for effort in efforts:
            mission = api.design({"search": {"effort": effort}}, path)
            api.export(mission, folder / f"{effort}_{place}")
            change = mission.score_km / unrotated_km.setdefault(effort, mission.score_km) - 1
            cells.append(f"{effort} {mission.score_km / 1e6:.1f} ({change:+.1%})")
        print(f"{name:14}", *cells, sep="  ", flush=True)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), sys.argv[3:] or ["quick", "standard"])
