"""What the settings of the published strategies have in common."""

from gtoc8gui.core.settings import Settings, setting


class PaperSettings(Settings):
    polish: bool = setting(
        True, "Polish", "Finish with the common optimiser, which is no part of the paper's method."
    )
