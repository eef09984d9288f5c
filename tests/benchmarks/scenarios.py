"""The telescope's strategies at quick effort, on scenarios that vary every rule and the sky.

    python -m tests.benchmarks.scenarios RESULTS.jsonl [--only NAME ...] [--strategies NAME ...]

Each result is added to the file, and what is there already is not run again unless `--again` says
so. The table and the misses cover the whole file, and the exit status is 1 if there is a miss.
"""

import argparse
import json
import sys
import time
from dataclasses import dataclass, field
from itertools import permutations
from pathlib import Path

import numpy as np

from gtoc8gui.astro.sky import angles_from_directions
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model.catalogue import Catalogue, practice_sky
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.search.design import design_mission
from gtoc8gui.studies.telescope.search.registry import STRATEGIES
from gtoc8gui.studies.telescope.verify.judge import verify_mission

DEFAULT = Scenario().search.strategy
MOST_LOSS, MOST_BEHIND = 0.03, 0.10
BASE_DAYS, OFFICIAL_DAYS = 600, Rules().duration_days

LOOSER_IF_MORE = {"thrust_isp_s", "duration_days", "launch_window_days", "pointing_tolerance_deg"}
LOOSER_IF_MORE |= {key for key in Rules.model_fields if key.startswith("max_")}
LOOSER_IF_LESS = {"repeat_ratio", *(key for key in Rules.model_fields if key.startswith("min_"))}


@dataclass(frozen=True)
class Case:
    changes: dict = field(default_factory=dict)
    sources: int = 0
    """Drawn at random; 0 is the practice sky."""
    least_latitude_deg: float = 0.0

    @property
    def rules(self):
        return Rules(**{"duration_days": BASE_DAYS, **self.changes})

    def catalogue(self):
        if not self.sources:
            return practice_sky()
        random = np.random.default_rng(self.sources)
        z = random.uniform(np.sin(np.radians(self.least_latitude_deg)), 1, self.sources)
        z *= random.choice([-1, 1], self.sources)
        flat = np.sqrt(1 - z**2) * np.exp(2j * np.pi * random.random(self.sources))
        angles = angles_from_directions(np.column_stack([flat.real, flat.imag, z]))
        return Catalogue(np.arange(self.sources) + 1, *angles)

    def is_looser_than(self, other):
        """Whether it differs only in limits, and allows more in each."""
        same_sky = (self.sources, self.least_latitude_deg) == (
            other.sources,
            other.least_latitude_deg,
        )
        return same_sky and all(
            key in (LOOSER_IF_MORE if value > old else LOOSER_IF_LESS)
            for key, value in self.rules
            if value != (old := getattr(other.rules, key))
        )


def _varying(name, key, *values):
    return {f"{name}-{value:.10g}": Case({key: value}) for value in values}


CASES = {
    "base": Case(),
    **_varying("spacing", "min_spacing_days", 30, 10, 5),
    **_varying("thrust", "max_thrust_n", 0.07, 0.3, 1),
    **_varying("days", "duration_days", 400, OFFICIAL_DAYS, 1500),
    **_varying("impulse", "max_impulse_km_s", 2.95, 4),
    "impulse-2.5": Case({"max_impulse_km_s": 2.5, "duration_days": OFFICIAL_DAYS}),
    **_varying("mass", "min_mass_kg", 1950, 1500),
    **_varying("isp", "thrust_isp_s", 2500),
    **_varying("range", "max_range_km", 6e5, 1.3e6, 5e6),
    **_varying("height", "min_height_km", 1e5, 100),
    **_varying("ratio", "repeat_ratio", 6, 1.5),
    **_varying("altitude", "min_flyby_altitude_km", 5000),
    **_varying("v-infinity", "min_v_infinity_km_s", 1),
    **_varying("window", "launch_window_days", 2),
    "exact": Case({"pointing_tolerance_deg": 0.001, "min_range_km": 6750}),
    "other-craft": Case(
        {
            "initial_mass_kg": 1500,
            "min_mass_kg": 550,
            "impulse_isp_s": 320,
            "max_thrust_n": 0.05,
            "parking_radius_km": 7200,
        }
    ),
    "other-world": Case(
        {
            "epoch_mjd": 62000,
            "earth_mu_km3_s2": 3.8e5,
            "earth_radius_km": 6000,
            "g0_m_s2": 9.9,
            "moon_mu_km3_s2": 4000,
            "moon_radius_km": 1500,
            "moon_axis_km": 3.5e5,
            "moon_eccentricity": 0.1,
            "moon_inclination_deg": 15,
            "moon_node_deg": 200,
            "moon_perigee_deg": 10,
            "moon_mean_anomaly_deg": 40,
        }
    ),
    **{f"sky-{count}": Case(sources=count) for count in (5, 40, 100_000)},
    "sky-polar": Case(sources=200, least_latitude_deg=60),
}


