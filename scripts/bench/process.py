"""Run a command, and measure its wall time and the peak memory of its largest process (on Linux)."""

import re
import subprocess
import sys
import time
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

from .records import Record

SAMPLE_SECONDS = 0.5


def run_measured(command: list[str], log: Path, record: Record) -> int:
    """Give the exit status, and fill in the record's seconds and memory. The output goes to `log`."""
    began = time.monotonic()
    with log.open("wb") as file, subprocess.Popen(command, stdout=file, stderr=file) as child:
        try:
            while child.poll() is None:
                record.peak_mb = max(record.peak_mb, *map(_peak_mb, _family(child.pid)))
                with suppress(subprocess.TimeoutExpired):
                    child.wait(SAMPLE_SECONDS)
        finally:
            child.terminate()
            child.wait()
    record.seconds = round(time.monotonic() - began, 2)
    return child.returncode


def failure(status: int, log: Path) -> str:
    lines = log.read_text(errors="replace").strip().splitlines()
    return f"failed with status {status}: {lines[-1] if lines else 'no output'}"


def _family(root: int) -> list[int]:
    """A process and its descendants. The operating system's own account omits those nobody waits for."""
    children = defaultdict(list)
    for process in Path("/proc").glob("[0-9]*"):
        children[_status(int(process.name), b"PPid")].append(int(process.name))
    family = [root]
    for member in family:
        family += children[member]
    return family


def _peak_mb(pid: int) -> int:
    return _status(pid, b"VmHWM") // 1024


def _status(pid: int, field: bytes) -> int:
    """A number from the kernel's report on a process, or 0 if the process has gone."""
    with suppress(OSError):
        if found := re.search(field + rb":\s*(\d+)", Path(f"/proc/{pid}/status").read_bytes()):
            return int(found[1])
    return 0


def compile_first() -> None:
    """Compilation is in no time limit, so it must be in no run's wall time or memory."""
    subprocess.run([sys.executable, "-m", "islands", "compile"], check=True, stdout=subprocess.DEVNULL)
