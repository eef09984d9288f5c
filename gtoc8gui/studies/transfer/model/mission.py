"""A transfer as it is stored, shown and verified."""

from dataclasses import dataclass

from gtoc8gui.core.bodies import BodySystem
from gtoc8gui.core.result import Measure
from gtoc8gui.studies.transfer.model.itinerary import Event, Itinerary
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.model.small_bodies.tour import TourOptions

ECLIPTIC, OWN_FRAME = "J2000 ecliptic", "that of the user's own elements"


@dataclass(frozen=True, eq=False)
class TransferMission:
    scenario: TransferScenario
    constants: BodySystem
    """The centre, and the bodies of every itinerary here, without their ephemerides.

    A user's own system is here in full, with its elements, so that its files are not needed.
    So is each small body.
    """
    itinerary: Itinerary
    front: tuple[Itinerary, ...] = ()
    """The scenario's routes that no other beats in both duration and cost, shortest first."""
    frame: str = ECLIPTIC
    shortlist: tuple[Itinerary, ...] = ()
    """The best route of each sequence of bodies, and the N best of all; cheapest first."""
    tour: TourOptions | None = None
    """Of an asteroid tour: its baseline, its candidates and the tours of other lengths."""

    @property
    def events(self) -> tuple[Event, ...]:
        return self.itinerary.events

    @property
    def cost_km_s(self) -> float:
        return self.itinerary.cost_km_s

    @property
    def duration_days(self) -> float:
        return self.itinerary.duration_days

    @property
    def c3_km2_s2(self) -> float:
        return (self.events[0].v_infinity_out_km_s or 0.0) ** 2

    @property
    def mu_km3_s2(self) -> float:
        return self.constants.centre.mu_km3_s2


MEASURES: tuple[Measure[TransferMission], ...] = (
    Measure("Cost", "km/s", lambda mission: mission.cost_km_s, 3, "least"),
    Measure("Duration", "days", lambda mission: mission.duration_days, 1, "least"),
    Measure("C3", "km²/s²", lambda mission: mission.c3_km2_s2, 2),
)
