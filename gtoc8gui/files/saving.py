"""Writing files so that a full disk or a kill leaves the earlier ones whole."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Mapping
from pathlib import Path

from gtoc8gui.core.errors import InputError


def save_file(path: Path, content: bytes) -> None:
    save_files(path.parent, {path.name: content})


def save_files(folder: Path, contents: Mapping[str, bytes]) -> list[Path]:
    """No file is replaced until all are safely on the disk under other names."""
    new_folders = [parent for parent in (folder, *folder.parents) if not os.path.lexists(parent)]
    drafts: dict[Path, Path] = {}
    target = folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in contents.items():
            target = (folder / name).resolve()
            if target.exists() and not target.is_file():
                raise InputError("cannot be written: it is not a plain file", target)
            drafts[target] = target.with_name(f".gtoc8-{secrets.token_hex(6)}.part")
            _write_draft(drafts[target], target, content)
        for target, draft in drafts.items():
            draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror or error}", target) from None
    finally:
        with contextlib.suppress(OSError):
            for draft in drafts.values():
                draft.unlink(missing_ok=True)
            for new_folder in new_folders:
                new_folder.rmdir()  # succeeds only if nothing was written
    return [folder / name for name in contents]


def _write_draft(draft: Path, target: Path, content: bytes) -> None:
    with draft.open("xb") as stream:
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())
    if target.exists():
        shutil.copymode(target, draft)


def check_writable(folder: Path) -> None:
    """Say now, and not after a long search, that results could not be saved there."""
    nearest = next(parent for parent in (folder, *folder.parents) if os.path.lexists(parent))
    if not nearest.is_dir():
        raise InputError("is a file, but a folder is needed", nearest)
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError("cannot be written: permission denied", nearest)
