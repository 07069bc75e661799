"""The memory that this process can still have. psutil knows nothing of control groups."""

from __future__ import annotations

import os
import resource
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil


def _cap_files(proc: Path) -> Iterator[Path]:
    with suppress(OSError, ValueError):
        groups = [line.split(":", 2) for line in (proc / "cgroup").read_text().splitlines()]
        for line in (proc / "mountinfo").read_text().splitlines():
            mount, system = (part.split() for part in line.split(" - ", 1))
            if system[0] == "cgroup2":
                controller, name = "", "memory.max"
            elif system[0] == "cgroup" and "memory" in system[-1].split(","):
                controller, name = "memory", "memory.limit_in_bytes"
            else:
                continue
            for path in (Path(path) for _, names, path in groups if controller in names.split(",")):
                # A container sees only the part of the hierarchy that is mounted.
                inside = path.relative_to(mount[3]) if path.is_relative_to(mount[3]) else Path()
                yield from (mount[4] / folder / name for folder in (inside, *inside.parents))


@cache
def _existing_cap_files(proc: Path) -> list[Path]:
    return [file for file in _cap_files(proc) if os.path.exists(file)]


def cgroup_caps(proc: Path = Path("/proc/self")) -> Iterator[int]:
    """Yield the cap on memory of this process's control group, v1 or v2, and of those above it."""
    for file in _existing_cap_files(proc):
        with suppress(OSError, ValueError):
            yield int(file.read_text())


def available_memory() -> float:
    """FLINT aborts the process when an allocation fails, so hard caps are checked beforehand."""
    resident, mapped, *_ = psutil.Process().memory_info()
    room = [psutil.virtual_memory().total - resident]
    room += [cap - resident for cap in cgroup_caps()]
    address_space = resource.getrlimit(resource.RLIMIT_AS)[0]
    if address_space != resource.RLIM_INFINITY:
        room.append(address_space - mapped)
    # The estimates are good to about a quarter, and Sage loads some libraries on first use.
    return max(0, 0.75 * (min(room) - 2**25))
