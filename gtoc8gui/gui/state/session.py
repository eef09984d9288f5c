"""All the models of one study's workspace, and the few acts that involve several of them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, ClassVar, Generic

from PySide6.QtCore import QObject, Signal

from gtoc8gui.core.result import DesignResult, MissionT
from gtoc8gui.core.scene import Scene
from gtoc8gui.core.study import ScenarioT, Study
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.state.background import Job, Lane
from gtoc8gui.gui.state.clock import Clock
from gtoc8gui.gui.state.document import Document
from gtoc8gui.gui.state.draft import Shown
from gtoc8gui.gui.state.reading import FirstLook, reader_for
from gtoc8gui.gui.state.run_names import phrases_of
from gtoc8gui.gui.state.run_store import read_result
from gtoc8gui.gui.state.runs import QueuedSearch
from gtoc8gui.gui.state.workbench import Workbench
from gtoc8gui.jobs import tasks


class Session(QObject, Generic[ScenarioT, MissionT]):
    """What every panel is given. A study with more state, such as a selection, has a subclass."""

    wanted = Signal()
    """This workspace should be put on show."""
    panel_wanted = Signal(str)
    """A view asks, by key, for a panel to be shown."""
    mending_wanted = Signal()
    """The Scenario panel should show the text that it refused."""
    scene_changed = Signal()
    first_look_changed = Signal()

    document_type: ClassVar[type[Document]] = Document
    step_noun: ClassVar[str] = "event"
    """What `step` goes to."""

    def __init__(self, workbench: Workbench, study: Study[ScenarioT, MissionT]) -> None:
        super().__init__(workbench)
        self.study, self._workbench = study, workbench
        self.preferences, self.notices = workbench.preferences, workbench.notices
        self.runs = workbench.runs
        self.reader = reader_for(study, workbench.studies, workbench.catalogue_path)
        self.clock = Clock(self)
        self.document: Document[ScenarioT, MissionT] = self.document_type(self, self.reader.empty())
        self.export = Job(self)
        self.jobs = [self.export, self.runs.job]
        """Those that the header shows and cancels. The first that is busy has it."""
        self.loading = Lane(self)
        self.first_look: FirstLook | None = None
        """It counts only until there is a mission on show."""
        self._preparing = Lane(self)
        self.opening, self._recalling = Lane(self), Lane(self)
        self._wanted_runs: list[QueuedSearch] = []
        self._found: list[MissionT] = []
        self.runs.recall(study)
        self.document.begun.connect(self._preparing.drop)
        self.document.begun.connect(self.opening.drop)
        self.document.shown_changed.connect(self.fit_clock)
        self.document.shown_changed.connect(self.scene_changed)
        self.runs.ended.connect(self._report)
        self.runs.opening_wanted.connect(self._open_best)
        self.export.failed.connect(lambda reason: self.notices.bad(f"Export failed: {reason}"))
        self.export.finished.connect(self._report_export)

    @property
    def scene(self) -> Scene | None:
        """What the 3D view shows. A subclass with several views of a mission chooses here."""
        return self.document.shown.scene if self.document.shown else None

    @property
    def own_runs(self) -> list[QueuedSearch]:
        return [run for run in self.runs.all if run.study is self.study]

    @property
    def holds_edits(self) -> bool:
        """Whether there is work by hand that neither a file nor a search holds."""
        found = any(mission is self.document.mission for mission in self._found)
        return self._preparing.busy or (self.document.mission_unsaved and not found)

    def look_ahead(self, news: Callable[[], tuple[bool, FirstLook | None]]) -> None:
        """If the first mission must wait for the compiler, say so, and show any first look."""

        def take(heard: tuple[bool, FirstLook | None]) -> None:
            compiles, first_look = heard
            if compiles and self.loading.busy:
                self._workbench.compiler.note_first_mission()
                if first_look:
                    self.first_look = first_look
                    self.first_look_changed.emit()

        Lane(self).submit(news, take, self.notices.bad)

    def recall(self, runs: list[QueuedSearch]) -> None:
        """Read the results of these, if an earlier window left them; `runs.listed` follows each."""
        self._wanted_runs = [*runs, *self._wanted_runs]
        if self._recalling.busy:
            return
        unread = (run for run in self._wanted_runs if run.record and not (run.result or run.fault))
        if (run := next(unread, None)) is None:
            self._wanted_runs = []
            return

        def take(result: DesignResult | None, fault: str = "") -> None:
            run.result, run.fault = result, fault
            self.recall([])
            self.runs.listed.emit()

        read = partial(read_result, run.folder, self.reader.load_mission)
        self._recalling.submit(read, take, partial(take, None))

    def design(self) -> None:
        """Queue a search for the scenario as it stands."""
        if error := next(filter(None, self.document.typing_errors.values()), ""):
            self.notices.bad(f"Mend the scenario first. {error}")
            self.go_to("scenario")
            self.mending_wanted.emit()
        else:
            self.notices.dismiss()
            self.queue_design()

    def queue_design(self) -> None:
        scenario: Any = self.document.scenario
        name = scenario.name or self.study.title
        name += f", {scenario.search.effort}, seed {scenario.search.seed}"
        self.queue(name, tasks.design, self.study, scenario)

    def queue(self, name: str, task: Callable[..., DesignResult], *arguments: Any) -> None:
        """A worker process will call `task(*arguments, listener=...)`. Its best is then shown."""
        self.runs.submit(self.study, name, task, arguments, phrases_of(self.document.scenario))

    @property
    def design_offer(self) -> tuple[str, Callable[[], None]]:
        """For a notice that the scenario has changed."""

        def design_and_watch() -> None:
            self.go_to("runs")
            self.design()

        return "Design now", design_and_watch

    def go_to(self, panel: str) -> None:
        """Show this workspace, with the panel of that key."""
        self.wanted.emit()
        self.panel_wanted.emit(panel)

    def replace_mission(
        self, change: str, make: Callable[[], MissionT], gesture: object = None, title: str = ""
    ) -> None:
        """Show another mission, as an undoable change named `change`.

        `make` runs on a thread, where its mission is verified and its scene made too; an
        `InputError` or `InfeasibleError` from it becomes a notice. Of the calls that come
        meanwhile, only the last counts. Calls with the same `gesture`, such as one `Drag`, undo
        as one. Without a `title` it keeps that of the mission on show.
        """
        title = title or (self.document.shown.title if self.document.shown else self.study.title)
        self._preparing.submit(
            lambda: self.reader.show(title, make()),
            lambda shown: self.document.change(change, gesture, shown=shown),
            lambda reason: self.notices.bad(wording.sentence(f"{change} failed: {reason}")),
        )

    def open_found(self, run: QueuedSearch, mission: Any, change: str, asked: bool = True) -> None:
        """Show one of a run's missions, as a change that can be undone.

        Unless the user `asked` for it, it gives way to edits that are made meanwhile.
        """
        result, value = run.result, self.study.measures[0].value
        best = result is not None and value(mission) == value(result.mission)
        unpolished = result.unpolished if result and best else None
        title = mission.scenario.name or run.name

        def show(shown: Shown) -> None:
            if not asked and self._would_lose_edits(run):
                self._report(run)
                return
            self._preparing.drop()
            self._found.append(shown.mission)
            self.document.mission_path = None
            self.document.change(change, shown=replace(shown, unpolished=unpolished))
            self.introduce_mission()

        self.opening.submit(partial(self.reader.show, title, mission), show, self.notices.bad)

    def _would_lose_edits(self, run: QueuedSearch) -> bool:
        """A search that was given the mission on show carries on from it."""
        mission = self.document.mission
        return self.holds_edits and not any(each is mission for each in run.arguments)

    def show_mission(self) -> None:
        """After one was opened from a file."""
        self.introduce_mission()

    def introduce_mission(self) -> None:
        """Set the clock, and any selection, for a first look at a mission that is new."""
        self.clock.set(self.clock.end_mjd)

    def fit_clock(self) -> None:
        """To the mission on show, whenever that is another."""
        if shown := self.document.shown:
            self.clock.set_span(shown.scene.start_mjd, shown.scene.end_mjd)

    def step(self, direction: int) -> None:
        """To the scene's next event or end, or with -1 to the last before the clock's date."""
        clock, shown = self.clock, self.document.shown
        dates = [clock.start_mjd, clock.end_mjd]
        dates += [marker.mjd for marker in shown.scene.markers] if shown else []
        if ahead := [mjd for mjd in dates if direction * (mjd - clock.mjd) > 0]:
            clock.stop_at(min(ahead) if direction > 0 else max(ahead))

    def _open_best(self, run: QueuedSearch) -> None:
        if run.study is self.study and run.result:
            self.wanted.emit()
            self.open_found(run, run.result.mission, "Open a search's result")

    def _report(self, run: QueuedSearch) -> None:
        if run.study is not self.study:
            return
        figure = self.study.measures[0].text(run.result.mission) if run.result else ""
        kept = f" Its best valid mission is kept: {figure}." if figure else ""
        held_back = run.result is not None and self._would_lose_edits(run)
        if run.result and not held_back:
            self.open_found(run, run.result.mission, "Design", asked=False)
        offers: list[tuple[str, Callable[[], None]]] = []
        if run.state == "failed":
            post = self.notices.bad
            text = wording.sentence(f"The search failed: {run.reason}") + kept
        elif run.state == "cancelled":
            post = self.notices.note
            text = "The search was cancelled." + (kept or " It had no mission yet.")
        else:
            post = self.notices.good
            text = f"Designed and verified in {wording.stopwatch(run.seconds)}: {figure}."
            offers = [("Results", partial(self.go_to, "results"))]
        if run.result and run.result.notes:
            post, text = self.notices.note, " ".join([text, *run.result.notes])
        if self._workbench.present != self.study.name:
            post = self.notices.note if run.state == "done" else post  # which stays until seen
            text, offers = f"{self.study.title}: {text}", [("Go there", self.wanted.emit)]
        if held_back:
            post = self.notices.note if run.state == "done" else post
            text += " Your edited mission stays on show."
            offers = [("Open the result", partial(self._open_best, run))]
        post(text, *offers)

    def start_export(self, mission: MissionT, folder: Path, formats: list[str]) -> None:
        arguments = self.study, mission, folder, formats, self._workbench.studies
        self.export.start("Exporting", tasks.export, *arguments)

    def _report_export(self, outcome: tuple[list[Path], list[str]]) -> None:
        paths, notes = outcome
        text = f"Exported {wording.count(len(paths), 'file')} to {paths[0].parent}"
        if notes:
            self.notices.note(" ".join([f"{text}.", *notes]))
        else:
            self.notices.good(text)
