"""The mapping's searches: each is a `gtoc8 design` of its own, timed from start to exit.

python -m tests.benchmarks.mapping PHOBOS.obj [efforts] [genetic] [large]

`large` also leaves large/mission.gtoc8 in the present folder, for `mapping_window`.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

LARGE_FACETS, TOO_MANY_FACETS = 800_000, 2_000_020


def design(name, shape, out, *search):
    scenario = out.with_suffix(".toml")
    lines = ['study = "mapping"', f"target.shape = '{shape}'", *(f"search.{x}" for x in search)]
    scenario.write_text("\n".join(lines))
    command = [sys.executable, "-m", "gtoc8gui", "design", scenario, "--out", out, "--workers", "2"]
    began_s = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    errors = child.stderr.read()
    _, status, used = os.wait4(child.pid, 0)
    cost = f"{time.perf_counter() - began_s:5.1f} s, CPU {used.ru_utime + used.ru_stime:5.1f} s"
    found = errors.strip().rpartition("\n")[2]
    if not status:
        result = json.loads((out / "result.json").read_text())
        front = ", ".join(f"{size}: {percent:.1f}" for size, percent in result["front"])
        found = f"{len(result['passes'])} map {result['coverage_percent']:.2f}%  ({front})"
    print(f"{name:<22}{cost}, {used.ru_maxrss // 1024:5} MB  {found}", flush=True)


def write_large(path):
    import numpy as np

    from gtoc8gui.studies.mapping.model.moons import BUILT_IN
    from gtoc8gui.studies.mapping.model.practice import practice_shape

    shape = practice_shape(BUILT_IN["phobos"], LARGE_FACETS)
    with Path(path).open("w") as stream:
        np.savetxt(stream, shape.vertices_km, "v %.6f %.6f %.6f")
        np.savetxt(stream, shape.faces + 1, "f %d %d %d")


def main(folder, phobos, *parts):
    parts, phobos = parts or ("efforts", "genetic", "large"), Path(phobos).absolute()
    if "efforts" in parts:
        for effort in ("quick", "standard", "thorough"):
            design(f"Set cover, {effort}", phobos, folder / effort, f'effort = "{effort}"')
    if "genetic" in parts:
        for seed in range(3):
            search = 'strategy = "genetic"', f"seed = {seed}"
            design(f"Genetic, seed {seed}", phobos, folder / f"genetic{seed}", *search)
    if "large" in parts:
        # In a process of its own, or its memory would count as the design's.
        code = f"from tests.benchmarks.mapping import *; write_large({str(folder / 'large.obj')!r})"
        subprocess.run([sys.executable, "-c", code], check=True)
        design("800,000 facets", folder / "large.obj", Path("large").absolute())
        (folder / "huge.obj").write_bytes(
            b"v 1 2 3\n" + b"f 100001 100002 100003\n" * TOO_MANY_FACETS
        )
        design("Past the limit", folder / "huge.obj", folder / "huge")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), *sys.argv[1:])
