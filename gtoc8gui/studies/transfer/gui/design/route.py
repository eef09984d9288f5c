"""The short way to ask for a route: from, to, when, and by which flybys."""

import contextlib
from collections.abc import Callable
from functools import partial
from typing import Any

from pydantic import ValidationError
from PySide6.QtWidgets import QGridLayout, QWidget

from gtoc8gui.core.errors import InputError
from gtoc8gui.core.planets import solar_system
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.form import refusal_text
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.widgets import (
    STRETCH,
    Choice,
    Entry,
    button,
    column,
    holder,
    label,
    row,
    say,
    tool,
)
from gtoc8gui.studies.transfer.files.system import system_of
from gtoc8gui.studies.transfer.gui.state.session import TransferSession
from gtoc8gui.studies.transfer.model import route_edits as edits
from gtoc8gui.studies.transfer.model.scenario import LegSettings, TransferScenario
from gtoc8gui.studies.transfer.model.summary import body_title

_MOST_FLYBYS, _LISTED = 8, -1
_YEARS = range(1000, 3000)
_RESONANCES = ("1:1", "2:1", "3:1", "3:2", "2:3", "3:4")
_GOALS = {
    "A route to one body": "target",
    "An asteroid tour": "asteroids",
    "A sample return": "comet",
    "A moon tour": "moons",
}
"""Each with its table of the scenario."""


def _body_names(scenario: TransferScenario) -> list[str]:
    names = list(solar_system().names)
    if scenario.system.is_own:
        names = []
        with contextlib.suppress(InputError):  # Design says what is wrong with the files
            names = list(system_of(scenario).names)
    return list(dict.fromkeys([*names, *scenario.given_bodies, edits.destination_of(scenario)]))


def _way_options(leg: LegSettings, returns: bool) -> list[tuple[str, tuple[Any, Any]]]:
    """Each value is a leg's revolutions and resonances."""
    options: list[tuple[str, tuple[Any, Any]]] = [
        ("Any way", (None, None)),
        ("No full revolution", (0, None)),
        *((f"Up to {wording.count(n, 'revolution')}", (n, None)) for n in (1, 2, 3)),
        *((f"{ratio} resonance", (None, (ratio,))) for ratio in _RESONANCES if returns),
    ]
    own = leg.revolutions, leg.resonances
    return options if own in dict(options).values() else [*options, ("As in Scenario", own)]


