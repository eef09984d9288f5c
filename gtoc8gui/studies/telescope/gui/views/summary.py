"""The mission at a glance: its size, where its score comes from, and how it was made."""

from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QWidget

from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.canvas import RIGHT, Brush, Canvas, Colour
from gtoc8gui.gui.kit.facts import Facts
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.theme import faded
from gtoc8gui.gui.kit.widgets import STRETCH, column, label, say
from gtoc8gui.studies.telescope.gui.state.draft import TelescopeShown
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.scoring import PUBLISHED_SCORES_KM

_LINE_PX = 21


def facts_of(mission: Mission) -> dict[str, str]:
    largest_km = max((item.height_km for item in mission.scored), default=0)
    return {
        "Observations": str(len(mission.observations)),
        "Sources": str(mission.source_count),
        "Largest h": wording.km(largest_km),
        "Duration": f"{mission.duration_days:,.0f} days",
        "Propellant": f"{mission.propellant_kg:,.0f} kg",
        "Flybys": str(sum(len(each.jump_epochs_mjd("flyby")) for each in mission.trajectories)),
    }


class _Bars(Canvas):
    """Scores as labelled bars on one scale."""

    def __init__(self, session: TelescopeSession) -> None:
        super().__init__(session.preferences)
        self.bars: list[tuple[str, float, Colour]] = []

    @property
    def background(self) -> Colour:
        return self.theme.panel

    def show_bars(self, bars: list[tuple[str, float, Colour]]) -> None:
        self.bars = bars
        self.setFixedHeight(_LINE_PX * len(bars))
        self.invalidate()

    def paint_backdrop(self, brush: Brush) -> None:
        left = brush.width_of("P = 6 · 00 observations") + 14
        room = self.width() - left - brush.width_of("000.00") - 12
        longest_km = max((score_km for _, score_km, _ in self.bars), default=0) or 1
        for line, (name, score_km, colour) in enumerate(self.bars):
            y = (line + 0.5) * _LINE_PX
            brush.text(0, y, name, self.theme.muted)
            brush.text(self.width(), y, f"{score_km / 1e6:.2f}", self.theme.text, RIGHT)
            for share, fill in ((1, self.theme.raised), (score_km / longest_km, colour)):
                bar = QRectF(left, y - 4, max(share * room, 2), 8)
                brush.use(None, fill=fill).drawRoundedRect(bar, 3, 3)


class SummaryPanel(QWidget):
    def __init__(self, session: TelescopeSession) -> None:
        super().__init__()
        self._session = session
        names = ("Observations", "Sources", "Largest h", "Duration", "Propellant", "Flybys")
        self.facts = Facts(names, tiles=True, across=3)
        self.shares, self.published = _Bars(session), _Bars(session)
        self._published_heading = label("Beside the published scores", "heading")
        self.polish, self.method = label(wrap=True), label(wrap=True)
        shares = column(label("Where J comes from, million km", "heading"), self.shares, spacing=4)
        published = column(self._published_heading, self.published, spacing=4)
        parts = self.facts, shares, self.polish, published, self.method, STRETCH
        self.setLayout(column(*parts, margin=10, spacing=12))
        keep_fresh(
            self,
            self._fill,
            session.document.shown_changed,
            session.first_look_changed,
            session.preferences.theme_changed,
        )

    def _fill(self) -> None:
        shown = self._session.document.shown
        seen = shown or self._session.first_look
        comparable = bool(shown and shown.mission.comparable)
        self._published_heading.setVisible(comparable)
        self.published.setVisible(comparable)
        self.facts.show_values(facts_of(seen.mission) if seen else {})
        self.shares.show_bars(self._shares(seen.mission) if seen else [])
        say(self.method, seen.mission.method.strip() if seen else "")
        score = self._session.study.measures[0]
        polish = shown and wording.polish_note(score, shown.unpolished, shown.mission)
        say(self.polish, polish or "", "")
        if shown and comparable:
            self.published.show_bars(self._ranking(shown))

    def _shares(self, mission: Mission) -> list[tuple[str, float, Colour]]:
        bars: list[tuple[str, float, Colour]] = []
        for factor in (6, 3, 1):
            scores_km = [item.score_km for item in mission.scored if item.factor == factor]
            name = f"P = {factor} · {wording.count(len(scores_km), 'observation')}"
            bars.append((name, sum(scores_km), self._session.preferences.theme.factor(factor)))
        return bars

    def _ranking(self, shown: TelescopeShown) -> list[tuple[str, float, Colour]]:
        theme = self._session.preferences.theme
        bars: list[tuple[str, float, Colour]] = [
            ("This mission", shown.mission.score_km, theme.accent)
        ]
        bars += [(*entry, faded(theme.muted, 0.6)) for entry in PUBLISHED_SCORES_KM.items()]
        return sorted(bars, key=lambda bar: -bar[1])
