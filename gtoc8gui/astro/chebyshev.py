"""The Chebyshev series in which ephemerides are published."""

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, kernel


@kernel
def chebyshev_states(records: Array, components: int, pieces: Indices, seconds: Array) -> Array:
    """A state for each time, from its piece of the ephemeris.

    A record is as SPICE stores it: the piece's middle and half its length, then each component's
    coefficients. With three components, the velocity is the derivative of the position.
    """
    terms = (records.shape[1] - 2) // components
    states = np.empty((len(pieces), 6))
    values, slopes = np.zeros(terms + 1), np.zeros(terms + 1)
    for row, piece in enumerate(pieces):
        middle_s, half_length_s = records[piece, 0], records[piece, 1]
        t = (seconds[row] - middle_s) / half_length_s
        if not abs(t) < 1.01:  # a damaged record, whose series would give nonsense
            t = np.nan
        values[0], values[1], slopes[1] = 1.0, t, 1.0
        for n in range(2, terms):
            values[n] = 2 * t * values[n - 1] - values[n - 2]
            slopes[n] = 2 * t * slopes[n - 1] - slopes[n - 2] + 2 * values[n - 1]
        for axis in range(components):
            value, slope = 0.0, 0.0
            for n in range(terms - 1, -1, -1):
                coefficient = records[piece, 2 + axis * terms + n]
                value += coefficient * values[n]
                slope += coefficient * slopes[n]
            states[row, axis] = value
            if components == 3:
                states[row, 3 + axis] = slope / half_length_s
    return states
