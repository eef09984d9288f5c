"""What the quick commands leave out. Each of these libraries takes a third of a second or more."""

import subprocess
import sys

import pytest
from click.testing import CliRunner

from gtoc8gui import api
from gtoc8gui.astro.kernel_cache import announce_compiling
from gtoc8gui.cli.program import program
from gtoc8gui.core.errors import InfeasibleError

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


def test_a_search_says_once_that_it_compiles_and_only_if_it_does(monkeypatch, tmp_path):
    def design(kernels_compiled):
        def search(*_):
            for _ in range(kernels_compiled):
                announce_compiling()
            raise InfeasibleError("none")

        monkeypatch.setattr("gtoc8gui.studies.telescope.search.design.design_mission", search)
        return CliRunner().invoke(program, ["design", "--out", str(tmp_path)]).stderr

    assert [design(count).count("Compiling") for count in (0, 3)] == [0, 1]
