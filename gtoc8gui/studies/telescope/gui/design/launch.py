"""The launch and flyby designer: a steering law gives v-infinity, two angles the orbit after."""

import math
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
from gtoc8gui.studies.telescope.model.scenario import FlybyChoice, LaunchChoice

_ONE_FLYBY = ("One flyby", None)


def _spiral_facts(sketch: LaunchSketch) -> dict[str, str]:
    return {
        "v-infinity": f"{1e3 * sketch.v_infinity_km_s:.0f} m/s",
        "Spiral": f"{sketch.arrival_mjd - sketch.launch_mjd:.1f} days",
        "Mass left": f"{sketch.mass_kg:,.0f} kg",
        "Launch": wording.date(sketch.launch_mjd),
        "At the Moon": wording.date(sketch.arrival_mjd),
        "Turn limit": f"{sketch.max_turn_deg:.1f}°",
    }


def _outcome(sketch: LaunchSketch) -> tuple[str, str]:
    """A sentence on the orbit after the Moon, and its role."""
    orbit, rules = sketch.outgoing, sketch.picture.rules
    text = "An open orbit"
    if math.isfinite(orbit.apoapsis_km):
        text = f"Orbit {orbit.periapsis_km:,.0f} to {wording.km(float(orbit.apoapsis_km))}"
    text += f", i = {orbit.inclination_deg:.0f}°.\nThe turn is {sketch.turn_deg:.0f}°"
    too_sharp = sketch.turn_deg > sketch.max_turn_deg
    text += f", {'over' if too_sharp else 'within'} the limit of {sketch.max_turn_deg:.0f}°."
    strays = orbit.apoapsis_km > rules.max_range_km or orbit.periapsis_km < rules.min_range_km
    return text + " It leaves the allowed range." * bool(
        strays
    ), "warning" if too_sharp or strays else ""


class LaunchPanel(QWidget):
    def __init__(self, session: TelescopeSession) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self.lane, self.sequence_lane = Lane(session), Lane(session)
        self._wanted: tuple[Rules, LaunchChoice, FlybyChoice] | None = None
        self.sketch: LaunchSketch | None = None
        self.launch = SettingsForm(LaunchChoice, sliders=True)
        self.flyby = SettingsForm(FlybyChoice, sliders=True)
        self.launch.edited.connect(partial(self._change, "launch"))
        self.flyby.edited.connect(partial(self._change, "flyby"))
        names = ("v-infinity", "Spiral", "Mass left", "Launch", "At the Moon", "Turn limit")
        self.facts = Facts(names, tiles=True, across=3)
        self.map = TisserandPlot()
        self.map.pull_picked.connect(self._pick_pull)
        tip = "Resonant returns to the Moon that reach these angles within the turn limit"
        self.sequences = Choice([_ONE_FLYBY], tip).shrinkable()
        self.sequences.activated.connect(self._draw)
        self.status = label(wrap=True)
        tip = "The next search starts from this spiral and one flyby at these angles"
        self.hand = button("Hand to the search", self._hand_over, tip, "primary")
        self.tabs = QTabWidget()
        self.tabs.addTab(scrolling(page(self.launch, self.facts, STRETCH)), "Spiral")
        sequences = row(label("Sequence"), self.sequences)
        self.tabs.addTab(
            scrolling(page(self.flyby, sequences, self.map)), "Flyby and Tisserand map"
        )
        foot = row(self.status, self.hand)
        foot.setStretch(0, 1)
        foot.setContentsMargins(10, 0, 10, 8)
        self.setLayout(column(self.tabs, foot, spacing=0))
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

    def _pick_pull(self, pull_deg: float) -> None:
        flyby = self._document.draft.flyby.model_copy(update={"pull_deg": pull_deg})
        self._change("flyby", flyby, "Pull angle")

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        draft = self._document.draft
        self.launch.show_settings(draft.launch)
        self.launch.rows["inversion_deg"].set_enabled(draft.launch.law == "inversion")
        self.flyby.show_settings(draft.flyby)
        if (wanted := (draft.scenario.rules, draft.launch, draft.flyby)) != self._wanted:
            if self._wanted is None or wanted[:2] != self._wanted[:2]:
                say(self.status, "Aiming the spiral at the Moon…")
            self._wanted = wanted
            self.sequence_lane.drop()
            self.sequences.offer([_ONE_FLYBY])
            self._draw()
        self._enable()

    def _enable(self) -> None:
        draft = self._document.draft
        handed = (draft.scenario.launch, draft.scenario.flyby) == (draft.launch, draft.flyby)
        self.hand.setEnabled(self.sketch is not None and not handed)

    def _draw(self) -> None:
        if self._wanted:
            work = partial(sketch_launch, *self._wanted, self.sequences.value)
            self.lane.submit(work, self._show, self._refuse)

    def _show(self, sketch: LaunchSketch) -> None:
        first, self.sketch = self.sketch is None, sketch
        self._session.stage.sketch("launch", sketch.picture)
        if first:
            self._session.clock.set(sketch.arrival_mjd + 10)
        self.facts.show_values(_spiral_facts(sketch))
        say(self.status, *_outcome(sketch))
        self._draw_map()
        self._enable()
        if self._wanted and not self.lane.busy and self.sequences.count() == 1:
            self.sequence_lane.submit(
                partial(find_sequences, *self._wanted), self._offer, self._refuse
            )

    def _offer(self, sequences: list[FlybySequence]) -> None:
        resonant = [
            (f"{item} · {len(item.flybys)} flybys in {item.days:.0f} days", item)
            for item in sequences
            if len(item.flybys) > 1
        ]
        note = f"One flyby ({wording.count(len(resonant), 'resonant sequence')} found)"
        self.sequences.offer([(note, None), *resonant])

    def _draw_map(self) -> None:
        if self.sketch and self.map.isVisible():
            self.map.show_sketch(self.sketch, self._session.preferences.theme)

    def _refuse(self, reason: str) -> None:
        self.sketch = None
        self._session.stage.sketch("launch", None)
        self.facts.show_values({})
        self.map.clear()
        say(self.status, wording.sentence(reason), "bad")
        self._enable()

    def _hand_over(self) -> None:
        draft = self._document.draft
        name = "Hand the launch to the search"
        self._document.change_scenario(name, launch=draft.launch, flyby=draft.flyby)
        self._session.notices.good(
            "The next search starts from this launch.",
            ("Design now", self._session.design_and_watch),
        )
