"""Reading an exported ephemeris with SPICE itself."""

import numpy as np
import spiceypy


def spice_states(folder, number, centre, mjd, frame="J2000"):
    with spiceypy.KernelPool([str(folder / "mission.bsp")]):
        code, seconds = str(-808_000 - number), (np.asarray(mjd) - 51_544.5) * 86_400
        states = [spiceypy.spkezr(code, each, frame, "NONE", centre)[0] for each in seconds]
    return np.reshape(states, (-1, 6))
