"""The ACT-ISAS strategy in the paper's order of design: Phase 1, Phase 3, and Phase 2 last."""

from collections.abc import Sequence

import numpy as np

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.scenario import LaunchChoice
from gtoc8gui.studies.telescope.model.trajectory import Trajectory
from gtoc8gui.studies.telescope.search import margins
from gtoc8gui.studies.telescope.search.limits import named
from gtoc8gui.studies.telescope.search.moon.launch import Launch, aim_at_moon
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.act_isas import assembly
from gtoc8gui.studies.telescope.search.strategies.act_isas.candidates import (
    OuterCandidate,
    candidates_chart,
    promising_candidates,
    root_branches,
)
from gtoc8gui.studies.telescope.search.strategies.act_isas.encounters import Encounters
from gtoc8gui.studies.telescope.search.strategies.act_isas.formation_flying import fly_in_formation
from gtoc8gui.studies.telescope.search.strategies.act_isas.inner_tour import InnerTour
from gtoc8gui.studies.telescope.search.strategies.act_isas.outer_search import OuterSearch
from gtoc8gui.studies.telescope.search.strategies.act_isas.path_constraints import (
    Forcing,
    OuterTransfers,
    without_observations,
)
from gtoc8gui.studies.telescope.search.strategies.act_isas.prices import (
    Prices,
    sources_worth_trying,
)
from gtoc8gui.studies.telescope.search.strategies.act_isas.resonant_legs import usable_resonances
from gtoc8gui.studies.telescope.search.strategies.act_isas.settings import ActIsasSettings
from gtoc8gui.studies.telescope.search.strategies.act_isas.transfers import minimum_time_transfers
from gtoc8gui.studies.telescope.search.strategies.act_isas.virtual_planets import virtual_planets
from gtoc8gui.studies.telescope.search.strategies.act_isas.visits import WantedVisits

# The breadth of the searches, chosen by trial on the official rules.
_FIRST_WIDTH = 8
_SOURCES_PER_WIDTH, _FEWEST_SOURCES, _MOST_SOURCES = 5, 50, 140
"""That a mission with no Phase 3 surveys."""
_TRIAL_NARROWING = 10
"""A beam this much narrower tries every candidate, and the best few get the full one."""


def design(run: TelescopeRun, settings: ActIsasSettings) -> None:
    with run.stage("Phase 1: targeting the Moon", 0.02):
        designer = Designer(run, settings, spirals(run, settings))
    if settings.variant == "pure-resonance":
        designer.pure_resonance()
    elif settings.variant == "formation-flying":
        designer.formation_flying()
    else:
        designer.play_the_moon()


def spirals(run: TelescopeRun, settings: ActIsasSettings) -> list[Launch]:
    """Two spacecraft share a spiral; the third goes to the other node, or else with them."""
    choice = run.scenario.launch or LaunchChoice(
        law=settings.pair_law, node=settings.pair_node, inversion_deg=settings.inversion_deg
    )
    pair = aim_at_moon(run.rules, choice) if run.scenario.launch else _by_any_law(run, choice)
    if settings.variant == "formation-flying":
        return [pair] * 3
    other = LaunchChoice(
        law=settings.third_law,
        node="descending" if choice.node == "ascending" else "ascending",
        throttle=choice.throttle,
        inversion_deg=settings.inversion_deg,
    )
    return [pair, pair, _by_any_law(run, other)]


def _by_any_law(run: TelescopeRun, choice: LaunchChoice) -> Launch:
    """Where the rules forbid the paper's law, the quickest one, which also keeps the perigee up."""
    try:
        return aim_at_moon(run.rules, choice)
    except InfeasibleError:
        return aim_at_moon(run.rules, choice.model_copy(update={"law": "apogee-rise"}))


