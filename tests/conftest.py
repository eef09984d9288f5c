import os
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import numpy as np
import pytest

from gtoc8gui.astro.kernel_cache import cache_folder
from gtoc8gui.studies.telescope.files.mission.storing import read_mission
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.rules import Rules

pytest_plugins = ["tests.gui.fixtures"]

# Read once, because each test then runs with the variable unset.
OFFICIAL_PATH = os.environ.get("GTOC8_CATALOGUE", "")


@pytest.fixture(scope="session", autouse=True)
def private_user_folders(tmp_path_factory):
    """No test reads or changes what the user has stored; only compiled kernels are shared."""
    home = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NUMBA_CACHE_DIR", str(Path(cache_folder()).parent))
        for kind in ("CONFIG", "DATA", "STATE"):
            patch.setenv(f"XDG_{kind}_HOME", str(home / kind.lower()))
        patch.delenv("GTOC8_CATALOGUE", raising=False)
        yield


@pytest.fixture(scope="session")
def rules():
    return Rules()


@pytest.fixture(scope="session")
def official_path():
    if not Path(OFFICIAL_PATH).is_file():
        pytest.skip("set GTOC8_CATALOGUE to the official catalogue")
    return Path(OFFICIAL_PATH)


@pytest.fixture(scope="session")
def official_sky(official_path):
    table = np.loadtxt(official_path, comments="%")
    return Catalogue(table[:, 0].astype(np.int64), table[:, 1], table[:, 2])


@pytest.fixture(scope="session")
def outside_file(official_path):
    """Finds reference material that is kept beside the official catalogue, or skips the test."""

    def find(name):
        path = official_path.parent / name
        if not path.exists():
            pytest.skip(f"{name} is not beside the official catalogue")
        return path

    return find


@pytest.fixture(scope="session")
def sample_path():
    """A small valid mission with a flyby, named sources and a 3.2 km/s limit, in format 1."""
    return Path(__file__).parent / "data" / "version_1.gtoc8"


@pytest.fixture(scope="session")
def sample(sample_path):
    return read_mission(sample_path)


@pytest.fixture
def served(tmp_path, monkeypatch):
    """The address of a server on this machine that offers `tmp_path`."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture
def cluster(tmp_path):
    from tests.clusters import LoopbackCluster

    cluster = LoopbackCluster(tmp_path)
    yield cluster
    cluster.close()
