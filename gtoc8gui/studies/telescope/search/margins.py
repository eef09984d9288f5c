"""How far inside the rules' limits the searches stay, so that the verifier accepts what they find.

A margin covers what later steps of its method can still move. None has a derivation: their sizes
were chosen by trial on the official rules. One with no unit is a factor on its limit.
"""

# Wherever dates or ranges are fixed once and for all.
EXACT_DATE_DAYS = 1e-6
"""For the rounding of a date."""
SOLVED_DATE_DAYS = 1e-3
"""For a date that a solver has yet to settle."""
RANGE_KM = 20.0
"""For a range that is estimated between nodes, or that phasing a spiral will move."""

# The convex optimiser: room for `close`, which does not look at inequalities.
CONVEX_SPARE_THROTTLE = 1e-4
"""Taken off the limit."""
CONVEX_PROPELLANT_DAYS = 0.02
CONVEX_SPACING_DAYS = 1e-4
CONVEX_HEIGHT = 1.0005
"""On the least h, and on the ratio between visits."""
CONVEX_POINTING = 0.97
CONVEX_TURN_RAD = 1e-4
CONVEX_V_INFINITY = 1.001

# Full thrust, less what turning the vector can add by rounding.
SPIRAL_THRUST = 1 - 1e-15
INDIRECT_THRUST = 1 - 1e-14

# The indirect method sees the range only at nodes a few degrees apart.
INDIRECT_MIN_RANGE, INDIRECT_MAX_RANGE = 1.01, 0.9995

# ACT-ISAS. Phase 2 is flown again from its crank angles, and Phase 3b samples the range.
RESONANT_HEIGHT = 1.0001
"""On the least h, and on the ratio between visits."""
RESONANT_TURN_RAD = 1e-3
RESONANT_RANGE = 1.001
FORMATION_FLYING = 1.001
"""On h, its ratio, the spacing and the last turn."""
TARGETING_AIMED_RANGE, TARGETING_ACCEPTED_RANGE = 0.998, 0.9998

# Tsinghua: the multi-point problem moves a spacecraft within the triangle's plane.
CORRECTION_HEIGHT, CORRECTION_RATIO = 1.05, 1.005

# GlasgowJena+: the conversion to continuous thrust moves a corner by a few kilometres.
CONVERSION_HEIGHT, CONVERSION_RATIO = 1.02, 1.002
CONVERSION_THRUST = 1 - 1e-6
DRAWN_FLYBY_RADIUS = 1 + 1e-6

# Target formation: its schedule is only where the convex optimiser starts.
FORMATION_SPACING = 1.001
FORMATION_END_DAYS = 0.01
