"""Compiling kernels once a machine, into the disk cache."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from decode.cache import cache_root, kernel_folder
from islands.model.errors import IslandsError

# Functions of `warm_up`. A shop whose rules are not light has no use for the methods for textbook shops.
CORE = ("annealing", "chromosomes")
ALL = (*CORE, "paths", "orders")

_VERSIONS_KEPT = 8


def is_compiled(parts: Sequence[str] = ALL) -> bool:
    return all(_marker(part).exists() for part in parts)


def compile_kernels(parts: Sequence[str] = ALL) -> None:
    """Fill the cache, or wait for the process that is doing so."""
    if is_compiled(parts):
        return
    with _locked(kernel_folder()):
        if missing := [part for part in parts if not _marker(part).exists()]:
            _compile_in_children(missing)
            for part in missing:
                _marker(part).touch()
            _forget_old_versions()


def _compile_in_children(parts: Sequence[str]) -> None:
    """Side by side, and elsewhere: the compiler's memory would stay with an island for the whole run."""
    top = str(Path(__file__).resolve().parents[2])
    program = f"import gc, sys; gc.disable(); sys.path.insert(0, {top!r}); "
    program += "from islands.engines import warm_up; warm_up.{}()"
    environment = os.environ | {"ISLANDS_CACHE_DIR": str(cache_root())}
    children = [
        subprocess.Popen(
            [sys.executable, "-c", program.format(part)], env=environment, stderr=subprocess.PIPE
        )
        for part in parts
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


def _marker(part: str) -> Path:
    return kernel_folder() / f"{part}.compiled"


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("w") as lock:
        with suppress(ImportError):  # on Windows two processes may both compile, which does no harm
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def _forget_old_versions() -> None:
    markers = sorted(kernel_folder().parent.glob("kernels-*/lock"), key=lambda path: path.stat().st_mtime)
    for marker in markers[:-_VERSIONS_KEPT]:
        shutil.rmtree(marker.parent, ignore_errors=True)
