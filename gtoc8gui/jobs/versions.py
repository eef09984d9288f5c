"""Which gtoc8 does a campaign's runs. A search gives other missions once its code has changed."""

import functools
import hashlib
import json
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import gtoc8gui
from gtoc8gui.files.saving import save_file

_UNRECORDED = "an earlier version"


@functools.cache
def exact_version() -> str:
    """The release, and a digest of all code but the window's. It is the same on every system."""
    root, digest = Path(gtoc8gui.__file__).parent, hashlib.sha256()
    for parts in sorted(path.relative_to(root).parts for path in root.rglob("*.py")):
        if "gui" not in parts:
            digest.update(root.joinpath(*parts).read_bytes().replace(b"\r\n", b"\n"))
    return f"{gtoc8gui.__version__}+{digest.hexdigest()[:8]}"


class RunVersions:
    """A campaign's `versions.json`: the version that did each run, by the run's name."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / "versions.json"
        try:
            stored = json.loads(self._path.read_bytes()).items()
        except (OSError, ValueError, AttributeError, RecursionError):
            stored = ()  # the first release kept no such file
        self._versions = {name: str(version) for name, version in stored}

    def enter(self, name: str) -> None:
        self._versions[name] = exact_version()

    def save(self) -> None:
        if self._versions:
            save_file(self._path, json.dumps(self._versions, indent=1, sort_keys=True).encode())

    def note_on(self, names: Iterable[str]) -> str:
        """What the user should know of these saved runs; nothing if this version did them all."""
        counts = Counter(self._versions.get(name, _UNRECORDED) for name in names)
        del counts[exact_version()]
        if not counts:
            return ""
        others = ", ".join(f"{count} from {version}" for version, count in sorted(counts.items()))
        return (
            f"Saved runs come from another version of gtoc8 than this one, {exact_version()}: "
            f"{others}. They are verified again and kept; use a new folder to do them again."
        )
