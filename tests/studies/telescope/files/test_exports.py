import csv
import re
from dataclasses import replace

import numpy as np
import pytest
from astropy.time import Time
from oem import OrbitEphemerisMessage
from PIL import Image
from scipy.spatial.transform import Rotation

from gtoc8gui import api
from gtoc8gui.studies.telescope.files.opening import open_mission
from tests.files.poppler import pdf_text
from tests.files.spice import spice_states


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_submission_verifies_and_its_report_describes_it(sample, tmp_path):
    assert len(api.export(sample, tmp_path)) == len(list(tmp_path.iterdir())) == 6
    assert open_mission(tmp_path).verdict.headline == "VALID"
    text = re.sub(r"\s+", " ", pdf_text(tmp_path / "report.pdf"))
    for words in (
        "Format sample: $5 & <i>more</i> $",
        "J = 178,018 km",
        "4 distinct sources",
        "max_impulse_km_s = 3.2",
        "not comparable",
        "A direct lunar transfer",
        "flyby altitude",
        "$x^$ <b>",
    ):
        assert words in text


def test_the_report_of_an_invalid_mission_says_so(sample, tmp_path):
    close = replace(sample.observations[0], mjd=sample.observations[0].mjd + 1, source_id=99)
    api.export(replace(sample, observations=(sample.observations[0], close)), tmp_path, "pdf")
    text = pdf_text(tmp_path / "report.pdf")
    assert "INVALID" in text and "has no source 99" in text


def test_an_ephemeris_interpolates_to_a_kilometre_in_eme2000(sample, tmp_path):
    to_equator = Rotation.from_euler("x", 23.4392911, degrees=True)
    random = np.random.default_rng(0)
    paths = api.export(sample, tmp_path, "oem")
    for path, trajectory in zip(paths, sample.trajectories, strict=True):
        message = OrbitEphemerisMessage.open(path)
        starts = [segment.useable_start_time.mjd for segment in message]
        jumps = [*trajectory.jump_epochs_mjd("impulse"), *trajectory.jump_epochs_mjd("flyby")]
        assert starts == pytest.approx(sorted({sample.start_mjd, *jumps}), abs=1e-9)
        assert {segment.metadata["REF_FRAME"] for segment in message} == {"EME2000"}
        # Anywhere, and just beside each jump and each switch of thrust.
        anywhere = random.uniform(sample.start_mjd, sample.end_mjd, 30)
        dates = np.concatenate([anywhere, *(trajectory.epochs_mjd + x for x in (-0.03, 0.003))])
        for mjd in dates[(dates > sample.start_mjd) & (dates < sample.end_mjd)]:
            position = message(Time(mjd, format="mjd", scale="tdb")).position
            assert np.linalg.norm(position - to_equator.apply(trajectory.states_at(mjd)[:3])) < 1


def test_spice_reads_the_spk_to_a_kilometre_between_its_states(sample, tmp_path):
    to_equator = Rotation.from_euler("x", 23.4392911, degrees=True)
    api.export(sample, tmp_path, "spk")
    anywhere = np.random.default_rng(0).uniform(sample.start_mjd, sample.end_mjd, 500)
    for number, trajectory in enumerate(sample.trajectories, 1):
        dates = np.concatenate([anywhere, *(trajectory.epochs_mjd + x for x in (-0.03, 0.003))])
        dates = dates[(dates > sample.start_mjd) & (dates < sample.end_mjd)]
        true_km = to_equator.apply(trajectory.states_at(dates)[:, :3])
        read_km = spice_states(tmp_path, number, "earth", dates)[:, :3]
        assert np.linalg.norm(read_km - true_km, axis=1).max() < 1


def test_spreadsheets_keep_names_as_text(sample, tmp_path):
    observations, states = map(read_csv, api.export(sample, tmp_path, "csv"))
    names = [row["source_name"] for row in observations]
    assert names == ["'=1+1", "Cygnus A", "$x^$ <b>", "Sérsic 159"]
    assert float(observations[-1]["cumulative_score_km"]) == pytest.approx(sample.score_km)
    assert observations[0]["date"] == Time(sample.scored[0].mjd, format="mjd").isot[:19]
    for row in states[5::400]:
        state = sample.trajectories[int(row["spacecraft"]) - 1].states_at(float(row["mjd"]))
        assert [float(row[key]) for key in ("x_km", "vz_km_s", "mass_kg")] == pytest.approx(
            state[[0, 5, 6]], abs=1e-6
        )


def test_the_animation_moves(sample, tmp_path):
    (path,) = api.export(sample, tmp_path, "gif")
    with Image.open(path) as animation:
        first = np.array(animation.convert("RGB"))
        animation.seek(29)
        changed = (np.array(animation.convert("RGB")) != first).any(axis=2)
    assert changed[:, :480].sum() > 100 and changed[:, 480:].sum() > 100
