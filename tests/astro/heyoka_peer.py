"""The problem's equations in heyoka, an outside Taylor integrator, for tests and benchmarks."""

import heyoka as hy


def thrust_equations(rules):
    """In km, s, kg. Parameters 0 to 2 are the thrust in N."""
    x, y, z, vx, vy, vz, mass = hy.make_vars("x", "y", "z", "vx", "vy", "vz", "mass")
    gravity = -rules.earth_mu_km3_s2 * (x**2 + y**2 + z**2) ** -1.5
    # The series of a square root divides by its value, which in a coast would be zero.
    thrust_n = hy.sqrt(hy.par[0] ** 2 + hy.par[1] ** 2 + hy.par[2] ** 2 + 1e-100)
    push = 1e-3 / mass
    return [
        (x, vx),
        (y, vy),
        (z, vz),
        (vx, gravity * x + push * hy.par[0]),
        (vy, gravity * y + push * hy.par[1]),
        (vz, gravity * z + push * hy.par[2]),
        (mass, -thrust_n / (rules.thrust_isp_s * rules.g0_m_s2)),
    ]
