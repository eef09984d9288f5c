"""Where the files shipped with the product are."""

from pathlib import Path


def resource_path(*parts: str) -> Path:
    """A file under `resources/`, which is inside an installed package and beside a checkout's."""
    package = Path(__file__).parent.parent
    installed = package / "resources"
    return (installed if installed.is_dir() else package.parent / "resources").joinpath(*parts)
