"""The Tour panel: what each click on the sky costs, and the button that has the tour flown."""

from PySide6.QtWidgets import QWidget

from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.table import Cell, Table
from gtoc8gui.gui.kit.widgets import STRETCH, Meter, button, column, giving_way, label, row, say
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.model.tour_estimate import TourEstimate, TourStep

_HINT = (
    "Click sources on the sky, in the order in which the ring is to face them. "
    "Or press F6 until you reach the sky, and use the arrows and Enter."
)


def _cells(number: int, step: TourStep) -> list[Cell | str]:
    names: list[Cell | str] = [Cell(str(each), each) for each in (number, step.source_id)]
    if step.obstacle:
        return [*names, "", "", "", wording.sentence(step.obstacle)]
    figures = (step.turn_deg, "°"), (step.days, ""), (step.thrust_days, "")
    return [*names, *(Cell(f"{value:.1f}{unit}", value) for value, unit in figures), ""]


def _loss(step: TourStep) -> str:
    return f"Source {step.source_id} will be given up: {step.obstacle}."


def _outlook(estimate: TourEstimate) -> tuple[str, str]:
    """A sentence or two, and their role."""
    if not estimate.steps:
        return _HINT, "muted"
    spiral = ""
    if estimate.on_spiral:
        spiral = f" It counts on {wording.count(estimate.on_spiral, 'visit')} on the spiral."
    if lost := [step for step in estimate.steps if step.obstacle]:
        others = f" So will {wording.count(len(lost) - 1, 'other')}." * (len(lost) > 1)
        return _loss(lost[-1]) + others, "warning"
    if estimate.thrust_days > estimate.available_thrust_days:
        return "It needs more than the ring's share of propellant, and may lose visits.", "warning"
    return f"The tour fits; the ring flies it in {estimate.ring_days:.0f} days.{spiral}", "good"


class _Budget(QWidget):
    def __init__(self, name: str, tip: str) -> None:
        super().__init__()
        self._name, self.text, self.meter = name, label(), Meter()
        self.setToolTip(tip)
        self.setLayout(column(self.text, self.meter, spacing=3))

    def show_use(self, days: tuple[float, float] | None) -> None:
        """Used, and available."""
        self.text.setText(
            f"{self._name}: " + ("{:.0f} of {:.0f} days".format(*days) if days else "…")
        )
        self.meter.show_fraction(min(days[0] / days[1], 1.0) if days and days[1] else 0.0)


class TourPanel(QWidget):
    def __init__(self, session: TelescopeSession) -> None:
        super().__init__()
        self._session, self._tour = session, session.tour
        tour = session.tour
        self.back = button("Take back", tour.take_back, "The last step (Backspace on the sky)")
        self.clear = button("Clear", tour.clear, "Leave the sources to the search again")
        tip = "Start from the ring of the mission on show, if that is on this sky"
        self.copy = button("From the mission", tour.copy_mission, tip)
        tip = "Have the polar ring's optimiser fly just these sources, in this order"
        self.fly = button("Fly the tour", self._fly, tip, "primary")
        self.time = _Budget("Time", "After the flyby: the ring's turns, and all small visits")
        self.thrust = _Budget(
            "Full thrust", "Of each spacecraft, to turn the ring; against the ring's propellant"
        )
        self.status = label(wrap=True)
        headings = "Step", "Source", "Turn", "Days", "Thrust", "Given up"
        self.steps = giving_way(Table(headings, wide=5))
        self.steps.setSortingEnabled(False)
        self.steps.picked.connect(self._pick)
        top = row(self.back, self.clear, self.copy, STRETCH, self.fly, spacing=4)
        layout = column(top, row(self.time, self.thrust, spacing=14), self.status, self.steps)
        layout.setContentsMargins(10, 2, 10, 6)
        layout.setStretchFactor(self.steps, 1)
        self.setLayout(layout)
        tour.changed.connect(self._refresh)
        session.document.shown_changed.connect(self._refresh)

    def showEvent(self, event: object) -> None:
        self._tour.lay(True)

    def hideEvent(self, event: object) -> None:
        self._tour.lay(False)

    def _refresh(self) -> None:
        tour, estimate, laid = self._tour, self._tour.estimate, bool(self._tour.source_ids)
        self.back.setEnabled(laid)
        self.clear.setEnabled(laid)
        self.copy.setEnabled(tour.copyable is not None)
        hopeless = not (tour.stale or (estimate and estimate.kept_ids))
        self.fly.setEnabled(laid and not hopeless)
        if tour.stale:
            say(self.status, "Working out the launch and the turns…")
        elif estimate:
            say(self.status, *_outlook(estimate))
        else:
            say(self.status, wording.sentence(tour.refusal), "bad")
        self.time.show_use((estimate.days, estimate.available_days) if estimate else None)
        self.thrust.show_use(
            (estimate.thrust_days, estimate.available_thrust_days) if estimate else None
        )
        if not tour.stale:
            steps = estimate.steps if estimate else ()
            self.steps.set_rows(_cells(number, step) for number, step in enumerate(steps, 1))
            self.steps.scrollToBottom()

    def _pick(self, place: int) -> None:
        """The status has room for the whole of a reason."""
        estimate = self._tour.estimate
        assert estimate is not None
        step = estimate.steps[place]
        self._session.selection.pick_source_alone(step.source_id)
        say(self.status, *((_loss(step), "warning") if step.obstacle else _outlook(estimate)))

    def _fly(self) -> None:
        self._session.document.change_table("Set Strategy", "search", strategy="polar-ring")
        self._session.design()
