"""The header, with the coverage beside the size of the swarm."""

from PySide6.QtWidgets import QBoxLayout

from gtoc8gui.gui.kit.widgets import label
from gtoc8gui.gui.shell.header import Header
from gtoc8gui.studies.mapping.gui.state.session import MappingSession
from gtoc8gui.studies.mapping.gui.state.shown import MappingShown
from gtoc8gui.studies.mapping.model.moons import moon_of


class MappingHeader(Header):
    def __init__(self, session: MappingSession) -> None:
        super().__init__(session)
        self._session, self.coverage = session, label("", "score")
        self.coverage.setToolTip("Coverage. With ≈, it is a forecast from a sample of the facets")
        layout = self.layout()
        assert isinstance(layout, QBoxLayout)
        layout.insertWidget(layout.indexOf(self.score) + 1, self.coverage)
        session.passes_changed.connect(self._show_coverage)
        session.document.shown_changed.connect(self._show_coverage)

    def subtitle(self, shown: MappingShown) -> str:
        scenario, shape = shown.mission.scenario, shown.mission.case.shape
        goal = f"{scenario.target.coverage_percent:g}% of {moon_of(scenario).name}"
        source = shape.name or "practice shape"
        return f"Goal: {goal}, at {scenario.camera.resolution_m:g} m · {source}"

    def _show_coverage(self) -> None:
        mission, forecast = self._session.document.mission, self._session.forecast_percent
        exact = f"· {mission.coverage_percent:.1f}%" if mission else ""
        self.coverage.setText(exact if forecast is None else f"≈ {forecast:.1f}%")
