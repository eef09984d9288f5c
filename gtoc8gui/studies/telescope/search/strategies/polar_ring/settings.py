"""What a user can vary in this strategy."""

from typing import Literal

from gtoc8gui.core.settings import Settings, setting


class PolarRingSettings(Settings):
    sources: int = setting(
        0,
        "Sources",
        "How many to visit three times; 0 takes as many as fit.",
        automatic=True,
        ge=0,
        le=250,
    )
    spiral_visits: Literal["by effort", "always", "never"] = setting(
        "by effort",
        "Visits on the spiral",
        "Observing on the way to the Moon adds sources but takes longer; quick effort skips it.",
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


TITLE, SETTINGS = "Polar ring", PolarRingSettings
SUMMARY = "Small triangles first, then three spacecraft 120° apart on one polar circle."
