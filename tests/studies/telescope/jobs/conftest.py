import pytest

from tests.studies.telescope.jobs.clusters import LoopbackCluster


@pytest.fixture
def cluster(tmp_path):
    cluster = LoopbackCluster(tmp_path)
    yield cluster
    cluster.close()
