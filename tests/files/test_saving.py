import subprocess
import sys

import pytest

from gtoc8gui.core.errors import InputError
from gtoc8gui.files.saving import check_writable, save_file, save_files

SAVE = """
import os, pathlib, resource, signal, sys
from gtoc8gui.files.saving import save_files
{}
save_files(pathlib.Path(sys.argv[1]), {{"a": b"new", "b": bytes(100_000)}})
"""
FULL_DISK = "resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))"
KILL = "os.fsync = lambda _: os.kill(os.getpid(), signal.SIGKILL)"


def save_in_trouble(folder, trouble):
    command = [sys.executable, "-B", "-c", SAVE.format(trouble), folder]
    return subprocess.run(command, capture_output=True, text=True)


def test_a_full_disk_leaves_every_earlier_file_and_no_litter(tmp_path):
    save_files(tmp_path, {"a": b"old a", "b": b"old b"})
    assert "b: cannot be written" in save_in_trouble(tmp_path, FULL_DISK).stderr
    assert {x.name: x.read_bytes() for x in tmp_path.iterdir()} == {"a": b"old a", "b": b"old b"}


def test_a_full_disk_leaves_no_new_folder(tmp_path):
    assert "cannot be written" in save_in_trouble(tmp_path / "new" / "out", FULL_DISK).stderr
    assert list(tmp_path.iterdir()) == []


def test_a_kill_leaves_the_earlier_files(tmp_path):
    paths = save_files(tmp_path, {"a": b"old a", "b": b"old b"})
    assert save_in_trouble(tmp_path, KILL).returncode == -9
    assert [path.read_bytes() for path in paths] == [b"old a", b"old b"]


def test_saving_keeps_links_and_permissions(tmp_path):
    (tmp_path / "real").touch(0o600)
    (tmp_path / "link").symlink_to("real")
    save_file(tmp_path / "link", b"new")
    assert (tmp_path / "link").is_symlink() and (tmp_path / "real").read_bytes() == b"new"
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600


def test_a_file_in_the_way_of_a_folder_is_noticed_early(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(InputError, match="a folder is needed"):
        check_writable(tmp_path / "taken" / "out")
