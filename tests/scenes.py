"""Scenes at both ends of the range of sizes, for the tests and benchmarks of drawing."""

import math

import numpy as np

from gtoc8gui.astro.kepler import propagate_samples
from gtoc8gui.astro.sky import directions_from_angles
from gtoc8gui.core.bodies import AU_KM
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.sampling import sample_motion
from gtoc8gui.core.scene import (
    Cloud,
    FaceValues,
    Marker,
    Motion,
    Scene,
    SceneBody,
    ScenePath,
    Surface,
)

SUN_MU, MARS_MU = 1.32712440018e11, 42_828.37
START_MJD = 60_000.0


def conic(state, mu):
    state = np.array(state, dtype=float)
    return lambda mjd: propagate_samples(state, (mjd - START_MJD) * DAY_S, mu)


def circle(radius_km, mu, phase_rad=0.0):
    cos, sin, speed = math.cos(phase_rad), math.sin(phase_rad), math.sqrt(mu / radius_km)
    states_at = conic([radius_km * cos, radius_km * sin, 0, -speed * sin, speed * cos, 0], mu)
    days = math.tau * radius_km / speed / DAY_S
    return sample_motion(states_at, START_MJD, START_MJD + days, repeats=True)


def belt(count):
    random = np.random.default_rng(0)
    radii_km, angles_deg = random.uniform(2.2, 3.2, count) * AU_KM, random.uniform(0, 360, count)
    outward = directions_from_angles(angles_deg, random.normal(0, 4, count))
    onward = directions_from_angles(angles_deg + 90, random.normal(0, 4, count))
    speeds = np.sqrt(SUN_MU / radii_km) * random.uniform(0.95, 1.05, count)
    states = np.hstack([radii_km[:, None] * outward, speeds[:, None] * onward])
    return Cloud("Belt", states, START_MJD, SUN_MU)


def solar_system(cloud_count=0, launch_km_s=41.45):
    """Planets on circles out to Neptune, and a flight that leaves the Earth."""
    bodies = [SceneBody("Sun", 695_700, ink="#f5c542", least_px=7, look="star")]
    planets = ("Earth", 6378, 1.0), ("Jupiter", 71_492, 5.2), ("Saturn", 60_268, 9.6)
    for place, (name, radius_km, au) in enumerate((*planets, ("Neptune", 24_764, 30.07))):
        orbit, look = circle(au * AU_KM, SUN_MU, 1.3 * place), "plain" if place else "earth"
        bodies.append(SceneBody(name, radius_km, orbit, "accent", orbit, look=look))
    end_mjd = START_MJD + 5000

    def flight(speed):
        return sample_motion(conic([AU_KM, 0, 0, 0, speed, 1], SUN_MU), START_MJD, end_mjd)

    probe = flight(launch_km_s)
    return Scene(
        START_MJD,
        end_mjd,
        tuple(bodies),
        (
            ScenePath("Probe", probe, 1, probe.mjd < START_MJD + 2000, craft=""),
            ScenePath("Before", flight(40.5), 2, weight="ghost"),
        ),
        (Marker("Burn", START_MJD + 2000, probe.at(START_MJD + 2000), "burn", labelled=True),),
        (belt(cloud_count),) if cloud_count else (),
        line_names=("before the burn", "after it"),
    )


def potato(rings):
    """Vertices and 4 x rings^2 faces of a lumpy moon about 10 km in radius."""
    longitude, latitude = np.mgrid[0 : 360 : (2 * rings + 1) * 1j, -90 : 90 : (rings + 1) * 1j]
    directions = directions_from_angles(longitude, latitude).reshape(-1, 3)
    lumps = 1 + 0.05 * np.sin(7 * directions + 1).prod(axis=1, keepdims=True)
    first = np.arange(len(directions)).reshape(longitude.shape)[:-1, :-1].reshape(-1, 1)
    corners = np.array([0, rings + 1, rings + 2, 0, rings + 2, 1])
    return directions * lumps * (12.0, 10.0, 9.0), (first + corners).reshape(-1, 3)


def small_moon(rings=40, motion=None, dated=False, categories=(), sun=(1.0, -0.5, 0.3)):
    """Its faces have their height as a value, or with `categories` their hemisphere."""
    motion, end_mjd = motion or circle(9376.0, MARS_MU), START_MJD + 600 / DAY_S
    vertices_km, faces = potato(rings)
    heights_km = vertices_km[faces, 2].mean(axis=1)
    colouring = FaceValues(
        "Half" if categories else "Height, km",
        (heights_km > 0).astype(float) if categories else heights_km,
        categories,
        shown_from_mjd=START_MJD + np.where(heights_km > 0, 200, 400) / DAY_S if dated else None,
    )
    dates = np.array([START_MJD, end_mjd])
    passing_km = motion.at(dates.mean()) + np.array([[-900, -13, 0], [900, -13, 0]])
    return Scene(
        *dates,
        (
            SceneBody("Mars", 3396.0, ink="#c1693c"),
            SceneBody("Moon", 12.6, motion, surface=Surface(vertices_km, faces, colouring)),
        ),
        (ScenePath("Spacecraft 1", Motion(dates, passing_km), craft="1"),),
        focus="Moon",
        sun_direction=np.array(sun),
    )
