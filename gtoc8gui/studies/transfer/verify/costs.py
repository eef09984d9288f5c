"""What each event must cost, worked out from its velocities alone."""

import math

import numpy as np

from gtoc8gui.core.bodies import Body, BodySystem
from gtoc8gui.studies.transfer.model.itinerary import Event


def due_km_s(event: Event, constants: BodySystem) -> float:
    if event.kind == "flyby" and event.body:
        return _defect_km_s(event, constants[event.body])
    return math.dist(event.velocity_in_km_s, event.velocity_out_km_s)


def _defect_km_s(event: Event, body: Body) -> float:
    """The burn left after the body has turned v-infinity as far as its least altitude allows.

    A. Bellome's thesis, equations 3.3, 3.10 and 3.11.
    """
    velocities = np.array([event.velocity_in_km_s, event.velocity_out_km_s])
    before, after = velocities - event.body_velocity_km_s
    speed_in, speed_out = math.hypot(*before), math.hypot(*after)
    turn_rad = math.atan2(math.hypot(*np.cross(before, after)), before @ after)
    mu = body.mu_km3_s2
    most_rad = 2 * math.asin(mu / (mu + body.min_periapsis_km * speed_in**2)) if mu else 0.0
    across = 2 * math.sqrt(speed_in * speed_out) * math.sin(max(turn_rad - most_rad, 0) / 2)
    return math.hypot(speed_out - speed_in, across)
