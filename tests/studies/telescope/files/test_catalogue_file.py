import csv
import io

import numpy as np
import pytest
from astropy.coordinates import FK5, BarycentricMeanEcliptic, SkyCoord

from gtoc8gui.core.errors import InputError
from gtoc8gui.studies.telescope.files.catalogue.formats import MAX_BYTES
from gtoc8gui.studies.telescope.files.catalogue.reading import read_catalogue
from gtoc8gui.studies.telescope.model.catalogue import MAX_SOURCES
from tests.studies.telescope.file_steps import parse_catalogue

SOURCES = [(1, 187.5, -0.5, "Sérsic 1"), (2, 15.25, 89.0, "=1+1"), (30, 359.75, -45.125, "a, b")]
CSV = 'id,ra,dec,name\n1,187.5,-0.5,Sérsic 1\n2,15.25,89.0,=1+1\n30,359.75,-45.125,"a, b"\n'
SEMICOLONS = "id;ra;dec;name\n1;187,5;-0,5;Sérsic 1\n2;15,25;89;=1+1\n30;359,75;-45,125;a, b\n"

NAMED = {
    "plain": CSV.encode(),
    "byte-order mark": CSV.encode("utf-8-sig"),
    "UTF-16": CSV.encode("utf-16"),
    "UTF-16 without a mark": CSV.encode("utf-16-be"),
    "code page": CSV.encode("cp1252"),
    "CRLF": CSV.replace("\n", "\r\n").encode(),
    "CR": CSV.replace("\n", "\r").encode(),
    "no final newline": CSV.strip().encode(),
    "decimal commas": SEMICOLONS.encode(),
    "Excel's sep line": f"sep=;\n{SEMICOLONS}".encode(),
    "tabs": SEMICOLONS.replace(";", "\t").encode(),
    "title": f"Sources by RA and Dec,,,\n,,,\n2024 edition\n{CSV}".encode(),
    "empty rows": CSV.replace("\n", "\n,,,\n\n").encode(),
    "empty columns": "".join(f",{line},,\n" for line in CSV.splitlines()).encode(),
    "order and case": (
        'Source Name,DEC (deg),Flux,Source ID,Right Ascension\n"a, b",-45.125,3,30,-0.25\n'
        "Sérsic 1,\u22120.5,,1,-172.5\n=1+1,+89,1,2.0,15.25\n"
    ).encode(),
    "sexagesimal": (
        "#;RA;Dec;Source\n1;12:30:00;-00:30:00;Sérsic 1\n2;01h01m00.0s;89°00'00\";=1+1\n"
        "30;23 59 00;-45 07 30,0;a, b\n"
    ).encode(),
}
NAMELESS = {
    "official": "% Source RA (deg) DEC (deg)\n% ID\n 1 187.5 -0.5\n 2 15.25 89\n 30 359.75 -45.125",
    "commented header": "# dec id ra\n-0.5 1 187.5\n89 2 15.25\n-45.125 30 359.75\n",
    "no header": "My sky\n1,187.5,-0.5\n2,15.25,89\n30,359.75,-45.125\n",
    "blanks and decimal commas": "1 187,5 -0,5\n2 15,25 89\n30 359,75 -45,125\n",
    "row of units": "id;ra;dec\n;h:m:s;deg\n--;--;--\n1;12.5;-.5\n2;1:01;89\n30;23:59;-45.125\n",
    "Fortran": "1 1.875D+02 -5.0d-1\n2 15.25 89\n30 359.75 -45.125\n",
    "degrees with colons": "id,RA (deg),Dec\n1,187:30,-0:30\n2,15:15,89\n30,359:45,-45:07:30\n",
}


def rows_of(catalogue):
    columns = (catalogue.ids, catalogue.ra_deg, catalogue.dec_deg, catalogue.names)
    return list(zip(*(column for column in columns if len(column)), strict=True))


@pytest.mark.parametrize("form", NAMED)
def test_spreadsheet_forms_give_the_same_sources(form):
    assert rows_of(parse_catalogue(NAMED[form], "sky.csv").catalogue) == SOURCES


