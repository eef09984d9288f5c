"""Fetching a file whose hash is known. Call it only when the user asks."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from gtoc8gui.core.errors import InputError

_TIMEOUT_S = 20


@contextmanager
def downloaded(url: str, sha256: str, name: str) -> Iterator[Path]:
    """A temporary copy under that name."""
    import pooch  # slow to import, and seldom needed

    pooch.get_logger().setLevel("ERROR")
    with tempfile.TemporaryDirectory() as folder:
        try:
            downloader = pooch.HTTPDownloader(timeout=_TIMEOUT_S)
            path = pooch.retrieve(url, f"sha256:{sha256}", name, folder, None, downloader)
        except OSError as error:
            cause = f"could not be downloaded ({type(error).__name__})"
            raise InputError(f"{cause}; fetch it and import the file", url) from None
        except ValueError:
            raise InputError("is not the expected file: its SHA-256 differs", url) from None
        yield Path(path)
