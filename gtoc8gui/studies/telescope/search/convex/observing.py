"""Observations in the program: pointing, heights and their ratios, spacing, and the score."""

import math
from dataclasses import replace

import numpy as np

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.studies.telescope.search import margins
from gtoc8gui.studies.telescope.search.convex.dynamics import LinearTrack
from gtoc8gui.studies.telescope.search.convex.program import Program
from gtoc8gui.studies.telescope.search.convex.timetable import Surroundings, Timetable
from gtoc8gui.studies.telescope.search.convex.units import COST_KM, DAY, LENGTH_KM

# Penalties for each unit of length missed, and damping weights. Chosen by trial on the official
# rules.
_POINTING_PENALTY = 300.0
_HEIGHT_PENALTY = 300.0
_RATIO_PENALTY = 100.0
_DAY_WEIGHT = 10.0
_SHAPE_WEIGHT = 1.0
_HELD_HEIGHT_WEIGHT = 1e4
_AIM_WEIGHT = 100.0


def _altitudes(baselines: Array, directions: Array) -> tuple[Array, Array]:
    """The altitudes seen from the source, and their derivatives by the two baselines."""
    toward = directions[:, None]
    first, second = np.moveaxis(
        baselines - toward * np.sum(baselines * toward, -1, keepdims=True), 1, 0
    )
    signed_area = np.sum(np.cross(first, second) * directions, -1, keepdims=True)
    normals = np.where(signed_area < 0, -directions, directions)
    area_slopes = np.hstack([np.cross(second, normals), np.cross(normals, first)])
    sides = np.stack([second - first, second, first], axis=1)
    lengths = np.maximum(np.linalg.norm(sides, axis=-1, keepdims=True), 1e-6)
    made_of = np.array([[-1.0, 1.0], [0.0, 1.0], [1.0, 0.0]])
    length_slopes = (made_of[..., None] * (sides / lengths)[:, :, None]).reshape(-1, 3, 6)
    altitudes = np.abs(signed_area)[:, None] / lengths
    return altitudes[..., 0], (area_slopes[:, None] - altitudes * length_slopes) / lengths


def _aim_offsets(baselines: Array, directions: Array, leeway: float) -> Array:
    """From each direction, square to it, towards the triangle's normal and as far as allowed."""
    normals = np.cross(baselines[:, 0], baselines[:, 1])
    along = np.sum(normals * directions, -1, keepdims=True)
    aside = np.where(along < 0, -1.0, 1.0) * (normals - along * directions)
    lengths = np.linalg.norm(aside, axis=-1, keepdims=True)
    return leeway * aside / np.maximum(np.maximum(leeway * np.abs(along), lengths), 1e-300)


