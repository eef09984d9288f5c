"""The score: the factor P of each visit, and why it was given."""

from collections.abc import Iterable, Sequence

PUBLISHED_SCORES_KM = {
    "GlasgowJena+": 59_682_715.0,
    "Tsinghua": 128_286_317.0,
    "ACT-ISAS (winner)": 146.33e6,
    "Best in print": 158e6,
}
"""Comparable only with missions under the official rules on the official sky."""


def judge_visit(heights_km: Sequence[float], ratio: float) -> tuple[int, str]:
    """P and the reason for it, given h of a source's visits in time order, this one last."""
    count = len(heights_km)
    if count == 1:
        return 1, "a first visit"
    if count > 3:
        return 0, "a source scores only three times"
    low, *_, high = ordered = sorted(heights_km)
    if count == 2:
        if high >= ratio * low:
            return 3, f"a second visit, and one h is at least {ratio:g} times the other"
        return 1, f"a second visit, but neither h is {ratio:g} times the other"
    if high >= ratio * ordered[1] and ordered[1] >= ratio * low:
        return 6, f"a third visit, and by size each h is at least {ratio:g} times the one before"
    if high < ratio * low:
        return 1, f"a third visit, but the largest h is not {ratio:g} times the smallest"
    if judge_visit(heights_km[:2], ratio)[0] == 1:
        return 3, f"a third visit, the first with one h at least {ratio:g} times another"
    return 1, f"a third visit without two steps of {ratio:g} in h, after a second visit with P = 3"


def visit_factors(
    source_ids: Iterable[int], heights_km: Iterable[float], ratio: float
) -> list[int]:
    """P of each observation of a schedule in time order."""
    seen: dict[int, list[float]] = {}
    factors = []
    for source_id, height_km in zip(source_ids, heights_km, strict=True):
        seen.setdefault(source_id, []).append(height_km)
        factors.append(judge_visit(seen[source_id], ratio)[0])
    return factors
