"""Campaigns on a real scheduler, with the real search."""

import shutil
import subprocess

import pytest
from distributed import Client

from gtoc8gui import api
from gtoc8gui.core.errors import InputError
from gtoc8gui.jobs.campaign import run_campaign
from gtoc8gui.jobs.pools import on_cluster
from gtoc8gui.studies.telescope.jobs.campaign import campaign_of, plan_runs
from gtoc8gui.studies.telescope.model.catalogue import practice_sky
from gtoc8gui.studies.telescope.model.scenario import Scenario
from tests.cli.commands import gtoc8
from tests.clusters import ROOT, wait_for

SHORT = ROOT / "tests" / "data" / "quick" / "telescope.toml"


def campaign(address, folder):
    return gtoc8("campaign", SHORT, "--seeds", 1, "--scheduler", address, "--out", folder)


def test_it_says_that_it_waits_stops_a_cancelled_run_and_then_does_a_real_one(cluster, tmp_path):
    address, heard, workers = cluster.start_scheduler(), [], []
    with Client(address, set_as_default=False) as client:

        def busy():
            return any(client.run(lambda dask_worker: len(dask_worker.active_keys)).values())

        def cancel_once_busy(standings):
            heard.append(standings.progress.stage)
            if "no workers" in heard[-1]:
                workers.append(cluster.start_worker())
            elif workers:
                wait_for(busy)
                raise KeyboardInterrupt

        # Minutes of work on the only thread, were it not stopped.
        plan = campaign_of(plan_runs(Scenario(search={"effort": "thorough"})), practice_sky())
        assert not run_campaign(plan, tmp_path / "long", None, address, cancel_once_busy).complete
        assert heard[-1] == "0 of 1 runs done"
        wait_for(lambda: not busy())
    result = campaign(address, tmp_path / "short")
    assert result.exit_code == 0 and workers[0].poll() is None
    assert api.verify(tmp_path / "short").headline == "VALID"


def test_a_worker_of_another_version_is_named(cluster, tmp_path):
    other = tmp_path / "other" / "gtoc8gui"
    shutil.copytree(ROOT / "gtoc8gui", other, ignore=shutil.ignore_patterns("__pycache__"))
    (other / "__init__.py").write_text('__version__ = "0.9.0"')
    cluster.start_scheduler()
    cluster.start_worker(other.parent)
    result = campaign(cluster.address, tmp_path / "out")
    assert result.exit_code == 2 and not (tmp_path / "out").exists()
    assert "the worker tcp://127.0.0.1" in result.stderr and "has gtoc8 0.9.0+" in result.stderr


def test_a_scheduler_without_this_code_is_named(cluster, tmp_path):
    (tmp_path / "old" / "gtoc8gui").mkdir(parents=True)
    (tmp_path / "old" / "gtoc8gui" / "__init__.py").touch()
    result = campaign(cluster.start_scheduler(code=tmp_path / "old"), tmp_path / "out")
    assert result.exit_code == 2 and "the scheduler has an older gtoc8 or none" in result.stderr


@pytest.mark.skipif(not shutil.which("openssl"), reason="it makes the certificate")
def test_tls_asks_for_certificates_and_connects_with_them(cluster, tmp_path):
    import dask

    key, cert = str(tmp_path / "key.pem"), str(tmp_path / "cert.pem")
    request = "openssl req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=localhost"
    subprocess.run([*request.split(), "-keyout", key, "-out", cert], check=True)
    address = cluster.start_scheduler("--tls-ca-file", cert, "--tls-cert", cert, "--tls-key", key)
    assert address.startswith("tls://127.0.0.1:")
    result = campaign(address, tmp_path / "out")
    assert result.exit_code == 2 and "needs certificates" in result.stderr

    names = {"ca-file": cert, "client.cert": cert, "client.key": key}
    settings = {f"distributed.comm.tls.{name}": path for name, path in names.items()}
    # Once it is connected and has found no workers, the scheduler dies.
    outcomes = on_cluster(
        abs,
        {"a": (1,)},
        address,
        lambda text: "no workers" in text and cluster.scheduler.kill(),
    )
    with dask.config.set(settings), pytest.raises(InputError, match="went away"):
        list(outcomes)
    cluster.scheduler.wait()
