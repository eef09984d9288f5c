"""Files written by SPICE, and a real one, must give the states that SPICE reads from them."""

import contextlib
import struct

import numpy as np
import pytest
import spiceypy

from gtoc8gui.core.bodies import Body
from gtoc8gui.core.dates import J2000_MJD
from gtoc8gui.core.errors import InputError
from gtoc8gui.core.planets import solar_system
from gtoc8gui.core.spk import SpkEphemeris


def spice_states(path, target, centre, dates):
    spiceypy.furnsh(str(path))
    try:
        times = (np.asarray(dates) - J2000_MJD) * 86400
        return np.array([spiceypy.spkgeo(target, t, "ECLIPJ2000", centre)[0] for t in times])
    finally:
        spiceypy.unload(str(path))


def states(path, target, centre, days):
    body = Body("rock", ephemeris=SpkEphemeris(path, target, centre))
    return body.state(J2000_MJD + np.array(days))


def write(path, *segments):
    """Each segment is a target, a centre, its first and last day from J2000, a frame and a type."""
    rng, handle = np.random.default_rng(0), spiceypy.spkopn(str(path), "test", 0)
    for target, centre, first, last, frame, kind in segments:
        start, end = first * 86400.0, last * 86400.0
        head = handle, target, centre, frame, start, end, "test"
        if kind == 9:
            spiceypy.spkw09(*head, 1, 2, np.ones((2, 6)), [start, end])
        else:
            writer = spiceypy.spkw02 if kind == 2 else spiceypy.spkw03
            writer(*head, (end - start) / 4, 4, 5, rng.normal(0, 1e4, 4 * 6 * 6), start)
    spiceypy.spkcls(handle)
    return path


@pytest.fixture
def chained(tmp_path):
    return write(
        tmp_path / "chained.bsp",
        (10, 0, 0, 100, "J2000", 2),
        (4, 0, 0, 40, "J2000", 2),
        (4, 0, 50, 100, "ECLIPJ2000", 3),
        (401, 4, 0, 100, "J2000", 3),
        (401, 10, 20, 30, "B1950", 2),
        (402, 4, 0, 100, "J2000", 9),
        (403, 4, 0, 100, "IAU_MARS", 2),
        (501, 5, 0, 100, "J2000", 2),
        (601, 602, 0, 100, "J2000", 2),
        (602, 601, 0, 100, "J2000", 2),
    )


def test_chains_overlaps_and_changing_centres(chained):
    days = np.array([0, 10, 19.9, 20, 25, 30, 40, 50, 77.7, 100])
    for target, centre, when in [(401, 10, days), (10, 401, days), (401, 4, np.array([45.0]))]:
        expected = spice_states(chained, target, centre, J2000_MJD + when)
        assert states(chained, target, centre, when) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("frame", [*range(1, 13), 14, 15, 17])
def test_each_known_frame(tmp_path, frame):
    path = write(tmp_path / "frame.bsp", (4, 10, 0, 10, spiceypy.frmnam(frame), 2))
    expected = spice_states(path, 4, 10, [J2000_MJD + 3])[0]
    assert solar_system(path)["mars"].state(J2000_MJD + 3) == pytest.approx(expected, abs=1e-6)


def test_a_real_big_endian_file_in_old_frames(outside_file):
    path, dates = outside_file("planets/mar022-1.bsp"), np.linspace(41225.1, 41590.9, 50)
    for target, centre in [(401, 499), (402, 401), (499, 10), (399, 401)]:
        error = states(path, target, centre, dates - J2000_MJD)
        error -= spice_states(path, target, centre, dates)
        assert np.abs(error[:, :3]).max() < 1e-3 and np.abs(error[:, 3:]).max() < 1e-9
    assert solar_system(path)["mars"].ephemeris.target == 499


@pytest.mark.parametrize(
    ("target", "day", "cause"),
    [
        (299, 1, r"no Venus \(299\); it holds .*Phobos"),
        (401, 45, r"Mars Barycenter \(4\) on 2000-02-15.* with a gap there"),
        (401, 200, r"Phobos \(401\) on 2000-07-19.* from 2000-01-01 to 2000-04-10$"),
        (402, 1, r"Deimos \(402\) is of type 9"),
        (403, 1, "body 403 is in frame 10014"),
        (501, 1, r"no segments link Io \(501\) to Sun"),
        (601, 1, "orbit itself"),
    ],
)
def test_what_a_file_lacks_is_named(chained, target, day, cause):
    with pytest.raises(InputError, match=f"chained.bsp: .*{cause}"):
        states(chained, target, 10, [day])


def looped(content):
    first = struct.unpack_from("i", content, 76)[0]
    start = 1024 * (first - 1)
    return content[:start] + struct.pack("d", first) + content[start + 8 :]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda content: b"", "not a SPICE ephemeris"),
        (lambda content: b"<html>Not found</html>", "not a SPICE ephemeris"),
        (lambda content: b"DAF/CK  " + content[8:], "not a SPICE ephemeris"),
        (lambda content: b"DAFETF NAIF DAF ENCODED TRANSFER FILE", "tobin"),
        (lambda content: content[:500], "damaged or cut short"),
        (lambda content: content[:-2000], "damaged or cut short"),
        (lambda content: content.replace(b"\r\n", b"\n"), "damaged or cut short"),
        (looped, "damaged or cut short"),
    ],
)
def test_a_damaged_or_foreign_file_is_refused(chained, spoil, cause):
    path = chained.with_name("bad.bsp")
    path.write_bytes(spoil(chained.read_bytes()))
    with pytest.raises(InputError, match=f"bad.bsp: .*{cause}"):
        solar_system(path)


def test_a_missing_file_or_a_folder_is_refused(tmp_path):
    for path in (tmp_path / "absent.bsp", tmp_path):
        with pytest.raises(InputError, match="cannot be read"):
            solar_system(path)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_random_damage_gives_states_or_a_message(chained):
    rng, content = np.random.default_rng(0), np.frombuffer(chained.read_bytes(), np.uint8)
    used, survived = np.flatnonzero(content > 32), 0
    for trial in range(200):
        spoilt, path = content.copy(), chained.with_name(f"{trial}.bsp")
        spoilt[rng.choice(used, 40)] = rng.integers(256, size=40)
        path.write_bytes(spoilt.tobytes())
        with contextlib.suppress(InputError):
            assert np.isfinite(states(path, 401, 10, [1, 25, 99])).all()
            survived += 1
    assert 0 < survived < 200
