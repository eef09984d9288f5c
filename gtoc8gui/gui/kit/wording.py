"""Numbers, dates and names as every view writes them."""

import contextlib
import math
from datetime import UTC, datetime, timedelta

from gtoc8gui.core.dates import calendar_date
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.mission import Mission

_SKIES = {
    "official": "official sky",
    "practice": "practice sky",
    "custom": "your catalogue",
    "stand-in": "catalogue not at hand",
}


def km(value_km: float) -> str:
    return f"{value_km:,.0f} km"


def millions(score_km: float, sign: str = "") -> str:
    """With `sign` "+", a change."""
    return f"{score_km / 1e6:{sign},.2f} million km".replace("-", "\N{MINUS SIGN}")


def date(mjd: float, layout: str = "%Y-%m-%d") -> str:
    """Someone else's solution may hold dates that no calendar has."""
    try:
        return calendar_date(mjd).strftime(layout)
    except (OverflowError, ValueError):
        return "no date"


def moment(mjd: float) -> str:
    return f"MJD {mjd:.2f} · {date(mjd, '%Y-%m-%d %H:%M')}"


def degrees(angle_deg: float) -> str:
    return f"{angle_deg:.4f}°" if angle_deg < 0.1 else f"{angle_deg:.2f}°"


def number(value: float) -> str:
    """Short, whatever its size."""
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"


def count(amount: int, noun: str, plural: str = "") -> str:
    return f"{amount:,} {noun if amount == 1 else plural or noun + 's'}"


def stopwatch(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(math.floor(seconds), 60))


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "?")) else ".")


def source(catalogue: Catalogue, source_id: int) -> str:
    name = catalogue.name(source_id) if source_id in catalogue else ""
    return f"{source_id} ({name})" if name else str(source_id)


def sky(catalogue: Catalogue) -> str:
    return _SKIES[catalogue.kind]


def standing(mission: Mission) -> str:
    """Whether a score can stand beside the competition's, and if not, why."""
    if mission.comparable:
        return "official sky and rules"
    changed = ["changed rules"] if mission.rules.departures() else []
    return f"{', '.join([sky(mission.catalogue), *changed])}: not comparable with the competition"


def parse_mjd(text: str) -> float | None:
    """From a number or an ISO date; None if the text is neither."""
    with contextlib.suppress(ValueError):
        return float(text) if math.isfinite(float(text)) else None
    with contextlib.suppress(ValueError):
        typed = datetime.fromisoformat(text.strip())
        return (typed.replace(tzinfo=typed.tzinfo or UTC) - calendar_date(0)) / timedelta(days=1)
    return None
