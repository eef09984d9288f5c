"""Which sources of a hand-laid tour fit, and what each takes: for estimate and flight alike."""

import math
from dataclasses import dataclass, replace

import numpy as np

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.core.errors import InputError
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.tour_estimate import TourEstimate, TourStep
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.polar_ring import programme
from gtoc8gui.studies.telescope.search.strategies.polar_ring.ascent import (
    EASY_TILT_KM_S,
    Ascent,
    tilting_days,
    unbent_ascent,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.by_hand.timing import Timings
from gtoc8gui.studies.telescope.search.strategies.polar_ring.pace import pace_for
from gtoc8gui.studies.telescope.search.strategies.polar_ring.programme import (
    SmallSlots,
    TourChoices,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.settings import PolarRingSettings
from gtoc8gui.studies.telescope.search.strategies.polar_ring.site import (
    Site,
    ranked_poles,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.tour import RingTour, tilts

_HASTES = 1.0, 4.0
"""The usual price of time and throttle, and those of the search's hastiest tours."""
_OWN_POLE_RAD = math.radians(25)
"""A tour that starts this near to the search's own pole keeps its launch."""
_SPIRAL_DELAY_SPACINGS = 0.25
"""What waiting for good moments is expected to add to the visits on the spiral."""
_PREPARED_SHARE = 0.5
"""Of the first turn, which is under way as the ring opens. Fitted to flown tours."""
_THRUST_PER_RMS = 0.9
"""The mean size of a thrust that swings like a sine, over its root mean square."""


@dataclass(frozen=True, eq=False)
class RingCourse:
    """`choices` holds the one tour, unless every source is given up."""

    choices: TourChoices
    estimate: TourEstimate
    hasty: bool

    @property
    def rank(self) -> tuple[int, bool]:
        return len(self.estimate.kept_ids), not self.hasty

    @property
    def at_ease(self) -> bool:
        return self.rank == (len(self.estimate.steps), True)


def tour_rows(catalogue: Catalogue, settings: PolarRingSettings) -> Indices:
    if unknown := [source_id for source_id in settings.tour if source_id not in catalogue]:
        raise InputError(f"settings.polar-ring.tour: the catalogue has no source {unknown[0]}")
    return np.array([catalogue.row(source_id) for source_id in settings.tour], dtype=np.int64)


def tour_pole(run: TelescopeRun, rows: Indices) -> Array:
    """It depends on the first source alone, so that later ones never move the launch."""
    pole = ranked_poles(run)[0]
    for first in run.catalogue.directions[rows[run.wishes.allowed[rows]][:1]]:
        if abs(first @ pole) < math.cos(_OWN_POLE_RAD):
            return first
    return pole


class CoursePlanner:
    """For one ascent. `spiral_slots` is how many first visits it is hoped to make on the way."""

    def __init__(
        self,
        run: TelescopeRun,
        settings: PolarRingSettings,
        ascent: Ascent,
        spiral_slots: int = 0,
    ) -> None:
        self._run, self._settings, self._site = run, settings, ascent.site
        self._slots, self._end_day = ascent.slots(), ascent.end_day(run)
        self._spiral_slots = spiral_slots
        self._places = tilts(run.catalogue.directions, ascent.site.pole)
        self._in_reach = np.abs(self._places) < math.radians(programme.REACH_DEG)
        pace = pace_for(run.rules, np.abs(self._places[run.wishes.allowed]))
        strays = run.wishes.required & ~np.isin(run.catalogue.ids, settings.tour)
        self._choices = TourChoices([], np.flatnonzero(strays), pace)

    def course(self, rows: Indices) -> RingCourse:
        """At the usual throttle, unless haste keeps more sources."""
        usual, hasty = _HASTES
        course = self._lay(rows, usual)
        if course.at_ease:
            return course
        return max(course, self._lay(rows, hasty), key=lambda each: each.rank)

    def _slots_for(self, rows: list[int]) -> SmallSlots:
        hoped = np.array(rows[: self._spiral_slots], dtype=np.int64)
        return replace(self._slots, visited=np.concatenate([self._slots.visited, hoped]))

    def _room_days(self, rows: list[int]) -> float:
        """What is left for the ring's turns, once these have their small visits."""
        tour = RingTour(np.array(rows, dtype=np.int64), np.zeros(1), 0.0, 0.0)
        slots = self._slots_for(rows)
        return programme.room_days(self._run, self._choices, tour, slots, self._end_day)

    def _lay(self, rows: Indices, haste: float) -> RingCourse:
        """Source by source. One that cannot be reached is passed over, and the next is tried."""
        ring = programme.ring_for(self._run, self._site, self._settings, self._choices.pace, haste)
        timings, kept, obstacles = Timings.at_first_source(ring), list[int](), {}
        for row in rows.tolist():
            room_days = self._room_days([*kept, row])
            turn = self._places[row] - self._places[kept[-1]] if kept else 0j
            after = timings.turned(ring, turn, room_days) if kept else timings
            if not self._run.wishes.allowed[row]:
                obstacles[row] = "it is forbidden, or outside the patch"
            elif not self._in_reach[row]:
                obstacles[row] = f"it is over {programme.REACH_DEG}° from the ring's pole"
            elif len(after) and room_days >= 0:
                timings, kept = after, [*kept, row]
            elif len(late := timings.turned(ring, turn, math.inf) if kept else timings):
                lacking_days = math.ceil(late.days[:, -1].min() - room_days)
                obstacles[row] = f"the mission is {lacking_days} d too short for it"
            else:
                obstacles[row] = "the ring cannot turn so far in one step"
        tour = RingTour(np.array(kept), timings.days[0], timings.energies[0, -1], 0.0)
        steps = self._steps(kept, timings)
        steps |= {row: TourStep(self._id(row), obstacle=why) for row, why in obstacles.items()}
        pace, slots = self._choices.pace, self._slots_for(kept)
        estimate = TourEstimate(
            tuple(steps[row] for row in rows.tolist()),
            max(self._end_day - slots.first_day - len(self._choices.strays) * pace.first_days, 0),
            programme.ring_thrust_days(self._run.rules, self._site),
            float(tour.days[-1]),
            len(slots.visited),
        )
        choices = replace(self._choices, tours=[tour] if kept else [])
        return RingCourse(choices, estimate, haste > _HASTES[0])

    def _id(self, row: int) -> int:
        return int(self._run.catalogue.ids[row])

    def _steps(self, kept: list[int], timings: Timings) -> dict[int, TourStep]:
        if not kept:
            return {}
        pace, days, energies = self._choices.pace, timings.days[0], timings.energies[0]
        on_spiral = np.isin(kept, self._slots_for(kept).visited)
        step_days = np.diff(days, prepend=0) + pace.small_days - pace.first_days * on_spiral
        energies = np.maximum(energies - _PREPARED_SHARE * energies[:2].sum(), 0)
        thrust_days = np.diff(_THRUST_PER_RMS * np.sqrt(energies * days / 3), prepend=0)
        turns_deg = np.degrees(np.abs(np.diff(self._places[kept], prepend=self._places[kept[0]])))
        figures = np.column_stack([turns_deg, step_days, thrust_days]).tolist()
        return {row: TourStep(self._id(row), *own) for row, own in zip(kept, figures, strict=True)}


def may_observe_on_spiral(
    run: TelescopeRun, settings: PolarRingSettings, plain: RingCourse
) -> bool:
    """The plain spiral is quicker to design, so it serves any tour that fits with ease."""
    wanted = settings.observes_on_spiral(run.scenario.search.effort)
    return wanted and plain.choices.pace.visits == 3 and not plain.at_ease


def hoped_course(
    run: TelescopeRun, settings: PolarRingSettings, site: Site, rows: Indices
) -> RingCourse:
    """If first visits follow each other closely on the spiral to this site."""
    days = site.launch.days - tilting_days(run, site, EASY_TILT_KM_S)
    count = max(math.ceil(days / run.rules.min_spacing_days - _SPIRAL_DELAY_SPACINGS), 0)
    return CoursePlanner(run, settings, unbent_ascent(run, site), count).course(rows)
