"""What the quick commands leave out. Each of these libraries takes a third of a second or more."""

import subprocess
import sys

import pytest

from gtoc8gui import api

NAMES_WHAT_IT_LOADED = """
import atexit, sys
from gtoc8gui.cli import main
atexit.register(lambda: print(*sorted({"matplotlib", "numba", "scipy"} & set(sys.modules))))
main()
"""


def printed(*arguments):
    command = [sys.executable, "-c", NAMES_WHAT_IT_LOADED, *arguments]
    return subprocess.run(command, capture_output=True, text=True).stdout.splitlines()


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere its kernels need numba")
def test_verifying_solution_files_loads_no_slow_library(sample, tmp_path):
    api.export(sample, tmp_path)
    (tmp_path / "mission.gtoc8").unlink()
    printed("verify", tmp_path)  # compiles
    *_, score, _, libraries = printed("verify", tmp_path)
    assert score.startswith("J = ") and libraries == ""


def test_a_telescope_submission_is_written_without_matplotlib(sample_path, tmp_path):
    *_, verdict, libraries = printed("export", sample_path, "--format", "gtoc8", "--out", tmp_path)
    assert verdict == "VALID" and "numba" in libraries and "matplotlib" not in libraries
