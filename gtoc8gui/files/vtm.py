"""A scene as VTK's multi-block files: an index, and beside it a part for each block."""

import tempfile
from pathlib import Path

from gtoc8gui.core.errors import InputError
from gtoc8gui.core.scene import Scene

_STEM = "mission"


def vtm_contents(scene: Scene) -> dict[str, bytes]:
    from gtoc8gui.rendering.blocks import scene_blocks  # PyVista is slow to load

    blocks = scene_blocks(scene)
    try:
        with tempfile.TemporaryDirectory() as folder:
            index = Path(folder, f"{_STEM}.vtm")
            blocks.save(index)
            parts = {path.name: path.read_bytes() for path in Path(folder, _STEM).glob("*.vtp")}
            # VTK puts the parts in a folder of their own, which could not be replaced safely.
            listing = index.read_bytes().replace(f'file="{_STEM}/'.encode(), b'file="')
    except OSError as error:
        raise InputError(
            f"cannot be written: {error.strerror or error}", tempfile.gettempdir()
        ) from None
    if len(parts) != sum(map(len, blocks)):  # VTK only logs a failure
        raise InputError("has no room for the VTK files", tempfile.gettempdir())
    in_order = sorted(parts, key=lambda name: (len(name), name))
    return {index.name: listing} | {name: parts[name] for name in in_order}
