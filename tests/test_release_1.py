"""What the first release stored still opens. tests/data/release_1 was written by its commands."""

import shutil
from pathlib import Path

import pytest

from gtoc8gui import api
from tests.cli.commands import gtoc8

SCORE_KM = 50_036_239


@pytest.fixture(autouse=True)
def stored(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).parent / "data" / "release_1", tmp_path, dirs_exist_ok=True)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    monkeypatch.chdir(tmp_path)


def test_its_imported_catalogue_is_still_the_usual_one():
    listing = gtoc8("catalogue", "show", "--sources").stdout
    assert "60 sources" in listing and "Q59 é" in listing
    assert "236db3884bd4189ab7a50b5f68133bc62a917a29c64a0a28fce3008e5ce9d3d6" in listing


def test_its_campaign_resumes_with_nothing_left_to_run(monkeypatch):
    def pool(function, tasks, workers):
        assert not tasks
        yield from ()

    monkeypatch.setattr("gtoc8gui.jobs.campaign.on_this_machine", pool)
    command = "campaign scenario.toml --seeds 1 --patch 190,0,60 --patch 0,89,1 --out campaign"
    result = gtoc8(*command.split())
    assert result.exit_code == 0
    assert f"J = {SCORE_KM:,} km" in result.stdout and "leave no source" in result.stdout
    assert result.stderr.count("2 from an earlier version") == 1


def test_its_mission_opens_whole():
    (path,) = Path("campaign/runs").glob("*.gtoc8")
    mission = api.load_mission(path)
    assert api.verify(mission).headline == "VALID"
    assert mission.score_km == pytest.approx(SCORE_KM, abs=1)
    assert mission.rules == api.load_scenario("scenario.toml").rules
    assert (mission.scenario.name, len(mission.catalogue)) == ("Stored by release 1", 60)
    assert mission.phases and mission.method
