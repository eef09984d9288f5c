"""Our strategy: score many single passes, choose the few that cover most, and polish those."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from gtoc8gui.astro.jit import Indices, Mask
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.mapping.model.mission import MoonPass
from gtoc8gui.studies.mapping.search.findings import Findings
from gtoc8gui.studies.mapping.search.polishing import Polished, allowed_passes, polish
from gtoc8gui.studies.mapping.search.scoring import FacetSample, keeps_clear

_COARSE_POINTS, _FINE_POINTS = 2048, 12_000
"""Polishing on the coarse sample alone would fit its points, and not the surface."""
_PASSES_PER_TASK = 100
_GREEDY_STARTS = 24
_SIZES_SHOWN, _SIZES_SHOWN_IF_LARGE, _LARGE_FACETS = 6, 4, 200_000
"""The front goes on this far past the goal. On a large mesh, scoring it takes most of the time."""
_NEAR_MISS_POINTS = 3.0
"""A size that misses the goal by less gets more work, which may save a spacecraft."""
_IN_REACH_POINTS = 15.0
"""A size that misses by more before polishing gets less, as do those well past the goal."""
_WORTH_A_SPACECRAFT_POINTS = 0.02


class _Pool:
    """Candidate passes, each with a bit for every point of the sample that it maps."""

    def __init__(self, sample: FacetSample, passes: list[MoonPass], mapped: list[Mask]) -> None:
        self.passes, self._sample = passes, sample
        self.ever_mapped = ~sample.missed_by(mapped)
        self._bits = np.array([self._packed(each) for each in mapped])

    def _packed(self, mapped: Mask) -> np.ndarray:
        return np.packbits(np.repeat(mapped, self._sample.points)).view(np.uint64)

    def percent(self, chosen: Sequence[int]) -> float:
        return 100 * np.bitwise_count(self._union(chosen)).sum() / _COARSE_POINTS

    def _union(self, chosen: Sequence[int]) -> np.ndarray:
        return np.bitwise_or.reduce(self._bits[list(chosen)], axis=0)

    def _best_with(self, others: Sequence[MoonPass], covered: np.ndarray) -> int | None:
        gains: Indices = np.bitwise_count(self._bits & ~covered).sum(axis=1, dtype=np.int64)
        for index in np.argsort(-gains, kind="stable").tolist():
            if keeps_clear(self._sample.geometry, self.passes[index], others):
                return index
        return None

    def _best_beside(self, chosen: Sequence[int]) -> int | None:
        return self._best_with([self.passes[index] for index in chosen], self._union(chosen))

    def extended(self, swarm: Sequence[MoonPass]) -> tuple[MoonPass, ...]:
        """By the candidate that adds most, if any keeps clear of the others."""
        covered = ~self._sample.missed_by([self._sample.mapped(flown) for flown in swarm])
        index = self._best_with(swarm, self._packed(covered))
        return () if index is None else (*swarm, self.passes[index])

    def grown(self, chosen: Sequence[int]) -> tuple[int, ...]:
        """By one, greedily; then each is swapped for a better one until none can be."""
        if (added := self._best_beside(chosen)) is None:
            return ()
        best, settled = [*chosen, added], 1
        while settled < len(best):
            rival = self._best_beside(best[1:])
            if rival is not None and self.percent([*best[1:], rival]) > self.percent(best):
                best, settled = [*best[1:], rival], 1
            else:
                best, settled = [*best[1:], best[0]], settled + 1
        return tuple(sorted(best))


class _SetCover:
    def __init__(self, findings: Findings) -> None:
        self._findings, self._run = findings, findings.run
        self._coarse = FacetSample(findings.case, _COARSE_POINTS, for_many=True)
        self._fine = FacetSample(findings.case, _FINE_POINTS, for_many=True)
        self._most = findings.case.scenario.limits.max_spacecraft
        large = len(findings.case.shape.faces) > _LARGE_FACETS
        self._shown = _SIZES_SHOWN_IF_LARGE if large else _SIZES_SHOWN

    def search(self) -> None:
        run, findings = self._run, self._findings
        with run.stage("Scoring single passes", 0.2):
            pool = self._draw_pool()
        with run.stage("Choosing passes", 0.05):
            covers = self._choose(pool)
        enough = (k for k, x in enumerate(covers, 1) if pool.percent(x[0]) >= findings.goal_percent)
        expected = min(max(next(enough, len(covers)), self._shown), len(covers))
        last, left = Polished(-1.0, ()), 0.72
        for size, chosen in enumerate(covers, 1):
            share = left / max(
                expected - size + 1, 1 + (size < len(covers)) * (not findings.goal_met)
            )
            with run.stage(f"Polishing {size} spacecraft", share):
                starts = [tuple(pool.passes[index] for index in each) for each in chosen]
                starts = [each for each in (pool.extended(last.passes), *starts) if each]
                in_reach = pool.percent(chosen[0]) > findings.goal_percent - _IN_REACH_POINTS
                best = self._polish_size(starts, in_reach and not findings.goal_met_by(size - 2))
                if best.percent < last.percent + _WORTH_A_SPACECRAFT_POINTS:
                    break
                findings.hand_in(best.passes, "Set cover, polished")
            last, left = best, left - share
            if findings.goal_met and size >= self._shown:
                break
        findings.conclude(self._coarse, pool.ever_mapped)

    def _draw_pool(self) -> _Pool:
        def draw(task: int) -> tuple[list[MoonPass], list[Mask], Counter[str]]:
            random, refusals = self._run.random(0, task), Counter[str]()
            passes = list(allowed_passes(self._coarse.geometry, random, _PASSES_PER_TASK, refusals))
            return passes, [self._coarse.mapped(flown) for flown in passes], refusals

        drawn = self._run.map(draw, range(self._run.by_effort(6, 24, 80)))
        passes = [flown for each, _, _ in drawn for flown in each]
        if not passes:
            refusals = sum((each for _, _, each in drawn), Counter[str]())
            limits = " or ".join(key for key, _ in refusals.most_common())
            raise InfeasibleError(f"every pass within the camera's range breaks {limits}")
        return _Pool(self._coarse, passes, [mapped for _, each, _ in drawn for mapped in each])

    def _choose(self, pool: _Pool) -> list[list[tuple[int, ...]]]:
        """For each size, some choices of candidates, best first. One is handed in at once."""
        firsts = self._run.random(1).permutation(len(pool.passes))[:_GREEDY_STARTS]
        covers = [[pool.grown(()), *((index,) for index in firsts.tolist())]]
        while True:
            best = covers[-1][0]
            if not self._findings.goal_met and pool.percent(best) >= self._findings.goal_percent:
                self._findings.hand_in([pool.passes[index] for index in best], "Set cover")
            self._run.advance(len(covers) / self._most)
            if len(covers) == self._most or (
                self._findings.goal_met and len(covers) >= self._shown
            ):
                return covers
            if not (grown := [x for x in dict.fromkeys(map(pool.grown, covers[-1])) if x]):
                return covers
            covers.append(sorted(grown, key=pool.percent, reverse=True))

    def _polish_size(self, starts: list[tuple[MoonPass, ...]], decisive: bool) -> Polished:
        run, findings = self._run, self._findings
        count, rounds = run.by_effort((2, 4), (4, 8), (8, 16))
        if not decisive:
            count, rounds = max(count // 2, 2), rounds // 2
        best = self._polish(starts[:count], rounds, attempt=0)
        for attempt in range(1, run.by_effort(1, 3, 5)):
            # The sample's own error must not hide a miss, so the whole mesh has the last word.
            short = findings.goal_percent - findings.scored(best.passes).coverage_percent
            if findings.goal_met_by(len(best.passes)) or not 0 < short < _NEAR_MISS_POINTS:
                break
            fresh = [starts[k % len(starts)] for k in range(attempt * count, (attempt + 1) * count)]
            best = max(
                best, self._polish([best.passes, *fresh[1:]], 2 * rounds, attempt), key=_percent
            )
        return best

    def _polish(self, starts: list[tuple[MoonPass, ...]], rounds: int, attempt: int) -> Polished:
        """All on the coarse sample, and then the best two on the fine one."""
        run = self._run

        def polish_all(
            sample: FacetSample, swarms: list[tuple[MoonPass, ...]], sizes: list[float]
        ) -> list[Polished]:
            def task(k: int) -> Polished:
                random = run.random(2, len(swarms[k]), attempt, len(sample.rows), k)
                return polish(sample, swarms[k], random, sizes, run.advance)

            done = run.map(task, range(len(swarms)), share=0.3 / 4**attempt)
            return sorted(done, key=_percent, reverse=True)

        rough = polish_all(self._coarse, starts, [1.0] * rounds)
        sizes = np.geomspace(0.5, 0.15, rounds).tolist()
        return polish_all(self._fine, [each.passes for each in rough[:2]], sizes)[0]


def _percent(polished: Polished) -> float:
    return polished.percent


def cover_and_polish(findings: Findings) -> None:
    _SetCover(findings).search()
