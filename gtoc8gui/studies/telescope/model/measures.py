"""The figures by which telescope missions are ranked and compared."""

from gtoc8gui.core.result import Measure
from gtoc8gui.studies.telescope.model.mission import Mission

MEASURES: tuple[Measure[Mission], ...] = (
    Measure("J", "million km", lambda mission: mission.score_km / 1e6, 2, "most"),
    Measure("Observations", "", lambda mission: len(mission.observations)),
    Measure("With P = 6", "", lambda mission: sum(item.factor == 6 for item in mission.scored)),
    Measure("Sources", "", lambda mission: mission.source_count),
    Measure("Duration", "days", lambda mission: mission.duration_days, 1, "least"),
    Measure("Propellant", "kg", lambda mission: mission.propellant_kg, 1, "least"),
)