class _LegRow(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.number = label(role="muted")
        self.body = Choice(tip="Where this leg ends").shrinkable()
        self.way = Choice(tip="Its revolutions, or its resonance").shrinkable()
        self.earlier = tool("Earlier", lambda: None, "Swap with the flyby before")
        self.removing = tool("Remove", lambda: None, "Leave this flyby out")
        self.setLayout(row(self.number, self.body, self.way, self.earlier, self.removing))


class RoutePanel(QWidget):
    def __init__(self, session: TransferSession) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self.origin, self.target = Choice().shrinkable(), Choice().shrinkable()
        self.year = Entry("Any date of this year. Scenario takes exact dates.", "automatic")
        searched = ((f"Up to {n}, by the search", n) for n in range(_MOST_FLYBYS + 1))
        self.flybys = Choice((*searched, ("As listed below", _LISTED))).shrinkable()
        self.origin.on_pick(lambda name: self._set_ends(origin=name))
        self.target.on_pick(lambda name: self._set_ends(body=name))
        self.flybys.on_pick(self._set_flybys)
        self.year.editingFinished.connect(self._set_year)
        self.legs: list[_LegRow] = []
        self.adding = button("Add a flyby", self._add)
        self.taking = button("Take the route on show", self._take, "List its flybys here")
        self.status, self._rows = label(wrap=True), column(spacing=4)
        grid = QGridLayout()
        grid.setVerticalSpacing(4)
        fields = {"From": self.origin, "To": self.target, "Launch in": self.year}
        for k, (title, field) in enumerate((fields | {"Flybys": self.flybys}).items()):
            field.setAccessibleName(title)
            grid.addWidget(label(title), k // 2, 2 * (k % 2))
            grid.addWidget(field, k // 2, 2 * (k % 2) + 1)
            grid.setColumnStretch(2 * (k % 2) + 1, 1 + k % 2)
        self._form = holder(column(grid, self._rows, row(self.adding, self.taking, STRETCH)))
        self.goal = Choice(_GOALS.items(), "Another goal starts a new scenario")
        self.goal.on_pick(self._start)
        self.goal.setAccessibleName("Goal")
        caption = label("Goal")
        caption.setMinimumWidth(max(label(title).sizeHint().width() for title in fields))
        parts = row(caption, self.goal, STRETCH, spacing=8), self._form, self.status, STRETCH
        self.setLayout(column(*parts, margin=10))
        keep_fresh(self, self._fill, session.document.changed)

    def _fill(self) -> None:
        scenario = self._document.scenario
        is_route = self._goal == "target"
        self._form.setVisible(is_route)
        self.goal.show_value(self._goal)
        rest = "the limits" if is_route else "its settings, under Tours"
        say(self.status, f"Press Design to search. Scenario has {rest}.")
        if not is_route:
            return
        names = [(body_title(name), name) for name in _body_names(scenario)]
        _offer(self.origin, names, scenario.launch.origin)
        _offer(self.target, names, edits.destination_of(scenario))
        self.flybys.show_value(scenario.target.max_flybys if scenario.target else _LISTED)
        self.year.setText(self._year_text())
        self.taking.setEnabled(bool(self._session.visits))
        self._fill_legs(scenario, names)

    def _year_text(self) -> str:
        dates = self._document.scenario.launch.dates or ()
        return " to ".join(dict.fromkeys(str(each.year) for each in dates))

    def _fill_legs(self, scenario: TransferScenario, names: list[tuple[str, str]]) -> None:
        legs = () if scenario.target else scenario.legs
        while len(self.legs) < len(legs):
            self.legs.append(self._make_row(len(self.legs)))
        for place, line in enumerate(self.legs):
            line.setVisible(place < len(legs))
        for place, (line, leg) in enumerate(zip(self.legs, legs, strict=False)):
            _offer(line.body, names, leg.to)
            ways = _way_options(leg, returns=leg.to == scenario.given_bodies[place])
            _offer(line.way, ways, (leg.revolutions, leg.resonances))
            line.removing.setEnabled(is_flyby := place < len(legs) - 1)
            line.earlier.setEnabled(is_flyby and place > 0)

    def _make_row(self, place: int) -> _LegRow:
        line, visit = _LegRow(), place + 1
        line.number.setText(f"{visit}.")
        line.body.on_pick(lambda name: self._splice("Change a leg", visit, 1, [name]))
        line.way.on_pick(partial(self._set_way, place))
        line.earlier.clicked.connect(lambda: self._swap(visit))
        line.removing.clicked.connect(lambda: self._splice("Remove a flyby", visit, 1, []))
        self._rows.addWidget(line)
        return line

    def _apply(self, change: str, edit: Callable[..., TransferScenario], *given: Any) -> None:
        try:
            self._document.change(change, scenario=edit(self._document.scenario, *given))
        except ValidationError as refusal:
            self._fill()
            say(self.status, wording.sentence(f"{change} failed: {refusal_text(refusal)}"), "bad")

    @property
    def _bodies(self) -> list[str]:
        scenario = self._document.scenario
        if scenario.target:
            return [scenario.launch.origin, scenario.target.body]
        return list(scenario.given_bodies)

    def _splice(self, change: str, first: int, count: int, names: list[str]) -> None:
        bodies = self._bodies
        bodies[first : first + count] = names
        self._apply(change, edits.with_bodies, bodies)

    def _set_ends(self, origin: str = "", body: str = "") -> None:
        first, *between, last = self._bodies
        origin, body, target = origin or first, body or last, self._document.scenario.target
        if target:
            self._apply("Set the route", edits.with_search_for, origin, body, target.max_flybys)
        else:
            self._apply("Set the route", edits.with_bodies, [origin, *between, body])

    def _set_flybys(self, most: int) -> None:
        bodies = self._bodies
        if most == _LISTED:
            self._apply("List the flybys", edits.with_bodies, bodies)
        else:
            self._apply("Set Flybys", edits.with_search_for, bodies[0], bodies[-1], most)

    def _set_year(self) -> None:
        text, scenario = self.year.text().strip(), self._document.scenario
        if not self.year.isModified():
            return
        self.year.setModified(False)
        if not text:
            launch = dict(scenario.launch) | {"dates": None}
            self._apply("Clear the launch dates", partial(edits.with_tables, launch=launch))
        elif text.isdecimal() and len(text) == 4 and int(text) in _YEARS:
            self._apply("Set the launch year", edits.with_launch_year, int(text))
        else:
            self._fill()
            say(self.status, f"“{text[:20]}” is not a year, such as 2034.", "bad")

    def _set_way(self, place: int, way: tuple[Any, Any]) -> None:
        edit = partial(edits.with_leg_keys, revolutions=way[0], resonances=way[1], days=None)
        self._apply(f"Set leg {place + 1}", edit, place)

    def _swap(self, visit: int) -> None:
        self._splice("Reorder the flybys", visit - 1, 2, self._bodies[visit - 1 : visit + 1][::-1])

    def _add(self) -> None:
        """Venus is the usual first step from the Earth; later flybys start as the origin's."""
        bodies = self._bodies
        usual = bodies[0] == "earth" and len(bodies) == 2 and "venus" not in bodies
        usual &= "venus" in _body_names(self._document.scenario)
        self._splice("Add a flyby", len(bodies) - 1, 0, ["venus" if usual else bodies[0]])

    def _take(self) -> None:
        bodies = [str(event.body) for event in self._session.visits]
        self._apply("Take the route on show", edits.with_bodies, bodies)

    @property
    def _goal(self) -> str:
        return self._document.scenario.goal.replace("legs", "target")

    def _start(self, goal: str) -> None:
        if goal != self._goal:
            tables = {goal: {}, "search": self._document.scenario.search}
            self._document.change("Set the goal", scenario=TransferScenario.model_validate(tables))


def _offer(choice: Choice, options: list[tuple[str, Any]], value: object) -> None:
    choice.offer(options)
    choice.show_value(value)