@pytest.mark.parametrize("form", NAMELESS)
def test_plain_forms_give_the_same_sources(form):
    catalogue = parse_catalogue(NAMELESS[form].encode(), "sky.txt").catalogue
    assert rows_of(catalogue) == [source[:3] for source in SOURCES]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("id,ra,dec\n1,2,3\n\n1,5,6\n", 4, "already used on line 2"),
        ("1 2 3\n2 NaN 3\n", 2, "not a number"),
        ("1 2 inf\n", 1, "not a number"),
        ("1 2 90.001\n", 1, "outside -90 to 90"),
        ("1 361 0\n", 1, "outside -180 to 360"),
        ("1 2 3\n2 4", 2, "is missing"),
        ("id,ra,dec\n1,2,5,3,5\n", 2, "5 cells"),
        ("id;ra;dec\n1.000;2;3\n", 2, "not a whole number"),
        ("id,ra,dec\n1,187:30:00,0\n", 2, "RA (deg)"),
        ("id,ra,dec\n1,12:61:00,0\n", 2, "more than 60"),
        ("id,ra,dec,RA (h)\n1,2,3,4\n", 1, "mean the same"),
        ("id,y,x\n1,2,3\n", 1, "no columns"),
        ("id y x\n1 2 3\n", 1, "no columns"),
        ("x1 2 3\n2 4.5 5.5\n", 1, "no columns"),
        ('id,ra,dec,name\n1,2,3,"open\n2,3,4,b\n', 2, "quote"),
        ("% nothing\n", None, "no sources"),
        ("id,ra,dec\n", None, "no sources"),
    ],
)
def test_faults_are_refused_with_line_and_cause(text, line, cause):
    with pytest.raises(InputError) as caught:
        parse_catalogue(text.encode(), "sky.csv")
    assert (caught.value.path, caught.value.line) == ("sky.csv", line)
    assert cause in str(caught.value)


def test_assumptions_are_noted_and_can_be_overridden():
    content = "name,ra,dec\nŁódź,1,2\n".encode("cp1250")
    assert len(parse_catalogue(content, "sky.csv").notes) == 3  # no frame; no ids; not Unicode
    assert parse_catalogue(content, "sky.csv", encoding="cp1250").catalogue.names == ("Łódź",)


def test_equatorial_angles_are_converted_as_astropy_does():
    text = b"id,ra,dec\n1,12:29:06.7,+02:03:09\n2,0,0\n3,18:00:00,66\n"
    catalogue = parse_catalogue(text, "sky.csv", "equatorial").catalogue
    equatorial = SkyCoord(["12h29m06.7s", "0h", "18h"], ["2d03m09s", "0d", "66d"], frame=FK5())
    expected = equatorial.transform_to(BarycentricMeanEcliptic()).cartesian.xyz.value.T
    assert catalogue.directions == pytest.approx(expected, abs=1e-6)


def test_the_official_catalogue_is_recognised_in_any_layout(official_path):
    official = read_catalogue(official_path)
    rows = [f"{dec};{ra - 360 * (ra > 180):.5f};{id_}" for id_, ra, dec in rows_of(official)]
    text = "\r\n".join(["DEC;RA;ID", *reversed(rows)]).replace(".", ",")
    again = parse_catalogue(text.encode("utf-16"), "sky.csv").catalogue
    assert (official.kind, again.kind) == ("official", "official")
    assert rows_of(again) == rows_of(official)


def test_input_past_the_limits_is_refused(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit of 16 MB"):
        read_catalogue(tmp_path / "huge.csv")
    with pytest.raises(InputError, match="limit of 100,000"):
        parse_catalogue(b"1 2 3\n" * (MAX_SOURCES + 1), "long.txt")


@pytest.mark.parametrize("seed", range(60))
def test_any_mixture_of_forms_gives_the_same_sources(seed):
    random = np.random.default_rng(seed)
    ids = np.sort(random.choice(10**6, 12, replace=False))
    ra, dec = random.uniform(0, 360, 12).round(5), random.uniform(-90, 90, 12).round(5)
    names = ["x" + "".join(random.choice(list("aé\"',;#|\t 1"), 6)) + "y" for _ in ids]
    mark, order = random.choice([".", ","]), random.permutation(4)
    table = [["ID", "RA (deg)", "Declination", "name"]] + [
        [ids[k], f"{ra[k]:.5f}".replace(".", mark), f"{dec[k]:.5f}".replace(".", mark), names[k]]
        for k in random.permutation(12)
    ]
    text = io.StringIO()
    csv.writer(text, delimiter=random.choice(list(",;\t")), quoting=seed % 2).writerows(
        [row[column] for column in order] for row in table
    )
    content = text.getvalue().encode(random.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    catalogue = parse_catalogue(content, "sky.csv").catalogue
    assert rows_of(catalogue) == list(zip(ids, ra, dec, names, strict=True))
