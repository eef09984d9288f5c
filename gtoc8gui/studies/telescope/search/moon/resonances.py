"""Coasting through the user's resonant returns to the Moon, up to the last flyby."""

import math

import numpy as np

from gtoc8gui.astro import flyby
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.search.resonant_sequences import FlybySequence, ResonantSequences
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.scenario import FlybyChoice
from gtoc8gui.studies.telescope.model.trajectory import Flight, Trajectory


def sequences_from(arrival: Trajectory, choice: FlybyChoice) -> ResonantSequences:
    """The ways from a flight that ends at the Moon to the chosen angles."""
    moon = world.moon_states(arrival.rules, arrival.end_mjd)
    v_infinity_km_s = arrival.arriving_states[-1, 3:6] - moon[3:]
    angles_rad = math.radians(choice.pull_deg), math.radians(choice.crank_deg)
    return ResonantSequences(world.earth_moon(arrival.rules), moon, v_infinity_km_s, *angles_rad)


def fly_sequence(arrival: Trajectory, sequence: FlybySequence) -> Trajectory:
    """It ends, as `arrival` does, just before a flyby: the sequence's last."""
    rules, flight = arrival.rules, Flight.after(arrival)
    system = world.earth_moon(rules)
    for item in sequence.flybys[:-1]:
        assert item.resonance
        # From the spacecraft's own place, or each return would multiply the last one's miss.
        moon = np.append(flight.state[:3], world.moon_states(rules, flight.mjd)[3:])
        speed = float(np.linalg.norm(flight.state[3:6] - moon[3:]))
        pull_rad = item.resonance.pull_rad(system, moon, speed)
        flight.flyby(flyby.outgoing_state(moon, speed, pull_rad, item.crank_rad)[3:])
        flight.coast(flight.mjd + item.resonance.days(system))
    return flight.trajectory()


def fly_resonances(arrival: Trajectory, choice: FlybyChoice | None) -> Trajectory:
    """`arrival`, lengthened by the resonances of the choice if it has any."""
    if not (choice and choice.resonances):
        return arrival
    rules, name = arrival.rules, " → ".join(choice.resonances)
    if (sequence := sequences_from(arrival, choice).through(choice.resonances)) is None:
        raise InfeasibleError(
            f"the resonances {name} do not lead from this launch to the flyby's pull and crank "
            "angles within the turn limit and the allowed range; choose others"
        )
    last_day = arrival.end_mjd + sequence.days - arrival.start_mjd
    if last_day + 2 * rules.min_spacing_days > rules.duration_days:
        raise InfeasibleError(
            f"the resonances {name} last until day {last_day:.0f}, which leaves no time to observe "
            f"in a mission of {rules.duration_days:g} days"
        )
    return fly_sequence(arrival, sequence)
