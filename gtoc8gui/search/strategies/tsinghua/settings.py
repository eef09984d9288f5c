"""What a user can vary in this strategy."""

from gtoc8gui.search.strategies.paper import PaperSettings


class TsinghuaSettings(PaperSettings):
    pass
