"""Things to ask of the ends of tracks. Anything with an `add_to` like these is a goal."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.studies.telescope.search.convex import units
from gtoc8gui.studies.telescope.search.convex.dynamics import LinearTrack
from gtoc8gui.studies.telescope.search.convex.junctions import add_moon_encounter
from gtoc8gui.studies.telescope.search.convex.program import Program


class Goal(Protocol):
    def add_to(self, program: Program, tracks: list[LinearTrack]) -> float:
        """Add rows or costs, and return how far the tracks are from meeting the goal now."""


@dataclass(frozen=True)
class EndCondition:
    """Drive a function of some tracks' last nodes to zero, or with `at_most` to no more than zero.

    `residuals` takes the nodes side by side on the last axis of an array, 7 entries each, and gives
    its values on that axis too. No value is asked to change by more than `stride` in one step.
    A condition that is not `binding` costs its penalty, but does not make a plan infeasible.
    """

    tracks: tuple[int, ...]
    residuals: Callable[[Array], Array]
    penalty: float = 100.0
    at_most: bool = False
    stride: float = np.inf
    binding: bool = True

    def add_to(self, program: Program, tracks: list[LinearTrack]) -> float:
        chosen = [tracks[index] for index in self.tracks]
        nodes = np.concatenate([track.track.last_node for track in chosen])
        variables = np.concatenate([track.legs[-1].nodes[-1] for track in chosen])
        values, slopes = units.linearise(self.residuals, nodes)
        if self.at_most:
            program.at_most(variables, slopes, -np.minimum(values, self.stride), self.penalty)
            return float(max(values.max(), 0.0)) * self.binding
        program.equal(variables, slopes, -np.clip(values, -self.stride, self.stride), self.penalty)
        return float(np.abs(values).max()) * self.binding


@dataclass(frozen=True)
class EndCost:
    """Add a function of a track's last node, with one value on its last axis, to the cost.

    The node's time, `lambda node: node[..., DAY:]`, on an elastic leg asks for minimum time.
    """

    track: int
    cost: Callable[[Array], Array]

    def add_to(self, program: Program, tracks: list[LinearTrack]) -> float:
        track = tracks[self.track]
        program.cost(
            track.legs[-1].nodes[-1], units.linearise(self.cost, track.track.last_node)[1][0]
        )
        return 0.0


@dataclass(frozen=True)
class EndAtMoon:
    track: int

    def add_to(self, program: Program, tracks: list[LinearTrack]) -> float:
        track = tracks[self.track]
        add_moon_encounter(program, track.rules, track.track.last_node, track.legs[-1].nodes[-1])
        return 0.0


@dataclass(frozen=True)
class Fork:
    """Start a free track where another ends."""

    trunk: int
    branch: int

    def add_to(self, program: Program, tracks: list[LinearTrack]) -> float:
        trunk, branch = tracks[self.trunk], tracks[self.branch]
        gap = trunk.track.last_node - branch.segment_nodes[0]
        program.equal(np.c_[trunk.legs[-1].nodes[-1], branch.node_variables[0]], [-1.0, 1.0], gap)
        return float(np.abs(gap).max())
