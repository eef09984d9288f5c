"""Three invented sources, written in each layout that astronomers use."""

import io

from astropy.coordinates import FK4, FK5, BarycentricMeanEcliptic, SkyCoord
from astropy.table import Table

NAMES = ["0102+034", "1718-009", "2233-456"]
SKY = SkyCoord(
    ["01h05m06.789s", "17h20m28.1s", "22h36m01.25s"],
    ["+03d41m02.5s", "-00d58m47.1s", "-45d21m09.75s"],
)
B1950, GALACTIC = SKY.transform_to(FK4()), SKY.galactic


def hms(sky, separator=" "):
    """The sources' right ascensions, and their declinations."""
    return (
        sky.ra.to_string("hour", sep=separator, precision=4, pad=True),
        sky.dec.to_string("deg", sep=separator, precision=3, pad=True, alwayssign=True),
    )


def degrees(sky):
    return sky.spherical.lon.deg, sky.spherical.lat.deg


def rows(form, *columns):
    """`form` takes the name as {0}, then the columns, and the row's number as {n}."""
    numbered = enumerate(zip(NAMES, *columns, strict=True), 1)
    return "".join(form.format(*cells, n=number) + "\n" for number, cells in numbered)


def written(table, form):
    stream = io.StringIO() if form.startswith("ascii") else io.BytesIO()
    table.write(stream, format=form)
    return stream.getvalue().encode() if form.startswith("ascii") else stream.getvalue()


def table_of(sky, unit="deg", **meta):
    angles = sky.spherical.lon.to(unit).value, sky.spherical.lat.to(unit).value
    units = {"ra": unit, "dec": unit}
    return Table([NAMES, *angles], names=["name", "ra", "dec"], units=units, meta=meta)


def votable(system, ucds, sky):
    return (
        f'<?xml version="1.0"?>\n<VOTABLE version="1.3"><RESOURCE><COOSYS ID="c" {system}/>\n'
        '<TABLE><FIELD name="log" datatype="int"/>\n'
        "<DATA><TABLEDATA><TR><TD>1</TD></TR></TABLEDATA></DATA></TABLE>\n"
        '<TABLE><FIELD name="who" ucd="meta.id;meta.main" datatype="char" arraysize="*"/>\n'
        f'<FIELD name="p" ucd="{ucds[0]}" ref="c" datatype="double" unit="deg"/>\n'
        f'<FIELD name="q" ucd="{ucds[1]}" ref="c" datatype="double" unit="deg"/>\n'
        "<DATA><TABLEDATA>\n"
        + rows("<TR><TD>{0}</TD><TD>{1}</TD><TD>{2}</TD></TR>", *degrees(sky))
        + "<TR><TD>lost</TD><TD/><TD/></TR></TABLEDATA></DATA></TABLE></RESOURCE></VOTABLE>\n"
    )


