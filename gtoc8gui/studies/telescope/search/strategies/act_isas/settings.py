"""What a user can vary in this strategy. Defaults are the paper's, unless they say otherwise."""

from functools import partial
from typing import Literal

from gtoc8gui.core.settings import setting
from gtoc8gui.studies.telescope.model.scenario import SteeringLaw
from gtoc8gui.studies.telescope.model.world import Node
from gtoc8gui.studies.telescope.search.strategies.paper import PaperSettings

Variant = Literal["play-the-moon", "pure-resonance", "formation-flying"]
Ranking = Literal["balanced", "score", "time-average", "time"]

_phase_1 = partial(setting, group="Phase 1: get to the Moon")
_phase_2 = partial(setting, group="Phase 2: play the Moon")
_phase_3a = partial(setting, group="Phase 3a: get out")
_phase_3b = partial(setting, group="Phase 3b: the million kilometre game")


class ActIsasSettings(PaperSettings):
    variant: Variant = setting(
        "play-the-moon",
        "Variant",
        "The winning design, resonant flybys to the very end, or Phase 2 by thrust alone.",
    )

    pair_law: SteeringLaw = _phase_1(
        "inversion", "Law of the pair", "For spacecraft 1 and 2. A scenario's launch replaces it."
    )
    pair_node: Node = _phase_1(
        "ascending", "Node of the pair", "Spacecraft 3 meets the Moon at the other node."
    )
    third_law: SteeringLaw = _phase_1("tangential", "Law of the third", "For spacecraft 3.")
    inversion_deg: float = _phase_1(
        3.75,
        "Inversion angle",
        "The inversion law brakes within this true anomaly of apogee, which raises v-infinity.",
        unit="deg",
        ge=0,
        le=10,
    )

    ranking: Ranking = _phase_2(
        "balanced",
        "Ranking",
        "How the beam is chosen. The paper won with time-average; balanced, which weighs J "
        "against time, is ours.",
    )
    height_tolerance: float = _phase_2(
        0.6,
        "Height tolerance",
        "Epsilon: the share by which a second visit's h may fall short of the most allowed. "
        "The paper has 0.25.",
        ge=0.01,
        le=1,
    )
    tour_beam: int = _phase_2(
        0,
        "Beam size",
        "Tours kept at each step; 0 leaves it to the effort.",
        automatic=True,
        ge=0,
        le=50_000,
    )
    max_resonance_months: int = _phase_2(
        3, "Longest resonance", "Moon periods between a spacecraft's flybys.", ge=1, le=4
    )
    max_resonance_revolutions: int = _phase_2(
        2, "Most revolutions", "Of a spacecraft between its flybys.", ge=1, le=4
    )

    radius_share: float = _phase_3a(
        0.99, "Formation radius", "As a share of the maximum range.", ge=0.5, le=0.998
    )
    inclination_deg: float = _phase_3a(
        60.0, "Inclination", "Of the two mirrored orbits.", unit="deg", ge=20, le=80
    )
    transfer_segments: int = _phase_3a(
        30, "Segments", "Of constant thrust in each transfer.", ge=10, le=100
    )
    transfer_observations: int = _phase_3a(
        5, "Observations", "The most that are forced as path constraints.", ge=0, le=10
    )

    window_days: float = _phase_3b(
        30.0, "Window", "How much of the track is searched for targets.", unit="days", ge=5, le=90
    )
    track_distance_deg: float = _phase_3b(
        4.775,
        "Distance from the track",
        "Only sources this near the coasting track are targeted; the default is 1/12 rad.",
        unit="deg",
        ge=0.5,
        le=20,
    )
    max_declination_deg: float = _phase_3b(
        15.0, "Largest declination", "Of a source worth targeting.", unit="deg", ge=1, le=90
    )
    least_score_share: float = _phase_3b(
        1.0,
        "Least score",
        "Of an observation at P = 1, as a share of the maximum range.",
        ge=0,
        le=1.8,
    )
    max_phase_3_share: float = _phase_3b(
        0.42,
        "Longest Phase 3",
        "As a share of the mission, transfers included. The paper's 15 months are 0.375.",
        ge=0.1,
        le=0.9,
    )
    radius_hold: float = _phase_3b(
        1.0,
        "Radius hold",
        "How hard targeting steers back to the formation's radius. The paper has 0.",
        ge=0,
        le=100,
    )
    tree_beam: int = _phase_3b(
        0,
        "Queue size",
        "Branches kept at each depth; 0 leaves it to the effort.",
        automatic=True,
        ge=0,
        le=20_000,
    )
    candidates: int = _phase_3b(
        0,
        "Candidates",
        "How many get a Phase 2; 0 leaves it to the effort.",
        automatic=True,
        ge=0,
        le=100,
    )


TITLE, SETTINGS = "ACT-ISAS", ActIsasSettings
SUMMARY = "Resonant Moon flybys, then the 0/60/60 formation. The winner's method."
