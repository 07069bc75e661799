"""
Writing a file without harming what is there.

Sage's ``atomic_write`` would replace a pipe or a device, and a file that is read-only.
"""

from __future__ import annotations

import errno
import os
import secrets
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from .text.messages import Given, Message

_MOST_LINKS = 40


def _refusal(code: int, path: Any, reason: str) -> OSError:
    return OSError(code, reason, str(path))


def _target(path: Any) -> Path:
    return Path(os.path.realpath(Path(path).expanduser()))


def require_path(value: Any, name: str) -> None:
    if not isinstance(value, (str, os.PathLike)):
        raise TypeError(Message(Given(name, value), ": it must be the name of a file, or a Path"))


def is_same_file(path: Any, other: Any) -> bool:
    return _target(path) == _target(other)


def descriptor_of(path: Any) -> int | None:
    """Return the open file that a name such as /dev/stdout or /dev/fd/3 stands for, or None."""
    name = Path(path).expanduser()
    folders = {os.path.realpath(folder) for folder in ("/dev/fd", "/proc/self/fd")}
    for _ in range(_MOST_LINKS):
        if name.name.isdecimal() and os.path.realpath(name.parent) in folders:
            return int(name.name)
        if not name.is_symlink():
            break
        name = name.parent / name.readlink()
    return None


def require_writable(path: Any) -> None:
    """Refuse a file that must not or cannot be written, which is best known before long work."""
    if descriptor_of(path) is not None:
        return
    target = _target(path)
    if target.is_dir():
        raise _refusal(errno.EISDIR, path, "This is a folder, so name a file in it")
    if target.exists():
        # The system lets root write anything, and lets anyone rename a file over a read-only one.
        if not (target.stat().st_mode & 0o222 and os.access(target, os.W_OK)):
            raise _refusal(errno.EACCES, path, "The file is read-only, so name another")
    elif not target.parent.is_dir():
        raise _refusal(errno.ENOENT, target.parent, "No such folder, so create it first")
    elif not os.access(target.parent, os.W_OK):
        raise _refusal(errno.EACCES, target.parent, "The folder is read-only, so name another")


@contextmanager
def _blaming(path: Any) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise _refusal(error.errno or errno.EIO, path, error.strerror or str(error)) from None


def write_file(path: Any, data: bytes) -> None:
    """
    Write a file so that a crash leaves either the old one or the whole new one.

    Only its content changes. Where a new file could not stand in for the old one, as for a pipe,
    a file with a second name or one that belongs to someone else, it is written in place.
    """
    require_writable(path)
    with _blaming(path):
        if (descriptor := descriptor_of(path)) is not None:
            # Opening the name again would empty a file that the shell is appending to.
            sys.stdout.flush()
            with open(descriptor, "wb", closefd=False) as stream:
                stream.write(data)
            return
        target = _target(path)
        old = target.stat() if target.exists() else None
        if old is None or (stat.S_ISREG(old.st_mode) and old.st_nlink == 1):
            try:
                return _replace(target, data, old)
            except OSError as error:
                # A file that is mounted on its own, as in a container, is busy. There an owner
                # who is unknown inside the container is invalid.
                if error.errno not in (errno.EACCES, errno.EPERM, errno.EBUSY, errno.EINVAL):
                    raise
        target.write_bytes(data)


def _replace(target: Path, data: bytes, old: os.stat_result | None) -> None:
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    descriptor = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600 if old else 0o666)
    try:
        with open(descriptor, "wb") as file:
            if old:
                _copy_permissions(target, old, descriptor)
            file.write(data)
            file.flush()
            os.fsync(descriptor)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _copy_permissions(source: Path, old: os.stat_result, descriptor: int) -> None:
    new = os.fstat(descriptor)
    if (new.st_uid, new.st_gid) != (old.st_uid, old.st_gid):
        os.fchown(descriptor, old.st_uid, old.st_gid)
    os.fchmod(descriptor, stat.S_IMODE(old.st_mode))
    # Access lists are extended attributes, which not every system has.
    with suppress(AttributeError, OSError):
        for name in os.listxattr(source):
            with suppress(OSError):
                os.setxattr(descriptor, name, os.getxattr(source, name))
