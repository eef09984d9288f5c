"""A mission: three spacecraft's controls and a list of observations. All else is derived."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gtoc8gui.astro import triangle
from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.states import MASS
from gtoc8gui.studies.telescope.model.catalogue import (
    OFFICIAL_DIGEST,
    Catalogue,
    declination_weights,
)
from gtoc8gui.studies.telescope.model.observation import Observation, ScoredObservation
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.model.scoring import judge_visit
from gtoc8gui.studies.telescope.model.trajectory import Trajectory


@dataclass(frozen=True)
class Phase:
    """A named stretch of the timeline."""

    name: str
    start_mjd: float
    end_mjd: float


def corners_km(trajectories: tuple[Trajectory, ...], mjd: Array | float) -> Array:
    """The three positions: shape (3, 3) for one date, (n, 3, 3) for n."""
    return np.stack([trajectory.states_at(mjd)[..., :3] for trajectory in trajectories], axis=-2)


@dataclass(frozen=True, eq=False)
class Mission:
    """Not necessarily valid: only the verifier says that. Observations are in time order."""

    scenario: Scenario
    catalogue: Catalogue
    trajectories: tuple[Trajectory, ...]
    observations: tuple[Observation, ...]
    phases: tuple[Phase, ...] = ()
    method: str = ""
    """A paragraph for the report on how the mission was designed; empty for an imported one."""

    @property
    def rules(self) -> Rules:
        return self.scenario.rules

    @property
    def start_mjd(self) -> float:
        """The first use of propulsion by any spacecraft."""
        first = min(trajectory.first_propulsion_mjd for trajectory in self.trajectories)
        return first if first < np.inf else self.trajectories[0].start_mjd

    @property
    def end_mjd(self) -> float:
        """The last observation, or without any the last node."""
        if self.observations:
            return self.observations[-1].mjd
        return max(trajectory.end_mjd for trajectory in self.trajectories)

    @property
    def duration_days(self) -> float:
        return self.end_mjd - self.start_mjd

    def corners_km(self, mjd: Array | float) -> Array:
        return corners_km(self.trajectories, mjd)

    @cached_property
    def scored(self) -> tuple[ScoredObservation, ...]:
        """One for each observation. A source that the catalogue lacks is taken to be dead ahead."""
        all_corners = self.corners_km(np.array([item.mjd for item in self.observations]))
        heights, normals = triangle.heights_km(all_corners), triangle.normals(all_corners)
        seen: dict[int, list[float]] = {}
        scored = []
        for item, corners, height, normal in zip(
            self.observations, all_corners, heights.tolist(), normals, strict=True
        ):
            known = item.source_id in self.catalogue
            source = self.catalogue.direction(item.source_id) if known else normal
            visits = seen.setdefault(item.source_id, [])
            visits.append(height)
            factor, reason = judge_visit(visits, self.rules.repeat_ratio)
            scored.append(
                ScoredObservation(
                    mjd=item.mjd,
                    source_id=item.source_id,
                    corners_km=corners,
                    direction=normal if normal @ source >= 0 else -normal,
                    pointing_error_deg=float(
                        np.degrees(triangle.pointing_errors_rad(corners, source))
                    ),
                    height_km=height,
                    weight=float(declination_weights(source)),
                    visit=len(visits),
                    factor=factor,
                    reason=reason,
                )
            )
        return tuple(scored)

    @property
    def score_km(self) -> float:
        """J."""
        return sum(item.score_km for item in self.scored)

    @property
    def source_count(self) -> int:
        """The first tie-breaker."""
        return len({item.source_id for item in self.observations})

    @property
    def final_masses_kg(self) -> list[float]:
        """Their sum is the second tie-breaker."""
        return [float(trajectory.leaving_states[-1, MASS]) for trajectory in self.trajectories]

    @property
    def propellant_kg(self) -> float:
        """What the three use together, impulses included."""
        return 3 * self.rules.initial_mass_kg - sum(self.final_masses_kg)

    @property
    def comparable(self) -> bool:
        """Whether the score can stand beside the competition's."""
        return self.catalogue.digest == OFFICIAL_DIGEST and not self.rules.departures()
