"""The rules and file conventions that concern one spacecraft."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, Mask
from gtoc8gui.studies.telescope.model.rules import Conventions, Rules
from gtoc8gui.studies.telescope.verify import dynamics
from gtoc8gui.studies.telescope.verify.ledger import Page, angles_deg, sizes

_FILES = Conventions()
_ALLOWED_MISS = np.array([_FILES.position_km, _FILES.velocity_km_s, _FILES.mass_kg])
_RESTART = dynamics.RestartLimits(
    _FILES.position_km, _FILES.velocity_km_s, _FILES.mass_kg, float(_FILES.restart_revolutions)
)
_ROCKET_EQUATION_KG = 1e-6
# What writing a value at its limit to 16 digits, and computing with it, can add.
_THRUST_ROUNDING_N, _IMPULSE_ROUNDING_KM_S, _ALTITUDE_ROUNDING_KM = 1e-12, 1e-10, 5e-9


@dataclass(frozen=True, eq=False)
class Steps:
    """The steps from each line of a trajectory file to the next. Step k ends at row k + 1."""

    rows: Array

    @cached_property
    def days(self) -> Array:
        return np.diff(self.rows[:, 0])

    @cached_property
    def thrusts_n(self) -> Array:
        """The size of the thrust on each row."""
        return sizes(self.rows[:, 8:])

    @cached_property
    def powered(self) -> Mask:
        return np.asarray(self.rows[:, 8:].any(axis=1))

    @cached_property
    def angles_deg(self) -> Array:
        return angles_deg(self.rows[:-1, 1:4], self.rows[1:, 1:4])

    @cached_property
    def flown(self) -> Indices:
        return np.flatnonzero(self.days > 0)

    @cached_property
    def doubled(self) -> Indices:
        return np.flatnonzero(self.days == 0)

    @cached_property
    def impulses(self) -> Indices:
        return self.doubled[self.change(self.doubled, slice(7, 8)) != 0]

    @cached_property
    def flybys(self) -> Indices:
        jumps = self.doubled[self.change(self.doubled, slice(4, 7)) != 0]
        return jumps[self.change(jumps, slice(7, 8)) == 0]

    @cached_property
    def propelled(self) -> Indices:
        return np.sort(np.append(self.impulses, self.flown[self.powered[self.flown]]))

    def change(self, steps: Indices, columns: slice) -> Array:
        return sizes(self.rows[steps + 1, columns] - self.rows[steps, columns])

    def replay(self, rules: Rules, model: int) -> Array:
        """The columns of `dynamics.replay` for the steps that take time."""
        turns = np.where(self.powered[:-1], self.angles_deg / 360, 1.0)
        return dynamics.replay(self.rows, turns, model, dynamics.physics_of(rules), _RESTART)[
            self.flown
        ]


def count_misses(replayed: Array) -> int:
    return int(np.count_nonzero(~(replayed[:, : dynamics.LEAST_RANGE] <= _ALLOWED_MISS)))


def check_flight(page: Page, steps: Steps, replayed: Array, rules: Rules) -> None:
    every_row = np.arange(len(steps.rows))
    page.at_most(
        "maximum thrust", every_row, steps.thrusts_n, rules.max_thrust_n, _THRUST_ROUNDING_N
    )
    page.at_least("minimum mass", every_row, steps.rows[:, 7], rules.min_mass_kg)
    _check_parking(page, steps.rows[:1], rules)
    _check_layout(page, steps)
    _check_replay(page, steps, replayed, rules)
    _check_impulses(page, steps, rules)
    _check_flybys(page, steps, rules)


def _check_parking(page: Page, first: Array, rules: Rules) -> None:
    miss, at = first[:, 1:8] - dynamics.parking_states(rules, first[:, 0]), np.array([0])
    page.at_most("parking position", at, sizes(miss[:, :3]), _FILES.position_km)
    page.at_most("parking velocity", at, sizes(miss[:, 3:6]), _FILES.velocity_km_s)
    page.at_most("initial mass", at, np.abs(miss[:, -1]), _FILES.mass_kg)


def _check_layout(page: Page, steps: Steps) -> None:
    page.require("time order", np.arange(1, len(steps.rows)), steps.days >= 0, steps.days)
    doubled, flown, powered = steps.doubled, steps.flown, steps.powered
    moved_km = steps.change(doubled, slice(1, 4))
    page.require("position jump", doubled + 1, moved_km == 0, moved_km)
    jumps = np.sort(np.append(steps.impulses, steps.flybys))
    page.require("thrust before a jump", jumps + 1, ~powered[jumps], steps.thrusts_n[jumps])
    switched_n = steps.thrusts_n[flown] + steps.thrusts_n[flown + 1]
    page.require("thrust switch", flown + 1, powered[flown] == powered[flown + 1], switched_n)
    coasts, arcs = flown[~powered[flown]], flown[powered[flown]]
    page.require("coast lines", coasts + 1, np.append(steps.days, 0)[coasts + 1] == 0, 3, 2)
    angles = steps.angles_deg[arcs]
    page.at_least("smallest line angle", arcs + 1, angles, _FILES.min_line_angle_deg)
    page.at_most("largest line angle", arcs + 1, angles, _FILES.max_line_angle_deg)


def _check_replay(page: Page, steps: Steps, replayed: Array, rules: Rules) -> None:
    ends = steps.flown + 1
    page.at_most("replayed position", ends, replayed[:, dynamics.POSITION_MISS], _FILES.position_km)
    followed = np.isfinite(replayed).all(axis=1)
    ends, replayed = ends[followed], replayed[followed]
    page.at_most(
        "replayed velocity", ends, replayed[:, dynamics.VELOCITY_MISS], _FILES.velocity_km_s
    )
    page.at_most("replayed mass", ends, replayed[:, dynamics.MASS_MISS], _FILES.mass_kg)
    listed_km = sizes(steps.rows[ends, 1:4])
    page.at_least(
        "minimum range",
        ends,
        np.minimum(replayed[:, dynamics.LEAST_RANGE], listed_km),
        rules.min_range_km,
    )
    page.at_most(
        "maximum range",
        ends,
        np.maximum(replayed[:, dynamics.GREATEST_RANGE], listed_km),
        rules.max_range_km,
    )


def _check_impulses(page: Page, steps: Steps, rules: Rules) -> None:
    impulses, masses_kg = steps.impulses, steps.rows[:, 7]
    size_km_s = steps.change(impulses, slice(4, 7))
    earlier_uses = np.searchsorted(steps.propelled, impulses)
    page.require("impulse first", impulses + 1, earlier_uses == 0, earlier_uses)
    page.at_most(
        "impulse size", impulses + 1, size_km_s, rules.max_impulse_km_s, _IMPULSE_ROUNDING_KM_S
    )
    left = np.exp(-1000 * size_km_s / (rules.impulse_isp_s * rules.g0_m_s2))
    miss_kg = np.abs(masses_kg[impulses + 1] - left * masses_kg[impulses])
    page.at_most("impulse mass", impulses + 1, miss_kg, _ROCKET_EQUATION_KG)


def _check_flybys(page: Page, steps: Steps, rules: Rules) -> None:
    at = steps.flybys + 1
    before, after = steps.rows[at - 1], steps.rows[at]
    moon = dynamics.moon_states(rules, before[:, 0])
    page.at_most("flyby distance", at, sizes(before[:, 1:4] - moon[:, :3]), _FILES.position_km)
    incoming, outgoing = before[:, 4:7] - moon[:, 3:], after[:, 4:7] - moon[:, 3:]
    speed_in, speed_out = sizes(incoming), sizes(outgoing)
    page.at_most("flyby speed change", at, np.abs(speed_out - speed_in), _FILES.velocity_km_s)
    slower = np.minimum(speed_in, speed_out)
    page.at_least("minimum v-infinity", at, slower, rules.min_v_infinity_km_s)
    half_turn_sine = np.maximum(np.sin(np.radians(angles_deg(incoming, outgoing)) / 2), 1e-12)
    radius_km = rules.moon_mu_km3_s2 / speed_in**2 * (1 / half_turn_sine - 1)
    altitude_km = radius_km - rules.moon_radius_km
    page.at_least(
        "flyby altitude", at, altitude_km, rules.min_flyby_altitude_km, _ALTITUDE_ROUNDING_KM
    )
