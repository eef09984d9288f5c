"""The kernel cache: quick when nothing has changed, and never stale or fatal when something has."""

import importlib
import math
import os
import pkgutil
import subprocess
import sys

import numpy as np
import pytest

import gtoc8gui
from gtoc8gui.astro.fingerprint import fingerprint
from gtoc8gui.astro.jit import interpret_small_calls, kernel

SOURCES = {
    "__init__": "",
    "constants": "OFFSET = 100.0",
    "inner": """
from gtoc8gui.astro.jit import kernel
from sample.constants import OFFSET
@kernel
def scaled(x):
    "Twice."
    return 2 * x + OFFSET
""",
    "outer": """
from typing import NamedTuple
from gtoc8gui.astro.jit import kernel
from sample import inner
class Pair(NamedTuple):
    left: float; right: float
@kernel
def total(pair):
    return inner.scaled(pair.left) + pair.right
""",
}
# Only the compiler needs numba's linear algebra.
PROGRAM = """
import sys
from sample.outer import Pair, total
assert "numba" not in sys.modules
print(total(Pair(left=3.0, right=1.0)), "numba.np.linalg" in sys.modules)
"""
COMPILED, LOADED = "True", "False"


@pytest.fixture
def sample_package(tmp_path):
    (tmp_path / "sample").mkdir()
    for name, source in SOURCES.items():
        (tmp_path / "sample" / f"{name}.py").write_text(source)
    return tmp_path


def run(folder, program=PROGRAM):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    command = [sys.executable, "-Bc", program]
    return subprocess.check_output(command, env=environment, cwd=folder, text=True).split()


def edit(folder, name, old, new):
    path = folder / "sample" / f"{name}.py"
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_a_kernel_is_compiled_again_just_when_anything_it_is_made_from_changes(sample_package):
    assert run(sample_package) == ["107.0", COMPILED]
    edit(sample_package, "inner", '"Twice."', '"Doubled."\n    # and shifted')
    assert run(sample_package) == ["107.0", LOADED]
    edit(sample_package, "inner", "2 * x", "5 * x")
    assert run(sample_package) == ["116.0", COMPILED]
    edit(sample_package, "constants", "100", "200")
    assert run(sample_package) == ["216.0", COMPILED]
    edit(sample_package, "outer", "left: float; right: float", "right: float; left: float")
    assert run(sample_package) == ["216.0", COMPILED]


def test_a_damaged_cache_heals(sample_package):
    run(sample_package)
    truncated, flipped = sorted((sample_package / "cache" / "kernels").iterdir())
    truncated.write_bytes(truncated.read_bytes()[:200])
    content = bytearray(flipped.read_bytes())
    content[len(content) // 2] ^= 0xFF
    flipped.write_bytes(content)
    assert run(sample_package) == ["107.0", COMPILED]
    assert run(sample_package) == ["107.0", LOADED]


@pytest.mark.skipif(sys.platform == "win32", reason="it has no limit on the size of files")
def test_a_full_disk_costs_only_time(sample_package):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    assert run(sample_package, full + PROGRAM) == ["107.0", COMPILED]
    assert list((sample_package / "cache" / "kernels").iterdir()) == []


def every_fingerprint():
    found = {}
    for module in pkgutil.walk_packages(gtoc8gui.__path__, "gtoc8gui."):
        if ".gui" not in module.name:
            for value in vars(importlib.import_module(module.name)).values():
                if isinstance(value, type(kernel(len))):
                    found[f"{value.__module__}.{value.__name__}"] = fingerprint(value.__wrapped__)
    return found


def test_every_kernel_has_the_same_fingerprint_in_another_process():
    """One that depended on an address would be compiled at every start."""
    script = f"from {__name__} import every_fingerprint; print(every_fingerprint())"
    there = subprocess.check_output([sys.executable, "-c", script], text=True)
    here = every_fingerprint()
    assert len(here) > 50
    assert there.strip() == str(here)


STANDALONE = """
import math
import numpy as np
from gtoc8gui.astro.jit import standalone_kernel
from sample.outer import total
@standalone_kernel
def fill(table, pair, times, shift):
    if times < 0:
        raise ValueError
    for row in range(table.shape[0]):
        for column in range(table.shape[1]):
            table[row, column] = math.hypot(3 * row, 4 * row) + times * total(pair) + shift
    return table.size
@standalone_kernel
def allocating(count):
    return int(np.arange(count).sum())
"""
STANDALONE_PROGRAM = """
import contextlib, sys, numpy as np
from gtoc8gui.astro.kernel_cache import on_compiling
from sample.alone import allocating, fill
from sample.outer import Pair
table, told = np.zeros((2, 3)), []
with on_compiling(lambda: told.append(1)):
    print(fill(table, Pair(3.0, 1.0), 2, 0.5), table[1, 2], bool(told), "numba" in sys.modules)
with contextlib.suppress(RuntimeError):
    print(fill(table, Pair(3.0, 1.0), -1, 0.5))
with contextlib.suppress(TypeError):
    print(fill(table.T, Pair(3.0, 1.0), 2, 0.5))
print(allocating(5))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere it is an ordinary kernel")
def test_a_standalone_kernel_needs_numba_only_to_compile(sample_package):
    (sample_package / "sample" / "alone.py").write_text(STANDALONE)
    assert run(sample_package, STANDALONE_PROGRAM) == ["6", "219.5", "True", "True", "10"]
    assert run(sample_package, STANDALONE_PROGRAM) == ["6", "219.5", "False", "False", "10"]
    edit(sample_package, "constants", "100", "200")
    assert run(sample_package, STANDALONE_PROGRAM) == ["6", "419.5", "True", "True", "10"]


@kernel
def root_of_last(values):
    return math.sqrt(values[-1])


def test_small_calls_can_be_interpreted_and_give_what_numba_gives():
    interpret_small_calls(True)
    try:
        assert root_of_last(np.arange(5.0)) == 2 and root_of_last._dispatcher is None
        assert root_of_last(np.arange(101.0)) == 10 and root_of_last._dispatcher
        assert math.isnan(root_of_last(-np.ones(1)))
    finally:
        interpret_small_calls(False)
