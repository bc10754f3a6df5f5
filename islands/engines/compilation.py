"""Compiling every kernel once a machine, into the disk cache."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from decode.cache import COMPLETE, cache_root, kernel_folder
from islands.model.errors import IslandsError

_VERSIONS_KEPT = 8


def is_compiled() -> bool:
    return _marker().exists()


def compile_kernels() -> None:
    """Fill the cache, or wait for the process that is doing so."""
    if is_compiled():
        return
    with _locked(kernel_folder()):
        if not is_compiled():
            _compile_in_children()
            _marker().touch()
            _forget_old_versions()


def _compile_in_children() -> None:
    """Side by side, and elsewhere: the compiler's memory would stay with an island for the whole run."""
    top = str(Path(__file__).resolve().parents[2])
    program = f"import sys; sys.path.insert(0, {top!r}); from islands.engines import warm_up; warm_up.{{}}()"
    environment = os.environ | {"ISLANDS_CACHE_DIR": str(cache_root())}
    children = [
        subprocess.Popen(
            [sys.executable, "-c", program.format(part)], env=environment, stderr=subprocess.PIPE
        )
        for part in ("plans", "chromosomes")
    ]
    try:
        for child in children:
            complaint = child.communicate()[1].decode(errors="replace")
            if child.returncode != 0:
                raise IslandsError(f"compiling the search into {kernel_folder()} failed:\n{complaint}")
    finally:
        for child in children:
            child.kill()
            child.wait()


def _marker() -> Path:
    return kernel_folder() / COMPLETE


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("w") as lock:
        with suppress(ImportError):  # on Windows two processes may both compile, which does no harm
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def _forget_old_versions() -> None:
    markers = sorted(kernel_folder().parent.glob("kernels-*/complete"), key=lambda path: path.stat().st_mtime)
    for marker in markers[:-_VERSIONS_KEPT]:
        shutil.rmtree(marker.parent, ignore_errors=True)
