"""What a user asks for: the rules, wishes about the sky, and how to search."""

import math
import re
from typing import Any, Literal, Self

from pydantic import (
    Field,
    SerializerFunctionWrapHandler,
    field_validator,
    model_serializer,
    model_validator,
)

from gtoc8gui.core.settings import Effort, Settings, setting
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.world import Node

StrategyName = Literal["polar-ring", "act-isas", "tsinghua", "glasgow-jena", "target-formation"]
FLYBY_STRATEGIES: tuple[StrategyName, ...] = ("polar-ring", "target-formation")
"""Those that take the scenario's flyby. The others choose their own, as their papers do."""
SteeringLaw = Literal["apogee-rise", "tangential", "fixed-perigee", "inversion"]


class SearchChoice(Settings):
    strategy: StrategyName = setting("polar-ring", "Strategy", "How the mission is designed.")
    effort: Effort = setting("standard", "Effort", "More effort takes longer and scores more.")
    seed: int = setting(0, "Seed", "The same seed gives the same mission.", ge=0, le=2**31 - 1)


class Patch(Settings):
    """A cap of the sky. A triangle faces both ways, so the opposite cap belongs to it too."""

    ra_deg: float = setting(0.0, "Right ascension", "Of the centre.", unit="deg", ge=-180, le=360)
    dec_deg: float = setting(0.0, "Declination", "Of the centre.", unit="deg", ge=-90, le=90)
    radius_deg: float = setting(
        35.0, "Radius", "No source farther from the centre is observed.", unit="deg", ge=1, le=90
    )


class SkyChoice(Settings):
    required: tuple[int, ...] = setting(
        (), "Required sources", "Ids that must be observed.", max_length=250
    )
    forbidden: tuple[int, ...] = setting(
        (), "Forbidden sources", "Ids that must not be observed.", max_length=100_000
    )
    patch: Patch | None = setting(None, "Patch of sky", "Without one, the strategy chooses.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if both := sorted(set(self.required) & set(self.forbidden)):
            raise ValueError(f"source {both[0]} is both required and forbidden")
        return self


class LaunchChoice(Settings):
    """A spiral from the parking orbit to the Moon."""

    law: SteeringLaw = setting("apogee-rise", "Steering law", "Where thrust points on the spiral.")
    node: Node = setting("ascending", "Node", "Where on its orbit the Moon is met.")
    throttle: float = setting(
        1.0, "Throttle", "Share of full thrust; phasing lowers it a little.", ge=0.3, le=1
    )
    inversion_deg: float = setting(
        3.75,
        "Inversion angle",
        "The inversion law brakes within this true anomaly of apogee.",
        unit="deg",
        ge=0,
        le=10,
    )
    extra_revolutions: int = setting(
        0, "Extra revolutions", "Flown after first reaching the Moon's distance.", ge=0, le=20
    )


class FlybyChoice(Settings):
    """The direction of v-infinity on leaving the Moon, from which the optimiser starts."""

    pull_deg: float = setting(
        100.0, "Pull angle", "From the Moon's velocity; sets the period.", unit="deg", ge=0, le=180
    )
    crank_deg: float = setting(
        90.0, "Crank angle", "About the Moon's velocity; sets the plane.", unit="deg", ge=0, le=360
    )
    resonances: tuple[str, ...] = setting(
        (),
        "Resonances",
        'Returns to the Moon before that flyby. In "3:2" the Moon makes three revolutions, and '
        "the spacecraft two.",
        max_length=4,
    )

    @field_validator("resonances")
    @classmethod
    def _ratios(cls, resonances: tuple[str, ...]) -> tuple[str, ...]:
        for text in resonances:
            ratio = re.fullmatch("([1-4]):([1-4])", text)
            if not ratio or math.gcd(*map(int, ratio.groups())) > 1:
                raise ValueError(
                    f"“{text[:20]}” is not a ratio of 1 to 4 in lowest terms, as 3:2 is"
                )
        return resonances

    @model_serializer(mode="wrap")
    def _dump(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """Without resonances it is as version 1 wrote it: campaigns name files after the dump."""
        return {key: x for key, x in dump(self).items() if key != "resonances" or x}


class Orbit(Settings):
    """An ellipse, and the place on it at the rules' epoch."""

    axis_km: float = setting(
        990_000.0, "Semi-major axis", "Orbit size.", unit="km", ge=7000, le=5e6
    )
    eccentricity: float = setting(0.0, "Eccentricity", "0 is a circle.", ge=0, le=0.97)
    inclination_deg: float = setting(
        90.0, "Inclination", "To the ecliptic.", unit="deg", ge=0, le=180
    )
    node_deg: float = setting(
        0.0, "Node", "Longitude of the ascending node.", unit="deg", ge=0, le=360
    )
    perigee_deg: float = setting(0.0, "Perigee", "Argument of perigee.", unit="deg", ge=0, le=360)
    mean_anomaly_deg: float = setting(
        0.0, "Mean anomaly", "At the epoch.", unit="deg", ge=0, le=360
    )


class Scenario(Settings):
    """Every key is optional: an empty scenario is the official problem and the default search."""

    name: str = setting("", "Name", "Shown in the window and the report.", max_length=200)
    catalogue: str = setting(
        "",
        "Catalogue",
        'A file, "official" or "practice". Empty takes the usual one.',
        max_length=4096,
        file=True,
        words=("official", "practice"),
    )
    rules: Rules = Rules()
    search: SearchChoice = SearchChoice()
    sky: SkyChoice = SkyChoice()
    launch: LaunchChoice | None = None
    flyby: FlybyChoice | None = None
    formation: tuple[Orbit, Orbit, Orbit] | None = None
    settings: dict[StrategyName, dict[str, Any]] = Field(default_factory=dict)
    """Each strategy's own settings. The strategy declares and checks them."""
