import os
import subprocess
import sys

import pytest

from gtoc8gui.core.errors import InputError
from gtoc8gui.files.saving import check_writable, save_file, save_files
from tests.windows import held_open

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
    assert list(tmp_path.glob("*.part"))
    (tmp_path / "download.part").touch()
    save_file(tmp_path / "c", b"")
    assert {path.name for path in tmp_path.iterdir()} == {"a", "b", "c", "download.part"}


def test_the_parts_of_a_save_under_way_are_left_alone(tmp_path, monkeypatch):
    def save_meanwhile(descriptor):
        monkeypatch.undo()
        save_file(tmp_path / "b", b"second")

    monkeypatch.setattr(os, "fsync", save_meanwhile)
    save_file(tmp_path / "a", b"first")
    assert {x.name: x.read_bytes() for x in tmp_path.iterdir()} == {"a": b"first", "b": b"second"}


def test_without_locks_only_old_parts_are_cleared(tmp_path, monkeypatch):
    (part := tmp_path / ".gtoc8-0123456789ab.part").touch()
    monkeypatch.setattr(sys, "platform", "win32")
    save_file(tmp_path / "a", b"")
    assert part.exists()
    monkeypatch.setattr("time.time", lambda: part.stat().st_ctime + 3600)
    save_file(tmp_path / "a", b"")
    assert not part.exists()


@pytest.mark.parametrize("held", ["a", "b", "c"])
def test_a_file_in_use_undoes_every_change(tmp_path, held):
    before = {name: name.encode() for name in "abc"}
    save_files(tmp_path, before)
    moved = {name: tmp_path / "kept" / name for name in "ab"}
    with held_open(tmp_path / held), pytest.raises(InputError, match=f"{held}: .* has it open"):
        save_files(tmp_path, {"new": b"", "b": b"", "c": b""}, moved)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_missing_drive_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(os.path, "lexists", lambda path: False)
    with pytest.raises(InputError, match="out: cannot be written: its drive is not there"):
        check_writable(tmp_path / "out")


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


def test_a_move_never_overwrites(tmp_path):
    before = {"a": b"a", "taken": b"another's"}
    save_files(tmp_path, before)
    with pytest.raises(InputError):
        save_files(tmp_path, {"a": b"new"}, {"a": tmp_path / "taken"})
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == before
