"""Campaigns in real processes. The search is replaced by one that takes no time."""

import json
import os
import shutil
import signal
import threading
import time
from dataclasses import replace
from functools import partial

import pytest

from gtoc8gui.core.errors import InfeasibleError, InputError
from gtoc8gui.core.result import DesignResult
from gtoc8gui.jobs.campaign import run_campaign
from gtoc8gui.studies.telescope.files.mission.storing import read_mission
from gtoc8gui.studies.telescope.jobs.campaign import campaign_of, plan_runs
from gtoc8gui.studies.telescope.model.scenario import Patch, Scenario
from tests.clusters import wait_for
from tests.windows import held_open

RANKED_SEEDS = [2, 0, 1]


def search(sample_path, trap, scenario, catalogue, workers, listener):
    """Seed 2 is best and seed 1 finds nothing. While `trap` exists, seed 2 waits to be killed."""
    seed = scenario.search.seed
    if seed == 1:
        raise InfeasibleError("too weak")
    if seed == 2 and trap.exists():
        trap.write_text(str(os.getpid()))
        time.sleep(120)
    sample = read_mission(sample_path)
    return DesignResult(replace(sample, observations=sample.observations[: seed + 1]))


def kill_the_trapped(trap):
    pid = int(wait_for(trap.read_text))
    trap.unlink()
    os.kill(pid, signal.SIGKILL)


def seeds_of(standings):
    return [int(record.label.rpartition(" ")[2]) for record in standings.ranking]


def files_of(folder):
    return {path.name: path.read_bytes() for path in folder.rglob("*.*")}


@pytest.fixture(scope="module")
def trap(tmp_path_factory):
    return tmp_path_factory.mktemp("trap") / "pid"


@pytest.fixture(scope="module")
def campaign(sample, sample_path, trap):
    runs, design = plan_runs(sample.scenario, 3), partial(search, sample_path, trap)
    return partial(run_campaign, campaign_of(runs, sample.catalogue, design))


@pytest.fixture(scope="module")
def local(campaign, trap, tmp_path_factory):
    """The folder and standings of a local campaign in which one worker was killed."""
    folder = tmp_path_factory.mktemp("local")
    trap.touch()
    killer = threading.Thread(target=kill_the_trapped, args=(trap,))
    killer.start()
    standings = campaign(folder, workers=2)
    killer.join()
    assert not trap.exists()
    return folder, standings


def test_a_plan_is_every_combination():
    runs = plan_runs(Scenario(), 2, ["act-isas", "tsinghua"], [Patch(), Patch(ra_deg=9), Patch()])
    assert len({(x.search.seed, x.search.strategy, x.sky.patch) for x in runs}) == len(runs) == 8
    with pytest.raises(InputError, match="at most"):
        plan_runs(Scenario(), 10**12)


def test_a_local_campaign_ranks_verified_results_and_survives_a_kill(local):
    folder, standings = local
    assert standings.complete and seeds_of(standings) == RANKED_SEEDS
    assert standings.ranking[-1].failure == "too weak"
    assert read_mission(standings.best.path).score_km == pytest.approx(standings.best.figures[0])
    assert len((folder / "ranking.csv").read_text("utf-8").splitlines()) == 4


def test_a_cancelled_campaign_resumes_with_only_the_missing_runs(campaign, local, trap, tmp_path):
    def cancel_after_two(standings):
        if len(standings.ranking) == 2:
            raise KeyboardInterrupt

    heard = []
    trap.touch()
    first = campaign(tmp_path, 2, listener=cancel_after_two)
    trap.unlink()
    assert not first.complete and seeds_of(first) == [0, 1]
    assert seeds_of(campaign(tmp_path, 2, listener=heard.append)) == RANKED_SEEDS
    assert [len(standings.ranking) for standings in heard] == [2, 3]
    assert files_of(tmp_path) == files_of(local[0])


def test_a_cluster_that_loses_a_worker_gives_the_local_result(
    campaign, local, cluster, trap, tmp_path
):
    cluster.start_scheduler()
    workers = [cluster.start_worker() for _ in range(2)]
    trap.touch()
    killer = threading.Thread(target=kill_the_trapped, args=(trap,))
    killer.start()
    standings = campaign(tmp_path / "out", scheduler=cluster.address)
    assert sum(worker.poll() is None for worker in workers) == 1
    killer.join()
    assert seeds_of(standings) == RANKED_SEEDS
    assert files_of(tmp_path / "out") == files_of(local[0])


def test_resuming_says_when_runs_come_from_another_version(campaign, local, tmp_path):
    shutil.copytree(local[0], tmp_path, dirs_exist_ok=True)
    assert campaign(tmp_path).notes == ()
    first, second, _ = json.loads((tmp_path / "versions.json").read_text()).items()
    (tmp_path / "versions.json").write_text(json.dumps(dict([first, (second[0], "0.9+abc")])))
    standings = campaign(tmp_path)
    assert seeds_of(standings) == RANKED_SEEDS
    assert "1 from 0.9+abc, 1 from an earlier version" in standings.notes[0]


def test_a_ranking_that_is_held_open_stops_nothing(campaign, local, tmp_path):
    shutil.copytree(local[0], tmp_path, dirs_exist_ok=True)
    next(tmp_path.glob("runs/*.txt")).unlink()
    (tmp_path / "ranking.csv").write_text("as it was")
    with held_open(tmp_path / "ranking.csv"):
        standings = campaign(tmp_path)
    assert standings.complete and "ranking.csv: cannot be written" in standings.notes[0]
    assert campaign(tmp_path).notes == ()
    assert files_of(tmp_path) == files_of(local[0])
