"""Random edits of missions: how long they take, and how near their forecasts come.

    python tests/benchmarks/edits.py [--edits N] [--seed N] [--out DIR] MISSION...

Times are CPU seconds in one warm process; window.py has those that the user waits. With --out,
every edited mission is saved there, for another judge.
"""

import argparse
import time
from collections import defaultdict
from pathlib import Path

import numpy as np

from gtoc8gui import api
from gtoc8gui.studies.telescope.search.editing import forecasting
from gtoc8gui.studies.telescope.search.editing.attempts import attempts_at
from gtoc8gui.studies.telescope.search.editing.reach import survey
from gtoc8gui.studies.telescope.search.editing.reflying import fly_request
from gtoc8gui.studies.telescope.search.editing.rescheduling import request_of

EDITS_OF_AN_OBSERVATION = 4
samples = defaultdict(list)


def random_edits(mission, index, random):
    """Moves of up to 4 days, and swaps to one of the 8 nearest sources."""
    item, catalogue = mission.scored[index], mission.catalogue
    nearest = catalogue.ids[np.argsort(-np.abs(catalogue.directions @ item.direction))[1:9]]
    for _ in range(EDITS_OF_AN_OBSERVATION // 2):
        yield api.MoveObservation(index, item.mjd + random.uniform(-4, 4))
        yield api.SwapSource(index, int(random.choice(nearest)))


def record_errors(name, forecast, request, edited):
    item = edited.scored[request.place]
    gain_km = edited.score_km - request.mission.score_km
    error_km = abs(forecast.gain_km - gain_km)
    margin = forecasting.thrust_margin(edited, item.mjd)
    samples[f"{name}: error in J, million km"].append(error_km / 1e6)
    samples[f"{name}: J within 20% or 0.2 million km"].append(error_km < max(abs(gain_km) / 5, 2e5))
    samples[f"{name}: error in h, %"].append(100 * abs(forecast.height_km / item.height_km - 1))
    samples[f"{name}: P right"].append(forecast.factor == item.factor)
    samples[f"{name}: error in thrust margin, points"].append(
        100 * abs(forecast.thrust_margin - margin)
    )


def fly(mission, edit):
    """The forecasts are the flight's own first steps, so one pass gives both."""
    started_s, told = time.process_time(), {}

    def watched(request):
        for attempt in attempts_at(request):
            if not attempt.strained and "First step" not in told:
                told["First step"] = forecasting.forecast_of(attempt)
                samples["First step: s"].append(time.process_time() - started_s)
            if attempt.promising and "Last forecast" not in told:
                told["Last forecast"] = forecasting.forecast_of(attempt)
                samples["Last forecast: s"].append(time.process_time() - started_s)
            yield attempt

    try:
        request = request_of(mission, edit)
        told["First look"] = forecasting.first_look(request)
        samples["First look: s"].append(time.process_time() - started_s)
        edited = fly_request(request, watched(request))[0]
    except api.InfeasibleError as error:
        edited, outcome = None, str(error)
    else:
        outcome = f"{edited.score_km - mission.score_km:+,.0f} km"
    seconds = time.process_time() - started_s
    print(f"  {edit}: {seconds:.2f} s, {outcome}", flush=True)
    samples["Flown: s" if edited else "Refused: s"].append(seconds)
    if "Last forecast" in told:
        samples["Last forecast: then flown"].append(edited is not None)
    for name, forecast in told.items() if edited else ():
        record_errors(name, forecast, request, edited)
    return edited


def try_mission(mission, count, random):
    """Yields the edited missions."""
    forecasting.rehearse(mission)
    api.verify(mission)
    for index in random.choice(len(mission.scored), count // EDITS_OF_AN_OBSERVATION).tolist():
        started_s = time.process_time()
        *_, reach = survey(mission, index)
        samples["Survey of the reach: s"].append(time.process_time() - started_s)
        for edit in random_edits(mission, index, random):
            if isinstance(edit, api.MoveObservation):
                shaded = reach.earliest_mjd <= edit.mjd <= reach.latest_mjd
            else:
                shaded = edit.source_id in reach.source_ids
            edited = fly(mission, edit)
            samples[f"{'Shaded' if shaded else 'Not shaded'}: flown"].append(edited is not None)
            yield edited
    started_s = time.process_time()
    suggestions = api.suggest(mission)
    samples["Suggestions: s"].append(time.process_time() - started_s)
    for each in suggestions:
        edited = api.edit(mission, each.edit)
        print(f"  Suggested: {each.edit}, {each.gain_km:+,.0f} km", flush=True)
        error_km = abs(edited.score_km - mission.score_km - each.gain_km)
        samples["Suggestions: error in J, km"].append(error_km)
        yield edited


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("missions", nargs="+", type=Path)
    parser.add_argument("--edits", type=int, default=12, help="of each mission")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", type=Path)
    options = parser.parse_args()
    random = np.random.default_rng(options.seed)
    for path in options.missions:
        print(path.name, flush=True)
        tried = try_mission(api.load_mission(path), options.edits, random)
        for number, edited in enumerate(tried):
            if edited and options.out:
                options.out.mkdir(parents=True, exist_ok=True)
                api.save_mission(edited, options.out / f"{path.stem}-{number}.gtoc8")
    for name, values in sorted(samples.items()):
        if isinstance(values[0], bool | np.bool_):
            print(f"{name:<50}{sum(values)} of {len(values)}")
        else:
            middle, high, most = np.percentile(values, [50, 90, 100])
            print(
                f"{name:<50}median {middle:.3f}, 90% {high:.3f}, most {most:.3f} of {len(values)}"
            )


if __name__ == "__main__":
    main()
