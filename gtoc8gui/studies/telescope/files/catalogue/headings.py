"""What the heading of a catalogue's column says that it holds."""

import functools
import re
from dataclasses import dataclass

from gtoc8gui.studies.telescope.files.catalogue.frames import equatorial_frame

_EPOCH = r"(?:j?20000?|icr[sf]|fk[45]|b?19[05]00?){0,2}"
_UNIT = r"deg(?:rees?)?|d|h|(?:hh?|d{1,3})mm?s+|hrs?|hours?|hourangle|rad(?:ians?)?"
_SUFFIX = rf"{_EPOCH}(?:in)?(?P<unit>{_UNIT})?{_EPOCH}"
_LON, _LAT = "lon(?:g|gitude)?", "lat(?:itude)?"
_ANGLES = {
    ("ra", "equatorial"): rf"(?:ra|rightascension|alpha){_SUFFIX}",
    ("dec", "equatorial"): rf"(?:de|decl?|declination|delta){_SUFFIX}",
    ("ra", ""): _LON + _SUFFIX,
    ("dec", ""): _LAT + _SUFFIX,
    ("ra", "ecliptic"): rf"(?:e|ecl|ecliptic){_LON}{_SUFFIX}",
    ("dec", "ecliptic"): rf"(?:e|ecl|ecliptic){_LAT}{_SUFFIX}",
    ("ra", "galactic"): rf"(?:g|gal|galactic){_LON}{_SUFFIX}|(?:g|gal)?l(?:ii)?(?:deg)?",
    ("dec", "galactic"): rf"(?:g|gal|galactic){_LAT}{_SUFFIX}|(?:g|gal)?b(?:ii)?(?:deg)?",
}
_OTHERS = {
    "id": r"(?:source|src)?id",
    "number": r"(?:source|src)?(?:no|nr|num|number|index)",
    "name": r"(?:source|src|iau|ivs|object)?(?:name|designation)|object|label",
    "alias": r"mainid|identifier|(?:iers|icrf)(?:name|designation)?|target(?:name)?",
    "source": r"source|src",
    "position": r"coord(?:\d|s|inates)?(?:(?:icrs|fk[45]|s?gal|ecl|[jb]\d)\w*)?|radec" + _EPOCH,
    "equinox": r"equinox",
}


@dataclass(frozen=True)
class AngleHeading:
    axis: str
    """Is "ra" for any longitude and "dec" for any latitude."""
    family: str
    """The kind of frame that the word belongs to, though "RA" alone declares no frame."""
    frame: str = ""
    unit: str = ""


def word_of(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.lower().replace("#", "no").replace("°", "deg"))


def unit_named(text: str) -> str:
    """Gives "deg", "hour" or "rad" for any of their spellings, and otherwise ""."""
    word = word_of(text).removeprefix("in")
    return {"d": "deg", "h": "hour", "r": "rad"}[word[0]] if re.fullmatch(_UNIT, word) else ""


@functools.lru_cache(maxsize=1000)
def angle_headed(heading: str) -> AngleHeading | None:
    word = word_of(heading)
    for (axis, family), pattern in _ANGLES.items():
        if match := re.fullmatch(pattern, word):
            frame = equatorial_frame(heading) if family == "equatorial" else family
            return AngleHeading(axis, family, frame, unit_named(match["unit"] or ""))
    return None


@functools.lru_cache(maxsize=1000)
def meaning_of(heading: str) -> str:
    """One of "ra", "dec", a key of `_OTHERS` or ""."""
    if angle := angle_headed(heading):
        return angle.axis
    word = word_of(heading)
    return next((key for key, pattern in _OTHERS.items() if re.fullmatch(pattern, word)), "")
