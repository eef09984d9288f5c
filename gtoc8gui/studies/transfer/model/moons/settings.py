"""The keys of a scenario's [moons] table."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from gtoc8gui.core.settings import ANY_CASE, ONE_OR_MORE, Settings, setting
from gtoc8gui.studies.transfer.model.moons.systems import ORBIT_KM, PLANET_OF, circular_km_s

_Moon = Annotated[
    Literal[
        "io", "europa", "ganymede", "callisto", "enceladus", "tethys", "dione", "rhea", "titan"
    ],
    ANY_CASE,
]
_Names = Annotated[
    tuple[Annotated[str, Field(max_length=200), ANY_CASE], ...],
    Field(max_length=3),
    ONE_OR_MORE,
]
FASTEST_SHARE = 0.95
"""Of a moon's own speed. At a higher v-infinity an orbit could be retrograde."""


class MoonSettings(Settings):
    origin: _Moon = setting("titan", "From", "The moon of the first flyby.", alias="from")
    to: _Moon = setting("enceladus", "To", "The moon at which the tour ends.")
    via: _Names | None = setting(
        None, "Via", "The moons on the way, in order. Automatic: all between the two."
    )
    start_v_infinity_km_s: float = setting(
        2.8, "Start", "V-infinity at the first flyby.", unit="km/s", ge=0.1, le=20
    )
    start_pull_deg: Annotated[float, Field(ge=0, le=180, strict=True)] | None = setting(
        None,
        "Pull angle",
        "Between v-infinity and the moon's velocity, before the first flyby.",
        unit="deg",
        blank="any",
    )
    end_v_infinity_km_s: float = setting(
        0.5, "End", "The most v-infinity at arrival.", unit="km/s", ge=0.1, le=20
    )
    max_burn_km_s: float = setting(
        0.1, "One burn", "The most for a leveraging burn.", unit="km/s", ge=0, le=1
    )
    max_total_km_s: Annotated[float, Field(ge=0, le=100, strict=True)] | None = setting(
        None, "All burns", "The most for the whole tour.", unit="km/s", blank="no limit"
    )
    max_turns: int = setting(
        20, "Turns", "The most in a resonance, of the moon or the spacecraft.", ge=1, le=30
    )
    levels: Annotated[int, Field(ge=2, le=40, strict=True)] | None = setting(
        None, "Levels", "Of v-infinity, at each moon. Automatic: by the effort."
    )

    @property
    def route(self) -> tuple[str, ...]:
        """The moons in the order of their turns."""
        if self.via is not None:
            return tuple(dict.fromkeys((self.origin, *self.via, self.to)))
        start_km, end_km = ORBIT_KM[self.origin], ORBIT_KM[self.to]
        low_km, high_km = sorted((start_km, end_km))
        between = (x for x in self._family if low_km <= ORBIT_KM[x] <= high_km)
        return tuple(sorted(between, key=ORBIT_KM.__getitem__, reverse=start_km > end_km))

    @property
    def _family(self) -> list[str]:
        return [name for name, planet in PLANET_OF.items() if planet == PLANET_OF[self.origin]]

    def conflicts(self) -> Iterator[tuple[str, str]]:
        """Each is a key and what is wrong with it."""
        via, planet = self.via or (), PLANET_OF[self.origin].title()
        for key, name in (("to", self.to), *(("via", name) for name in via)):
            if name not in self._family:
                yield key, f"the tour starts at {planet}; choose from {', '.join(self._family)}"
        if via and len({self.origin, *via, self.to}) < len(via) + 2:
            yield "via", "a tour does not come back to a moon that it has left"
        if self.start_v_infinity_km_s > (most := FASTEST_SHARE * circular_km_s(self.origin)):
            yield "start_v_infinity_km_s", f"the most at {self.origin} is {most:.2f} km/s"
        if self.origin == self.to and self.end_v_infinity_km_s >= self.start_v_infinity_km_s:
            yield "end_v_infinity_km_s", "a tour of one moon must end slower than it starts"
