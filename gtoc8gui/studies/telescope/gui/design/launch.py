"""The launch and flyby designer: a steering law gives v-infinity, two angles the orbit after."""

from functools import partial

from PySide6.QtWidgets import QTabWidget, QWidget

from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.facts import Facts
from gtoc8gui.gui.kit.form import SettingsForm
from gtoc8gui.gui.kit.widgets import (
    STRETCH,
    Choice,
    button,
    column,
    giving_way,
    label,
    page,
    row,
    say,
    scrolling,
)
from gtoc8gui.gui.state.background import Lane
from gtoc8gui.search.resonant_sequences import FlybySequence
from gtoc8gui.studies.telescope.gui.drawing.tisserand import TisserandPlot
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.gui.state.sketches import (
    LaunchSketch,
    find_sequences,
    sketch_launch,
)
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import FLYBY_STRATEGIES, FlybyChoice, LaunchChoice
from gtoc8gui.studies.telescope.search.registry import STRATEGIES


def _spiral_facts(sketch: LaunchSketch) -> dict[str, str]:
    return {
        "v-infinity": f"{1e3 * sketch.v_infinity_km_s:.0f} m/s",
        "Spiral": f"{sketch.arrival_mjd - sketch.launch_mjd:.1f} days",
        "Mass left": f"{sketch.mass_kg:,.0f} kg",
        "Launch": wording.date(sketch.launch_mjd),
        "At the Moon": wording.date(sketch.arrival_mjd),
        "Turn limit": f"{sketch.max_turn_deg:.1f}°",
    }


def _outcome(sketch: LaunchSketch) -> str:
    orbit = sketch.outgoing
    return (
        f"Orbit {orbit.periapsis_km:,.0f} to {wording.km(float(orbit.apoapsis_km))}, "
        f"i = {orbit.inclination_deg:.0f}°.\n"
        f"The turn is {sketch.turn_deg:.0f}°, within the limit of {sketch.max_turn_deg:.0f}°."
    )