class Designer:
    def __init__(
        self, run: TelescopeRun, settings: ActIsasSettings, launches: Sequence[Launch]
    ) -> None:
        self._run, self._settings, self._launches = run, settings, launches
        rules = run.rules
        self._prices = Prices.under(rules, settings.radius_share * rules.max_range_km)
        start_mjd = min(launch.launch_mjd for launch in launches)
        self._end_mjd = start_mjd + rules.duration_days - margins.SOLVED_DATE_DAYS

    def play_the_moon(self) -> None:
        run, settings = self._run, self._settings
        self._offer_first()
        pair_mjd, third_mjd = self._launches[0].arrival_mjd, self._launches[2].arrival_mjd
        month_days = world.moon_period_days(run.rules)
        after_mjd = pair_mjd + (third_mjd - pair_mjd) % month_days
        try:
            candidates = self._phase_3([after_mjd - month_days, after_mjd])
        except InfeasibleError:  # the rules or the sky leave no room for a Phase 3
            self._widen_resonant(0.45)
            return
        width = settings.tour_beam or run.by_effort(250, 800, 1600)
        scores_km = []
        for index, candidate in enumerate(candidates):
            with run.stage("Phase 2: trying the candidates", 0.15 / len(candidates)):
                narrow = max(width // _TRIAL_NARROWING, 1)
                scores_km.append(self._offer_tour(index, candidate, narrow))
        finalists = np.argsort(scores_km, kind="stable")[::-1][: run.by_effort(1, 1, 2)].tolist()
        for index in finalists:
            with run.stage("Phase 2: playing the Moon", 0.3 / len(finalists)):
                self._offer_tour(index, candidates[index], width)

    def pure_resonance(self) -> None:
        self._offer_first()
        self._widen_resonant(0.97)

    def _offer_first(self) -> None:
        """A valid mission within seconds."""
        with self._run.stage("Playing the Moon to the end", 0.01):
            self._offer_resonant(_FIRST_WIDTH, 0)

    def _widen_resonant(self, share: float) -> None:
        run = self._run
        width = self._settings.tour_beam or run.by_effort(60, 200, 400)
        tries = run.by_effort(2, 3, 4)
        for attempt in range(1, tries + 1):
            with run.stage("Playing the Moon to the end", share / tries):
                self._offer_resonant(width, attempt)

    def formation_flying(self) -> None:
        run = self._run
        candidates = self._phase_3([self._launches[0].arrival_mjd])
        wanted = run.by_effort(1, 2, 4)
        for index, candidate in enumerate(candidates):
            with run.stage("Phase 2: flying in formation", 0.45 / len(candidates)):
                inner = fly_in_formation(run, self._launches[0], candidate)
            if inner:
                whole = assembly.whole_mission(
                    run, self._launches, *inner, candidate, by_thrust=True
                )
                wanted -= run.offer(whole, f"Candidate {index + 1}, formation flying")
            if not wanted:
                return
        if not run.best:
            raise InfeasibleError(
                "formation flying gives no valid mission with "
                f"{named(run.rules, 'max_thrust_n', 'min_mass_kg', 'duration_days')}; "
                f"try another {named(self._settings, 'variant')}"
            )

    def _phase_3a(self, third_mjd: Sequence[float]) -> list[OuterTransfers]:
        run, settings = self._run, self._settings
        planets = virtual_planets(run.rules, settings, self._launches[0].moon_state)
        with run.stage("Phase 3a: minimum-time transfers", 0.07):
            tracks = minimum_time_transfers(run, settings, self._launches, planets, third_mjd)
        width, tries = run.by_effort((1, 1), (1, 2), (2, 3))
        forcing = Forcing(run, settings, self._prices, planets)
        with run.stage("Phase 3a: forcing observations", 0.2):
            return forcing.search(without_observations(run.rules, tracks), width, tries)

    def _phase_3(self, third_mjd: Sequence[float]) -> list[OuterCandidate]:
        run, settings, prices = self._run, self._settings, self._prices
        roots = self._phase_3a(third_mjd)
        arrivals_mjd = np.array([launch.arrival_mjd for launch in self._launches])
        until_mjd = arrivals_mjd[0] + settings.max_phase_3_share * run.rules.duration_days
        width = settings.tree_beam or run.by_effort(80, 300, 900)
        search = OuterSearch(run, settings, prices)
        with run.stage("Phase 3b: low-thrust targeting", 0.25):
            depths = search.grow(root_branches(run, prices, roots), until_mjd, width)
        count = settings.candidates or run.by_effort(3, 6, 10)
        candidates = promising_candidates(
            run, prices, roots, depths, arrivals_mjd, self._end_mjd, count
        )
        if not candidates:
            raise InfeasibleError(
                "the formation passes no allowed source within "
                f"{named(run.rules, 'duration_days')}; widen the patch of sky, or try the "
                "pure-resonance variant"
            )
        run.chart(candidates_chart(run, candidates))
        return candidates

    def _inner_tour(
        self, rows: Indices, later_km: Array, latest_mjd: float, departures: Sequence[Trajectory]
    ) -> InnerTour:
        run, settings, prices = self._run, self._settings, self._prices
        resonances = usable_resonances(run.rules, settings, self._launches)
        encounters = Encounters(self._launches, resonances, departures, self._end_mjd)
        bonuses_km = np.where(run.wishes.required[rows], prices.required_km, 0.0)
        values = run.catalogue.weights[rows], bonuses_km
        wanted = WantedVisits(
            run.rules, rows, later_km, latest_mjd, *values, settings.height_tolerance
        )
        return InnerTour(run, encounters, wanted, prices, settings.ranking)

    def _offer_resonant(self, width: int, attempt: int) -> None:
        run = self._run
        count = min(max(_SOURCES_PER_WIDTH * width, _FEWEST_SOURCES), _MOST_SOURCES)
        rows = sources_worth_trying(run, count)
        search = self._inner_tour(rows, np.zeros(len(rows)), self._end_mjd, ())
        tour = search.search(width, run.random(0, attempt))
        if tour and tour.observations:
            mission = assembly.resonant_mission(run, self._launches, tour)
            run.offer(mission, f"Pure Moon resonance, beam of {width}")

    def _offer_tour(self, index: int, candidate: OuterCandidate, width: int) -> float:
        """Design a Phase 2 for a candidate; return the mission's J, or 0 if there is none."""
        run, launches = self._run, self._launches
        missed = np.setdiff1d(np.flatnonzero(run.wishes.required), candidate.rows)
        latest_mjd = min(
            candidate.mjd[0] - run.rules.min_spacing_days - margins.SOLVED_DATE_DAYS,
            max(departure.start_mjd for departure in candidate.departures),
        )
        rows = np.concatenate([candidate.rows, missed])
        later_km = np.pad(candidate.heights_km, (0, len(missed)))
        search = self._inner_tour(rows, later_km, latest_mjd, candidate.departures)
        tour = search.search(width, run.random(1, index))
        if not tour:
            return 0.0
        inner = assembly.fly_tour(launches, tour)
        mission = assembly.whole_mission(run, launches, inner, tour.observations, candidate)
        return mission.score_km * run.offer(mission, f"Candidate {index + 1}, beam of {width}")
