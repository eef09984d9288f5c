"""Campaigns of transfers, with the real search, on this machine and on a real scheduler."""

import csv
import json
from datetime import date

import pytest

from gtoc8gui import api
from gtoc8gui.core.pareto import pareto_front
from gtoc8gui.studies.transfer.jobs.campaign import campaign_of
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from tests.cli.commands import gtoc8

SCENARIO = """study = "transfer"
launch.dates = [2020-03-01, {last}]
target = {{ body = "mars", max_flybys = 1, via = "venus" }}
search = {{ effort = "quick" }}
"""


def campaign(folder, last, *options):
    (folder / "mars.toml").write_text(SCENARIO.format(last=last))
    return gtoc8("campaign", folder / "mars.toml", "--out", folder / "out", *options)


def ranking(folder):
    with (folder / "out" / "ranking.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_local_runs_are_resumed_on_a_cluster_ranked_and_merged(cluster, tmp_path):
    assert campaign(tmp_path, "2021-01-01", "--workers", 2).exit_code == 0
    saved = {path: path.stat().st_mtime_ns for path in (tmp_path / "out" / "runs").iterdir()}
    address = cluster.start_scheduler()
    cluster.start_worker()
    result = campaign(tmp_path, "2021-12-31", "--scheduler", address)
    assert result.exit_code == 0 and "VALID" in result.stdout
    assert len(saved) == 2 and all(path.stat().st_mtime_ns == ns for path, ns in saved.items())
    rows = ranking(tmp_path)
    assert len({row["run"] for row in rows}) == 4
    runs = [api.load_mission(tmp_path / "out" / row["file"]) for row in rows if row["file"]]
    costs = [run.cost_km_s for run in runs]
    assert costs == sorted(costs) and len({run.itinerary.bodies for run in runs}) == 2
    merged = api.load_mission(tmp_path / "out")
    assert merged.itinerary == runs[0].itinerary and merged.scenario.launch.dates[1].year == 2021
    assert merged.cost_km_s <= api.design(merged.scenario).cost_km_s + 0.01
    points = [(x.duration_days, x.cost_km_s) for run in runs for x in run.front]
    written = json.loads((tmp_path / "out" / "result.json").read_text())["front"]
    assert list(map(tuple, written)) == pareto_front(points, tuple)
    assert {x.bodies for x in merged.shortlist} == {run.itinerary.bodies for run in runs}


def test_the_years_leave_no_launch_date_out():
    dates = date(2020, 6, 1), date(2022, 3, 1)
    runs = campaign_of(TransferScenario(launch={"dates": dates}), 2).runs.values()
    years = (dates[0], date(2021, 1, 1)), (date(2021, 1, 1), date(2022, 1, 1))
    assert [(run.inputs[0].launch.dates, run.inputs[0].search.seed) for run in runs] == [
        (window, seed) for window in (*years, (date(2022, 1, 1), dates[1])) for seed in (0, 1)
    ]


@pytest.mark.parametrize(
    ("keys", "options", "cause"),
    [
        ("", (), "needs launch.dates"),
        ("launch.dates = [2020-01-01, 2040-01-01]", ("--seeds", 1000), "at most 10,000 runs"),
        ("", ("--patch", "1,2"), "--patch is for the telescope"),
    ],
)
def test_what_cannot_be_planned_is_refused_before_any_work(tmp_path, keys, options, cause):
    (tmp_path / "s.toml").write_text(f'study = "transfer"\n{keys}')
    result = gtoc8("campaign", tmp_path / "s.toml", "--out", tmp_path / "out", *options)
    assert result.exit_code == 2 and cause in result.stderr and not (tmp_path / "out").exists()
