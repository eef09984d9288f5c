"""A bare study: tangential burns between circular orbits of the Earth, with every kind of field."""

from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from pathlib import Path
from typing import Literal

import numpy as np
from pydantic import model_validator

from gtoc8gui.core.checks import Check, Checklist
from gtoc8gui.core.dates import DAY_S, mjd_of
from gtoc8gui.core.result import Measure
from gtoc8gui.core.sampling import sample_motion
from gtoc8gui.core.scene import Marker, Motion, Scene, SceneBody, ScenePath
from gtoc8gui.core.settings import SearchSettings, Settings, setting
from gtoc8gui.core.study import Export, SampledFlight, Study
from gtoc8gui.files.envelope import MISSION_NAME, Envelope
from gtoc8gui.search.run import Run

MU, EARTH_KM, FOLDER = 398_600.4418, 6378.137, Path(__file__).parent
RADII_KM = {"low": 6678.137, "navigation": 26_560.0, "stationary": 42_164.0}
Ring = Literal["low", "navigation", "stationary"]


class Launch(Settings):
    origin: Ring = setting("low", "From", "The first orbit.", alias="from")
    dates: tuple[date, date] = setting((date(2030, 1, 1), date(2030, 2, 1)), "Dates", "A window.")


class Leg(Settings):
    to: Ring = setting("stationary", "To", "The next orbit.")
    offset_km: float = setting(0.0, "Offset", "Above that orbit.", unit="km", ge=0, le=1e6)


class Limits(Settings):
    max_days: float = setting(30.0, "Duration", "At most.", unit="days", gt=0, le=1000)
    arrive_by: date | None = setting(None, "Arrive by", "The last day.")


class Orbits(Settings):
    name: str = setting("", "Name", "Of the mission.")
    notes: str = setting("", "Notes", "A text file to keep with it.", file=True)
    direct: bool = setting(True, "Try no detour", "Hohmann's own transfer.")
    detour_km: tuple[float, float] = setting((5e4, 2e5), "Detour", "Its apogee.", unit="km")
    launch: Launch = Launch()
    leg: tuple[Leg, ...] = setting((Leg(),), "Legs", "In order.", min_length=1, max_length=3)
    limits: Limits | None = None
    search: SearchSettings = SearchSettings()

    @model_validator(mode="after")
    def _in_order(self):
        if self.limits and (self.limits.arrive_by or date.max) < self.launch.dates[0]:
            raise ValueError("the arrival is before the launch")
        return self


@dataclass(frozen=True)
class Climb:
    """Half an ellipse joins each radius to the next."""

    scenario: Orbits
    radii_km: np.ndarray
    notes: str = ""

    @property
    def dates_mjd(self):
        days = np.pi * np.sqrt(((self.radii_km[1:] + self.radii_km[:-1]) / 2) ** 3 / MU) / DAY_S
        return mjd_of(self.scenario.launch.dates[0]) + np.append(0, np.cumsum(days))

    @property
    def cost_km_s(self):
        radii = self.radii_km
        ends = np.append(radii[0], radii[:-1]), np.append(radii[1:], radii[-1])
        before, after = (np.sqrt(2 * MU * (1 / radii - 1 / (radii + end))) for end in ends)
        return float(np.abs(after - before).sum())

    def arc(self, index):
        (start, end), mjd = self.radii_km[index : index + 2], self.dates_mjd[index : index + 2]
        axis, eccentricity, side = (start + end) / 2, (end - start) / (start + end), (-1) ** index

        def states_at(dates):
            mean = np.pi * (dates - mjd[0]) / (mjd[1] - mjd[0])
            table = np.linspace(0, np.pi, 20_001)
            anomaly = np.interp(mean, table - eccentricity * np.sin(table), table)
            cos, sin, flat = np.cos(anomaly), np.sin(anomaly), np.sqrt(1 - eccentricity**2)
            speed = np.sqrt(MU / axis) / (1 - eccentricity * cos)
            place = axis * (cos - eccentricity), axis * flat * sin, 0 * cos
            return side * np.column_stack([*place, -speed * sin, speed * flat * cos, 0 * cos])

        return sample_motion(states_at, *mjd)


