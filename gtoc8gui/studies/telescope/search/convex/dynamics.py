"""A track's variables in one program, tied together by its linearised motion."""

from dataclasses import dataclass, replace

import numpy as np

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.search.convex import units
from gtoc8gui.studies.telescope.search.convex.program import Program
from gtoc8gui.studies.telescope.search.convex.track import (
    Track,
    TrackLeg,
    moved_nodes,
    step_durations,
)
from gtoc8gui.studies.telescope.search.convex.units import DAY, NODE_SIZE

# Damping weights, per radian where that applies. Chosen by trial on the official rules.
_POSITION_WEIGHT = 500.0
_TIME_WEIGHT = 0.2
_THROTTLE_WEIGHT = 0.01
_STRETCH_WEIGHT = 100

# A segment's equations have columns for its node, then for its throttle, the leg's stretch and the
# next node's entry.
_THROTTLE, _STRETCH, _NEXT, _COLUMNS = NODE_SIZE, 10, 11, 12


@dataclass(frozen=True, eq=False)
class LegVariables:
    """The places in the program of the changes to a leg's nodes, throttles and stretch."""

    nodes: Indices
    throttles: Indices
    stretch: Indices


class LinearTrack:
    """Adds a track to a program. Arrays named for segments run through all the legs in turn."""

    def __init__(self, program: Program, rules: Rules, track: Track, damping: float) -> None:
        self.rules, self.track = rules, track
        self.legs = [
            LegVariables(
                program.variables(len(leg.nodes), NODE_SIZE),
                program.variables(len(leg.throttles), 3),
                program.variables(1),
            )
            for leg in track.legs
        ]
        self.segment_nodes = np.vstack([leg.nodes[:-1] for leg in track.legs])
        self.end_nodes = np.vstack([leg.nodes[1:] for leg in track.legs])
        self.end_variables = np.vstack([leg.nodes[1:] for leg in self.legs])
        self.throttles = np.vstack([leg.throttles for leg in track.legs])
        self.node_variables = np.vstack([leg.nodes[:-1] for leg in self.legs])
        self.throttle_variables = np.vstack([leg.throttles for leg in self.legs])
        self.steps_rad = np.concatenate([leg.steps_rad for leg in track.legs])
        self.days, by_state, by_step = step_durations(rules, self.segment_nodes, self.steps_rad)
        self.thrust_days = self.days * np.linalg.norm(self.throttles, axis=1)
        used_kg = rules.full_flow_kg_day * (np.cumsum(self.thrust_days) - self.thrust_days)
        self.masses_kg = track.start_mass_kg - used_kg
        self.defect = self._add_motion(program, by_state, by_step * self.steps_rad)
        """The largest gap between a segment's end and the next node, relative to the state."""
        self._add_damping(program, damping)

    def _add_motion(self, program: Program, days_by_state: Array, days_by_stretch: Array) -> float:
        ends, rates, derivatives = units.fly_segments(
            self.rules, self.segment_nodes, self.masses_kg, self.throttles, self.days
        )
        count = len(ends)
        rates = np.column_stack([rates, np.ones(count)])
        rows = np.zeros((count, NODE_SIZE, _COLUMNS))
        rows[:, :6, :6], rows[:, :6, _THROTTLE:_STRETCH] = (
            derivatives[..., :6],
            derivatives[..., -3:],
        )
        rows[:, DAY, DAY] = 1
        rows[..., :6] += rates[..., None] * days_by_state[:, None, :]
        rows[..., _NEXT] = -1
        self.transitions = rows[..., :_STRETCH]
        stretches, first = np.empty(count, dtype=np.int64), 0
        for leg, variables in zip(self.track.legs, self.legs, strict=True):
            span = slice(first, first := first + len(leg.throttles))
            stretches[span] = variables.stretch
            if leg.elastic:
                rows[span, :, _STRETCH] = rates[span] * days_by_stretch[span, None]
        inputs = np.column_stack([self.node_variables, self.throttle_variables, stretches])
        outputs = self.end_variables
        columns = np.concatenate(
            [np.repeat(inputs[:, None], NODE_SIZE, 1), outputs[..., None]], axis=2
        )
        gaps = self.end_nodes - np.column_stack([ends, self.segment_nodes[:, DAY] + self.days])
        program.equal(columns, rows, gaps)
        distances = np.linalg.norm(ends[:, :3], axis=1, keepdims=True)
        speeds = np.sqrt(units.earth_mu(self.rules) / distances)
        return float(np.abs(np.hstack([gaps[:, :3] / distances, gaps[:, 3:6] / speeds])).max())

    def _add_damping(self, program: Program, damping: float) -> None:
        weights = damping * self.steps_rad[:, None]
        distances = np.linalg.norm(self.segment_nodes[:, :3], axis=1, keepdims=True)
        program.damp(self.node_variables[:, :3], _POSITION_WEIGHT * weights / distances**2)
        program.damp(self.node_variables[:, DAY:], _TIME_WEIGHT * weights)
        program.damp(self.throttle_variables, _THROTTLE_WEIGHT * damping * self.days[:, None])
        for leg in self.legs:
            program.damp(leg.stretch, _STRETCH_WEIGHT * damping)

    def segments_at(self, days: Array) -> Indices:
        starts = np.maximum.accumulate(self.segment_nodes[:, DAY])
        return np.maximum(np.searchsorted(starts, days, side="right") - 1, 0)

    def positions_at(self, days: Array) -> tuple[Array, Array, Indices, Array]:
        """Positions and velocities on given days, with the ten variables that move each position
        and its 3 x 10 derivative by them. Outside the track, nothing moves it.
        """
        segments = self.segments_at(days)
        nodes = self.segment_nodes[segments]
        ends, _, derivatives = units.fly_segments(
            self.rules,
            nodes,
            self.masses_kg[segments],
            self.throttles[segments],
            np.maximum(days - nodes[:, DAY], 0),
        )
        slopes = np.concatenate(
            [derivatives[:, :3, :6], -ends[:, 3:, None], derivatives[:, :3, -3:]], 2
        )
        mjd, prefix, sequel = self.rules.epoch_mjd + days, self.track.prefix, self.track.sequel
        fixed = [(prefix, days < self.segment_nodes[0, DAY])] if prefix else []
        fixed += [(sequel.trajectory, mjd > sequel.mjd)] if sequel else []
        for trajectory, outside in fixed:
            if outside.any():
                ends[outside] = trajectory.states_at(mjd[outside])[:, :6] / units.STATE_SCALE
                slopes[outside] = 0.0
        variables = np.hstack([self.node_variables[segments], self.throttle_variables[segments]])
        return ends[:, :3], ends[:, 3:], variables, slopes

    def moved(self, step: Array) -> Track:
        legs = tuple(
            TrackLeg(
                moved_nodes(self.rules, leg.nodes, step[variables.nodes]),
                leg.throttles + step[variables.throttles],
                leg.steps_rad * np.exp(step[variables.stretch]),
                leg.elastic,
            )
            for leg, variables in zip(self.track.legs, self.legs, strict=True)
        )
        return replace(self.track, legs=legs)
