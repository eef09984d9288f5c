"""What Windows does differently, for tests that run elsewhere."""

import errno
import os
from contextlib import contextmanager
from pathlib import Path

import pytest


@contextmanager
def held_open(path):
    """While another program has a file open, it can be read, but not replaced, moved or deleted."""

    def guarded(act):
        def attempt(*paths, **options):
            if any(Path(each).absolute() == path.absolute() for each in paths):
                raise PermissionError(errno.EACCES, "Access is denied", str(path))
            return act(*paths, **options)

        return attempt

    with pytest.MonkeyPatch.context() as patch:
        for name in ("replace", "rename", "unlink"):
            patch.setattr(os, name, guarded(getattr(os, name)))
        yield
