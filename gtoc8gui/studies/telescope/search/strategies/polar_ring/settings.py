"""What a user can vary in this strategy."""

from typing import Literal

from pydantic import field_validator

from gtoc8gui.core.settings import Effort, Settings, setting
from gtoc8gui.studies.telescope.model.scenario import Scenario

MOST_SOURCES = 250


class PolarRingSettings(Settings):
    sources: int = setting(
        0,
        "Sources",
        "How many to visit three times; 0 takes as many as fit.",
        automatic=True,
        ge=0,
        le=MOST_SOURCES,
    )
    spiral_visits: Literal["by effort", "always", "never"] = setting(
        "by effort",
        "Visits on the spiral",
        "Observing on the way to the Moon adds sources but takes longer. Quick effort skips it "
        "on a spiral of many revolutions, and for a tour given by hand.",
    )
    ring_throttle: float = setting(
        0.55,
        "Ring throttle",
        "The mean share of thrust that turning the ring from source to source may take.",
        ge=0.1,
        le=0.8,
    )
    beam_width: int = setting(
        0,
        "Beam width",
        "Tours kept at each step of the search; 0 goes by effort.",
        automatic=True,
        ge=0,
        le=100_000,
    )
    fall_back: bool = setting(
        True,
        "Try other strategies",
        "Where a ring suits the rules or the sky badly, also run the published strategies. "
        "Not done if the number of sources is set.",
    )
    tour: tuple[int, ...] = setting(
        (),
        "Tour",
        "Ids of the sources that the ring faces, in order. Empty leaves them to the search.",
        max_length=MOST_SOURCES,
    )

    @field_validator("tour")
    @classmethod
    def _each_once(cls, tour: tuple[int, ...]) -> tuple[int, ...]:
        if again := [source_id for source_id in tour if tour.count(source_id) > 1]:
            raise ValueError(f"source {again[0]} comes twice")
        return tour

    def observes_on_spiral(self, effort: Effort, cheap: bool = False) -> bool:
        by_effort = self.spiral_visits == "by effort" and (cheap or effort != "quick")
        return by_effort or self.spiral_visits == "always"


def with_tour(scenario: Scenario, tour: tuple[int, ...]) -> Scenario:
    """An empty tour leaves no trace in the scenario."""
    own = {key: x for key, x in scenario.settings.get("polar-ring", {}).items() if key != "tour"}
    merged = {**scenario.settings, "polar-ring": own | ({"tour": list(tour)} if tour else {})}
    return scenario.model_copy(update={"settings": {name: x for name, x in merged.items() if x}})


TITLE, SETTINGS = "Polar ring", PolarRingSettings
SUMMARY = "Small triangles first, then three spacecraft 120° apart on one polar circle."