class LaunchPanel(QWidget):
    def __init__(self, session: TelescopeSession) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self.lane, self.sequence_lane = Lane(session), Lane(session)
        self._wanted: tuple[Rules, LaunchChoice, FlybyChoice] | None = None
        self.sketch: LaunchSketch | None = None
        self.launch = SettingsForm(LaunchChoice, sliders=True)
        self.flyby = SettingsForm(FlybyChoice, ["pull_deg", "crank_deg"], sliders=True)
        self.launch.edited.connect(partial(self._change, "launch"))
        self.flyby.edited.connect(partial(self._change, "flyby"))
        names = ("v-infinity", "Spiral", "Mass left", "Launch", "At the Moon", "Turn limit")
        self.facts = Facts(names, tiles=True, across=3)
        self.map = TisserandPlot()
        self.map.angles_picked.connect(self._pick_angles)
        self.launch.errors_changed.connect(self._show_status)
        self.flyby.errors_changed.connect(self._show_status)
        self._failure = ""
        tip = "Resonant returns to the Moon that reach these angles within the turn limit"
        self.sequences = Choice(tip=tip).shrinkable()
        self.sequences.on_pick(self._pick_sequence)
        self.status = label(wrap=True)
        tip = "The next search flies this spiral and sequence, and starts from these angles"
        self.hand = button("Hand to the search", self._hand_over, tip, "primary")
        self.tabs = giving_way(QTabWidget())
        self.tabs.addTab(scrolling(page(self.launch, self.facts, STRETCH)), "Spiral")
        sequences = row(label("Sequence"), self.sequences)
        self.tabs.addTab(
            scrolling(page(self.flyby, sequences, self.map)), "Flyby and Tisserand graph"
        )
        foot = row(self.status, self.hand)
        foot.setStretch(0, 1)
        foot.setContentsMargins(10, 0, 10, 8)
        layout = column(self.tabs, foot, spacing=0)
        layout.setStretchFactor(self.tabs, 1)
        self.setLayout(layout)
        self.tabs.currentChanged.connect(self._draw_map)
        self._document.changed.connect(self._refresh)
        session.preferences.theme_changed.connect(self._draw_map)

    def showEvent(self, event: object) -> None:
        self._refresh()

    def hideEvent(self, event: object) -> None:
        self.lane.drop()
        self._wanted = self.sketch = None
        self._session.stage.sketch("launch", None)

    def _change(self, key: str, choice: LaunchChoice | FlybyChoice, title: str) -> None:
        self._document.change(f"Set {title}", self, **{key: choice})

    def _pick_angles(self, pull_deg: float, crank_deg: float, gesture: object) -> None:
        angles = {"pull_deg": pull_deg, "crank_deg": crank_deg}
        flyby = self._document.draft.flyby.model_copy(update=angles)
        self._document.change("Move the flyby", gesture, flyby=flyby)

    def _pick_sequence(self, ratios: tuple[str, ...]) -> None:
        flyby = self._document.draft.flyby.model_copy(update={"resonances": ratios})
        self._document.change("Choose a sequence", flyby=flyby)

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        draft = self._document.draft
        self.launch.show_settings(draft.launch)
        self.launch.set_enabled("inversion_deg", draft.launch.law == "inversion")
        self.flyby.show_settings(draft.flyby)
        if (wanted := (draft.scenario.rules, draft.launch, draft.flyby)) != self._wanted:
            if self._wanted is None or wanted[:2] != self._wanted[:2]:
                self.sketch = None
            self._wanted, self._failure = wanted, ""
            self.sequence_lane.drop()
            self._offer([])
            self.lane.submit(
                partial(sketch_launch, *wanted), partial(self._show, wanted), self._refuse
            )
        self._show_status()

    def _show_status(self) -> None:
        """Only what is typed, drawn and sound can be handed over."""
        draft, sketch = self._document.draft, self.sketch
        typos = [*self.launch.errors.values(), *self.flyby.errors.values()]
        if refusal := next(filter(None, [*typos, self._failure, sketch and sketch.refusal]), ""):
            say(self.status, wording.sentence(refusal), "bad")
        else:
            say(self.status, _outcome(sketch) if sketch else "Aiming the spiral at the Moon…", "")
        handed = (draft.scenario.launch, draft.scenario.flyby) == (draft.launch, draft.flyby)
        present = sketch is not None and sketch.choice == draft.flyby
        self.hand.setEnabled(present and not (refusal or handed))

    def _show(self, drawn: tuple[Rules, LaunchChoice, FlybyChoice], sketch: LaunchSketch) -> None:
        first = self._session.stage.mission is not None
        self._session.stage.sketch("launch", sketch.picture)
        if first:
            self._session.clock.set(sketch.arrival_mjd + 10)
        self.facts.show_values(_spiral_facts(sketch))
        if self._wanted and drawn[:2] == self._wanted[:2]:
            self.sketch = sketch
        self._show_status()
        self._draw_map()
        if drawn == self._wanted:
            self.sequence_lane.submit(partial(find_sequences, *drawn), self._offer, self._refuse)

    def _offer(self, sequences: list[FlybySequence]) -> None:
        """The chosen one is always listed, even if it does not reach these angles."""
        chosen = self._document.draft.flyby.resonances
        names = {
            item.ratios: f"{item} · {len(item.flybys)} flybys in {item.days:.0f} days"
            for item in sequences
            if item.ratios
        }
        found = f" ({wording.count(len(names), 'resonant sequence')} found)" * bool(names)
        names = {(): f"One flyby{found}", **names}
        names.setdefault(chosen, " → ".join(chosen))
        self.sequences.offer((name, ratios) for ratios, name in names.items())
        self.sequences.show_value(chosen)

    def _draw_map(self) -> None:
        if self.sketch and self.map.isVisible():
            self.map.show_sketch(self.sketch, self._session.preferences.theme)

    def _refuse(self, reason: str) -> None:
        if self.lane.busy:  # with later settings
            return
        self.sketch, self._failure = None, reason
        self._session.stage.sketch("launch", None)
        self.facts.show_values({})
        self.map.show_nothing()
        self._show_status()

    def _hand_over(self) -> None:
        draft = self._document.draft
        search, ratios = draft.scenario.search, draft.flyby.resonances
        text = "The next search starts from this launch"
        text += f", and flies {' → '.join(ratios)}." if ratios else "."
        if search.strategy not in FLYBY_STRATEGIES:
            text += f" {STRATEGIES[search.strategy].title} chooses its own flybys, so "
            text += "the strategy is now Polar ring." if ratios else "it takes only the spiral."
            search = search.model_copy(update={"strategy": "polar-ring"}) if ratios else search
        self._document.change_scenario(
            "Hand the launch to the search", launch=draft.launch, flyby=draft.flyby, search=search
        )
        self._session.notices.good(text, self._session.design_offer)
