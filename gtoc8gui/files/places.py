"""Where the user's files are: those that they name, and those that gtoc8 keeps for them."""

import os
from pathlib import Path

import platformdirs


def typed_path(text: str) -> Path:
    """A leading ~ is the home folder. One of an unknown user stays, where pathlib would raise."""
    return Path(os.path.expanduser(text))  # noqa: PTH111


def stored_path(*parts: str) -> Path:
    """Of something imported or downloaded."""
    return platformdirs.user_data_path("gtoc8", appauthor=False).joinpath(*parts)
