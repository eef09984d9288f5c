"""The keys of a transfer's scenario. None leaves a value to the search."""

import math
import re
from collections.abc import Iterator
from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    Field,
    ValidationError,
    field_validator,
    model_validator,
)

from gtoc8gui.core.bodies import AU_KM
from gtoc8gui.core.errors import InputError
from gtoc8gui.core.planets import solar_system
from gtoc8gui.core.settings import (
    ANY_CASE,
    IN_ORDER,
    ONE_OR_MORE,
    SearchSettings,
    Settings,
    in_order,
    setting,
)
from gtoc8gui.studies.transfer.model.moons.settings import MoonSettings
from gtoc8gui.studies.transfer.model.small_bodies.orbit import Perturbed
from gtoc8gui.studies.transfer.model.small_bodies.settings import (
    PRACTICE,
    AsteroidSettings,
    CometSettings,
)

MOST_REVOLUTIONS, MOST_LEGS, MOST_RESONANT_TURNS = 100, 20, 20
GOALS = (
    "target",
    "asteroids",
    "comet",
    "moons",
)
"""The tables that leave the route to a search. A scenario has at most one."""

_Place = tuple[str | int, ...]


def turns_of(resonance: str) -> tuple[int, int]:
    """The body's and the spacecraft's."""
    match = re.fullmatch(r"\s*(\d{1,3})\s*:\s*(\d{1,3})\s*", resonance)
    if not match or not all(0 < int(count) <= MOST_RESONANT_TURNS for count in match.groups()):
        raise ValueError(
            'write a resonance as "2:1": turns of the body, then of the spacecraft, '
            f"each from 1 to {MOST_RESONANT_TURNS}"
        )
    return int(match[1]), int(match[2])


_BodyName = Annotated[str, Field(min_length=1, max_length=200), ANY_CASE]
_Ratio = Annotated[str, AfterValidator(lambda text: "{}:{}".format(*turns_of(text)))]
_Ratios = Annotated[tuple[_Ratio, ...], Field(min_length=1, max_length=24), ONE_OR_MORE]
_Days = Annotated[float, Field(ge=0.001, le=365_250, strict=True)]
_Speed = Annotated[float, Field(ge=0, le=1000, strict=True)]
_Altitude = Annotated[float, Field(ge=0, le=1e9, strict=True)]
_Positive = Annotated[float, Field(gt=0, le=1e6, strict=True)]


class SystemSettings(Settings):
    spk: str = setting(
        "", "SPK file", "Your own ephemeris of the planets, in place of DE421.", file=True
    )
    elements: str = setting(
        "", "Elements", "A table of your own bodies' orbits, in place of the planets.", file=True
    )
    elements_epoch_jd: float = setting(
        2_451_545.0, "Epoch", "From which the elements' centuries count.", unit="JD", ge=0, le=1e7
    )
    constants: str = setting(
        "", "Constants", "A table of your own bodies' masses and sizes.", file=True
    )
    small_bodies: str = setting(
        "",
        "Small bodies",
        "A catalogue whose asteroids and comets a leg or the target may name.",
        file=True,
        words=(PRACTICE,),
    )
    perturbed: Perturbed = setting(
        "comets", "Perturbed", "The small bodies that feel the planets. Others keep to conics."
    )

    @property
    def is_own(self) -> bool:
        return bool(self.elements or self.constants)


class LaunchSettings(Settings):
    origin: _BodyName = setting("earth", "From", "The body that is left.", alias="from")
    dates: Annotated[tuple[date, date], IN_ORDER] | None = setting(
        None, "Dates", "The first and last launch date. Automatic: the first window after 2030."
    )
    step_days: _Days | None = setting(None, "Step", "Between launch dates.", unit="days")
    v_infinity_km_s: Annotated[tuple[_Speed, _Speed], IN_ORDER] | None = setting(
        None,
        "V-infinity",
        "The least and most at launch. C3 is its square.",
        unit="km/s",
        blank="no limit",
    )
    parking_altitude_km: _Altitude | None = setting(
        None,
        "Parking orbit",
        "Count the burn from a circle this high, not v-infinity.",
        unit="km",
        blank="none",
    )


