"""A valid solution is spoiled once for every rule, and the verifier must name rule and line."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.solution import Listing, Solution, solution_of
from gtoc8gui.studies.telescope.verify import dynamics
from gtoc8gui.studies.telescope.verify.judge import verify_solution
from gtoc8gui.studies.telescope.verify.verdict import RULES
from tests.studies.telescope.file_steps import read_solution

MJD, X, VX, MASS, THRUST = 0, 1, 4, 7, slice(8, 11)
SOURCE, P, H, DIRECTION = 1, 2, 3, slice(13, 16)


class Copy:
    """The first spacecraft's lines and the observations, to be changed, and rows of interest."""

    def __init__(self, solution, rules, catalogue):
        self.others, self.rules, self.catalogue = solution.trajectories[1:], rules, catalogue
        self.rows = rows = solution.trajectories[0].rows.copy()
        self.log = solution.observations.rows.copy()
        doubled, powered = np.diff(rows[:, MJD]) == 0, rows[:, THRUST].any(axis=1)
        jumps = np.flatnonzero(doubled & np.diff(rows[:, VX]).astype(bool)) + 1
        self.impulse, self.flyby = jumps[:2]
        self.arc_end = np.flatnonzero(~doubled & powered[:-1])[-1] + 1
        self.thrusting = self.arc_end - 2
        self.moon = dynamics.moon_states(rules, rows[[self.flyby], MJD])[0]

    def add(self, row, column, change):
        self.rows[row, column] += change
        return 1, row

    def add_to_log(self, row, column, change):
        self.log[row, column] += change
        return None, row

    def insert(self, row, line):
        self.rows = np.insert(self.rows, row, line, axis=0)
        return 1, row

    def tighten(self, **limits):
        self.rules = self.rules.model_copy(update=limits)

    def verdict(self):
        solution = Solution((Listing(self.rows), *self.others), Listing(self.log))
        return verify_solution(solution, self.rules, self.catalogue)


def stronger_thrust(copy):
    thrust = copy.rows[copy.thrusting, THRUST]
    thrust *= (0.1 + 1e-9) / np.linalg.norm(thrust)
    return 1, copy.thrusting


def too_light(copy):
    return copy.add(len(copy.rows) - 1, MASS, 1889.9999 - copy.rows[-1, MASS])


def larger_impulse(copy):
    before, after = copy.rows[copy.impulse - 1 : copy.impulse + 1, VX:MASS]
    after[:] = before + (after - before) / np.linalg.norm(after - before) * (
        copy.rules.max_impulse_km_s + 1e-8
    )
    return 1, copy.impulse


def scale_v_infinity(copy, rows, speed_km_s):
    for row in rows:
        relative = copy.rows[row, VX:MASS] - copy.moon[3:]
        copy.rows[row, VX:MASS] = copy.moon[3:] + relative / np.linalg.norm(relative) * speed_km_s
    return 1, copy.flyby


def faster_after_flyby(copy):
    speed_km_s = np.linalg.norm(copy.rows[copy.flyby, VX:MASS] - copy.moon[3:])
    return scale_v_infinity(copy, [copy.flyby], speed_km_s + 0.0011)


def flyby_at_49_km(copy):
    incoming = copy.rows[copy.flyby - 1, VX:MASS] - copy.moon[3:]
    pull = 4902.8006 / (1737.5 + 49.9)
    turn = 2 * np.arcsin(pull / (incoming @ incoming + pull))
    axis = np.cross(incoming, [0, 0, 1])
    rotation = Rotation.from_rotvec(turn * axis / np.linalg.norm(axis))
    copy.rows[copy.flyby, VX:MASS] = copy.moon[3:] + rotation.apply(incoming)
    return 1, copy.flyby


def flyby_beside_the_moon(copy):
    copy.add(copy.flyby - 1, X, 1.1)
    return copy.add(copy.flyby, X, 1.1)


def no_doubled_line(copy):
    copy.rows[copy.arc_end, THRUST] = 0
    return 1, copy.arc_end


def line_inside_a_coast(copy):
    line = copy.rows[-1].copy()
    line[THRUST] = 0
    copy.rows = np.vstack([copy.rows, line, line, line])
    copy.rows[-2:, MJD] += [1e-9, 2e-9]
    return 1, len(copy.rows) - 2


def line_too_near(copy):
    before, after = copy.rows[copy.thrusting - 1 : copy.thrusting + 1]
    return copy.insert(copy.thrusting, before + 0.09 * (after - before))


def lines_too_far_apart(copy):
    copy.rows = np.delete(copy.rows, [copy.thrusting - 1, copy.thrusting], axis=0)
    return 1, copy.thrusting - 1


def starts_at(mjd):
    def spoil(copy):
        copy.rows[:, MJD] += mjd - copy.rows[0, MJD]
        copy.others = [Listing(copy.rows)] * 2
        return 1, 0

    return spoil


