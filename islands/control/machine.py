"""What this machine, or the container or batch job that we are in, has room for."""

import math
import os
import sys
import time
from pathlib import Path

from islands.model.validation.collector import collector_paused

ISLAND_BYTES = 250 << 20  # an island's process, with Ray and the kernels loaded
ISLAND_BYTES_AN_OPERATION, DRIVER_BYTES_AN_OPERATION = 1400, 2400  # the peaks on a million operations
CGROUP, MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
_SHARES_A_CPU = 1024
# These services grant CPUs by shares alone.
_BY_SHARES = ("AWS_BATCH_JOB_ID", "ECS_CONTAINER_METADATA_URI_V4")
_USUAL_SAMPLE_SECONDS, _SAMPLES, _MOST_SLOWNESS = 0.012, 4, 4.0


@collector_paused()
def slowness() -> float:
    """How many times as long work on rows takes here and now as our allowances for it expect. At least 1."""
    began = time.perf_counter()
    for _ in range(_SAMPLES):
        sorted({(number * 7919 % 10_007, number): str(number) for number in range(30_000)})
    taken = (time.perf_counter() - began) / _SAMPLES
    return min(max(taken / _USUAL_SAMPLE_SECONDS, 1.0), _MOST_SLOWNESS)


def is_posix() -> bool:
    """Elsewhere, as on Windows, we start no Ray and have no file locks."""
    try:
        import fcntl  # noqa: F401
    except ImportError:
        return False
    return sys.platform != "win32"


def usable_cores(cgroup: Path = CGROUP, membership: Path = MEMBERSHIP) -> int:
    grants = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    quotas = [
        math.ceil(quota[0] / quota[1])
        for group in _groups(cgroup, membership, "cpu")
        if len(
            quota := _numbers(group, "cpu.max") or _numbers(group, "cpu.cfs_quota_us", "cpu.cfs_period_us")
        )
        == 2
    ]
    return min(grants + (quotas or _by_shares(cgroup)) + _slurm_cpus())


def most_islands(cgroup: Path = CGROUP, membership: Path = MEMBERSHIP, operations: int = 0) -> int:
    """As many as fit in memory."""
    grants = [
        os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") if hasattr(os, "sysconf") else sys.maxsize
    ]
    for group in _groups(cgroup, membership, "memory"):
        grants += _numbers(group, "memory.max") + _numbers(group, "memory.limit_in_bytes")
    each = [size * cpus for size in _variable("SLURM_MEM_PER_CPU") for cpus in _slurm_cpus()]
    grants += [megabytes << 20 for megabytes in _variable("SLURM_MEM_PER_NODE") + each]
    room = min(grants) - DRIVER_BYTES_AN_OPERATION * operations
    return max(1, room // (ISLAND_BYTES + ISLAND_BYTES_AN_OPERATION * operations))


def default_islands(operations: int = 0) -> int:
    return min(usable_cores(), most_islands(operations=operations)) if is_posix() else 1


def _groups(cgroup: Path, membership: Path, controller: str) -> list[Path]:
    """This process's control groups and those above them, in either version. Each may set a limit."""
    try:
        lines = [line.split(":", 2) for line in membership.read_text().splitlines()]
    except OSError:
        lines = []
    groups = [cgroup, cgroup / controller]
    for _, controllers, path in (line for line in lines if len(line) == 3):
        if not controllers or controller in controllers.split(","):
            own = Path(path.lstrip("/"))
            groups += [
                (cgroup / controller if controllers else cgroup) / part for part in (own, *own.parents)
            ]
    return groups


def _by_shares(cgroup: Path) -> list[int]:
    """A container's own. Elsewhere, a share of one CPU or less is a default or a low priority."""
    weights = [
        2 + (weight - 1) * 262_142 // 9999 for weight in _numbers(cgroup, "cpu.weight") if weight != 100
    ]
    cpus = [max(1, round(shares / _SHARES_A_CPU)) for shares in weights + _numbers(cgroup, "cpu/cpu.shares")]
    return [count for count in cpus if count > 1 or any(name in os.environ for name in _BY_SHARES)]


def _slurm_cpus() -> list[int]:
    return _variable("SLURM_CPUS_PER_TASK") or _variable("SLURM_CPUS_ON_NODE")


def _variable(name: str) -> list[int]:
    text = os.environ.get(name, "")
    return [int(text)] if text.isascii() and text.isdigit() and int(text) else []


def _numbers(cgroup: Path, *names: str) -> list[int]:
    """Nothing if a file is missing or sets no limit."""
    try:
        numbers = [int(word) for name in names for word in (cgroup / name).read_text().split()]
    except (OSError, ValueError):
        return []
    return numbers if all(number > 0 for number in numbers) else []
