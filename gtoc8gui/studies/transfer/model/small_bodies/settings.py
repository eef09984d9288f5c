"""The scenario's tables for an asteroid tour and for a comet sample return."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from gtoc8gui.core.bodies import Body
from gtoc8gui.core.settings import ANY_CASE, IN_ORDER, ONE_OR_MORE, Settings, setting

PRACTICE = "practice"
"""In place of a file: the generated belt and comets."""
MOST_ASTEROIDS = 30
_MOST_WISHES = 2000
ENTRY_ALTITUDE_KM = 125.0


def _as_name(value: object) -> object:
    """A numbered asteroid may be given by its bare number."""
    return str(value) if type(value) is int else value


_Name = Annotated[str, Field(min_length=1, max_length=200), ANY_CASE, BeforeValidator(_as_name)]
_Names = Annotated[tuple[_Name, ...], Field(max_length=_MOST_WISHES), ONE_OR_MORE]
_Planet = Annotated[Literal["venus", "earth", "mars"], ANY_CASE]
_Via = Annotated[tuple[_Planet, ...], Field(max_length=3), ONE_OR_MORE]
_Size = Annotated[float, Field(ge=0, le=1e6, strict=True)]
_Range = Annotated[tuple[_Size, _Size], IN_ORDER]
_Days = Annotated[float, Field(ge=1, le=7305, strict=True)]
_Worth = Annotated[float, Field(ge=-100, le=100, strict=True)]


def _catalogue() -> Any:
    return setting(
        PRACTICE,
        "Catalogue",
        "A file of the MPC's or JPL's, a CSV table, or practice for generated bodies.",
        file=True,
        words=(PRACTICE,),
        min_length=1,
    )


def _via() -> Any:
    return setting(("venus", "earth", "mars"), "Via", "The planets that may be flown by.")


class BodyFilter(Settings):
    diameter_km: _Range | None = setting(
        None, "Diameter", "As listed, or else from the magnitude H.", unit="km", blank="any"
    )
    axis_au: _Range | None = setting(None, "Axis", "The semi-major axis.", unit="AU", blank="any")
    eccentricity: _Range | None = setting(None, "Eccentricity", "Of the orbit.", blank="any")
    inclination_deg: _Range | None = setting(
        None, "Inclination", "To the ecliptic.", unit="deg", blank="any"
    )


class AsteroidSettings(Settings):
    catalogue: str = _catalogue()
    count: int = setting(10, "Count", "How many to pass.", ge=1, le=MOST_ASTEROIDS)
    max_flybys: int = setting(2, "Flybys", "The most, of planets.", ge=0, le=2)
    via: _Via = _via()
    required: _Names = setting((), "Required", "Asteroids that must be passed.")
    forbidden: _Names = setting((), "Forbidden", "Asteroids that must not be passed.")
    weights_km_s: Annotated[dict[_Name, _Worth], Field(max_length=_MOST_WISHES)] | None = setting(
        None,
        "Weights",
        "What a pass is worth, by asteroid, such as vesta = 0.5.",
        unit="km/s",
        blank="none",
    )
    threshold_au: Annotated[float, Field(ge=0.001, le=1, strict=True)] | None = setting(
        None, "Threshold", "How near to a baseline a candidate comes.", unit="AU"
    )
    largest: Annotated[int, Field(ge=1, le=10**7, strict=True)] | None = setting(
        None, "Largest", "Consider only so many of the largest.", blank="all"
    )
    filter: BodyFilter = BodyFilter()

    @model_validator(mode="after")
    def _wishes_agree(self) -> Self:
        if both := sorted({*self.required} & {*self.forbidden}):
            raise ValueError(f"{both[0]} is both required and forbidden")
        if len({*self.required}) > self.count:
            raise ValueError(f"{len({*self.required})} are required, but the count is {self.count}")
        return self


class CometSettings(Settings):
    catalogue: str = _catalogue()
    body: _Name = setting("practice comet 1", "Body", "A comet or an asteroid, by name or number.")
    stay_days: Annotated[tuple[_Days, _Days], IN_ORDER] = setting(
        (182.0, 366.0), "Stay", "The shortest and longest.", unit="days"
    )
    max_way_days: _Days = setting(2922.0, "Each way", "The longest, out or home.", unit="days")
    max_flybys: int = setting(3, "Flybys", "The most on each way.", ge=0, le=4)
    via: _Via = _via()
    max_entry_speed_km_s: float = setting(
        12.9, "Entry speed", "The most, 125 km above the ground.", unit="km/s", gt=0, le=100
    )
    free_km_s: float = setting(
        4.0, "Free", "So much of the v-infinity at home costs nothing.", unit="km/s", ge=0, le=100
    )

    def max_return_km_s(self, home: Body) -> float:
        """The v-infinity that gives the greatest entry speed; 0 if none is slow enough."""
        return math.sqrt(max(self.max_entry_speed_km_s**2 - entry_speed_km_s(home, 0.0) ** 2, 0))


def entry_speed_km_s(home: Body, v_infinity_km_s: float) -> float:
    escape_squared = 2 * home.mu_km3_s2 / (home.radius_km + ENTRY_ALTITUDE_KM)
    return math.sqrt(v_infinity_km_s**2 + escape_squared)