def measure(case, strategy=DEFAULT):
    """`outcome` is "valid", "invalid" or "refused"."""
    scenario = Scenario(rules=case.rules, search={"strategy": strategy, "effort": "quick"})
    catalogue, start = case.catalogue(), time.process_time()
    try:
        result = design_mission(scenario, catalogue)
    except InfeasibleError as refusal:
        found = {"outcome": "refused", "score_km": 0.0, "note": str(refusal)}
    else:
        verdict = verify_mission(result.mission)
        outcome, note = "valid" if verdict.valid else "invalid", result.alternatives[0].label
        found = {"outcome": outcome, "score_km": verdict.score_km, "note": note}
    return found | {"cpu_s": round(time.process_time() - start, 1)}


def _misses_of(name, results):
    titles = [each.title for each in Rules.model_fields.values()]
    for strategy, result in results.items():
        if result["outcome"] == "invalid" or (strategy, result["outcome"]) == (DEFAULT, "refused"):
            yield f"{name}: {strategy} is {result['outcome']}: {result['note']}"
        elif result["outcome"] == "refused" and not any(t in result["note"] for t in titles):
            yield f"{name}: {strategy} names no limit: {result['note']}"
    best = max(results, key=lambda strategy: results[strategy]["score_km"])
    own_km, best_km = (results.get(each, results[best])["score_km"] for each in (DEFAULT, best))
    if own_km < (1 - MOST_BEHIND) * best_km:
        yield f"{name}: {DEFAULT} is {1 - own_km / best_km:.1%} behind {best}"


def misses(results, cases=CASES):
    """`results[scenario][strategy]` is what `measure` gave."""
    for name, own in results.items():
        yield from _misses_of(name, own)
    for loose, tight in permutations(results, 2):
        if not cases[loose].is_looser_than(cases[tight]):
            continue
        for strategy in sorted(results[loose].keys() & results[tight].keys()):
            after, before = (results[name][strategy]["score_km"] for name in (loose, tight))
            if before and not after:
                yield f"{loose}: {strategy} has no mission, but has one for {tight}"
            elif strategy == DEFAULT and after < (1 - MOST_LOSS) * before:
                yield f"{loose}: {strategy} scores {1 - after / before:.1%} less than for {tight}"


def _cell(result):
    if not result:
        return ""
    score = f"{result['score_km'] / 1e6:.1f}" if result["outcome"] == "valid" else result["outcome"]
    return f"{score} ({result['cpu_s']:.0f})"


def _print_table(results):
    print(f"{'J, million km (CPU s)':22}" + "".join(f"{name:>18}" for name in STRATEGIES))
    for name in (name for name in CASES if name in results):
        cells = [_cell(results[name].get(strategy)) for strategy in STRATEGIES]
        print(f"{name:22}" + "".join(f"{cell:>18}" for cell in cells))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("results", type=Path)
    parser.add_argument("--only", nargs="*", choices=CASES, default=list(CASES), metavar="NAME")
    parser.add_argument("--strategies", nargs="*", choices=STRATEGIES, default=list(STRATEGIES))
    parser.add_argument("--again", action="store_true")
    arguments = parser.parse_args()
    results = {}
    with arguments.results.open("a+", encoding="utf-8") as file:
        file.seek(0)
        for name, strategy, result in map(json.loads, file):
            results.setdefault(name, {})[strategy] = result
        for name in arguments.only:
            for strategy in arguments.strategies:
                if arguments.again or strategy not in results.get(name, {}):
                    result = measure(CASES[name], strategy)
                    results.setdefault(name, {})[strategy] = result
                    print(json.dumps([name, strategy, result]), file=file, flush=True)
    _print_table(results)
    found = list(misses(results))
    print(*found, f"{len(found)} misses", sep="\n")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main())
