"""What a user can vary in this strategy. Defaults are the paper's, where it gives them."""

from functools import partial
from typing import Literal, Self

from pydantic import model_validator

from gtoc8gui.core.settings import setting
from gtoc8gui.studies.telescope.search.strategies.paper import PaperSettings

_launch = partial(setting, group="Apogee raising")
_sampling = partial(setting, group="Formations")
_swarm = partial(setting, group="Swarm pre-search")
_beam = partial(setting, group="Beam search")
_conversion = partial(setting, group="Continuous thrust")


class GlasgowJenaSettings(PaperSettings):
    steering: Literal["both", "analytical", "numerical"] = _launch(
        "both", "Steering", "The laws that raise the apogee. A launch in the scenario overrides it."
    )
    eccentricity_exponent: float = _launch(
        0.07,
        "Eccentricity exponent",
        "Of the numerical law. More gives a faster flyby; -0.25 gives the highest apogee.",
        ge=-0.4,
        le=0.4,
    )
    longest_spiral_share: float = _launch(
        0.3, "Longest spiral", "Share of the duration spent on a faster flyby.", ge=0, le=0.8
    )

    formations: int = _sampling(
        0,
        "Formations",
        "How many are drawn; 0 leaves it to the effort.",
        automatic=True,
        ge=0,
        le=2_000_000_000,
    )
    first_score_km: float = _sampling(
        1.2e6,
        "First score",
        "A formation passes if its first observation is worth this. If few do, the best pass.",
        unit="km",
        ge=0,
        le=1e7,
    )
    highest_flyby_km: float = _sampling(
        5e5, "Highest flyby", "Altitudes are drawn up to this.", unit="km", ge=100, le=1e6
    )
    lowest_perigee_km: float = _sampling(
        30_000.0,
        "Lowest perigee",
        "After the flyby. Near Earth, impulses stand in badly for low thrust.",
        unit="km",
        ge=0,
        le=1e6,
    )

    swarms: int = _swarm(4, "Swarms", "Each has its own three launches; 0 skips them.", ge=0, le=99)
    swarm_days: float = _swarm(
        182.6, "Coast", "How long a formation is followed.", unit="days", ge=10, le=1000
    )
    swarm_step_days: float = _swarm(
        0.1, "Step", "Between looks at the normal.", unit="days", ge=0.02, le=5
    )
    swarm_pointing_deg: float = _swarm(
        1.0, "Hit radius", "A source this near the normal is a hit.", unit="deg", ge=0.01, le=10
    )
    swarm_hits: int = _swarm(5, "Hits", "How many count for one source.", ge=1, le=100)

    beam_width: int = _beam(
        0,
        "Width",
        "Branches kept at each depth; 0 leaves it to the effort.",
        automatic=True,
        ge=0,
        le=300_000,
    )
    window_days: float = _beam(
        10.0,
        "Window",
        "How much longer than the least spacing a leg may be. The best branches get twice this.",
        unit="days",
        ge=1,
        le=30,
    )
    targets: int = _beam(15, "Targets", "The most sources tried from a branch.", ge=1, le=32)
    one_impulse_thrust: float = _beam(
        1.3, "One-impulse limit", "Share of full thrust in the first filter.", ge=0.1, le=3
    )
    two_impulse_thrust: float = _beam(
        0.9,
        "Two-impulse limit",
        "Share of full thrust in the second filter. The rest is left for the conversion.",
        ge=0.1,
        le=1,
    )
    repeat_credit: float = _beam(
        0.0,
        "Repeat credit",
        "Ranks a small first visit by this share of what a return could add. Not in the paper.",
        ge=0,
        le=1,
    )

    fewest_impulses: int = _conversion(
        5, "Fewest impulses", "Of a Sims-Flanagan leg; tried first.", ge=3, le=30
    )
    most_impulses: int = _conversion(
        13, "Most impulses", "Of a Sims-Flanagan leg; tried last.", ge=3, le=30
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.fewest_impulses > self.most_impulses:
            raise ValueError("fewest_impulses must not exceed most_impulses")
        return self


TITLE, SETTINGS = "GlasgowJena+", GlasgowJenaSettings
SUMMARY = "One flyby each, then a beam search from the best of many random formations."
