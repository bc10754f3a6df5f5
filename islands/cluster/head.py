"""The process that holds an embedded Ray: `python -m islands.cluster.head WORKERS STORE_BYTES`.

It starts one node on loopback, prints how to reach it as a line of JSON, and lives until its standard input
closes. That happens however its parent ends, SIGKILL included, and then it removes every process and file.
"""

import contextlib
import ctypes
import json
import os
import secrets
import shutil
import signal
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

from islands.cluster.private import start_lean_node

LOOPBACK_SETTINGS = {
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # on any system: take the loopback address
    "RAY_AUTH_MODE": "token",  # not every version's default, and the caller may have turned it off
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
}
LONGEST_FOLDER = 40  # Ray's socket names add 64 characters, and a socket's path may have 104
PR_SET_CHILD_SUBREAPER = 36
WATCH_SECONDS = 0.1
SHARED_MEMORY = "/dev/shm"
STOP_SIGNALS = [getattr(signal, name, signal.SIGTERM) for name in ("SIGTERM", "SIGHUP", "SIGUSR1")]

NODE_SETTINGS = {
    # Workers import the product while the node is still starting, and before the caller's folder is on
    # their path, where a file named like one of our packages would hide it.
    "preload_python_modules": ["islands.cluster.actors"],
    # Only the dashboard reads task events and metrics, and they take memory as a run goes on.
    "task_events_report_interval_ms": 0,
    "enable_metrics_collection": False,
    # Ray would have the islands give way to every other program on the machine.
    "worker_niceness": 0,
}


def main() -> None:
    workers, store_bytes = map(int, sys.argv[1:])
    folder = _private_folder()
    try:
        _adopt_orphans()
        # Ray's processes inherit this. A driver whose node ends first is ended by Ray, with nothing written.
        signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
        threading.Thread(target=_watch_parent, args=(folder,), daemon=True).start()
        token = _isolate(folder)
        node = _start_node(folder, workers, store_bytes)
        print(json.dumps({"address": node.gcs_address, "token": token}), flush=True)
        while not node.dead_processes():
            time.sleep(WATCH_SECONDS)
    except Exception as error:
        print(json.dumps({"error": f"{type(error).__name__}: {error}"}), flush=True)
    finally:
        _vanish(folder)


def _private_folder() -> Path:
    fits = len(os.fsencode(tempfile.gettempdir())) + len("/islands-12345678") <= LONGEST_FOLDER
    return Path(tempfile.mkdtemp(prefix="islands-", dir=None if fits else "/tmp"))


def _adopt_orphans() -> None:
    """Keep a worker whose own parent has died among our descendants, where `_vanish` finds it."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def _watch_parent(folder: Path) -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    _vanish(folder)


def _isolate(folder: Path) -> str:
    """Set the environment that Ray's processes inherit, and return the node's new token."""
    # Without this file in its home, Ray asks the cloud metadata addresses which provider it runs on.
    (folder / "ray_bootstrap_config.yaml").write_text("provider: {type: local}\n")
    token = secrets.token_hex(32)
    for name in ("RAY_ADDRESS", "RAY_REDIS_ADDRESS", "RAY_GCS_SERVER_PORT", "RAY_AUTH_TOKEN_PATH"):
        os.environ.pop(name, None)
    os.environ.update(LOOPBACK_SETTINGS, HOME=str(folder), RAY_TMPDIR=str(folder), RAY_AUTH_TOKEN=token)
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    return token


def _start_node(folder: Path, workers: int, store_bytes: int) -> Any:
    options: dict[str, Any] = {
        "num_cpus": workers,
        "num_gpus": 0,
        "object_store_memory": store_bytes,
        "temp_dir": str(folder),
        "include_dashboard": False,
        "include_log_monitor": False,
        "no_monitor": True,
        "_system_config": {
            **NODE_SETTINGS,
            "worker_maximum_startup_concurrency": min(workers, (os.cpu_count() or 1) + 1),
        },
    }
    if os.path.isdir(SHARED_MEMORY) and shutil.disk_usage(SHARED_MEMORY).free < store_bytes:
        options["plasma_directory"] = str(folder)  # a container has 64 MB there unless it asks for more
    return start_lean_node(options)


def _vanish(folder: Path) -> None:
    """Nothing here is worth a graceful shutdown, which takes over a second."""
    psutil = sys.modules.get("psutil")  # Ray brings its own copy; before that is imported, nothing runs
    try:
        while psutil and (children := psutil.Process().children(recursive=True)):
            for child in children:
                with contextlib.suppress(psutil.Error):
                    child.kill()
            with contextlib.suppress(ChildProcessError):
                os.wait()
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        os._exit(0)


if __name__ == "__main__":
    main()
