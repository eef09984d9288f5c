import hashlib

import pytest

from gtoc8gui.core.errors import InputError
from gtoc8gui.studies.telescope.files.catalogue import store


@pytest.fixture(autouse=True)
def empty_store(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))


def sky_file(folder, source_id):
    path = folder / f"{source_id}.txt"
    path.write_text(f"{source_id} 10 20\n")
    return path


def test_argument_then_variable_then_remembered_then_practice(tmp_path, monkeypatch, sample):
    assert store.usual_catalogue().kind == "practice"
    store.remember_catalogue(sample.catalogue)
    remembered = store.usual_catalogue()
    assert (remembered.digest, remembered.names) == (
        sample.catalogue.digest,
        sample.catalogue.names,
    )
    monkeypatch.setenv("GTOC8_CATALOGUE", str(sky_file(tmp_path, 5)))
    assert store.usual_catalogue(None, "").ids.tolist() == [5]
    assert store.usual_catalogue(sky_file(tmp_path, 6), "practice").ids.tolist() == [6]
    assert store.usual_catalogue(None, "practice").kind == "practice"
    monkeypatch.delenv("GTOC8_CATALOGUE")
    store.forget_catalogue()
    assert store.usual_catalogue().kind == "practice"


def test_the_official_one_stays_at_hand_once_imported(official_sky, sample):
    with pytest.raises(InputError, match="catalogue download"):
        store.usual_catalogue("official")
    store.remember_catalogue(official_sky)
    store.remember_catalogue(sample.catalogue)
    assert store.usual_catalogue("official").kind == "official"


def test_a_download_is_checked_before_it_is_remembered(tmp_path, served):
    sha256 = hashlib.sha256(sky_file(tmp_path, 5).read_bytes()).hexdigest()
    with pytest.raises(InputError, match="SHA-256"):
        store.download_official(f"{served}/5.txt")
    with pytest.raises(InputError, match="could not be downloaded"):
        store.download_official(f"{served}/missing.txt", sha256)
    assert store.usual_catalogue().kind == "practice"
    store.download_official(f"{served}/5.txt", sha256)
    assert store.usual_catalogue().ids.tolist() == [5]


def test_the_official_file_has_the_expected_hash(tmp_path, served, official_path):
    (tmp_path / "sources.txt").write_bytes(official_path.read_bytes())
    assert store.download_official(f"{served}/sources.txt").kind == "official"
