"""No failure of the program or the machine exits as a verdict."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from gtoc8gui.cli.program import program
from gtoc8gui.jobs.pools import Lost
from gtoc8gui.studies.registry import STUDIES
from tests.cli.commands import gtoc8

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "gtoc8gui"]


@pytest.mark.parametrize("name", STUDIES)
@pytest.mark.parametrize(
    ("error", "status"),
    [(EOFError(), 3), (MemoryError(), 3), (OSError(28, "full"), 3), (KeyboardInterrupt(), 130)],
)
def test_a_fault_in_any_study_has_a_status_of_its_own(monkeypatch, tmp_path, name, error, status):
    def fail(*arguments):
        raise error

    monkeypatch.setattr("gtoc8gui.files.envelope.Envelope.unpack", fail)
    path = STUDIES[name].example_paths()[0]
    for result in (gtoc8("verify", path), gtoc8("export", path, "--out", tmp_path)):
        assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (status, "", 1)
        if status == 3:
            assert "in fail" in Path(result.stderr.split("details are in ")[1].strip()).read_text()


def test_a_search_that_crashes_is_not_one_that_found_nothing(monkeypatch, tmp_path):
    def pool(function, tasks, workers):
        yield from ((name, Lost("the worker process died")) for name in tasks)

    monkeypatch.setattr("gtoc8gui.jobs.campaign.on_this_machine", pool)
    monkeypatch.setattr("gtoc8gui.search.run.Run.perform", lambda *arguments: 1 / 0)
    assert gtoc8("campaign", "--out", tmp_path).exit_code == 3
    for name in STUDIES:
        scenario = ROOT / "tests" / "data" / "quick" / f"{name}.toml"
        assert gtoc8("design", scenario, "--out", tmp_path).exit_code == 3


def test_a_broken_install_is_no_verdict(tmp_path, sample_path):
    (tmp_path / "click.py").write_text("raise ImportError('cut short')")
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    command = [*COMMAND, "verify", sample_path]
    result = subprocess.run(command, env=environment, cwd=tmp_path, capture_output=True)
    assert result.returncode == 3 and b"cut short" in result.stderr


def test_a_closed_pipe_is_no_verdict(sample_path):
    reading, writing = os.pipe()
    os.close(reading)
    command = [*COMMAND, "verify", sample_path]
    result = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, cwd=ROOT)
    os.close(writing)
    assert (result.returncode, result.stderr) == (141, b"")


def test_verify_heals_a_damaged_kernel_cache(tmp_path, sample_path):
    def verify():
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        command = [*COMMAND, "verify", sample_path]
        result = subprocess.run(command, env=environment, cwd=ROOT, capture_output=True, text=True)
        assert (result.returncode, result.stdout[-7:], result.stderr) == (0, "\nVALID\n", "")

    assert gtoc8("verify", sample_path).exit_code == 0
    (tmp_path / "kernels").mkdir()
    for entry in Path(os.environ["NUMBA_CACHE_DIR"], "kernels").glob("*-*"):
        (tmp_path / "kernels" / entry.name).symlink_to(entry)
    damaged = list((tmp_path / "kernels").glob("_follow_each-*"))
    for entry in damaged:
        entry.unlink()
        entry.touch()
    verify()
    assert any(entry.stat().st_size for entry in damaged)


def test_output_in_a_code_page_keeps_names_that_it_lacks(tmp_path, sample_path):
    (tmp_path / "sky.csv").write_text("name,ra,dec\nω Cen é,10,20\n", "utf-8")
    runner = CliRunner(charset="cp1252")
    show = ["catalogue", "show", "--sources", "--catalogue", str(tmp_path / "sky.csv")]
    assert "\\u03c9 Cen é" in runner.invoke(program, show).stdout
    export = ["export", str(sample_path), "--format", "oem", "--out", str(tmp_path / "ω")]
    assert runner.invoke(program, export).exit_code == 0
