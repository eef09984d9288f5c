"""How the observations of two missions differ."""

from dataclasses import dataclass

from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.observation import ScoredObservation

_SAME_DAYS, _SAME_HEIGHT_SHARE = 0.005, 1e-3
"""Smaller changes of date and of h are not worth a reader's time."""


@dataclass(frozen=True, eq=False)
class Difference:
    """One observation in both missions, or in only one."""

    before: ScoredObservation | None
    after: ScoredObservation | None

    @property
    def latest(self) -> ScoredObservation:
        item = self.after or self.before
        assert item is not None
        return item

    @property
    def gain_km(self) -> float:
        return (self.after.score_km if self.after else 0.0) - (
            self.before.score_km if self.before else 0.0
        )


def _alike(before: ScoredObservation, after: ScoredObservation) -> bool:
    return (
        (before.source_id, before.factor) == (after.source_id, after.factor)
        and abs(after.mjd - before.mjd) < _SAME_DAYS
        and abs(after.height_km - before.height_km) < _SAME_HEIGHT_SHARE * before.height_km
    )


def differences(before: Mission, after: Mission) -> list[Difference]:
    """In time order. Visits to one source pair up first, nearest dates first; then any that are
    less than half the spacing apart, as a swap.
    """
    one_sky = before.catalogue.digest == after.catalogue.digest
    swap_days = after.rules.min_spacing_days / 2
    pairs = []
    for old in before.scored:
        for new in after.scored:
            swapped = not one_sky or old.source_id != new.source_id
            if (days := abs(new.mjd - old.mjd)) < swap_days or not swapped:
                pairs.append((swapped, days, old, new))
    paired_old: set[ScoredObservation] = set()
    paired_new: set[ScoredObservation] = set()
    found = []
    for swapped, _, old, new in sorted(pairs, key=lambda pair: pair[:2]):
        if old not in paired_old and new not in paired_new:
            paired_old.add(old)
            paired_new.add(new)
            if swapped or not _alike(old, new):
                found.append(Difference(old, new))
    found += [Difference(old, None) for old in before.scored if old not in paired_old]
    found += [Difference(None, new) for new in after.scored if new not in paired_new]
    return sorted(found, key=lambda difference: difference.latest.mjd)
