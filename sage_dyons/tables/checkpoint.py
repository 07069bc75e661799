"""
The finished blocks of a long table, kept in a file that only grows.

The first line is JSON with the format version and the parameters. Each later line is the CRC-32
of a block and then the block, so that a line cut short by a crash is known and computed again.
"""

from __future__ import annotations

import errno
import fcntl
import json
import os
import zlib
from pathlib import Path
from typing import Any, BinaryIO

from .formats import Row, replace_file

_FORMAT, _VERSION = "sage_dyons.checkpoint", 1


def _framed(body: bytes) -> bytes:
    return b"%08x %s\n" % (zlib.crc32(body), body)


def _require_same_work(path: Any, line: bytes, parameters: dict[str, Any]) -> None:
    try:
        header = json.loads(line)
    except ValueError:
        header = None
    if not isinstance(header, dict) or header.get("format") != _FORMAT:
        raise ValueError(f"checkpoint = {path}: this file is not a checkpoint, so it is left alone")
    if header.get("version") != _VERSION:
        raise ValueError(
            f"checkpoint = {path}: its format version is {header.get('version')}, and this release "
            f"reads version {_VERSION}"
        )
    if header.get("parameters") != parameters:
        raise ValueError(
            f"checkpoint = {path}: it belongs to {header.get('parameters')} and this table is "
            f"{parameters}, so name another file"
        )


class Checkpoint:
    """An open checkpoint. ``blocks`` holds what was finished before."""

    def __init__(self, path: Any, parameters: dict[str, Any]) -> None:
        location = Path(path).expanduser()
        if not location.exists() or location.stat().st_size == 0:
            header = {"format": _FORMAT, "version": _VERSION, "parameters": parameters}
            replace_file(location, json.dumps(header) + "\n")
        self._file: BinaryIO = location.open("r+b")
        try:
            self._lock(path)
            _require_same_work(path, self._file.readline(), parameters)
            self.blocks = self._read_blocks()
        except BaseException:
            self.close()
            raise

    def _lock(self, path: Any) -> None:
        try:
            fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            # Any other error means a file system without locks, as on some clusters.
            if error.errno in (errno.EACCES, errno.EAGAIN):
                raise ValueError(f"checkpoint = {path}: another process is writing to it") from None

    def _read_blocks(self) -> dict[str, list[Row]]:
        blocks, end = {}, self._file.tell()
        for line in self._file:
            if line.endswith(b"\n"):
                end += len(line)
            if line == _framed(line[9:-1]):
                name, rows = json.loads(line[9:])
                blocks[name] = [(m, Nn, ell, int(d, 16)) for m, Nn, ell, d in rows]
        self._file.truncate(self._file.seek(end))
        return blocks

    def add(self, name: str, rows: list[Row]) -> None:
        body = [name, [(m, Nn, ell, f"{d:x}") for m, Nn, ell, d in rows]]
        self._file.write(_framed(json.dumps(body, separators=(",", ":")).encode()))
        self._file.flush()
        os.fsync(self._file.fileno())

    def close(self) -> None:
        self._file.close()
