"""What a user can vary in this strategy."""

from gtoc8gui.model.settings import Settings


class PolarRingSettings(Settings):
    pass
