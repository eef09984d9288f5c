"""Problems of ESA's GTOP database in our model, on its planets and with its constants."""

import csv
import json

import numpy as np

from gtoc8gui.core.bodies import Body, PolynomialEphemeris
from gtoc8gui.core.dates import J2000_MJD
from gtoc8gui.studies.transfer.model.costs import SpeedCost
from gtoc8gui.studies.transfer.search.refining import layout
from gtoc8gui.studies.transfer.search.refining.flying import fly_afresh, new_track
from gtoc8gui.studies.transfer.search.refining.hopping import aimed
from gtoc8gui.studies.transfer.search.refining.problem import (
    BurnLeg,
    BurnPlan,
    problem_of,
)

MU, AU_KM = 1.32712428e11, 149_597_870.66
CONSTANTS = {
    "mercury": (22_321.0, 2440.0),
    "venus": (324_860.0, 6052.0),
    "earth": (398_601.19, 6378.0),
    "jupiter": (1.267e8, 71_492.0),
    "saturn": (3.7939519709e7, 60_330.0),
}
ROUTES = {
    "cassini2_gtopx": ("earth", "venus", "venus", "earth", "jupiter", "saturn"),
    "messenger_reduced": ("earth", "earth", "venus", "venus", "mercury"),
}


def read_case(find, name):
    """The problem of its bounds, and its record. A planet's radius is its least periapsis."""
    case = json.loads(find("planets/gtop_best_known.json").read_text())[name]
    with find("planets/planets_gtop_analytic.csv").open() as file:
        rows = list(csv.reader(file))

    def planet(name):
        axis, *rest = (np.array(row[2:], float) for row in rows if row[0] == name)
        ephemeris = PolynomialEphemeris(*map(tuple, (axis * AU_KM, *rest)), 15019.5, MU)
        return Body(name, *CONSTANTS[name], ephemeris=ephemeris)

    origin, *others = map(planet, ROUTES[name])
    bounds, count = np.c_[case["lower_fcmaes"], case["upper_fcmaes"]], len(others)
    legs = tuple(
        BurnLeg(
            layout.FLYBY if k else layout.LAUNCH,
            body,
            tuple(bounds[4 + k]),
            burn_share=tuple(bounds[4 + count + k]),
            launch_km_s=tuple(bounds[1]),
            closeness=tuple(1 / bounds[3 + 2 * count + k, ::-1]),
            arrival_cost=SpeedCost() if k == count - 1 else None,
        )
        for k, body in enumerate(others)
    )
    plan = BurnPlan(MU, origin, tuple(bounds[0] + J2000_MJD), legs)
    return problem_of(plan, [J2000_MJD] * (count + 1)), case


def _unit(vector):
    return vector / np.linalg.norm(vector)


def decision_vector(problem, theirs):
    """GTOP measures its angles on other axes, so each leg is aimed where its formulas point."""
    count, track = len(problem.legs), new_track(problem)
    x, headings = np.zeros(len(problem.lower)), np.ones((count, 3))
    x[layout.LAUNCH_DATE] = theirs[0] + J2000_MJD
    x[problem.legs["variable"] + layout.DAYS] = theirs[4 : 4 + count]
    x[problem.legs["variable"] + layout.BURNS] = theirs[4 + count : 4 + 2 * count]
    for k, leg in enumerate(problem.legs):
        fly_afresh(problem, aimed(problem, x, headings), track)
        position, velocity = np.split(track.body[leg["node"]], 2)
        if k == 0:
            along, pole = _unit(velocity), _unit(np.cross(position, velocity))
            around, up = 2 * np.pi * theirs[2], np.arccos(2 * theirs[3] - 1) - np.pi / 2
            level = np.cos(around) * along + np.sin(around) * np.cross(pole, along)
            headings[0] = theirs[1] * (np.cos(up) * level + np.sin(up) * pole)
        else:
            incoming = track.arriving[leg["node"], 3:] - velocity
            periapsis_km = theirs[3 + 2 * count + k] * leg["closest_km"]
            turn = 2 * np.arcsin(1 / (1 + periapsis_km * (incoming @ incoming) / leg["body_mu"]))
            plane, second = theirs[2 + 3 * count + k], _unit(np.cross(incoming, velocity))
            aside = np.cos(plane) * second + np.sin(plane) * np.cross(_unit(incoming), second)
            headings[k] = np.cos(turn) * _unit(incoming) + np.sin(turn) * aside
    return aimed(problem, x, headings)
