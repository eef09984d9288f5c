"""Where a leg begins: at launch, at a flyby, or where a fixed trajectory ends; and a sequel."""

import numpy as np

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.search import margins
from gtoc8gui.studies.telescope.search.convex import units
from gtoc8gui.studies.telescope.search.convex.dynamics import LinearTrack
from gtoc8gui.studies.telescope.search.convex.program import Program
from gtoc8gui.studies.telescope.search.convex.units import DAY, NODE_SIZE

# For a turn or an impulse past its limit. Chosen by trial on the official rules.
_PENALTY, _IMPULSE_PENALTY = 1000.0, 300.0


def _add_launch(program: Program, linear: LinearTrack) -> None:
    rules, node, variables = linear.rules, linear.segment_nodes[0], linear.node_variables[0]
    parking = world.parking_state(rules, rules.epoch_mjd + node[DAY])[:6] / units.STATE_SCALE
    times = np.full(3, variables[DAY])
    program.equal(
        np.c_[times, variables[:3]], np.c_[-parking[3:], np.ones(3)], parking[:3] - node[:3]
    )
    impulse = node[3:6] - parking[3:]
    # The change of impulse is taken in the parking orbit's turning frame.
    turning = world.parking_rate_rad_day(rules) * np.cross([0.0, 0.0, 1.0], node[3:6])
    change = program.variables(3)
    program.equal(
        np.c_[variables[3:6], times, change], np.c_[np.ones(3), -turning, -np.ones(3)], 0.0
    )
    if size := linear.track.impulse_km_s / units.SPEED_KM_S:
        direction = impulse / np.linalg.norm(impulse)
        program.equal(change, direction, size - direction @ impulse, _IMPULSE_PENALTY)
        # Turning the impulse looks free to first order; the cone gives it its true, high cost.
        radius = program.variables(1)
        program.equal(radius, 1.0, size)
        program.within(change[None], impulse[None], radius)
    else:
        program.equal(change[:, None], 1.0, -impulse)
    program.at_most(variables[DAY], -1.0, node[DAY] - margins.EXACT_DATE_DAYS)


def _add_flyby(program: Program, rules: Rules, nodes: Array, variables: Indices) -> None:
    """`nodes` and `variables` are the incoming node's followed by the outgoing one's."""
    moon = world.moon_states(rules, rules.epoch_mjd + nodes[DAY]) / units.STATE_SCALE
    moon_turning = units.gravity(rules, moon)
    pull = rules.moon_mu_km3_s2 / rules.closest_flyby_km / units.SPEED_KM_S**2

    def conditions(pair: Array) -> Array:
        before, after = pair[..., :NODE_SIZE], pair[..., NODE_SIZE:]
        moon_velocity = moon[3:] + moon_turning * (before[..., DAY:] - nodes[DAY])
        incoming, outgoing = before[..., 3:6] - moon_velocity, after[..., 3:6] - moon_velocity
        speed_in, speed_out = np.linalg.norm(incoming, axis=-1), np.linalg.norm(outgoing, axis=-1)
        limit_rad = 2 * np.arcsin(pull / (speed_in**2 + pull)) - margins.CONVEX_TURN_RAD
        too_sharp = np.cos(limit_rad) - np.sum(incoming * outgoing, -1) / (speed_in * speed_out)
        too_slow = (
            margins.CONVEX_V_INFINITY * rules.min_v_infinity_km_s / units.SPEED_KM_S - speed_in
        )
        return np.stack([speed_out - speed_in, too_sharp, too_slow], axis=-1)

    values, slopes = units.linearise(conditions, nodes)
    program.equal(variables, slopes[0], -values[0])
    program.at_most(variables, slopes[1:], -values[1:], _PENALTY)
    shared = np.array([0, 1, 2, DAY])
    pairs = np.c_[variables[shared], variables[NODE_SIZE + shared]]
    program.equal(pairs, [1.0, -1.0], nodes[NODE_SIZE + shared] - nodes[shared])


def add_moon_encounter(program: Program, rules: Rules, node: Array, variables: Indices) -> None:
    """Keep a node at the Moon, whenever that is."""
    moon = world.moon_states(rules, rules.epoch_mjd + node[DAY]) / units.STATE_SCALE
    columns = np.c_[variables[:3], np.full(3, variables[DAY])]
    program.equal(columns, np.c_[np.ones(3), -moon[3:]], moon[:3] - node[:3])


def add_junctions(program: Program, linear: LinearTrack) -> None:
    rules, track = linear.rules, linear.track
    first, first_variables = linear.segment_nodes[0], linear.node_variables[0]
    if track.start == "launch":
        _add_launch(program, linear)
    elif track.prefix:
        given = units.nodes_from_states(
            rules, track.prefix.leaving_states[-1], track.prefix.end_mjd
        )
        if track.start == "fixed":
            program.equal(first_variables[:, None], 1.0, given - first)
        else:
            held = program.variables(NODE_SIZE)
            program.equal(held[:, None], 1.0, 0.0)
            _add_flyby(program, rules, np.r_[given, first], np.r_[held, first_variables])
    for index in range(1, len(track.legs)):
        incoming, incoming_variables = (
            track.legs[index - 1].nodes[-1],
            linear.legs[index - 1].nodes[-1],
        )
        add_moon_encounter(program, rules, incoming, incoming_variables)
        pair = np.r_[incoming, track.legs[index].nodes[0]]
        _add_flyby(program, rules, pair, np.r_[incoming_variables, linear.legs[index].nodes[0]])
    if sequel := track.sequel:
        given = units.nodes_from_states(rules, sequel.state, sequel.mjd)
        program.equal(linear.end_variables[-1, :, None], 1.0, given - track.last_node)
