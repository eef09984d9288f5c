"""The formation sandbox: three orbits whose triangle, track and sources follow the sliders."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtWidgets import QTabWidget, QWidget

from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.facts import Facts
from gtoc8gui.gui.kit.form import SettingsForm
from gtoc8gui.gui.kit.widgets import STRETCH, Choice, button, column, label, page, row, say
from gtoc8gui.gui.state.background import Lane
from gtoc8gui.studies.telescope.gui.state.picture import Picture
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.gui.state.sketches import sketch_formation
from gtoc8gui.studies.telescope.model.formation import PRESETS, Formation
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import Orbit

_REACHES_DEG = (0.5, 1.0, 2.0, 5.0, 10.0, 20.0)


class SandboxPanel(QWidget):
    def __init__(self, session: TelescopeSession) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self.lane = Lane(session)
        self._sketched: object = None
        self.presets = Choice(tip="Start from a well-known formation")
        self.presets.setPlaceholderText("Presets")
        self.presets.offer(PRESETS.items())
        self.presets.on_pick(self._apply_preset)
        tip = "A source is within reach if a normal comes this close to it in the first year"
        self.reach = Choice(((f"Reach {reach:g}°", reach) for reach in _REACHES_DEG), tip)
        self.reach.show_value(5.0)
        self.reach.activated.connect(self._refresh)
        tip = "The next search flies to these orbits and observes from them"
        self.hand = button("Hand to the search", self._hand_over, tip, "primary")
        self.forms = [SettingsForm(Orbit, sliders=True) for _ in range(3)]
        self.tabs = QTabWidget()
        for index, form in enumerate(self.forms):
            form.edited.connect(partial(self._change_orbit, index))
            self.tabs.addTab(page(form), f"Spacecraft {index + 1}")
        self.facts = Facts(("Within reach", "Largest h", "Median h"), tiles=True, across=3)
        self.warning = label(wrap=True)
        self.warning.hide()
        top = row(self.presets, self.reach, STRETCH, self.hand)
        self.setLayout(
            column(top, self.tabs, self.facts, self.warning, STRETCH, margin=10, spacing=4)
        )
        self._document.changed.connect(self._refresh)

    def showEvent(self, event: object) -> None:
        self._refresh()

    def hideEvent(self, event: object) -> None:
        self.lane.drop()
        self._sketched = None
        self._session.stage.sketch("sandbox", None)

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        draft = self._document.draft
        for form, orbit in zip(self.forms, draft.sandbox, strict=True):
            form.show_settings(orbit)
        handed = draft.scenario.formation == draft.sandbox
        self.hand.setEnabled(not (handed and draft.scenario.search.strategy == "target-formation"))
        wanted = draft.scenario.rules, draft.sandbox, draft.catalogue, self.reach.value
        if wanted != self._sketched:
            self._sketched = wanted
            failed = partial(say, self.warning, role="bad")
            self.lane.submit(partial(sketch_formation, *wanted), self._show, failed)

    def _show(self, picture: Picture) -> None:
        assert picture.track is not None
        self._session.stage.sketch("sandbox", picture)
        self.facts.show_values(
            {
                "Within reach": wording.count(len(picture.reachable_rows), "source"),
                "Largest h": wording.km(picture.track.heights_km.max()),
                "Median h": wording.km(float(np.median(picture.track.heights_km))),
            }
        )
        rules = picture.rules
        strays = [
            f"Spacecraft {number} leaves the allowed range."
            for number, orbit in enumerate(self._document.draft.sandbox, 1)
            if orbit.axis_km * (1 + orbit.eccentricity) > rules.max_range_km
            or orbit.axis_km * (1 - orbit.eccentricity) < rules.min_range_km
        ]
        say(self.warning, " ".join(strays), "warning")

    def _change_orbit(self, index: int, orbit: Orbit, title: str) -> None:
        orbits = list(self._document.draft.sandbox)
        orbits[index] = orbit
        self._document.change(f"Set {title} of orbit {index + 1}", self, sandbox=tuple(orbits))

    def _apply_preset(self, preset: Callable[[Rules], Formation]) -> None:
        name = f"Take the formation {self.presets.currentText()}"
        self.presets.setCurrentIndex(-1)
        self.lane.submit(
            partial(preset, self._document.scenario.rules),
            lambda formation: self._document.change(name, sandbox=formation),
            lambda reason: say(
                self.warning, f"These rules allow no such formation: {reason}", "bad"
            ),
        )

    def _hand_over(self) -> None:
        search = self._document.scenario.search.model_copy(update={"strategy": "target-formation"})
        self._document.change_scenario(
            "Hand the formation to the search",
            formation=self._document.draft.sandbox,
            search=search,
        )
        self._session.notices.good(
            "The next search flies to this formation.",
            ("Design now", self._session.design_and_watch),
        )
