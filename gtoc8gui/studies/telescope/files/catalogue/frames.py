"""The frames that catalogues declare, and the turn from each to the problem's ecliptic.

A frame is "ecliptic" or "equatorial" (both J2000), "galactic", "supergalactic", an FK4 or FK5
equinox such as "b1950" or "j1975", or an ecliptic of another date such as "ecliptic b1950".
It is "" where nothing is declared.
"""

import re

from gtoc8gui.astro import sky
from gtoc8gui.astro.jit import Array

_EQUATORIAL = re.compile(
    r"icr[sf]|(?<!\d)(?:2000|1950)(?!\d)|(?<=b)1[89]\d\d"
    r"|(?P<system>fk[45]|equinox)(?:\W{0,3}(?:equinox\W{0,3})?[jb]?(?P<year>[12]\d{3}(?:\.\d+)?))?"
)
_STATED = re.compile(
    r"^\W*(?:(?:reference |coordinate )?frame|coosys[^:\n]*|coordinates|coordinate system|radesys)"
    r"[ \t]*[:=][ \t'\"]*((?:eq|ecl|icr|fk[45]|gal|supergal|[jb][12]\d{3}).*)",
    re.M,
)
_MENTIONED = re.compile(
    r"(?<!from )\b(?:ra|r\.a\.|right ascension|equatorial)[^\w\n]{0,3}"
    r"(j2000|b1950|icr[sf]|fk[45])"
)


def equatorial_frame(text: str) -> str:
    """The first equatorial frame that a heading or description names."""
    match = _EQUATORIAL.search(text.lower())
    if not match or (match["system"] == "equinox" and not match["year"]):
        return ""
    year = float(match["year"] or (match[0] if match[0].isdigit() else 0))
    year = year or (1950 if match["system"] == "fk4" else 2000)
    # FK5 replaced FK4 in 1984.
    if match["system"] == "fk4" or (match["system"] != "fk5" and year < 1984):
        return f"b{year:g}"
    return "equatorial" if year == 2000 else f"j{year:g}"


def frame_named(name: str) -> str:
    """From a name such as "ICRS", "eq_FK4 B1900", "Gal" or "ecl_FK5"."""
    name = name.lower().strip()
    equatorial = equatorial_frame(name)
    if name.startswith("ecl"):
        return "ecliptic" if equatorial in ("", "equatorial") else f"ecliptic {equatorial}"
    if name.startswith(("gal", "supergal", "sgal")):
        return "galactic" if name[0] == "g" else "supergalactic"
    return equatorial or ("equatorial" if name.startswith("equatorial") else "")


def frame_of_preamble(text: str) -> str:
    """A bare "J2000" says nothing, since the problem's ecliptic is of J2000 too."""
    text = text.lower().replace("\xa0", " ")
    if stated := {frame_named(name) for name in _STATED.findall(text)}:
        return stated.pop() if len(stated) == 1 else ""
    if re.search("ecliptic|gtoc", text):
        return ""
    if mention := _MENTIONED.search(text):
        return equatorial_frame(mention[1])
    return "equatorial" if "nasa/ipac extragalactic database" in text else ""


def is_equatorial(frame: str) -> bool:
    return frame == "equatorial" or frame[1:2].isdigit()


def describe_frame(frame: str) -> str:
    if frame == "equatorial":
        return "equatorial J2000"
    return f"equatorial {frame.upper()}" if is_equatorial(frame) else frame


def ecliptic_angles(longitude_deg: Array, latitude_deg: Array, frame: str) -> tuple[Array, Array]:
    """ICRS and FK5 J2000, which differ by 0.03 arcsec, are both taken as EME2000."""
    if frame == "ecliptic":
        return longitude_deg, latitude_deg
    if frame != "equatorial":
        longitude_deg, latitude_deg = _icrs_angles(longitude_deg, latitude_deg, frame)
    directions = sky.directions_from_angles(longitude_deg, latitude_deg)
    return sky.angles_from_directions(directions @ sky.ECLIPTIC_TO_EQUATORIAL)


def _icrs_angles(longitude_deg: Array, latitude_deg: Array, frame: str) -> tuple[Array, Array]:
    from astropy.coordinates import SkyCoord  # slow to import, and seldom needed

    system = {"frame": frame}
    if frame.startswith("ecliptic"):
        system = {"frame": "barycentricmeanecliptic", "equinox": frame.split()[1].upper()}
    elif is_equatorial(frame):
        system = {"frame": "fk4" if frame[0] == "b" else "fk5", "equinox": frame.upper()}
    icrs = SkyCoord(longitude_deg, latitude_deg.clip(-90, 90), unit="deg", **system).icrs
    return icrs.ra.deg, icrs.dec.deg
