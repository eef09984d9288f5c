"""Exports into a folder that is in use lose nothing and leave no mixture."""

import shutil
from dataclasses import replace

import pytest

from gtoc8gui import api
from gtoc8gui.core.result import DesignResult
from gtoc8gui.studies.registry import STUDIES
from tests.cli.commands import gtoc8
from tests.windows import held_open


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.fixture(scope="module")
def other(sample):
    first, second, third = sample.trajectories
    return replace(sample, trajectories=(second, third, first))


@pytest.fixture(scope="module")
def first_export(sample, tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    for name in ("gtoc8", "oem", "csv"):
        api.export(sample, folder, name)
    return folder


@pytest.fixture
def folder(first_export, tmp_path):
    return shutil.copytree(first_export, tmp_path / "out")


@pytest.fixture
def design_other(other, folder, monkeypatch):
    search = "gtoc8gui.studies.telescope.search.design.design_mission"
    monkeypatch.setattr(search, lambda *arguments: DesignResult(other))
    return lambda: gtoc8("design", "--out", folder)


def test_a_design_keeps_the_earlier_mission_with_its_exports(folder, design_other, tmp_path):
    before = files_in(folder)
    (folder / "notes.txt").write_text("mine")
    result = design_other()
    assert result.exit_code == 0 and "held a different mission" in result.stderr
    assert files_in(folder / "earlier" / "1") == before
    assert set(before) - set(files_in(folder)) == {
        *("observations.csv", "states.csv"),
        *(f"spacecraft_{number}.oem" for number in (1, 2, 3)),
    }
    assert (folder / "notes.txt").read_text() == "mine"
    for path in (folder, shutil.make_archive(tmp_path / "all", "zip", folder)):
        assert gtoc8("verify", path).exit_code == 0


def test_the_same_mission_again_changes_nothing(sample, folder, caplog):
    names = set(files_in(folder))
    stamped = (folder / "spacecraft_1.oem").read_text().replace("DATE = 2", "DATE = 1")
    (folder / "spacecraft_1.oem").write_text(stamped)
    for name in ("oem", "gtoc8"):
        api.export(sample, folder, name)
    assert {path.name for path in folder.iterdir()} == names and not caplog.text


def test_formats_may_come_in_any_order(other, folder, caplog):
    before = files_in(folder)
    ephemerides = api.export(other, folder, "oem")
    assert "mission.gtoc8 is a different mission" in caplog.text
    api.export(other, folder)
    assert all(path.exists() for path in ephemerides) and not (folder / "states.csv").exists()
    assert files_in(folder / "earlier" / "1") | files_in(folder / "earlier" / "2") == before


def test_another_studys_files_are_known_too(folder):
    before = files_in(folder)
    written = api.export(api.load_mission(STUDIES["transfer"].example_paths()[0]), folder)
    assert set(files_in(folder)) == {path.name for path in written}
    assert files_in(folder / "earlier" / "1") == before


@pytest.mark.parametrize("name", ["report.pdf", "spacecraft_2.oem"])
def test_a_file_in_use_leaves_the_folder_as_it_was_and_the_design_is_rescued(
    folder, design_other, other, name
):
    before = files_in(folder)
    with held_open(folder / name):
        result = design_other()
    assert result.exit_code == 2 and f"{name}: cannot be written" in result.stderr
    assert files_in(folder) == before and not (folder / "earlier").exists()
    rescued = folder / "rescued" / "1" / "mission.gtoc8"
    assert str(rescued) in result.stderr
    assert rescued.read_bytes() == STUDIES["telescope"].store(other)
