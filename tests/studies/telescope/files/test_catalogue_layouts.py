"""Catalogues as astronomers publish them, against astropy's own reading."""

import gzip
import io
import re
import socket
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from astropy.coordinates import BarycentricMeanEcliptic, SkyCoord, concatenate_representations
from astropy.table import Table
from click.testing import CliRunner

from gtoc8gui import api
from gtoc8gui.cli.telescope.catalogue import command
from gtoc8gui.core.errors import InputError
from gtoc8gui.studies.telescope.files.catalogue.formats import MAX_BYTES
from gtoc8gui.studies.telescope.files.catalogue.reading import inspect_catalogue
from gtoc8gui.studies.telescope.files.catalogue.store import usual_reading
from gtoc8gui.studies.telescope.files.opening import open_path
from gtoc8gui.studies.telescope.model.catalogue import MAX_SOURCES
from tests.studies.telescope.file_steps import parse_catalogue
from tests.studies.telescope.files.catalogue_samples import NAMES, SAMPLES, SKY, table_of, written

CASES = Path(__file__).parents[3] / "data" / "catalogues"


def worst_arcsec(catalogue, sky, rows=slice(None)):
    ecliptic = sky.transform_to(BarycentricMeanEcliptic())
    angles = catalogue.ra_deg[rows], catalogue.dec_deg[rows]
    ours = SkyCoord(*angles, unit="deg", frame=ecliptic.frame.name)
    assert len(ours) == len(sky)
    return ours.separation(ecliptic).arcsec.max()


@pytest.mark.parametrize("layout", SAMPLES)
def test_every_layout_gives_the_same_sky_plain_or_gzipped(layout, tmp_path):
    catalogue = parse_catalogue(SAMPLES[layout], "sky").catalogue
    assert worst_arcsec(catalogue, SKY) < 0.1
    assert catalogue.ids.tolist() == [1, 2, 3]
    if layout == "ICRF":
        assert catalogue.names[0] == "ICRF J000001.0+000000"
    else:
        assert [name.removeprefix("X ") for name in catalogue.names] == NAMES
    for content in (SAMPLES[layout], gzip.compress(SAMPLES[layout])):
        (tmp_path / "sky").write_bytes(content)
        assert open_path(tmp_path / "sky").digest == catalogue.digest


def test_a_votable_is_read_in_the_encoding_that_it_declares():
    text = SAMPLES["VOTable, ecliptic"].decode().replace("?>", ' encoding="cp1251"?>')
    content = text.replace(NAMES[0], "Лебедь").encode("cp1251")
    assert parse_catalogue(content, "sky").catalogue.names[0] == "Лебедь"


def test_single_precision_text_keeps_its_digits():
    table = Table({"ra": np.float32([10.1234]), "dec": np.float32([20.7])}, units=["deg", "deg"])
    sky = parse_catalogue(written(table, "ascii.ecsv"), "sky").catalogue
    assert (*sky.ra_deg, *sky.dec_deg) == (10.1234, 20.7)


def test_a_binary_votable_is_read():
    stream = io.BytesIO()
    table_of(SKY).write(stream, format="votable", tabledata_format="binary2")
    assert (
        worst_arcsec(parse_catalogue(stream.getvalue(), "sky", "equatorial").catalogue, SKY) < 0.1
    )


