"""All the routes worth keeping over some legs, and how they grow by one more, on every core."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.astro.lambert import ArcKind
from gtoc8gui.search.run import Run
from gtoc8gui.studies.transfer.model.costs import SpeedCost, half_turn_sine, launch_cost
from gtoc8gui.studies.transfer.search.grid.arcs import (
    ARC,
    Arcs,
    DatedArcs,
    lambert_arcs,
    resonant_arcs,
    row_starts,
)
from gtoc8gui.studies.transfer.search.grid.linking import (
    LABEL,
    Incoming,
    Labels,
    LinkRules,
    least_cosines,
    link,
)
from gtoc8gui.studies.transfer.search.grid.plans import DATE_DECIMALS, LegOptions, RoutePlanner
from gtoc8gui.studies.transfer.search.sketch import ResonantArc, RouteSketch

MOST_BYTES, MOST_ARCS_ON_A_LEG = 1_000_000_000, 2_000_000_000
_MOST_SHARED_BYTES = 400_000_000
# A task takes some tens of milliseconds, so the cores finish together and a cancel is prompt.
_ARCS_PER_TASK, _LABELS_AT_ONCE = 50_000, 250_000
_SPARE_DAYS = 1e-10  # so that rounding does not lose a route exactly at the limit


class _Fineness(NamedTuple):
    """Of resonant legs: levels of v-infinity within the home body's speed, and crank angles."""

    levels: int
    cranks: int


_WHEN_ASKED_FOR, _WHEN_TRIED = _Fineness(600, 72), _Fineness(120, 24)
# A resonance that was not asked for must be entered almost freely, or its nodes swamp the rest.
_TRIED_DEFECT_LEVELS = 2


class GridTooLargeError(Exception):
    """A leg turned out to need more than the limits above."""


class LegRules(NamedTuple):
    launch_km_s: tuple[float, float]
    arrival_km_s: tuple[float, float]
    most_defect_km_s: float
    most_days: float
    most_cost_km_s: float = math.inf


@dataclass(frozen=True, eq=False)
class Layer:
    """The nodes of one leg. Node k has `labels[first_label[k] : first_label[k + 1]]`."""

    before: "Layer | None"
    leg: LegOptions
    launch_mjd: Array
    arcs: Arcs
    first_label: Indices
    labels: Labels
    _incoming: dict[float, Incoming] = field(default_factory=dict, init=False)

    @property
    def size_bytes(self) -> int:
        return self.arcs.nbytes + self.first_label.nbytes + self.labels.nbytes

    def by_label(self, values: Array) -> Array:
        """From a value for each node."""
        return np.repeat(values, np.diff(self.first_label))

    @property
    def durations_days(self) -> Array:
        days = self.by_label(self.arcs["mjd"]) - self.launch_mjd[self.labels["launch"]]
        return days.round(DATE_DECIMALS)

    def whole_costs_km_s(self, arrival: SpeedCost) -> Array:
        """Of routes that end here."""
        return self.labels["cost_km_s"] + self.by_label(arrival.of(self.arcs["in_km_s"]))

    def arcs_of(self, labels: Indices) -> Arcs:
        return self.arcs[np.searchsorted(self.first_label, labels, "right") - 1]

    def only(self, labels: Indices) -> "Layer":
        arcs, first_label = self.arcs_of(labels), np.arange(len(labels) + 1)
        return replace(self, arcs=arcs, first_label=first_label, labels=self.labels[labels])

    def sketches(self, labels: Indices) -> list[RouteSketch]:
        bodies, dates, ways = [], [], []
        launches = self.launch_mjd[self.labels["launch"][labels]]
        layer: Layer | None = self
        while layer:
            arcs, leg = layer.arcs_of(labels), layer.leg
            bodies.append(leg.target.name)
            dates.append(arcs["mjd"].tolist())
            ways.append([_way(leg, *x) for x in arcs[["way", "crank_deg", "out_km_s"]].tolist()])
            labels, layer = layer.labels["parent"][labels], layer.before
        names = leg.origin.name, *reversed(bodies)
        all_dates = zip(launches.tolist(), *reversed(dates), strict=True)
        all_ways = zip(*reversed(ways), strict=True)
        return [RouteSketch(names, *each) for each in zip(all_dates, all_ways, strict=True)]

    @cached_property
    def by_date(self) -> tuple[Array, Indices, Indices]:
        """The dates of arrival, their rows, and the nodes in order of date and then of speed."""
        mjd, speeds = self.arcs["mjd"], self.arcs["in_km_s"]
        dates, counts = np.unique(mjd, return_counts=True)
        order = np.argsort(np.searchsorted(dates, mjd) + speeds / (2 * speeds.max()))
        return dates, row_starts(counts), order

    def incoming(self, most_defect_km_s: float) -> Incoming:
        if most_defect_km_s not in self._incoming:
            order = self.by_date[2]
            x, y, z, speeds = (self.arcs[f"in_{part}"][order] for part in (*"xyz", "km_s"))
            sines = half_turn_sine(self.leg.target, speeds)
            cosines = least_cosines(speeds, sines, most_defect_km_s)
            ends = self.first_label[order], self.first_label[order + 1]
            found = Incoming(x, y, z, speeds, sines, cosines, *ends, self.labels)
            self._incoming[most_defect_km_s] = found
        return self._incoming[most_defect_km_s]


