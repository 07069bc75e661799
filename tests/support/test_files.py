import errno
import os
import stat
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from sage_dyons.support.files import write_file

NOBODY = 65534


@pytest.fixture
def folder():
    """A folder that any user can reach and write in."""
    with tempfile.TemporaryDirectory() as name:
        Path(name).chmod(0o777)
        yield Path(name)


@pytest.fixture
def old(folder):
    (folder / "old").write_bytes(b"old")
    return folder / "old"


@contextmanager
def ordinary_user():
    """Give up the rights of root, whom the system lets write anything."""
    if os.geteuid():
        yield
        return
    os.setresuid(NOBODY, NOBODY, 0)
    try:
        yield
    finally:
        os.setresuid(0, 0, 0)


def test_a_read_only_file_is_refused_even_to_root(old):
    old.chmod(0o444)
    with pytest.raises(PermissionError, match="read-only"):
        write_file(old, b"new")
    with ordinary_user(), pytest.raises(PermissionError, match="read-only"):
        write_file(old, b"new")
    assert old.read_bytes() == b"old"


@pytest.mark.parametrize("mode", [0o600, 0o640, 0o666, 0o755])
def test_the_mode_is_kept(old, mode):
    old.chmod(mode)
    write_file(old, b"new")
    assert (old.read_bytes(), stat.S_IMODE(old.stat().st_mode)) == (b"new", mode)


def test_a_new_file_has_the_usual_mode_and_any_name(old):
    new = old.with_name("x" * 255)
    write_file(new, b"new")
    assert new.stat().st_mode == old.stat().st_mode


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can make a file for someone else")
def test_the_file_of_someone_else(old):
    with ordinary_user(), pytest.raises(PermissionError, match="read-only"):
        write_file(old, b"new")
    old.chmod(0o666)
    with ordinary_user():
        write_file(old, b"shared")
    assert (old.read_bytes(), old.stat().st_uid) == (b"shared", 0)
    os.chown(old, NOBODY, NOBODY)
    write_file(old, b"new")
    assert (old.stat().st_uid, old.stat().st_gid) == (NOBODY, NOBODY)
    assert list(old.parent.iterdir()) == [old]


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can make a file for someone else")
def test_an_owner_that_a_container_does_not_know(old, monkeypatch):
    def fail(*_):
        raise OSError(errno.EINVAL, "Invalid argument")

    os.chown(old, NOBODY, NOBODY)
    monkeypatch.setattr(os, "fchown", fail)
    write_file(old, b"new")
    assert [path.read_bytes() for path in old.parent.iterdir()] == [b"new"]


def test_a_read_only_folder(old, folder):
    old.chmod(0o666)
    folder.chmod(0o555)
    with ordinary_user():
        write_file(old, b"new")
        with pytest.raises(PermissionError, match="folder is read-only"):
            write_file(folder / "new", b"new")
    assert old.read_bytes() == b"new"


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_links_are_kept(old, folder, link):
    link(old, folder / "link")
    write_file(folder / "link", b"new")
    assert old.read_bytes() == b"new"
    assert old.samefile(folder / "link")


def test_a_full_disk_leaves_the_old_file(old, monkeypatch):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, "No space left")

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match=r"No space left: .*old"):
        write_file(old, b"new")
    assert [path.read_bytes() for path in old.parent.iterdir()] == [b"old"]


def test_an_open_file_is_written_where_it_stands(old, folder):
    with old.open("ab") as log:
        (folder / "link").symlink_to(f"/dev/fd/{log.fileno()}")
        write_file(f"/dev/fd/{log.fileno()}", b", more")
        write_file(folder / "link", b", again")
    assert old.read_bytes() == b"old, more, again"


def test_an_open_pipe():
    reader, writer = os.pipe()
    with open(reader, "rb") as output:
        with open(writer, "wb"):
            write_file(f"/dev/fd/{writer}", b"new")
        assert output.read() == b"new"


def test_a_named_pipe_stays_one(folder):
    os.mkfifo(pipe := folder / "pipe")
    with subprocess.Popen(["cat", pipe], stdout=subprocess.PIPE) as reader:
        write_file(pipe, b"new")
        assert reader.stdout.read() == b"new"
    assert pipe.is_fifo()


def test_a_folder_is_no_file(folder):
    with pytest.raises(IsADirectoryError, match="name a file"):
        write_file(folder, b"new")
    with pytest.raises(FileNotFoundError, match="No such folder"):
        write_file(folder / "missing" / "new", b"new")
