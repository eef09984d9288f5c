# The frozen program. Build it with `pyinstaller packaging/gtoc8.spec`; it lands in dist/gtoc8/.
import shutil
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_dynamic_libs, collect_submodules

root = Path(SPECPATH).parent
icon = root / "resources" / "icon.png"
sys.path.insert(0, str(root))

analysis = Analysis(
    [str(root / "gtoc8gui" / "__main__.py")],
    pathex=[str(root)],
    binaries=collect_dynamic_libs("spiceypy"),
    datas=[
        (str(root / "resources"), "gtoc8gui/resources"),
        *collect_data_files("skyfield_data", includes=["**/de421.bsp"]),
        *collect_data_files("pyvista", includes=["examples/2k_earth_daymap.jpg"]),
    ],
    # These are loaded by name, so no import statement leads to them.
    hiddenimports=[
        *collect_submodules("gtoc8gui"),
        *collect_submodules("pyvista.plotting"),
        *collect_submodules("vtkmodules", lambda name: name.startswith("vtkmodules.vtk")),
        "skyfield_data",
        "scipy.linalg.cython_blas",
        "scipy.linalg.cython_lapack",
    ],
    # The studies are found by listing their folder, and numba reads the source of kernels.
    module_collection_mode={"gtoc8gui": "py"},
    hooksconfig={"matplotlib": {"backends": ["Agg", "PDF"]}},
    excludes=["heyoka", "hypothesis", "IPython", "mypy", "pytest", "tkinter"],
)
program = EXE(
    PYZ(analysis.pure),
    analysis.scripts,
    exclude_binaries=True,
    name="gtoc8",
    icon=None if sys.platform == "linux" else str(icon),
)
folder = COLLECT(program, analysis.binaries, analysis.datas, name="gtoc8")

if sys.platform == "linux":
    shutil.copy(icon, Path(folder.name) / "gtoc8.png")
    shutil.copy(root / "packaging" / "gtoc8.desktop", folder.name)
