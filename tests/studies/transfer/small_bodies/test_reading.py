import gzip
import random

import numpy as np
import pytest

from gtoc8gui.astro.elements import state_from_elements
from gtoc8gui.core.bodies import AU_KM
from gtoc8gui.core.errors import InputError
from gtoc8gui.core.planets import SUN
from gtoc8gui.studies.transfer.files.small_bodies import cells, opening
from gtoc8gui.studies.transfer.model.small_bodies.practice import practice_catalogue
from gtoc8gui.studies.transfer.model.small_bodies.settings import BodyFilter
from tests.cli.commands import gtoc8
from tests.studies.transfer.small_bodies import samples
from tests.studies.transfer.small_bodies.samples import CSV, LAYOUTS, MPCORB, read

ALDER = state_from_elements(
    np.r_[2.5123456 * AU_KM, 0.1234567, np.radians([5.12345, 80.12345, 73.12345, 205.12345])],
    SUN.mu_km3_s2,
)
SAVED = {
    "gzip": gzip.compress(MPCORB.encode()),
    "windows": MPCORB.replace("\n", "\r\n").encode("utf-8-sig"),
    "semicolons": ("sep=;\nMy belt\n" + CSV.replace(",", ";").replace(".", ",")).encode("cp1252"),
    "unicode text": CSV.replace(",", "\t").encode("utf-16"),
    "dates": CSV.replace("epoch_mjd", "Epoch").replace("59200", "2020-12-17 00:00"),
    "julian dates": CSV.replace("epoch_mjd", "epoch").replace("59200", '"2,459,200.5"'),
    "units": CSV.replace("a_au", "a (km)").replace("2.5123456", repr(2.5123456 * AU_KM)),
}


@pytest.mark.parametrize("content", [CSV, MPCORB, samples.SBDB_OLD, *SAVED.values()], ids=range(10))
def test_one_asteroid_is_the_same_in_every_layout(content, tmp_path):
    bodies = read(tmp_path, content).bodies
    np.testing.assert_allclose(bodies.states(59200.0)[0], ALDER, rtol=1e-11)
    assert bodies.title[0] in ("Åland", "(900001) Alder", "900001 Alder (2031 AB)")
    assert not bodies.comet.any()


@pytest.mark.parametrize("layout", ["jpl", "new", "comets"])
def test_one_comet_is_the_same_in_every_layout(layout, tmp_path):
    bodies = read(tmp_path, LAYOUTS[layout]).bodies
    orbit = bodies.body(bodies.find("901P"), "comets").ephemeris
    assert orbit.perturbed and orbit.epoch_mjd == 59607 and bodies.comet.all()
    assert orbit.since_perihelion_days == pytest.approx(59607 - 59520.0663)
    angles = np.degrees([orbit.inclination_rad, orbit.node_rad, orbit.argument_rad])
    np.testing.assert_allclose(angles, [4.12345, 35.12345, 21.12345], atol=1e-4)


def test_comets_without_titles_are_told_apart_by_their_whole_designations(tmp_path):
    names = "    CJ95O010", "    CJ96B020", "0073P      b", "0073P       "
    found = read(tmp_path, "".join(name + samples.comet_row("")[12:] for name in names))
    assert found.bodies.title.tolist() == ["CJ95O010", "CJ96B020", "73P b", "73P"]


def test_calendar_dates_agree_with_published_julian_days():
    # J. Meeus, Astronomical Algorithms, chapter 7.
    days = {"1957-10-04.81": 2436116.31, "0333-01-27.5": 1842713.0, "-1000-02-29": 1355866.5}
    days |= {"16001231": 2305812.5, "1582-10-04": 2299159.5, "1582-10-15": 2299160.5}
    for text, jd in days.items():
        assert cells.calendar_mjd(text) == pytest.approx(jd - 2400000.5, abs=1e-8)
    assert np.isnan([cells.calendar_mjd(x) for x in ("1900-02-29", "2020-13-01", "1/2/2020")]).all()


