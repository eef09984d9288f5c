"""What each event must cost, worked out from its velocities alone."""

import math

from gtoc8gui.core.bodies import Body
from gtoc8gui.studies.transfer.model.costs import capture_apsides_km
from gtoc8gui.studies.transfer.model.itinerary import Event
from gtoc8gui.studies.transfer.model.mission import TransferMission


def due_km_s(event: Event, mission: TransferMission) -> float:
    jump_km_s = math.dist(event.velocity_in_km_s, event.velocity_out_km_s)
    if not event.body:
        return jump_km_s
    if mission.scenario.moons and event.kind == "arrival":
        return 0.0
    body = mission.constants[event.body]
    launch, arrival = mission.scenario.launch, mission.scenario.arrival
    if event.kind == "flyby":
        return defect_due_km_s(event, body)
    if event is mission.events[0] and launch.parking_altitude_km is not None:
        circle_km = body.radius_km + launch.parking_altitude_km
        return _periapsis_burn_km_s(jump_km_s, body, circle_km, circle_km)
    if event is not mission.events[-1] or event.kind == "encounter":
        return jump_km_s
    if arrival.kind == "capture":
        jump_km_s = _periapsis_burn_km_s(jump_km_s, body, *capture_apsides_km(arrival, body))
    return (
        0.0 if arrival.kind == "flyby" else max(jump_km_s - mission.scenario.free_arrival_km_s, 0.0)
    )


def _periapsis_burn_km_s(
    v_infinity_km_s: float, body: Body, low_km: float, high_km: float
) -> float:
    """Between a hyperbola and an ellipse, by the vis-viva equation."""
    if not low_km:
        return math.nan
    mu = body.mu_km3_s2
    on_ellipse = math.sqrt(mu * (2 / low_km - 2 / (low_km + high_km)))
    return math.sqrt(v_infinity_km_s**2 + 2 * mu / low_km) - on_ellipse


def _speeds_and_turn_rad(flyby: Event) -> tuple[float, float, float]:
    own = flyby.body_velocity_km_s or (0.0, 0.0, 0.0)
    a, b, c = (v - w for v, w in zip(flyby.velocity_in_km_s, own, strict=True))
    x, y, z = (v - w for v, w in zip(flyby.velocity_out_km_s, own, strict=True))
    across = math.hypot(b * z - c * y, c * x - a * z, a * y - b * x)
    return math.hypot(a, b, c), math.hypot(x, y, z), math.atan2(across, a * x + b * y + c * z)


def defect_due_km_s(flyby: Event, body: Body) -> float:
    """The burn left after the body has turned v-infinity as far as its least altitude allows.

    A. Bellome's thesis, equations 3.3, 3.10 and 3.11.
    """
    speed_in, speed_out, turn_rad = _speeds_and_turn_rad(flyby)
    mu = body.mu_km3_s2
    most_rad = 2 * math.asin(mu / (mu + body.min_periapsis_km * speed_in**2)) if mu else 0.0
    across = 2 * math.sqrt(speed_in * speed_out) * math.sin(max(turn_rad - most_rad, 0) / 2)
    return math.hypot(speed_out - speed_in, across)


def highest_pass_km(flyby: Event, body: Body, burn_km_s: float) -> float:
    """The altitude that gives the part of the turn which a burn of that size does not."""
    speed_in, speed_out, turn_rad = _speeds_and_turn_rad(flyby)
    if not speed_in * speed_out:
        return math.inf
    spare_squared = max(burn_km_s**2 - (speed_out - speed_in) ** 2, 0)
    turn_rad -= 2 * math.asin(min(math.sqrt(spare_squared / (4 * speed_in * speed_out)), 1))
    if turn_rad <= 0:
        return math.inf
    return body.mu_km3_s2 / speed_in**2 * (1 / math.sin(turn_rad / 2) - 1) - body.radius_km
