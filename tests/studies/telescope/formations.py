import numpy as np

from gtoc8gui.studies.telescope.model.formation import orbit_states


def formation_corners_km(rules, formation, mjd):
    """The triangle of three orbits at each date, shape (n, 3, 3)."""
    return np.stack([orbit_states(rules, orbit, mjd)[:, :3] for orbit in formation], axis=1)