def test_every_row_is_used_or_counted(tmp_path):
    good = CSV.splitlines()[1]
    spoiled = [good, good[:30], good.replace("0.1234567", "x"), good.replace("2.51", "-2.51")]
    spoiled += [
        good.replace("59200", "17/12/2020"),
        good + ",7",
        "Elm,59200,2.512,0.1235,5.12,8,7,2,",
    ]
    catalogue = read(tmp_path, CSV + "\n".join(spoiled))
    text = " ".join(catalogue.warnings)
    assert list(catalogue.bodies.title) == ["Åland", "Birch", "Elm"]
    assert "2 rows where the cells do not match the 9 headings (first on line 5" in text
    assert "listed before (line 4" in text and "eccentricity is no number (line 6, 'x')" in text
    assert "gives no orbit (line 7" in text and "(line 8, '17/12/2020')" in text
    assert "1 row are rounded" in text
    summed = read(tmp_path, (CSV + good.replace("Åland", "Total")).encode("cp1252"))
    assert "summed" in summed.warnings[0] and "not UTF-8" in summed.warnings[1]
    cut = read(tmp_path, MPCORB + samples.mpcorb_row("(7) Cut")[:99])
    assert len(cut.bodies) == 2 and "cut short (line 8" in cut.warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("Dear reader\n", "line 1: is not MPCORB"),
        (CSV.replace("node_deg", "x"), "line 1: has no column for the node"),
        (CSV.replace(",H", ",e"), "line 1: has the column 'e' twice"),
        (CSV.replace("Åland", '"Åland'), "line 2: a quote is opened"),
        (CSV.replace("59200", "soon"), "line 2: no row can be used: the epoch"),
        (CSV + "x" * 20_000, "line 4: is longer than the limit"),
        (CSV + "\0", "line 4: holds a zero byte"),
        (CSV + "\n" * 200, "more than the limit of 100 lines"),
        (gzip.compress(CSV.encode())[:-20], "damaged or cut short"),
        (b"PK\3\4" + bytes(40), "save it as CSV"),
    ],
    ids=range(11),
)
def test_a_bad_file_is_refused_with_its_line_and_cause(content, message, tmp_path, monkeypatch):
    monkeypatch.setattr(opening, "MOST_LINES", 100)
    with pytest.raises(InputError, match=rf"bodies\.txt.*{message}"):
        read(tmp_path, content)


def test_an_oversized_file_is_refused_unread(tmp_path):
    with (tmp_path / "big").open("wb") as stream:
        stream.truncate(opening.MOST_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit of 1024 MB"):
        opening.catalogue_at(str(tmp_path / "big"))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_mangled_file_gives_sound_bodies_or_a_message(layout, tmp_path):
    dice = random.Random(layout)
    pieces = [*'",;\n\r\t-. e9\0é', "1e308", "nan", "inf", "0", "", "-" * 30]
    for _ in range(150):
        text = LAYOUTS[layout]
        for _ in range(dice.randint(1, 4)):
            place, piece = dice.randrange(len(text)), dice.choice(pieces)
            text = text[:place] + piece + text[place + dice.choice([0, len(piece), 7]) :]
        try:
            bodies = read(tmp_path, text).bodies
        except InputError as error:
            assert "bodies.txt" in str(error)
        else:
            assert np.isfinite(bodies.states(bodies.epoch_mjd)).all(), text
            assert all(bodies.find(name) == row for row, name in enumerate(bodies.name)), text


def test_generated_bodies_come_back_from_a_table(tmp_path):
    bodies = practice_catalogue().bodies[np.arange(6000)]
    catalogue = read(tmp_path, samples.belt_csv(bodies))
    assert not catalogue.warnings and catalogue.summary == "bodies.txt: 6,000 asteroids"
    np.testing.assert_allclose(catalogue.bodies.states(6e4), bodies.states(6e4), atol=0.01)


def test_finding_and_filtering(tmp_path):
    bodies = read(tmp_path, samples.SBDB_OLD).bodies
    words = "900001", "ALDER", "900001 Alder", "2031 ab", "2031  AC", "(2031 AC)"
    assert list(map(bodies.find, words)) == [0, 0, 0, 0, 1, 1]
    with pytest.raises(InputError, match="did you mean 900001 Alder"):
        bodies.find("aldor")
    np.testing.assert_allclose(bodies.diameter_km, [7.5, 2.82], atol=0.01)
    assert bodies.passing(BodyFilter(diameter_km=(5, 9))).tolist() == [True, False]
    assert bodies.passing(BodyFilter(axis_au=(3, 4), inclination_deg=(0, 20))).tolist() == [
        False,
        True,
    ]
    comets = read(tmp_path, samples.JPL + samples.JPL.splitlines()[2].replace("901", "902")).bodies
    assert list(comets.name) == ["901p", "901p-b", "c/-200 a1", "902p"]
    with pytest.raises(InputError, match="may be any of 901P/Alder-Birch, 902P"):
        comets.find("alder-birch")
    listed = gtoc8("bodies", tmp_path / "bodies.txt", "--find", "alder", "--axis-au", 3, 4).stdout
    assert "4 comets" in listed and "Listed 3 of 3" in listed


@pytest.mark.parametrize(
    ("name", "count", "word", "warning"),
    [
        ("MPCORB_extract.DAT", 1957, "Vesta", ""),
        ("CometEls_2022.txt", 928, "67P", "line 927"),
        ("ELEMENTS.COMET", 3910, "Halley", "rounded"),
        ("gtoc7_asteroids.csv", 16256, "16256", ""),
        ("sbdb_comets_no_epoch.csv", 2223, "C/-43 K1", "epoch in 2,223 rows"),
        ("sbdb_neos_default_precision.csv", 3111, "Eros", "3,111 rows are rounded"),
    ],
)
def test_published_files(name, count, word, warning, outside_file):
    catalogue = opening.read_small_bodies(outside_file(f"small_bodies/{name}"))
    assert len(catalogue.bodies) == count and word in catalogue.bodies.title[catalogue.find(word)]
    assert warning in " ".join(catalogue.warnings) and bool(warning) == bool(catalogue.warnings)
