"""The records of the MGA-nDSM model, and the place of everything in its vectors.

The model is that of A. Bellome's thesis (2022), section 3.3. A leg leaves a body, coasts from burn
to burn, and reaches the next body on a Lambert arc from its last burn.

The decision vector is the launch date (MJD), and then for each leg, from its `variable`:

    DAYS        its duration
    START + 0   v-infinity (km/s)   | least periapsis / periapsis | jump in x (km/s)
    START + 1   its azimuth (rad)   | the plane's angle (rad)     | in y
    START + 2   its elevation (rad) | unused                      | in z
                at a LAUNCH         | at a FLYBY                  | at an ENCOUNTER
    BURNS + 4k  the share of the leg's remaining time that passes before burn k,
                and then its three components (km/s), which the last burn lacks

A leg with no burn is not flown: it is a STAY, or the last flyby of a route, which lasts no time.
"""

from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.studies.transfer.search.refining.tables import StateTables
from gtoc8gui.studies.transfer.search.refining.terms import Terms

LAUNCH, FLYBY, ENCOUNTER, STAY = range(4)
"""How a leg starts."""

LAUNCH_DATE = 0
DAYS, START, BURNS = 0, 1, 4
PER_BURN = 4

DURATION, INCLINATION, FIRST_LEG_TERM = range(3)
"""The terms of the whole route."""
LEAVING, ARRIVING, ARRIVAL_LIMIT, NEAREST, FARTHEST, FEW_TURNS, MANY_TURNS, FIRST_BURN = range(8)
"""The terms of a leg, from its `term`. A lower limit's residual falls as its quantity rises."""

UNCHOSEN = 2**31
"""In place of a leg's revolutions: its next flight chooses them."""

LEG = np.dtype(
    [
        ("start", np.int64),
        ("burns", np.int64),
        ("variable", np.int64),
        ("term", np.int64),
        ("node", np.int64),  # of its start in a `BurnTrack`; its burns and its end follow
        ("body_mu", float),
        ("closest_km", float),  # the least periapsis of its flyby
    ]
)


class BurnProblem(NamedTuple):
    """A sequence of bodies with its costs and limits. Leg k goes from visit k to visit k + 1."""

    mu: float
    legs: np.ndarray
    terms: Terms
    tables: StateTables
    lower: Array
    upper: Array
    scale: Array
    """For each variable, a change that matters about as much as a radian does."""
    leg_of: Indices
    """The first leg that each variable changes."""


class BurnTrack(NamedTuple):
    """A flight, with a row for each visit and burn: the states before and after, and the body's."""

    mjd: Array
    arriving: Array
    leaving: Array
    body: Array
    revolutions: Indices
    """Of each leg's Lambert arc; negative for the branch of the longer period."""
    residuals: Array


def visit_nodes(legs: np.ndarray) -> Indices:
    return np.r_[legs["node"], legs[-1]["node"] + legs[-1]["burns"] + 1]


def free_variables(problem: BurnProblem) -> Indices:
    return np.flatnonzero(problem.lower < problem.upper)


def burn_places(legs: np.ndarray) -> tuple[Indices, Indices, Indices]:
    """For each burn: its first variable, its term, and how many its leg has from it on."""
    places = [
        (leg["variable"] + BURNS + PER_BURN * k, leg["term"] + FIRST_BURN + k, leg["burns"] - k)
        for leg in legs
        for k in range(leg["burns"])
    ]
    variables, terms, left = np.transpose(places)
    return variables, terms, left
