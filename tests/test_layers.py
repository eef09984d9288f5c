"""Each contract of import-linter can fail, and covers a study that it has never heard of."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parent.parent
NEW = "gtoc8gui.studies.new"
OFFENCES = {
    "Each layer imports only those below it": ("gtoc8gui.gui.state.bad", f"{NEW}.gui.views.one"),
    "No study imports another": (f"{NEW}.files", "gtoc8gui.studies.telescope.model.rules"),
    "A study's layers": (f"{NEW}.model", f"{NEW}.verify.judge"),
    "The window's layers": ("gtoc8gui.gui.kit.bad", "gtoc8gui.gui.state.clock"),
    "The layers of a study's workspace": (f"{NEW}.gui.state", f"{NEW}.gui.views.one"),
    "No view imports another": (f"{NEW}.gui.views.one", f"{NEW}.gui.views.two"),
    "No shared panel imports another": ("gtoc8gui.gui.panels.bad", "gtoc8gui.gui.panels.checks"),
    "Only the gui folders import Qt": (f"{NEW}.search", "PySide6"),
    "A verifier computes nothing with the search's kernels": (
        f"{NEW}.verify.judge",
        "gtoc8gui.astro.kepler",
    ),
}


def test_every_contract_can_fail(tmp_path):
    shutil.copytree(ROOT / "gtoc8gui", tmp_path / "gtoc8gui", ignore=lambda *_: ["__pycache__"])
    settings = Path(shutil.copy(ROOT / "pyproject.toml", tmp_path))
    for module, imported in (*OFFENCES.values(), (f"{NEW}.gui.views.two", "math")):
        folder = tmp_path
        for part in module.split("."):
            (folder := folder / part).mkdir(exist_ok=True)
            (folder / "__init__.py").touch()
        (folder / "__init__.py").write_text(f"import {imported}\n")
    printed = subprocess.run(
        [Path(sys.executable).with_name("lint-imports"), "--no-cache"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path), "COLUMNS": "200"},
        capture_output=True,
        text=True,
    ).stdout
    for contract in tomllib.loads(settings.read_text("utf-8"))["tool"]["importlinter"]["contracts"]:
        assert f"{contract['name']} BROKEN" in printed