_RULE = "-" * 80 + "\n"
_VIZIER = "#\n#   VizieR Astronomical Server\n#RESOURCE=yCat_1\n#Table\tmade_up:\n"
_VIZIER_RULE = "---------- ------------ ------------ ----\n"
_TEXTS = {
    "ICRF": f"Made-up sources of the ICRF.\n\n (1)\tNames, from B1950 places\n{_RULE}"
    "ICRF Designation   IERS Des. Inf.  Right Ascension   Declination   Uncertainty\n"
    f"      (1)           (2)            J2000.0           J2000.0\n{_RULE}"
    + rows("ICRF J00000{n}.0+000000  {0}  D  {1}   {2}  0.00001 0.0002 4 237", *hms(SKY)).replace(
        " +", "  "
    ),
    "RFC": "# Made up\n# IVS name J2000 name  Right ascension Declination  D_alp\n#\n"
    + rows("C  {0} J0000+0000  {1} {2}   2.29   17  -1.00 <0.013  X/S  rfc", *hms(SKY)),
    "sked": "* Made up\n*IAU-Name Common hh mm ss.ssss sdd mm ss.sssss epoch 0.0 source\n"
    + rows(" {0} $   {1}   {2} 2000.0 0.0 mine\n* 0000+000 $ 1 2 3.0 4 5 6.0", *hms(SKY)),
    "SCHED": "! It's made up: RA=1:2:3\n EQUINOX='B1950'\n"
    + rows("source='{0}', 'x' RA={1}\n DEC = {2} REMARKS='a/b!' ! DEC=1:2:3\n/", *hms(B1950, ":")),
    "VLA": "IAU NAME EQUINOX  PC RA(hh,mm,ss)    DEC(ddd,mm,ss)   POS.REF ALT.NAME\n=======\n"
    + rows(
        "{0}   J2000  A {1}  {2}  Aug01\n0000+000   B1950  A {3}  {4}\n-------\n"
        "BAND        A B C D    FLUX(Jy)\n=======\n 20cm    L  X X X S     2.2    7\n",
        *(hms(SKY, "hms")[0], hms(SKY, "d'\"")[1], hms(B1950, "hms")[0], hms(B1950, "d'\"")[1]),
    ),
    "VizieR, separated": f"{_VIZIER}#Column\tKey\t(A8)\tIts name\t[ucd=meta.id;meta.main]\n"
    'Key;RA1950;DE1950;S\n ;"h:m:s";"d:m:s";mJy\n----;----;----;--\n'
    + rows("{0};{1};{2}; ", *hms(B1950))
    + "\n#Table\tother:\nA;B\n1;2\n",
    "VizieR, aligned": f"{_VIZIER}#---Details of Columns:\n{_VIZIER_RULE}"
    f"           _            _DEJ2000\nName       RAJ2000      (deg)        S\n{_VIZIER_RULE}"
    + rows("X {0} {1:12.7f} {2:12.7f}", *degrees(SKY))
    + _VIZIER_RULE,
    "SIMBAD": "C.D.S.  -  SIMBAD4 rel 1.7\n\nmade up\n-------\n\nNumber of objects : 4\n\n"
    "#|identifier|coord1 (FK4,B1950/1950)|Mag V\n-|----------|-------|----\n"
    + rows("{n}|{0} |{1} {2}| ~", *hms(B1950))
    + "4|lost|No Coord.| ~\n==========\n",
    "SIMBAD, galactic": " # \tidentifier\tcoord1 (Gal,J2000/2000)\n--\t---\t---\n"
    + rows("{n}\t{0}\t{1:.7f} {2:+.7f}", *degrees(GALACTIC)),
    "NED": "Results from query to  NASA/IPAC Extragalactic Database (NED),\n\nSEARCH RESULTS\n"
    "No.|Object Name|RA(deg)|DEC(deg)|Type|Redshift\n" + rows("1|{0}|{1}|{2}|QSO|", *degrees(SKY)),
    "MRT": f"Title: Made up\nAuthors: None\nTable: Three\n{'=' * 80}\n"
    f"Byte-by-byte Description of file: t.txt\n{_RULE}   Bytes Format Units Label Explanations\n"
    f"{_RULE}   1-  8 A8    ---    Name  Name (B1950)\n"
    "  10- 11 I2    h      RAh   Hour of Right Ascension (J2000)\n"
    "  13- 14 I2    min    RAm   Minute\n  16- 22 F7.4  s      RAs   Second\n"
    "      24 A1    ---    DE-   Sign\n  25- 26 I2    deg    DEd   Degree of Declination (J2000)\n"
    f"  28- 29 I2    arcmin DEm   Arcminute\n  31- 36 F6.3  arcsec DEs   Arcsecond\n{_RULE}"
    + rows("{0} {1} {2}", *hms(SKY)),
    "VOTable, FK5 J1975": votable(
        'system="eq_FK5" equinox="J1975"',
        ("pos.eq.ra", "pos.eq.dec"),
        SKY.transform_to(FK5(equinox="J1975")),
    ),
    "VOTable, ecliptic": votable(
        'system="ecl_FK5"',
        ("pos.ecliptic.lon", "pos.ecliptic.lat"),
        SKY.transform_to(BarycentricMeanEcliptic()),
    ),
    "parts out of order": "# frame: FK5\nDEs,RAs,name,DEd,RAm,RAh,DEm\n"
    "2.5,6.789E+00,0102+034,3,5,1,41\n47.1,28.1,1718-009,-0,20,17,58\n"
    "9.75,1.25,2233-456,-45,36,22,21\n",
    "galactic CSV": "name,GLON,GLAT\n" + rows("{0},{1},{2}", *degrees(GALACTIC)),
    "stated frame": "# frame: ICRS\nname ra dec flux\n" + rows("X {0} {1} {2} 3", *hms(SKY, ":")),
    "equinox column": "name,ra,dec,equinox\n" + rows("{0},{1},{2},1950", *degrees(B1950)),
}
SAMPLES = {layout: text.encode() for layout, text in _TEXTS.items()} | {
    "FITS": written(table_of(B1950, "rad", RADESYS="FK4", EQUINOX=1950.0), "fits"),
    "ECSV": written(table_of(SKY, "arcsec", frame="icrs"), "ascii.ecsv"),
    "ECSV of coordinates": written(Table({"name": NAMES, "place": GALACTIC}), "ascii.ecsv"),
    "IPAC": written(table_of(SKY, keywords={"EQUINOX": {"value": "J2000"}}), "ascii.ipac"),
}