def _way(leg: LegOptions, way: int, crank_deg: float, km_s: float) -> ArcKind | ResonantArc:
    if way < len(leg.kinds):
        return leg.kinds[way]
    return ResonantArc(leg.returns[way - len(leg.kinds)].revolutions, math.radians(crank_deg), km_s)


def _joined(arrays: Sequence[np.ndarray], kind: np.dtype) -> np.ndarray:
    """As bytes, because numpy is slow to join many arrays of records."""
    parts = [np.empty(0, np.uint8), *(each.view(np.uint8) for each in arrays)]
    return np.concatenate(parts).view(kind)


Choice = Callable[[Layer], Indices]
"""The labels to keep. It is applied to parts of a layer, and again to all that they leave."""


@dataclass
class Tally:
    arcs: int = 0
    defects: int = 0
    """Pairs of arcs that meet at a flyby."""
    labels: int = 0
    node_bytes: int = 0
    label_bytes: int = 0


class _Part(NamedTuple):
    layers: list[Layer]
    arcs: int
    defects: int
    labels: int


class LayerGrower:
    """With `shares`, Lambert's arcs are kept for the other sequences that have the same leg."""

    def __init__(self, planner: RoutePlanner, run: Run[Any], shares: bool = False) -> None:
        self._planner, self._run, self._shares = planner, run, shares
        self._launch_mjd = planner.launches.values.round(DATE_DECIMALS)
        self._shared: dict[LegOptions, dict[float, np.ndarray]] = {}
        self._shared_bytes = 0
        self.tally = Tally()

    def grown(
        self, before: Layer | None, leg: LegOptions, rules: LegRules, choice: Choice | None = None
    ) -> Layer:
        """Takes the rest of the run's present stage."""
        empty = Layer(
            before,
            leg,
            self._launch_mjd,
            np.empty(0, ARC),
            np.zeros(1, np.int64),
            np.empty(0, LABEL),
        )
        parts: list[Layer] = []
        held_bytes = _held_bytes(before)

        def take(part: _Part) -> None:
            nonlocal held_bytes
            parts.extend(part.layers)
            self.tally.arcs += part.arcs
            self.tally.defects += part.defects
            self.tally.labels += part.labels
            held_bytes += sum(layer.size_bytes for layer in part.layers)
            if held_bytes > MOST_BYTES:
                raise GridTooLargeError

        if before:
            before.incoming(rules.most_defect_km_s)  # once, before the threads ask for it
        self._run.each(partial(self._part, empty, rules, choice), self._tasks(empty), take)
        counts = np.concatenate([np.empty(0, np.int64), *(np.diff(x.first_label) for x in parts)])
        arcs, labels = (
            _joined([x.arcs for x in parts], ARC),
            _joined([x.labels for x in parts], LABEL),
        )
        layer = replace(empty, arcs=arcs, first_label=row_starts(counts), labels=labels)
        if choice:
            return layer.only(choice(layer)) if len(labels) else layer
        self.tally.node_bytes += layer.size_bytes - labels.nbytes
        self.tally.label_bytes += labels.nbytes
        return layer

    def _dates(self, layer: Layer) -> Array:
        return layer.before.by_date[0] if layer.before else self._launch_mjd

    def _tasks(self, layer: Layer) -> list[tuple[bool, slice]]:
        """Whether it is for resonant arcs, and its dates."""
        leg, dates, fineness = layer.leg, len(self._dates(layer)), _fineness(layer.leg)
        resonant = len(leg.returns) * fineness.cranks * fineness.levels // 8  # a usual spread
        arcs_a_date = {False: leg.durations.count * len(leg.kinds), True: resonant}
        if dates * arcs_a_date[False] > MOST_ARCS_ON_A_LEG:
            raise GridTooLargeError
        return [
            (is_resonant, slice(first, min(first + size, dates)))
            for is_resonant, arcs in arcs_a_date.items()
            if arcs
            for size in [max(_ARCS_PER_TASK // arcs, 1)]
            for first in range(0, dates, size)
        ]

    def _part(
        self, empty: Layer, rules: LegRules, choice: Choice | None, task: tuple[bool, slice]
    ) -> _Part:
        (is_resonant, dates), before, leg = task, empty.before, empty.leg
        most_km_s = change_km_s = rules.most_defect_km_s
        if is_resonant:
            change_km_s = float(f"{self._planner.home.speed_km_s / _fineness(leg).levels:.2g}")
            found = self._resonant_arcs(empty, rules, dates, change_km_s)
            if leg.kinds:
                most_km_s = min(most_km_s, _TRIED_DEFECT_LEVELS * change_km_s)
        else:
            found = self._lambert_arcs(leg, self._dates(empty)[dates], rules)
        if before:
            rows = before.by_date[1][dates.start : dates.stop + 1]
            link_rules = LinkRules(
                float(most_km_s),
                float(change_km_s),
                float(rules.most_cost_km_s),
                rules.most_days + _SPARE_DAYS,
                float(rules.arrival_km_s[0]),
                float(rules.arrival_km_s[1]),
                self._planner.scenario.search.best,
            )
            incoming = before.incoming(rules.most_defect_km_s)
            layers = self._linked(empty, incoming, rows, found, link_rules)
            defects = int(np.diff(rows) @ np.diff(found.rows))
        else:
            layers, defects = iter([self._launched(empty, rules, dates, found)]), 0
        kept, labels = [], 0
        for layer in layers:
            if len(layer.labels):
                labels += len(layer.labels)
                kept.append(layer.only(choice(layer)) if choice else layer)
        return _Part(kept, len(found.arcs), defects, labels)

    def _latest_mjd(self, leg: LegOptions, most_days: float) -> float:
        return min(leg.known_mjd, self._launch_mjd[-1] + most_days + _SPARE_DAYS)

    def _lambert_arcs(self, leg: LegOptions, mjd: Array, rules: LegRules) -> DatedArcs:
        planner, mu = self._planner, self._planner.mu_km3_s2
        if not self._shares:
            return lambert_arcs(leg, mu, mjd, self._latest_mjd(leg, rules.most_days), math.inf)
        shared = self._shared.setdefault(leg, {})
        rows = {date: shared.get(date) for date in mjd.tolist()}
        if missing := [date for date, row in rows.items() if row is None]:
            latest_mjd = self._latest_mjd(leg, planner.most_days)
            new = lambert_arcs(leg, mu, np.array(missing), latest_mjd, planner.fastest_km_s)
            packed, cuts = new.arcs.view(np.uint8).copy(), new.rows[1:-1] * ARC.itemsize
            solved = dict(zip(missing, np.split(packed, cuts), strict=True))
            rows |= solved
            if self._shared_bytes < _MOST_SHARED_BYTES:
                self._shared_bytes += packed.nbytes
                shared |= solved
        found = [row for row in rows.values() if row is not None]
        counts = np.array([len(row) for row in found]) // ARC.itemsize
        return DatedArcs(_joined(found, ARC), row_starts(counts))

    def _resonant_arcs(
        self, layer: Layer, rules: LegRules, dates: slice, step_km_s: float
    ) -> DatedArcs:
        """At the levels of speed that are nearest to those that arrive, or that a launch allows."""
        mjd, leg = self._dates(layer)[dates], layer.leg
        wanted = np.zeros((len(mjd), int(self._planner.fastest_km_s / step_km_s) + 1), bool)
        if layer.before:
            rows = layer.before.by_date[1][dates.start : dates.stop + 1]
            speeds = layer.before.incoming(rules.most_defect_km_s).km_s[rows[0] : rows[-1]]
            levels = np.rint(speeds / step_km_s).astype(np.int64)
            date = np.repeat(np.arange(len(mjd)), np.diff(rows))
            slow = levels < wanted.shape[1]
            wanted[date[slow], levels[slow]] = True
        else:
            wanted[:] = np.arange(wanted.shape[1]) * step_km_s <= rules.launch_km_s[1]
        latest_mjd, mu = self._latest_mjd(leg, rules.most_days), self._planner.mu_km3_s2
        return resonant_arcs(leg, mu, mjd, latest_mjd, wanted, step_km_s, _fineness(leg).cranks)

    def _launched(self, empty: Layer, rules: LegRules, dates: slice, found: DatedArcs) -> Layer:
        arcs, launch = (
            found.arcs,
            np.repeat(np.arange(dates.start, dates.stop), np.diff(found.rows)),
        )
        allowed = arcs["mjd"] - self._launch_mjd[launch] <= rules.most_days + _SPARE_DAYS
        for end, (least, most) in (("out", rules.launch_km_s), ("in", rules.arrival_km_s)):
            allowed &= (arcs[f"{end}_km_s"] >= least) & (arcs[f"{end}_km_s"] <= most)
        arcs, labels = arcs.compress(allowed), np.zeros(allowed.sum(), LABEL)
        price = launch_cost(self._planner.scenario, empty.leg.origin)
        labels["cost_km_s"], labels["launch"] = price.of(arcs["out_km_s"]), launch[allowed]
        return replace(empty, arcs=arcs, first_label=np.arange(len(arcs) + 1), labels=labels)

    def _linked(
        self, empty: Layer, incoming: Incoming, rows: Indices, found: DatedArcs, rules: LinkRules
    ) -> Iterator[Layer]:
        arcs, launch_mjd, first = found.arcs, self._launch_mjd, 0
        counts = np.zeros(len(arcs), np.int64)
        out = np.empty(_LABELS_AT_ONCE + len(launch_mjd) * rules.best, LABEL)
        while first < len(arcs):
            self._run.check_stop()
            stop, written = link(incoming, rows, *found, launch_mjd, rules, first, counts, out)
            reached = first + np.flatnonzero(counts[first:stop])
            labels, first_label = _joined([out[:written]], LABEL), row_starts(counts[reached])
            yield replace(empty, arcs=arcs.take(reached), first_label=first_label, labels=labels)
            first = stop


def _fineness(leg: LegOptions) -> _Fineness:
    return _WHEN_TRIED if leg.kinds else _WHEN_ASKED_FOR


def _held_bytes(layer: Layer | None) -> int:
    return layer.size_bytes + _held_bytes(layer.before) if layer else 0