def some_of(count):
    """astropy takes a millisecond to parse an angle, so long lists are sampled."""
    return slice(None, None, count // 1000 + 1)


def found(path, pattern, frame="icrs"):
    pairs = re.findall(pattern, path.read_text("latin-1"), re.M)
    pairs = pairs[some_of(len(pairs))]
    ra, dec = ([" ".join(re.findall(r"[-+\d.]+", pair[k])) for pair in pairs] for k in (0, 1))
    return SkyCoord(ra, dec, unit=("hourangle", "deg"), frame=frame)


def tabled(path, form, ra, dec, frame="icrs", **options):
    table = Table.read(path, format=form, **options)
    table = table[some_of(len(table))]
    return SkyCoord(np.array(table[ra]), np.array(table[dec]), unit="deg", frame=frame)


def sched(path):
    sources = []
    for record in re.sub(r"!.*|(?i:remarks)='.*'", "", path.read_text()).split("/"):
        if angles := re.search(r"RA *= *(\S+)\s+DEC *= *(\S+)", record):
            frame = "fk5" if "j2000" in record.lower() else "fk4"
            sources.append(SkyCoord(*angles.groups(), unit=("hourangle", "deg"), frame=frame).icrs)
    return SkyCoord(concatenate_representations([source.data for source in sources]))


HMS = r"(\d+ +\d+ +[\d.]+) +([-+]?\d+ +\d+ +[\d.]+)"
PUBLISHED = {
    "icrf3sx.txt": (4536, lambda path: found(path, r"^ICRF J.{32}\s*" + HMS)),
    "icrf3k.txt": (824, lambda path: found(path, r"^ICRF J.{29}" + HMS)),
    "icrf2-non-vcs.dat": (1217, lambda path: found(path, r"^ICRF J.{30}" + HMS)),
    "rfc_2021c_cat.txt": (19562, lambda path: found(path, r"^[CNU] .{22}" + HMS)),
    "source.cat.geodetic.good": (
        342,
        lambda path: found(path, r"^ *[^*\s]\S+ +\S+ +" + HMS, "fk5"),
    ),
    "sched_sources.pointing": (136, sched),
    "apjaafa1ct1_mrt.txt": (2119, lambda path: tabled(path, "ascii.mrt", "RAdeg", "DEdeg")),
    "gaiadr2-aux-iers.fits": (2820, lambda path: tabled(path, "fits", "ra", "dec")),
    "vizier_kang2010.xml": (50, lambda path: tabled(path, "votable", "_Glon", "_Glat", "galactic")),
    "mojave_blazarlist.csv": (630, lambda path: found(path, r",([\d:.]+),([-+][\d:.]+),")),
    "vizier_3lac_high.tsv": (
        1591,
        lambda path: tabled(path, "ascii.tab", "RAJ2000", "DEJ2000", "fk5", data_start=3),
    ),
    "simbad.tsv": (5598, lambda path: found(path, r"^\d+ *\t" + HMS)),
    "vlacalibrators.txt": (1865, lambda path: found(path, r"J2000 +\w +(\d\S+) +(\S+)", "fk5")),
}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", PUBLISHED)
def test_published_catalogues_agree_with_astropy(name, outside_file):
    path, (count, read) = outside_file(f"catalogues/{name}"), PUBLISHED[name]
    # MOJAVE's list is the one that declares no frame.
    catalogue = api.load_catalogue(path, "equatorial") if "mojave" in name else open_path(path)
    assert len(catalogue) == count
    assert worst_arcsec(catalogue, read(path), some_of(count)) < 0.1


@pytest.mark.parametrize(
    ("name", "frame", "count", "row", "angles", "note"),
    [
        ("equatorial_j2000.csv", None, 2, 0, (195.1694, 0.2009), "equatorial J2000"),
        ("equatorial_j2000.csv", "ecliptic", 2, 0, (194.0467, -5.7893), ""),
        ("split_columns.csv", None, 3, 0, (194.0467, -5.7893), "declares no frame"),
        ("split_columns.csv", None, 3, 1, (260.1171, -0.9798), ""),
        ("merged_heading.csv", None, 2, 0, (194.0467, -5.7893), ""),
        ("radians.ecsv", None, 12, 0, (14, -55), ""),
        ("hours_decimal.csv", "equatorial", 12, 0, None, "for hours"),
        ("units_row.tsv", "ecliptic", 2, 1, (343.491, 16.148), ""),
        ("long_preamble.txt", None, 2, 1, (30, -40), ""),
        ("blank_sexagesimal.txt", None, 3, 1, (260.1171, -0.9798), ""),
        ("two_ra_columns.tsv", None, 1, 0, (195.1694, 0.2009), ""),
        ("repeated_row_numbers.txt", None, 2, 1, (343.491, 16.148), "numbered from 1"),
        ("table.vot", None, 3, 1, (44, -45), ""),
        ("table.fits", None, 3, 1, (44, -45), ""),
        ("sixty_seconds.csv", None, 1, 0, (187.5, 2.0525), "60"),
    ],
)
def test_awkward_files(name, frame, count, row, angles, note):
    reading = inspect_catalogue(CASES / name, frame)
    sky = reading.catalogue
    assert sky.ids.tolist() == list(range(1, count + 1)) and note in " ".join(reading.notes)
    assert not angles or (sky.ra_deg[row], sky.dec_deg[row]) == pytest.approx(angles, abs=1e-4)


@pytest.mark.parametrize(
    "text",
    [
        "% Ecliptic RA (J2000)\n1 10 20\n",
        "# converted from equatorial J2000\nid,ra,dec\n1,10,20\n",
        "id,lon_J2000,lat_J2000\n1,10,20\n",
        "ra,dec\n10,20\n",
        "# a, b, l\n1,10,20\n",
        "id,ra,lat,l,b\n1,10,20,5,6\n",
        "id,ra,dec\n,deg,deg\n-,-,-\n1,10,20\n",
        "id,RA_FK5,DE_FK5,ra,dec\n1,5,6,10,20\n",
        "id,ra,dec,m,s\n1,10,20,12,3\n",
        "id,l,b,ra,dec,RA1950,DE1950\n1,5,6,10,20,7,8\n",
        "id,ra,dec,elon,elat\n1,5,6,10,20\n",
        "| id | ra | dec |\n|---|---|---|\n| 1 | 10 | 20 |\n",
        "id,RA,Dec,RA (deg),Dec (deg)\n1,00:40:00,20:00:00,10,20\n",
    ],
)
def test_ecliptic_angles_are_left_as_they_are(text):
    sky = parse_catalogue(text.encode(), "sky").catalogue
    assert (sky.ra_deg.tolist(), sky.dec_deg.tolist()) == ([10], [20])


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (SAMPLES["RFC"].replace(b"17 20 28", b"17 2x 28"), 5, "no clear position"),
        (SAMPLES["RFC"].replace(b"01 05 06", b"01 0x 06"), 4, "no columns"),
        (SAMPLES["RFC"].replace(b"17 20 28", b"17 70 28"), 5, "more than 60"),
        (SAMPLES["SCHED"].replace(b"B1950", b"DATE"), 3, "equinox"),
        (b"1 12 56 11 05 47 21\n", 1, "no clear position"),
        (SAMPLES["ECSV"].replace(b"arcsec", b"km"), None, "not a unit of angle"),
        (SAMPLES["FITS"][:5800], None, "FITS|cut short"),
        (gzip.compress(SAMPLES["NED"])[:-20], None, "damaged gzip"),
        (gzip.compress(bytes(MAX_BYTES + 1), 1), None, "limit of 16 MB"),
        (b'<VOTABLE><TABLE nrows="999999999"/></VOTABLE>', 1, "limit of 100,000"),
        (b"<VOTABLE>" + b"<TR/>" * (MAX_SOURCES + 1), 1, "limit of 100,000"),
        (
            b'<VOTABLE><FIELD datatype="int"/><STREAM>' + b"A" * 10**6 + b"</STREAM>",
            1,
            "limit of 100",
        ),
        (SAMPLES["IPAC"] + b" a 1 2\n" * MAX_SOURCES, None, "limit of 100,000"),
        (written(table_of(SKY)[[0] * (MAX_SOURCES + 1)], "fits"), None, "limit of 100,000"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_faults_and_sizes_past_the_limits_are_refused(content, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        parse_catalogue(content, "sky")
    assert (caught.value.path, caught.value.line) == ("sky", line)


@pytest.mark.parametrize("form", ["BINARY", "FITS"])
def test_a_votable_that_points_elsewhere_is_not_followed(form):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        stream = f'<{form}><STREAM href="http://127.0.0.1:{server.getsockname()[1]}/"/></{form}>'
        text = re.sub("<TABLEDATA>.*?</TABLEDATA>", stream, SAMPLES["VOTable, ecliptic"].decode())
        with pytest.raises(InputError, match="line 4: points to data elsewhere"):
            parse_catalogue(text.encode(), "sky")
        with pytest.raises(BlockingIOError):
            server.accept()


def test_the_user_chooses_columns_and_unit(tmp_path, monkeypatch):
    monkeypatch.delenv("GTOC8_CATALOGUE", raising=False)
    path = tmp_path / "sky.csv"
    path.write_text("id,what,y,x\n7,first,-20,2\n")
    refused = CliRunner().invoke(command, ["import", str(path)])
    assert "choose the columns when importing it (1: id, 2: what" in str(refused.exception)
    choices = ["--unit=hour", "--column=ra=X", "--column=dec=3", "--column=name=what"]
    assert CliRunner().invoke(command, ["import", str(path), *choices]).exit_code == 0
    usual = usual_reading()
    sky = usual.catalogue
    assert (*sky.ids, *sky.ra_deg, *sky.dec_deg, *sky.names) == (7, 30, -20, "first")
    assert not usual.notes
    sky = api.load_catalogue(path, "galactic", columns={"ra": 4, "dec": "y", "id": ""})
    assert worst_arcsec(sky, SkyCoord([2], [-20], unit="deg", frame="galactic")) < 0.1
    assert sky.ids.tolist() == [1]
    with pytest.raises(InputError, match="no column 'z'"):
        api.load_catalogue(path, columns={"ra": "z"})


def test_plain_catalogues_and_the_window_do_not_load_astropy():
    script = f"""
import sys
import gtoc8gui.gui.app, gtoc8gui.studies.telescope.gui.workspace
from gtoc8gui import api
from gtoc8gui.studies.telescope.files.catalogue import store
for name in ("long_preamble.txt", "equatorial_j2000.csv"):
    store.remember_catalogue(api.load_catalogue({str(CASES)!r} + "/" + name))
store.usual_catalogue()
sys.exit("astropy" in sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=CASES.parents[2])
