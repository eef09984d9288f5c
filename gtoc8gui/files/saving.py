"""Writing files so that a full disk, a kill or a file in use leaves the earlier ones whole."""

import contextlib
import io
import os
import secrets
import shutil
import sys
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from gtoc8gui.core.errors import InputError

EARLIER, RESCUED = "earlier", "rescued"
"""Inside an output folder: what exports have displaced, and missions that could not go there."""

_PART_PATTERN = f".gtoc8-{'[0-9a-f]' * 12}.part"
_LONGEST_SAVE_S = 600
"""Where a folder cannot be locked, a part file is taken for abandoned only at this age."""
_PAUSES_S = (0.05, 0.1, 0.3)
"""Between attempts on a file in use: virus scanners and indexers hold a new one for a moment."""


def save_file(path: Path, content: bytes) -> None:
    save_files(path.parent, {path.name: content})


def save_files(
    folder: Path, contents: Mapping[str, bytes], moved: Mapping[str, Path] | None = None
) -> list[Path]:
    """Make all of the changes or none. `moved` gives new places for files that are in the folder.

    No file is touched until all are safely on the disk under other names.
    """
    moved = moved or {}
    places = {folder, *(path.parent for path in moved.values())}
    new_folders = {x for place in places for x in (place, *place.parents) if not os.path.lexists(x)}
    try:
        for place in places:
            with _blamed_on(place):
                place.mkdir(parents=True, exist_ok=True)
        with _writing_in(folder):
            _make_all(_changes(folder, contents, moved))
    finally:
        for new_folder in sorted(new_folders, reverse=True):
            with contextlib.suppress(OSError):
                new_folder.rmdir()  # succeeds only if nothing was written
    return [folder / name for name in contents]


def check_writable(folder: Path) -> None:
    """Say now, and not after a long search, that results could not be saved there."""
    nearest = next((x for x in (folder, *folder.parents) if os.path.lexists(x)), None)
    if nearest is None:
        raise InputError("cannot be written: its drive is not there", folder)
    if not nearest.is_dir():
        raise InputError("is a file, but a folder is needed", nearest)
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError("cannot be written: permission denied", nearest)


@dataclass(frozen=True)
class _Change:
    """To one file. Without `content`, the file is removed."""

    target: Path
    content: bytes | None
    draft: Path
    backup: Path | None
    """Where the earlier file is copied, if there is one."""

    def prepare(self) -> None:
        if self.content is not None:
            _write(self.draft, io.BytesIO(self.content))
            if self.target.exists():
                shutil.copymode(self.target, self.draft)
        if self.backup:
            with self.target.open("rb") as earlier:
                _write(self.backup, earlier)
            with contextlib.suppress(OSError):  # some shares keep no dates
                shutil.copystat(self.target, self.backup)

    def make(self) -> None:
        for pause_s in _PAUSES_S:
            with contextlib.suppress(PermissionError):
                return self._attempt()
            time.sleep(pause_s)
        return self._attempt()

    def _attempt(self) -> None:
        if self.content is None:
            self.target.unlink()
        else:
            self.draft.replace(self.target)

    def undo(self) -> None:
        """After `prepare`, whether or not the change was made."""
        if not (self.target if self.content is None else self.draft).exists():
            if self.backup:
                self.backup.replace(self.target)
            else:
                self.target.unlink()


def _changes(
    folder: Path, contents: Mapping[str, bytes], moved: Mapping[str, Path]
) -> list[_Change]:
    changes = []
    for name in dict.fromkeys([*moved, *contents]):
        with _blamed_on(target := folder / name):
            target = target.resolve() if name in contents else target
            if target.exists() and not target.is_file():
                raise InputError("cannot be written: it is not a plain file", target)
            spare = _part_beside(target) if target.exists() else None
        backup = moved.get(name, spare)
        changes.append(_Change(target, contents.get(name), _part_beside(target), backup))
    return changes


def _make_all(changes: list[_Change]) -> None:
    litter: set[Path] = set()
    begun: list[_Change] = []
    try:
        for change in changes:
            with _blamed_on(change.target):
                # A backup that is there already is that of another save, and stops this one.
                litter |= {x for x in (change.draft, change.backup) if x and not x.exists()}
                change.prepare()
        for change in changes:
            begun.append(change)
            with _blamed_on(change.target):
                change.make()
        litter = {path for path in litter if path.match(_PART_PATTERN)}
    except BaseException:
        for change in begun:
            try:
                change.undo()
            except OSError:
                litter -= {change.backup}  # it is now the only copy
        raise
    finally:
        for path in litter:
            with contextlib.suppress(OSError):
                path.unlink()


def _part_beside(target: Path) -> Path:
    return target.with_name(f".gtoc8-{secrets.token_hex(6)}.part")


def _write(path: Path, source: BinaryIO) -> None:
    with path.open("xb") as stream:
        shutil.copyfileobj(source, stream)
        stream.flush()
        os.fsync(stream.fileno())


@contextlib.contextmanager
def _blamed_on(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = f"cannot be written: {error.strerror or error}"
        if isinstance(error, PermissionError) and os.path.isfile(path):  # noqa: PTH113 - never raises
            cause += "; if another program has it open, close it there"
        raise InputError(cause, path) from None


@contextlib.contextmanager
def _writing_in(folder: Path) -> Iterator[None]:
    """Clears away the part files of killed saves. Those under way share a lock on the folder."""
    with contextlib.ExitStack() as stack:
        parts, alone = [], False
        with contextlib.suppress(OSError):
            parts = list(folder.glob(_PART_PATTERN))
            if sys.platform != "win32":
                import fcntl

                stack.callback(os.close, descriptor := os.open(folder, os.O_RDONLY))
                if parts:
                    with contextlib.suppress(BlockingIOError):
                        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                        alone = True
                fcntl.flock(descriptor, fcntl.LOCK_SH | fcntl.LOCK_NB)
        for part in parts:
            with contextlib.suppress(OSError):
                if alone or time.time() - part.stat().st_ctime > _LONGEST_SAVE_S:
                    part.unlink()
        yield
