"""Drawing passes at random, and improving a swarm by nudging one pass at a time."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Mask
from gtoc8gui.studies.mapping.model.geometry import Aim, PassGeometry
from gtoc8gui.studies.mapping.model.mission import MoonPass
from gtoc8gui.studies.mapping.search.scoring import FacetSample, broken_limit, keeps_clear

_DRAWS_PER_PASS = 25
_NUDGES_IN_A_TURN = 10
# The largest nudge, as shares of the moon's period and of the camera's reach. Sizes are spread
# evenly over the logarithms below it, since coverage has features on every scale.
_NUDGE_PERIOD, _NUDGE_REACH, _NUDGE_DECADES = 0.04, 0.25, 1.3


class Polished(NamedTuple):
    percent: float
    passes: tuple[MoonPass, ...]


def allowed_passes(
    geometry: PassGeometry, random: np.random.Generator, count: int, refusals: Counter[str]
) -> Iterator[MoonPass]:
    """Fewer if they are rare. `refusals` counts the limits that the others broke."""
    optics = geometry.case.optics
    for _ in range(_DRAWS_PER_PASS * count):
        phase, depth, turn, branch = random.random(4).tolist()
        miss_km = optics.keep_out_km + depth * (optics.reach_km - optics.keep_out_km)
        place_km = miss_km * math.cos(math.tau * turn), miss_km * math.sin(math.tau * turn)
        flown = geometry.aimed(Aim((phase - 0.5) * geometry.period_s, *place_km, 0.0, branch < 0.5))
        if limit := broken_limit(geometry, flown):
            refusals[limit] += 1
            continue
        yield flown
        if not (count := count - 1):
            return


def _nudged(geometry: PassGeometry, aim: Aim, random: np.random.Generator, size: float) -> Aim:
    steps = random.normal(size=4) * size * 10 ** (-_NUDGE_DECADES * random.random())
    right_km, up_km, ahead_km = (steps[1:] * _NUDGE_REACH * geometry.case.optics.reach_km).tolist()
    return aim._replace(
        time_s=geometry.near_arrival(aim.time_s + steps[0] * _NUDGE_PERIOD * geometry.period_s),
        right_km=aim.right_km + right_km,
        up_km=aim.up_km + up_km,
        ahead_km=math.remainder(aim.ahead_km + ahead_km, geometry.case.optics.reach_km),
    )


def improved_pass(
    sample: FacetSample,
    flown: MoonPass,
    others: Sequence[MoonPass],
    missed: Mask,
    random: np.random.Generator,
    size: float = 1.0,
    nudges: int = _NUDGES_IN_A_TURN,
) -> MoonPass:
    """It maps at least as much of what the others have `missed`. Only that is scored."""
    geometry = sample.geometry
    aim, gain = geometry.aim_of(flown), sample.gain(flown, missed)
    for _ in range(nudges):
        trial = geometry.aimed(nudged := _nudged(geometry, aim, random, size))
        if broken_limit(geometry, trial):
            continue
        if (found := sample.gain(trial, missed)) > gain and keeps_clear(geometry, trial, others):
            flown, aim, gain = trial, nudged, found
    return flown


def polish(
    sample: FacetSample,
    swarm: Sequence[MoonPass],
    random: np.random.Generator,
    sizes: Sequence[float],
    advance: Callable[[float], None],
) -> Polished:
    """A round for each of the `sizes` of nudge, in which every pass has a turn."""
    passes, mapped = list(swarm), [sample.mapped(flown) for flown in swarm]
    for done, size in enumerate(sizes):
        advance(done / len(sizes))
        for k, flown in enumerate(passes):
            missed = sample.missed_by(mapped[:k] + mapped[k + 1 :])
            others = passes[:k] + passes[k + 1 :]
            passes[k] = improved_pass(sample, flown, others, missed, random, size)
            if passes[k] is not flown:
                mapped[k] = sample.mapped(passes[k])
    return Polished(sample.percent(~sample.missed_by(mapped)), tuple(passes))
