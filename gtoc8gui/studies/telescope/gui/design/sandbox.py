"""The formation sandbox: three orbits whose triangle, track and sources follow the sliders."""

from collections.abc import Callable
from functools import partial

import numpy as np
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
    holder,
    label,
    row,
    say,
    scrolling,
)
from gtoc8gui.gui.state.background import Lane
from gtoc8gui.studies.telescope.gui.state.picture import Picture
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.gui.state.sketches import sketch_formation
from gtoc8gui.studies.telescope.model.formation import PRESETS, Formation, FormationForecast
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import Orbit

_REACHES_DEG = (0.5, 1.0, 2.0, 5.0, 10.0, 20.0)


def _outlook(forecast: FormationForecast) -> tuple[str, str]:
    """A sentence, and its role."""
    gain = (
        f"J will be about {forecast.score_km / 1e6:.0f} million km, "
        f"from {wording.count(forecast.observations, 'observation')}."
    )
    if forecast.reached:
        return f"Reached by day {forecast.formed_day:.0f}. {gain}", "good"
    return (
        f"Out of reach: a search only flies near them. {gain}",
        "warning",
    )


class SandboxPanel(QWidget):
    def __init__(self, session: TelescopeSession) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self._sandbox = session.sandbox
        self.lane, self._preset_lane = Lane(session), Lane(session)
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
        self.tabs = giving_way(QTabWidget())
        for index, form in enumerate(self.forms):
            form.edited.connect(partial(self._change_orbit, index))
            form.errors_changed.connect(self._show_forecast)
            self.tabs.addTab(
                scrolling(holder(column(form, STRETCH, margin=4))), f"Spacecraft {index + 1}"
            )
        self.tabs.currentChanged.connect(self._sandbox.choose_craft)
        self._sandbox.craft_changed.connect(lambda: self.tabs.setCurrentIndex(self._sandbox.craft))
        self.facts = Facts(("Within reach", "Largest h", "Median h"), tiles=True, across=3)
        self.status = label(wrap=True)
        top = row(self.presets, self.reach, STRETCH, self.hand)
        layout = column(top, self.status, self.tabs, self.facts, margin=10, spacing=4)
        layout.setContentsMargins(10, 2, 10, 6)
        layout.setStretchFactor(self.tabs, 1)
        self.setLayout(layout)
        self._sandbox.forecast_changed.connect(self._show_forecast)
        self._document.changed.connect(self._refresh)

    def showEvent(self, event: object) -> None:
        self._sandbox.want_forecast(True)
        self._refresh()

    def hideEvent(self, event: object) -> None:
        self._sandbox.want_forecast(False)
        self.lane.drop()
        self._sketched = None
        self._session.stage.sketch("sandbox", None)

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        draft = self._document.draft
        for form, orbit in zip(self.forms, draft.sandbox, strict=True):
            form.show_settings(orbit)
        self._show_forecast()
        wanted = draft.scenario.rules, draft.sandbox, draft.catalogue, self.reach.value
        if wanted != self._sketched:
            self._sketched = wanted
            failed = partial(say, self.status, role="bad")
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

    def _show_forecast(self) -> None:
        """Only orbits that are typed rightly, and that a search can take, can be handed over."""
        sandbox = self._sandbox
        typos = (
            f"Spacecraft {number}: {error}"
            for number, form in enumerate(self.forms, 1)
            for error in form.errors.values()
        )
        if refusal := next(typos, sandbox.refusal):
            say(self.status, wording.sentence(refusal), "bad")
        elif sandbox.forecast:
            say(self.status, *_outlook(sandbox.forecast))
        else:
            say(self.status, "Flying to these orbits, to see whether they can be reached…")
        handed = sandbox.scenario == self._document.scenario
        self.hand.setEnabled(sandbox.forecast is not None and not (refusal or handed))

    def _change_orbit(self, index: int, orbit: Orbit, title: str) -> None:
        self._sandbox.change_orbit(f"Set {title}", self, index, orbit)

    def _apply_preset(self, preset: Callable[[Rules], Formation]) -> None:
        name = f"Take the formation {self.presets.currentText()}"
        self.presets.setCurrentIndex(-1)
        self._preset_lane.submit(
            partial(preset, self._document.scenario.rules),
            lambda formation: self._document.change(name, sandbox=formation),
            lambda reason: self._session.notices.bad(
                f"These rules allow no such formation: {reason}"
            ),
        )

    def _hand_over(self) -> None:
        self._document.change("Hand the formation to the search", scenario=self._sandbox.scenario)
        self._session.notices.good(
            "The next search flies to this formation.",
            self._session.design_offer,
        )
