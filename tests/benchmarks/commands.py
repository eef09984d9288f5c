"""Times whole commands, from start to exit, in this checkout and side by side in another.

python -m tests.benchmarks.commands SOLUTION.tar.xz [--against CHECKOUT] [--efforts quick standard]

The checkouts take turns, after one run each that compiles. Set GTOC8_CATALOGUE for the real sky.
"""

import argparse
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).parents[2]


def timed(checkout, arguments, scratch):
    """Seconds, and the score that it printed."""
    shutil.rmtree(scratch / "out", ignore_errors=True)
    command = [sys.executable, "-m", "gtoc8gui", *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    began = time.perf_counter()
    done = subprocess.run(command, cwd=scratch, env=environment, capture_output=True, text=True)
    seconds = time.perf_counter() - began
    if done.returncode:
        sys.exit(f"{checkout}: {done.stdout}{done.stderr}")
    return seconds, re.findall(r"J = (\S+) km", done.stdout)[-1]


def compare(name, arguments, checkouts, rounds, scratch):
    runs = [[timed(each, arguments, scratch) for each in checkouts] for _ in range(rounds + 1)][1:]
    medians, cells = [], []
    for column in zip(*runs, strict=True):
        seconds, scores = zip(*column, strict=True)
        medians.append(statistics.median(seconds))
        cells.append(f"{medians[-1]:.2f} s ({min(seconds):.2f} to {max(seconds):.2f}), {scores[0]}")
    ratio = [f"ratio {medians[0] / other:.2f}" for other in medians[1:]]
    print(" | ".join([name, *cells, *ratio]), flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", type=Path)
    parser.add_argument("--against", type=Path, help="another checkout")
    parser.add_argument("--efforts", nargs="*", default=[], help="time `design` too")
    parser.add_argument("--rounds", type=int, default=5)
    given = parser.parse_args()
    checkouts = [HERE, *([given.against.resolve()] if given.against else [])]
    print("command | " + " | ".join(f"{each}: median (range), J" for each in checkouts))
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        shutil.unpack_archive(given.archive, scratch / "unpacked")
        commands = {
            "verify an archive": ["verify", given.archive.resolve()],
            "verify a folder": ["verify", "unpacked"],
        }
        for effort in given.efforts:
            commands[f"design, {effort}"] = ["design", "--effort", effort, "--out", "out"]
        for title, arguments in commands.items():
            compare(title, arguments, checkouts, given.rounds, scratch)


if __name__ == "__main__":
    main()
