"""A moon tour in words, and what its model leaves out."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from gtoc8gui.core import words
from gtoc8gui.studies.transfer.model.itinerary import Itinerary
from gtoc8gui.studies.transfer.model.moons.systems import ORBIT_KM

PHASING = (
    "Ignored between moons: each is put where the tour first meets it, so the dates are not real. "
    "Every return to a moon is timed exactly."
)
MOON_MODEL = "On circles in one plane. Their pull between the flybys is ignored."
_MOST_LISTED = 4


@dataclass(frozen=True)
class MoonPhase:
    """From the first flyby of a moon to the first of the next."""

    moon: str
    flybys: int
    days: float
    burns_km_s: float
    first_v_infinity_km_s: float
    last_v_infinity_km_s: float


def phases_of(tour: Itinerary) -> list[MoonPhase]:
    groups = [list(group) for _, group in groupby(tour.visits, lambda event: event.body)]
    ends_mjd = [*(group[0].mjd for group in groups[1:]), tour.events[-1].mjd]
    return [
        MoonPhase(
            str(group[0].body),
            sum(event.kind == "flyby" for event in group),
            end_mjd - group[0].mjd,
            sum(x.cost_km_s for x in tour.events if group[0].mjd <= x.mjd < end_mjd),
            group[0].v_infinity_in_km_s or 0.0,
            group[-1].v_infinity_in_km_s or 0.0,
        )
        for group, end_mjd in zip(groups, ends_mjd, strict=True)
    ]


def is_moon_tour(bodies: Sequence[str]) -> bool:
    """Whether they are moons, and so many that a list of every visit could not be read."""
    return len(bodies) > _MOST_LISTED and all(name in ORBIT_KM for name in bodies)


def tour_title(tour: Itinerary) -> str:
    first, *others = (each.moon.title() for each in phases_of(tour))
    by = f" by {', '.join(others[:-1])}" if others[:-1] else ""
    return f"{first} to {others[-1]}{by}" if others else f"At {first}"


def visits_title(moons: Sequence[str]) -> str:
    """Such as "Titan 3, Rhea 14": how often each is met."""
    return ", ".join(f"{name.title()} {len(list(run))}" for name, run in groupby(moons))


def tour_facts(tour: Itinerary) -> dict[str, str]:
    burns = sum(event.kind == "burn" for event in tour.events)
    flybys = sum(event.kind == "flyby" for event in tour.events)
    facts = {"Route": tour_title(tour), "Phasing": PHASING}
    facts |= {"Flybys": str(flybys), "Burns": str(burns)}
    for each in phases_of(tour):
        facts[each.moon.title()] = (
            f"{words.count(each.flybys, 'flyby')}, {each.days:,.0f} days, "
            f"{each.burns_km_s:.3f} km/s; v-infinity {each.first_v_infinity_km_s:.2f} to "
            f"{each.last_v_infinity_km_s:.2f} km/s"
        )
    return facts | {"Moons": MOON_MODEL}


def tour_results(tour: Itinerary) -> dict[str, object]:
    """For result.json."""
    return {"phasing": PHASING, "moons": list(map(vars, phases_of(tour)))}
