"""What every study must do without the window. tests/gui has the window's half.

A study joins by having a folder in gtoc8gui/studies and a scenario in tests/data/quick.
"""

import json
import pickle
import random
from pathlib import Path

import numpy as np
import pytest
from oem import OrbitEphemerisMessage

from gtoc8gui import api
from gtoc8gui.core.result import BestSoFar, Progress
from gtoc8gui.files.exporting import formats_of
from gtoc8gui.files.scenario_file import write_scenario
from gtoc8gui.studies.registry import STUDIES, study_of
from tests.cli.commands import gtoc8
from tests.files.spice import spice_states

QUICK = Path(__file__).parent / "data" / "quick"


@pytest.fixture(scope="module", params=STUDIES)
def study(request):
    return STUDIES[request.param]


@pytest.fixture(scope="module")
def scenario(study):
    return api.load_scenario(QUICK / f"{study.name}.toml")


@pytest.fixture(scope="module")
def designed(study, scenario):
    events = []
    return study.design(scenario, 1, events.append), events


@pytest.fixture(scope="module")
def mission(designed):
    return designed[0].mission


def figures(study, mission):
    return [measure.value(mission) for measure in study.measures]


def test_design_reports_as_it_goes_and_leaves_only_verified_missions(study, scenario, designed):
    result, events = designed
    fractions = [event.fraction for event in events if isinstance(event, Progress)]
    assert fractions == sorted(fractions) and fractions[0] < 0.5 < 0.9 < fractions[-1] <= 1
    assert [event for event in events if isinstance(event, BestSoFar)][-1].mission is result.mission
    assert result.mission.scenario == scenario and study_of(result.mission) is study
    costs = [study.measures[0].cost(item.mission) for item in result.alternatives]
    assert costs == sorted(costs) and costs[0] == study.measures[0].cost(result.mission)
    for item in result.alternatives[:: max(len(costs) // 3, 1)]:
        assert study.verify(item.mission).headline == "VALID"


def test_a_cancel_keeps_the_best_so_far(study, scenario):
    found = []

    def cancel_at_the_first(event):
        if isinstance(event, BestSoFar):
            found.append(event.mission)
            raise KeyboardInterrupt

    result = study.design(scenario, 2, cancel_at_the_first)
    assert result.interrupted and [result.mission] == found
    assert study.verify(result.mission).valid


def test_the_command_line_gives_the_same_mission_on_more_workers(study, mission, tmp_path):
    result = gtoc8("design", QUICK / f"{study.name}.toml", "--out", tmp_path, "--workers", 2)
    assert result.exit_code == 0 and result.stdout.endswith("VALID\n")
    assert (tmp_path / "mission.gtoc8").read_bytes() == study.store(mission)
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
    assert gtoc8("verify", tmp_path).stdout.endswith("\nVALID\n")
    report = json.loads(gtoc8("verify", tmp_path / "mission.gtoc8", "--json").stdout)
    assert (report["study"], report["valid"], report["breaches"]) == (study.name, True, [])
    assert report["margins"]
    assert gtoc8("export", tmp_path, "--format", "oem", "--out", tmp_path / "o").exit_code == 0


def test_a_mission_survives_its_file_and_the_way_to_a_worker(study, mission, tmp_path):
    api.save_mission(mission, path := tmp_path / "saved.gtoc8")
    assert path.read_bytes().startswith(f"gtoc8 {study.file_kind} ".encode())
    for again in (api.load_mission(path), pickle.loads(pickle.dumps(mission))):
        assert study.store(again) == path.read_bytes()
        assert figures(study, again) == figures(study, mission)
        assert again.scenario == mission.scenario
    assert api.verify(path).valid


def test_a_damaged_or_newer_mission_file_is_refused_by_name(study, mission):
    content, dice = study.store(mission), random.Random(1)
    places = [dice.randrange(len(content)) for _ in range(20)]
    spoiled = [content[:place] for place in places]
    spoiled += [content[:at] + bytes([content[at] ^ 0x10]) + content[at + 1 :] for at in places]
    for each in spoiled:
        with pytest.raises(api.InputError, match=r"^m\.gtoc8: "):
            study.load(each, "m.gtoc8")
    newer = f"gtoc8 {study.file_kind} 999\n".encode() + content.partition(b"\n")[2]
    with pytest.raises(api.InputError, match="update gtoc8"):
        study.load(newer, "m.gtoc8")


def test_scenarios_read_back_as_they_were_written(study, scenario, tmp_path):
    presets = [api.load_scenario(path) for path in study.preset_paths()]
    assert presets
    for each in (scenario, study.scenario_model(), *presets):
        write_scenario(study, each, tmp_path / "s.toml")
        assert api.load_scenario(tmp_path / "s.toml") == each


def test_every_format_is_written(study, mission, tmp_path):
    assert {"gtoc8", "pdf", "csv", "oem", "spk", "vtk"} <= set(formats_of(study))
    for name, export in formats_of(study).items():
        paths = api.export(mission, tmp_path / name, name)
        assert paths and all(path.stat().st_size for path in paths)
        assert all(any(map(path.match, export.names)) for path in paths), "Export.names"
    flights = study.flights(mission)
    for flight, path in zip(flights, sorted((tmp_path / "oem").iterdir()), strict=True):
        first = next(iter(OrbitEphemerisMessage.open(path).states))
        assert first.center == flight.centre.upper()
        np.testing.assert_allclose(first.vector, flight.segments[0][1][0], atol=1e-6)
    for number, flight in enumerate(flights, 1):
        for mjd, states in flight.segments:
            read = spice_states(tmp_path / "spk", number, flight.centre, mjd[1:-1:50])
            np.testing.assert_allclose(read, states[1:-1:50], atol=1e-4)


def test_it_comes_with_solved_examples(study):
    assert study.example_paths()
    for path in study.example_paths():
        example = api.load_mission(path)
        assert study_of(example) is study and study.verify(example).valid
