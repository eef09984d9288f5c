"""A spacecraft's state is position (km), velocity (km/s) and mass (kg). Thrust is in newtons."""

MASS = 6
"""The place of the mass in a state."""

KN_PER_N = 1e-3
"""A kilonewton is a kg km/s^2, the unit of force that goes with a state's."""
