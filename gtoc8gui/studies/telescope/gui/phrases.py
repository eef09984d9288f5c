"""Scores, sources and skies as the telescope's views write them."""

from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.mission import Mission

_SKIES = {
    "official": "official sky",
    "practice": "practice sky",
    "custom": "your catalogue",
    "stand-in": "catalogue not at hand",
}


def millions(score_km: float, sign: str = "") -> str:
    """With `sign` "+", a change."""
    return minus(f"{score_km / 1e6:{sign},.2f} million km")


def minus(text: str) -> str:
    return text.replace("-", "\N{MINUS SIGN}")


def is_gain(gain_km: float) -> bool:
    return round(gain_km) > 0


def change(gain_km: float) -> str:
    """Of J. One that would round to no millions at all is in km."""
    return millions(gain_km, "+") if abs(gain_km) >= 1e5 else minus(f"{round(gain_km):+,} km")


def movement(gain_km: float) -> str:
    """What J does, such as "falls by 1.20 million km"."""
    if not round(gain_km):
        return "stays the same"
    return f"{'rises' if gain_km > 0 else 'falls'} by {change(gain_km)[1:]}"


def source(catalogue: Catalogue, source_id: int) -> str:
    name = catalogue.name(source_id) if source_id in catalogue else ""
    return f"{source_id} ({name})" if name else str(source_id)


def sky(catalogue: Catalogue) -> str:
    return _SKIES[catalogue.kind]


def comparability(mission: Mission) -> str:
    """Whether a score can stand beside the competition's, and if not, why."""
    if mission.comparable:
        return "official sky and rules"
    changed = ["changed rules"] if mission.rules.departures() else []
    return f"{', '.join([sky(mission.catalogue), *changed])}: not comparable with the competition"
