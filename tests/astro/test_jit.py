import os
import subprocess
import sys

PROGRAM = """
import sys
import numpy as np
from gtoc8gui.astro.vectors import unit
early = "numba" in sys.modules
print(early, *unit(np.array([0.0, 3.0, 4.0])).round(9), "numba.np.linalg" in sys.modules)
"""


def test_a_kernel_compiles_on_its_first_call_and_later_loads_without_the_compiler(tmp_path):
    """`unit` calls another kernel. Only the compiler needs numba's linear algebra."""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    for compiles in (True, False):
        printed = subprocess.check_output([sys.executable, "-c", PROGRAM], env=environment)
        assert printed.decode().split() == ["False", "0.0", "0.6", "0.8", str(compiles)]
