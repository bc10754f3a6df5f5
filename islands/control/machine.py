"""What this machine, or the container we are in, has room for."""

import math
import os
import sys
from pathlib import Path

ISLAND_BYTES = 250 << 20  # an island's process, with Ray and the kernels loaded
CGROUP = Path("/sys/fs/cgroup")


def is_posix() -> bool:
    """Elsewhere, as on Windows, we start no Ray and have no file locks."""
    try:
        import fcntl  # noqa: F401
    except ImportError:
        return False
    return sys.platform != "win32"


def usable_cores(cgroup: Path = CGROUP) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    quota = _numbers(cgroup, "cpu.max") or _numbers(cgroup, "cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us")
    return min(cores, math.ceil(quota[0] / quota[1])) if len(quota) == 2 else cores


def most_islands(cgroup: Path = CGROUP) -> int:
    """As many as fit in memory."""
    memory = (
        os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") if hasattr(os, "sysconf") else sys.maxsize
    )
    limits = _numbers(cgroup, "memory.max") + _numbers(cgroup, "memory/memory.limit_in_bytes")
    return max(1, min([memory, *limits]) // ISLAND_BYTES)


def default_islands() -> int:
    return min(usable_cores(), most_islands()) if is_posix() else 1


def _numbers(cgroup: Path, *names: str) -> list[int]:
    """Nothing if a file is missing or sets no limit."""
    try:
        numbers = [int(word) for name in names for word in (cgroup / name).read_text().split()]
    except (OSError, ValueError):
        return []
    return numbers if all(number > 0 for number in numbers) else []
