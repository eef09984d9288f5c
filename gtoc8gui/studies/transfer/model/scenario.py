"""The keys of a transfer's scenario. None leaves a value to `search.grids`."""

from datetime import date
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, field_validator

from gtoc8gui.core.settings import SearchSettings, Settings, setting

MOST_REVOLUTIONS = 100


def _in_order(pair: tuple[Any, Any]) -> tuple[Any, Any]:
    if pair[0] > pair[1]:
        raise ValueError(f"it runs backwards, from {pair[0]} to {pair[1]}")
    return pair


def _small_letters(name: object) -> object:
    return name.strip().lower() if isinstance(name, str) else name


_BodyName = Annotated[
    Literal["mercury", "venus", "earth", "mars", "jupiter", "saturn", "uranus", "neptune", "pluto"],
    BeforeValidator(_small_letters),
]
_Days = Annotated[float, Field(ge=0.001, le=365_250, strict=True)]
_Speed = Annotated[float, Field(ge=0, le=1000, strict=True)]
_IN_ORDER = AfterValidator(_in_order)


class SystemSettings(Settings):
    spk: str = setting(
        "", "SPK file", "Your own ephemeris of the planets, in place of DE421.", file=True
    )


class LaunchSettings(Settings):
    origin: _BodyName = setting("earth", "From", "The planet that is left.", alias="from")
    dates: Annotated[tuple[date, date], _IN_ORDER] | None = setting(
        None, "Dates", "The first and last launch date. Automatic: the first window after 2030."
    )
    step_days: _Days | None = setting(None, "Step", "Between launch dates.", unit="days")
    v_infinity_km_s: Annotated[tuple[_Speed, _Speed], _IN_ORDER] | None = setting(
        None, "V-infinity", "The least and most at launch. C3 is its square.", unit="km/s"
    )


class LegSettings(Settings):
    to: _BodyName = setting("mars", "To", "The planet that is reached.")
    days: Annotated[tuple[_Days, _Days], _IN_ORDER] | None = setting(
        None, "Duration", "The shortest and longest time of flight.", unit="days"
    )
    step_days: _Days | None = setting(None, "Step", "Between durations.", unit="days")
    revolutions: int | tuple[int, int] | None = setting(
        None, "Revolutions", "The most full turns about the Sun, or the least and the most."
    )

    @field_validator("revolutions", mode="before")
    @classmethod
    def _counts(cls, value: object) -> object:
        if value is None:
            return None
        ends = tuple(value) if isinstance(value, list | tuple) else (0, value)
        if len(ends) != 2 or any(
            type(x) is not int or not 0 <= x <= MOST_REVOLUTIONS for x in ends
        ):
            raise ValueError(f"give a whole number from 0 to {MOST_REVOLUTIONS}, or two of them")
        _in_order((ends[0], ends[1]))
        return value

    @property
    def revolution_range(self) -> tuple[int, int] | None:
        return (0, self.revolutions) if isinstance(self.revolutions, int) else self.revolutions


class LimitSettings(Settings):
    max_duration_days: _Days | None = setting(
        None, "Duration", "The most, from launch to arrival.", unit="days"
    )


class TransferSearch(SearchSettings):
    refine: bool = setting(True, "Refine", "Polish the dates between the points of the grid.")


class TransferScenario(Settings):
    name: str = setting("", "Name", "Of the mission.", max_length=200)
    launch: LaunchSettings = LaunchSettings()
    legs: tuple[LegSettings] = setting(
        (LegSettings(),), "Route", "Where to go.", alias="leg", validate_default=True
    )
    limits: LimitSettings = LimitSettings()
    search: TransferSearch = TransferSearch()
    system: SystemSettings = SystemSettings()

    @field_validator("legs", mode="before")
    @classmethod
    def _one_leg(cls, legs: object) -> object:
        if isinstance(legs, list | tuple) and len(legs) != 1:
            raise ValueError(f"a transfer has one [[leg]], and this has {len(legs)}")
        return legs

    @field_validator("legs")
    @classmethod
    def _elsewhere(cls, legs: tuple[LegSettings], info: ValidationInfo) -> tuple[LegSettings]:
        if "launch" in info.data and legs[0].to == info.data["launch"].origin:
            raise ValueError(f"it starts and ends at {legs[0].to}; choose two different planets")
        return legs
