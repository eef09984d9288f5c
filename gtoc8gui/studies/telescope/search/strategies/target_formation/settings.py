"""What a user can vary in this strategy."""

from gtoc8gui.core.settings import Settings, setting


class TargetFormationSettings(Settings):
    transfer_share: float = setting(
        0.5,
        "Transfer time",
        "The share of the time after the flyby in which the formation is to be reached. "
        "A spacecraft that needs longer gets longer.",
        ge=0.1,
        le=0.95,
    )
    max_deviation_km: float = setting(
        120_000.0,
        "Largest detour",
        "How far a spacecraft may be sent from its orbit to face a source.",
        unit="km",
        ge=1000,
        le=1e6,
    )


TITLE, SETTINGS = "Target formation", TargetFormationSettings
SUMMARY = "Flies to the three orbits of the formation sandbox and observes from them."
