"""The strategy of GlasgowJena+ (Peloni, Wolz, Ceriotti and Althöfer, 2016), from start to end."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.result import Chart, Series
from gtoc8gui.studies.telescope.model.mission import Phase
from gtoc8gui.studies.telescope.model.observation import Observation
from gtoc8gui.studies.telescope.model.trajectory import Trajectory
from gtoc8gui.studies.telescope.search.limits import named
from gtoc8gui.studies.telescope.search.moon.launch import Launch
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.branches import Branches
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.conversion import Converter
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.formations import (
    Formations,
    sample_formations,
)
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.launches import stock_launches
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.settings import GlasgowJenaSettings
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.sky import SkyTable
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.swarm import swarm_formations
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.tree import Tree

_METHOD = (
    "The method of team GlasgowJena+. Each spacecraft raises its apogee to meet the Moon fast at a "
    "node, and makes one flyby. Formations after the flybys were drawn at random and filtered by "
    "their first observation; a particle swarm added others whose normal meets many sources. From "
    "these a beam search, ranked by J per time, chose the sources on legs of one and then two "
    "impulses. Each leg was converted to Sims-Flanagan impulses and then to continuous thrust by "
    "CMA-ES."
)

# The breadth of the search, chosen by trial on the official rules.
_SCOUT_WIDTH = 60
"""Of the beam that soon gives a first mission."""
_FORMATIONS_PER_PLACE, _FEWEST_FORMATIONS = 2, 500
_REPAIRS, _REPAIR_THRUST, _REPAIR_NARROWING = 3, 0.9, 3
"""Searches round legs that do not convert: each with less thrust, and a narrower beam."""


def design(run: TelescopeRun, settings: GlasgowJenaSettings) -> None:
    width = settings.beam_width or run.by_effort(1200, 4000, 15_000)
    with run.stage("Raising the apogee", 0.06):
        launches = stock_launches(run, settings)
    run.chart(_launch_chart(launches))
    sky = SkyTable(run.catalogue, run.wishes)
    with run.stage("Sampling formations", 0.06):
        wanted = max(_FORMATIONS_PER_PLACE * width, _FEWEST_FORMATIONS)
        sampled = sample_formations(run, settings, launches, sky, wanted)
    with run.stage("Swarm pre-search", 0.03):
        swarmed = swarm_formations(run, settings, launches, sky, sampled)
    formations = Formations.concatenate([sampled, *swarmed])
    tree = Tree(run, settings, sky, launches, formations)
    hunt = _Hunt(run, tree, Converter(run, settings, launches, formations))
    if width > _SCOUT_WIDTH:
        with run.stage("Narrow beam search for sources", 0.05):
            hunt.search("Narrow beam", _SCOUT_WIDTH, candidates=1, generations=1)
    with run.stage("Beam search for sources", 0.8):
        hunt.search("Beam", width, run.by_effort(3, 4, 6), run.by_effort(10, 30, 80))
    if not hunt.found_any:
        raise InfeasibleError(
            "no formation reaches an allowed source in the time that "
            f"{named(run.rules, 'duration_days')} leaves after the flybys, with "
            + named(run.rules, "max_thrust_n", "min_height_km")
        )


class _Hunt:
    """Searches for sources, converts the best branches and offers them."""

    def __init__(self, run: TelescopeRun, tree: Tree, converter: Converter) -> None:
        self._run, self._tree, self._converter = run, tree, converter
        self.found_any = False

    def search(self, name: str, width: int, candidates: int, generations: int) -> None:
        with self._run.stage(f"{name} search for sources", 0.8):
            finalists = self._tree.search(self._tree.roots, width)
        self.found_any |= bool(finalists)
        for place, branch in enumerate(islice(_distinct(finalists), candidates)):
            with self._run.stage("Converting to continuous thrust", 0.2 / candidates):
                repairs = 0 if place else _REPAIRS
                self._fly(branch, f"{name}, branch {place + 1}", width, generations, repairs)

    def _fly(
        self, branch: Branches, label: str, width: int, generations: int, repairs: int
    ) -> None:
        """Where a leg does not convert, search on from before it with less thrust."""
        history = self._tree.retrace(branch)
        trajectories, observations, flown = self._converter.convert(branch, history, generations)
        if flown == len(history):
            self._offer(trajectories, observations, label)
            return
        self._offer(trajectories, observations, f"{label}, cut short")
        if repairs:
            tree = self._tree.with_less_thrust(_REPAIR_THRUST ** (_REPAIRS + 1 - repairs))
            with self._run.stage("Searching round a leg that does not convert", 0):
                before = history[max(flown - 1, 0)][0]
                others = tree.search(before, max(width // _REPAIR_NARROWING, _SCOUT_WIDTH))
            if others:
                self._fly(others[0], label, width, generations, repairs - 1)

    def _offer(
        self, trajectories: list[Trajectory], observations: list[Observation], label: str
    ) -> None:
        if not observations:
            return
        end_mjd = observations[-1].mjd
        flybys_mjd = sorted(item.jump_epochs_mjd("flyby")[0] for item in trajectories)
        phases = [
            Phase("Apogee raising", min(item.start_mjd for item in trajectories), flybys_mjd[0]),
            Phase("Moon flybys", flybys_mjd[0], flybys_mjd[-1]),
            Phase("Source hunting", flybys_mjd[-1], end_mjd),
        ]
        mission = self._run.mission(
            [trajectory.until(end_mjd) for trajectory in trajectories],
            observations,
            [phase for phase in phases if phase.end_mjd > phase.start_mjd],
            _METHOD,
        )
        self._run.offer(mission, label)


def _distinct(finalists: list[Branches]) -> Iterator[Branches]:
    """Without those that observe the same sources as a better one."""
    seen = set()
    for branch in finalists:
        if (sources := branch.rows.tobytes()) not in seen:
            seen.add(sources)
            yield branch


def _launch_chart(launches: list[Launch]) -> Chart:
    days = np.array([launch.arrival_mjd - launch.launch_mjd for launch in launches])
    speeds = np.array([np.linalg.norm(launch.v_infinity_km_s) for launch in launches])
    series = (Series("Spirals", days, speeds, "points"),)
    return Chart("Spirals to the Moon", "Time of flight (days)", "v-infinity (km/s)", series)
