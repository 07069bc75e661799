"""
The finished blocks of a long table, kept in a file that only grows.

The first line is JSON with the format version and the parameters. Each later line is the CRC-32
of a block and then the block, so that a line cut short by a crash is known and computed again.
"""

from __future__ import annotations

import errno
import fcntl
import json
import math
import os
import time
import zlib
from pathlib import Path
from typing import Any, BinaryIO

from ..costs import tables as costs
from ..support.files import descriptor_of, require_writable
from ..support.limits import require_cost
from ..support.text.messages import Given, Message
from .formats import VERSIONS, Row, Subject

_FORMAT = "sage_dyons.checkpoint"
_LONGEST_HEADER = 2**16
_SYNC_SECONDS = 1


def _framed(body: bytes) -> bytes:
    return b"%08x %s\n" % (zlib.crc32(body), body)


def _header(subject: Subject, kind: str, bounds: dict[str, int]) -> dict[str, Any]:
    parameters = {"table": kind, **subject.members(), **bounds}
    return {"format": _FORMAT, "version": subject.version(), "parameters": parameters}


def _refusal(path: Any, reason: str) -> ValueError:
    return ValueError(Message(Given("checkpoint", path), f": {reason}"))


def _foreign(path: Any) -> ValueError:
    return _refusal(path, "this file is not a checkpoint and is left alone, so name another")


def _require_same_work(path: Any, line: bytes, expected: dict[str, Any]) -> None:
    try:
        header = json.loads(line)
    except (ValueError, RecursionError):
        header = None
    if not isinstance(header, dict) or header.get("format") != _FORMAT:
        raise _foreign(path)
    if header.get("version") not in VERSIONS:
        raise _refusal(
            path,
            f"its format version is {header.get('version')}, and this release "
            f"reads up to {max(VERSIONS)}, so name another file",
        )
    if any(header.get(key) != expected[key] for key in ("parameters", "version")):
        raise _refusal(
            path,
            f"it belongs to {header.get('parameters')} and this table is "
            f"{expected['parameters']}, so name another file",
        )


class Checkpoint:
    """An open checkpoint. ``blocks`` holds what was finished before."""

    def __init__(self, path: Any, subject: Subject, kind: str, bounds: dict[str, int]) -> None:
        self._synced = -math.inf
        location = Path(path).expanduser()
        require_writable(path)
        if descriptor_of(path) is not None or (location.exists() and not location.is_file()):
            raise _foreign(path)
        # Nothing is read or written before the lock is held, so only one run can begin the file.
        self._file: BinaryIO = os.fdopen(os.open(location, os.O_RDWR | os.O_CREAT, 0o666), "r+b")
        try:
            self._lock(path)
            self._begin(path, _header(subject, kind, bounds))
            self.blocks = self._read_blocks(path)
        except BaseException:
            self.close()
            raise

    def _lock(self, path: Any) -> None:
        try:
            fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            # Any other error means a file system without locks, as on some clusters.
            if error.errno in (errno.EACCES, errno.EAGAIN):
                raise _refusal(
                    path,
                    "another process is writing to it, so wait for that one or name another file",
                ) from None

    def _begin(self, path: Any, header: dict[str, Any]) -> None:
        """Go past the header, and write as much of it as a new file or a crash left missing."""
        whole, found = json.dumps(header).encode() + b"\n", self._file.readline(_LONGEST_HEADER)
        if not whole.startswith(found):
            _require_same_work(path, found, header)
            whole = found.removesuffix(b"\n") + b"\n"
        if found != whole:
            self._append(whole[len(found) :])

    def _read_blocks(self, path: Any) -> dict[str, list[Row]]:
        # The rows themselves are in the estimate of the table.
        require_cost(costs.loading(os.fstat(self._file.fileno()).st_size, 0), f"reading {path}")
        blocks, end = {}, self._file.tell()
        for line in self._file:
            if line.endswith(b"\n"):
                end += len(line)
            if line == _framed(line[9:-1]):
                name, rows = json.loads(line[9:])
                blocks[name] = [(m, Nn, ell, int(d, 16)) for m, Nn, ell, d in rows]
        self._file.truncate(self._file.seek(end))
        return blocks

    def _append(self, data: bytes) -> None:
        self._file.write(data)
        self._file.flush()
        # What is flushed outlives this process. To outlive the machine it needs the slow sync.
        if time.monotonic() > self._synced + _SYNC_SECONDS:
            os.fsync(self._file.fileno())
            self._synced = time.monotonic()

    def add(self, name: str, rows: list[Row]) -> None:
        body = [name, [(m, Nn, ell, f"{d:x}") for m, Nn, ell, d in rows]]
        self._append(_framed(json.dumps(body, separators=(",", ":")).encode()))

    def close(self) -> None:
        self._file.close()
