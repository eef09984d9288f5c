import json
import os
import signal
import subprocess
import sys
import threading
from dataclasses import replace

import numpy as np
import pytest

from gtoc8gui.api import save_mission
from gtoc8gui.astro.stm import fly_each_with_stm
from gtoc8gui.core.result import DesignResult, Progress
from gtoc8gui.files.opening import read_mission_file
from gtoc8gui.studies.registry import STUDIES
from gtoc8gui.studies.telescope.files.catalogue.store import remember_catalogue
from gtoc8gui.studies.telescope.files.mission.storing import mission_bytes, read_mission
from gtoc8gui.studies.telescope.search.registry import Strategy
from tests.cli.commands import gtoc8


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    monkeypatch.chdir(tmp_path)


def test_help_lists_the_choices():
    assert "[polar-ring|act-isas|tsinghua|" in gtoc8("design", "--help").stdout
    assert "[quick|standard|thorough]" in gtoc8("design", "--help").stdout
    assert "[gtoc8|csv|pdf|gif|" in gtoc8("export", "--help").stdout
    assert "is not one of" in gtoc8("design", "--out", "o", "--strategy", "best").stderr


def test_every_preset_is_listed_and_opens_the_window(monkeypatch):
    monkeypatch.setattr("gtoc8gui.cli.window._has_display", lambda: False)
    listed = gtoc8("design", "--help").stdout.split()
    for name in (path.stem for study in STUDIES.values() for path in study.preset_paths()):
        assert name in listed and "no display" in gtoc8(name).stderr
    assert "no display" in gtoc8("record").stderr


def test_a_mapping_takes_its_strategy_and_a_note_is_printed_once(monkeypatch):
    study = STUDIES["mapping"]
    example = read_mission_file(study, study.example_paths()[0])

    def design(_, scenario, workers, listener):
        return DesignResult(example, notes=(f"By {scenario.search.strategy}.",))

    monkeypatch.setattr(type(study), "design", design)
    monkeypatch.setattr("gtoc8gui.cli.design.deliver_mission", lambda *arguments: None)
    result = gtoc8("design", "phobos", "--strategy", "genetic", "--out", "o")
    assert (result.exit_code, result.output.count("By genetic.")) == (0, 1)


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "gtoc8gui", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "campaign" in result.stdout and "click" in result.stderr
    assert "numpy" not in result.stderr


