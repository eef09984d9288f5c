import json
import lzma
from dataclasses import replace

import numpy as np
import pytest

from gtoc8gui.api import save_mission
from gtoc8gui.core.errors import InputError
from gtoc8gui.studies.telescope.files.mission.storing import (
    ENVELOPE,
    mission_bytes,
    parse_mission,
    read_mission,
)
from gtoc8gui.studies.telescope.model.catalogue import practice_sky
from gtoc8gui.studies.telescope.model.trajectory import Flight
from gtoc8gui.studies.telescope.verify.judge import verify_mission

FIRST_LINE = b"gtoc8 mission 1\n"


def record_of(content):
    header, _, controls = lzma.decompress(content.partition(b"\n")[2]).partition(b"\n")
    return json.loads(header), controls


def test_the_sample_of_version_1_still_opens(sample, sample_path):
    assert sample_path.read_bytes().startswith(FIRST_LINE)
    assert sample.rules.departures() == ["max_impulse_km_s"]
    assert sample.catalogue.name(7) == "Sérsic 159"
    assert [phase.name for phase in sample.phases] == ["Transfer", "Observing"]
    verdict = verify_mission(sample)
    assert (verdict.headline, round(verdict.score_km)) == ("VALID", 178_018)


def test_controls_come_back_bit_for_bit_and_bytes_repeat(sample):
    random = np.random.default_rng(0)
    flight = Flight.after(sample.trajectories[0])
    thrusts = random.normal(size=(50, 3)) * 10.0 ** random.integers(-300, -2, (50, 3))
    flight.thrust(thrusts, flight.mjd + np.cumsum(random.random(50)))
    mission = replace(sample, trajectories=(flight.trajectory(), *sample.trajectories[1:]))
    again = parse_mission(mission_bytes(mission), "m")
    for before, after in zip(mission.trajectories, again.trajectories, strict=True):
        assert after.epochs_mjd.tobytes() == before.epochs_mjd.tobytes()
        assert after.thrusts_n.tobytes() == before.thrusts_n.tobytes()
        assert after.leaving_states.tobytes() == before.leaving_states.tobytes()
    assert (again.scenario, again.observations) == (mission.scenario, mission.observations)
    assert mission_bytes(again) == mission_bytes(mission)
    assert mission_bytes(mission).startswith(b"gtoc8 mission 2\n")


def test_the_practice_sky_is_named_and_not_stored(sample):
    content = mission_bytes(replace(sample, catalogue=practice_sky()))
    assert record_of(content)[0]["sources"] is None
    assert parse_mission(content, "m").catalogue is practice_sky()


def test_the_official_sky_is_named_and_a_stand_in_serves_without_it(
    sample, official_sky, official_path, tmp_path, monkeypatch
):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    mission = replace(sample, catalogue=official_sky)
    content = mission_bytes(mission)
    record, _ = record_of(content)
    assert record["sources"] is None
    assert set(record["observations"][0]) == {"mjd", "source_id", "normal"}
    assert parse_mission(content, "m", official_path).catalogue.kind == "official"
    without = parse_mission(content, "m")
    assert without.catalogue.kind == "stand-in"
    for seen, shown in zip(mission.scored, without.scored, strict=True):
        assert shown.direction == pytest.approx(seen.direction)
    assert mission_bytes(without) == content


def test_a_newer_file_says_so_and_is_left_alone(tmp_path):
    path = tmp_path / "m.gtoc8"
    path.write_bytes(b"gtoc8 mission 3\nanything")
    with pytest.raises(InputError, match="newer gtoc8"):
        read_mission(path)
    assert path.read_bytes() == b"gtoc8 mission 3\nanything"


def test_every_cut_and_every_flipped_byte_is_noticed(sample_path):
    content = sample_path.read_bytes()
    for place in range(len(content)):
        flipped = content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :]
        for damaged in (content[:place], flipped):
            with pytest.raises(InputError, match="damaged"):
                parse_mission(damaged, "m")


@pytest.mark.parametrize(
    "spoil",
    [
        lambda record: record["trajectories"].pop(),
        lambda record: record["trajectories"][0].update(nodes=10**9),
        lambda record: record["trajectories"][0].update(nodes=3),
        lambda record: record["trajectories"][0]["jumps"][0].update(node=999),
        lambda record: record["trajectories"][0]["jumps"][0].update(vector=[1.0]),
        lambda record: record["trajectories"][0].update(anchors=[1]),
        lambda record: record["trajectories"][0].update(anchors=[999]),
        lambda record: record["observations"][0].update(mjd=1e300),
        lambda record: record["observations"].reverse(),
        lambda record: record["sources"]["ra_deg"].pop(),
        lambda record: record["scenario"]["rules"].update(max_thrust_n=-1),
    ],
)
def test_an_inconsistent_record_is_refused(sample_path, spoil):
    record, controls = record_of(sample_path.read_bytes())
    spoil(record)
    payload = lzma.compress(json.dumps(record).encode() + b"\n" + controls, preset=0)
    with pytest.raises(InputError, match="damaged"):
        parse_mission(FIRST_LINE + payload, "m")


def test_a_file_that_unpacks_without_end_is_refused():
    with pytest.raises(InputError, match="unpacks past"):
        parse_mission(FIRST_LINE + lzma.compress(bytes(ENVELOPE.max_bytes + 1), preset=0), "m")


def test_a_mission_that_could_not_be_read_back_is_not_written(sample, tmp_path):
    broken = Flight(sample.rules, 58850).impulse([np.nan] * 3).coast(58851).trajectory()
    with pytest.raises(InputError, match="cannot be saved"):
        save_mission(replace(sample, trajectories=(broken,) * 3), tmp_path / "m.gtoc8")
    assert list(tmp_path.iterdir()) == []
