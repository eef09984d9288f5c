"""What a user can vary in this strategy. The defaults are the paper's values."""

from functools import partial

from gtoc8gui.core.settings import setting
from gtoc8gui.studies.telescope.search.strategies.paper import PaperSettings

_nominal = partial(setting, group="Nominal trajectories")
_stages = partial(setting, group="Rise in inclination")
_schedule = partial(setting, group="Choice of observations")
_corrections = partial(setting, group="Corrections")


class TsinghuaSettings(PaperSettings):
    nominal_throttle: float = _nominal(
        0.8,
        "Nominal throttle",
        "The share of full thrust that the nominal trajectories use; the rest is for pointing.",
        ge=0.3,
        le=0.95,
    )
    flyby_apogee_share: float = _nominal(
        0.8,
        "Apogee after the flyby",
        "As a share of the maximum range. It is lowered if the Moon cannot turn that far.",
        ge=0.3,
        le=0.98,
    )
    flyby_inclination_deg: float = _nominal(
        2.0,
        "Inclination after the flyby",
        "Of the mirrored pair; it sets h of the first visits.",
        unit="deg",
        ge=0.5,
        le=15,
    )
    radius_share: float = _nominal(
        0.99,
        "Final radius",
        "Of the three circular orbits, as a share of the maximum range.",
        ge=0.5,
        le=0.99,
    )

    tune_stages: bool = _stages(
        True,
        "Tune the stages",
        "Search around the values of this group, where the paper used trial and error.",
    )
    first_coast_periods: float = _stages(
        0.5,
        "First coast",
        "Between circularising and the first rise. The paper says only that it is short.",
        unit="periods",
        ge=0,
        le=10,
    )
    middle_inclination_deg: float = _stages(
        13.0,
        "Middle inclination",
        "Reached by the first rise; it sets h of the second visits.",
        unit="deg",
        ge=1,
        le=45,
    )
    second_coast_periods: float = _stages(
        1.5, "Second coast", "At the middle inclination.", unit="periods", ge=0, le=10
    )
    final_inclination_deg: float = _stages(
        60.0,
        "Final inclination",
        "Reached by the second rise; 60 makes the largest triangle.",
        unit="deg",
        ge=5,
        le=80,
    )
    node_turn_deg: float = _stages(
        0.0,
        "Turn of the node line",
        "From the Moon's. Triangles are largest when they face along this line.",
        unit="deg",
        ge=-90,
        le=90,
    )

    scan_step_hours: float = _schedule(
        1.0, "Scan step", "Of the search for opportunities.", unit="h", ge=0.25, le=24
    )
    candidate_sources: int = _schedule(
        60,
        "Candidate sources",
        "How many of the sources nearest the ecliptic are scanned, besides the required ones.",
        ge=1,
        le=150,
    )
    third_height_share: float = _schedule(
        0.7,
        "Least h of a third visit",
        "For the search for triples, as a share of the maximum range.",
        ge=0,
        le=1.5,
    )
    max_triples: int = _schedule(
        15, "Most triples", "The search for triples keeps no more than these.", ge=0, le=100
    )
    joint_pass: bool = _schedule(
        True,
        "Joint pass",
        "After triples, pairs and singles in turn, weigh all kinds of visit against each other "
        "without the two limits above.",
    )

    alternatives: int = _schedule(
        4,
        "Alternatives",
        "How many of the next-best schedules are flown, and as many again of the trade-off front. "
        "Quick effort flies half as many.",
        ge=0,
        le=20,
    )

    barrier: float = _corrections(
        0.01,
        "Final barrier",
        "The homotopy's last epsilon. Smaller is nearer to on-or-off thrust, and slower.",
        ge=1e-4,
        le=1,
    )
    max_joined_legs: int = _corrections(
        6,
        "Most legs solved together",
        "By the multi-point problem, where a single leg fails; 1 does without it.",
        ge=1,
        le=10,
    )


TITLE, SETTINGS = "Tsinghua", TsinghuaSettings
SUMMARY = "Mirrored orbits that rise in inclination by stages, corrected for each source."