def observation_at(row, mjd):
    return lambda copy: copy.add_to_log(row % len(copy.log), MJD, mjd(copy) - copy.log[row, MJD])


def direction_askew(copy):
    axis = np.cross(copy.log[1, DIRECTION], [0, 0, 1])
    rotation = Rotation.from_rotvec(0.11 * axis / np.linalg.norm(axis), degrees=True)
    copy.log[1, DIRECTION] = rotation.apply(copy.log[1, DIRECTION])
    return None, 1


def collapsed_triangle(copy):
    copy.others = [copy.others[0]] * 2
    return None, 0


SPOILERS = {
    "finite numbers": lambda copy: copy.add(copy.thrusting, X, np.nan),
    "parking position": lambda copy: copy.add(0, X + 2, 1.01),
    "parking velocity": lambda copy: copy.add(0, VX + 2, 0.00101),
    "initial mass": lambda copy: copy.add(0, MASS, 0.0011),
    "earliest start": starts_at(58848.999),
    "latest start": starts_at(58880.001),
    "first line": lambda copy: copy.insert(0, copy.rows[0] - 1e-6 * np.eye(11)[MJD]),
    "duration": observation_at(-1, lambda copy: copy.rows[0, MJD] + 1095.7501),
    "maximum thrust": stronger_thrust,
    "minimum mass": too_light,
    "minimum range": lambda copy: copy.tighten(min_range_km=6778.15),
    "maximum range": lambda copy: copy.tighten(max_range_km=380_000),
    "impulse size": larger_impulse,
    "impulse first": lambda copy: copy.add(copy.flyby, MASS, -1),
    "impulse mass": lambda copy: copy.add(copy.impulse, MASS, 2e-6),
    "flyby distance": flyby_beside_the_moon,
    "flyby speed change": faster_after_flyby,
    "minimum v-infinity": lambda copy: scale_v_infinity(copy, [copy.flyby - 1, copy.flyby], 0.249),
    "flyby altitude": flyby_at_49_km,
    "time order": lambda copy: copy.add(copy.flyby, MJD, -1e-9),
    "position jump": lambda copy: copy.add(copy.flyby, X, 1e-6),
    "thrust before a jump": lambda copy: (copy.add(copy.impulse - 1, 8, 0.05)[0], copy.impulse),
    "thrust switch": no_doubled_line,
    "coast lines": line_inside_a_coast,
    "smallest line angle": line_too_near,
    "largest line angle": lines_too_far_apart,
    "replayed position": lambda copy: copy.add(copy.thrusting, X, 1.05),
    "replayed velocity": lambda copy: copy.add(copy.thrusting, VX, 0.00105),
    "replayed mass": lambda copy: copy.add(copy.thrusting, MASS, 0.00105),
    "observation spacing": observation_at(1, lambda copy: copy.log[0, MJD] + 14.999999),
    "observation covered": observation_at(-1, lambda copy: copy.rows[-1, MJD] + 0.001),
    "known source": lambda copy: copy.add_to_log(1, SOURCE, 1000),
    "minimum h": collapsed_triangle,
    "pointing": lambda copy: copy.add_to_log(1, SOURCE, 9 - copy.log[1, SOURCE]),
    "listed positions": lambda copy: copy.add_to_log(1, 12, 1.01),
    "listed h": lambda copy: copy.add_to_log(1, H, 1.01),
    "listed direction": direction_askew,
    "unit direction": lambda copy: copy.add_to_log(1, DIRECTION, 0.001 * copy.log[1, DIRECTION]),
    "listed P": lambda copy: copy.add_to_log(1, P, 2),
}


@pytest.fixture(scope="module", params=["sample", "reference"])
def original(request):
    if request.param == "sample":
        sample = request.getfixturevalue("sample")
        return solution_of(sample), sample.rules, sample.catalogue
    path = request.getfixturevalue("outside_file")("reference_solution.tar.xz")
    return read_solution(path), Rules(), request.getfixturevalue("official_sky")


def test_every_rule_has_a_spoiler():
    assert {*SPOILERS, "size"} == set(RULES)  # only a mission can be too large to list


def test_the_unspoiled_copy_is_valid(original):
    assert Copy(*original).verdict().breaches == ()


@pytest.mark.parametrize("rule", SPOILERS)
def test_a_spoiled_copy_is_rejected(original, rule):
    copy = Copy(*original)
    place = SPOILERS[rule](copy)
    verdict = copy.verdict()
    places = [(item.spacecraft, item.line - 1) for item in verdict.breaches if item.rule == rule]
    assert not verdict.valid
    assert place in places if place else places
    assert rule not in [margin.rule for margin in verdict.margins]
    assert all(f"line {item.line} " in str(item) for item in verdict.breaches[:50])
