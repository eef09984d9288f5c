"""The files in a folder, a zip or a tar archive. Nothing is ever unpacked onto the disk."""

import bz2
import gzip
import io
import itertools
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

from gtoc8gui.core.errors import InputError
from gtoc8gui.files.saving import EARLIER, RESCUED
from gtoc8gui.files.text import MEGABYTE, check_size, read_bytes, read_start

MAX_FILE_BYTES, MAX_UNPACKED_BYTES, MAX_FILES = 64 * MEGABYTE, 96 * MEGABYTE, 1000
START_BYTES = 32_768
GZIP_MARK = b"\x1f\x8b"

_TAR_OPENERS: dict[bytes, Callable[..., Any]] = {
    b"\xfd7zXZ\0": lzma.open,
    GZIP_MARK: gzip.open,
    b"BZh": bz2.open,
}
# In an archive of an output folder, the files of other missions than the folder's own.
_SET_ASIDE = re.compile(rf"[/\\]({EARLIER}|{RESCUED})[/\\]\d+[/\\]")
# What the libraries raise for damaged, encrypted or exotic archives.
_DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    OverflowError,
    lzma.LZMAError,
    zlib.error,
    tarfile.TarError,
    zipfile.BadZipFile,
)


@dataclass(frozen=True)
class Member:
    name: str
    """Without any folder."""
    place: str
    """For messages."""
    start: Callable[[], bytes]
    content: Callable[[], bytes]


Lister = Callable[[Path], list[Member]]


def is_archive(start: bytes) -> bool:
    return start.startswith((b"PK\3\4", b"PK\5\6", *_TAR_OPENERS)) or start[257:262] == b"ustar"


def list_members(path: Path) -> list[Member]:
    """In order of name, without the hidden files that desktops leave behind."""
    try:
        members = _in_folder(path) if path.is_dir() else _in_archive(path)
    except InputError:
        raise
    except _DAMAGE as error:
        what = "cannot be read" if path.is_dir() else "the archive is damaged or cut short"
        raise InputError(f"{what} ({str(error)[:100]})", path) from None
    return sorted((item for item in members if item.name[:1] != "."), key=lambda item: item.name)


def unpacking_ahead(path: Path) -> Lister:
    """A `list_members` that has begun on this path on another thread, which needs little Python."""
    pool = ThreadPoolExecutor(1)
    members = pool.submit(list_members, path)
    pool.shutdown(wait=False)
    return lambda asked: members.result() if asked == path else list_members(asked)


def _check_count(count: int, path: Path) -> None:
    if count > MAX_FILES:
        raise InputError(f"holds more than the limit of {MAX_FILES:,} files", path)


def _in_folder(folder: Path) -> list[Member]:
    entries = list(itertools.islice(folder.iterdir(), MAX_FILES + 1))
    _check_count(len(entries), folder)
    return [file_member(entry) for entry in entries if entry.is_file()]


def file_member(path: Path) -> Member:
    start, content = (
        partial(read_start, path, START_BYTES),
        partial(read_bytes, path, MAX_FILE_BYTES),
    )
    return Member(path.name, str(path), start, content)


def _in_archive(path: Path) -> list[Member]:
    start = read_start(path, 512, MAX_UNPACKED_BYTES)
    if not is_archive(start):
        raise InputError("is not a folder, a zip or a tar archive", path)
    members = _in_zip(path) if start.startswith(b"PK") else _in_tar(path, start)
    present = [item for item in members if not _SET_ASIDE.search(item.place, len(str(path)))]
    return present or members


def _unpacked(path: Path, name: str, content: bytes) -> Member:
    plain_name = PurePosixPath(name.replace("\\", "/")).name
    return Member(plain_name, f"{path}/{name}", lambda: content[:START_BYTES], lambda: content)


def _declared_entries(path: Path) -> int:
    """From a zip's end record, because `zipfile` would first list even a million entries."""
    with path.open("rb") as stream:
        stream.seek(max(path.stat().st_size - 66_000, 0))
        _, found, record = stream.read().rpartition(b"PK\5\6")
    return int.from_bytes(record[6:8], "little") if found else 0


def _in_zip(path: Path) -> list[Member]:
    _check_count(_declared_entries(path), path)
    with zipfile.ZipFile(path) as archive:
        entries = [entry for entry in archive.infolist() if not entry.is_dir()]
        _check_count(len(entries), path)
        check_size(sum(item.file_size for item in entries), MAX_UNPACKED_BYTES, f"{path}, unpacked")
        for entry in entries:
            check_size(entry.file_size, MAX_FILE_BYTES, f"{path}/{entry.filename}")
        members = []
        for entry in entries:
            with archive.open(entry) as stream:
                # Asking for the declared size stops an entry that holds more than it says.
                members.append(_unpacked(path, entry.filename, stream.read(entry.file_size + 1)))
        return members


class _Metered(io.RawIOBase):
    """Counts all that is unpacked, since a tar's own headers can be as large as its files."""

    def __init__(self, stream: io.BufferedIOBase, path: Path) -> None:
        self._stream, self._path, self._count = stream, path, 0

    def read(self, size: int = -1) -> bytes:
        chunk = self._stream.read(size)
        self._count += len(chunk)
        check_size(self._count, MAX_UNPACKED_BYTES, f"{self._path}, unpacked")
        return chunk


def _in_tar(path: Path, start: bytes) -> list[Member]:
    opener = next((way for mark, way in _TAR_OPENERS.items() if start.startswith(mark)), open)
    members = []
    with opener(path, "rb") as stream:
        metered = _Metered(stream, path)
        with tarfile.open(fileobj=metered, mode="r|", bufsize=MEGABYTE // 16) as archive:
            for count, entry in enumerate(archive, 1):
                _check_count(count, path)
                check_size(entry.size, MAX_FILE_BYTES, f"{path}/{entry.name}")
                if entry.isfile() and not entry.issparse() and (file := archive.extractfile(entry)):
                    members.append(_unpacked(path, entry.name, file.read()))
        while metered.read(MEGABYTE):  # the checksum is at the very end
            pass
    return members
