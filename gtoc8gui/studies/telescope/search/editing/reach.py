"""How far one observation can be moved, and which sources it can be swapped to."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model.edits import Edit, MoveObservation, Reach, SwapSource
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.search.editing.attempts import attempts_at
from gtoc8gui.studies.telescope.search.editing.rescheduling import request_of

_SHIFTS_DAYS = 0.125, 0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 11, 15, 22, 30, 45
_RESOLUTION = 0.15
"""A search ends when what is still in doubt is this share of what is within reach."""
_FIRST_SHIFT, _FIRST_SOURCE = 3, 3
"""Where in their lists the search starts."""


def _strains(mission: Mission, edit: Edit) -> Iterator[bool]:
    """For each step on the months around an edit, whether it left a constraint unmet."""
    with suppress(InfeasibleError):
        for attempt in attempts_at(request_of(mission, edit), nearby=True):
            yield attempt.strained


def _counts(mission: Mission, edits: Sequence[Edit], first: int) -> Iterator[int]:
    """Of edits that get ever harder, how many are known to be within reach, after each step."""
    reached, failed = 0, len(edits)
    while failed - reached > _RESOLUTION * reached:
        trial = min(max(2 * reached, first), (reached + failed) // 2)
        for strained in _strains(mission, edits[trial]):
            if not strained:
                reached = trial + 1
                break
            yield reached
        else:
            failed = trial
        yield reached


def _sources_by_detour(mission: Mission, index: int) -> list[int]:
    """The other sources, by how far the spacecraft are from a plane that faces each."""
    item, catalogue = mission.scored[index], mission.catalogue
    order = np.argsort(np.ptp(catalogue.directions @ item.corners_km.T, axis=1))
    return [each for each in catalogue.ids[order].tolist() if each != item.source_id]


def survey(mission: Mission, index: int) -> Iterator[Reach]:
    """The reach that is known after each of the optimiser's steps. It only grows."""
    mjd, source_ids = mission.observations[index].mjd, _sources_by_detour(mission, index)
    shifts_days = np.array([0, *_SHIFTS_DAYS])
    earlier, later = (mjd - shifts_days).tolist(), (mjd + shifts_days).tolist()
    searches = {
        0: _counts(mission, [MoveObservation(index, each) for each in earlier[1:]], _FIRST_SHIFT),
        1: _counts(mission, [MoveObservation(index, each) for each in later[1:]], _FIRST_SHIFT),
        2: _counts(mission, [SwapSource(index, each) for each in source_ids], _FIRST_SOURCE),
    }
    counts = [0, 0, 0]
    while searches:
        for which, search in list(searches.items()):
            if (count := next(search, None)) is None:
                del searches[which]
            else:
                counts[which] = count
                yield Reach(
                    index, earlier[counts[0]], later[counts[1]], tuple(source_ids[: counts[2]])
                )