def climb(scenario, *detour_km):
    stops = [RADII_KM[leg.to] + leg.offset_km for leg in scenario.leg]
    notes = Path(scenario.notes).read_text() if scenario.notes else ""
    return Climb(scenario, np.array([RADII_KM[scenario.launch.origin], *detour_km, *stops]), notes)


class Hohmann(Study[Orbits, Climb]):
    name, title, summary = "hohmann", "Hohmann", "From one circular orbit to another"
    scenario_model, mission_type = Orbits, Climb
    measures = (
        Measure("Delta-v", "km/s", lambda mission: mission.cost_km_s, 3, "least"),
        Measure("Duration", "days", lambda mission: float(np.ptp(mission.dates_mjd)), 2, "least"),
        Measure("Burns", "", lambda mission: len(mission.radii_km)),
    )

    @property
    def exports(self):
        return {"gtoc8": Export("The mission", lambda each: {MISSION_NAME: self.store(each)})}

    def design(self, scenario, workers=None, listener=None):
        run = Run(scenario.search, self.measures, self.verify, workers, listener)

        def search():
            count = run.by_effort(3, 6, 10**8)  # thorough lasts until it is cancelled
            with run.stage("Trying detours"):
                for step in range(count):
                    detour_km = run.random(step).uniform(*scenario.detour_km)
                    run.offer(climb(scenario, detour_km), f"By {detour_km:,.0f} km")
                    run.advance(round(step / count, 2)) if step < 10 else run.check_stop()
            if scenario.direct:
                run.offer(climb(scenario), "Direct")

        return run.perform(search)

    def verify(self, mission):
        days, limits = np.ptp(mission.dates_mjd), mission.scenario.limits or Limits()
        checks = [Check("duration", "Mission", days, "at most", limits.max_days, "days")]
        for number, radius_km in enumerate(mission.radii_km, 1):
            checks.append(Check("radius", f"Burn {number}", radius_km, "at least", EARTH_KM, "km"))
        return Checklist(tuple(checks))

    def store(self, mission):
        scenario = mission.scenario.model_dump(mode="json")
        record = {"scenario": scenario, "km": mission.radii_km.tolist(), "notes": mission.notes}
        return Envelope(self.name, 1).pack(record)

    def load(self, content, path):
        _, record, _ = Envelope(self.name, 1).unpack(content, path)
        scenario = self.scenario_model(**record["scenario"])
        return Climb(scenario, np.array(record["km"]), record["notes"])

    def flights(self, mission):
        arcs = map(mission.arc, range(len(mission.radii_km) - 1))
        segments = [(arc.mjd, np.hstack([arc.position_km, arc.velocity_km_s])) for arc in arcs]
        return [SampledFlight("earth", segments)]

    def scene(self, mission):
        dates = mission.dates_mjd.tolist()
        motion = Motion.joined([mission.arc(index) for index, _ in enumerate(pairwise(dates))])
        burns = (Marker(f"Burn {n}", mjd, motion.at(mjd), "burn") for n, mjd in enumerate(dates, 1))
        earth, path = (
            SceneBody("Earth", EARTH_KM, look="earth"),
            ScenePath("Tug", motion, craft="T"),
        )
        return Scene(dates[0], dates[-1], (earth,), (path,), tuple(burns))

    def describe(self, mission):
        highest = {"Highest point": f"{mission.radii_km.max():,.0f} km"}
        return (
            super().describe(mission)
            | highest
            | ({"Notes": mission.notes} if mission.notes else {})
        )

    def example_paths(self):
        return [FOLDER / "to-stationary.gtoc8"]

    def preset_paths(self):
        return [FOLDER / "two-stops.toml"]


STUDY = Hohmann()