class LegSettings(Settings):
    to: _BodyName = setting("mars", "To", "The body that is reached.")
    days: Annotated[tuple[_Days, _Days], IN_ORDER] | None = setting(
        None, "Duration", "The shortest and longest time of flight.", unit="days"
    )
    step_days: _Days | None = setting(None, "Step", "Between durations.", unit="days")
    revolutions: int | tuple[int, int] | None = setting(
        None, "Revolutions", "The most full turns about the Sun, or the least and the most."
    )
    resonances: _Ratios | None = setting(
        None, "Resonances", "Return to the same body by one of these, such as 2:1."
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
        in_order((ends[0], ends[1]))
        return value

    @property
    def revolution_range(self) -> tuple[int, int] | None:
        return (0, self.revolutions) if isinstance(self.revolutions, int) else self.revolutions


class TargetSettings(Settings):
    body: _BodyName = setting("saturn", "Body", "Where to go. The search chooses the flybys.")
    max_flybys: int = setting(4, "Flybys", "The most on the way.", ge=0, le=8)
    via: Annotated[tuple[_BodyName, ...], Field(max_length=12), ONE_OR_MORE] | None = setting(
        None, "Via", "The bodies that may be flown by. Automatic: all that can help."
    )


class ArrivalSettings(Settings):
    kind: Annotated[Literal["rendezvous", "flyby", "capture"], ANY_CASE] = setting(
        "rendezvous", "Kind", "What is counted: v-infinity, nothing, or the burn into an orbit."
    )
    periapsis_altitude_km: _Altitude | None = setting(
        None, "Periapsis", "Of the capture orbit. Automatic: the least of a flyby.", unit="km"
    )
    apoapsis_altitude_km: _Altitude | None = setting(
        None, "Apoapsis", "Of the capture orbit. Automatic: 40 times as far out.", unit="km"
    )
    free_km_s: _Speed = setting(
        0.0, "Free", "So much costs nothing, as when an atmosphere takes it.", unit="km/s"
    )
    max_v_infinity_km_s: _Speed | None = setting(
        None, "V-infinity", "The most at arrival.", unit="km/s", blank="no limit"
    )

    @model_validator(mode="after")
    def _is_an_orbit(self) -> Self:
        low_km, high_km = self.periapsis_altitude_km, self.apoapsis_altitude_km
        if self.kind != "capture" and (low_km, high_km) != (None, None):
            raise ValueError('the altitudes are those of a capture; set kind = "capture"')
        if low_km is not None and high_km is not None and high_km < low_km:
            raise ValueError("the apoapsis is below the periapsis")
        return self


class InclinationSettings(Settings):
    min_deg: Annotated[float, Field(gt=0, lt=180, strict=True)] | None = setting(
        None, "Least", "Of the final orbit. Automatic: the most that is found.", unit="deg"
    )
    max_resonant_legs: int = setting(
        4, "Resonant legs", "The most returns to the last body.", ge=0, le=12
    )
    resonances: _Ratios | None = setting(
        None, "Resonances", "To choose from. Automatic: all of up to four turns."
    )


class LimitSettings(Settings):
    max_duration_days: _Days | None = setting(
        None, "Duration", "The most, from launch to arrival.", unit="days"
    )
    max_c3_km2_s2: _Positive | None = setting(
        None, "C3", "The most at launch.", unit="km²/s²", blank="no limit"
    )
    max_defect_km_s: _Speed | None = setting(
        None, "Defect", "The most that a flyby may lack, to be made up by a burn.", unit="km/s"
    )
    min_distance_au: _Positive | None = setting(
        None, "Nearest", "The least distance from the Sun.", unit="AU", blank="no limit"
    )
    max_distance_au: _Positive | None = setting(
        None, "Farthest", "The most distance from the Sun.", unit="AU", blank="no limit"
    )
    min_altitude_km: dict[_BodyName, _Altitude] | None = setting(
        None, "Altitudes", "The least of a flyby, by body, such as earth = 500.", unit="km"
    )

    @property
    def distance_range_km(self) -> tuple[float, float]:
        return (self.min_distance_au or 0.0) * AU_KM, (self.max_distance_au or math.inf) * AU_KM


class TransferSearch(SearchSettings):
    refine: bool = setting(
        True, "Refine", "Free the dates, and trade defects for deep-space burns."
    )
    best: int = setting(1, "Best routes", "List so many of the grid's cheapest.", ge=1, le=100)


class TransferScenario(Settings):
    name: str = setting("", "Name", "Of the mission.", max_length=200)
    launch: LaunchSettings = LaunchSettings()
    target: TargetSettings | None = setting(
        None,
        "Target",
        "Let the search choose the flybys. Any legs given come first.",
        group="Route",
    )
    asteroids: AsteroidSettings | None = setting(
        None,
        "Asteroid tour",
        "Pass many asteroids. Any legs given are its first flybys.",
        group="Tours",
    )
    comet: CometSettings | None = setting(
        None,
        "Sample return",
        "Out, a stay, and home. Any legs given are its first flybys.",
        group="Tours",
    )
    moons: MoonSettings | None = setting(
        None,
        "Moon tour",
        "From moon to moon at Jupiter or Saturn, in place of a launch and legs.",
        group="Tours",
    )
    legs: tuple[LegSettings, ...] = setting(
        (), "Legs", "Where to go.", group="Route", alias="leg", max_length=MOST_LEGS
    )
    arrival: ArrivalSettings = ArrivalSettings()
    inclination: InclinationSettings | None = setting(
        None,
        "Inclination",
        "Go on to tilt the orbit, by resonant flybys of the last body.",
        group="Route",
    )
    limits: LimitSettings = LimitSettings()
    search: TransferSearch = TransferSearch()
    system: SystemSettings = SystemSettings()

    @property
    def goal(self) -> str:
        """One of `GOALS`, or "legs" if the route is given in full."""
        return next((name for name in GOALS if getattr(self, name)), "legs")

    @property
    def catalogue(self) -> str:
        """Of its small bodies: a path, `PRACTICE`, or nothing."""
        table = self.asteroids or self.comet
        return table.catalogue if table else self.system.small_bodies

    @property
    def free_arrival_km_s(self) -> float:
        return (self.comet or self.arrival).free_km_s

    @property
    def is_one_leg(self) -> bool:
        return self.goal == "legs" and len(self.legs) == 1 and not self.inclination

    @property
    def given_bodies(self) -> tuple[str, ...]:
        """The origin, and the end of each leg."""
        return (self.moons or self.launch).origin, *(leg.to for leg in self.legs)

    @property
    def launch_range_km_s(self) -> tuple[float, float]:
        """Of v-infinity, under the limit on C3 too."""
        least, most = self.launch.v_infinity_km_s or (0.0, math.inf)
        return least, min(most, math.sqrt(self.limits.max_c3_km2_s2 or math.inf))

    @model_validator(mode="before")
    @classmethod
    def _somewhere(cls, keys: Any) -> Any:
        if not isinstance(keys, dict) or "leg" in keys or "legs" in keys:
            return keys
        if any(keys.get(name) is not None for name in GOALS):
            return keys
        if keys.get("inclination") is not None:
            return keys | {"target": {"body": "venus", "max_flybys": 3}}
        return keys | {"leg": [{}]}

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for place, cause in (
            *self._unknown_bodies(),
            *self._conflicts(),
            *self._small_body_conflicts(),
        ):
            context = {"error": ValueError(cause)}
            problem: Any = {"type": "value_error", "loc": place, "input": None, "ctx": context}
            raise ValidationError.from_exception_data("scenario", [problem])
        return self

    def _unknown_bodies(self) -> Iterator[tuple[_Place, str]]:
        """Bodies that come from a file are looked up when it is read."""
        if self.system.is_own or self.moons:
            return
        names: list[tuple[_Place, str]] = [(("launch", "from"), self.launch.origin)]
        names += [(("leg", k, "to"), leg.to) for k, leg in enumerate(self.legs)]
        names += [(("limits", "min_altitude_km"), x) for x in self.limits.min_altitude_km or ()]
        if self.target:
            names.append((("target", "body"), self.target.body))
            names += [(("target", "via"), name) for name in self.target.via or ()]
        if self.system.small_bodies and not (self.asteroids or self.comet):
            names = [(place, name) for place, name in names if place[0] == "limits"]
        planets = solar_system()
        for place, name in names:
            try:
                planets[name]
            except InputError as error:
                hint = "; an asteroid or a comet needs system.small_bodies"
                yield (
                    place,
                    error.cause + hint * (place[-1] in ("to", "body") and "?" not in error.cause),
                )

    def _moon_conflicts(self) -> Iterator[tuple[_Place, str]]:
        if not self.moons:
            return
        yield from ((("moons", key), cause) for key, cause in self.moons.conflicts())
        unused: dict[_Place, object] = {
            ("leg",): self.legs,
            ("launch",): self.launch != LaunchSettings(),
            ("arrival",): self.arrival != ArrivalSettings(),
            ("inclination",): self.inclination,
            ("system",): self.system != SystemSettings(),
            ("limits", "max_c3_km2_s2"): self.limits.max_c3_km2_s2,
        }
        for place in filter(unused.get, unused):
            yield place, "it cannot go with [moons], which says how the tour starts and ends"
        for name in self.limits.min_altitude_km or ():
            if name not in self.moons.route:
                cause = f"{name!r} is not on the tour; choose from {', '.join(self.moons.route)}"
                yield ("limits", "min_altitude_km"), cause

    def _conflicts(self) -> Iterator[tuple[_Place, str]]:
        bodies, goals = self.given_bodies, [name for name in GOALS if getattr(self, name)]
        if not goals and not self.legs:
            yield ("leg",), "give at least one leg, or a target"
        if len(goals) > 1:
            yield (goals[1],), f"it cannot go with [{goals[0]}]; keep one of them"
        yield from self._moon_conflicts()
        if self.is_one_leg and bodies[0] == bodies[1]:
            yield (
                ("leg", 0, "to"),
                f"it starts and ends at {bodies[0]}; choose two different bodies",
            )
        if self.target and len(self.legs) > self.target.max_flybys + (
            bodies[-1] == self.target.body
        ):
            yield ("target", "max_flybys"), "the legs given have more flybys than that"
        for k, leg in enumerate(self.legs):
            if leg.resonances and leg.to != bodies[k]:
                yield ("leg", k, "resonances"), f"the leg must return to {bodies[k]} to have one"
            if leg.resonances and leg.revolutions is not None:
                yield ("leg", k, "revolutions"), "a resonance fixes them; leave one of the two out"
        if self.inclination and self.arrival.kind == "capture":
            yield ("arrival", "kind"), "a tour for inclination ends with a flyby, not a capture"
        if self.launch_range_km_s[0] > self.launch_range_km_s[1]:
            yield ("limits", "max_c3_km2_s2"), "it is below the square of the least v-infinity"
        if self.limits.distance_range_km[0] > self.limits.distance_range_km[1]:
            yield ("limits", "max_distance_au"), "it is below the least distance"

    def _small_body_conflicts(self) -> Iterator[tuple[_Place, str]]:
        if self.catalogue and self.system.is_own:
            yield ("system",), "small bodies go with the real planets, not with your own system"
        if not (table := self.asteroids or self.comet):
            return
        if len(self.legs) > table.max_flybys:
            yield (self.goal, "max_flybys"), "the legs given have more flybys than that"
        if self.inclination or self.arrival != ArrivalSettings():
            key = "inclination" if self.inclination else "arrival"
            yield (key,), f"it cannot go with [{self.goal}], which says how the route ends"
        for k, leg in enumerate(self.legs):
            if leg.resonances and self.asteroids:
                yield ("leg", k, "resonances"), "the baseline of a tour has no resonant legs"
        if self.comet and self.comet.body in solar_system():
            yield ("comet", "body"), "it is a planet; name a comet or an asteroid"