def test_without_a_display_it_points_to_design(monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    result = gtoc8()
    assert result.exit_code == 2 and "no display" in result.stderr
    assert "gtoc8 design" in result.stderr


def test_design_passes_its_options_on_and_reports_polishing(monkeypatch, sample, tmp_path):
    def design(scenario, catalogue, workers, listener):
        assert dict(scenario.search) == {"strategy": "tsinghua", "effort": "quick", "seed": 7}
        assert (scenario.rules.duration_days, workers) == (500, 3)
        listener(Progress("Weighing [bold]options", 0.5))
        return DesignResult(sample, unpolished=replace(sample, observations=()))

    monkeypatch.setattr("gtoc8gui.studies.telescope.search.design.design_mission", design)
    command = "design short --out o --strategy tsinghua --seed 7 --workers 3"
    result = gtoc8(*command.split())
    assert result.exit_code == 0 and "Weighing [bold]options" in result.stderr
    for words in ("practice sky", "Before polishing: J = 0 km", "After polishing: J = 178,018"):
        assert words in result.stdout
    report = json.loads(gtoc8("verify", "o", "--json").stdout)
    assert (report["valid"], round(report["score_km"]), report["breaches"]) == (True, 178_018, [])
    assert report["changed_rules"] == {"max_impulse_km_s": 3.2}
    assert gtoc8("verify", "o", "--scenario", "official").exit_code == 1


@pytest.mark.parametrize("has_mission", [True, False])
def test_ctrl_c_keeps_the_best_mission_if_there_is_one(monkeypatch, sample, tmp_path, has_mission):
    def design(run, settings):
        """The signal lands inside a kernel, from where numba raises it as a SystemError."""
        if has_mission:
            run.offer(sample, "sample")
        states = np.tile(sample.trajectories[0].start_state, (5000, 1))
        arguments = states, np.full((5000, 3), 0.01), np.full(5000, 500.0), 398600.0, 49.0, 1.0
        fly_each_with_stm(*arguments)
        threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
        for _ in range(10_000):
            fly_each_with_stm(*arguments)

    monkeypatch.setattr(Strategy, "load", lambda strategy: design)
    handler = signal.getsignal(signal.SIGINT)
    result = gtoc8("design", "--out", "o")
    assert signal.getsignal(signal.SIGINT) == handler
    if has_mission:
        assert result.exit_code == 0 and "Interrupted" in result.stdout
        assert read_mission(tmp_path / "o" / "mission.gtoc8").score_km == sample.score_km
    else:
        assert result.exit_code == 1 and not (tmp_path / "o").exists()


def test_an_impossible_scenario_names_the_limit(tmp_path):
    (tmp_path / "s.toml").write_text("[rules]\nmax_range_km = 100_000")
    result = gtoc8("design", "s.toml", "--out", "o")
    assert result.exit_code == 1 and "max_range_km" in result.stderr
    assert not (tmp_path / "o").exists()


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("design key.toml --out o", "key.toml, line 2: unknown key rules.thrust"),
        ("design value.toml --out o", "value.toml, line 2: rules.max_thrust_n is -1"),
        ("design none.toml --out o", "none.toml: cannot be read"),
        ("design --out key.toml", "a folder is needed"),
        ("--catalogue key.toml design --out o", "key.toml, line"),
        ("verify cut.gtoc8", "cut short"),
        pytest.param("verify " + "x" * 300, "too long", id="a name that is too long"),
        ("verify .", "three trajectory files"),
        ("export cut.gtoc8 --out o", "cut short"),
        ("campaign --patch 1 --out o", "--patch 1"),
        ("desing", "did you mean `gtoc8 design`?"),
        ("bodie practice --most 3", "did you mean `gtoc8 bodies`?"),
        ("design mars --out o", "mars: no such file or preset; try mars-2020"),
        ("design mapping --out o", "try phobos, steep-views-of-deimos"),
        ("fobos", "try phobos"),
        ("design cut.gtoc8 --out o", "is a mission, where a scenario is needed"),
        ("verify key.toml", "is a scenario, where a mission is needed"),
        ("design --strategy genetic --out o", "the telescope study has polar-ring, "),
        ("campaign --strategy genetic --out o", "the telescope study has polar-ring, "),
        ("design mars-2020 --strategy genetic --out o", "has no choice of strategy"),
    ],
)
def test_unusable_input_gets_one_line_and_no_output(tmp_path, sample_path, command, words):
    (tmp_path / "key.toml").write_text("[rules]\nthrust = 1")
    (tmp_path / "value.toml").write_text("[rules]\nmax_thrust_n = -1")
    (tmp_path / "cut.gtoc8").write_bytes(sample_path.read_bytes()[:900])
    result = gtoc8(*command.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr and result.stderr.count("\n") == 1
    assert not (tmp_path / "o").exists()


def test_an_invalid_mission_lists_its_breaches_and_still_exports(sample, tmp_path):
    save_mission(replace(sample, scenario=type(sample.scenario)()), tmp_path / "m.gtoc8")
    result = gtoc8("verify", "m.gtoc8", "--json")
    breach = json.loads(result.stdout)["breaches"][0]
    assert result.exit_code == 1
    assert [breach[key] for key in ("rule", "spacecraft", "line", "limit")] == [
        "impulse size",
        1,
        2,
        3,
    ]
    assert gtoc8("export", "m.gtoc8", "--out", "o", "--format", "oem").exit_code == 1
    assert len(list((tmp_path / "o").iterdir())) == 3


def test_without_its_catalogue_a_mission_is_not_called_valid(sample, tmp_path):
    stand_in = replace(sample.catalogue, stands_for="missing")
    save_mission(replace(sample, catalogue=stand_in), tmp_path / "m.gtoc8")
    result = gtoc8("verify", "m.gtoc8")
    assert result.exit_code == 2 and "UNCONFIRMED" in result.stdout
    assert json.loads(gtoc8("verify", "m.gtoc8", "--json").stdout)["valid"] is None


def test_a_catalogue_is_imported_shown_and_forgotten(tmp_path):
    (tmp_path / "sky.csv").write_text("name;ra;dec\npole;0;90\n")
    assert (
        "numbered from 1" in gtoc8("catalogue", "import", "sky.csv", "--frame", "equatorial").stdout
    )
    assert "90.000000   66.560709  pole" in gtoc8("catalogue", "show", "--sources").stdout
    assert "practice sky" in gtoc8("catalogue", "--catalogue", "practice").stdout
    assert "practice sky" in gtoc8("catalogue", "forget").stdout


def test_a_campaign_delivers_its_best_run(monkeypatch, sample, tmp_path):
    def pool(function, tasks, workers):
        for name, (_, scenario, _) in tasks.items():
            found = scenario.sky.patch.ra_deg == 190
            yield name, mission_bytes(sample) if found else "nothing to see there"

    monkeypatch.setattr("gtoc8gui.jobs.campaign.on_this_machine", pool)
    remember_catalogue(sample.catalogue)
    result = gtoc8(
        "campaign", "--seeds", 1, "--patch", "10,-5,20", "--patch", "190,0", "--out", "o"
    )
    assert result.exit_code == 0
    assert "patch 10 -5 (20 deg): nothing to see there" in result.stdout
    assert (tmp_path / "o" / "mission.gtoc8").read_bytes() == mission_bytes(sample)
