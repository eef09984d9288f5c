"""One facet: who mapped it, or why nobody did."""

from PySide6.QtWidgets import QWidget

from gtoc8gui.astro.imaging import MAPPED
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.table import Cell, Table
from gtoc8gui.gui.kit.widgets import STRETCH, column, label, say
from gtoc8gui.studies.mapping.gui.state.phrases import fate_text, place_text, time_text
from gtoc8gui.studies.mapping.gui.state.session import MappingSession
from gtoc8gui.studies.mapping.model.summary import REASONS

_EMPTY = (
    "Click the moon, in the 3D view or on the map, to learn who saw that place or why nobody did."
)


class FacetPanel(QWidget):
    def __init__(self, session: MappingSession) -> None:
        super().__init__()
        self._session, self._dates = session, list[float]()
        self.fate, self.place = label(wrap=True), label(wrap=True)
        self.table = Table(("Craft", "At best", "When", "Resolution, m"), wide=1)
        self.table.setToolTip("A click sets the clock to that moment")
        self.table.picked.connect(self._go_to)
        layout = column(self.fate, self.place, self.table, STRETCH, margin=10)
        layout.setStretchFactor(self.table, 100)
        self.setLayout(layout)
        keep_fresh(self, self._fill, session.facet_changed, session.preferences.theme_changed)

    def _fill(self) -> None:
        shown, facet = self._session.shown, self._session.facet
        self.table.setVisible(facet is not None)
        if not shown or facet is None:
            say(self.fate, "")
            say(self.place, _EMPTY)
            return
        case, rows, self._dates = shown.mission.case, [], []
        area = wording.number(1e6 * case.shape.areas_km2[facet])
        say(
            self.fate,
            fate_text(shown, facet),
            "good" if shown.surface.craft_counts[facet] else "warning",
        )
        say(self.place, f"Facet {facet:,}, at {place_text(shown, facet)}; {area} m²")
        for craft, sighting in enumerate(shown.surface.sightings):
            outcome, frame, range_km = (each[facet].item() for each in sighting.looks)
            mjd = sighting.frame_mjd[frame] if outcome == MAPPED else shown.summaries[craft].mjd
            metres = range_km / case.optics.range_km * case.scenario.camera.resolution_m
            self._dates.append(float(mjd))
            rows.append(
                (
                    Cell(str(craft + 1), craft + 1, self._session.preferences.theme.colour(craft)),
                    Cell(REASONS.get(outcome, "mapped")),
                    Cell(time_text(mjd)),
                    Cell(f"{metres:.3g}", metres) if outcome == MAPPED else Cell(""),
                )
            )
        self.table.set_rows(rows)

    def _go_to(self, craft: int) -> None:
        self._session.clock.stop_at(self._dates[craft])
