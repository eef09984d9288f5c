"""Each spacecraft's state at the clock, its propellant by phase, and the flybys."""

import math

import numpy as np
from PySide6.QtWidgets import QTabWidget, QWidget

from gtoc8gui.astro import elements
from gtoc8gui.astro.states import MASS
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.refreshing import Unhurried, keep_fresh
from gtoc8gui.gui.kit.table import Table, number_cell
from gtoc8gui.gui.kit.widgets import column, holder
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.model.flight_facts import flybys_of, propellant_budget_kg
from gtoc8gui.studies.telescope.model.trajectory import Trajectory
from gtoc8gui.studies.telescope.scene import COAST_SHARE

_CRAFT = ("Craft 1", "Craft 2", "Craft 3")
_DECIMALS = {
    "Range, km": 0,
    "Speed, km/s": 4,
    "Mass, kg": 2,
    "Thrust, N": 4,
    "Thrust out from along track, deg": 1,
    "Thrust above the orbit's plane, deg": 1,
    "Semi-major axis, km": 0,
    "Eccentricity": 4,
    "Inclination, deg": 2,
    "Node, deg": 2,
    "Argument of perigee, deg": 2,
    "Mean anomaly, deg": 2,
    "Perigee, km": 0,
    "Apogee, km": 0,
    "Period, days": 2,
}


def _state_figures(trajectory: Trajectory, mjd: float) -> list[float]:
    """In the order of `_DECIMALS`; not finite where the orbit or a coast has no such figure."""
    state, mu = trajectory.states_at(mjd), trajectory.rules.earth_mu_km3_s2
    position, pole = state[:3], np.cross(state[:3], state[3:6])
    if not (np.isfinite(state).all() and pole.any()):
        return [math.nan] * len(_DECIMALS)
    thrust_n = trajectory.thrusts_at(np.array([mjd]))[0]
    axes = np.array([position, np.cross(pole, position), pole])
    outward, onward, above = axes @ thrust_n / np.linalg.norm(axes, axis=1)
    angles_rad = math.atan2(outward, onward), math.atan2(above, math.hypot(outward, onward))
    coasting = np.linalg.norm(thrust_n) <= COAST_SHARE * trajectory.rules.max_thrust_n
    axis_km, eccentricity, *orientation_rad = elements.elements_from_state(state[:6], mu)
    return [
        *np.linalg.norm([position, state[3:6]], axis=1),
        state[MASS],
        float(np.linalg.norm(thrust_n)),
        *((math.nan, math.nan) if coasting else np.degrees(angles_rad)),
        axis_km,
        eccentricity,
        *np.degrees(orientation_rad),
        *elements.apsides_km(state[:6], mu),
        elements.period_s(axis_km, mu) / DAY_S if axis_km > 0 else math.nan,
    ]


class SpacecraftPanel(QWidget):
    """A click on a flyby sets the clock."""

    def __init__(self, session: TelescopeSession) -> None:
        super().__init__()
        self._session = session
        self.state = Table(("At the clock, J2000 ecliptic", *_CRAFT), wide=0)
        self.budget = Table(("Propellant, kg", *_CRAFT, "All"), wide=0)
        self.flybys = Table(("Craft", "Date", "v∞, m/s", "Turn, deg", "Limit", "Altitude, km"))
        self._flybys_mjd: list[float] = []
        self.flybys.picked.connect(self._go_to_flyby)
        self.tabs = QTabWidget()
        tables = {"State": self.state, "Propellant": self.budget, "Flybys": self.flybys}
        for title, table in tables.items():
            table.setSortingEnabled(table is self.flybys)
            self.tabs.addTab(holder(column(table, margin=6)), title)
        self.setLayout(column(self.tabs))
        unhurried = Unhurried(self, self._show_state, lambda: session.clock.playing)
        keep_fresh(self, unhurried.request, session.clock.changed, session.stage.changed)
        keep_fresh(self, self._show_flight, session.stage.changed)

    @property
    def _trajectories(self) -> tuple[Trajectory, ...]:
        picture = self._session.stage.picture
        return picture.trajectories if picture else ()

    def _show_state(self) -> None:
        figures = [_state_figures(each, self._session.clock.mjd) for each in self._trajectories]
        figures += [[math.nan] * len(_DECIMALS)] * (len(_CRAFT) - len(figures))
        self.state.set_rows(
            [name, *(number_cell(own[line], decimals) for own in figures)]
            for line, (name, decimals) in enumerate(_DECIMALS.items())
        )

    def _show_flight(self) -> None:
        budget = []
        if mission := self._session.stage.mission:
            budget = propellant_budget_kg(mission)
            left_kg = np.array(mission.final_masses_kg) - mission.rules.min_mass_kg
            budget += [("Used", np.sum([kg for _, kg in budget], axis=0)), ("Left", left_kg)]
        self.budget.set_rows(
            [name, *(number_cell(value, 2) for value in (*kg, kg.sum()))] for name, kg in budget
        )
        flybys = [
            (number, flyby)
            for number, trajectory in enumerate(self._trajectories, 1)
            for flyby in flybys_of(trajectory)
        ]
        self._flybys_mjd = [flyby.mjd for _, flyby in flybys]
        self.flybys.set_rows(
            [
                number_cell(number, 0),
                wording.date(flyby.mjd),
                number_cell(1e3 * flyby.v_infinity_km_s, 1),
                number_cell(flyby.turn_deg, 2),
                number_cell(flyby.max_turn_deg, 2),
                number_cell(flyby.altitude_km, 0),
            ]
            for number, flyby in flybys
        )

    def _go_to_flyby(self, row: int) -> None:
        self._session.clock.stop_at(self._flybys_mjd[row])
