"""Which catalogue is the usual one; remembering an imported one; downloading the official one."""

import csv
import io
import os
from pathlib import Path

from gtoc8gui.core.errors import InputError
from gtoc8gui.files.download import downloaded
from gtoc8gui.files.places import stored_path, typed_path
from gtoc8gui.files.saving import save_file
from gtoc8gui.studies.telescope.files.catalogue.reading import (
    CatalogueReading,
    inspect_catalogue,
    read_catalogue,
)
from gtoc8gui.studies.telescope.model.catalogue import OFFICIAL_DIGEST, Catalogue, practice_sky

VARIABLE = "GTOC8_CATALOGUE"
OFFICIAL_URL = (
    "https://raw.githubusercontent.com/astrojuanlu/gtoc8/"
    "a8981730a6f294a39a73edf49430d5ff41b8ce01/data/gtoc8_radiosources.txt"
)
OFFICIAL_SHA256 = "4c611357c46238b947e852561347413514f1ac28c421e9fb2101cd46162e3154"

CatalogueChoice = Path | str | None
"""A file, or one of the words "official" and "practice"."""


def _stored(name: str) -> Path:
    return stored_path("catalogues", f"{name}.csv")


def usual_catalogue(*choices: CatalogueChoice) -> Catalogue:
    """The first choice made, else the variable's, else the remembered one, else the practice sky.

    Callers pass the command line's choice and then the scenario's.
    """
    return usual_reading(*choices).catalogue


def usual_reading(*choices: CatalogueChoice) -> CatalogueReading:
    """The usual catalogue, with what had to be assumed in reading it."""
    if choice := next(filter(None, (*choices, os.environ.get(VARIABLE))), None):
        return _chosen(str(choice))
    # The remembered one is ecliptic, and its notes were given when it was imported.
    stored = _stored("usual")
    return CatalogueReading(read_catalogue(stored) if stored.exists() else practice_sky(), ())


def _chosen(choice: str) -> CatalogueReading:
    if choice not in ("official", "practice"):
        return inspect_catalogue(typed_path(choice))
    if catalogue := practice_sky() if choice == "practice" else official_catalogue():
        return CatalogueReading(catalogue, ())
    raise InputError(
        "the official catalogue is not at hand; "
        "run `gtoc8 catalogue download` or `gtoc8 catalogue import FILE`"
    )


def official_catalogue(*choices: CatalogueChoice) -> Catalogue | None:
    """The official catalogue, if it is among the choices, named by the variable or remembered."""
    stored = _stored("official") if _stored("official").exists() else None
    for choice in (*choices, os.environ.get(VARIABLE), stored):
        if choice and str(choice) != "official":
            catalogue = _chosen(str(choice)).catalogue
            if catalogue.digest == OFFICIAL_DIGEST:
                return catalogue
    return None


def remember_catalogue(catalogue: Catalogue) -> None:
    """Make it the usual one from now on."""
    keep_if_official(catalogue)
    save_file(_stored("usual"), _csv(catalogue))


def keep_if_official(catalogue: Catalogue) -> None:
    """Keep a copy for the missions that name it, whichever catalogue is the usual one."""
    if catalogue.kind == "official":
        save_file(_stored("official"), _csv(catalogue))


def forget_catalogue() -> None:
    """Make the practice sky the usual one again."""
    _stored("usual").unlink(missing_ok=True)


def download_official(url: str = OFFICIAL_URL, sha256: str = OFFICIAL_SHA256) -> Catalogue:
    """Fetch, check and remember the official catalogue. Call it only when the user asks."""
    with downloaded(url, sha256, "sources.txt") as path:
        catalogue = read_catalogue(path)
    remember_catalogue(catalogue)
    return catalogue


def describe_catalogue(catalogue: Catalogue) -> str:
    """A few words that go with every score."""
    if catalogue.kind == "official":
        return "the official catalogue"
    if catalogue.kind == "stand-in":
        which = "the official catalogue" if catalogue.digest == OFFICIAL_DIGEST else "a catalogue"
        return f"{which}, which is not at hand"
    sky = "the practice sky" if catalogue.kind == "practice" else "a catalogue of your own"
    return f"{sky}, so not comparable with the competition's scores"


def _csv(catalogue: Catalogue) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["id", "ra_deg", "dec_deg", "name"])
    columns = (catalogue.ids.tolist(), catalogue.ra_deg.tolist(), catalogue.dec_deg.tolist())
    writer.writerows(zip(*columns, catalogue.names or [""] * len(catalogue), strict=True))
    return text.getvalue().encode()