class LinearTimetable:
    """Adds a timetable to a program that already holds the three tracks."""

    def __init__(
        self, program: Program, tracks: list[LinearTrack], timetable: Timetable, damping: float
    ) -> None:
        self.timetable, self._rules = timetable, tracks[0].rules
        self._day_variables = program.variables(len(timetable.days))
        self._baseline_variables = program.variables(len(timetable.days), 2, 3)
        self._aim_variables = program.variables(len(timetable.days), 3)
        """In units of the leeway."""
        usable_deg = margins.CONVEX_POINTING * self._rules.pointing_tolerance_deg
        self._leeway = math.tan(math.radians(usable_deg))
        first_days = [track.segment_nodes[0, DAY] for track in tracks]
        self.movable = timetable.days > min(first_days)
        """False for observations made before any track starts."""
        baselines = self._baselines = self._add_baselines(program, tracks)
        self._aiming = self.movable & (not (timetable.exact or timetable.surroundings))
        """Those that may use the pointing tolerance; surroundings have already done so."""
        offsets = _aim_offsets(baselines, timetable.directions, self._leeway)
        self._aim_offsets = offsets * self._aiming[:, None]
        aims = timetable.directions + self._aim_offsets
        self._directions = aims / np.linalg.norm(aims, axis=1, keepdims=True)
        self.misses = np.sum(baselines * self._directions[:, None], -1)
        """How far each baseline leans towards the nearest allowed aim."""
        self._altitudes, self._altitude_slopes = _altitudes(baselines, self._directions)
        self.heights = self._altitudes.min(axis=1)
        sizes = np.maximum(self.heights, self._rules.min_height_km / LENGTH_KM)
        program.damp(self._baseline_variables, _SHAPE_WEIGHT * damping / sizes[:, None, None])
        program.damp(self._aim_variables, _AIM_WEIGHT * damping * self._leeway**2 * sizes[:, None])
        program.damp(self._day_variables, _DAY_WEIGHT * damping)
        self._add_spacing(program, tracks)

    @property
    def score(self) -> float:
        return float(self.timetable.values @ self.heights) * LENGTH_KM / COST_KM

    @property
    def shortfalls(self) -> Array:
        """How far each observation is from pointing or from the h it needs, as a share of h."""
        needed = np.full(len(self.heights), self._rules.min_height_km / LENGTH_KM)
        lower, higher = self.timetable.ladder
        np.maximum.at(needed, higher, self._rules.repeat_ratio * self.heights[lower])
        leaning = np.abs(self.misses).max(axis=1) / np.maximum(self.heights, needed)
        misfit = 1 - self.heights / needed
        if around := self.timetable.surroundings:
            heights_km = self.heights * LENGTH_KM
            too_low = 1 - heights_km / around.least_heights_km
            misfit = np.max([misfit, too_low, heights_km / around.most_heights_km - 1], axis=0)
        return np.maximum(leaning * self.movable, misfit)

    def _add_baselines(self, program: Program, tracks: list[LinearTrack]) -> Array:
        base, *others = (track.positions_at(self.timetable.days) for track in tracks)
        for index, (_, velocities, variables, slopes) in enumerate(others):
            shared = np.column_stack([variables, base[2], self._day_variables])
            own = self._baseline_variables[:, index, :, None]
            columns = np.concatenate([np.repeat(shared[:, None], 3, 1), own], axis=2)
            drift = (velocities - base[1])[..., None]
            program.equal(
                columns, np.concatenate([slopes, -base[3], drift, -np.ones_like(drift)], 2), 0.0
            )
        return np.stack([other[0] - base[0] for other in others], axis=1)

    def _add_spacing(self, program: Program, tracks: list[LinearTrack]) -> None:
        rules, days, variables = self._rules, self.timetable.days, self._day_variables
        program.cost(variables[-1:], self.timetable.haste)
        held = ~self.movable
        held[list(self.timetable.pinned)] = True
        program.equal(variables[held, None], 1.0, 0.0)
        room = np.diff(days) - rules.min_spacing_days - margins.CONVEX_SPACING_DAYS
        free = ~(held[:-1] & held[1:])
        program.at_most(np.c_[variables[:-1], variables[1:]][free], [1.0, -1.0], room[free])
        if around := self.timetable.surroundings:
            program.at_most(variables[0], -1.0, days[0] - around.first_day)
            program.at_most(variables[-1], 1.0, around.last_day - days[-1])
        span = rules.duration_days - margins.CONVEX_SPACING_DAYS - days[-1]
        for track in tracks:
            if track.track.prefix:
                start_day = track.track.prefix.first_propulsion_mjd - rules.epoch_mjd
                program.at_most(
                    variables[-1], 1.0, span + min(start_day, track.segment_nodes[0, DAY])
                )
            else:
                launch = track.node_variables[0, DAY]
                program.at_most(
                    [variables[-1], launch], [1.0, -1.0], span + track.segment_nodes[0, DAY]
                )

    def add_pointing(self, program: Program, share: float) -> None:
        """Ask for a share of each miss to be removed."""
        rows = self.movable
        aims = np.repeat(self._aim_variables[:, None], 2, axis=1)
        by_aim = self._leeway * self._baselines * self._aiming[:, None, None]
        by_baseline = np.repeat(self._directions[:, None], 2, axis=1)
        program.equal(
            np.concatenate([aims, self._baseline_variables], axis=2)[rows],
            np.concatenate([by_aim, by_baseline], axis=2)[rows],
            -share * self.misses[rows],
            _POINTING_PENALTY,
        )

    def free_aims(self, program: Program) -> None:
        """Let each triangle face anywhere within the tolerance."""
        sizes = program.variables(int(self._aiming.sum()))
        offsets = self._aim_offsets[self._aiming] / self._leeway
        program.within(self._aim_variables[self._aiming], offsets, sizes)
        program.at_most(sizes[:, None], 1.0, 1.0)

    def hold_aims(self, program: Program) -> None:
        program.equal(self._aim_variables[..., None], 1.0, 0.0)

    def add_heights(self, program: Program) -> None:
        """Reward h, and keep it above its minimum and in its ratios."""
        rules, timetable = self._rules, self.timetable
        shapes = self._baseline_variables.reshape(-1, 6)
        floors = program.variables(len(shapes))
        columns = np.column_stack([shapes, floors])[:, None]
        slopes = np.concatenate([-self._altitude_slopes, np.ones((len(shapes), 3, 1))], axis=2)
        program.at_most(columns, slopes, self._altitudes)
        least = margins.CONVEX_HEIGHT * rules.min_height_km / LENGTH_KM
        program.at_most(floors[self.movable, None], -1.0, -least, _HEIGHT_PENALTY)
        lower, higher = timetable.ladder
        program.cost(floors, -timetable.values * LENGTH_KM / COST_KM)
        # Any one altitude bounds h from above, and the smallest does so tightly.
        smallest = self._altitude_slopes[lower, self._altitudes[lower].argmin(axis=1)]
        ratio = margins.CONVEX_HEIGHT * rules.repeat_ratio
        program.at_most(
            np.column_stack([shapes[lower], floors[higher]]),
            np.column_stack([ratio * smallest, np.full(len(lower), -1.0)]),
            -ratio * self.heights[lower],
            _RATIO_PENALTY,
            distant=True,
        )
        if timetable.surroundings:
            self._add_height_limits(program, timetable.surroundings, floors)

    def _add_height_limits(self, program: Program, around: Surroundings, floors: Indices) -> None:
        least = margins.CONVEX_HEIGHT * around.least_heights_km / LENGTH_KM
        program.at_most(floors[:, None], -1.0, -least, _RATIO_PENALTY)
        enough = np.maximum(around.enough_heights_km / LENGTH_KM, margins.CONVEX_HEIGHT * least)
        rows = np.isfinite(enough)
        program.at_most(floors[rows, None], 1.0, enough[rows])
        most = around.most_heights_km / LENGTH_KM / margins.CONVEX_HEIGHT
        rows = np.isfinite(most)
        program.at_most(
            self._baseline_variables.reshape(-1, 6)[rows],
            self._altitude_slopes[rows, self._altitudes[rows].argmin(axis=1)],
            most[rows] - self.heights[rows],
            _RATIO_PENALTY,
        )

    def damp_heights(self, program: Program) -> None:
        """Make any change of h dear, for steps that do not look at its limits."""
        rows = np.arange(len(self.heights))
        program.damp_sums(
            self._baseline_variables.reshape(-1, 6),
            self._altitude_slopes[rows, self._altitudes.argmin(axis=1)],
            _HELD_HEIGHT_WEIGHT / self.heights**2,
        )

    def moved(self, step: Array) -> Timetable:
        return replace(
            self.timetable, days=self.timetable.days + step[self._day_variables] * self.movable
        )
